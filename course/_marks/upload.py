"""The file of marks for a learning system, which overwrites nothing unasked."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from course._marks.mark import Mark
from course._marks.roster import Roster
from course._read.tables import number_in
from course._store.layout import Course, CourseError, words, write_whole
from course._systems.base import Column, Member, Sent, System

EVERYONE = "all"
_CHOICES = "columns.json"


class NoRosterError(CourseError):
    """No fault in itself, since the instructor may want only the totals."""


@dataclass
class Upload:
    system: System
    content: bytes = b""
    remarks: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # why, for each student


def upload_for(
    course: Course,
    system: System,
    roster: Roster | None,
    marks: list[Mark],
    chosen: str | None,
    replacing: Collection[str],
) -> Upload:
    """The marks of one assignment. The roster is the system's own, if there is one."""
    upload, assignment, most = Upload(system), marks[0].assignment, marks[0].max_score
    column = _column(course, system, roster, marks, chosen)
    if column is None:
        if system.needs_column:
            raise NoRosterError(f"first give `roster` {system.roster_advice}")
        # With no column, nothing shows who is excused, so nobody gets 0 for absence.
        marks = [mark for mark in marks if mark.entry]
        column = Column(assignment, assignment, f"{most:g}")
        upload.remarks.append(
            f"without its column in {system.roster_advice}, you must check that it is "
            f"out of {most:g} there, holds no marks yet, and is not group work"
        )
    if not (column.points or column.fault):
        column = replace(column, points=f"{most:g}")
        upload.remarks.append(
            f"the roster has no maximum, so check that it is {most:g}"
        )
    points = _points(column, most)
    if points != most:
        upload.remarks.append(f"marks out of {most:g} are scaled to {points:g}")
    sent: Sent = []
    for member, mark in _addressed(upload, roster, marks):
        score = round(mark.score * points / (most or 1), 2)
        if system.caps_marks and score > points:
            upload.remarks.append(
                f"{mark.student}'s {mark.score:g} is cut to the maximum"
            )
            score = points
        held = system.held(member, column, has_work=bool(mark.entry))
        if obstacle := _obstacle(mark, member, held, score, replacing):
            upload.left_out[mark.student] = obstacle
        else:
            sent.append((member, score))
    if sent:
        upload.content = system.upload(column, sent)
    return upload


def _obstacle(
    mark: Mark, member: Member, held: str, score: float, replacing: Collection[str]
) -> str:
    if mark.student in replacing and not member.is_locked:
        return ""
    if mark.doubt or not held or number_in(held) == score:
        return mark.doubt
    if EVERYONE in replacing and mark.entry and re.search(r"\d", held):
        return ""
    return f"it holds {held}, and the mark here is {score:g}"


def _addressed(
    upload: Upload, roster: Roster | None, marks: list[Mark]
) -> list[tuple[Member, Mark]]:
    """Each mark that has a row in the system, with the student of that row."""
    rows: dict[str, tuple[Member, Mark]] = {}
    for mark in marks:
        member, receipt = mark.member, mark.receipt
        if not roster:
            has_number = (
                receipt.system == upload.system.name and receipt.number.isdigit()
            )
            member = Member(receipt.number, mark.name) if has_number else None
        if not member:
            if mark.entry:
                upload.left_out[mark.student] = mark.doubt or "it has no such student"
        elif (first := rows.setdefault(member.number, (member, mark))[1]) is not mark:
            raise CourseError(
                f"{first.student} and {mark.student} are both student "
                f"{member.number}. Put the work in one folder, and grade again"
            )
    return list(rows.values())


def _points(column: Column, most: float) -> float:
    points = number_in(column.points)
    if column.fault:
        cause = column.fault
    elif points is None:
        cause = f"has no maximum that can be read ({column.points!r})"
    elif bool(points) != bool(most):
        cause = f"is out of {points:g}, and the marks are out of {most:g}"
    else:
        return points
    raise CourseError(
        f"its column {column.title!r} {cause}. Have it graded in points there, and "
        "give `roster` a new download"
    )


def _column(
    course: Course,
    system: System,
    roster: Roster | None,
    marks: list[Mark],
    chosen: str | None,
) -> Column | None:
    """The assignment's column. One that is only like it may be another's, so ask."""
    columns = system.columns(roster.table) if roster else []
    if not roster or not (columns or chosen or system.needs_column):
        return None
    if system.renumbers:
        return columns[0]  # The roster is that of one assignment.
    assignment, path = marks[0].assignment, course.root / _CHOICES
    choices = json.loads(path.read_bytes()) if path.is_file() else {}
    titles = {mark.receipt.title for mark in marks} - {""}
    given = chosen or choices.get(assignment)
    found = _named(columns, [given] if given else [assignment, *titles])
    if len(found) != 1:
        headings = "".join(f"\n    {column.heading}" for column in found or columns)
        command = course.command(f'export {assignment} --column "TITLE"')
        raise CourseError(
            f"name its column with\n  {command}\nIf it is missing, make it there and "
            f"give `roster` a new download. The roster has:{headings or ' none'}"
        )
    if chosen:
        choices[assignment] = found[0].number or found[0].title
        write_whole(path, json.dumps(choices, indent=1).encode())
    return found[0]


def _named(columns: list[Column], names: list[str]) -> list[Column]:
    exact = [c for c in columns if {c.heading, c.number}.intersection(names)]
    return exact or [c for c in columns if words(c.title) in map(words, names)]
