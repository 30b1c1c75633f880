"""One frame of each explorer, against the same picture rebuilt under ``interact``."""

import io
import time
from contextlib import redirect_stdout
from statistics import median
from typing import Any

import ipywidgets as widgets
from IPython.core.pylabtools import print_figure
from matplotlib.figure import Figure

from harness.chapters import CHAPTERS, explorers_in
from menus.explore import Explorer
from menus.explore._widget import live_widget

_MOVES = 7
_INLINE_DPI = 100


def _under_interact(explorer: Explorer) -> list[Any]:
    """Return controls whose every move makes axes, draws, and renders a PNG.

    This flatters ``interact``: the background's artists and ticks are rendered each
    time but not made again, there is no legend, and our own moves have already
    filled the drawing function's caches.
    """

    def rebuild(**positions: int) -> None:
        Figure().subplots(1, len(explorer._stages))
        with explorer._drawn(explorer._settings(list(positions.values()))):
            for stage in explorer._stages:
                print_figure(stage.figure, "png", dpi=_INLINE_DPI)  # type: ignore[no-untyped-call]

    sliders = {
        name: widgets.SelectionSlider(options=range(len(c.values)), index=c.start)
        for name, c in explorer.controls.items()
    }
    with redirect_stdout(io.StringIO()):
        widgets.interactive(rebuild, **sliders)
    return list(sliders.values())


def _seconds_to_move(control: Any) -> float:
    started = time.process_time()
    control.index = (control.index + 1) % len(control.options)
    return time.process_time() - started


def _median_seconds(controls: list[Any]) -> float:
    with redirect_stdout(io.StringIO()):
        return median(
            _seconds_to_move(controls[i % len(controls)]) for i in range(_MOVES)
        )


def main() -> None:
    print(f"{'One frame, in CPU time':<44}{'ours':>9}{'interact':>11}{'ratio':>8}")
    ratios: dict[str, float] = {}
    for chapter in CHAPTERS:
        for explorer in explorers_in(chapter):
            ours = _median_seconds(live_widget(explorer).children[0].children)
            theirs = _median_seconds(_under_interact(explorer))
            name = f"{chapter.stem}, Figure {explorer.number or len(ratios) + 1}"
            ratios[name] = ours / theirs
            print(
                f"{name:<44}{1e3 * ours:6.1f} ms{1e3 * theirs:8.1f} ms"
                f"{ratios[name]:8.2f}",
                flush=True,
            )
    slowest = max(ratios, key=ratios.__getitem__)
    print(f"Median ratio {median(ratios.values()):.3f} (goal: under 0.10)")
    print(f"Largest ratio {ratios[slowest]:.3f}, in {slowest} (goal: under 0.20)")


if __name__ == "__main__":
    main()
