"""What the principal wants: the threshold she would give each type if she knew it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import logit

from menus import _inputs as check
from menus._frozen import Frozen
from menus._inputs import Array, Function, Numbers
from menus._power.base import HypothesisTest, as_test


class Goal(Frozen, ABC):
    """The base class of goals. For a rule of your own, see :class:`ThresholdRule`."""

    def threshold(self, test: HypothesisTest, types: Numbers) -> Any:
        r"""The type-optimal threshold :math:`\tau_q` of each type :math:`q`.

        It is 0 for a type that is best never approved, and where the true
        threshold is below 1e-300.
        """
        test = as_test(test)
        return check.elementwise(lambda q: self._thresholds(test, q), "types", types)

    @abstractmethod
    def _thresholds(self, test: HypothesisTest, types: Array) -> Array: ...

    @property
    def _stakes(self) -> tuple[float, float]:
        """The gain from a true discovery and the loss from a false one."""
        return 1.0, 0.0


@dataclass(frozen=True)
class FDRControl(Goal):
    r"""Make as many true discoveries as possible, with each type's FDR at most α.

    The threshold is the largest :math:`\tau` with
    :math:`q\tau / (q\tau + (1-q)\beta(\tau)) \le \alpha` (the paper's Section 2.3).

    Parameters
    ----------
    alpha
        The FDR level, strictly between 0 and 1.
    max_threshold
        No type gets a threshold above this. Without a cap, types up to ``alpha``
        get threshold 1, for which no contract can be priced.

    Examples
    --------
    >>> menus.FDRControl(0.25).threshold(menus.GaussianTest(1.0), [0.3, 0.7]).round(4)
    array([0.7384, 0.0225])
    """

    alpha: float
    max_threshold: float = 1.0

    def __post_init__(self) -> None:
        self._store(
            alpha=check.fraction("alpha", self.alpha),
            max_threshold=_as_cap(self.max_threshold),
        )

    def _thresholds(self, test: HypothesisTest, types: Array) -> Array:
        # FDR <= alpha says that power / threshold >= odds(type) / odds(alpha).
        log_ratios = logit(types) - logit(self.alpha)
        return test._threshold_at_ratio(log_ratios, self.max_threshold)


@dataclass(frozen=True)
class BayesRisk(Goal):
    r"""Make the expected cost of errors as small as possible.

    The threshold minimises :math:`\omega_0 q\tau + \omega_1 (1-q)(1-\beta(\tau))`
    (the paper's Section 2.3). Of several equally good ones it is the largest.

    Parameters
    ----------
    fp_cost
        The cost :math:`\omega_0` of approving a null proposal.
    fn_cost
        The cost :math:`\omega_1` of not approving an effective one.
    max_threshold
        No type gets a threshold above this.

    Examples
    --------
    >>> goal = menus.BayesRisk(fp_cost=3, fn_cost=1)
    >>> round(goal.threshold(menus.GaussianTest(1.0), 0.5), 4)
    0.055
    """

    fp_cost: float
    fn_cost: float
    max_threshold: float = 1.0

    def __post_init__(self) -> None:
        self._store(
            fp_cost=check.positive("fp_cost", self.fp_cost),
            fn_cost=check.positive("fn_cost", self.fn_cost),
            max_threshold=_as_cap(self.max_threshold),
        )

    def _thresholds(self, test: HypothesisTest, types: Array) -> Array:
        log_prices = logit(types) + (np.log(self.fp_cost) - np.log(self.fn_cost))
        return test._threshold_at_price(log_prices, self.max_threshold)

    @property
    def _stakes(self) -> tuple[float, float]:
        return self.fn_cost, self.fp_cost


@dataclass(frozen=True, repr=False)
class ThresholdRule(Goal):
    """Thresholds that you choose yourself.

    Parameters
    ----------
    rule
        A function from types to thresholds in [0, 1] that never increases.

    Examples
    --------
    >>> goal = menus.ThresholdRule(lambda types: 0.2 * (1 - types))
    >>> goal.threshold(menus.GaussianTest(1.0), 0.5)
    0.1
    """

    rule: Function

    def __post_init__(self) -> None:
        check.function("rule", self.rule)

    def __repr__(self) -> str:
        return f"ThresholdRule({getattr(self.rule, '__name__', self.rule)})"

    def _thresholds(self, test: HypothesisTest, types: Array) -> Array:
        thresholds = check.call("rule", self.rule, types)
        order = np.argsort(types)
        q, tau = types[order], thresholds[order]
        if (i := check.first((tau < 0) | (tau > 1))) is not None:
            raise ValueError(
                f"rule must give thresholds between 0 and 1, but gives {tau[i]:.6g} "
                f"at type {q[i]:.6g}. Limit it with np.clip."
            )
        if (i := check.first(tau[1:] > tau[:-1] * (1 + 1e-9))) is not None:
            raise ValueError(
                f"rule must be non-increasing, but rises from {tau[i]:.6g} at type "
                f"{q[i]:.6g} to {tau[i + 1]:.6g} at type {q[i + 1]:.6g}."
            )
        return thresholds


def _as_cap(given: Any) -> float:
    return check.positive("max_threshold", check.probability("max_threshold", given))


def as_goal(given: Any) -> Goal:
    return check.instance("goal", given, Goal, "a goal, such as FDRControl(0.25)")


def as_fdr_goal(given: Any) -> FDRControl:
    return check.instance("goal", given, FDRControl, "an FDRControl, to set the level")
