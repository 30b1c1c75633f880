"""Requests that could give a wrong or useless answer without a word."""

from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.power import TTestIndPower

import menus
from tests.theory.cases import GOAL, TEST


def exact_ties():
    """Yield a type and a level whose FDR is exactly the level up to the first kink."""
    twentieths = [Fraction(n, 20) for n in range(1, 20)]
    for q, alpha, kink in product(twentieths, twentieths[:5], ("0.05", "0.01")):
        power = Fraction(kink) * q / (1 - q) * (1 - alpha) / alpha
        if Fraction(kink) < power < 1:
            yield float(q), float(alpha), float(kink), float(power)


def test_a_tie_along_a_straight_stretch_gets_its_loosest_threshold():
    tied = menus.oracle(
        menus.TabulatedTest([0.05], [0.8]), menus.FDRControl(0.2), [0.8]
    )
    assert tied.tdr == pytest.approx(0.16)
    for q, alpha, kink, power in list(exact_ties())[::3]:
        test, goal = menus.TabulatedTest([kink], [power]), menus.FDRControl(alpha)
        assert goal.threshold(test, q) == kink
        assert goal.threshold(test, q + 1e-9) == 0
        assert menus.BayesRisk(1 - alpha, alpha).threshold(test, q) == kink
        menu = menus.tiered_menu(test, goal, [q], 1, 100)
        assert menu.thresholds[0] == pytest.approx(kink, rel=1e-9)
        assert menu.worst_fdr() <= alpha * (1 + 1e-11)


def test_a_tie_gets_its_tier():
    test, goal = menus.TabulatedTest([0.05], [0.95]), menus.FDRControl(0.05)
    assert menus.tiered_menu(test, goal, [0.5], 1, 100).thresholds[0] == 0.05


def test_a_custom_curve_with_a_straight_stretch_ties_in_the_same_way():
    for q, alpha, kink, power in list(exact_ties())[::9]:
        test = menus.CustomTest(menus.TabulatedTest([kink], [power]).power)
        assert menus.FDRControl(alpha).threshold(test, q) == pytest.approx(kink)


def test_a_markup_that_compounds_is_named_and_the_cure_works():
    request = menus.GaussianTest(3), GOAL, np.linspace(0.2, 0.9, 200), 200, 100
    with pytest.warns(UserWarning, match=r"compounds.*markup=0\.003") as caught:
        dear = menus.tiered_menu(*request)
    assert caught[0].filename == __file__
    cheap = menus.tiered_menu(*request, markup=0.003)
    assert cheap.rewards.max() < dear.rewards.max() / 1000


COLUMN = pd.Series([0.3, 0.7, 0.7])


@pytest.mark.parametrize(
    "mixed",
    [
        [(0.3, 0.4), (0.7, 0.6)],
        ([0.3, 0.5, 0.7], [0.2, 0.2, 0.6]),
        {0.3: 0.4, 0.7: 0.6}.items(),
        COLUMN.value_counts(normalize=True),
    ],
    ids=["pairs", "two lists", "items", "shares"],
)
def test_weights_among_the_types_bring_a_warning(mixed):
    for take in menus.Population, lambda given: menus.oracle(TEST, GOAL, given):
        with pytest.warns(UserWarning, match="taken for types.*weights="):
            take(mixed)


@pytest.mark.parametrize("counts", [COLUMN.value_counts(), [(0.3, 1), (0.7, 2)]])
def test_counts_among_the_types_are_told_how_to_give_weights(counts):
    with pytest.raises(ValueError, match="weights="):
        menus.Population(counts)


def test_the_advice_on_weights_and_on_unequal_groups_is_right():
    counts = COLUMN.value_counts()
    people = menus.Population(counts.index, weights=counts)
    assert people.weights == pytest.approx([1 / 3, 2 / 3])
    d, n1, n2 = 0.5, 20, 60
    twin = menus.StudentTest(d * 2 * np.sqrt(n1 * n2) / (n1 + n2), (n1 + n2) / 2, True)
    expected = TTestIndPower().power(d, n1, 0.05, ratio=n2 / n1, alternative="larger")
    assert twin.power(0.05) == pytest.approx(expected)
