"""The paper's Proposition 1: a menu for a few types, built from the worst type down."""

import numpy as np

from menus import _inputs as check
from menus._constructions.pricing import (
    price,
    schedule,
    separating,
    values_from_switches,
)
from menus._envelope import TIE
from menus._errors import NoMenuError
from menus._goals import Goal
from menus._inputs import Numbers
from menus._menu import Menu
from menus._numerics.quadrature import sums_to_end
from menus._population import Population
from menus._power.base import HypothesisTest


@np.errstate(over="ignore", invalid="ignore")  # Pricing reports an overflow.
def discrete_menu(
    test: HypothesisTest,
    goal: Goal,
    types: Numbers | Population,
    reward: float,
    cost: float,
    slack: Numbers,
    position: float = 0.5,
) -> Menu:
    r"""A menu built one contract at a time (the paper's Proposition 1).

    With :math:`\Delta_t = \beta(\tau_t) - \tau_t`, each step down in type sets
    :math:`R_{t-1} = R_t \Delta_t / \Delta_{t-1} + \epsilon_t`, then picks a cost from
    the interval that keeps both neighbours on their own contracts.

    Parameters
    ----------
    test, goal
        These set the thresholds.
    types
        The types to serve, in any order.
    reward, cost
        The terms for the highest type, which must be willing to take part.
    slack
        The positive :math:`\epsilon_t`: one number, or one for each step between the
        sorted types, the lowest step first.
    position
        Where each cost lies in its interval, strictly between 0 (cheapest) and 1.

    Examples
    --------
    >>> test, goal = menus.GaussianTest(1.0), menus.FDRControl(0.25)
    >>> menu = menus.discrete_menu(test, goal, [0.6, 0.7], reward=100, cost=5, slack=50)
    >>> menu.costs.round(3)
    array([14.522,  5.   ])
    """
    plan = schedule(test, goal, types)
    reward, cost = check.positive("reward", reward), check.number("cost", cost)
    position = check.fraction("position", position)
    q = plan.types
    slacks = check.numbers("slack", slack, may_be_empty=len(q) == 1)
    check.require("slack", slacks, slacks > 0, "positive")
    if slacks.ndim and slacks.size != len(q) - 1:
        raise ValueError(
            f"slack must be one number, or one for each of the {len(q) - 1} steps "
            f"between {len(q)} distinct types; got length {slacks.size}."
        )
    payout = reward * plan.approvals[-1]
    if cost > payout * (1 + 16 * TIE):
        raise NoMenuError(
            f"At cost {cost:.6g} the highest type, {q[-1]:.9g}, would opt out. With "
            f"reward {reward:.6g} it takes part at a cost of at most {payout:.6g}."
        )
    steps = np.append(slacks.ravel() * np.ones(len(q) - 1), reward) * plan.advantages
    slopes = -sums_to_end(steps)[:-1]
    # At the cheap end of its interval, a contract tempts the next type up.
    switches = q[1:] - position * np.diff(q)
    values = values_from_switches(q, slopes, switches, last=payout - cost)
    return separating(price(plan, values, slopes, reward, cost))
