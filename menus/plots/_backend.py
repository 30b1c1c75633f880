"""Matplotlib's own SVG, which draws whatever need not be fast.

It writes a whole document. Several must share a page, so each loses its style sheet,
gets ids of its own, and takes its black and white from the page.
"""

import io
import re
import zlib
from itertools import groupby
from typing import Any
from xml.etree import ElementTree

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_svg import RendererSVG

from menus.plots._lettering import can_letter, lettering
from menus.plots._paint import THEMED, seen_through, window, window_of

_IMAGE_DPI = 216
_SETTINGS: Any = {"svg.fonttype": "path", "svg.image_inline": True}
_NAMESPACES = re.compile(r' xmlns(:xlink)?="[^"]*"|(?<= )xlink:(?=href)')
_WORDS = re.compile(r'<g id="words(\d+)" />')
_ID_OR_REFERENCE = re.compile(r'( id="|href="#|url\(#)(?!words)([^")]+)')


def matplotlib_svg(artist: Artist, width: float, height: float) -> str:
    """Return an artist as a fragment of SVG, on a canvas measured in points."""
    if any(part.get_agg_filter() for part in artist.findobj()):
        raise ValueError(
            "An agg_filter works on pixels, and panels are drawn as shapes. "
            "Use path_effects, or draw the filtered pixels with imshow."
        )
    document = io.StringIO()
    with matplotlib.rc_context(_SETTINGS):
        renderer = _Renderer(width, height, document)
        artist.draw(renderer)
        renderer.finalize()  # type: ignore[no-untyped-call]
    fragment = _with_own_ids(_fragment(document.getvalue()), renderer.words)
    return _WORDS.sub(lambda place: renderer.words[int(place[1])], fragment)


class _Renderer(RendererSVG):
    """Leaves out the groups, and letters text as the moving parts are lettered."""

    dpi = 72

    def __init__(self, width: float, height: float, document: io.StringIO) -> None:
        super().__init__(width, height, document, image_dpi=_IMAGE_DPI)  # type: ignore[no-untyped-call]
        self.words: list[str] = []

    def open_group(self, s: str, gid: Any = None) -> None:
        pass

    def close_group(self, s: str) -> None:
        pass

    def draw_markers(
        self, gc: Any, marker: Any, shape: Any, path: Any, *rest: Any
    ) -> None:
        # A lone marker, such as a tick, is shorter drawn than defined and then used.
        way: Any = RendererBase if len(path) == 1 else RendererSVG
        way.draw_markers(self, gc, marker, shape, path, *rest)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if not can_letter(prop, ismath) or gc.get_clip_path()[0] is not None:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)  # type: ignore[no-untyped-call]
            return
        super().open_group("text", gid=f"words{len(self.words)}")  # type: ignore[no-untyped-call]
        super().close_group("text")  # type: ignore[no-untyped-call]
        letters = lettering(gc, x, y, s, prop, angle, ismath, mtext)
        self.words.append(seen_through(window_of(gc, self.height), letters))


def _fragment(document: str) -> str:
    root = ElementTree.fromstring(_NAMESPACES.sub("", document))
    for element in root.iter():
        _shorten(element)

    windows = {}
    for definitions in root.findall("defs"):
        for clip in definitions.findall("clipPath[rect]"):
            box = (float(clip[0].attrib[key]) for key in ("x", "y", "width", "height"))
            windows[f"url(#{clip.attrib['id']})"] = window(*box)
            definitions.remove(clip)
        if not len(definitions) or definitions.find("style") is not None:
            root.remove(definitions)

    pieces = []
    shapes = (element for element in root if element.tag != "metadata")
    for clip_path, run in groupby(shapes, lambda shape: shape.get("clip-path", "")):
        text = "".join(ElementTree.tostring(shape, "unicode") for shape in run)
        if clip_path in windows:
            text = text.replace(f' clip-path="{clip_path}"', "")
        pieces.append(seen_through(windows.get(clip_path, ""), text))
    return "".join(pieces)


def _with_own_ids(fragment: str, words: list[str]) -> str:
    """Name each id after the whole drawing, so that no other drawing has the same."""
    drawing = "".join([_ID_OR_REFERENCE.sub("", fragment), *words])
    prefix = f"m{zlib.crc32(drawing.encode()):x}"
    numbers: dict[str, int] = {}

    def renamed(match: re.Match[str]) -> str:
        return f"{match[1]}{prefix}-{numbers.setdefault(match[2], len(numbers))}"

    return _ID_OR_REFERENCE.sub(renamed, fragment)


def _shorten(element: ElementTree.Element) -> None:
    """Drop spaces and needless digits, and put the page's colours in."""
    element.text = element.tail = None
    if "d" in element.attrib:
        data = re.sub(r"\s*([A-Za-z])\s*", r"\1", element.attrib["d"])
        element.set("d", re.sub(r"(\.\d\d)\d+", r"\1", data))
    if element.tag == "use":
        for name in element.attrib.keys() & {"x", "y"}:
            element.set(name, f"{float(element.attrib[name]):.1f}")
    if "style" in element.attrib:
        style = element.attrib["style"].replace(": ", ":").replace("; ", ";")
        for code, colour in THEMED.items():
            style = re.sub(f"(fill|stroke):{code}", rf"\1:{colour}", style)
        element.set("style", style)
    if element.tag == "rect" and element.get("fill") in THEMED:
        element.set("style", f"fill:{THEMED[element.attrib.pop('fill')]}")
