"""The paper's Theorem 1 for a potential that the user supplies."""

import numpy as np

from menus import _inputs as check
from menus._constructions.pricing import price, schedule, separating
from menus._envelope import TIE
from menus._errors import NoMenuError
from menus._goals import Goal
from menus._inputs import Array, Function, Numbers
from menus._menu import Menu
from menus._numerics.quadrature import integrals_to_end
from menus._population import Population, as_types
from menus._power.base import HypothesisTest


def potential_menu(
    test: HypothesisTest,
    goal: Goal,
    types: Numbers | Population,
    potential: Function | Numbers,
    slope: Function | Numbers,
) -> Menu:
    r"""The separating menu of a potential :math:`G` (the paper's Theorem 1).

    The contract for type :math:`p` has reward
    :math:`R_p = -G'(p) / (\beta(\tau_p) - \tau_p)`
    and cost :math:`c_p = R_p\,[p\tau_p + (1-p)\beta(\tau_p)] - G(p)`, which make its
    utility line the tangent to :math:`G` at :math:`p`.

    Parameters
    ----------
    test, goal
        These set the thresholds.
    types
        The types to serve, in any order.
    potential, slope
        :math:`G` and :math:`G'`, as functions or as arrays in the order of ``types``.
        :math:`G` must be strictly convex, decreasing and non-negative.

    Examples
    --------
    >>> test, goal = menus.BetaTest(0.5), menus.FDRControl(0.25)
    >>> q = np.array([0.4, 0.5])
    >>> menu = menus.potential_menu(test, goal, q, (1 - q) ** 2, slope=2 * (q - 1))
    >>> menu.rewards.round(6)
    array([4.8, 4.5])
    """
    given = as_types(types)
    plan = schedule(test, goal, given)
    values = _at_types("potential", potential, given)
    slopes = _at_types("slope", slope, given)
    _require_convex(plan.types, slopes)
    if callable(potential) and callable(slope):
        _require_derivative(plan.types, values, slope)
    _require_tangents(plan.types, values, slopes)
    if values[-1] < TIE * slopes[-1]:
        raise NoMenuError(
            f"The potential is negative ({values[-1]:.6g}) at type "
            f"{plan.types[-1]:.9g}, which would opt out. Add at least "
            f"{-values[-1]:.6g} to it."
        )
    return separating(price(plan, values, slopes))


def _at_types(name: str, source: Function | Numbers, given: Array) -> Array:
    """One value for each distinct type, in increasing order of type."""
    types, first, position = np.unique(given, return_index=True, return_inverse=True)
    if callable(source):
        return check.call(name, source, types)
    values = check.numbers(name, source).ravel()
    check.same_length(types=given, **{name: values})
    agree = np.isclose(values, values[first][position], rtol=1e-12, atol=0)
    check.require(name, values, agree, "the same wherever a type is repeated")
    return values[first]


def _require_convex(types: Array, slopes: Array) -> None:
    if (i := check.first(np.diff(slopes) <= 0)) is not None:
        raise NoMenuError(
            "The potential must be strictly convex, but its slope does not rise: it is "
            f"{slopes[i]:.6g} at type {types[i]:.9g} and {slopes[i + 1]:.6g} at type "
            f"{types[i + 1]:.9g}."
        )
    if (i := check.first(slopes >= 0)) is not None:
        raise NoMenuError(
            f"The potential must be decreasing, but its slope is {slopes[i]:.6g} at "
            f"type {types[i]:.9g}, and only a negative slope gives a positive reward. "
            "Add a multiple of 1 − q to the potential."
        )


def _require_derivative(types: Array, values: Array, slope: Function) -> None:
    rises = integrals_to_end(lambda q: check.call("slope", slope, q), types)
    implied = values[-1] - rises
    allowed = 1e-4 * np.abs(implied - values[-1]) + 4 * TIE * np.abs(values)
    if (i := check.last(np.abs(implied - values) > allowed)) is not None:
        raise NoMenuError(
            "The slope does not match the potential: its integral gives "
            f"{implied[i]:.6g} at type {types[i]:.9g}, where the potential is "
            f"{values[i]:.6g}. Give the derivative of a convex potential, or give both "
            "as arrays at the types."
        )


def _require_tangents(types: Array, values: Array, slopes: Array) -> None:
    """Each line must pass under its neighbours; with rising slopes, that is enough."""
    rises, gaps = np.diff(values), np.diff(types)
    excess = np.maximum(slopes[:-1] * gaps - rises, rises - slopes[1:] * gaps)
    allowed = 4 * TIE * (np.abs(values) - slopes)[:-1]
    if (i := check.first(excess > allowed)) is not None:
        raise NoMenuError(
            "The potential is not convex, or does not match its slope: from type "
            f"{types[i]:.9g} to {types[i + 1]:.9g} its chord has slope "
            f"{rises[i] / gaps[i]:.6g}, which must lie strictly between the slopes "
            f"{slopes[i]:.6g} and {slopes[i + 1]:.6g}."
        )
