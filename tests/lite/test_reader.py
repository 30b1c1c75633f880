"""From "Run in your browser" onwards, as a reader or a student would go."""

import re
import shutil
import subprocess
from urllib.parse import urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from harness.chapters import CHAPTERS, explorers_in
from harness.serving import serving
from publishing import PROJECT
from publishing.lite import FIRST_START_MB
from publishing.lite.runtime import DISTRIBUTION
from publishing.lite.session import PATIENCE_MS, offline_context, wait_for_notebook
from publishing.site import JUPYTER_BOOK
from tests.course.kit import SOURCES, Clone, read, settings

ORIGINAL = "import menus; print('power', menus.BetaTest(0.5).power(0.25))"
WAIT = {"timeout": PATIENCE_MS}


@pytest.fixture(scope="module")
def small_site(tmp_path_factory):
    """A book of two pages, built as it is by default: with no runtime."""
    root = tmp_path_factory.mktemp("book")
    shutil.copy(PROJECT / "_config.yml", root)
    toc = "format: jb-book\nroot: book/intro\nchapters:\n- file: book/next\n"
    (root / "_toc.yml").write_text(toc)
    (root / "book").mkdir()
    for name in "intro", "next":
        cells = [new_markdown_cell(f"# The {name}"), new_code_cell(ORIGINAL)]
        nbformat.write(new_notebook(cells=cells), root / "book" / f"{name}.ipynb")
    subprocess.run([*JUPYTER_BOOK, "build", "-W", "-q", root], cwd=PROJECT, check=True)
    return root / "_build" / "html"


@pytest.fixture(scope="module")
def small(small_site):
    with serving(small_site) as address:
        yield address


@pytest.fixture
def unconnected(browser, small):
    """A visitor to the small book whose requests for Pyodide all fail."""
    with offline_context(browser, small) as visitor:
        visitor.route(f"{DISTRIBUTION}**", lambda route: route.abort())
        yield visitor.new_page()


def launch(page, address):
    page.goto(address)
    page.get_by_role("link", name="Run in your browser").click()
    wait_for_notebook(page)


def choose(page, menu, item):
    page.locator(".lm-MenuBar-item").get_by_text(menu, exact=True).click()
    page.locator(".lm-Menu-item").get_by_text(item, exact=True).click()


def editor(page):
    return page.locator(".jp-CodeCell .cm-content:visible").first


def requests_of(visitor):
    addresses = []
    visitor.on("request", lambda request: addresses.append(request.url))
    return addresses


def outside(addresses):
    return {x for x in addresses if urlsplit(x).hostname not in (None, "127.0.0.1")}


def test_every_chapter_links_to_its_own_notebook(site):
    for chapter in CHAPTERS:
        page = site / "book" / f"{chapter.stem}.html"
        (link,) = BeautifulSoup(page.read_bytes(), "html.parser").select(
            ".menus-launch a"
        )
        assert link["href"] == f"../lite/lab/index.html?path={chapter.name}"
        assert ":::" not in (site / "lite" / "files" / chapter.name).read_text("utf-8")


def test_from_the_click_to_a_moved_slider_with_no_network(runtime, browser, served):
    chapter = PROJECT / "book" / "03_separating_menus.ipynb"
    explorer = next(explorers_in(chapter))
    name, control = next(iter(explorer.controls.items()))
    with offline_context(browser, served) as visitor:
        requested = requests_of(visitor)
        page = visitor.new_page()
        launch(page, f"{served}/book/{chapter.stem}.html")
        choose(page, "Run", "Run All Cells")
        page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(0)")
        cells = "jupyterapp.shell.currentWidget.content.model.toJSON().cells"
        page.wait_for_function(f"{cells}.every(cell => cell.execution_count !== null)")
        outputs = page.evaluate(f"{cells}.flatMap(cell => cell.outputs ?? [])")
        assert [x for x in outputs if "ename" in x or x.get("name") == "stderr"] == []

        slider = page.locator(".noUi-target").first
        slider.locator(".noUi-handle").hover()
        track = slider.bounding_box()
        page.mouse.down()
        page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=3)
        page.mouse.up()
        moved = explorer(**{name: control.values[-1]})
        assert moved != explorer()
        readout = page.locator(".menus-picture").first.get_by_role("status")
        expect(readout).to_have_text(moved, **WAIT)
    assert outside(requested) == set()


def test_by_default_pyodide_comes_from_its_distribution_after_the_click(
    runtime, browser, small, small_site
):
    sizes = {}

    def answer(route):
        file = runtime / route.request.url.removeprefix(DISTRIBUTION)
        sizes[file] = file.stat().st_size
        route.fulfill(path=file, headers={"Access-Control-Allow-Origin": "*"})

    assert not (small_site / "lite" / "pyodide").exists()
    with offline_context(browser, small) as visitor:
        visitor.route(f"{DISTRIBUTION}**", answer)
        requested = requests_of(visitor)
        page = visitor.new_page()
        page.goto(f"{small}/book/intro.html", wait_until="networkidle")
        note = page.locator(".menus-launch").text_content()
        assert f"{FIRST_START_MB} MB" in note
        assert urlsplit(DISTRIBUTION).netloc in note
        assert all(x.startswith(small) and "/lite/" not in x for x in requested)

        launch(page, f"{small}/book/intro.html")
        choose(page, "Run", "Run All Cells")
        expect(page.locator(".jp-OutputArea-output")).to_have_text("power 0.5", **WAIT)
    assert outside(requested) == {DISTRIBUTION + file.name for file in sizes}
    own = {
        small_site / urlsplit(address.removeprefix(f"{small}/")).path
        for address in requested
        if address.startswith(small)
    }
    sizes |= {file: file.stat().st_size for file in own if file.is_file()}
    assert sum(sizes.values()) / 1e6 == pytest.approx(FIRST_START_MB, rel=0.1)


def test_a_student_uploads_checks_and_downloads_an_assignment(
    runtime, browser, served, tmp_path
):
    course, source = Clone(tmp_path), read(SOURCES["01_model"])
    course.save(source, "source", "01_model", "01_model.ipynb")
    course.run("release")
    released = course.root / "release" / "01_model" / "01_model.ipynb"
    answers = {c.id: c.source for c in source.cells if settings(c).get("solution")}
    with offline_context(browser, served) as visitor:
        page = visitor.new_page()
        page.goto(f"{served}/lite/lab/index.html?path=assignments/README.md")
        page.get_by_role("heading", name="Working on an assignment").wait_for()
        page.locator(".jp-DirListing-item", has_text="README.md").wait_for()
        with page.expect_file_chooser() as chooser:
            page.get_by_title("Upload Files").first.click()
        chooser.value.set_files(released)
        page.locator(".jp-DirListing-item", has_text=released.name).dblclick()
        wait_for_notebook(page)
        page.evaluate(
            """answers => {
                for (const cell of jupyterapp.shell.currentWidget.content.model.cells) {
                    const text = cell.sharedModel;
                    if (cell.id in answers) text.setSource(answers[cell.id]);
                }
            }""",
            answers,
        )
        choose(page, "Run", "Run All Cells")
        page.wait_for_function(
            """() => {
                const { model } = jupyterapp.shell.currentWidget.content;
                const code = model.toJSON().cells.filter(cell => cell.outputs);
                const failed = code.some(cell => cell.outputs.some(x => x.ename));
                return failed || (code.at(-1).execution_count && !model.dirty);
            }"""
        )
        with page.expect_download() as download:
            choose(page, "File", "Download")
        assert download.value.suggested_filename == f"assignments_{released.name}"
        handed_in = read(download.value.path())
    course.save(handed_in, "submitted", "ada", "01_model", "assignments_01_model.ipynb")
    course.run("grade")
    mark = course.marks()["ada", "01_model"]
    assert mark["score"] == mark["max_score"] == 10
    for cell, given in zip(handed_in.cells, read(released).cells, strict=True):
        assert settings(cell) == settings(given)
        assert cell.source == answers.get(cell.id, given.source)
        if cell.cell_type == "code" and settings(cell).get("grade"):
            assert "The checks pass." in str(cell.outputs)


@pytest.mark.parametrize("way", ["Rename", "Delete"])
def test_edits_survive_a_reload_and_the_original_can_be_had_back(
    unconnected, small, way
):
    page = unconnected
    launch(page, f"{small}/book/intro.html")
    editor(page).fill("mine = 1")
    # The reader does not save, and JupyterLab would by itself only after two minutes.
    saved = "!jupyterapp.shell.currentWidget.context.model.dirty"
    page.wait_for_function(saved, timeout=90_000)
    page.wait_for_url("**/index.html?path=intro.ipynb")
    page.reload()
    expect(editor(page)).to_have_text("mine = 1", **WAIT)

    page.locator(".jp-DirListing-item", has_text="intro.ipynb").click(button="right")
    page.locator(".lm-Menu-item").get_by_text(re.compile(f"^{way}$")).click()
    if way == "Rename":
        page.locator(".jp-DirListing-editor").fill("mine.ipynb")
        page.keyboard.press("Enter")
        page.locator(".lm-TabBar-tab", has_text="mine.ipynb").wait_for()
    else:
        page.locator(".jp-Dialog").get_by_role("button", name=way).click()
        editor(page).wait_for(state="detached")
    launch(page, f"{small}/book/intro.html")
    expect(editor(page)).to_have_text(ORIGINAL, **WAIT)
    if way == "Rename":
        page.locator(".jp-DirListing-item", has_text="mine.ipynb").dblclick()
        expect(editor(page)).to_have_text("mine = 1", **WAIT)


def test_a_link_opens_its_chapter_alone_since_each_costs_a_python(unconnected, small):
    for name in "intro", "next":
        launch(unconnected, f"{small}/book/{name}.html")
        unconnected.wait_for_timeout(3000)  # JupyterLab saves its layout after a pause.
    tabs = unconnected.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text=".ipynb")
    assert tabs.all_inner_texts() == ["next.ipynb"]


def test_a_start_that_cannot_succeed_says_why(unconnected, small, small_site):
    launch(unconnected, f"{small}/book/intro.html")
    notice = unconnected.locator("body > [role=alert]")
    expect(notice).to_contain_text("Python did not start", **WAIT)
    unconnected.goto((small_site / "book" / "intro.html").as_uri())
    unconnected.get_by_role("link", name="Run in your browser").click()
    expect(notice).to_contain_text("python -m http.server", **WAIT)
