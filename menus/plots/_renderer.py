"""A quick matplotlib renderer for the lines, regions, markers and text that move.

It writes a short fragment of SVG for each artist, which frames can swap and share.
An artist that needs anything more is handed whole to matplotlib's own backend.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, Transform

from menus.plots._backend import matplotlib_svg
from menus.plots._lettering import can_letter, lettering
from menus.plots._paint import opacity, paint, seen_through, window_of
from menus.plots._paths import LONG_PATH, marker_data, path_data

# How far outside the view, in points, a line can still show its width.
_BLEED = 20
_CAPS = {"round": "round", "projecting": "square"}


class Renderer(RendererBase):
    """Draws on a canvas measured in points, of which ``view`` will be shown."""

    dpi = 72

    def __init__(self, width: float, height: float, view: Bbox | None = None) -> None:
        super().__init__()
        self.width, self.height = width, height
        self._flip = Affine2D().scale(1, -1).translate(0, height).get_matrix()
        view = view or Bbox.from_bounds(0, 0, width, height)
        left, bottom, right, top = view.padded(_BLEED).extents
        self._reach = left, height - top, right, height - bottom
        self._shapes: list[tuple[str, str]] = []
        self._needs_backend = False

    def fragment(self, artist: Artist) -> str:
        self._shapes, self._needs_backend = [], False
        artist.draw(self)
        if self._needs_backend:
            return matplotlib_svg(artist, self.width, self.height)
        return "".join(
            seen_through(window, "".join(shape for _, shape in run))
            for window, run in groupby(self._shapes, lambda shape: shape[0])
        )

    def draw_path(
        self,
        gc: GraphicsContextBase,
        path: Path,
        transform: Transform,
        rgbFace: Any = None,
    ) -> None:
        clip = self._reach if rgbFace is None else None
        data = path_data(path, self._flipped(transform), clip=clip)
        self._add(gc, data and f'<path d="{data}" style="{_style(gc, rgbFace)}"/>')

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        # Matplotlib sends a lone filled region as a marker, which would go unthinned.
        if len(marker_path) > LONG_PATH:
            super().draw_markers(gc, marker_path, marker_trans, path, trans, rgbFace)
            return
        marker = marker_data(marker_path, marker_trans + Affine2D().scale(1, -1))
        size = np.abs(marker_trans.transform(marker_path.vertices)).max(initial=0)
        places = self._flipped(trans).transform(np.asarray(path.vertices))
        near = (places + size > self._reach[:2]) & (places - size < self._reach[2:])
        markers = [f"M{x:.1f} {y:.1f}{marker}" for x, y in places[near.all(1)].tolist()]
        if _is_one_solid_colour(gc, rgbFace):
            markers = ["".join(markers)]
        paths = "".join(f'<path d="{data}"/>' for data in markers if data)
        self._add(gc, f'<g style="{_style(gc, rgbFace)}">{paths}</g>' if paths else "")

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Text | None = None,
    ) -> None:
        if can_letter(prop, ismath):
            self._add(gc, lettering(gc, x, y, s, prop, angle, ismath, mtext))
        else:
            self._needs_backend = True

    def _hand_over(self, *_: Any, **__: Any) -> None:
        self._needs_backend = True

    draw_image = draw_gouraud_triangles = draw_quad_mesh = start_filter = _hand_over

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def _flipped(self, transform: Transform) -> Transform:
        if not transform.is_affine:
            return transform + Affine2D(self._flip)
        return Affine2D(self._flip @ transform.get_matrix())

    def _add(self, gc: GraphicsContextBase, shape: str) -> None:
        textured = gc.get_hatch() or gc.get_sketch_params()
        if textured or gc.get_clip_path()[0] is not None:
            self._needs_backend = True
        elif shape:
            self._shapes.append((window_of(gc, self.height), shape))


def _has_edge(gc: GraphicsContextBase) -> bool:
    return bool(gc.get_linewidth() and gc.get_rgb()[3])


def _is_one_solid_colour(gc: GraphicsContextBase, face: Sequence[float] | None) -> bool:
    """Tell whether overlapping markers would look the same merged into one shape."""
    colours = [] if face is None else [face]
    if _has_edge(gc):
        colours.append(gc.get_rgb())
    solid = all(opacity(colour, gc) == 1 for colour in colours)
    return solid and len({tuple(colour[:3]) for colour in colours}) == 1


def _style(gc: GraphicsContextBase, face: Sequence[float] | None) -> str:
    rules = ["fill:none" if face is None else paint("fill", face, gc)]
    if not _has_edge(gc):
        return rules[0]
    rules.append(paint("stroke", gc.get_rgb(), gc))
    rules.append(f"stroke-width:{gc.get_linewidth():.3g}")
    offset, dashes = gc.get_dashes()
    if dashes is not None:
        lengths = " ".join(f"{length:.3g}" for length in np.asarray(dashes))
        rules.append(f"stroke-dasharray:{lengths}")
        if offset:
            rules.append(f"stroke-dashoffset:{offset:.3g}")
    if gc.get_capstyle() != "butt":
        rules.append(f"stroke-linecap:{_CAPS[gc.get_capstyle()]}")
    if gc.get_joinstyle() != "round":
        rules.append(f"stroke-linejoin:{gc.get_joinstyle()}")
    return ";".join(rules)
