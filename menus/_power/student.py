"""The t-test."""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from scipy import special

from menus import _inputs as check
from menus._inputs import Array
from menus._power.base import HypothesisTest, as_effect


@dataclass(frozen=True)
class StudentTest(HypothesisTest):
    r"""The t-test, whose statistic is noncentral t for an effective proposal.

    The noncentrality is :math:`d\sqrt{n}`, or :math:`d\sqrt{n/2}` for two samples.
    Unlike the z-test's, the ratio :math:`\beta(\tau)/\tau` is bounded, by
    ``slope(0)``: no p-value is convincing enough for the most doubtful types.

    Parameters
    ----------
    effect_size
        Cohen's :math:`d`: the effect in standard deviations of one observation.
    n
        Observations in each group, at least 2. It may be a fraction, so that you can
        solve for it.
    two_sample
        Whether two groups of equal size and variance are compared.
    two_sided
        Whether the p-value counts both tails.

    Examples
    --------
    >>> test = menus.StudentTest(0.5, n=64, two_sample=True, two_sided=True)
    >>> round(test.power(0.05), 3)
    0.801
    >>> round(menus.StudentTest(0.5, n=5, two_sample=True).slope(0), 2)
    8.61
    """

    effect_size: float
    n: float
    two_sample: bool = False
    two_sided: bool = False
    _concave = True

    def __post_init__(self) -> None:
        if np.size(self.n) == 2 or (
            isinstance(self.two_sample, Real) and float(self.two_sample) >= 2
        ):
            raise TypeError(
                "n must be a single number, the size of each group, and two_sample "
                "True or False. For groups of n1 and n2, the same test is StudentTest("
                "d * 2 * sqrt(n1 * n2) / (n1 + n2), (n1 + n2) / 2, two_sample=True)."
            )
        two_sided = check.flag("two_sided", self.two_sided)
        n = check.number("n", self.n)
        n = round(n) if abs(n - round(n)) <= 1e-9 else n
        check.require("n", n, n >= 2, "at least 2")
        size = as_effect("effect_size", self.effect_size, two_sided)
        two_sample = check.flag("two_sample", self.two_sample)
        self._store(effect_size=size, n=n, two_sample=two_sample, two_sided=two_sided)
        hint = " For so large a study, use GaussianTest(effect_size * sqrt(n))."
        check.require("n", self.n, self.n <= 10**8, "at most 1e8", hint)
        check.at_most("effect_size * sqrt(n)", self._shift, 1000)

    @property
    def _freedom(self) -> float:
        return (self.n - 1) * (1 + self.two_sample)

    @property
    def _shift(self) -> float:
        return float(abs(self.effect_size) * np.sqrt(self.n / (1 + self.two_sample)))

    def _cutoff(self, thresholds: Array) -> tuple[Array, Array]:
        """The critical t, and the thresholds raised to where scipy is reliable.

        Beyond a t of 1e10 or so the likelihood ratio has reached its bound.
        """
        sides = 1 + self.two_sided
        far = 1e10 * np.sqrt(self._freedom) * (1 + self._shift)
        floor = max(special.stdtr(self._freedom, -far) * sides, 1e-305)
        raised = np.maximum(thresholds, floor)
        cutoff = -special.stdtrit(self._freedom, raised / sides)
        # Before scipy 1.17, stdtrit goes wrong this far out.
        remote = raised < 1e-100
        share = special.betaincinv(self._freedom / 2, 0.5, 2 * raised[remote] / sides)
        cutoff[remote] = np.sqrt(self._freedom * (1 - share) / share)
        return np.where(raised == sides, -far, cutoff), raised

    def _power(self, thresholds: Array) -> Array:
        # scipy.stats is slow to import, and no other test needs it.
        from scipy import stats

        # At threshold 1 scipy's series may not converge, and the answer is known.
        cutoff, raised = self._cutoff(np.where(thresholds == 1, 0.5, thresholds))
        if self.two_sided:
            tail = stats.ncf.sf(cutoff**2, 1, self._freedom, self._shift**2)
        else:
            tail = stats.nct.sf(cutoff, self._freedom, self._shift)
        return np.where(thresholds == 1, 1.0, tail * (thresholds / raised))

    def _log_slope(self, thresholds: Array) -> Array:
        # Both densities underflow in the tails, so their ratio is found directly. It
        # is exp(-shift²/2) E exp(shift * cosine * chi), for chi on freedom + 1 degrees.
        cutoff, _ = self._cutoff(thresholds)
        cosine = cutoff / np.hypot(cutoff, np.sqrt(self._freedom))
        tilt = self._shift * np.where(thresholds == 0, 1.0, cosine)
        log_mean = _log_chi_mgf(tilt, self._freedom + 1)
        if self.two_sided:
            other_side = _log_chi_mgf(-tilt, self._freedom + 1)
            log_mean = np.logaddexp(log_mean, other_side) - np.log(2)
        return log_mean - self._shift**2 / 2

    @np.errstate(over="ignore")
    def _slope(self, thresholds: Array) -> Array:
        return np.exp(self._log_slope(thresholds))

    def _sample(self, size: int, rng: np.random.Generator) -> Array:
        spread = np.sqrt(rng.chisquare(self._freedom, size) / self._freedom)
        t = rng.normal(self._shift, 1.0, size) / spread
        if self.two_sided:
            return np.asarray(2 * special.stdtr(self._freedom, -np.abs(t)))
        return np.asarray(special.stdtr(self._freedom, -t))


def _log_chi_mgf(tilts: Array, freedom: float) -> Array:
    """log E exp(tilt * chi), by the trapezoid rule in log chi around its mode."""
    tilts = np.append(tilts, 0.0)  # The integral at 0 is the normalising constant.
    log_mode = np.arcsinh(tilts / (2 * np.sqrt(freedom)))  # in units of sqrt(freedom)
    mode = np.sqrt(freedom) * np.exp(log_mode)
    width = 1 / np.sqrt(freedom + mode**2)
    area = np.zeros_like(tilts)
    for node in np.linspace(-3.6, 2.0, 71):
        offset = 2 * np.sinh(node) * width
        growth = np.expm1(offset)
        drop = freedom * (growth - offset) + (mode * growth) ** 2 / 2
        area += np.cosh(node) * np.exp(-drop)
    logs = freedom * log_mode + tilts * mode / 2 + np.log(area * width)
    return np.asarray(logs[:-1] - logs[-1])
