"""The built site, in a browser."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from harness.browser import settle, weights
from harness.chapters import CHAPTERS, explorers_in
from publishing import PROJECT
from publishing.site import pages

PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True}
DESK = {"viewport": {"width": 1280, "height": 800}}
MATHS_ERRORS = "mjx-merror, mjx-mtext[style*='color: red']"
EVERY_STATE = """figure => {
    const inputs = [...figure.querySelectorAll("input, select")];
    const box = selector => figure.querySelector(selector).getBoundingClientRect();
    let tallest = 0;
    (function visit([input, ...others]) {
        if (!input) {
            figure.dispatchEvent(new Event("input"));
            const height = box(".menus-readout").bottom - box(".menus-controls").top;
            return (tallest = Math.max(tallest, height));
        }
        for (let at = 0; at < (input.length ?? +input.max + 1); at++) {
            input.value = at;
            visit(others);
        }
    })(inputs);
    const panel = figure.querySelector(".menus-panels svg");
    return { name: figure.id, tallest, scale: panel.getScreenCTM().a };
}"""
every_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)


def serious_violations(page):
    # axe leaves this rule off unless it is asked for.
    rules = {"label-content-name-mismatch": {"enabled": True}}
    page.evaluate(Axe().axe_script)
    found = page.evaluate(
        "options => axe.run(options).then(results => results.violations)",
        {"resultTypes": ["violations"], "rules": rules, "preload": False},
    )
    return [
        (rule["id"], node["html"][:150], node["failureSummary"])
        for rule in found
        for node in rule["nodes"][:3]
        if rule["impact"] in ("serious", "critical")
    ]


def awake(page):
    settle(page)
    return page.locator(".menus-explorer")


def as_parsed(page, markup):
    return page.evaluate(
        """markup => {
            const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
            group.innerHTML = markup;
            return group.innerHTML;
        }""",
        markup,
    )


def layers(figure):
    return figure.locator(".menus-layer").evaluate_all(
        "all => all.map(g => g.innerHTML)"
    )


@pytest.mark.parametrize("name", pages(PROJECT))
def test_a_page_is_accessible_and_typeset_on_a_phone(visit, served, name):
    with visit(served, f"{name}.html", **PHONE) as page:
        settle(page)
        assert page.locator(MATHS_ERRORS).count() == 0
        assert page.locator(".math:not(:has(mjx-container))").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert serious_violations(page) == []


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize(
    "address",
    [
        "book/03_separating_menus.html",
        "_modules/menus/_menu.html",
        "search.html?q=rent",
    ],
)
def test_a_page_is_accessible_on_a_desk(visit, served, address, theme):
    with visit(served, address, color_scheme=theme, **DESK) as page:
        settle(page)
        page.add_style_tag(content="* { transition: none !important }")
        folds = page.locator(".toggle-hidden > .admonition-title")
        folds.evaluate_all("titles => titles.forEach(title => title.click())")
        assert serious_violations(page) == []


@every_chapter
def test_a_phone_shows_controls_panels_and_readout_together(visit, served, chapter):
    with visit(served, f"book/{chapter.stem}.html", **PHONE) as page:
        sizes = [figure.evaluate(EVERY_STATE) for figure in awake(page).all()]
    # At this scale a tick's label is still 6 pixels high.
    assert [s for s in sizes if s["tallest"] > 667 or s["scale"] < 0.67] == []


@every_chapter
def test_the_first_picture_comes_within_two_screens(visit, served, chapter):
    with visit(served, f"book/{chapter.stem}.html", **DESK) as page:
        settle(page)
        assert page.locator(".menus-panels").first.bounding_box()["y"] < 2 * 800


@every_chapter
def test_a_chapter_weighs_under_600_kb_with_every_slider(browser, site, chapter):
    loaded = weights(browser, site / "book" / f"{chapter.stem}.html")
    assert any(file.parent.name == "explorers" for file in loaded)
    assert not any("fontawesome" in str(file.relative_to(site)) for file in loaded)
    assert sum(loaded.values()) < 600_000


@every_chapter
def test_controls_show_the_packages_pictures_and_numbers(visit, site, chapter):
    explorers = list(explorers_in(chapter))
    with visit(site.as_uri(), f"book/{chapter.stem}.html") as page:
        for explorer, figure in zip(explorers, awake(page).all(), strict=True):
            settings, pictures = {}, {tuple(layers(figure))}
            for name, control in explorer.controls.items():
                field = figure.get_by_label(control.label, exact=True)
                last = len(control.values) - 1
                for key, at in ("Home", 0), ("End", last), ("ArrowLeft", last - 1):
                    is_slider = field.get_attribute("type") == "range"
                    field.press(key if is_slider else key.replace("Left", "Up"))
                    settings[name] = control.values[at]
                    frame = explorer._frame(
                        explorer._settings(explorer._start) | settings
                    )
                    assert figure.get_by_role("status").text_content() == frame.readout
                    drawn = [as_parsed(page, "".join(layer)) for layer in frame.layers]
                    assert layers(figure) == drawn
                    assert control.texts[at] in field.locator("..").text_content()
                    pictures.add(tuple(drawn))
            assert len(pictures) > 1


def test_the_index_opens_from_disk_on_an_explorer_that_follows_a_finger(visit, site):
    with visit(site.as_uri(), "index.html", **PHONE) as page:
        figure = awake(page).first
        before = layers(figure)
        slider = figure.locator("input").first
        left = int(slider.input_value()) > int(slider.get_attribute("max")) / 2
        width = slider.bounding_box()["width"]
        slider.tap(position={"x": 2 if left else width - 2, "y": 16})
        assert layers(figure) != before


def test_the_contents_open_on_a_phone(visit, served):
    with visit(served, **PHONE) as page:
        page.locator(".bd-header-article .primary-toggle").tap()
        chapter = page.locator(".bd-docs-nav a[href='01_model.html']")
        expect(chapter).to_be_in_viewport()


def test_a_search_finds_a_chapter(visit, served):
    with visit(served, "search.html?q=Brier") as page:
        page.locator("ul.search a[href*='04_scoring_rules']").first.wait_for()
        assert page.locator("ul.search a[href*='01_model']").count() == 0


@pytest.mark.parametrize(
    ("query", "term", "words"),
    [
        ("rent", "information rent", "utility"),
        ("fdr", "FDR", "false discovery rate"),
        ("Subgradients", "subgradient", "slope"),
    ],
)
def test_a_search_leads_with_the_definition(visit, served, query, term, words):
    with visit(served, f"search.html?q={query}") as page:
        first = page.locator(".definition:visible, ul.search li").first
        expect(first).to_contain_text(words)
        first.locator("a").first.click()
        expect(page.locator(".glossary :target")).to_be_in_viewport()
        entry = page.locator(".glossary :target, .glossary :target + dt")
        assert term in " ".join(entry.all_text_contents())


def test_a_link_into_a_folded_box_opens_it(visit, served):
    with visit(served, "book/03_separating_menus.html") as page:
        inside = page.locator(".solution.toggle-hidden > p:nth-of-type(2)").first
        inside.evaluate("words => (words.id = 'inside')")
        expect(page.locator("#inside")).to_be_hidden()
        page.evaluate("location.hash = 'inside'")
        expect(page.locator("#inside")).to_be_visible()


def test_the_picture_shows_without_scripts_and_in_print(visit, served):
    with visit(served, java_script_enabled=False) as page:
        figure = page.locator(".menus-explorer").first
        for media in "screen", "print":
            page.emulate_media(media=media)
            expect(figure.locator(".menus-layer").first).to_be_visible()
            expect(figure.get_by_role("status")).not_to_be_empty()
        expect(figure.locator("input").first).to_be_disabled()


def test_the_data_does_not_block_painting(visit, served):
    with visit(served) as page:
        awake(page)
        blocking = page.evaluate(
            """performance.getEntriesByType("resource")
                .filter(file => file.name.includes("/explorers/"))
                .map(file => file.renderBlockingStatus)"""
        )
        assert set(blocking) == {"non-blocking"}


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_ink_and_paper_follow_the_theme(visit, served, theme):
    def level(selector, part):
        colour = page.locator(selector).first.evaluate(
            f"e => getComputedStyle(e).{part}"
        )
        return int(colour.partition("(")[2].partition(",")[0])

    with visit(served, color_scheme=theme) as page:
        ink = level(".menus-panels text", "fill")
        paper = level(".menus-readout", "backgroundColor")
        assert (paper - ink if theme == "light" else ink - paper) > 150
