"""One module for each learning system."""

from course._read.archive import Entry
from course._store.layout import Course
from course._systems.base import Claims, System
from course._systems.blackboard import Blackboard
from course._systems.brightspace import Brightspace
from course._systems.canvas import Canvas
from course._systems.moodle import Moodle
from course._systems.plain import configured_claims, plain_claims

# Those whose files' names are the least likely to arise by chance come first.
SYSTEMS = [Moodle(), Blackboard(), Brightspace(), Canvas(), System()]


def system_named(name: str) -> System:
    return next(system for system in SYSTEMS if system.name == name)


def claims(course: Course, assignment: str, entries: list[Entry]) -> Claims:
    """Whose each file of a download is, by the first convention that any follows."""
    tries = [system.claims(assignment, entries) for system in SYSTEMS]
    tries.insert(0, configured_claims(course, entries))
    return next(filter(any, tries), None) or plain_claims(course, assignment, entries)
