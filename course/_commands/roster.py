"""Keep a list of the class."""

from pathlib import Path

from course._marks.roster import read_roster, roster_path
from course._store.layout import Course, CourseError, counted
from course._store.receipt import Receipt


def add_roster(course: Course, path: Path, assignment: str | None = None) -> None:
    roster = read_roster(path)
    if roster.system == "moodle" and not assignment:
        raise CourseError(
            "Moodle numbers the class afresh for each assignment, so name the one that "
            "this worksheet is for: python -m course roster FILE ASSIGNMENT"
        )
    systems = {
        student: Receipt.of(course.submitted(student, name)).system
        for name in ([assignment] if assignment else course.assignments())
        for student in course.submitters(name)
    }
    matched = roster.match(list(systems))
    if "moodle" in systems.values() and not matched:
        raise CourseError(
            f"Nobody who handed in work is in {path}. For work from Moodle, give the "
            "grading worksheet of the same assignment, downloaded in English."
        )
    course.publish(roster_path(assignment), path.read_bytes())
    if roster.table.guess:
        print(f"The encoding is a guess ({roster.table.guess}), so check any accents.")
    print(f"The roster has {counted(len(roster.members), 'student')}.")
    if strangers := [student for student in systems if student not in matched]:
        print(f"Not on it, though they handed in work: {', '.join(strangers)}")
