# mypy: disable-error-code="import-untyped"
"""An nbgrader plug-in that writes the marks, and says what went wrong with any."""

import csv
from pathlib import Path

from nbgrader.api import Gradebook
from nbgrader.plugins import ExportPlugin

from course._marks.marks import all_marks, stored_result
from course._read.tables import as_text
from course._store.layout import Course

_COLUMNS = ["student_id", "assignment", "score", "max_score", "to_mark", "note"]


class MarksExporter(ExportPlugin):  # type: ignore[misc]
    """One row for each student and each assignment that anyone has submitted."""

    def export(self, gradebook: Gradebook) -> None:
        course = Course(Path(self.parent.coursedir.root))
        rows = [
            [
                as_text(mark.student),
                as_text(mark.assignment),
                mark.score,
                mark.max_score,
                mark.to_mark,
                as_text(mark.note),
            ]
            for mark in all_marks(course, gradebook)
            if (not self.student or mark.student in map(str, self.student))
            and (not self.assignment or mark.assignment in self.assignment)
        ]
        with open(self.to or "grades.csv", "w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
            writer.writerows([_COLUMNS, *rows])


def problem(course: Course, student: str, assignment: str) -> str:
    """Why a graded submission did not simply run to its end; empty if it did."""
    if not course.submitted(student, assignment).is_dir():
        return "no longer in submitted/; these marks are from an earlier run"
    result = stored_result(course, student, assignment)
    return "; ".join(result.notes) if result.work else "not graded yet"
