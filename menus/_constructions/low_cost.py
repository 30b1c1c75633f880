"""The paper's Corollary 2: separation at a screening cost as small as you like."""

import numpy as np

from menus import _inputs as check
from menus._constructions.pricing import price, schedule, separating
from menus._errors import NoMenuError
from menus._goals import Goal
from menus._inputs import Array, Function, Numbers
from menus._menu import Menu
from menus._numerics.quadrature import integrals_to_end
from menus._population import Population
from menus._power.base import HypothesisTest


@np.errstate(over="ignore", invalid="ignore")  # Pricing reports an overflow.
def low_cost_menu(
    test: HypothesisTest,
    goal: Goal,
    types: Numbers | Population,
    reward: float,
    slack: float | Function,
) -> Menu:
    r"""A menu that costs little more than its last contract (the paper's Corollary 2).

    With :math:`\bar q` the highest type, the potential is

    .. math::
        G(q) = R\,[\beta(\tau_{\bar q}) - \tau_{\bar q}]
        \int_q^{\bar q} (1 + \epsilon(z))\,dz.

    Parameters
    ----------
    test, goal
        These set the thresholds.
    types
        The types to serve, in any order. The highest breaks even.
    reward
        The base reward :math:`R`. The last contract pays
        :math:`R\,(1 + \epsilon(\bar q))`.
    slack
        The function :math:`\epsilon`, non-negative and strictly decreasing; or a
        positive number :math:`\eta`, for :math:`\epsilon(z) = \eta(\bar q - z)^2`.

    Examples
    --------
    >>> test, goal = menus.GaussianTest(1.0), menus.FDRControl(0.25)
    >>> menu = menus.low_cost_menu(test, goal, [0.3, 0.6, 0.8], reward=100, slack=0.1)
    >>> menu.costs.round(3)
    array([18.219,  2.34 ,  1.394])
    """
    plan = schedule(test, goal, types)
    reward = check.positive("reward", reward)
    q = plan.types
    if callable(slack):
        slacks = check.call("slack", slack, q)
        _require_falling(q, slacks)
        areas = integrals_to_end(lambda z: check.call("slack", slack, z), q)
    else:
        slacks = check.positive("slack", slack) * (q[-1] - q) ** 2
        areas = slacks * (q[-1] - q) / 3
    base = reward * plan.advantages[-1]
    values, slopes = base * (q[-1] - q + areas), -base * (1 + slacks)
    return separating(price(plan, values, slopes, reward))


def _require_falling(types: Array, slacks: Array) -> None:
    if (i := check.first(np.diff(slacks) >= 0)) is not None:
        raise NoMenuError(
            "The slack must be strictly decreasing for the potential to be convex, but "
            f"it is {slacks[i]:.6g} at type {types[i]:.9g} and {slacks[i + 1]:.6g} at "
            f"type {types[i + 1]:.9g}."
        )
    last = slacks[-1]
    check.require("slack at the highest type", last, last >= -1e-12, "non-negative")
