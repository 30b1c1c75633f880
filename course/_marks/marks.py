# mypy: disable-error-code="import-untyped"
"""Each student's mark in each assignment, with whatever a person should know of it."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook

from course._marks.roster import Member, roster_for
from course._store.gradebook import grades_of, score_of
from course._store.layout import Course, CourseError, counted, words
from course._store.receipt import Receipt
from course._store.result import Result, work_digest


@dataclass
class Mark:
    student: str
    assignment: str
    max_score: float
    receipt: Receipt
    entry: Any = None  # the gradebook's submission
    member: Member | None = None
    notes: list[str] = field(default_factory=list)
    private_notes: list[str] = field(default_factory=list)  # not for the student
    needs_person: bool = False
    awaits_grading: bool = False
    is_missing: bool = False  # There seems to be work, but it is not where it belongs.

    @property
    def score(self) -> float:
        return score_of(self.entry) if self.entry else 0.0

    @property
    def to_mark(self) -> int:
        return sum(
            grade.needs_manual_grade
            for grade in grades_of(self.entry)
            if grade.max_score or grade.manual_score is not None
        )

    @property
    def name(self) -> str:
        return self.member.name if self.member else self.receipt.name

    @property
    def note(self) -> str:
        return "; ".join(self.notes)

    def flag(self, note: str) -> None:
        self.notes.append(note)
        self.needs_person = True


def all_marks(course: Course, gradebook: Gradebook) -> list[Mark]:
    """A mark for each student in each assignment that anyone has submitted."""
    students = sorted({one.id for one in gradebook.students}.union(course.students()))
    people = moodle_people(course)
    marks = [
        mark
        for assignment in gradebook.assignments
        if assignment.submissions or course.submitters(assignment.name)
        for mark in _marks_in(course, assignment, students, people)
    ]
    return sorted(marks, key=lambda mark: (mark.student, mark.assignment))


@contextmanager
def graded_marks(
    course: Course, assignments: Sequence[str]
) -> Iterator[tuple[Gradebook, list[Mark]]]:
    """The marks in these assignments, unless some of the work has yet to be graded."""
    submitted = {name for name in assignments if course.submitters(name)}
    if not submitted:
        raise CourseError("There are no marks yet, since nothing has been collected.")
    with Gradebook(course.database) as gradebook:
        marks = [m for m in all_marks(course, gradebook) if m.assignment in assignments]
        waiting = submitted - {mark.assignment for mark in marks}
        waiting |= {mark.assignment for mark in marks if mark.awaits_grading}
        if waiting:
            raise CourseError(
                "Some work is new or has changed. First run\n  "
                f"python -m course grade {' '.join(sorted(waiting))}"
            )
        yield gradebook, marks


def moodle_people(course: Course) -> dict[str, str]:
    """The name behind each id from Moodle, where each assignment brings a new id."""
    return {
        student: student.rsplit("_", 1)[0]
        for assignment in course.assignments()
        for student in course.submitters(assignment)
        if Receipt.of(course.submitted(student, assignment)).system == "moodle"
    }


def _marks_in(
    course: Course, assignment: Any, students: list[str], people: dict[str, str]
) -> list[Mark]:
    name = assignment.name
    entries = {entry.student_id: entry for entry in assignment.submissions}
    present = sorted(entries.keys() | set(course.submitters(name)))
    roster = roster_for(course, name)
    members = roster.match(students) if roster else {}
    # Of one student's two folders, the one that was removed gives way to the other.
    here = {members[s].number for s in course.submitters(name) if s in members}
    for student in entries.keys() - set(course.submitters(name)):
        if student in members and members[student].number in here:
            del members[student]
    strays = [path.relative_to(course.root) for path in course.strays()]
    seen = {people[student] for student in present if student in people}
    numbers = Counter(members[s].number for s in present if s in members)
    marks = []

    def add(student: str, member: Member | None) -> Mark:
        receipt = Receipt.of(course.submitted(student, name))
        entry = entries.get(student)
        marks.append(Mark(student, name, assignment.max_score, receipt, entry, member))
        return marks[-1]

    for student in present:
        mark = add(student, members.get(student))
        _note_grading(course, mark)
        public = len(mark.notes)
        if roster and not mark.member and course.submitted(student, name).is_dir():
            mark.flag("not on the roster")
        elif mark.member:
            _note_roster(mark, mark.member, numbers[mark.member.number])
        mark.private_notes = mark.notes[public:]
    for student in students:
        member = members.get(student)
        if student in present or (member and member.number in numbers):
            continue
        if student in people and not member:
            if people[student] in seen or (roster and roster.system == "moodle"):
                continue
            seen.add(people[student])
        if member:
            numbers[member.number] += 1
        _note_absence(course, add(student, member), strays, people)
    for member in roster.members if roster else []:
        if member.number not in numbers:
            _note_absence(course, add(member.id, member), strays, people)
    return marks


def _note_grading(course: Course, mark: Mark) -> None:
    submitted = course.submitted(mark.student, mark.assignment)
    result = stored_result(course, mark.student, mark.assignment)
    if not submitted.is_dir():
        mark.flag("no longer in submitted/; these marks are from an earlier run")
    elif not mark.entry or result.work != work_digest(submitted):
        mark.flag("changed since it was graded" if mark.entry else "not graded yet")
        mark.awaits_grading = True
    else:
        mark.notes += result.notes
        mark.needs_person = result.needs_person
    arrivals = mark.receipt.files
    graded = [arrivals[file] for file in result.files.values() if file in arrivals]
    if mark.entry and (seconds := mark.entry.total_seconds_late):
        penalty = mark.entry.late_submission_penalty
        cost = f", which cost {penalty:g}" if penalty else ""
        mark.notes.append(f"late by {seconds / 3600:.1f} hours{cost}")
    elif mark.member and mark.member.late:
        mark.notes.append(mark.member.late)
    elif any(arrival.late for arrival in graded or arrivals.values()):
        mark.notes.append("late")


def stored_result(course: Course, student: str, assignment: str) -> Result:
    """The result that `grade` left, or what the folder shows if nbgrader filled it."""
    graded = course.autograded(student, assignment)
    if result := Result.of(graded):
        return result
    result = Result(work_digest(course.submitted(student, assignment)))
    for source in course.notebooks(assignment):
        if (graded / source.name).is_file():
            notebook = json.loads((graded / source.name).read_bytes())
            for stop in notebook["metadata"].get("stops", []):
                result.flag(stop)
        else:
            result.work = ""
    return result


def _note_roster(mark: Mark, member: Member, folders: int) -> None:
    if folders > 1:
        mark.flag(f"{folders} folders belong to student {member.number}; keep one")
    # Moodle puts a group's number where a participant's would be.
    own, listed = set(words(mark.receipt.name)), set(words(member.name))
    if (
        mark.receipt.system == "moodle"
        and listed
        and not own & {*listed, "participant"}
    ):
        mark.flag(f"the roster gives number {member.number} to {member.name}")
        mark.is_missing = True


def _note_absence(
    course: Course, mark: Mark, strays: list[Path], people: dict[str, str]
) -> None:
    """Look wherever else the work might be, before saying that there is none."""
    name = mark.student.rsplit("_", 1)[0]
    for student in sorted({mark.student, *(s for s in people if people[s] == name)}):
        for graded in sorted((course.root / "autograded" / student).glob("*")):
            result = Result.of(graded)
            if result and (file := result.elsewhere.get(mark.assignment)):
                mark.flag(f"handed in under {graded.name}, as {file}")
    for path in strays:
        if _may_belong(path, mark, course.assignments()):
            mark.flag(f"not graded: see {path.as_posix()}")
    if mark.member and mark.member.has_submitted:
        mark.flag("Moodle has a submission that has not been collected")
    mark.is_missing = mark.needs_person
    if not mark.notes:
        mark.notes.append("not submitted")


def _may_belong(path: Path, mark: Mark, assignments: list[str]) -> bool:
    named = [name for name in assignments if name in path.as_posix()]
    if named and mark.assignment not in named:
        return False
    in_path = set(words(" ".join(path.parts[1:])))
    signs = [mark.student, mark.name, mark.member.number if mark.member else ""]
    return any(words(sign) and set(words(sign)) <= in_path for sign in signs)


def report(course: Course) -> None:
    """List what a person must look at, and end with the count."""
    with Gradebook(course.database) as gradebook:
        lines = [
            f"{mark.assignment}, {mark.student}: {'; '.join(reasons)}"
            for mark in all_marks(course, gradebook)
            if (reasons := _reasons(mark))
        ]
    lines += [f"Not in a folder STUDENT/ASSIGNMENT: {path}" for path in course.strays()]
    for line in lines:
        print(f"  {line}")
    verb = "needs" if len(lines) == 1 else "need"
    print(f"{counted(len(lines), 'submission')} {verb} a person.")


def _reasons(mark: Mark) -> list[str]:
    waiting = [f"{counted(mark.to_mark, 'cell')} to mark"] if mark.to_mark else []
    return [*(mark.notes if mark.needs_person else []), *waiting]
