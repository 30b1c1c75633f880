# mypy: disable-error-code="import-untyped, no-untyped-call"
"""No learning system: files that a person has named."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from traitlets.config.loader import PyFileConfigLoader

from course._read.archive import Entry
from course._store.layout import Course, words
from course._systems.base import Claim, Claims, Owner

_NAMELESS = re.compile(
    r"(?i)(?:(?:untitled|copy of|notebook|assignments?|homework|hw|version|v|final"
    r"|draft)[\W_]*+\d{0,2}[\W_]*+)*"
)
_WORK = re.compile(r"(?i)\.(?:ipynb(?:\.json|\.txt)?|py|zip)$")


def configured_claims(course: Course, entries: list[Entry]) -> Claims:
    """By nbgrader's own collector, if the settings give it a pattern for file names."""
    loader = PyFileConfigLoader("nbgrader_config.py", str(course.root))
    config = loader.load_config()
    if "named_regexp" not in config.FileNameCollectorPlugin:
        return []
    from nbgrader.plugins import FileNameCollectorPlugin

    collector = FileNameCollectorPlugin(config=config)
    collector.log.setLevel("ERROR")

    def parse(entry: Entry) -> Claim | None:
        collector.valid_ext = [PurePosixPath(entry.path).suffix]
        fields = collector.collect(f"/{entry.path}") or {}
        student = PurePosixPath(fields.get("student_id") or "").name
        if not student or student.startswith("."):
            return None
        timestamp = fields.get("timestamp") or ""
        entry = replace(entry, parts=entry.parts[-1:])
        return Claim(Owner("", student), entry, timestamp=timestamp)

    return list(map(parse, entries))


def plain_claims(course: Course, assignment: str, entries: list[Entry]) -> Claims:
    """A folder for each student, or a file named after each."""
    paths = [entry.parts for entry in entries]
    while _in_wrapper(course, assignment, paths):
        paths = [path[1:] for path in paths]
    owners = [
        path[0] if len(path) > 1 else _student_in(path[0], assignment) for path in paths
    ]
    students = set(course.students()).union(
        owner
        for owner, path in zip(owners, paths, strict=True)
        if len(path) > 1 or _WORK.search(path[0])
    )
    students -= {"", *course.assignments()}
    others = set(course.assignments()) - {assignment}
    found: Claims = []
    for owner, path, entry in zip(owners, paths, entries, strict=True):
        inside = path[1:] or path
        if len(inside) > 1 and inside[0] == assignment:
            inside = inside[1:]
        placed = owner in students and inside[0] not in others
        claim = Claim(Owner("", owner), replace(entry, parts=inside))
        found.append(claim if placed else None)
    return found


def _in_wrapper(course: Course, assignment: str, paths: list[tuple[str, ...]]) -> bool:
    """Whether everything lies in one folder, which is the class's and no student's."""
    if len({path[0] for path in paths}) != 1 or any(len(path) == 1 for path in paths):
        return False
    top = paths[0][0]
    if top == assignment or top.lower() in ("submitted", "submissions"):
        return True
    if top in course.students():
        return False
    children = {path[1] for path in paths}
    if any(len(path) > 2 and path[1] == assignment for path in paths):
        return all(len(path) > 3 for path in paths) and children == {assignment}
    work = [
        name for name in children if _WORK.search(name) and not name.endswith(".py")
    ]
    named = [_student_in(name, assignment) for name in work]
    if not named:
        return any(len(path) > 2 for path in paths)
    folders = {path[1] for path in paths if len(path) > 2 and _WORK.search(path[-1])}
    # In any class a few forget to put their name on the file.
    return len(folders.union(named) - {""}) > 1 + named.count("")


def _student_in(file: str, assignment: str) -> str:
    """What is left of a file's name without the assignment's, if that names anyone."""
    name = r"[\W_]*".join(map(re.escape, words(assignment)))
    stem = _WORK.sub("", file) if _WORK.search(file) else PurePosixPath(file).stem
    # JupyterLite puts the folder's name in front of a download's. A bare -1 counts as
    # a copy's number only after the assignment's name: team-1 and team-2 are two teams.
    rest = re.sub(
        rf"(?i)(assignments_)?{name}(-\d\d?$|[ _-](v\d+|final)$)?| ?\(\d+\)|-Copy\d+",
        "",
        stem,
    )
    rest = rest.strip(" _-.()")
    return "" if _NAMELESS.fullmatch(rest) else rest
