"""Separation when every contract has the same cost, which is rarely possible."""

from contextlib import suppress

import numpy as np

from menus import _inputs as check
from menus._constructions.pricing import Schedule, price, schedule, separating
from menus._errors import NoMenuError
from menus._goals import Goal
from menus._inputs import Array, Numbers
from menus._menu import Menu
from menus._numerics.quadrature import integrals_to_end, sums_to_end
from menus._population import Population
from menus._power.base import HypothesisTest


@np.errstate(over="ignore", invalid="ignore")  # Pricing reports an overflow.
def fixed_cost_menu(
    test: HypothesisTest, goal: Goal, types: Numbers | Population, cost: float
) -> Menu:
    r"""A separating menu with one cost for all (the paper's Appendix B).

    One exists only if :math:`\beta(\tau)/\tau` rises with :math:`\tau` along the
    thresholds. That takes a :class:`ThresholdRule` on a convex stretch of a power
    curve. The potential then solves :math:`G' = -(G + c)(\beta - \tau) / P`, where
    :math:`P` is the type's chance of approval.

    Parameters
    ----------
    test, goal
        These set the thresholds.
    types
        The types to serve, in any order. The highest breaks even.
    cost
        The positive cost :math:`c`.

    Examples
    --------
    >>> test = menus.TabulatedTest([0.1, 0.3], [0.15, 0.9])
    >>> goal = menus.ThresholdRule(lambda types: 0.3 - 0.2 * types)
    >>> menus.fixed_cost_menu(test, goal, [0.2, 0.5, 0.8], cost=10).costs
    array([10., 10., 10.])
    """
    plan = schedule(test, goal, types)
    cost = check.positive("cost", cost)
    _require_rising_ratio(plan)

    def decay(z: Array) -> Array:
        thresholds = goal._thresholds(test, z)
        advantages = test._advantage(thresholds)
        return advantages / (thresholds + (1 - z) * advantages)

    def menu(growth: Array) -> Menu:
        payouts = cost * np.exp(growth)
        slopes = -payouts / plan.approvals * plan.advantages
        return separating(price(plan, payouts - cost, slopes, cost=cost))

    with suppress(NoMenuError):
        return menu(integrals_to_end(decay, plan.types))
    # The ratio misbehaves between the types, so let neighbours switch half way.
    tilts, half = plan.advantages / plan.approvals, np.diff(plan.types) / 2
    return menu(sums_to_end(np.log1p(tilts[1:] * half) - np.log1p(-tilts[:-1] * half)))


def _require_rising_ratio(plan: Schedule) -> None:
    ratios = plan.powers / plan.thresholds
    if (i := check.first(ratios[:-1] <= ratios[1:] * (1 + 1e-12))) is not None:
        loose, strict = plan.thresholds[i : i + 2]
        found = (
            f"it is {ratios[i + 1]:.6g} at {strict:.4g} "
            f"and {ratios[i]:.6g} at {loose:.4g}"
        )
        if loose == strict:
            found = f"both get threshold {loose:.4g}"
        raise NoMenuError(
            f"A fixed cost cannot separate types {plan.types[i]:.9g} and "
            f"{plan.types[i + 1]:.9g}: the ratio power / threshold must rise with the "
            f"threshold, but {found}. It never rises on a concave curve, or along "
            "type-optimal thresholds. Let the cost vary, as fixed_reward_menu does."
        )
