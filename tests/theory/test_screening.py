"""Prices for any kinds of applicant, against the full linear programme."""

import re
from itertools import pairwise

import numpy as np
import pytest

import menus
from benchmarks.screening import least_total_rent, oracle_approvals


def separating_rents(approvals, reward=100, margin=0):
    rewards, costs = menus.screening_prices(approvals, reward, margin=margin)
    utilities = rewards * np.asarray(approvals) - costs
    rents = utilities.diagonal().copy()
    np.fill_diagonal(utilities, -np.inf)
    assert (rents > utilities.max(axis=1) + margin).all()
    assert (rents >= margin).all() and (rewards >= reward).all()
    return rents, rewards


def without_a_cycle(size, rng):
    """Arrows point only down the table, whose kinds are then shuffled."""
    own, table = rng.uniform(0.3, 0.7, size), rng.random((size, size))
    table = np.where(np.tri(size, dtype=bool), table, table * own)
    np.fill_diagonal(table, own)
    order = rng.permutation(size)
    return table[np.ix_(order, order)]


def test_two_kinds_by_hand():
    # Kind 0 gets 100 * (0.3 - 0.1) by imitating, and kind 1 loses 0.1 of a reward.
    rents, rewards = separating_rents([[0.8, 0.3], [0.7, 0.1]])
    assert rents == pytest.approx([20, 0], abs=1e-3)
    assert rewards == pytest.approx([200, 100], rel=1e-4)


@pytest.mark.parametrize("margin", [0, 0.005, 0.011, 0.05, 1])
def test_nine_types_with_three_effects_are_priced_at_the_least_rent(margin):
    types, effects = np.meshgrid(np.linspace(0.45, 0.85, 9), [0.8, 1, 1.3])
    approvals = oracle_approvals(types.ravel(), effects.ravel())
    rents, rewards = separating_rents(approvals, 100, margin)
    assert margin or rewards.max() < 2 * rewards.min()
    least = least_total_rent(approvals, 100, margin)
    assert rents.sum() == pytest.approx(least, rel=2e-3)


def test_a_margin_by_hand():
    # Each kind is left 1 more, and kind 1 must now lose 1 + 21 by imitating.
    rents, rewards = separating_rents([[0.8, 0.3], [0.7, 0.1]], margin=1)
    assert rents == pytest.approx([22, 1], abs=1e-3)
    assert rewards == pytest.approx([220, 100], rel=1e-4)


@pytest.mark.parametrize(("margin", "all_sorted"), [(0, False), (0.011, True)])
def test_a_margin_keeps_kinds_sorted_at_prices_in_cents(margin, all_sorted):
    types, effects = np.meshgrid(np.linspace(0.45, 0.85, 9), [0.8, 1, 1.3])
    approvals = oracle_approvals(types.ravel(), effects.ravel())
    rewards, costs = np.round(menus.screening_prices(approvals, 100, margin), 2)
    utilities = np.column_stack([rewards * approvals - costs, np.zeros(27)])
    assert (utilities.argmax(axis=1) == range(27)).all() == all_sorted


def test_with_one_effect_each_type_gets_what_imitating_the_next_would_bring():
    types = np.linspace(0.45, 0.85, 9)
    test = menus.GaussianTest(1)
    taus = menus.FDRControl(0.25).threshold(test, types)
    steps = 100 * (test.power(taus) - taus)[1:] * np.diff(types)
    rents, _ = separating_rents(oracle_approvals(types, np.ones(9)))
    assert rents == pytest.approx([*np.cumsum(steps[::-1])[::-1], 0], abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_the_rent_is_nearly_the_least(seed):
    rng = np.random.default_rng(seed)
    alpha = rng.uniform(0.02, 0.4)
    types, effects = rng.uniform(alpha + 0.02, 0.95, 30), rng.uniform(0.5, 4, 30)
    for approvals in oracle_approvals(types, effects, alpha), without_a_cycle(8, rng):
        for margin in 0, 10.0 ** (seed % 5 - 3):
            rents, _ = separating_rents(approvals, 100, margin)
            least = least_total_rent(approvals, 100, margin)
            assert rents.sum() == pytest.approx(least, rel=2e-3)


def test_hundreds_of_kinds_are_separated_and_show_progress(capsys):
    rng = np.random.default_rng(0)
    types, effects = rng.uniform(0.45, 0.85, 310), rng.uniform(0.8, 1.3, 310)
    _, rewards = separating_rents(oracle_approvals(types, effects))
    assert rewards.max() < 200
    assert "Pricing" in capsys.readouterr().err


@pytest.mark.parametrize(
    "approvals",
    [
        [[0.5]],
        [[0.0]],
        np.eye(3),
        [[0.5, 0.2], [0.5, 0.3]],
        [[1.0, 0.0], [1.0, 1e-200]],
        [[0.5, 0.3], [0.5 - 1e-12, 0.2]],
        without_a_cycle(60, np.random.default_rng(0)),
    ],
    ids=["one", "hopeless", "apart", "tie", "tiny", "close", "vast rewards"],
)
@pytest.mark.parametrize("reward", [1e-6, 1e9])
def test_awkward_tables_are_separated(approvals, reward):
    separating_rents(approvals, reward)
    separating_rents(approvals, reward, margin=reward / 100)


@pytest.mark.parametrize(
    ("approvals", "length"),
    [
        ([[0.5, 0.5], [0.5, 0.5]], 2),
        ([[0.5, 0.1, 0.6], [0.6, 0.5, 0.1], [0.1, 0.6, 0.5]], 3),
        (0.5 * np.eye(6) + 0.5 * np.roll(np.eye(6), 1, axis=0), 6),
    ],
)
def test_a_cycle_is_named(approvals, length):
    with pytest.raises(menus.NoMenuError) as refusal:
        menus.screening_prices(approvals, 100)
    named = re.search(r"\d+( → \d+)+", str(refusal.value))[0]
    kinds = list(map(int, named.split(" → ")))
    assert kinds[0] == kinds[-1] and len(kinds) == length + 1
    assert all(approvals[i][j] >= approvals[j][j] for j, i in pairwise(kinds))


def test_prices_that_doubles_cannot_hold_are_refused():
    with pytest.raises(menus.NoMenuError, match="rounding error"):
        menus.screening_prices([[0.5, 0.6], [np.nextafter(0.5, 0), 0.5]], 100)
    with pytest.raises(menus.NoMenuError, match="range of a double"):
        menus.screening_prices([[0.8, 0.3], [0.79, 0.1]], 1e300)
    with pytest.raises(menus.NoMenuError, match="smaller reward or margin"):
        menus.screening_prices([[0.8, 0.3], [0.79, 0.1]], 1e-10, margin=1e300)


def test_a_negative_margin_is_refused():
    with pytest.raises(ValueError, match="margin must be 0 or more; got -1"):
        menus.screening_prices([[0.5]], 100, margin=-1)


@pytest.mark.parametrize(
    ("approvals", "reward", "message"),
    [
        ([0.5, 0.2], 100, r"square table.*\(2,\)"),
        ([[0.5, 0.2]], 100, r"square table.*\(1, 2\)"),
        (np.eye(1001), 100, "at most 1,000 kinds"),
        ([[50, 20], [40, 10]], 100, "divide by 100"),
        ([[0.5, np.nan], [0.1, 0.2]], 100, "approvals is missing"),
        ([[0.5]], 0, "reward must be positive"),
    ],
)
def test_bad_input_names_its_cause(approvals, reward, message):
    with pytest.raises(ValueError, match=message):
        menus.screening_prices(approvals, reward)
