"""Menus for applicants who stray from the model, against a brute force."""

import pickle

import pytest

import menus


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"overconfidence": 0.25}, "at least 1; got 0.25.*1.25 for a quarter more"),
        ({"extra_worth": -5}, "extra_worth must be 0 or more; got -5"),
        ({"indifference": float("nan")}, "indifference is missing"),
        ({"indifference": [1, 2]}, "indifference must be a single number"),
    ],
)
def test_a_bad_allowance_is_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        menus.Allowance(**arguments)


def test_an_allowance_is_a_value():
    allowance = menus.Allowance(1.25, 50, 2)
    assert pickle.loads(pickle.dumps(allowance)) == allowance != menus.Allowance()
    with pytest.raises(AttributeError):
        allowance.extra_worth = 0
