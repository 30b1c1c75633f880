"""An explorer as the site needs it: a still figure, and every frame as data."""

import math
from collections.abc import Iterable
from html import escape
from typing import Any

from menus.explore import Explorer, Slider
from menus.explore._controls import Control
from menus.plots._markup import figure_html
from publishing import BuildError
from publishing.subject import checked_frames

MOST_STATES = 1500
MOST_BYTES = 8_000_000


def check_size(explorer: Explorer) -> None:
    sizes = {name: len(control.values) for name, control in explorer.controls.items()}
    if (states := math.prod(sizes.values())) > MOST_STATES:
        grid = " × ".join(f"{size} ({name})" for name, size in sizes.items())
        raise BuildError(
            f"This explorer has {grid} = {states:,} states, and the site can hold "
            f"{MOST_STATES:,}. Give {max(sizes, key=sizes.__getitem__)} a larger step "
            "or a short list of values, drop a control, or split the explorer in two."
        )


def all_states(explorer: Explorer) -> dict[str, Any]:
    """Draw every state, the last control varying fastest.

    A state lists the fragments for each slot of the figure: each panel's layer and
    key, then the readout. A fragment that several states share is stored once.
    ``faults`` says in which states the thing being taught cannot be seen.
    """
    check_size(explorer)
    fragments: dict[str, int] = {}

    def numbered(slot: Iterable[str]) -> list[int]:
        return [fragments.setdefault(piece, len(fragments)) for piece in slot if piece]

    states = []
    frames, faults = checked_frames(explorer)
    for frame in frames:
        panels = zip(frame.layers, frame.keys, strict=True)
        slots = [*(slot for panel in panels for slot in panel), [frame.readout_html()]]
        states.append([numbered(slot) for slot in slots])
    if (size := sum(map(len, fragments))) > MOST_BYTES:
        raise BuildError(
            f"This explorer's frames take {size / 1e6:.1f} MB, and the limit is "
            f"{MOST_BYTES / 1e6:g} MB. Draw fewer points, move what never changes out "
            "of the function, or give a slider a larger step."
        )
    return {
        "controls": [_described(name, explorer) for name in explorer.controls],
        "fragments": list(fragments),
        "states": states,
        "faults": [
            f"Figure {explorer.number or 'with no number'}: {fault}" for fault in faults
        ],
    }


def _described(name: str, explorer: Explorer) -> dict[str, Any]:
    """Return a control's positions as a reader, an address and a finger find them."""
    control = explorer.controls[name]
    described = {"name": name, "texts": control.texts, "values": control.texts}
    if not isinstance(control, Slider):
        return described
    described["values"] = [f"{value:.12g}" for value in control.values]
    if control.along is None:
        return described
    axes = control.along.axes
    figures = [stage.figure for stage in explorer._stages]
    sharers = [getattr(c, "along", None) for c in explorer.controls.values()]
    if axes.get_figure(root=True) not in figures or sharers.count(control.along) > 1:
        raise ValueError(
            f"{name} must lie along an axis of one of this explorer's panels, "
            "and one that no other slider has."
        )
    low, high = sorted(control.along.get_view_interval())
    if sum(low <= value <= high for value in control.values) < 2:
        raise ValueError(
            f"{name} runs from {min(control.values):g} to {max(control.values):g}, "
            f"but its axis from {low:g} to {high:g}. Give it the axis's units."
        )
    panel = figures.index(axes.get_figure(root=True))  # type: ignore[arg-type]
    upright = control.along is axes.yaxis
    # A value that a logarithmic axis cannot show goes far off its end.
    points = axes.transData.transform([(value, value) for value in control.values])
    # SVG measures from the top.
    places = figures[panel].bbox.height - points[:, 1] if upright else points[:, 0]
    along = {"panel": panel, "axis": "xy"[upright], "places": places.round(1).tolist()}
    return described | {"along": along}


def still_figure(explorer: Explorer) -> str:
    """Return the first frame, with controls that wake once their data has loaded."""
    controls = "".join(map(_control, explorer.controls.values()))
    return figure_html(
        f'<div class="menus-controls mathjax_ignore">{controls}</div>'
        f"<div>{explorer._html(explorer._first_frame)}</div>",
        explorer.caption,
        kind="menus-explorer",
        number=explorer.number,
    )


def _control(control: Control) -> str:
    label = escape(control.label)
    play = ""
    shared = f'aria-label="{label}" autocomplete="off" disabled'
    if isinstance(control, Slider):
        text = escape(control.texts[control.start])
        field = (
            f'<span class="menus-value">{text}</span><input type="range" min="0" '
            f'max="{len(control.values) - 1}" value="{control.start}" '
            f'aria-valuetext="{text}" {shared}>'
        )
        play = (
            '<button class="menus-play menus-screen-only" title="Play" '
            f'aria-label="Play: {label}" disabled></button>'
        )
    else:
        options = "".join(
            f'<option value="{at}"{" selected" if at == control.start else ""}>'
            f"{escape(text)}</option>"
            for at, text in enumerate(control.texts)
        )
        field = f"<select {shared}>{options}</select>"
    return f"<div><label><span>{label}</span>{field}</label>{play}</div>"
