"""Building the site from cold, the weight of its pages, and how soon a slider works."""

import gzip
import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

from playwright.sync_api import Browser

from harness.browser import settle, weights
from harness.chapters import CHAPTERS
from harness.serving import QuietHandler, serving
from publishing import PROJECT
from publishing.browser import NO_CHROMIUM, chromium, find_chromium

# A timer set in an animation frame fires once that frame has been painted.
_TIME_MOVES = """async figure => {
    figure.scrollIntoView({ behavior: "instant" });
    const painted = () =>
        new Promise(go => requestAnimationFrame(() => setTimeout(go)));
    await painted();
    const inputs = figure.querySelectorAll("input, select");
    const times = [];
    for (let move = 0; move < 20; move++) {
        const input = inputs[move % inputs.length];
        const started = performance.now();
        input.value = (+input.value + 1) % (input.length ?? +input.max + 1);
        input.dispatchEvent(new Event("input", { bubbles: true }));
        await painted();
        times.push(performance.now() - started);
    }
    return times;
}"""

_NOTE_FIRST_SLIDER = """new MutationObserver(() => {
    if (document.querySelector(".menus-awake")) window.awakeAt ??= performance.now();
}).observe(document, { subtree: true, attributeFilter: ["class"] })"""
# 1.6 Mbit/s, with 150 ms for each request.
_SLOW_PHONE = {
    "offline": False,
    "latency": 150,
    "downloadThroughput": 200_000,
    "uploadThroughput": 90_000,
}


class _Gzipping(QuietHandler):
    """Compresses what it sends, as a static host does."""

    def do_GET(self) -> None:
        file = self.translate_path(urlsplit(self.path).path)
        body = gzip.compress(Path(file).read_bytes(), 6)
        self.send_response(200)
        self.send_header("Content-Type", self.guess_type(file))
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def _seconds_to_paint_and_slider(browser: Browser, address: str) -> tuple[float, float]:
    with browser.new_context(viewport={"width": 375, "height": 667}) as context:
        page = context.new_page()
        network = context.new_cdp_session(page)
        network.send("Network.enable")
        network.send("Network.emulateNetworkConditions", _SLOW_PHONE)
        page.add_init_script(_NOTE_FIRST_SLIDER)
        page.goto(address)
        settle(page)
        paint, slider = page.evaluate(
            "[performance.getEntriesByName('first-contentful-paint')[0].startTime,"
            " awakeAt]"
        )
    return paint / 1000, slider / 1000


def _report_first_visits(site: Path) -> None:
    print(f"{'A first visit':26}{'gzipped':>10}{'first paint':>13}{'first slider':>14}")
    with chromium() as browser, serving(site, _Gzipping) as host:
        for chapter in CHAPTERS:
            page = f"book/{chapter.stem}.html"
            size = sum(weights(browser, site / page).values()) / 1000
            paint, slider = _seconds_to_paint_and_slider(browser, f"{host}/{page}")
            print(
                f"{chapter.stem:26}{size:7.0f} kB{paint:11.1f} s{slider:12.1f} s"
                f"  ({slider / paint:.1f} times)"
            )
    print("Goal: under 600 kB. The times are on a connection of 1.6 Mbit/s.")


def _seconds_to_build(root: Path) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "publishing", str(root)]
    subprocess.run(command, cwd=PROJECT, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def _edit_code(chapter: Path) -> None:
    notebook = json.loads(chapter.read_bytes())
    cell = next(cell for cell in notebook["cells"] if cell["cell_type"] == "code")
    cell["source"] = "".join(cell["source"]) + "\n"
    chapter.write_text(json.dumps(notebook), encoding="utf-8")


def _milliseconds_to_move(site: Path) -> list[list[float]]:
    times = []
    with chromium() as browser:
        page = browser.new_page()
        for chapter in CHAPTERS:
            page.goto((site / "book" / f"{chapter.stem}.html").as_uri())
            settle(page)
            figures = page.locator(".menus-explorer").all()
            times += [figure.evaluate(_TIME_MOVES) for figure in figures]
    return times


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        shutil.copytree(PROJECT / "book", root / "book")
        for name in "_config.yml", "_toc.yml":
            shutil.copy(PROJECT / name, root)
        print("Building a copy of the site from cold.", flush=True)
        print(f"Cold build: {_seconds_to_build(root):.0f} s (goal: at most 240 s)")
        _edit_code(root / "book" / CHAPTERS[0].name)
        print(f"After an edit to {CHAPTERS[0].name}: {_seconds_to_build(root):.0f} s")
        site = root / "_build" / "html"
        size = sum(file.stat().st_size for file in site.rglob("*") if file.is_file())
        print(f"Size: {size / 1e6:.0f} MB (goal: at most 120 MB)")
        if find_chromium() is None:
            print(f"Pages were not measured. {NO_CHROMIUM}")
            return
        _report_first_visits(site)
        times = _milliseconds_to_move(site)
        medians = list(map(median, times))
        print(
            f"From a move to its paint: {median(medians):.0f} ms for the median "
            f"explorer, {max(medians):.0f} ms for the slowest, "
            f"{max(map(max, times)):.0f} ms for the slowest single move "
            "(goal: at most 50 ms)"
        )


if __name__ == "__main__":
    main()
