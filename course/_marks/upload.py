"""The file of marks for a learning system, which overwrites nothing unasked."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from course._marks.mark import Mark
from course._marks.roster import Roster
from course._read.tables import number_in
from course._store.layout import Course, CourseError, words, write_whole
from course._systems.base import Column, Member, System

EVERYONE = "all"
_CHOICES = "columns.json"


@dataclass
class Upload:
    """One assignment's marks, on their way to one system."""

    course: Course
    system: System
    roster: Roster  # which says nothing of this system unless it is its own
    marks: list[Mark]
    remarks: list[str] = field(default_factory=list)

    def content(self, chosen: str | None, replacing: Collection[str]) -> bytes:
        """The file to import, or nothing if no mark can go."""
        column, most = self._column(chosen), self.marks[0].max_score
        if not column and (chosen or self.system.needs_column):
            self.remarks.append(f"first give `roster` {self.system.roster_advice}")
            return b""
        # With no column, nothing shows who is excused, so nobody gets 0 for absence.
        marks = [mark for mark in self.marks if column or mark.entry]
        column = self._with_points(column, most)
        points, sent = float(column.points), []
        for member, mark in self._addressed(marks):
            score = round(mark.score * points / (most or 1), 2)
            if self.system.caps_marks and score > points:
                self.remarks.append(f"{mark.student}'s mark is cut to the maximum")
                score = points
            held = self.system.held(member, column, has_work=bool(mark.entry))
            is_asked_for = mark.student in replacing and not member.is_locked
            obstacle = _obstacle(mark, held, score, EVERYONE in replacing)
            if obstacle and not is_asked_for:
                self.remarks.append(f"left out {mark.student}, since {obstacle}")
            else:
                sent.append((member, score))
        return self.system.upload(column, sent) if sent else b""

    def _column(self, chosen: str | None) -> Column | None:
        """The assignment's column. A title that is only like it may be another's."""
        if self.roster.system is not self.system:
            return None
        columns = self.system.columns(self.roster.table)
        if self.system.renumbers or not (columns or chosen or self.system.needs_column):
            return next(iter(columns), None)  # Moodle's roster is of one assignment.
        assignment, path = self.marks[0].assignment, self.course.root / _CHOICES
        choices = json.loads(path.read_bytes()) if path.is_file() else {}
        titles = {assignment, *(mark.receipt.title for mark in self.marks)} - {""}
        given = chosen or choices.get(assignment)
        names = {given} if given else titles
        found = [c for c in columns if names & {c.heading, c.number}]
        found = found or [c for c in columns if words(c.title) in map(words, names)]
        if len(found) != 1:
            headings = "".join(f"\n    {column.heading}" for column in found or columns)
            command = self.course.command(f'export {assignment} --column "TITLE"')
            raise CourseError(
                f"name its column with\n  {command}\nIf it is missing, make it there "
                f"and give `roster` a new download. There are:{headings or ' none'}"
            )
        if chosen:
            choices[assignment] = found[0].number or found[0].title
            write_whole(path, json.dumps(choices, indent=1).encode())
        return found[0]

    def _with_points(self, column: Column | None, most: float) -> Column:
        """The column, with a plain number for its points."""
        if not column:
            self.remarks.append(
                f"without its column in {self.system.roster_advice}, you must check "
                "that it holds no marks yet, and is not group work"
            )
            column = Column(self.marks[0].assignment, self.marks[0].assignment)
        points = number_in(column.points) if column.points else most
        if column.kind or points is None or bool(points) != bool(most):
            fault = (
                f"graded by {column.kind}" if column.kind else f"out of {column.points}"
            )
            raise CourseError(
                f"its column {column.title!r} is {fault}. Have it graded in points "
                "there, and give `roster` a new download."
            )
        if not column.points:
            self.remarks.append(f"check that it is out of {most:g} there")
        elif points != most:
            self.remarks.append(f"marks out of {most:g} are scaled to {points:g}")
        return replace(column, points=str(points))

    def _addressed(self, marks: list[Mark]) -> list[tuple[Member, Mark]]:
        """Each mark that has a row in the system, with the student of that row."""
        rows: dict[str, tuple[Member, Mark]] = {}
        for mark in marks:
            member, own = mark.member, mark.receipt
            if self.roster.system is not self.system:
                has_number = own.system == self.system.name and own.number.isdigit()
                member = Member(own.number, mark.name) if has_number else None
            if member and member.number in rows:
                raise CourseError(
                    f"{rows[member.number][1].student} and {mark.student} are both "
                    f"student {member.number}. Put the work in one folder, and grade."
                )
            if member:
                rows[member.number] = member, mark
            elif mark.entry:
                reason = mark.doubt or "it has no such student"
                self.remarks.append(f"left out {mark.student}, since {reason}")
        return list(rows.values())


def _obstacle(mark: Mark, held: str, score: float, replace_numbers: bool) -> str:
    gives_way = replace_numbers and mark.entry and re.search(r"\d", held)
    if mark.doubt or not held or number_in(held) == score or gives_way:
        return mark.doubt
    return f"it holds {held}, and the mark here is {score:g}"
