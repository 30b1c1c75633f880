"""Marks and comments given by hand, by way of a spreadsheet."""

import re
from pathlib import Path
from typing import Any

from course._commands.grade import write_marks
from course._marks.mark import Mark
from course._marks.marks import graded_marks
from course._marks.parts import Part, parts_of
from course._read.tables import csv_bytes, from_text, read_table
from course._store.layout import Course, CourseError, counted

_HEADINGS = ["student_id", "part", "out_of", "mark", "comment", "answer"]
_NUMBER = re.compile(r"\+?(\d+(\.\d*|,\d{1,2})?|\.\d+)")
_CLEAR = "clear"
_LONGEST_ANSWER = 30_000  # A spreadsheet's cell holds little more.


def write_sheet(course: Course, assignment: str, every_part: bool) -> None:
    with graded_marks(course, [assignment]) as (_, marks):
        marks_by_hand = [
            _row(mark, part)
            for mark in marks
            for part in parts_of(course, mark)
            if part.grade is not None
            and (every_part or part.is_by_hand or part.grade.manual_score is not None)
        ]
    if not marks_by_hand:
        raise CourseError(
            f"Nothing in {assignment} is marked by hand. To change an automatic mark, "
            "ask for a sheet with --all."
        )
    content = csv_bytes([[*_HEADINGS], *marks_by_hand])
    path = course.publish(Path(f"{assignment}_by_hand.csv"), content)
    print(f"Fill in the columns mark and comment of {path}, and then run")
    print(f"  {course.command(f'mark {assignment}')}")


def _row(mark: Mark, part: Part) -> list[str | float | None]:
    answer = part.cell.source[:_LONGEST_ANSWER] if part.cell and part.is_by_hand else ""
    if part.cell and part.cell.get("attachments"):
        answer += "\n(It has a picture, which is on the student's page of feedback.)"
    comment = part.comment.manual_comment if part.comment else None
    most, given = part.grade.max_score, part.grade.manual_score
    return [mark.student, part.name, most, given, comment, answer]


def read_sheet(course: Course, assignment: str, path: Path | None) -> None:
    path = path or course.root / f"{assignment}_by_hand.csv"
    wanted = "student_id, part, mark and comment"
    table = read_table(path, ["student id"], wanted)
    if "part" not in table.columns or not table.first_of("mark", "comment"):
        raise CourseError(f"{path} needs the columns {wanted}.")
    entered: dict[tuple[str, str], tuple[str, str]] = {}
    with graded_marks(course, [assignment]) as (gradebook, marks):
        for line, row in table.rows:
            given = row.get("mark", ""), from_text(row.get("comment", ""))
            if not any(given):
                continue
            try:
                if row[""]:
                    raise CourseError("it has more fields than there are headings")
                mark = _student(from_text(row["student id"]), marks)
                if entered.setdefault((mark.student, row["part"]), given) != given:
                    raise CourseError("an earlier line marks the same part differently")
                _enter(parts_of(course, mark), row["part"], *given)
            except CourseError as error:
                raise CourseError(
                    f"Nothing was entered. {path}, line {line}: {error}."
                ) from None
        gradebook.db.commit()
    if table.guess:
        print(f"The encoding is a guess ({table.guess}), so check any accents.")
    print(f"Entered {counted(len(entered), 'row')}.")
    write_marks(course)


def _student(name: str, marks: list[Mark]) -> Mark:
    graded = [mark for mark in marks if mark.entry]
    # A spreadsheet drops the leading zeros of an id.
    found = [mark for mark in graded if mark.student == name] or [
        mark for mark in graded if name.isdigit() and mark.student.lstrip("0") == name
    ]
    if len(found) != 1:
        raise CourseError(f"no student {name!r} has graded work in this assignment")
    return found[0]


def _enter(parts: list[Part], name: str, mark: str, comment: str) -> None:
    marked = {part.name: part for part in parts if part.grade is not None}
    if name not in marked:
        raise CourseError(f"there is no part {name!r}; choose from {', '.join(marked)}")
    part = marked[name]
    if mark.lower() == _CLEAR:
        part.grade.manual_score = None
        part.grade.needs_manual_grade = (
            part.is_by_hand and part.grade.auto_score is None
        )
    elif mark:
        part.grade.manual_score = _number(mark, part.grade)
        part.grade.needs_manual_grade = False
    if comment:
        # nbgrader keeps comments on answers only, so a check's goes on its answer.
        above = [p.comment for p in parts[: parts.index(part) + 1] if p.comment]
        if not above:
            raise CourseError(f"{name} has no answer cell to hold a comment")
        above[-1].manual_comment = None if comment.lower() == _CLEAR else comment


def _number(text: str, grade: Any) -> float:
    if not _NUMBER.fullmatch(text):
        raise CourseError(f"the mark {text!r} is not a number such as 2 or 1.5")
    number = float(text.replace(",", "."))
    # A mark on a part worth 0 is a bonus.
    whose = "part's" if grade.max_score else "assignment's"
    if number > (most := grade.max_score or grade.assignment.max_score):
        raise CourseError(f"the mark {text} is more than the {whose} {most:g}")
    return number
