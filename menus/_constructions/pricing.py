"""The paper's Theorem 1: from a potential to rewards and costs."""

from typing import Any, NamedTuple

import numpy as np

from menus import _inputs as check
from menus._envelope import TIE
from menus._errors import NoMenuError
from menus._goals import Goal, as_goal
from menus._inputs import LARGEST_AMOUNT, Array
from menus._menu import Menu
from menus._numerics.quadrature import sums_to_end
from menus._population import as_types
from menus._power.base import HypothesisTest, as_test


class Schedule(NamedTuple):
    """Sorted types with their thresholds: a menu that still lacks its prices."""

    test: HypothesisTest
    types: Array
    thresholds: Array
    powers: Array

    @property
    def advantages(self) -> Array:
        return self.powers - self.thresholds

    @property
    def approvals(self) -> Array:
        """Each type's chance of approval under its own threshold."""
        return self.types * self.thresholds + (1 - self.types) * self.powers


def schedule(test: HypothesisTest, goal: Goal, types: Any) -> Schedule:
    """The type-optimal thresholds, provided that each can be priced."""
    test, goal = as_test(test), as_goal(goal)
    q = np.unique(as_types(types))
    thresholds = goal._thresholds(test, q)
    plan = Schedule(test, q, thresholds, test._power(thresholds))
    if (i := check.first(thresholds == 0)) is not None:
        raise NoMenuError(
            f"Type {q[i]:.9g} cannot be served: its threshold is 0 (or below 1e-300), "
            "so it is never approved. Leave out types this high, or use a more "
            "powerful test or a laxer goal."
        )
    if (i := check.last(thresholds == 1)) is not None:
        raise NoMenuError(
            f"Type {q[i]:.9g} gets threshold 1, which approves everything, so no "
            "finite reward can screen it. Cap the thresholds with the goal's "
            "max_threshold, or leave out types this low."
        )
    if (i := check.first(plan.advantages <= 0)) is not None:
        raise NoMenuError(
            f"Type {q[i]:.9g} gets threshold {thresholds[i]:.6g}, where the test has "
            f"no power (it is {plan.powers[i]:.6g}). Use thresholds that the power "
            "exceeds."
        )
    return plan


@np.errstate(over="ignore", invalid="ignore")
def price(
    plan: Schedule,
    values: Array,
    slopes: Array,
    reward: float = np.nan,
    cost: float = np.nan,
) -> Menu:
    """The contracts whose utility lines have these values and slopes at the types.

    An amount within rounding of the user's own ``reward`` or ``cost`` is set to it.
    """
    rewards = -slopes / plan.advantages
    rewards[np.abs(rewards - reward) <= TIE * reward] = reward
    payouts = rewards * plan.approvals
    costs = payouts - values
    costs[np.abs(costs - cost) <= TIE * np.maximum(payouts, abs(cost))] = cost
    if not ((rewards > 0) & (rewards + np.abs(costs) <= LARGEST_AMOUNT)).all():
        raise NoMenuError(
            "The rewards or costs leave the range of a double. Use another unit of "
            "money, or a narrower range of types."
        )
    return Menu(plan.test, plan.types, plan.thresholds, rewards, costs)


def separating(menu: Menu) -> Menu:
    """The menu, unless rounding has spoilt a separation that holds on paper."""
    if violations := menu.audit().violations:
        raise NoMenuError(
            f"The incentives are too flat to survive rounding: {violations[0]}. Round "
            "the types so that they lie further apart, as with np.round(types, 2), or "
            "use a more curved potential (more slack)."
        )
    return menu


def values_from_switches(
    types: Array, slopes: Array, switches: Array, last: float
) -> Array:
    """The potential of lines that cross their neighbours at ``switches``."""
    drops = slopes[:-1] * (types[:-1] - switches) + slopes[1:] * (switches - types[1:])
    # Adding from the end keeps each step's rounding at the size of its own contract.
    return sums_to_end(np.append(drops, last))[:-1]
