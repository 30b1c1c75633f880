"""A panel split into a background, drawn once, and the artists that move."""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryLocator
from matplotlib.figure import Figure, FigureBase
from matplotlib.legend import Legend

from menus.plots._backend import matplotlib_svg
from menus.plots._key import key_entries
from menus.plots._markup import panel_html
from menus.plots._palette import CYCLE
from menus.plots._panel import fit, view_box
from menus.plots._renderer import Renderer

_CYCLES = ("_get_lines", "_get_patches_for_fill")
# What a frame must not do, and what to do instead.
_REFUSALS = {
    "axes": "added axes, as twinx and colorbar do. Axes are drawn once: make them "
    "before the explorer, and draw on them inside the function.",
    "removed": "cleared a panel, or took away part of it. The background is drawn "
    "once and each frame starts from it, so there is no need to clear. Call "
    'axis("off") before the explorer.',
    "limits": "changed the limits, scale or position of a panel. They are drawn once: "
    "set them before the explorer, as in plots.panel(xlim=(0, 1)).",
    "aspect": "changed the aspect of a panel, which is drawn once. Set it before the "
    'explorer, or give imshow aspect="auto".',
    "ticks": "changed the ticks, grid or label of an axis. They are drawn once: set "
    "them before the explorer. To name bars, make the panel with xticks=[0, 1], "
    'xticklabels=["a", "b"], and draw the bars at 0 and 1. Give boxplot '
    "manage_ticks=False.",
    "title": "changed a title, which is drawn once. Set it before the explorer, and "
    "put words that change in the line that the function returns.",
    "background": "changed something in the background, which is drawn once. Draw "
    "whatever moves afresh inside the function.",
}


class Stage:
    def __init__(self, figure: Figure) -> None:
        _check_panel(figure)
        self.figure = figure
        view = fit(figure)
        figure.set_layout_engine("none")
        self._box = view_box(figure, view)
        self._renderer = Renderer(figure.bbox.width, figure.bbox.height, view)

        self._parents: list[Any] = figure.findobj(_holds_artists)
        self._axes = [parent for parent in self._parents if isinstance(parent, Axes)]
        self._fixed = set(self._children())
        self._background = {a: self._svg(a) for a in self._drawing_order(figure)}
        self._parts = {artist: artist.findobj() for artist in self._background}
        for axes in self._axes:
            axes.set_autoscale_on(False)
        self._layout, self._key = self._current_layout(), key_entries(figure)
        self._memories = [_Memory(axes) for axes in self._axes]
        self.forget_changes()

    def layer(self) -> tuple[str, ...]:
        """Return the whole panel, as fragments in the order that they are drawn.

        Each moving artist is one, and so is each run of the background between them.
        """
        artists = list(self._drawing_order(self.figure))
        if change := self._change(artists):
            raise RuntimeError(f"An explorer's function {_REFUSALS[change]}")
        fragments: list[str] = []
        for fixed, run in groupby(artists, lambda artist: artist in self._background):
            if fixed:
                fragments.append("".join(self._background[artist] for artist in run))
            else:
                fragments.extend(map(self._renderer.fragment, run))
        return tuple(fragments)

    def background(self) -> tuple[str, ...]:
        return tuple(self._background.values())

    def key(self) -> tuple[str, ...]:
        return tuple(key_entries(self.figure, self._key).values())

    def html(self, layer: tuple[str, ...], key: tuple[str, ...]) -> str:
        body = f'<g class="menus-layer">{"".join(layer)}</g>'
        return panel_html(body, self._box, "".join(key))

    def clear(self) -> None:
        """Remove everything drawn since the background."""
        for axes in set(self.figure.axes) - self._fixed:
            self.figure.delaxes(axes)
        for artist in list(self._children()):
            if artist not in self._fixed:
                # A contour takes its labels with it, and a cleared panel's new title
                # cannot be removed.
                with suppress(ValueError, NotImplementedError):
                    artist.remove()
        for memory in self._memories:
            memory.restore()

    def forget_changes(self) -> None:
        """Clear the flags that matplotlib raises on each artist that is touched."""
        for parts in self._parts.values():
            for part in parts:
                part.stale = False

    def _change(self, artists: list[Artist]) -> str | None:
        """Name a change that would not show, since the background is not redrawn."""
        if not self._fixed.issuperset(self.figure.axes):
            return "axes"
        # A frame's own legend takes the place of the background's.
        if any(not isinstance(a, Legend) for a in self._background.keys() - artists):
            return "removed"
        for name, value in self._current_layout().items():
            if value != self._layout[name]:
                return name
        for artist, parts in self._parts.items():
            if any(part.stale for part in parts):
                if self._svg(artist) != self._background[artist]:
                    return "ticks" if isinstance(artist, Axis) else "background"
                for part in parts:
                    part.stale = False
        return None

    def _current_layout(self) -> dict[str, list[Any]]:
        figure = self.figure
        sides = figure.get_supxlabel(), figure.get_supylabel()
        return {
            "aspect": [axes.get_aspect() for axes in self._axes],
            "limits": [
                (
                    (axes.get_xlim(), axes.get_xscale()),
                    (axes.get_ylim(), axes.get_yscale()),
                    # An inset finds its own position as it is drawn.
                    axes in figure.axes and axes.get_position(original=True).bounds,
                    tuple(figure.bbox.size),
                )
                for axes in self._axes
            ],
            # A new name on an axis of names raises no flag.
            "ticks": [
                list(axis.get_majorticklocs())
                for axes in self._axes
                for axis in (axes.xaxis, axes.yaxis)
                if isinstance(axis.get_major_locator(), StrCategoryLocator)
            ],
            "title": [figure.get_suptitle(), *sides, *map(Axes.get_title, self._axes)],
        }

    def _children(self) -> Iterator[Artist]:
        for parent in self._parents:
            yield from parent.get_children()

    def _drawing_order(self, parent: Any) -> Iterator[Artist]:
        """Yield what a figure or its axes would draw, as their ``draw`` orders it."""
        if not parent.get_visible():
            return
        skipped = {parent.patch}
        if not isinstance(parent, Axes) or (parent.axison and parent.get_frame_on()):
            yield parent.patch
        else:
            skipped.update(parent.spines.values())
            if not parent.axison:
                skipped.update([parent.xaxis, parent.yaxis])
        for child in sorted(parent.get_children(), key=Artist.get_zorder):
            if child in self._parents:
                yield from self._drawing_order(child)
            elif child not in skipped:
                yield child

    def _svg(self, artist: Artist) -> str:
        return matplotlib_svg(artist, *self.figure.bbox.size)


class _Memory:
    """What axes remember of a frame after its artists have been removed."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes
        self._containers = list(axes.containers)
        self._legend = axes.get_legend()
        # Matplotlib has no public way to ask where its two colour cycles have got to.
        # Unpickling copies them several times faster than deepcopy.
        try:
            self._cycles = {name: pickle.dumps(getattr(axes, name)) for name in _CYCLES}
        except (AttributeError, TypeError, pickle.PicklingError):
            self._cycles = {}
            self.restore()

    def restore(self) -> None:
        self._axes.containers[:] = self._containers
        self._axes.legend_ = self._legend
        for name, cycle in self._cycles.items():
            setattr(self._axes, name, pickle.loads(cycle))
        if not self._cycles:
            # Frames still agree, though they may repeat the background's colours.
            self._axes.set_prop_cycle(color=CYCLE)


def _holds_artists(artist: Artist) -> bool:
    return isinstance(artist, Axes | FigureBase)


def _check_panel(figure: Figure) -> None:
    for axes in figure.axes:
        if axes.name == "3d":
            raise ValueError(
                "An explorer cannot redraw 3D axes. Use contourf on a plots.panel."
            )
        unset = axes.get_autoscalex_on() or axes.get_autoscaley_on()
        if unset and not axes.has_data():
            raise ValueError(
                "An explorer's axes stay fixed, so give each panel an xlim and a ylim."
            )
