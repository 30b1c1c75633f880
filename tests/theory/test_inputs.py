"""What people really pass gives the clean result, or an error that names the cause."""

from dataclasses import astuple, is_dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import menus
from tests.theory.cases import GOAL, TEST, TESTS, seeded

TYPES = [0.5, 0.625, 0.75]  # exact in float32
MENU = menus.fixed_reward_menu(TEST, GOAL, TYPES, reward=100)
RANGE = menus.EffectRange(menus.GaussianTest, 1, 2)
CONTAINERS = {
    "tuple": tuple,
    "generator": lambda values: (value for value in values),
    "float32": np.float32,
    "series": lambda values: pd.Series(values, index=[9, 4, 7][: len(values)]),
    "nullable": lambda values: pd.Series(values, dtype="Float64"),
    "objects": lambda values: pd.Series(values, dtype=object),
    "dict values": lambda values: dict(enumerate(values)).values(),
}
ELEMENTWISE = {
    "power": TEST.power,
    "slope": TEST.slope,
    "threshold": lambda q: GOAL.threshold(TEST, q),
    "choose": MENU.choose,
    "score": lambda q: MENU.score(q, True),
    "frontier": lambda q: menus.frontier(TEST, TYPES, q),
    "principal_return": lambda q: menus.principal_return(MENU, q),
    "fdr_gap": lambda q: menus.fdr_gap(TEST, GOAL, q, actual=menus.GaussianTest(0.9)),
}
OF_A_SET = {
    "low_cost": lambda q: menus.low_cost_menu(TEST, GOAL, q, reward=100, slack=1).costs,
    "fixed_reward": lambda q: menus.fixed_reward_menu(TEST, GOAL, q, reward=100).costs,
    "discrete": lambda q: (
        menus.discrete_menu(TEST, GOAL, q, reward=100, cost=1, slack=1).costs
    ),
    "potential": lambda q: (
        menus.potential_menu(TEST, GOAL, q, lambda z: 1 / z, lambda z: -1 / z**2).costs
    ),
    "tiered": lambda q: menus.tiered_menu(TEST, GOAL, q, tiers=2, reward=100).costs,
    "robust": lambda q: menus.robust_menu([TEST], GOAL, q, reward=100).costs,
    "population": lambda q: menus.Population(q).weights,
    "evaluate": lambda q: menus.evaluate(MENU, q).tdr,
    "oracle": lambda q: menus.oracle(TEST, GOAL, q).tdr,
    "single_test": lambda q: menus.single_test(TEST, 0.05, q).tdr,
    "simulate": lambda q: menus.simulate(MENU, q, agents=99, seed=0).tdr,
    "pooled": lambda q: menus.pooled_fdr_goal(TEST, q, 0.2).threshold(TEST, 0.5),
}
EVERYTHING = ELEMENTWISE | OF_A_SET | {"utility": MENU.utility}


def each(cases):
    return pytest.mark.parametrize("function", cases.values(), ids=cases)


@each(EVERYTHING)
def test_any_container_gives_the_result_of_a_list(function):
    clean = function(TYPES)
    for container in CONTAINERS.values():
        assert_allclose(function(container(TYPES)), clean, rtol=1e-14)


@each(ELEMENTWISE)
def test_a_number_gives_a_number_and_an_array_its_shape(function):
    assert type(function(0.5)) in (float, int)
    assert function(np.full((2, 1, 3), 0.5)).shape == (2, 1, 3)


@each(OF_A_SET)
def test_types_may_be_unsorted_repeated_or_single(function):
    assert_allclose(function(TYPES[::-1] * 2), function(TYPES), rtol=1e-14)
    assert_allclose(function(0.625), function([0.625]), rtol=1e-14)


@each(EVERYTHING)
@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ([50, 75], ValueError, "got 50.*divide by 100: 0.5"),
        ([0.5, -0.1], ValueError, "between 0 and 1; got -0.1"),
        ([0.5, np.nan], ValueError, "NaN.*position 1"),
        (pd.Series([0.5, None], dtype="Float64"), ValueError, "NaN"),
        (np.ma.masked_equal([0.5, 0.75], 0.75), ValueError, "NaN"),
        ([0.5, np.inf], ValueError, "finite"),
        ([], ValueError, "empty"),
        ([[0.5], [0.5, 0.75]], ValueError, "different lengths"),
        (["0.5"], TypeError, "must be a number"),
        (None, TypeError, "not None"),
        (TEST, TypeError, "not a GaussianTest"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_numbers_are_named(function, given, error, message):
    with pytest.raises(error, match=message):
        function(given)


def potential(values, slopes, types=TYPES):
    return menus.potential_menu(TEST, GOAL, types, potential=values, slope=slopes)


MISTAKES = [
    (lambda: menus.FDRControl(5), "alpha.*divide by 100"),
    (lambda: menus.BayesRisk(10**400, 1), "at most 1e300"),
    (lambda: menus.Population.from_distribution(stats.beta([1, 2], 2)), "one valid"),
    (lambda: menus.FDRControl(0), "strictly between"),
    (lambda: menus.FDRControl(0.1, max_threshold=0), "max_threshold must be positive"),
    (lambda: menus.BayesRisk(-1, 1), "fp_cost must be positive"),
    (lambda: menus.GaussianTest(0), "no power"),
    (lambda: menus.BetaTest(1), "no power"),
    (lambda: menus.StudentTest(30, 0.5), "n must be at least 2"),
    (lambda: menus.CustomTest(lambda x: x), "no power"),
    (lambda: menus.CustomTest(lambda x: 1 - x), "never decrease"),
    (lambda: menus.CustomTest(lambda x: 100 * x), "between 0 and 1"),
    (lambda: menus.CustomTest(lambda x: np.log(x - 0.5)), "finite"),
    (lambda: menus.TabulatedTest([0.4, 0.9], [0.1, 0.5]), "swapped"),
    (lambda: menus.TabulatedTest([0.1, 0.2], [0.5, 0.4]), "never decrease"),
    (lambda: menus.TabulatedTest.from_pvalues([0.9, 1]), "no power"),
    (lambda: menus.ThresholdRule(lambda q: q).threshold(TEST, TYPES), "non-increasing"),
    (lambda: menus.Population(TYPES, [1, 2]), "3 types, 2 weights"),
    (lambda: menus.Population(TYPES, [1, -2, 3]), "non-negative"),
    (lambda: menus.Population(TYPES, [0, 0, 0]), "all 0"),
    (lambda: menus.Population.from_distribution(stats.norm()), "support"),
    (lambda: menus.Menu(TEST, TYPES, [0.1], [1], [1]), "one length"),
    (lambda: menus.Menu(TEST, 0.5, 0.1, 0, 1), "rewards must be positive"),
    (lambda: MENU.score(0.55, True), "on the menu"),
    (lambda: MENU.score(TYPES, [True, False]), "one length"),
    (lambda: potential(lambda q: 1 - q**2, lambda q: -2 * q), "convex"),
    (lambda: potential(lambda q: q**2, lambda q: 2 * q), "decreasing"),
    (lambda: potential(lambda q: 1 / q - 9, lambda q: -1 / q**2), "opt out"),
    (lambda: potential(lambda q: 1 / q, lambda q: -1.01 / q**2), "does not match"),
    (lambda: potential([3, 2, 1], [-3, -2, -1]), "does not match"),
    (lambda: potential([2, 1], [-2, -1], types=[0.5, 0.5]), "repeated"),
    (
        lambda: menus.low_cost_menu(TEST, GOAL, [0.25, 0.5], reward=1, slack=1),
        "max_threshold",
    ),
    (
        lambda: menus.low_cost_menu(TEST, GOAL, [0.5, 1], reward=1, slack=1),
        "cannot be served",
    ),
    (
        lambda: menus.low_cost_menu(TEST, GOAL, TYPES, reward=1, slack=np.exp),
        "decreasing",
    ),
    (
        lambda: menus.fixed_reward_menu(TEST, GOAL, [0.3, 0.5], reward=1),
        r"range \[0.4276",
    ),
    (
        lambda: menus.discrete_menu(TEST, GOAL, TYPES, reward=5, cost=100, slack=1),
        "opt out",
    ),
    (
        lambda: menus.discrete_menu(TEST, GOAL, TYPES, reward=5, cost=0, slack=[1] * 3),
        "2 steps",
    ),
    (
        lambda: menus.discrete_menu(
            TEST, GOAL, TYPES, reward=5, cost=0, slack=1, position=1
        ),
        "strictly",
    ),
    (lambda: menus.robust_menu([], GOAL, TYPES, reward=1), "empty"),
    (lambda: menus.frontier(TEST, TYPES, 0.1, fdr="max"), "per_type"),
    (lambda: menus.principal_return(MENU, TYPES, base=MENU), "one contract"),
    (lambda: menus.simulate(MENU, TYPES, agents=0), "at least 1"),
    (
        lambda: menus.tiered_menu(
            TEST, GOAL, np.linspace(0, 1, 10**6), tiers=3, reward=1
        ),
        "limit.*Round",
    ),
    (
        lambda: menus.Menu(TEST, *[np.linspace(0.1, 0.9, 5000)] * 4).utility(
            np.zeros(10**6)
        ),
        "limit.*choose",
    ),
]
WRONG_KINDS = [
    (lambda: menus.oracle(GOAL, TEST, TYPES), "test must be a test.*order"),
    (lambda: menus.fixed_reward_menu(TEST, TYPES, GOAL, reward=1), "must be"),
    (lambda: menus.evaluate(menus.Population(TYPES), MENU), "menu must be a Menu"),
    (lambda: GOAL.threshold(TYPES, TEST), "test must be a test"),
    (lambda: MENU.worst_fdr(1.2), "GaussianTest"),
    (lambda: menus.GaussianTest([1, 2]), "single number"),
    (lambda: menus.GaussianTest(1, "yes"), "True or False"),
    (lambda: menus.Population(pd.DataFrame({"q": TYPES, "w": TYPES})), "one column"),
    (lambda: menus.CustomTest(0.8), "function"),
    (lambda: menus.Population(stats.beta(2, 2)), "from_distribution"),
    (lambda: menus.Population.from_distribution(stats.beta), "parameters"),
    (
        lambda: menus.robust_menu([TEST], menus.BayesRisk(1, 1), TYPES, reward=1),
        "FDRControl",
    ),
    (lambda: TEST.sample(3, seed="x"), "seed"),
    (lambda: menus.tiered_menu(RANGE, GOAL, TYPES, 2, 1), "one test.*safe_menu"),
    (lambda: menus.evaluate(MENU, TYPES, RANGE), "one test.*make_test"),
    (lambda: MENU.choose(TYPES, RANGE), "one test.*worst_fdr"),
    (lambda: menus.oracle([TEST, TEST], GOAL, TYPES), r"one test.*tests\[0\]"),
    (lambda: menus.oracle(menus.GaussianTest, GOAL, TYPES), "class GaussianTest.*Call"),
    (lambda: menus.oracle(TEST, menus.FDRControl, TYPES), "class FDRControl.*Call"),
    (lambda: menus.StudentTest(0.5, (30, 50)), "groups of n1 and n2"),
    (lambda: menus.StudentTest(0.5, 30, 50), "groups of n1 and n2"),
    (lambda: menus.Population({0.3: 0.4, 0.7: 0.6}), "weights=shares.values"),
]


@pytest.mark.parametrize(
    ("error", "mistake", "message"),
    [(ValueError, *case) for case in MISTAKES]
    + [(TypeError, *case) for case in WRONG_KINDS],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistakes_are_named(error, mistake, message):
    with pytest.raises(error, match=message):
        mistake()


unit = st.floats(0, 1) | st.sampled_from([0, 0.25, 1]) | st.floats(0.4, 0.9)
amount = (
    st.floats(allow_nan=False, allow_infinity=False)
    | st.floats(0.01, 100)
    | st.floats(0, 1e300)
)
any_test = st.one_of(
    st.sampled_from(list(TESTS.values())).map(lambda test: lambda: test),
    st.tuples(amount, st.booleans()).map(
        lambda args: lambda: menus.GaussianTest(*args)
    ),
    unit.map(lambda shape: lambda: menus.BetaTest(shape)),
    st.lists(unit, min_size=1, max_size=5).map(
        lambda p: lambda: menus.TabulatedTest.from_pvalues(p)
    ),
)
any_goal = st.one_of(
    st.tuples(unit, unit).map(lambda args: lambda: menus.FDRControl(*args)),
    unit.map(lambda alpha: lambda: menus.FDRControl(alpha)),
    st.tuples(amount, amount, unit).map(lambda args: lambda: menus.BayesRisk(*args)),
)
BUILDERS = [
    lambda t, g, q, a, b: menus.low_cost_menu(t, g, q, reward=a, slack=b),
    lambda t, g, q, a, b: menus.fixed_reward_menu(t, g, q, reward=a),
    lambda t, g, q, a, b: menus.discrete_menu(t, g, q, reward=a, cost=-b, slack=b),
    lambda t, g, q, a, b: menus.fixed_cost_menu(t, g, q, cost=a),
    lambda t, g, q, a, b: menus.potential_menu(
        t, g, q, lambda z: a * np.exp(-b * z), lambda z: -a * b * np.exp(-b * z)
    ),
    lambda t, g, q, a, b: menus.tiered_menu(t, g, q, tiers=3, reward=a),
    lambda t, g, q, a, b: menus.tiered_menu(
        t, menus.pooled_fdr_goal(t, q, q[0]), q, tiers=3, reward=a
    ),
    lambda t, g, q, a, b: menus.robust_menu(
        [t, TEST], menus.FDRControl(q[0] / 2), q, reward=a
    ),
]


@pytest.mark.filterwarnings(
    "ignore:.*(pvalues|does not bind|approves nothing|markup|oracle):UserWarning"
)
def test_any_finite_input_gives_a_sound_result_or_a_named_error():
    built = []

    @settings(seeded, max_examples=500)
    @given(
        any_test,
        any_goal,
        st.lists(unit, min_size=1, max_size=5),
        amount,
        amount,
        st.sampled_from(BUILDERS),
    )
    def attempt(test, goal, types, a, b, build):
        try:
            menu = build(test(), goal(), types, a, b)
        except ValueError as error:
            origin = error.__traceback__
            while origin.tb_next:
                origin = origin.tb_next
            assert origin.tb_frame.f_globals["__name__"].startswith("menus.")
            assert len(str(error).split()) >= 5
        else:
            built.append(build)
            assert_sound(menu, types)

    attempt()
    assert len(built) >= 15 and len(set(built)) >= 4


def assert_sound(menu, types):
    assert menu.audit().weakly_separating
    assert list(menu.choose(menu.types)) == list(range(len(menu)))
    assert 0 <= menu.worst_fdr() <= 1
    for result in (
        menus.evaluate(menu, types),
        menus.simulate(menu, types, agents=20, seed=0),
        menu.potential(),
        menu.utility(types),
    ):
        assert np.isfinite(astuple(result) if is_dataclass(result) else result).all()
