"""The class list: Canvas's gradebook, Moodle's grading worksheet, or a plain table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from course._read.tables import Table, from_text, read_table
from course._store.layout import Course, CourseError, words
from course._systems.plain import student_id

_IDS = ("identifier", "student id", "id", "id number", "username", "student number")
_MOODLE_LATE = re.compile(r"(\d[\w\s]*\slate)\b")


@dataclass(frozen=True)
class Member:
    id: str  # the id in the marks, until work arrives in a folder of another name
    number: str
    name: str
    fields: dict[str, str]

    @property
    def late(self) -> str:
        """Moodle's words for how late the work was."""
        match = _MOODLE_LATE.search(self.fields.get("status", ""))
        return match[1] if match else ""

    @property
    def has_submitted(self) -> bool:
        return self.fields.get("status", "").startswith("Submitted for grading")


@dataclass(frozen=True)
class Roster:
    system: str
    members: list[Member]
    table: Table

    def match(self, students: Sequence[str]) -> dict[str, Member]:
        """The member that each of these ids stands for, where there is just one."""
        matches: dict[str, Member] = {}
        # A list of the instructor's own need not use the learning system's numbers.
        by_name = [] if self.system else [_has_name]
        for test in (_has_id, *by_name, _has_number):
            for student in students:
                members = [member for member in self.members if test(student, member)]
                if len(members) == 1:
                    matches.setdefault(student, members[0])
        return matches


def _has_id(student: str, member: Member) -> bool:
    logins = [member.fields.get(name, "") for name in ("sis login id", "sis user id")]
    names = [member.id, member.number, *logins]
    return student.casefold() in (name.casefold() for name in names)


def _has_name(student: str, member: Member) -> bool:
    """Whether the name in a collected id is the member's, surname first or last."""
    letters = "".join(words(student.rpartition("_")[0]))
    parts = words(member.name)
    turns = ("".join(parts[cut:] + parts[:cut]) for cut in range(len(parts)))
    return letters in turns


def _has_number(student: str, member: Member) -> bool:
    # A spreadsheet drops the leading zeros of an id.
    number = student.rsplit("_", 1)[-1]
    return number.isdigit() and number.lstrip("0") == member.number.lstrip("0")


def roster_path(assignment: str | None = None) -> Path:
    return Path("rosters", f"{assignment}.csv") if assignment else Path("roster.csv")


def roster_for(course: Course, assignment: str) -> Roster | None:
    for path in (course.root / roster_path(assignment), course.root / roster_path()):
        if path.is_file():
            return read_roster(path)
    return None


def read_roster(path: Path) -> Roster:
    table = read_table(path, _IDS, "one that is student_id, ID or Identifier")
    key = table.first_of(*_IDS)
    if {"identifier", "last modified grade"} <= table.columns.keys():
        system = "moodle"
    elif {"id", "section"} <= table.columns.keys() and table.first_of(
        "student", "lastname"
    ):
        system, key = "canvas", "id"
    else:
        system = ""
    members: dict[str, Member] = {}
    for line, row in table.rows:
        number, name = from_text(row[key]), _name(row)
        if system == "canvas" and not (number or row["section"]):
            continue  # the points possible, and the rules for posting marks
        number = re.sub(r"^(\d+)\.0+$", r"\1", number)
        if system == "moodle":
            number = number.removeprefix("Participant").strip()
        where = f"{path}, line {line}"
        if row[""]:
            raise CourseError(
                f"{where} has more fields than there are headings. Put quotes round "
                "any that holds a comma."
            )
        if not number or (system and not number.isdigit()):
            raise CourseError(f"{where}: {row[key]!r} is not a student's number or id.")
        if re.fullmatch(r"\d[.,]\d+E\+\d+", number):
            raise CourseError(
                f"{where}: a spreadsheet has rounded an id to {number}. Download the "
                "list again."
            )
        if number in members and members[number].name != name:
            raise CourseError(f"{where}: {members[number].name} also has id {number}.")
        # Canvas runs the words of a name together in the names of its files.
        in_id = "".join(words(name)) if system == "canvas" else name
        known_as = student_id(in_id, number) if system else number
        members.setdefault(number, Member(known_as, number, name, row))
    if not members:
        raise CourseError(f"{path} lists no students.")
    return Roster(system, list(members.values()), table)


def _name(row: dict[str, str]) -> str:
    for heading in ("full name", "name", "student", "student name"):
        if row.get(heading):
            return from_text(row[heading])
    if row.get("lastname"):
        return f"{row['lastname']}, {row.get('firstname', '')}"
    return f"{row.get('first name', '')} {row.get('last name', '')}".strip()
