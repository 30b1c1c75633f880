# mypy: disable-error-code="import-untyped, no-untyped-call"
"""An assignment's source, with the files that its cells include."""

import re
from hashlib import sha256
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.utils import is_grade, is_locked, is_solution, is_task

from course._read.cells import name_of
from course._store.layout import Course, CourseError

_INCLUDE = re.compile(
    r"(?:#.*\n|from pathlib import Path\n|\n)*"
    r'exec\(Path\("([^"]+)"\)\.read_text\(encoding="utf-8"\)\)\s*'
)
HIDDEN = re.compile(r"(?s)BEGIN HIDDEN TESTS.*?(?:END HIDDEN TESTS|\Z)")


def read_source(path: Path) -> Any:
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8"), 4)
    except Exception as error:  # nbformat's errors share no base class
        raise CourseError(f"{path} is not a valid source notebook: {error}") from None
    return include_files(notebook, path.parent)


def include_files(notebook: Any, folder: Path) -> Any:
    """Replace each cell that only runs a file with the text of that file."""
    for cell in notebook.cells:
        if cell.cell_type == "code" and (match := _INCLUDE.fullmatch(cell.source)):
            try:
                cell.source = (folder / match[1]).read_text("utf-8-sig").strip()
            except OSError as error:
                raise CourseError(
                    f"A cell in {folder} includes {match[1]}: {error.strerror}."
                ) from None
    return notebook


def points_of(notebook: Any) -> dict[str, float]:
    """What each cell is worth, if anything."""
    return {
        name_of(cell): float(points)
        for cell in notebook.cells
        if (is_grade(cell) or is_task(cell))
        and (points := cell.metadata.nbgrader.get("points"))
    }


def checks_digest(course: Course, assignment: str) -> str:
    """Changes with the points and the locked code, but not with the text."""
    digest = sha256()
    for notebook in map(read_source, course.notebooks(assignment)):
        code = [c for c in notebook.cells if c.cell_type == "code" and is_locked(c)]
        digest.update(ascii([points_of(notebook), [c.source for c in code]]).encode())
    return digest.hexdigest()


def secret_lines(cell: Any) -> list[str]:
    """The lines of a check that are long enough to tell, and only in hidden tests."""
    if is_solution(cell):
        return []
    public = HIDDEN.sub("", cell.source)
    lines = map(str.strip, "\n".join(HIDDEN.findall(cell.source)).splitlines())
    return [line for line in lines if len(line) > 15 and line not in public]
