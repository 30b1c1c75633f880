"""Arrange the introduction as a front page. As a notebook, it stays plain Markdown."""

import re
from pathlib import PurePosixPath
from typing import Any

from bs4 import BeautifulSoup
from docutils import nodes
from sphinx.application import Sphinx

from publishing.downloads import WHEEL

_INSTALL = """<p>Install it from <a href="{address}" download>its wheel</a>:</p>
<div class="highlight"><pre>pip install "<span class="menus-wheel" \
data-href="{address}">{name}[book]</span>"</pre></div>"""
_THIN_LINE = re.compile(r"(?<=stroke-width:)[0-2](\.\d+)?(?![\d.])")


def connect(app: Sphinx) -> None:
    app.connect("html-page-context", _arrange)


def _arrange(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if page != app.config.root_doc or "<!--wheel-->" not in context["body"]:
        return
    install = _INSTALL.format(address=context["pathto"](str(WHEEL), 1), name=WHEEL.name)
    body = _parsed(context["body"].replace("<!--wheel-->", install))
    for launch in body.select(".menus-launch"):
        body.select_one("#take-it-away > p").insert_after(launch)
    _open_with_hero(body)
    chapters = body.select_one("#the-chapters > ol")
    chapters["class"] = "menus-chapters"
    for paragraph in chapters.select("p"):
        paragraph.unwrap()
    for link in chapters.select("a[href$='.html']"):
        chapter = str(PurePosixPath(page).with_name(link["href"]).with_suffix(""))
        title = body.new_tag("strong", string=app.env.titles[chapter].astext())
        link.extend([_thumbnail(app.env.get_doctree(chapter)), title, " ", *link])
    context["body"] = str(body)


def _open_with_hero(body: Any) -> None:
    """Set the first figure beside the words above it, and make their links buttons."""
    cell = body.select_one("section > .cell")
    words = body.new_tag("div")
    words.extend(cell.find_previous_siblings()[::-1])
    actions = words.select_one("a + a").parent
    actions["class"] = "menus-actions menus-screen-only"
    for separator in actions.find_all(string=True, recursive=False):
        separator.extract()
    cell.wrap(body.new_tag("div", attrs={"class": "menus-hero"})).insert(0, words)


def _thumbnail(chapter: nodes.document) -> Any:
    """Return what lies inside the axes of a chapter's first panel, less its words."""
    outputs = (output.astext() for output in chapter.findall(nodes.raw))
    figure = next((html for html in outputs if "menus-panels" in html), "")
    if (panel := _parsed(figure).select_one(".menus-panels svg")) is None:
        return ""
    for label in panel.select("g:has(> text)"):
        label.extract()
    for layer in panel.select(".menus-layer"):
        layer.unwrap()
    box = (panel.svg or panel)["viewbox"]
    # The inner picture cuts off the ticks, and a point more cuts off the spines.
    left, top, width, height = map(float, box.split())
    box = f"{left + 1:.1f} {top:.1f} {width - 1:.1f} {height - 1:.1f}"
    sides = zip(("x", "y", "width", "height"), box.split(), strict=True)
    panel.attrs = {"viewbox": box, **dict(sides)}
    frame = f'<svg class="menus-screen-only" viewBox="{box}" aria-hidden="true">'
    # At this size a line needs more weight, but one that stands for a bar does not.
    bolder = _THIN_LINE.sub(lambda old: f"{1.5 * float(old[0]):.2g}", str(panel))
    return _parsed(f"{frame}{bolder}</svg>")


def _parsed(html: str) -> Any:
    return BeautifulSoup(html, "html.parser")
