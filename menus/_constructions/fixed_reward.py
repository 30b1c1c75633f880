"""The paper's Corollary 3: separation when every contract pays the same reward."""

import numpy as np
from scipy.special import expit

from menus import _inputs as check
from menus._constructions.pricing import Schedule, price, schedule, separating
from menus._errors import NoMenuError
from menus._goals import Goal, as_goal
from menus._inputs import Array, Mask, Numbers
from menus._menu import Menu
from menus._numerics.quadrature import integrals_to_end
from menus._numerics.roots import boundary
from menus._population import Population, as_types
from menus._power.base import HypothesisTest, as_test

_TYPE_GRID = expit(np.sinh(np.linspace(-4.27, 4.27, 1001)))  # from 3e-16 to 1 - 3e-16


def fixed_reward_menu(
    test: HypothesisTest, goal: Goal, types: Numbers | Population, reward: float
) -> Menu:
    r"""The separating menu with one reward for all (the paper's Corollary 3).

    With :math:`\bar q` the highest type, the potential is
    :math:`G(q) = R \int_q^{\bar q} (\beta(\tau_z) - \tau_z)\,dz`.

    Parameters
    ----------
    test, goal
        These set the thresholds, which must differ from type to type.
    types
        The types to serve, within :func:`elicitable_range`. The highest breaks even.
    reward
        The reward :math:`R`.

    Examples
    --------
    >>> test, goal = menus.GaussianTest(1.0), menus.FDRControl(0.25)
    >>> menu = menus.fixed_reward_menu(test, goal, [0.45, 0.65, 0.85], reward=100)
    >>> menu.costs.round(3)
    array([39.127,  8.977,  0.445])
    """
    reward = check.positive("reward", reward)
    q = np.unique(as_types(types))
    _require_elicitable(as_test(test), as_goal(goal), q)
    plan = schedule(test, goal, q)
    _require_distinct(plan)
    areas = integrals_to_end(lambda z: test._advantage(goal._thresholds(test, z)), q)
    return separating(price(plan, reward * areas, -reward * plan.advantages, reward))


def elicitable_range(test: HypothesisTest, goal: Goal) -> tuple[float, float]:
    r"""The lowest and highest types that a fixed reward can separate.

    These are the types whose threshold is positive, is below any cap, and has
    :math:`\beta'(\tau_q) > 1` (the paper's Section 3.2.2). If a curve that is not
    concave splits them into several intervals, this is the longest. Within it, types
    that share a threshold, as at a kink, still cannot be told apart.

    Examples
    --------
    >>> test, goal = menus.GaussianTest(1.0), menus.FDRControl(0.25)
    >>> lowest, highest = menus.elicitable_range(test, goal)
    >>> round(lowest, 4), highest
    (0.4276, 1.0)
    """
    test, goal = as_test(test), as_goal(goal)
    loosest = goal._thresholds(test, _TYPE_GRID[:1])[0]

    def elicitable(types: Array) -> Mask:
        thresholds = goal._thresholds(test, types)
        steep = test._slope(thresholds) > 1 + 1e-13
        helpful = test._advantage(thresholds) > 0
        return np.asarray(steep & helpful & (thresholds < loosest))

    edges = np.flatnonzero(np.diff(elicitable(_TYPE_GRID), prepend=False, append=False))
    if edges.size == 0:
        raise NoMenuError(
            "The elicitable range is empty: a fixed reward needs thresholds that fall "
            "with the type, where the power curve has slope above 1. Let the reward "
            "vary, as low_cost_menu does."
        )
    firsts, lasts = edges[::2], edges[1::2] - 1
    longest = np.argmax(_TYPE_GRID[lasts] - _TYPE_GRID[firsts])
    first, last = firsts[longest], lasts[longest]
    lowest = boundary(elicitable, _TYPE_GRID[first], _TYPE_GRID[first - 1])
    highest = boundary(elicitable, *np.append(_TYPE_GRID, 1.0)[last : last + 2])
    # A threshold that only underflows is still positive on paper.
    underflows = goal._thresholds(test, np.array([highest]))[0] < 1e-290
    if highest > 1 - 1e-15 or (underflows and test._slope(np.zeros(1))[0] == np.inf):
        highest = 1.0
    return (lowest if lowest > 1e-12 else 0.0), highest


def _require_elicitable(test: HypothesisTest, goal: Goal, types: Array) -> None:
    thresholds = goal._thresholds(test, types)
    slopes = test._slope(thresholds)
    shallow = (slopes < 1 - 1e-9) & (thresholds > 0)
    if not (shallow.any() or thresholds[-1] == 0):
        return
    lowest, highest = elicitable_range(test, goal)
    if (i := check.first(shallow)) is not None:
        cause = (
            f"at its threshold, {thresholds[i]:.4g}, the power curve has slope "
            f"{slopes[i]:.4g}, and one reward for all needs a slope above 1. Use types "
            "in the range, or let the reward vary, as low_cost_menu does."
        )
        if thresholds[i] == 1:
            cause += " Threshold 1 also needs a cap: set the goal's max_threshold."
    else:
        i = check.first(thresholds == 0)
        cause = (
            "its threshold is 0 (or below 1e-300), so it cannot be served. "
            "Leave out types this high."
        )
    raise NoMenuError(
        f"Type {types[i]:.9g} is outside the elicitable range [{lowest:.6g}, "
        f"{highest:.6g}): {cause}"
    )


def _require_distinct(plan: Schedule) -> None:
    tied = plan.advantages[1:] >= plan.advantages[:-1] * (1 - 1e-14)
    if (i := check.first(tied)) is not None:
        low, high = plan.thresholds[i + 1], plan.thresholds[i]
        cause = (
            f"both get threshold {high:.6g} (a cap, a kink or a flat rule)"
            if low >= high * (1 - 1e-12)
            else f"the power curve's slope from {low:.6g} to {high:.6g} is not above 1"
        )
        raise NoMenuError(
            f"A fixed reward cannot separate types {plan.types[i]:.9g} and "
            f"{plan.types[i + 1]:.9g}: {cause}. Keep one of them, or use low_cost_menu "
            "or tiered_menu."
        )
