"""Safe menus of many contracts: a ladder of thresholds, each at several rewards."""

import numpy as np

from menus._constructions.safe_price import Contracts, Money, PriceTable
from menus._inputs import Array, Indices

# Only rivals that were lately of use are kept. Any rival gives a safe price.
_RIVALS = 256


def priced(table: PriceTable, money: Money, rows: Indices, rewards: Array) -> Contracts:
    """Give each contract its safe cost, from the strictest threshold to the loosest."""
    rewards, costs = rewards.copy(), np.empty_like(rewards)
    if_null, steepness = np.zeros(1), np.zeros((1, table.limits.shape[1]))
    last_used = np.array([np.inf])  # The first rival is opting out.
    for row in np.unique(rows):
        same, at = rows == row, np.array([row])
        useful, deterrents = _best_rivals(table, row, rewards[same], if_null, steepness)
        rewards[same], costs[same] = table.safe_prices(
            at, rewards[same], deterrents, money
        )
        last_used[useful] = np.maximum(last_used[useful], row)

        kept = np.argsort(last_used, kind="stable")[same.sum() - _RIVALS :]
        last_used = np.append(last_used[kept], np.full(same.sum(), row))
        new_if_null, new_steepness = table.lines(at, rewards[same], costs[same])
        if_null = np.append(if_null[kept], new_if_null)
        steepness = np.concatenate([steepness[kept], new_steepness])
    return Contracts(rows, rewards, costs)


def _best_rivals(
    table: PriceTable, row: int, rewards: Array, if_null: Array, steepness: Array
) -> tuple[Indices, Array]:
    """A good rival for each reward and cell, and the cost at which it deters.

    Rank the rivals by what they pay a sure null. Admitting more of them raises the
    cost that deters it, and lowers the cost that deters the limit, so bisect.
    """
    order = np.argsort(-if_null)
    pays = if_null[order, None] + steepness[order] * table.limits[row]
    worths = rewards[:, None] + table.allowance.extra_worth
    own, ends = worths * table.approvals[row], table.ends
    totals = pays[:, ends[0]] + pays[:, ends[1]]
    # For each cell, the leader is the admitted rival that pays the limit most.
    leads = totals == np.maximum.accumulate(totals)
    ranks = np.arange(len(order), dtype=np.int16)[:, None]
    leaders, columns = np.maximum.accumulate(leads * ranks), np.arange(pays.shape[1])

    def costs(last: Indices) -> tuple[Array, Array]:
        starts = leaders[last].astype(np.intp) * len(columns)
        at_ends = (own[:, end] - pays.take(starts + columns[end]) for end in ends)
        at_limit = np.maximum(*at_ends)
        return worths * table.thresholds[row] - if_null[order[last], None], at_limit

    low, high = np.zeros(len(rewards), int), np.full(len(rewards), len(order) - 1)
    while (high - low > 1).any():
        middle = (low + high) // 2
        at_zero, at_limit = costs(middle)
        enough = (at_zero >= at_limit).all(axis=1)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    with_fewer, with_more = (np.maximum(*costs(last)) for last in (low, high))
    return order[leaders[[low, high]]], np.minimum(with_fewer, with_more)


def ladder(
    table: PriceTable, money: Money, rungs: int, first: float, last: float
) -> Contracts:
    """Offer each threshold at every rung of reward up to a ceiling.

    The ceiling climbs from height ``first`` to ``last``, and faster where a looser
    threshold has the smaller advantage, since its line must still be the steeper.
    """
    ceilings = money.reward(np.linspace(first, last, len(table.thresholds)))
    advantages = np.maximum(table.powers.max(axis=1) - table.thresholds, 1e-300)
    for row in range(1, len(ceilings)):
        if advantages[row] <= advantages[row - 1]:
            needed = 1.001 * ceilings[row - 1] * advantages[row - 1] / advantages[row]
            ceilings[row] = np.clip(money.round_up(needed), ceilings[row], money.most)
    offers = np.minimum(money.reward(np.linspace(0, 1, rungs)), ceilings[:, None])
    rows, columns = np.nonzero(np.diff(offers, prepend=0) > 0)
    return priced(table, money, rows, offers[rows, columns])
