"""The class list, from any system, and whose folder is whose on it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from course._read.tables import Row, Table, from_text, read_table
from course._store.layout import Course, CourseError, portable, words
from course._store.receipt import Receipt
from course._systems import SYSTEMS, system_named
from course._systems.base import Member, System

_Key = tuple[str, str]  # a way to know a student, and what it gives


@dataclass(frozen=True)
class Roster:
    system: System
    members: list[Member]
    table: Table

    def id_of(self, member: Member) -> str:
        """The id in the marks, until work arrives in a folder of another name."""
        return self.system.student_id(member.name, member.number)

    def match(self, receipts: dict[str, Receipt]) -> dict[str, Member]:
        """The member that each student's folder stands for, where there is just one."""
        index: dict[_Key, list[Member]] = defaultdict(list)
        for member in self.members:
            for key in set(self._keys_of_member(member)):
                index[key].append(member)
        matches: dict[str, Member] = {}
        for student, receipt in receipts.items():
            for key in self._keys_of_folder(student, receipt):
                if len(index[key]) == 1:
                    matches.setdefault(student, index[key][0])
        return matches

    def _keys_of_member(self, member: Member) -> Iterator[_Key]:
        for name in filter(None, [self.id_of(member), member.number, *member.logins]):
            yield "id", name
            yield "any case", portable(name).casefold()
        parts = words(member.name)
        for cut in range(len(parts)):  # The surname may come first or last.
            yield "name", "".join(parts[cut:] + parts[:cut])
        # A spreadsheet drops the leading zeros of an id.
        yield "number", member.number.lstrip("0")

    def _keys_of_folder(self, student: str, receipt: Receipt) -> Iterator[_Key]:
        """The surest come first."""
        student = re.sub(r"~[\da-f]{4}$", "", student)  # as `folder_for` marks it
        yield "id", student
        yield "any case", portable(student).casefold()
        name, _, number = student.rpartition("_")
        agree = self.system.numbers_agree and system_named(receipt.system).numbers_agree
        # A list of the instructor's own need not use the learning system's numbers.
        if not (agree and self.system.name):
            parts = words(receipt.name or name)
            # Some universities have their systems put an id beside the name.
            ids = [part for part in parts if re.search(r"\d{4}", part)]
            yield from (("any case", part) for part in ids)
            yield "name", "".join(part for part in parts if part not in ids)
        if agree and number.isdigit():
            yield "number", number.lstrip("0")


def receipts_of(course: Course, assignments: list[str]) -> dict[str, Receipt]:
    """Each student's receipt, from the last of these assignments that has one."""
    receipts: dict[str, Receipt] = {}
    for name in assignments:
        for student in course.submitters(name):
            receipt = Receipt.of(course.submitted(student, name))
            if receipt.system or student not in receipts:
                receipts[student] = receipt
    return receipts


def roster_path(assignment: str | None = None) -> Path:
    return Path("rosters", f"{assignment}.csv") if assignment else Path("roster.csv")


def roster_for(course: Course, assignment: str) -> Roster:
    """The roster, which is empty if none has been given."""
    for path in (course.root / roster_path(assignment), course.root / roster_path()):
        if path.is_file():
            return read_roster(path)
    return Roster(system_named(""), [], Table({}, [], ""))


def read_roster(path: Path) -> Roster:
    keys = [key for system in SYSTEMS for key in system.keys]
    wanted = "one that is student_id, ID, Identifier, Username or OrgDefinedId"
    table = read_table(path, keys, wanted)
    system = next(system for system in SYSTEMS if all(map(table.has, system.signs)))
    if not (key := table.first_of(*system.keys)):
        raise CourseError(f"{path} needs a column student_id.")
    members: dict[str, Member] = {}
    for line, row in table.rows:
        try:
            if not (member := _member(system, row[key], row)):
                continue
            if (first := members.setdefault(member.number, member)).name != member.name:
                raise CourseError(f"{first.name} also has id {member.number}")
        except CourseError as error:
            raise CourseError(f"{path}, line {line}: {error}.") from None
    if not members:
        raise CourseError(f"{path} lists no students.")
    return Roster(system, list(members.values()), table)


def _member(system: System, field: str, row: Row) -> Member | None:
    if row[""]:
        raise CourseError("it has more fields than headings. Quote any with a comma")
    number = re.sub(r"^(\d+)\.0+$", r"\1", from_text(field))
    if re.fullmatch(r"\d[.,]\d+E\+\d+", number):
        raise CourseError(
            f"a spreadsheet has rounded an id to {number}. Download it anew"
        )
    member = system.member(number, row)
    if member and not re.fullmatch(system.number_pattern, member.number):
        raise CourseError(f"{field!r} is not a student's number or id")
    return member
