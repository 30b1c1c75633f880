# mypy: disable-error-code="import-untyped"
"""Reading and changing the gradebook, where nbgrader has no command for it."""

from datetime import datetime
from pathlib import Path
from typing import Any

from nbgrader import nbgraderformat, utils
from nbgrader.api import (
    Comment,
    Grade,
    Gradebook,
    GradeCell,
    MissingEntry,
    SolutionCell,
    SourceCell,
    TaskCell,
)

from course._store.layout import Course, CourseError

# For each of a notebook's lists of cells: its class, and the cells that belong in it.
_KINDS = {
    "grade_cells": (GradeCell, [utils.is_grade]),
    "solution_cells": (SolutionCell, [utils.is_solution]),
    "task_cells": (TaskCell, [utils.is_task]),
    "source_cells": (
        SourceCell,
        [utils.is_grade, utils.is_solution, utils.is_task, utils.is_locked],
    ),
}


def clear_automatic_marks(
    gradebook: Gradebook, student: str, assignment: str, timestamp: datetime | None
) -> Any:
    """Enter a submission with no automatic marks, so that old ones cannot linger."""
    gradebook.update_or_create_student(student)
    known = {"timestamp": timestamp} if timestamp else {}
    # nbgrader queries while it builds a submission, which makes SQLAlchemy warn.
    with gradebook.db.no_autoflush:
        submission = gradebook.update_or_create_submission(assignment, student, **known)
    for notebook in submission.notebooks:
        notebook.late_submission_penalty = None
        for grade in notebook.grades:
            grade.auto_score = None
            grade.needs_manual_grade = grade.manual_score is not None
    gradebook.db.commit()
    return submission


def find_submission(gradebook: Gradebook, student: str, assignment: str) -> Any:
    try:
        return gradebook.find_submission(assignment, student)
    except MissingEntry:
        return None


def grades_of(submission: Any) -> list[Any]:
    notebooks = submission.notebooks if submission else []
    return [grade for notebook in notebooks for grade in notebook.grades]


def score_of(submission: Any) -> float:
    score = submission.score - submission.late_submission_penalty
    return round(max(0.0, float(score)), 6)


def follow_source(course: Course, assignment: str) -> None:
    """Add and drop the cells that an edit to the source added and dropped.

    nbgrader refuses such an edit once there are submissions, unless they are deleted
    along with their manual marks.
    """
    sources = {path.stem: _read_cells(path) for path in course.notebooks(assignment)}
    with Gradebook(course.database) as gradebook:
        for name, cells in sources.items():
            try:
                notebook = gradebook.find_notebook(name, assignment)
            except MissingEntry:
                continue
            if notebook.submissions:
                _follow(gradebook.db, notebook, cells)
        gradebook.db.commit()


def _read_cells(path: Path) -> list[Any]:
    try:
        with path.open(encoding="utf-8") as file:
            return list(nbgraderformat.read(file, as_version=4).cells)
    except Exception as error:  # nbformat's errors share no base class
        raise CourseError(f"{path} is not a valid source notebook: {error}") from None


def _follow(session: Any, notebook: Any, cells: list[Any]) -> None:
    for attribute, (kind, belongs) in _KINDS.items():
        recorded = {record.name: record for record in getattr(notebook, attribute)}
        wanted = {
            cell.metadata.nbgrader.grade_id: cell
            for cell in cells
            if any(test(cell) for test in belongs)
        }
        for name in recorded.keys() - wanted.keys():
            _drop(session, recorded[name])
        for name in wanted.keys() - recorded.keys():
            _add(session, notebook, kind, wanted[name])
        session.flush()
        session.expire(notebook)


def _add(session: Any, notebook: Any, kind: Any, cell: Any) -> None:
    record = kind(name=cell.metadata.nbgrader.grade_id, notebook_id=notebook.id)
    if kind is not SolutionCell:
        record.cell_type = cell.cell_type
    if kind in (GradeCell, TaskCell):
        record.max_score = float(cell.metadata.nbgrader.points)
    session.add(record)
    session.flush()
    for submission in notebook.submissions:
        if kind in (GradeCell, TaskCell):
            session.add(Grade(cell_id=record.id, notebook_id=submission.id))
        if kind in (SolutionCell, TaskCell):
            session.add(Comment(cell_id=record.id, notebook_id=submission.id))


def _drop(session: Any, record: Any) -> None:
    for entry in [*getattr(record, "grades", []), *getattr(record, "comments", [])]:
        fields = ("manual_score", "extra_credit", "manual_comment")
        if any(getattr(entry, field, None) not in (None, "") for field in fields):
            raise CourseError(
                f"The source of {record.assignment.name} no longer has the cell "
                f"{record.name!r}, on which {entry.student.id} has a manual mark or "
                "comment. Put the cell back (it may be worth 0 points), or clear that "
                "entry in the formgrader."
            )
        session.delete(entry)
    session.delete(record)
