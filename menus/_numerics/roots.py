"""Solving one equation for many right-hand sides at once."""

from collections.abc import Callable

import numpy as np

from menus._inputs import Array, Mask

Curve = Callable[[Array], Array]

# Arrays of this size stay in the processor's cache.
_BATCH = 8192
# Logarithms this close differ only by the rounding of inputs such as 0.8 and 0.2.
LOG_TIE = 1e-12


def last_crossing(
    curve: Curve, grid: Array, table: Array, levels: Array, tie: float = 0.0
) -> Array:
    """For each level, the largest x in the grid's span with ``curve(x) >= level``.

    ``table`` is the curve on the positive, increasing ``grid``. It locates each
    root so well that one evaluation of the curve usually finishes the job, where a
    general solver needs ten. The result is 0 where there is no such x. A level
    within ``tie`` of an entry of the table counts as met there, so that rounding
    cannot forfeit a flat stretch of the curve.
    """
    ceiling, cubics = np.maximum.accumulate(table[::-1]), _inverse_cubics(grid, table)
    roots = np.empty_like(levels)
    for start in range(0, len(levels), _BATCH):
        batch = levels[start : start + _BATCH]
        cell = len(grid) - 1 - np.searchsorted(ceiling, batch - tie)
        found = np.where(cell < 0, 0.0, grid[-1])
        inside = np.flatnonzero((cell >= 0) & (cell < len(grid) - 1))
        if inside.size:
            cells, wanted = cubics.take(cell[inside], axis=1), batch[inside]
            found[inside] = _refine(curve, cells, wanted)
            tied = np.flatnonzero(table[cell[inside]] - wanted < tie)
            if tied.size:
                low, high = cells[:2, tied]
                found[inside[tied]] = _end_of_flat(curve, low, high, wanted[tied] - tie)
        roots[start : start + _BATCH] = found
    return roots


def _end_of_flat(curve: Curve, low: Array, high: Array, levels: Array) -> Array:
    ends = bisect(lambda x: curve(x) >= levels, low, high)
    return np.where(ends < low * (1 + 1e-9), low, ends)


@np.errstate(all="ignore")  # A cell with no cubic gets NaN, and is left to bisection.
def _inverse_cubics(grid: Array, table: Array) -> Array:
    """For each cell: its ends, then Newton's cubic for log x in terms of the level."""
    y = np.concatenate([[np.nan], table, [np.nan]])
    first = np.diff(np.log(grid), prepend=0, append=0) / np.diff(y)
    second = np.diff(first) / (y[2:] - y[:-2])
    third = np.diff(second) / (y[3:] - y[:-3])
    return np.array(
        [grid[:-1], grid[1:], y[:-3], y[1:-2], y[2:-1], first[1:-1], second[:-1], third]
    )


@np.errstate(all="ignore")
def _refine(curve: Curve, cubics: Array, levels: Array) -> Array:
    """Guess from the cubic, then correct by steps along the cell's chord."""
    low, high, before, at_low, at_high, chord, second, third = cubics
    bend = second + (levels - before) * third
    roots: Array = low * np.exp((levels - at_low) * (chord + (levels - at_high) * bend))
    left = np.arange(len(levels))
    for _ in range(6):
        x = np.fmin(np.fmax(roots[left], low), high)
        steps = (levels - curve(x)) * chord
        roots[left] = np.clip(x * np.exp(steps), low, high)
        rough = np.flatnonzero(~(np.abs(steps) < 1e-10) | (chord == 0))
        if rough.size == 0:
            return roots
        left = left[rough]
        low, high, chord, levels = (part[rough] for part in (low, high, chord, levels))
    roots[left] = bisect(lambda x: curve(x) >= levels, low, high)
    return roots


def bisect(holds: Callable[[Array], Mask], good: Array, bad: Array) -> Array:
    """Walk from ``good`` towards ``bad`` to the last double at which ``holds``."""
    while True:
        middle = (good + bad) / 2
        if ((middle == good) | (middle == bad)).all():
            return good
        passed = holds(middle)
        good, bad = np.where(passed, middle, good), np.where(passed, bad, middle)


def boundary(holds: Callable[[Array], Mask], good: float, bad: float) -> float:
    """As ``bisect`` for one interval, trying 63 points in each call of ``holds``."""
    for _ in range(9):
        points = np.linspace(good, bad, 65)
        first_bad = 1 + np.argmin(np.append(holds(points[1:-1]), False))
        good, bad = points[first_bad - 1], points[first_bad]
    return float(good)
