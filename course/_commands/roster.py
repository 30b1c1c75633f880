"""Keep a list of the class."""

from pathlib import Path

from course._marks.roster import read_roster, receipts_of, roster_path
from course._store.layout import Course, CourseError, counted
from course._systems import system_named


def add_roster(course: Course, path: Path, assignment: str | None) -> None:
    roster = read_roster(path)
    if roster.system.renumbers and not assignment:
        command = course.command("roster FILE ASSIGNMENT")
        raise CourseError(
            f"Each assignment has its own list, so name the one: {command}"
        )
    receipts = receipts_of(course, [assignment] if assignment else course.assignments())
    matched = roster.match(receipts)
    if not matched and not all(member.doubt for member in roster.members):
        for system in (system_named(receipt.system) for receipt in receipts.values()):
            if system.renumbers or not system.numbers_agree:
                raise CourseError(
                    f"Nobody who handed in work is in {path}. For work from "
                    f"{system.title}, give {system.roster_advice}."
                )
    course.publish(roster_path(assignment), path.read_bytes())
    for name in [] if assignment else course.assignments():
        if (own := course.root / roster_path(name)).is_file():
            print(f"For {name}, {own} is still the roster.")
    if roster.table.guess:
        print(f"The encoding is a guess ({roster.table.guess}), so check any accents.")
    origin = f" from {roster.system.title}" if roster.system.name else ""
    print(f"The roster{origin} has {counted(len(roster.members), 'student')}.")
    if strangers := [student for student in receipts if student not in matched]:
        print(f"Not on it, though they handed in work: {', '.join(sorted(strangers))}")
