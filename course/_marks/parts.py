# mypy: disable-error-code="import-untyped"
"""The answers and checks of an assignment, as one student left them."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from nbgrader.utils import is_grade, is_solution, is_task

from course._marks.mark import Mark
from course._read.cells import name_of, read_trusted
from course._store.layout import Course


@dataclass(frozen=True)
class Part:
    name: str
    heading: str
    original: Any
    cell: Any  # in the graded notebook, if there is one
    grade: Any
    comment: Any

    @property
    def is_by_hand(self) -> bool:
        is_check = self.original.cell_type == "code" and not is_solution(self.original)
        return self.grade is not None and not is_check


def parts_of(course: Course, mark: Mark) -> list[Part]:
    entries = {n.name: n for n in mark.entry.notebooks} if mark.entry else {}
    sources = course.notebooks(mark.assignment)
    parts = []
    for path in sources:
        graded = course.autograded(mark.student, mark.assignment) / path.name
        cells = read_trusted(graded).cells if graded.is_file() else []
        by_name = {name_of(cell): cell for cell in cells}
        entry = entries.get(path.stem)
        grades = {grade.name: grade for grade in entry.grades} if entry else {}
        comments = {one.name: one for one in entry.comments} if entry else {}
        for heading, original in _outline(path, path.stat().st_mtime_ns):
            name = name_of(original)
            label = name if len(sources) == 1 else f"{path.stem}/{name}"
            found = by_name.get(name), grades.get(name), comments.get(name)
            parts.append(Part(label, heading, original, *found))
    return parts


@cache
def _outline(source: Path, _version: int) -> list[tuple[str, Any]]:
    """Each answer and check of a source, with the heading that it stands under."""
    heading, outline = source.stem, []
    for cell in read_trusted(source).cells:
        if is_solution(cell) or is_grade(cell) or is_task(cell):
            outline.append((heading, cell))
        elif cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"(?m)^## +(.+)", cell.source)][-1]
    return outline
