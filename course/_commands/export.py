"""The marks with a row for each student: for a learning system, in all, and by part."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from course._marks.mark import Mark
from course._marks.marks import all_marks, graded_marks, report
from course._marks.parts import parts_of
from course._marks.roster import roster_for
from course._marks.upload import EVERYONE, Upload
from course._read.tables import Rows, csv_bytes
from course._store.gradebook import grades_of
from course._store.layout import Course, CourseError
from course._systems import system_named


def export(
    course: Course, assignments: Sequence[str], column: str | None, replace: list[str]
) -> None:
    refusals = []
    with graded_marks(course, assignments) as (gradebook, marks):
        sets = _by_assignment(marks)
        if (column or replace) and len(sets) > 1:
            raise CourseError("With --column or --replace, name one assignment.")
        if unknown := set(replace) - {EVERYONE, *(mark.student for mark in marks)}:
            raise CourseError(f"There is no student {min(unknown)!r} in marks.csv.")
        totals = _totals(_by_assignment(all_marks(course, gradebook)))
        _write(course, "totals.csv", csv_bytes(totals))
        for name, of_one in sets.items():
            _write(course, f"{name}_parts.csv", csv_bytes(_by_part(course, of_one)))
            roster = roster_for(course, name)
            used = {roster.system.name, *(mark.receipt.system for mark in of_one)}
            for system in map(system_named, sorted(used - {""})):
                try:
                    _send(Upload(course, system, roster, of_one), column, replace)
                except CourseError as error:
                    course.withdraw(Path("export", f"{name}_{system.name}.csv"))
                    refusals.append(f"No file for {system.title}, in {name}: {error}")
    report(course)
    if refusals:
        raise CourseError("\n".join(refusals))


def _by_assignment(marks: list[Mark]) -> dict[str, list[Mark]]:
    names = sorted({mark.assignment for mark in marks})
    return {name: [m for m in marks if m.assignment == name] for name in names}


def _write(course: Course, name: str, content: bytes) -> None:
    print(f"Wrote {course.publish(Path('export', name), content)}")


def _send(upload: Upload, column: str | None, replace: list[str]) -> None:
    course, system, name = upload.course, upload.system, upload.marks[0].assignment
    if content := upload.content(column, replace):
        _write(course, f"{name}_{system.name}.csv", content)
        upload.remarks.append(system.advice)
    else:
        course.withdraw(Path("export", f"{name}_{system.name}.csv"))
    for remark in upload.remarks:
        print(f"  For {system.title}, in {name}: {remark}.")
    print(
        "  To send a correction, or a mark that was left out, give `roster` a new "
        f"download and run\n    {course.command(f'export {name}')} --replace STUDENT"
    )


def _score(mark: Mark) -> float | None:
    """Nothing, rather than 0, for work that exists and has not been seen."""
    is_unseen = mark.is_missing or (mark.awaits_grading and not mark.entry)
    return None if is_unseen else mark.score


def _totals(sets: dict[str, list[Mark]]) -> Rows:
    namesakes = Counter((m.person, name) for name in sets for m in sets[name])
    shared = {person for (person, _), count in namesakes.items() if count > 1}
    rows: dict[str, dict[str, Mark]] = {}
    for name, marks in sets.items():
        for mark in marks:
            key = mark.student if mark.person in shared else mark.person
            rows.setdefault(key, {})[name] = mark
    table: Rows = [["student_id", "name", *sets, "total"]]
    for key, row in sorted(rows.items()):
        name = max((mark.name for mark in row.values()), key=len)
        scores = [_score(row[one]) if one in row else None for one in sets]
        table.append([key, name, *scores, sum(filter(None, scores))])
    return table


def _by_part(course: Course, marks: list[Mark]) -> Rows:
    example = next(mark for mark in marks if mark.entry)
    parts = parts_of(course, example)
    cells = {part.grade.cell_id: part for part in parts if part.grade is not None}
    headings = [f"{part.name} ({part.grade.max_score:g})" for part in cells.values()]
    table: Rows = [["student_id", "name", *headings, "score", "note"]]
    for mark in marks:
        scores = {grade.cell_id: grade.score for grade in grades_of(mark.entry)}
        by_part = [scores.get(cell) for cell in cells]
        table.append([mark.student, mark.name, *by_part, _score(mark), mark.note])
    return table
