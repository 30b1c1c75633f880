"""One module for each learning system."""

from course._read.archive import Entry
from course._store.layout import Course
from course._systems.base import Claim, System
from course._systems.blackboard import Blackboard
from course._systems.brightspace import Brightspace
from course._systems.canvas import Canvas
from course._systems.moodle import Moodle
from course._systems.plain import Configured, Plain

# Those whose files' names are the least likely to arise by chance come first.
SYSTEMS = [Moodle(), Blackboard(), Brightspace(), Canvas(), Plain()]


def system_named(name: str) -> System:
    return next(system for system in SYSTEMS if system.name == name)


def claims(
    course: Course, assignment: str, entries: list[Entry]
) -> tuple[list[Claim], list[Entry]]:
    """The files of a download whose owners can be told, and the rest."""
    for system in [Configured(), *SYSTEMS]:
        if any(found := system.claims(course, assignment, entries)):
            rest = [
                entry
                for entry, claim in zip(entries, found, strict=True)
                if not claim and entry.parts[-1] not in system.own_files
            ]
            return list(filter(None, found)), rest
    return [], entries
