import pickle
from pathlib import Path

import numpy as np
import pytest

from menus import plots
from menus.explore import Choice, Slider


def test_steps_land_on_round_numbers_and_include_both_ends():
    slider = Slider("x", -0.3, 0.3, step=0.15, value=0.1 + 0.05)
    assert slider.values == (-0.3, -0.15, 0, 0.15, 0.3)
    assert slider.texts == ("-0.30", "-0.15", "0.00", "0.15", "0.30")
    assert slider.start == 3


@pytest.mark.parametrize(
    ("ends", "step", "values", "texts"),
    [
        ((0, 1), 1 / 3, (0, 1 / 3, 2 / 3, 1), "0.000 0.333 0.667 1.000"),
        ((-1 / 7, 1 / 7), 1 / 7, (-1 / 7, 0, 1 / 7), "-0.143 0.000 0.143"),
        ((0, np.pi), np.pi / 2, (0, np.pi / 2, np.pi), "0.00 1.57 3.14"),
        ((0.1, 0.1 + 0.2), np.float32(0.1), (0.1, 0.2, 0.3), "0.1 0.2 0.3"),
        ((0, 2e-9), 1e-9, (0, 1e-9, 2e-9), "0.000000000 0.000000001 0.000000002"),
    ],
)
def test_any_step_gives_the_numbers_that_were_meant(ends, step, values, texts):
    slider = Slider("x", *ends, step=step)
    assert (slider.values, " ".join(slider.texts)) == (values, texts)


def test_controls_and_tables_pickled_by_the_first_release_open():
    stored = Path(__file__).with_name("released.pickle").read_bytes()
    slider, choice, table = pickle.loads(stored)
    assert slider == Slider("Level", 0.1, 0.3, step=0.1, value=0.2, format=".0%")
    assert choice == Choice("Sides", {"one": False, "two": True}, value="two")
    assert (table.rows, table.caption) == ((("q",), ("0.3",)), "Types.")


def test_a_slider_along_an_axis_pickles_without_its_figure():
    slider = Slider("x", 0, 1, step=0.5, along=plots.panel().xaxis)
    assert pickle.dumps(slider) == pickle.dumps(Slider("x", 0, 1, step=0.5))
    assert pickle.loads(pickle.dumps(slider)).along is None


def test_whole_numbers_stay_whole():
    for slider in (
        Slider("n", 10, 30, step=10),
        Slider("n", *np.array([10, 30], np.int32), step=np.int64(10)),
        Slider("n", values=np.arange(10, 31, 10)),
    ):
        assert [repr(value) for value in slider.values] == ["10", "20", "30"]


def test_a_choice_passes_on_the_object_that_a_name_stands_for():
    choice = Choice("Rule", {"least": min, "most": max}, value="most")
    assert choice.values[choice.start] is max


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Slider("x", 0, 1), "either low, high and step, or values"),
        (lambda: Slider("x", 0, 1, step=0.3), "miss 1"),
        (lambda: Slider("x", 1, 0, step=0.5), "low < high"),
        (lambda: Slider("x", 0, 1, step=1e-9), "larger step"),
        (lambda: Slider("x", 0, 1, step=0.5, value=0.2), "offers 0.0, 0.5, 1.0"),
        (lambda: Slider("x", values=[]), "at least two"),
        (lambda: Slider("x", values=[1, np.nan]), "finite"),
        (lambda: Slider("x", values=["a", "b"]), "use a Choice"),
        (lambda: Slider("x", values=[0.11, 0.12], format=".1f"), "more digits"),
        (lambda: Slider("x", values=[0, 1], along="x"), "xaxis or yaxis"),
        (lambda: Choice("x", "ab"), "must be a list"),
        (lambda: Choice("x", ["a", "b"], value="c"), "offers a, b"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake()
