"""A chapter of the reader's edition, in a real JupyterLab."""

import nbformat
import pytest
from playwright.sync_api import expect

from harness.browser import in_jupyterlab
from harness.chapters import explorers_in
from menus._edition import reader_edition
from publishing import PROJECT

CHAPTER = PROJECT / "book" / "03_separating_menus.ipynb"
PATIENCE = 60_000
SLOW_EXPLORER = """
import time
from menus import plots
from menus.explore import Slider, explorer
left, drawn = plots.panel(xlim=(0, 100), ylim=(0, 1)), []
@explorer(left, caption="A.", alt="B.", n=Slider("Slow", 0, 100, step=1))
def slow(n):
    time.sleep(0.5)
    drawn.append(n)
    left.axvline(n)
    return f"at {n} after {len(drawn)}"
"""


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    edition = reader_edition()
    notebook = nbformat.reads(edition[CHAPTER.name].decode(), as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(SLOW_EXPLORER))
    copy = tmp_path_factory.mktemp("lab") / CHAPTER.name
    nbformat.write(notebook, copy)
    glossary = copy.with_name("glossary.ipynb")
    glossary.write_bytes(edition[glossary.name])
    with in_jupyterlab(browser, copy, glossary) as page:
        page.locator(".menus-picture").get_by_text("at 0 after 1").wait_for()
        yield page


def grab(page, slider):
    """Press on a slider's handle, and return its track."""
    slider.locator(".noUi-handle").hover()
    page.mouse.down()
    return slider.bounding_box()


def test_the_picture_follows_the_drag_with_the_packages_numbers(lab):
    explorer = next(explorers_in(CHAPTER))
    name, control = next(
        item for item in explorer.controls.items() if type(item[1]).__name__ == "Slider"
    )
    picture = lab.locator(".menus-picture").first
    track = grab(lab, lab.locator(".noUi-target").first)
    pictures = set()
    for x, at in (track["x"] - 20, 0), (track["x"] + track["width"] + 20, -1):
        lab.mouse.move(x, track["y"], steps=5)
        readout = explorer(**{name: control.values[at]})
        expect(picture.get_by_role("status")).to_have_text(readout, timeout=PATIENCE)
        pictures.add(picture.locator(".menus-panels").inner_html())
    lab.mouse.up()
    assert len(pictures) == 2


def test_a_slow_explorer_skips_stale_frames_and_never_goes_blank(lab):
    picture = lab.locator(".menus-picture").last
    picture.evaluate(
        """picture => {
            window.blanks = 0;
            new MutationObserver(() => (blanks += !picture.querySelector("svg path")))
                .observe(picture, { childList: true, subtree: true });
        }"""
    )
    slider = lab.locator(".noUi-target").last
    track = grab(lab, slider)
    # Sent in one burst, so that a busy machine cannot space the moves out.
    slider.evaluate(
        "slider => { for (let n = 1; n < 100; n++) slider.noUiSlider.set(n) }"
    )
    lab.mouse.move(track["x"] + track["width"] + 20, track["y"])
    readout = picture.get_by_role("status")
    expect(readout).to_contain_text("at 100 after", timeout=PATIENCE)
    lab.mouse.up()
    assert int(readout.text_content().split()[-1]) < 10
    assert lab.evaluate("blanks") == 0


def test_boxes_and_maths_are_rendered_and_solutions_stay_folded(lab):
    text = "".join(lab.locator(".jp-RenderedMarkdown").all_inner_texts())
    assert "Theorem 3.1" in text
    assert [
        mark for mark in (":::", "{term}", ")=\n", "$$", "**") if mark in text
    ] == []
    solutions = lab.locator(".jp-MarkdownCell details:not([open])", has_text="Solution")
    assert solutions.count() >= 3
    assert solutions.locator("pre").count() > 0
    assert lab.locator(".jp-RenderedMarkdown mjx-container").count() > 0
    assert lab.locator("mjx-merror, [data-mime-type$='stderr']").count() == 0


def test_links_lead_to_a_theorem_and_to_an_entry_in_another_notebook(lab):
    lab.locator(".jp-RenderedMarkdown a[href$='=theorem-3-1']:visible").last.click()
    theorem = lab.locator(".jp-RenderedMarkdown strong", has_text="Theorem 3.1").first
    expect(theorem).to_be_in_viewport(timeout=PATIENCE)

    term = lab.locator(".jp-RenderedMarkdown a[href$='=term-subgradient']").first
    entry = lab.locator(".jp-NotebookPanel:visible strong", has_text="subgradient.")
    chapter = lab.locator(".lm-DockPanel-tabBar").get_by_text(CHAPTER.name)
    term.click()
    expect(entry).to_be_visible(timeout=PATIENCE)
    # JupyterLab scrolls only in a notebook that it has already drawn.
    chapter.click()
    term.click()
    expect(entry).to_be_in_viewport(timeout=PATIENCE)
    chapter.click()
