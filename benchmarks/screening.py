"""Screening prices, against the full linear programme in scipy."""

import timeit
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse import csr_array

import menus

Array = NDArray[np.float64]


def oracle_approvals(types: Array, effects: Array, alpha: float = 0.25) -> Array:
    """Each kind's chance under each kind's type-optimal threshold, for z-tests."""
    tests, goal = list(map(menus.GaussianTest, effects)), menus.FDRControl(alpha)
    taus = np.array(list(map(goal.threshold, tests, types)))
    powers = np.array([test.power(taus) for test in tests])
    return np.asarray(types[:, None] * taus + (1 - types[:, None]) * powers)


def least_total_rent(approvals: Array, reward: float, margin: float = 0) -> float:
    """All the inequalities at once, with ties allowed. The unknowns: rents, rewards."""
    n = len(approvals)
    i, j = np.nonzero(~np.eye(n, dtype=bool))
    ones, rows = np.ones(len(i)), np.tile(np.arange(len(i)), 3)
    terms = np.concatenate([-ones, ones, approvals[i, j] - approvals[j, j]])
    result = linprog(
        np.repeat([1, 0], n),
        csr_array((terms, (rows, np.concatenate([i, j, n + j]))), (len(i), 2 * n)),
        np.full(len(i), -margin),
        bounds=[(margin, None)] * n + [(reward, None)] * n,
    )
    return float(result.fun)


def compare(kinds: int) -> None:
    rng = np.random.default_rng(0)
    types, effects = rng.uniform(0.45, 0.85, kinds), rng.uniform(0.8, 1.3, kinds)
    approvals = oracle_approvals(types, effects)
    price = partial(menus.screening_prices, approvals, 100)
    solve = partial(least_total_rent, approvals, 100)
    rewards, costs = price()
    excess = (rewards * approvals.diagonal() - costs).sum() / solve() - 1
    ours, theirs = (min(timeit.repeat(f, number=1, repeat=2)) for f in (price, solve))
    print(
        f"screening_prices, {kinds} kinds: {ours:.2f} s; the full programme "
        f"{theirs:.2f} s ({theirs / ours:.1f}x); rent {excess:.3%} above its bound"
    )


def main() -> None:
    for kinds in (27, 100, 300, 500):
        compare(kinds)


if __name__ == "__main__":
    main()
