import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb

import menus
from menus import plots
from menus.explore import Slider, explorer
from menus.plots._markup import prose


@pytest.fixture
def shown(monkeypatch):
    """Show panels, and return the figure as parsed markup."""
    displayed = []
    monkeypatch.setattr("menus.plots._figure.display", displayed.append)

    def show(*panels, caption="A caption.", alt="In words.", number=""):
        plots.show(*panels, caption=caption, alt=alt, number=number)
        return ElementTree.fromstring(displayed[-1]._repr_html_())

    return show


def moving(axes, draw):
    """Return a frame of an explorer as parsed markup."""
    made = explorer(axes, caption="A.", alt="B.", n=Slider("n", 0, 1, step=1))(
        lambda n: str(draw())
    )
    return ElementTree.fromstring(made._panels_html(made._first_frame))


def outline(figure, colour):
    """Return the corners of the first path of a colour, as fractions of its axes."""
    window, path = next(
        (window, path)
        for window in figure.iter("svg")
        for path in window.findall("path")
        if colour in path.get("style", "")
    )
    steps = np.array(re.findall(r"-?[\d.]+", path.get("d")), float).reshape(-1, 2)
    left, top, width, height = map(float, window.get("viewBox").split())
    x, y = steps.cumsum(axis=0).T
    return (x - left) / width, 1 - (y - top) / height


def test_a_long_curve_is_thinned_but_stays_on_its_formula():
    axes = plots.panel(xlim=(0, 1), ylim=(0, 1))
    grid = np.linspace(0, 1, 5000)
    frame = moving(axes, lambda: axes.plot(grid, grid**2, color=plots.MENU))
    x, y = outline(frame, plots.MENU)
    assert 5 < len(x) < 100
    assert np.interp(grid, x, y) == pytest.approx(grid**2, abs=0.002)


def test_a_thinned_region_keeps_its_area():
    axes = plots.panel(xlim=(0, 1), ylim=(0, 1))
    grid = np.linspace(0, 1, 5000)
    frame = moving(axes, lambda: axes.fill_between(grid, grid**2, color=plots.MENU))
    x, y = outline(frame, plots.MENU)
    assert len(x) < 200
    assert abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 == pytest.approx(1 / 3, 0.01)


def test_logarithmic_axes_reach_tiny_thresholds():
    axes = plots.panel(xlim=(0, 1), ylim=(1e-30, 1), yscale="log")
    frame = moving(axes, lambda: axes.plot([0, 0.5, 1], [1, 1e-27, 1e-15]))
    assert outline(frame, plots.MENU)[1] == pytest.approx([1, 0.1, 0.5], abs=0.002)


def test_limits_win_over_ticks_in_either_order():
    assert plots.panel(xlim=(0, 1), xticks=[0, 2]).get_xlim() == (0, 1)


def test_long_labels_get_room(shown):
    axes = plots.panel()
    axes.barh(["a rather long category"], [1])
    label = next(
        group
        for group in shown(axes).iter("g")
        if group.findtext("text") == "a rather long category"
    )
    assert float(re.search(r"\((\S+)", label.get("transform"))[1]) >= 0


def test_figures_take_their_ink_from_the_page_and_share_no_ids(shown):
    ids = []
    for title in "AB":
        axes = plots.panel("$q$", r"$\bar q$", title=title)
        axes.plot([0, 1], [0, 1], "o-", color=plots.INK, markerfacecolor=plots.PAPER)
        axes.bar(0.5, 1, color=plots.PAPER, hatch="/")
        markup = ElementTree.tostring(shown(axes), encoding="unicode")
        assert "stroke:currentColor" in markup
        assert not re.search(r"#000000|#ffffff|<style|<clipPath", markup)
        ids += re.findall(r' id="(.*?)"', markup)
    assert len(set(ids)) == len(ids) == 4


def test_a_number_starts_the_caption_and_names_the_anchor(shown):
    figure = shown(plots.panel(), number="A.2")
    assert figure.get("id") == "figure-a-2"
    assert "".join(figure.find("figcaption").itertext()) == "Figure A.2. A caption."


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize("ends", [(1e-4, 1), (1, 1e-4), (0.01, 0.01)])
def test_a_label_lies_beside_its_curve_and_off_it(ends, below):
    axes = plots.panel(xlim=(0, 1), ylim=(1e-4, 1), yscale="log")
    (line,) = axes.plot([0, 1], ends, color=plots.ORACLE)
    text = plots.label(line, "a long name", 0.5, below=below, size=11)
    assert text.get_position() == pytest.approx((0.5, 0.01))
    assert (text.get_color(), text.get_size()) == (plots.ORACLE, 11)
    curve = line.get_transform().transform_path(line.get_path())
    assert not curve.intersects_bbox(text.get_window_extent(), filled=False)


def test_the_key_lists_each_label_once(shown):
    axes = plots.panel()
    axes.plot([0, 1], label="line")
    axes.plot([1, 0], label="line")
    axes.plot([1, 1], marker=[(0, 0), (1, 1), (1, 0)], label="shape")
    axes.scatter([0], [0], marker="s", label="dots")
    axes.fill_between([0, 1], [1, 1], hatch="//", label="region")
    axes.vlines([0.5], 0, 1, label="cuts")
    axes.bar([0], [1], label="bars")
    axes.bar([], [], label="none")
    key = shown(axes).find(".//*[@class='menus-key']")
    assert list(key.itertext()) == [
        "line",
        "shape",
        "dots",
        "region",
        "cuts",
        "bars",
        "none",
    ]


@pytest.mark.parametrize(
    "draw",
    [
        lambda axes, **label: axes.errorbar([0], [1], [0.1], capsize=2, **label),
        lambda axes, **label: axes.stem([0], [1], **label),
        lambda axes, **label: axes.stairs([1, 2], **label),
        lambda axes, **label: axes.hist([1, 2], **label),
        lambda axes, **label: axes.scatter([0, 1], [0, 1], [9, 900], [0, 1], **label),
        lambda axes, **label: axes.scatter([], [], **label),
        lambda axes, **label: axes.fill_between([], [], **label),
        lambda axes, **label: axes.vlines([], 0, 1, **label),
        lambda axes, **label: axes.axvspan(0, 1, **label),
    ],
)
def test_any_labelled_drawing_gets_into_the_key(shown, draw):
    axes = plots.panel()
    draw(axes, label="this")
    assert list(shown(axes).find(".//*[@class='menus-key']").itertext()) == ["this"]


def test_text_stays_text(shown):
    nasty = '<b onclick="x">&</b>'
    axes = plots.panel(nasty)
    axes.plot([0, 1], label=nasty)
    figure = shown(axes, caption=nasty, alt=nasty)
    assert figure.find(".//b") is None
    assert list(figure.itertext()).count(nasty) == 3
    assert figure.find("div").get("aria-label") == nasty
    assert "<b " not in plots.table({nasty: [nasty]}, caption=nasty)._repr_html_()


def test_dollar_signs_are_maths_or_money():
    assert prose("$q<1$") == r'<span class="math">\(q&lt;1\)</span>'
    assert "math" not in prose(r"from $5 to $10, $5-$10, or \$x\$")


def test_tables_format_each_column():
    table = plots.table(
        {"n": (n for n in [1000, 2]), "p": np.array([1e-27, 1 / 3]), "c": [1234.5, 2]},
        formats={"c": "${:,.1f}"},
    )
    assert table.rows[1:] == (("1,000", "1e-27", "$1,234.5"), ("2", "0.3333", "$2.0"))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: plots.table({"a": [1], "b": [1, 2]}), "one length"),
        (lambda: plots.table({"a": [1]}, formats={"b": ".1f"}), "the columns are"),
        (lambda: plots.show(plots.panel(), caption="A.", alt=" "), "alt is empty"),
        (lambda: plots.show([plots.panel()], caption="A.", alt="B."), "separate"),
        (lambda: plots.show(caption="A.", alt="B."), "at least one"),
        (lambda: plots.show(caption="A.", alt="B.", number=3.1), "as text"),
        (lambda: plots.show(caption="A.", alt="B.", number='3"'), "looks like"),
        (lambda: plots.label(plots.panel().bar(0, 1), "a", 0), "one curve"),
        (lambda: plots.label(plots.panel().plot([], []), "a", 0), "no points"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake()


def test_utility_lines_match_the_contracts():
    # Power is the square root of the threshold: 0.5 and 0.2.
    menu = menus.Menu(menus.BetaTest(0.5), [0.2, 0.6], [0.25, 0.04], [100, 50], [40, 3])
    axes = plots.panel()
    plots.utility_lines(axes, menu)
    first, second, envelope, dots = axes.lines
    assert first.get_ydata() == pytest.approx([10, -15])
    assert second.get_ydata() == pytest.approx([7, -1])
    q = envelope.get_xdata()
    best = np.max([10 - 25 * q, 7 - 8 * q, 0 * q], axis=0)
    assert envelope.get_ydata() == pytest.approx(best)
    assert dots.get_ydata() == pytest.approx([5, 2.2])


def luminance(colour):
    levels = np.array(to_rgb(colour))
    linear = np.where(
        levels < 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4
    )
    return linear @ [0.2126, 0.7152, 0.0722] + 0.05


def test_colours_stand_out_on_light_and_dark_pages():
    names = {name for name in plots.__all__ if name.isupper()} - {"INK", "PAPER"}
    for colour in [getattr(plots, name) for name in names] + plots.shades(9):
        assert luminance("white") / luminance(colour) > 2.8, colour
        assert luminance(colour) / luminance("#121212") > 2.8, colour


@pytest.mark.parametrize(
    ("library", "module"), [("matplotlib", "plots"), ("ipywidgets", "explore")]
)
def test_a_missing_library_says_what_to_install(library, module):
    script = f"import sys; sys.modules['{library}'] = None; import menus.{module}"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert f"need {library}" in run.stderr
    assert 'pip install ".[book]"' in run.stderr
