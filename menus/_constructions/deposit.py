"""A menu for approvals whose worth the principal cannot set, beyond the paper."""

import numpy as np

from menus import _inputs as check
from menus._constructions.pricing import schedule, separating
from menus._errors import NoMenuError
from menus._goals import Goal
from menus._inputs import LARGEST_AMOUNT, Numbers
from menus._menu import Menu
from menus._population import Population
from menus._power.base import HypothesisTest


@np.errstate(all="ignore")  # Prices that overflow are reported.
def deposit_menu(
    test: HypothesisTest, goal: Goal, types: Numbers | Population, worth: float
) -> Menu:
    r"""A separating menu in which each cost is a deposit that approval returns.

    Every contract has :math:`R - c = W`, so an applicant's utility is :math:`W - RM`,
    where :math:`M` is its chance of failing. Neighbours' contracts meet halfway between
    them, and the last type breaks even. Only the types listed are covered:
    :meth:`Menu.worst_fdr` shows what the others would do.

    Parameters
    ----------
    test, goal
        These set the thresholds. Different thresholds need a strictly concave power.
    types
        The types to serve, in any order.
    worth
        What approval is worth to an applicant, :math:`W`.

    Examples
    --------
    >>> test, goal = menus.GaussianTest(1.0), menus.FDRControl(0.25)
    >>> menus.deposit_menu(test, goal, [0.5, 0.6, 0.7], worth=100).costs.round(2)
    array([44.64, 17.95,  6.73])
    """
    plan, worth = schedule(test, goal, types), check.positive("worth", worth)
    q, tau, powers = plan.types, plan.thresholds, plan.powers
    if (i := check.first(np.diff(tau) == 0)) is not None:
        raise NoMenuError(
            f"Types {q[i]:.9g} and {q[i + 1]:.9g} both get threshold "
            f"{tau[i]:.6g}, so no deposit tells them apart. Leave one out."
        )
    # The last contract's rival is opting out, which is never approved.
    meetings = np.append((q[:-1] + q[1:]) / 2, q[-1])
    own = meetings * tau + (1 - meetings) * powers
    rival = meetings * np.append(tau[1:], 0) + (1 - meetings) * np.append(powers[1:], 0)
    log_ratios = np.log1p(-rival) - np.log1p(-own)
    deposits = worth * np.expm1(np.cumsum(log_ratios[::-1])[::-1])
    if not (worth + 2 * deposits <= LARGEST_AMOUNT).all():
        raise NoMenuError(
            "The deposits leave the range of a double. Use another unit of money, or "
            "cap the thresholds with the goal's max_threshold."
        )
    return separating(Menu(plan.test, q, tau, worth + deposits, deposits))
