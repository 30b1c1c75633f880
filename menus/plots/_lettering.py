"""Matplotlib text, with or without maths, as SVG text."""

import re
import unicodedata
from functools import lru_cache
from html import escape
from itertools import groupby
from typing import Any

from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.font_manager import FontProperties, findfont, weight_dict
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.mathtext import MathTextParser
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import TextToPath
from matplotlib.transforms import Affine2D

from menus.plots._paint import paint
from menus.plots._paths import path_data

# Matplotlib lays text out in DejaVu Sans, and Verdana has nearly the same widths.
FONTS = "'DejaVu Sans',Verdana,sans-serif"

_USUAL_FONT = re.compile(r"DejaVuSans(-\w+)?\.ttf$")
_PARSER = MathTextParser("path")
_RULER = TextToPath()
_OUTLINE_SIZE = 100
_ANCHORS = {"center": ("middle", 0.5), "right": ("end", 1.0)}


def can_letter(font: FontProperties, ismath: Any) -> bool:
    """Tell whether text is in the usual font. Other text is drawn as outlines."""
    return ismath != "TeX" and bool(_USUAL_FONT.search(findfont(font)))


def lettering(
    gc: GraphicsContextBase,
    x: float,
    y: float,
    text: str,
    font: FontProperties,
    angle: float,
    ismath: bool,
    artist: Text | None,
) -> str:
    """Return one line of text; the arguments are those of a renderer's draw_text."""
    if ismath:
        letters = _maths_text(text, font.copy())
    else:
        # Anchoring keeps a label aligned when the reader's font is narrower.
        upright = artist and (angle == 0 or artist.get_rotation_mode() == "anchor")
        side = artist.get_horizontalalignment() if artist and upright else "left"
        letters = _plain_text(text, font.copy(), side)
    turn = f"rotate({-angle:g})" if angle else ""
    return (
        f'<g transform="translate({x:.1f} {y:.1f}){turn}" '
        f'style="{paint("fill", gc.get_rgb(), gc)}">{letters}</g>'
    )


@lru_cache(maxsize=1024)
def _plain_text(text: str, font: FontProperties, side: str) -> str:
    weight = font.get_weight()
    bold = int(weight_dict.get(str(weight), weight)) >= 600
    face = _face(font.get_size_in_points(), font.get_style() != "normal", bold)
    place = ""
    if side != "left":
        anchor, share = _ANCHORS[side]
        width, _, _ = _RULER.get_text_width_height_descent(text, font, False)
        place = f' x="{share * width:.1f}" text-anchor="{anchor}"'
    if text != " ".join(text.split()):
        text = text.replace(" ", "\xa0")  # SVG would close up the spaces.
    return f"<text{place}{face}>{escape(text)}</text>"


def _maths_text(text: str, font: FontProperties) -> str:
    """Place each glyph where matplotlib's typesetter puts it."""
    layout: Any = _PARSER.parse(text, 72, font)
    parts = []
    for (face, size, y, is_letter), run in groupby(layout.glyphs, _run_of):
        glyphs = [(chr(glyph[2]), glyph[-2]) for glyph in run]
        if is_letter:
            style = face.style_name
            xs = " ".join(f"{x:.1f}" for _, x in glyphs)
            letters = "".join(letter for letter, _ in glyphs).replace(" ", "\xa0")
            parts.append(
                f'<text x="{xs}" y="{-y:.1f}"'
                f"{_face(size, 'Oblique' in style, 'Bold' in style)}>"
                f"{escape(letters)}</text>"
            )
        else:
            parts += [_outline(sign, face, size, x, y) for sign, x in glyphs]
    parts += [
        f'<path d="M{x:.1f} {-y:.1f}h{width:.1f}v{-height:.2f}h{-width:.1f}z"/>'
        for x, y, width, height in layout.rects
    ]
    return "".join(parts)


def _run_of(glyph: Any) -> tuple[Any, float, float, bool]:
    face, size, code, *_, y = glyph
    is_accent = unicodedata.combining(chr(code))
    return face, size, y, face.family_name == "DejaVu Sans" and not is_accent


def _outline(sign: str, face: FT2Font, size: float, x: float, y: float) -> str:
    """Draw an accent or a rare symbol, which the reader's fonts may lack."""
    face.set_size(_OUTLINE_SIZE, 72)
    face.load_char(ord(sign), flags=LoadFlags.NO_HINTING)
    place = Affine2D().scale(size / _OUTLINE_SIZE).translate(x, y).scale(1, -1)
    return f'<path d="{path_data(Path(*face.get_path()), place, digits=2)}"/>'


def _face(size: float, italic: bool, bold: bool) -> str:
    slant = ' font-style="italic"' if italic else ""
    weight = ' font-weight="bold"' if bold else ""
    return f' font-size="{size:.3g}"{slant}{weight}'
