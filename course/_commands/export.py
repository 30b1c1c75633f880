"""The marks with a row for each student: for a learning system, in all, and by part."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from course._marks.marks import Mark, graded_marks, moodle_people, report
from course._marks.parts import parts_of
from course._marks.roster import Roster, roster_for
from course._read.tables import csv_bytes
from course._store.gradebook import grades_of
from course._store.layout import Course, CourseError

Rows = list[list[str | float | None]]


def export(course: Course, assignments: Sequence[str]) -> None:
    tables: dict[str, Rows] = {}
    with graded_marks(course, assignments) as (_, marks):
        ordered = sorted(marks, key=lambda mark: mark.assignment)
        sets = {k: list(v) for k, v in groupby(ordered, lambda mark: mark.assignment)}
        tables["totals.csv"] = _totals(sets, moodle_people(course))
        for name, of_one in sets.items():
            tables[f"{name}_parts.csv"] = _by_part(course, of_one)
            roster = roster_for(course, name)
            systems = {mark.receipt.system for mark in of_one}
            systems |= {roster.system} if roster else set()
            for system, layout in [("canvas", _canvas), ("moodle", _moodle)]:
                if system in systems:
                    own = roster if roster and roster.system == system else None
                    numbered = _by_number(of_one, system, own)
                    tables[f"{name}_{system}.csv"] = layout(name, numbered, own)
    for name, rows in tables.items():
        print(f"Wrote {course.publish(Path('export', name), csv_bytes(rows))}")
    report(course)


def _sent(mark: Mark) -> float | None:
    """Nothing, rather than 0, for work that exists and has not been seen."""
    return None if mark.is_missing else mark.score


def _totals(sets: dict[str, list[Mark]], people: dict[str, str]) -> Rows:
    rows: dict[str, dict[str, Mark]] = {}
    for name, marks in sets.items():
        keys = [_person(mark, people) for mark in marks]
        namesakes = Counter(keys)
        for key, mark in zip(keys, marks, strict=True):
            rows.setdefault(key if namesakes[key] == 1 else mark.student, {})[name] = (
                mark
            )
    table: Rows = [["student_id", "name", *sets, "total"]]
    for key, row in sorted(rows.items()):
        name = max((mark.name for mark in row.values()), key=len)
        scores = [_sent(row[one]) if one in row else None for one in sets]
        table.append([key, name, *scores, sum(filter(None, scores))])
    return table


def _person(mark: Mark, people: dict[str, str]) -> str:
    from_worksheet = mark.member and "last modified grade" in mark.member.fields
    if from_worksheet and mark.member and mark.student == mark.member.id:
        return mark.student.rsplit("_", 1)[0]
    return people.get(mark.student, mark.student)


def _by_part(course: Course, marks: list[Mark]) -> Rows:
    example = next(mark for mark in marks if mark.entry)
    cells = {
        p.grade.cell_id: p for p in parts_of(course, example) if p.grade is not None
    }
    headings = [f"{part.name} ({part.grade.max_score:g})" for part in cells.values()]
    table: Rows = [["student_id", "name", *headings, "score", "note"]]
    for mark in marks:
        scores = {grade.cell_id: grade.score for grade in grades_of(mark.entry)}
        by_part = [scores.get(cell) for cell in cells]
        table.append([mark.student, mark.name, *by_part, _sent(mark), mark.note])
    return table


def _by_number(
    marks: list[Mark], system: str, roster: Roster | None
) -> dict[str, Mark]:
    numbered: dict[str, Mark] = {}
    for mark in marks:
        number = mark.receipt.number if mark.receipt.system == system else ""
        if roster and mark.member:
            number = mark.member.number
        if not number.isdigit():
            if mark.entry:
                print(
                    f"Left out of the file for {system.title()}, which has no number "
                    f"for them: {mark.assignment}, {mark.student}"
                )
        elif (first := numbered.setdefault(number, mark)) is not mark:
            raise CourseError(
                f"In {mark.assignment}, {first.student} and {mark.student} are both "
                f"student {number}. Put the work in one folder, and grade again."
            )
    return numbered


def _canvas(assignment: str, marks: dict[str, Mark], roster: Roster | None) -> Rows:
    """What Canvas's lib/gradebook_importer.rb asks for, which finds students by ID."""
    columns = roster.table.columns if roster else {}
    # Canvas heads an assignment's column with its title and, in brackets, its number.
    key, title = next(
        (
            column
            for column in columns.items()
            if re.fullmatch(rf"(?i){re.escape(assignment)} \(\d+\)", column[1])
        ),
        ("", assignment),
    )
    table: Rows = [["Student", "ID", "Section", title]]
    for most in {mark.max_score for mark in marks.values()}:
        table.append(["Points Possible", "", "", most])
        for _, row in roster.table.rows if roster and key else []:
            theirs = "" if row["id"] else row[key].replace(",", ".")
            if re.fullmatch(r"\d+(\.\d+)?", theirs) and float(theirs) != most:
                print(
                    f"For Canvas, in {assignment}: the marks are out of {most:g}, but "
                    f"Canvas has {float(theirs):g} points. Make them agree there."
                )
    for number, mark in marks.items():
        fields = mark.member.fields if mark.member else {}
        score = "EX" if fields.get(key) == "EX" else _sent(mark)  # EX is excused.
        table.append([mark.name, number, fields.get("section", ""), score])
    return table


def _moodle(assignment: str, marks: dict[str, Mark], roster: Roster | None) -> Rows:
    """The columns that Moodle's offline grading worksheet needs on its way back."""
    modified = "Last modified (grade)"
    table: Rows = [["Identifier", "Full name", "Grade", "Maximum grade", modified]]
    remarks = set() if roster else {"there is no worksheet, so check Moodle's maximum"}
    for number, mark in marks.items():
        fields = mark.member.fields if roster and mark.member else {}
        most = _maximum(fields.get("maximum grade", "")) or mark.max_score
        if most != mark.max_score:
            remarks.add(f"marks out of {mark.max_score:g} are scaled to {most:g}")
        grade = _sent(mark)
        if grade and mark.max_score:
            # Moodle passes over a grade that is out of range without a word.
            if grade > mark.max_score:
                remarks.add(f"{mark.student}'s {grade:g} is cut to the maximum")
            grade = round(min(grade / mark.max_score, 1) * most, 2)
        when = fields.get("last modified grade", "-")
        table.append([f"Participant {number}", mark.name, grade, most, when])
    for remark in sorted(remarks):
        print(f"For Moodle, in {assignment}: {remark}.")
    return table


def _maximum(text: str) -> float:
    if text and not re.fullmatch(r"\d+([.,]\d{1,2})?", text):
        raise CourseError(
            f"The worksheet's maximum grade, {text!r}, is not a plain number. Give "
            "`roster` the worksheet as Moodle wrote it."
        )
    return float(text.replace(",", ".") or 0)
