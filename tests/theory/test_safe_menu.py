import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri

import menus
from tests.theory.cases import GOAL, KINKED, TEST, TESTS, fdr, smallest_share

TYPES = np.linspace(0.45, 0.85, 41)
WIDE = menus.EffectRange(menus.GaussianTest, 0.8, 1.3)


def spread(effects, count):
    return [*map(effects.make_test, np.linspace(effects.low, effects.high, count))]


def dense_worst_fdr(menu, tests, types):
    """By trying every contract for every type, with no envelope."""
    worst = 0.0
    for test in tests:
        powers = test.power(menu.thresholds)
        lines = menu.rewards * np.array([menu.thresholds, powers]) - menu.costs
        utility = np.column_stack([types, 1 - types]) @ lines
        enters, picks = utility.max(axis=1) >= 0, utility.argmax(axis=1)
        rates = fdr(test, types[enters], menu.thresholds[picks[enters]])
        worst = max(worst, rates.max(initial=0))
    return worst


def by_size(n):
    return menus.GaussianTest(0.3 * n**0.5)


@cache
def tracks(tiers):
    return menus.safe_menu(WIDE, GOAL, TYPES, (100, 1000), tiers, price_step=1)


@pytest.mark.parametrize(
    ("low", "high", "share"), [(0.8, 1.3, 0.97), (0.6, 0.95, 0.95)]
)
def test_many_contracts_nearly_match_an_oracle_who_knows_the_effect(low, high, share):
    effects = menus.EffectRange(menus.GaussianTest, low, high)
    menu = menus.safe_menu(effects, GOAL, TYPES, rewards=(100, 1000))
    tests = spread(effects, 12)
    assert smallest_share(menu, tests, TYPES) >= share
    assert 0.248 < dense_worst_fdr(menu, tests, np.linspace(0, 1, 499)) <= 0.25
    assert menu.rewards.min() >= 100 and menu.rewards.max() <= 1000


def test_whole_numbers_waste_little_and_more_tracks_do_no_harm():
    tests = spread(WIDE, 41)
    shares = {k: smallest_share(tracks(k), tests, TYPES) for k in (3, 4, 5, 10)}
    assert list(shares.values()) == sorted(shares.values())
    assert shares[3] >= 0.58 and shares[5] >= 0.68 and shares[10] >= 0.76


def test_higher_rewards_do_no_harm_and_are_paid_only_if_they_help():
    tests = spread(WIDE, 9)
    modest, free = (
        menus.safe_menu(tests, GOAL, TYPES, (100, most), 2) for most in (1e3, 1e6)
    )
    assert smallest_share(free, tests, TYPES) >= smallest_share(modest, tests, TYPES)
    assert free.rewards.max() < 1000


def test_no_limit_is_no_worse_than_a_limit_at_coarse_prices():
    tests = [*map(menus.GaussianTest, (1.7, 2.2, 2.7))]
    many, few = (
        menus.safe_menu(tests, GOAL, TYPES[::20], (100, 100), k, price_step=5)
        for k in (None, 3)
    )
    shares = [smallest_share(menu, tests, TYPES[::20]) for menu in (many, few)]
    assert shares[0] >= shares[1] > 0.5


def test_three_tracks_are_safe_as_printed():
    menu, tests = tracks(3), spread(WIDE, 201)
    assert len(menu) == 3
    assert all(amount % 1 == 0 for amount in [*menu.rewards, *menu.costs])
    assert all(float(f"{tau:.3g}") == tau for tau in menu.thresholds)
    dense = dense_worst_fdr(menu, tests, np.linspace(0, 1, 4001))
    assert dense <= menu.worst_fdr(WIDE) <= min(0.25, dense + 2e-4)


def test_every_run_gives_the_same_menu():
    np.random.seed(1)  # noqa: NPY002
    again = menus.safe_menu(WIDE, GOAL, TYPES[::-1], [100, 1000], 3, price_step=1)
    assert again.to_dict() == tracks(3).to_dict()


def test_a_menu_does_not_depend_on_the_scale_of_the_effects():
    goal, types = menus.FDRControl(0.1), np.linspace(0.3, 0.9, 25)
    sizes = menus.EffectRange(by_size, 30, 5000)
    effects = menus.EffectRange(menus.GaussianTest, 0.3 * 30**0.5, 0.3 * 5000**0.5)
    one, other = (
        menus.safe_menu(e, goal, types, (100, 1000), 3) for e in (sizes, effects)
    )
    assert one.costs == pytest.approx(other.costs, rel=1e-5)
    tests = [*map(by_size, np.geomspace(30, 5000, 30))]
    assert smallest_share(one, tests, types, goal) >= 0.62


@pytest.mark.parametrize(
    ("make_test", "low", "high"),
    [
        (by_size, 10, 10_000),
        (by_size, 10, 1e7),
        (lambda n: by_size(-1 / n), -0.1, -1e-6),
        (lambda x: by_size(10 + 990 * x**200), 0, 1),
    ],
)
def test_the_worst_fdr_does_not_depend_on_the_scale(make_test, low, high):
    menu = menus.Menu(TEST, [0.4, 0.7], [0.2, 0.01], [500, 800], [286, 166])
    sizes = np.geomspace(10, 1000, 200)
    dense = dense_worst_fdr(menu, map(by_size, sizes), np.linspace(0, 1, 2001))
    found = menu.worst_fdr(menus.EffectRange(make_test, low, high))
    assert 0.15 < dense <= found == pytest.approx(0.1568, abs=1e-4)


def test_a_range_of_whole_sample_sizes_is_as_good_as_their_list():
    menu = menus.Menu(TEST, [0.4, 0.7], [0.2, 0.01], [500, 800], [286, 166])
    sizes = menus.EffectRange(lambda n: by_size(round(n)), 10, 10_000)
    expected = menu.worst_fdr(map(by_size, range(10, 200)))
    assert menu.worst_fdr(sizes) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("alpha", "step"), [(0.25, 100), (0.05, 1)])
def test_a_useless_menu_comes_with_a_warning(alpha, step):
    goal = menus.FDRControl(alpha)
    with pytest.warns(
        UserWarning, match=r"finds 0\.0% .* smaller price_step"
    ) as caught:
        menu = menus.safe_menu(WIDE, goal, TYPES, (100, 1000), 3, price_step=step)
    assert caught[0].filename == __file__
    assert smallest_share(menu, spread(WIDE, 2), TYPES, goal) == 0


def test_a_useless_robust_menu_comes_with_a_warning():
    tests = [menus.GaussianTest(0.8), menus.GaussianTest(1.6)]
    with pytest.warns(UserWarning, match=r"finds 0\.5% .* safe_menu"):
        menus.robust_menu(tests, menus.FDRControl(0.05), [0.2, 0.5, 0.8], 100)


def test_progress_shows_before_the_first_threshold_is_found(capsys):
    class Interrupted(menus.GaussianTest):
        def _power(self, thresholds):
            raise InterruptedError

    with pytest.raises(InterruptedError):
        menus.safe_menu([Interrupted(1)] * 500, GOAL, TYPES, (100, 1000))
    assert "0/500" in capsys.readouterr().err


def test_a_table_reads_back_through_json_and_pandas():
    menu = tracks(3)
    columns = menu.to_dict()
    assert list(columns) == ["types", "thresholds", "rewards", "costs"]
    for stored in (json.loads(json.dumps(columns)), pd.DataFrame(columns)):
        assert menus.Menu(menu.test, **stored).to_dict() == columns


def estimate(seed):
    return menus.TabulatedTest.from_pvalues(TEST.sample(200, seed))


FAMILIES = {
    "one": [TEST],
    "near": [menus.GaussianTest(1), menus.GaussianTest(1.02)],
    "far": [menus.GaussianTest(0.7), menus.GaussianTest(3)],
    "t": [menus.StudentTest(d, 12) for d in (0.4, 0.5, 0.7)],
    "estimated": [estimate(seed) for seed in range(4)],
    "crossing": [TEST, menus.BetaTest(0.45), KINKED, TESTS["two humps"]],
}


@pytest.mark.parametrize(
    ("tests", "rewards"),
    [*zip(FAMILIES.values(), [(100, 100), (1, 10)] * 3, strict=True)],
    ids=FAMILIES,
)
def test_any_family_is_safe_and_no_worse_than_the_robust_menu(tests, rewards):
    types, everyone = np.linspace(0.5, 0.7, 11), np.linspace(0, 1, 2001)
    menu = menus.safe_menu(iter(tests), GOAL, types, rewards)
    assert dense_worst_fdr(menu, tests, everyone) <= menu.worst_fdr(tests) <= 0.25
    rival = menus.robust_menu(tests, GOAL, types, rewards[0])
    assert smallest_share(menu, tests, types) >= (
        smallest_share(rival, tests, types) - 1e-9
    )
    assert rewards[0] <= menu.rewards.min() <= menu.rewards.max() <= rewards[1]


@pytest.mark.parametrize("tiers", [1, 3])
def test_one_known_test_does_as_well_as_the_best_tiers(tiers):
    best = menus.tiered_menu(TEST, GOAL, TYPES, tiers, 100)
    menu = menus.safe_menu(TEST, GOAL, TYPES, (100, 1000), tiers)
    found, expected = (menus.evaluate(m, TYPES).tdr for m in (menu, best))
    assert found == pytest.approx(expected, rel=1e-5)


def test_contracts_that_nobody_picks_are_dropped():
    tests = FAMILIES["near"]
    menu = menus.safe_menu(
        tests, GOAL, [0.5, 0.7], (100, 200), tiers=4, price_step=0.01
    )
    picked = {pick for test in tests for pick in menu.choose([0.5, 0.7], test)}
    assert picked == set(range(len(menu)))


def test_a_margin_keeps_each_type_off_a_tie():
    types = np.array([0.4, 0.55, 0.7])
    menu = menus.safe_menu(TEST, GOAL, types, (100, 1000), tiers=3, margin=0.01)
    for shift in (0, 0.0099):
        assert list(menu.choose(types + shift)) == [0, 1, 2]


@pytest.mark.filterwarnings("ignore:.*of little use")
@pytest.mark.parametrize("seed", range(4))
def test_random_requests_are_safe(seed):
    rng = np.random.default_rng(seed)
    low, alpha = rng.uniform(0.5, 3), rng.choice([0.01, 0.05, 0.2])
    makers = [
        menus.GaussianTest,
        lambda effect: menus.GaussianTest(effect, two_sided=True),
        lambda effect: menus.StudentTest(effect / 4, 16),
        lambda effect: menus.BetaTest(1 / (1 + effect)),
    ]
    effects = menus.EffectRange(makers[seed % 4], low, low * rng.uniform(1, 2))
    scale = 10.0 ** rng.integers(-3, 7)
    menu = menus.safe_menu(
        effects,
        menus.FDRControl(alpha, max_threshold=0.5),
        rng.random(30),
        rewards=(scale, 5 * scale),
        tiers=rng.integers(1, 4),
        price_step=scale / 1000 if seed % 3 else None,
    )
    dense = dense_worst_fdr(menu, spread(effects, 47), np.linspace(0, 1, 5001))
    assert 0 < dense <= menu.worst_fdr(effects) <= alpha
    assert menu.thresholds.max() <= 0.5


def test_the_worst_effect_of_one_contract_has_a_closed_form():
    # The last entrant breaks even: q τ + (1 - q) β = c / R. Its FDR rises with β.
    tau, odds = 0.05, 0.2
    power = ndtr(1.3 + ndtri(tau))
    last = (power - odds) / (power - tau)
    menu = menus.Menu(TEST, [0.5], tau, 100, 100 * odds)
    assert menu.worst_fdr(WIDE) == pytest.approx(last * tau / odds, rel=1e-9)


@pytest.mark.parametrize("width", [1e-2, 1e-3, 1e-5])
def test_a_breach_over_a_sliver_of_effects_is_found(width):
    """The loose contract has takers only within ``width`` of effect 0.371."""

    def make_test(effect):
        strict = 0.1 + 0.1 * effect
        loose = strict * (2 - (effect - 0.371) ** 2 / 2)
        return menus.TabulatedTest([0.01, 0.3], [0.01 + strict, 0.3 + loose])

    odds = 0.3 + 0.04 * (2 - width**2 / 2)
    menu = menus.Menu(TEST, [0.1, 0.9], [0.3, 0.01], [10, 100], [10 * odds, 5])
    effects = menus.EffectRange(make_test, 0, 1)
    last_type = 1 - 0.04 / (0.1 + 0.1 * (0.371 + width))
    assert menu.worst_fdr(effects) == pytest.approx(last_type * 0.3 / odds, rel=1e-7)
    assert menu.worst_fdr(spread(effects, 21)) < 0.17


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rewards": (1000, 100)}, r"\(least, most\)"),
        ({"rewards": 100}, r"\(least, most\)"),
        ({"tiers": 21}, "at most 20"),
        ({"margin": -0.1}, "margin"),
        ({"price_step": 5000}, "price_step"),
        ({"population": np.linspace(0, 1, 20_001)}, "Round the types"),
        ({"tests": [TEST] * 501}, "EffectRange"),
        ({"allowance": 1.25}, r"Allowance\(overconfidence=1.25\)"),
        ({"tests": []}, "empty"),
        ({"tests": KINKED, "population": [0.95]}, "No type can be served"),
    ],
)
def test_a_bad_request_is_named(arguments, message):
    request = {"tests": WIDE, "goal": GOAL, "population": TYPES, "rewards": (100, 1000)}
    with pytest.raises((ValueError, TypeError), match=message):
        menus.safe_menu(**request | arguments)


def test_a_range_must_rise():
    with pytest.raises(ValueError, match="at least low"):
        menus.EffectRange(menus.GaussianTest, 1.3, 0.8)
    with pytest.raises(ValueError, match="must not lose power"):
        menus.EffectRange(menus.BetaTest, 0.3, 0.6)
    with pytest.raises(ValueError, match=r"fails at effect -0\.2"):
        menus.EffectRange(menus.GaussianTest, -0.2, 0.6)
