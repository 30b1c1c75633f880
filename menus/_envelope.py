"""Who picks what: the upper envelope of the contracts' utility lines."""

from typing import NamedTuple

import numpy as np

from menus._inputs import Array, Indices
from menus._numerics.hull import concave_hull

# The thresholds, rewards and costs of some contracts.
Terms = tuple[Array, Array, Array]

OPT_OUT = -1

# Utilities count as tied within these shares of the money that changes hands.
TIE = 2 * float(np.finfo(float).eps)
_BREAK_EVEN = 32 * TIE


class Envelope(NamedTuple):
    """Types above ``ends[k - 1]``, up to ``ends[k]``, pick ``choices[k]``."""

    choices: Indices
    ends: Array

    def choose(self, types: Array) -> Indices:
        return self.choices[np.searchsorted(self.ends, types)]


class _Line(NamedTuple):
    choice: int
    if_effective: float
    if_null: float
    rounding: float
    priority: int


def upper_envelope(
    if_effective: Array, if_null: Array, stakes: Array, priority: Indices
) -> Envelope:
    """The best of the lines from ``if_effective`` at type 0 to ``if_null`` at type 1.

    A tie goes to the higher ``priority`` (all differ, none is negative), and never
    to opting out. To make that so despite rounding, the winner of ties gets a bonus
    the size of the rounding error in its ``stakes``.
    """
    columns = (np.arange(len(stakes)), if_effective, if_null, TIE * stakes, priority)
    lines = list(map(_Line, *(column.tolist() for column in columns)))
    lines.append(_Line(OPT_OUT, 0.0, 0.0, 0.0, -1))
    lines.sort(key=lambda line: line.if_null - line.if_effective)

    kept, starts = [lines[0]], [0.0]
    for line in lines[1:]:
        while (start := _overtakes(kept[-1], line) if kept else 0.0) < 1:
            if not kept or start > starts[-1]:
                kept.append(line)
                starts.append(start)
                break
            kept.pop()
            starts.pop()
    choices = np.array([line.choice for line in kept])
    return Envelope(choices, np.append(starts[1:], 1.0))


def _overtakes(steep: _Line, flat: _Line) -> float:
    """The type above which the flatter line wins."""
    bonus = steep.rounding + flat.rounding
    if OPT_OUT in (steep.choice, flat.choice):
        bonus *= _BREAK_EVEN / TIE
    if flat.priority > steep.priority:
        bonus = -bonus
    lead_at_0 = steep.if_effective - flat.if_effective + bonus
    lead_at_1 = steep.if_null - flat.if_null + bonus
    if lead_at_0 == lead_at_1 == 0:
        return 1.0 if steep.priority > flat.priority else 0.0
    if lead_at_0 <= 0:
        return 0.0
    return 1.0 if lead_at_1 >= 0 else lead_at_0 / (lead_at_0 - lead_at_1)


def quick_envelope(if_null: Array, steepness: Array) -> tuple[Indices, Array]:
    """The same envelope for searches, which need speed and do not mind about ties.

    Returns the choices as 1 - q rises from 0, and the value at which each starts.
    """
    losses, steepness = np.append(-if_null, 0.0), np.append(steepness, 0.0)
    order = np.argsort(losses, kind="stable")
    corners = order[concave_hull(losses[order], steepness[order])]
    extra_loss, extra_gain = np.diff(losses[corners]), np.diff(steepness[corners])
    steps = np.argmin(np.append(extra_gain > extra_loss, False))
    choices = np.where(corners == len(if_null), OPT_OUT, corners)
    return choices[: steps + 1], np.append(0.0, extra_loss[:steps] / extra_gain[:steps])
