"""The z-test."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from menus import _inputs as check
from menus._inputs import Array
from menus._power.base import HypothesisTest, as_effect


@dataclass(frozen=True)
class GaussianTest(HypothesisTest):
    r"""The z-test: one draw :math:`Z \sim N(\theta, 1)` (the paper's Section 3.3).

    One-sided, its power is :math:`\beta(\tau) = \Phi(\theta + \Phi^{-1}(\tau))`.

    Parameters
    ----------
    effect
        The mean :math:`\theta` of an effective proposal, in standard errors.
    two_sided
        Whether the p-value counts both tails.

    Examples
    --------
    >>> round(menus.GaussianTest(effect=1.0).power(0.05), 4)
    0.2595
    """

    effect: float
    two_sided: bool = False
    _concave = True

    def __post_init__(self) -> None:
        two_sided = check.flag("two_sided", self.two_sided)
        effect = as_effect("effect", self.effect, two_sided)
        self._store(effect=effect, two_sided=two_sided)

    def _power(self, thresholds: Array) -> Array:
        if not self.two_sided:
            return np.asarray(ndtr(ndtri(thresholds) + self.effect))
        cutoff = -ndtri(thresholds / 2)
        both_tails = ndtr(self.effect - cutoff) + ndtr(-self.effect - cutoff)
        return np.where(thresholds == 1, 1.0, np.minimum(both_tails, 1.0))

    def _log_slope(self, thresholds: Array) -> Array:
        if self.two_sided:
            tilt = self.effect * ndtri(thresholds / 2)
            tilt = np.logaddexp(tilt, -tilt) - np.log(2)
        else:
            tilt = -self.effect * ndtri(thresholds)
        return np.asarray(tilt - self.effect**2 / 2)

    @np.errstate(over="ignore")
    def _slope(self, thresholds: Array) -> Array:
        return np.exp(self._log_slope(thresholds))

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        z = rng.normal(self.effect, 1.0, size)
        return np.asarray(2 * ndtr(-np.abs(z)) if self.two_sided else ndtr(-z))
