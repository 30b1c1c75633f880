"""Pickles written by earlier releases, each beside its repr at that release."""

import pickle
from pathlib import Path

import pytest

import menus

STORED = {
    release: pickle.loads(Path(__file__).with_name(file).read_bytes())
    for release, file in [
        ("2084293", "released.pickle"),
        ("cbad0e7", "released_cbad0e7.pickle"),
    ]
}


def load(release, name):
    return pickle.loads(STORED[release][name][1])


@pytest.mark.parametrize(
    ("release", "name"), [(each, name) for each in STORED for name in STORED[each]]
)
def test_a_stored_object_opens_whole(release, name):
    assert repr(load(release, name)) == STORED[release][name][0]


@pytest.mark.parametrize(("release", "keen"), [("2084293", 0.4), ("cbad0e7", 0.2)])
def test_stored_objects_still_compute(release, keen):
    old = {name: load(release, name) for name in STORED[release]}
    assert old["custom"].power(0.25) == old["beta"].power(0.25) == 0.5
    assert old["student"].power(0.05) == pytest.approx(0.8015, abs=1e-4)
    assert list(old["menu"].choose([keen, 0.6, 0.9])) == [0, 1, -1]
    assert old["menu"].to_dict()["costs"] == [35, 10]
    blend = menus.oracle(old["table"], old["blend"], [0.3, 0.5, 0.7])
    assert blend.fdr == pytest.approx(0.2)
    assert list(old["people"].weights) == [0.25, 0.75]


def test_a_stored_range_of_effects_still_bounds_a_menu():
    menu, effects = load("cbad0e7", "menu"), load("cbad0e7", "range")
    tests = [menus.GaussianTest(0.8 + step / 400) for step in range(201)]
    assert menu.worst_fdr(effects) == pytest.approx(menu.worst_fdr(tests), abs=1e-3)


def test_a_stored_table_makes_the_same_menu():
    table = {
        "types": [0.4, 0.6],
        "thresholds": [0.2, 0.05],
        "rewards": [100.0, 100.0],
        "costs": [35.0, 10.0],
    }
    menu = menus.Menu(menus.GaussianTest(1.0), **table)
    assert menu.to_dict() == table and repr(menu) == STORED["cbad0e7"]["menu"][0]
