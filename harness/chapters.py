"""A chapter's explorers as Python objects, for tests and benchmarks."""

import io
import json
from collections.abc import Iterator
from contextlib import redirect_stdout
from itertools import product
from pathlib import Path
from typing import Any

from IPython.display import display

from menus.explore import Explorer
from publishing import PROJECT
from publishing.execution import code_of

CHAPTERS = sorted((PROJECT / "book").glob("*.ipynb"))


def explorers_in(chapter: Path, *, to_the_end: bool = False) -> Iterator[Explorer]:
    """Run a chapter without its checks, and yield each explorer after its cell."""
    pairs = zip(code_of(chapter), are_checks(chapter), strict=True)
    cells = [source for source, is_check in pairs if not is_check]
    while cells and not to_the_end and "explorer(" not in cells[-1]:
        cells.pop()
    names: dict[str, Any] = {"__name__": "__main__", "display": display}
    seen: list[Explorer] = []
    for number, cell in enumerate(cells, start=1):
        with redirect_stdout(io.StringIO()):
            exec(compile(cell, f"<{chapter.name}, code cell {number}>", "exec"), names)
        for value in list(names.values()):
            if isinstance(value, Explorer) and value not in seen:
                seen.append(value)
                yield value


def are_checks(chapter: Path) -> list[bool]:
    cells = json.loads(chapter.read_bytes())["cells"]
    code = (cell for cell in cells if cell["cell_type"] == "code")
    return ["check" in cell["metadata"].get("tags", []) for cell in code]


def corners(explorer: Explorer) -> list[tuple[int, ...]]:
    """Return every combination of the controls' first and last positions."""
    ends = ((0, len(control.values) - 1) for control in explorer.controls.values())
    return list(product(*ends))
