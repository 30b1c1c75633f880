"""Write the glossary as a script, from which any page can show a definition."""

import json
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from sphinx.application import Sphinx


def connect(app: Sphinx) -> None:
    app.connect("build-finished", _write_terms)


def _write_terms(app: Sphinx, error: Exception | None) -> None:
    page = Path(app.outdir, "book", "glossary.html")
    if error or not page.exists():
        return
    glossary: Any = BeautifulSoup(page.read_bytes(), "html.parser")
    terms = {
        term["id"]: {
            "name": term.text.removesuffix("#"),
            "html": term.find_next_sibling("dd").decode_contents(),
        }
        for term in glossary.select(".glossary > dt")
    }
    Path(app.outdir, "_static", "terms.js").write_text(
        f"document.currentScript.terms={json.dumps(terms)};\n", encoding="utf-8"
    )
