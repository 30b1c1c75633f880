"""The safe price of a contract, and how much of the oracle's TDR a menu keeps.

A type's utility is a line in its chance of being effective, 1 - q, or *chance* for
short. A threshold is unsafe for chances below a limit. If applicants at the limit and
at 0 both prefer some rival (opting out, or a stricter contract), so do all between.
"""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from menus._allowance import Allowance
from menus._envelope import Terms, quick_envelope
from menus._goals import FDRControl
from menus._inputs import Array, Indices, Mask
from menus._menu import Menu
from menus._population import Population
from menus._power.base import HypothesisTest
from menus._progress import progress
from menus._rates import least_safe_chance

_USELESS_SHARE = 0.1
# Ten times the top reward must find 1.5% more, to be worth paying.
_THRIFT = np.log10(1.015)


class Contracts(NamedTuple):
    """From strict to loose. ``rows`` are positions in a table of thresholds."""

    rows: Indices
    rewards: Array
    costs: Array

    def only(self, kept: Mask) -> "Contracts":
        return Contracts(self.rows[kept], self.rewards[kept], self.costs[kept])


@dataclass(frozen=True)
class Money:
    """The amounts that may be printed."""

    least: float
    most: float
    step: float | None

    def round_up(self, amounts: Array) -> Array:
        return np.ceil(amounts / self.step) * self.step if self.step else amounts

    def reward(self, height: Array) -> Array:
        """The allowed reward at a height from 0 to 1, on a logarithmic scale."""
        rewards = self.round_up(self.least * (self.most / self.least) ** height)
        return np.clip(np.where(height <= 0, 0, rewards), self.least, self.most)


class PriceTable:
    """Thresholds, and their powers under each test: one row for each threshold.

    A *cell* is one test, or with ``between`` the effects between two neighbouring
    tests. Along a cell's chord everything is linear, so its two ends settle it. The
    powers are widened by four times what a smooth curve strays from its chord.
    """

    def __init__(
        self,
        thresholds: Array,
        powers: Array,
        alpha: float,
        allowance: Allowance,
        between: bool,
    ) -> None:
        self.thresholds, self.powers = thresholds, powers
        self.allowance, self._most_power = allowance, powers.max(axis=1)
        self.ends = (slice(-1), slice(1, None)) if between else (slice(None),) * 2
        tau, sag = thresholds[:, None], np.zeros(1)
        if between:
            sag = np.pad(np.abs(np.diff(powers, 2)), ((0, 0), (1, 1)), "edge") / 2
        weakest = np.maximum(powers - sag, 0)
        level = allowance._believed_level(alpha) * (1 - 1e-9)
        self.limits = least_safe_chance(level, tau, weakest)
        self.approvals = tau + self.limits * (powers + sag - tau)
        self.advantages = weakest - tau

    def lines(self, rows: Indices, rewards: Array, costs: Array) -> tuple[Array, Array]:
        """Payoffs if null, and steepness under each test, for the keenest applicant.

        Extra worth favours the looser of two contracts, so the most is the worst.
        """
        worths = rewards + self.allowance.extra_worth
        if_null = worths * self.thresholds[rows] - costs
        return if_null, worths[..., None] * self.advantages[rows]

    def deterrent_costs(
        self, rows: Indices, rewards: Array, if_null: Array, steepness: Array
    ) -> Array:
        """The cost at which a rival (first axis) keeps a cell (last axis) safe."""
        worths = rewards + self.allowance.extra_worth
        rival_pays = if_null[..., None] + steepness * self.limits[rows]
        costs = self._by_cell(worths[..., None] * self.approvals[rows] - rival_pays)
        surely_null = worths * self.thresholds[rows] - if_null
        return np.maximum(costs, surely_null[..., None], out=costs)

    def safe_prices(
        self, rows: Indices, rewards: Array, deterrents: Array, money: Money
    ) -> tuple[Array, Array]:
        """Rewards and costs that are safe, given the best rival's cost in each cell."""
        stakes = (money.most + self.allowance.extra_worth) * self._most_power[rows]
        needed = deterrents + 1e-13 * stakes[..., None] + self.allowance.indifference
        costs = money.round_up(needed.max(axis=-1))
        if money.step:
            # What rounding adds to a cost would deter takers, so it raises the reward.
            room = (costs[..., None] - needed) / self._by_cell(self.approvals[rows])
            extra = -money.round_up(-room.min(axis=-1))
            rewards = np.clip(rewards + extra, rewards, money.most)
        return rewards, costs

    def _by_cell(self, values: Array) -> Array:
        return np.maximum(values[..., self.ends[0]], values[..., self.ends[1]])

    def picked(self, contracts: Contracts, types: Array) -> Mask:
        """Whether any of the types picks each contract, under any test."""
        rows, rewards, costs = contracts
        terms = self.thresholds[rows], rewards, costs
        return _picked(terms, self.powers[rows].T, types)


def without_unpicked(menu: Menu, tests: list[HypothesisTest]) -> Menu:
    """The contracts that some type in [0, 1] picks, under some of the tests."""
    terms = menu.thresholds, menu.rewards, menu.costs
    return menu._only(_picked(terms, _curves(menu, tests), None))


def _curves(menu: Menu, tests: list[HypothesisTest]) -> Iterator[Array]:
    """The contracts' powers under each test. Many contracts may share a threshold."""
    distinct, position = np.unique(menu.thresholds, return_inverse=True)
    return (test._power(distinct)[position] for test in tests)


def _picked(terms: Terms, curves: Iterable[Array], types: Array | None) -> Mask:
    picked = np.zeros(len(terms[0]) + 1, dtype=bool)
    for powers in curves:
        picked[_choices(terms, powers, types)] = True
    return picked[:-1]


def _choices(terms: Terms, powers: Array, types: Array | None) -> Indices:
    tau, rewards, costs = terms
    choices, starts = quick_envelope(rewards * tau - costs, rewards * (powers - tau))
    if types is None:
        return choices
    return choices[np.searchsorted(starts, 1 - types + 1e-12) - 1]


class Oracle:
    """What an oracle does under each test, against which menus are scored."""

    def __init__(
        self, tests: list[HypothesisTest], goal: FDRControl, people: Population
    ) -> None:
        self.tests, self.types = tests, people.types
        self.effective = people.weights * (1 - people.types)
        long = len(tests) * (len(people) + 3000) > 300_000
        thresholds, powers = [], []
        for test in progress(tests, "Finding the oracle's thresholds", long):
            thresholds.append(goal._thresholds(test, self.types))
            powers.append(test._power(thresholds[-1]))
        self.thresholds = np.array(thresholds)
        self.discoveries = self.effective * powers
        self.tdrs = self.discoveries.sum(axis=1)
        self.weakest = tests[self.tdrs.argmin()]

    def share(self, tdrs: Array) -> Array:
        """The smallest share of the oracle's TDR, with the mean share to break ties.

        More TDRs than tests stand for evenly spaced effects between them.
        """
        places = np.linspace(0, len(self.tests) - 1, tdrs.shape[-1])
        best = np.interp(places, np.arange(len(self.tests)), self.tdrs)
        shares = tdrs[..., best > 0] / best[best > 0]
        return np.asarray(shares.min(axis=-1) + 1e-6 * shares.mean(axis=-1))

    def share_of(self, menu: Menu, tests: list[HypothesisTest] | None = None) -> float:
        terms = menu.thresholds, menu.rewards, menu.costs
        tdrs = []
        for powers in _curves(menu, tests or self.tests):
            picks = _choices(terms, powers, self.types)
            tdrs.append(self.effective @ np.append(powers, 0.0)[picks])
        return float(self.share(np.array(tdrs)))


def merit(shares: Array | float, rewards: Array) -> Array:
    """A menu's share, less a little for a high top reward."""
    return np.asarray(shares / rewards.max(axis=0) ** _THRIFT)


def warn_if_useless(share: float, cure: str) -> None:
    if share < _USELESS_SHARE:
        warnings.warn(
            "This menu is safe but of little use: under one of the tests it finds "
            f"{share:.1%} of the oracle's discoveries. {cure}",
            stacklevel=3,
        )
