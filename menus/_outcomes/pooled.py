"""The oracle for a pooled FDR, and the frontiers of both kinds of oracle."""

import warnings
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import scipy

from menus import _inputs as check
from menus._errors import NoMenuError
from menus._goals import BayesRisk, FDRControl, Goal
from menus._inputs import Array, Numbers
from menus._outcomes.performance import oracle
from menus._population import Population, as_population
from menus._power.base import HypothesisTest, as_test

_LARGEST_LOG_COST = 512.0


@dataclass(frozen=True, repr=False)
class _BlendedBayesRisk(Goal):
    """Part of the way across a jump of the Bayes rule, as at a flat stretch."""

    strict: BayesRisk
    loose: BayesRisk
    share: float

    def __repr__(self) -> str:
        cost = self.strict.fp_cost
        return f"<Bayes rule at fp_cost={cost:.6g}, {self.share:.1%} across its jump>"

    def _thresholds(self, test: HypothesisTest, types: Array) -> Array:
        strict = self.strict._thresholds(test, types)
        return strict + self.share * (self.loose._thresholds(test, types) - strict)

    @property
    def _stakes(self) -> tuple[float, float]:
        return self.strict._stakes


class _Unbound(BayesRisk):
    def __repr__(self) -> str:
        return "<approve every effective proposal: the pooled FDR level does not bind>"


def pooled_fdr_goal(
    test: HypothesisTest, population: Population | Numbers, alpha: float
) -> Goal:
    """The goal that makes most true discoveries at a *pooled* FDR of ``alpha``.

    It is a :class:`BayesRisk` whose cost of a false positive is tuned to the
    population. Where a straight stretch of the power curve makes that rule jump past
    the level, the type at the jump gets a threshold in between. Single types may have
    an FDR above ``alpha``. This goes beyond the paper.

    If the jump is across a dip of a curve that is not concave, no Bayes rule is best,
    and :class:`NoMenuError` is raised unless at most 0.1% of discoveries are at stake.
    You are warned if the level does not bind, or if it lets nothing be approved.

    Examples
    --------
    >>> test, people = menus.GaussianTest(1.0), menus.Population([0.3, 0.7])
    >>> goal = menus.pooled_fdr_goal(test, people, alpha=0.25)
    >>> round(menus.oracle(test, goal, people).tdr, 4)
    0.3704
    """
    test, people = as_test(test), as_population(population)
    alpha = check.fraction("alpha", alpha)
    goal = _tuned_goal(test, people, alpha)
    result = oracle(test, goal, people)
    if isinstance(goal, _Unbound):
        warnings.warn(
            f"The level {alpha:g} does not bind: approving every effective proposal "
            f"gives a pooled FDR of only {result.fdr:.3g}. This goal does that, and "
            "its fp_cost stands for 0. To trade errors off, lower alpha.",
            stacklevel=2,
        )
    elif result.tdr == 0:
        warnings.warn(
            f"No threshold has a pooled FDR as low as {alpha:g}, so this goal approves "
            "nothing. Raise alpha, or use a more powerful test.",
            stacklevel=2,
        )
    return goal


def _tuned_goal(test: HypothesisTest, people: Population, alpha: float) -> Goal:
    def rule(log_cost: float) -> BayesRisk:
        return BayesRisk(fp_cost=np.exp(log_cost), fn_cost=1.0)

    def excess(goal: Goal) -> float:
        return oracle(test, goal, people).fdr - alpha

    low, high = -1.0, 1.0
    while excess(rule(low)) <= 0:
        if low <= -_LARGEST_LOG_COST:
            return _Unbound(fp_cost=np.exp(low), fn_cost=1.0)
        low, high = 8 * low, low
    while excess(rule(high)) > 0:
        if high >= _LARGEST_LOG_COST:
            return rule(np.log(1e300) - 1)
        low, high = high, 8 * high
    brentq = scipy.optimize.brentq
    root = brentq(lambda x: excess(rule(x)), low, high, xtol=1e-14, maxiter=500)
    nudge = 1e-13 * (1 + abs(root))
    strict, loose = rule(root + nudge), rule(root - nudge)
    if excess(strict) > -1e-11 * alpha or excess(loose) <= 0:
        return strict
    return _across_jump(test, people, alpha, strict, loose)


def _across_jump(
    test: HypothesisTest,
    people: Population,
    alpha: float,
    strict: BayesRisk,
    loose: BayesRisk,
) -> Goal:
    def overspent(goal: Goal) -> float:
        result = oracle(test, goal, people)
        return (1 - alpha) * result._false_approvals - alpha * result.tdr

    under, over = overspent(strict), overspent(loose)
    if under >= 0:
        return strict
    share = scipy.optimize.brentq(
        lambda s: overspent(_BlendedBayesRisk(strict, loose, s)), 0, 1, xtol=1e-15
    )
    blend = _BlendedBayesRisk(strict, loose, share)
    # Tossing a coin between the two rules bounds what any thresholds can do.
    ends = [oracle(test, goal, people).tdr for goal in (strict, loose)]
    bound = float(np.interp(0, [under, over], ends))
    if oracle(test, blend, people).tdr < 0.999 * bound:
        raise NoMenuError(
            f"No Bayes rule has a pooled FDR of {alpha:g}: the power curve is not "
            "concave, and the best threshold jumps across its dip. Use its least "
            "concave majorant (a randomised test) as a TabulatedTest, or use "
            "FDRControl."
        )
    return blend


def frontier(
    test: HypothesisTest,
    population: Population | Numbers,
    alphas: Numbers,
    fdr: Literal["per_type", "pooled"] = "per_type",
) -> Any:
    """The oracle's TDR at each FDR level in ``alphas``.

    With ``fdr="per_type"`` the level holds for each type, as in the paper's Figure 1.
    With ``fdr="pooled"`` it holds for all approvals together.

    Examples
    --------
    >>> test, people = menus.GaussianTest(1.0), menus.Population([0.3, 0.7])
    >>> menus.frontier(test, people, [0.1, 0.25]).round(4)
    array([0.1396, 0.3559])
    """
    test, people = as_test(test), as_population(population)
    if fdr not in ("per_type", "pooled"):
        raise ValueError(f"fdr must be 'per_type' or 'pooled'; got {fdr!r}.")

    def tdr(alpha: float) -> float:
        if alpha == 0:
            return float(people.weights[people.types == 0].sum())
        if alpha == 1:
            return float(people.weights @ (1 - people.types))
        pooled = fdr == "pooled"
        goal = _tuned_goal(test, people, alpha) if pooled else FDRControl(alpha)
        return oracle(test, goal, people).tdr

    return check.elementwise(np.vectorize(tdr, otypes=[float]), "alphas", alphas)
