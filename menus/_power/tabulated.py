"""A power curve given by a table, or estimated from p-values."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import chdtrc, smirnov

from menus import _inputs as check
from menus._inputs import Array, Numbers
from menus._numerics.hull import best_corner, concave_hull
from menus._power.base import GRID, SMALLEST_THRESHOLD, HypothesisTest


@dataclass(frozen=True, eq=False, init=False, repr=False)
class TabulatedTest(HypothesisTest):
    """A power curve that is linear between given points.

    The points (0, 0) and (1, 1) are added. At a kink, ``slope`` is the slope on the
    left. The curve need not be concave.

    Parameters
    ----------
    thresholds
        Thresholds, in any order.
    powers
        The power at each. It must not fall as the threshold rises.

    Examples
    --------
    >>> test = menus.TabulatedTest([0.1, 0.5], [0.4, 0.9])
    >>> test.power([0.05, 0.3]).round(3)
    array([0.2 , 0.65])
    """

    thresholds: Array
    powers: Array

    def __init__(self, thresholds: Numbers, powers: Numbers) -> None:
        x = check.probabilities("thresholds", thresholds).ravel()
        y = check.probabilities("powers", powers).ravel()
        check.same_length(thresholds=x, powers=y)
        holds = (x == 0) | (x >= SMALLEST_THRESHOLD)
        check.require("thresholds", x, holds, "0 or at least 1e-300")
        x, y = np.unique([[0.0, *x, 1.0], [0.0, *y, 1.0]], axis=1)
        if (i := check.first((np.diff(x) == 0) | (np.diff(y) < 0))) is not None:
            raise ValueError(
                "powers must have one value at each threshold and never decrease, "
                f"from (0, 0) to (1, 1); got {y[i]:g} at {x[i]:g}, "
                f"then {y[i + 1]:g} at {x[i + 1]:g}."
            )
        self._store(thresholds=x, powers=y)
        self._require_power("thresholds and powers (are they swapped?)")

    @classmethod
    def from_pvalues(cls, pvalues: Numbers) -> Self:
        """Estimate the curve from p-values of proposals known to be effective.

        The estimate is the least concave majorant of their empirical distribution
        function. It errs on the high side, most of all at small thresholds.
        P-values selected for significance overstate the power, and a mixture with null
        proposals understates it. You are warned if some are 0 (each counts as 1e-300),
        and if a test at the 1% level cannot tell them from uniform ones.

        Examples
        --------
        >>> menus.TabulatedTest.from_pvalues([0.001, 0.02, 0.021, 0.9]).thresholds
        array([0.   , 0.001, 0.021, 0.9  , 1.   ])
        """
        given = check.column("pvalues", pvalues)
        sample = np.maximum(given, SMALLEST_THRESHOLD)
        x = np.unique([0.0, *sample, 1.0])
        y = np.searchsorted(np.sort(sample), x, side="right") / sample.size
        if not (y > x * (1 + 1e-12)).any():
            raise ValueError(
                "pvalues show no power: they are no smaller than uniform ones. "
                "Give p-values of effective proposals."
            )
        if (given == 0).any():
            warnings.warn(
                f"{(given == 0).sum():,} of {given.size:,} pvalues are 0, so the "
                f"estimate claims power {y[1]:.2g} at any threshold, however strict. "
                "Recompute them from their test statistics, or raise them to the "
                "rounding limit: for three decimals, np.maximum(pvalues, 0.0005).",
                stacklevel=2,
            )
        # Fisher's test sees a few tiny p-values, and Smirnov's a shift of the many.
        fisher = chdtrc(2 * sample.size, -2 * np.log(sample).sum())
        if min(fisher, smirnov(sample.size, (y - x).max())) > 0.005:
            warnings.warn(
                f"These {given.size:,} pvalues show no power beyond chance: null "
                "proposals could well have given them, and a menu built on the "
                "estimate may not hold its level. Use more, of effective proposals.",
                stacklevel=2,
            )
        corners = concave_hull(x, y)
        return cls(x[corners], y[corners])

    def __repr__(self) -> str:
        if len(self.thresholds) > 7:
            size, power = len(self.thresholds), self.power(0.05)
            return f"TabulatedTest({size:,} points, power {power:.3g} at 0.05)"
        inner = self.thresholds[1:-1], self.powers[1:-1]
        x, y = (", ".join(f"{value:.4g}" for value in row) for row in inner)
        return f"TabulatedTest([{x}], [{y}])"

    def _power(self, thresholds: Array) -> Array:
        return np.interp(thresholds, self.thresholds, self.powers)

    def _slope(self, thresholds: Array) -> Array:
        piece = np.maximum(np.searchsorted(self.thresholds, thresholds) - 1, 0)
        return (np.diff(self.powers) / np.diff(self.thresholds))[piece]

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        return np.interp(rng.random(size), self.powers, self.thresholds)

    @cached_property
    def _grid(self) -> Array:
        # Up to the first kink power / threshold is constant, and needs no more points.
        return np.union1d(self.thresholds[1:], GRID[self.thresholds[1] < GRID])

    def _threshold_at_price(self, log_prices: Array, cap: float) -> Array:
        kinks = np.append(self.thresholds[self.thresholds < cap], cap)
        corners, best = best_corner(kinks, self._power(kinks), log_prices)
        return kinks[corners[best]]
