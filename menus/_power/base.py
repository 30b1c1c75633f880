"""What the rest of the package needs to know about a test: its power curve."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy.special import expit

from menus import _inputs as check
from menus._frozen import Frozen
from menus._inputs import Array, Numbers, Seed
from menus._numerics.hull import best_point
from menus._numerics.roots import LOG_TIE, last_crossing

SMALLEST_THRESHOLD = 1e-300
MOST_DRAWS = 10**8

# Thresholds from 1e-300 to 1, closest together where curves bend most.
_LOG_ODDS = 3 * np.sinh(np.linspace(np.arcsinh(-230), np.arcsinh(11), 3000))
GRID: Array = np.unique([SMALLEST_THRESHOLD, *expit(_LOG_ODDS), 1.0])


class HypothesisTest(Frozen, ABC):
    r"""The base class of tests, whose p-value :math:`X` is uniform under the null.

    A test is known by its power :math:`\beta(\tau) = P(X \le \tau)` under the
    alternative. To use a curve of your own, see :class:`CustomTest`.
    """

    _concave: ClassVar[bool] = False

    def power(self, threshold: Numbers) -> Any:
        r"""The chance :math:`\beta(\tau)` that an effective proposal is approved."""
        return check.elementwise(self._power, "threshold", threshold)

    def slope(self, threshold: Numbers) -> Any:
        r"""The derivative :math:`\beta'(\tau)`, which is the likelihood ratio.

        It may be infinite at 0.
        """
        return check.elementwise(self._slope, "threshold", threshold)

    def sample(self, size: int | tuple[int, ...], seed: Seed = None) -> Array:
        """Draw p-values of effective proposals: ``size`` is a count or a shape."""
        lengths = size if isinstance(size, tuple) else (size,)
        shape = [check.count("size", length, least=0) for length in lengths]
        total = np.prod(shape, dtype=float)
        hint = " Draw them in batches, as simulate does."
        check.at_most("size", float(total), MOST_DRAWS, hint)
        return self._sample(int(total), check.generator(seed)).reshape(shape)

    @abstractmethod
    def _power(self, thresholds: Array) -> Array: ...

    @abstractmethod
    def _slope(self, thresholds: Array) -> Array: ...

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        table, levels = -self._powers, -rng.random(size)
        return last_crossing(lambda tau: -self._power(tau), self._grid, table, levels)

    def _advantage(self, thresholds: Array) -> Array:
        """How much likelier approval is for an effective proposal than a null one."""
        return self._power(thresholds) - thresholds

    def _threshold_at_ratio(self, log_ratios: Array, cap: float) -> Array:
        """The largest threshold up to ``cap`` with power / threshold >= ratio."""
        grid, table = self._up_to(cap, self._log_ratio, self._log_ratios)
        return last_crossing(self._log_ratio, grid, table, log_ratios, LOG_TIE)

    def _threshold_at_price(self, log_prices: Array, cap: float) -> Array:
        """The threshold up to ``cap`` that maximises power - price * threshold."""
        if self._concave:
            grid, table = self._up_to(cap, self._log_slope, self._log_slopes)
            return last_crossing(self._log_slope, grid, table, log_prices)
        grid, powers = self._up_to(cap, self._power, self._powers)
        return best_point(self._power, self._slope, grid, powers, log_prices)

    def _up_to(
        self, cap: float, curve: check.Function, table: Array
    ) -> tuple[Array, Array]:
        if cap == 1:
            return self._grid, table
        below, end = self._grid < cap, np.array([cap])
        return np.append(self._grid[below], end), np.append(table[below], curve(end))

    @np.errstate(divide="ignore")
    def _log_ratio(self, thresholds: Array) -> Array:
        return np.log(self._power(thresholds) / thresholds)

    @np.errstate(divide="ignore")
    def _log_slope(self, thresholds: Array) -> Array:
        return np.log(self._slope(thresholds))

    @cached_property
    def _grid(self) -> Array:
        return GRID

    @cached_property
    def _powers(self) -> Array:
        return self._power(self._grid)

    @cached_property
    def _log_ratios(self) -> Array:
        return self._log_ratio(self._grid)

    @cached_property
    def _log_slopes(self) -> Array:
        return self._log_slope(self._grid)

    def _require_power(self, name: str) -> None:
        if not (self._powers > self._grid * (1 + 1e-12)).any():
            raise ValueError(
                f"{name}: this test has no power. Its power must exceed the threshold "
                "somewhere, or effective proposals look no better than null ones."
            )


def as_test(given: Any, name: str = "test") -> HypothesisTest:
    entries = given if isinstance(given, list | tuple) else ()
    listed = any(isinstance(entry, HypothesisTest) for entry in entries)
    if listed or hasattr(given, "make_test"):
        one = "tests[0]" if listed else "effects.make_test(effects.low)"
        raise TypeError(
            f"{name} must be one test here, not {'a list' if listed else 'a range'} of "
            f"them. Pick one, as in {one}. To allow for them all, design with "
            "safe_menu and check with Menu.worst_fdr."
        )
    example = "a test, such as GaussianTest(1.0)"
    return check.instance(name, given, HypothesisTest, example)


def as_effect(name: str, given: Any, two_sided: bool) -> float:
    effect = check.number(name, given)
    size, what = (abs(effect), "non-zero") if two_sided else (effect, "positive")
    check.require(name, effect, size > 0, what, " Otherwise the test has no power.")
    check.require(name, effect, size <= 1000, "at most 1000", " Is it standardised?")
    return effect
