# mypy: disable-error-code="import-untyped, no-untyped-call"
"""Whose each file of a download is, as Canvas, Moodle or a person names it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from traitlets.config.loader import PyFileConfigLoader

from course._read.archive import Entry
from course._store.layout import Course, words

# As written by Canvas's lib/content_zipper.rb and Moodle's mod/assign downloader.
_CANVAS = re.compile(
    r"(?:(?:LATE_)?anon_(?P<anonymous>[^\W_]+)|(?P<name>.*?)_(?:(?i:late)_)?"
    r"(?P<number>\d+))_(?:(?P<upload>[1-9]\d*)_(?P<file>.+)|(?P<page>text|link)\.html)"
)
_MOODLE = re.compile(
    r"(?P<name>.*?)_(?P<number>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?"
)
_NAMELESS = re.compile(
    r"(?i)(?:(?:untitled|copy of|notebook|assignments?|homework|hw|version|v|final"
    r"|draft)[\W_]*+\d{0,2}[\W_]*+)*"
)
_WORK = re.compile(r"(?i)\.(?:ipynb(?:\.json|\.txt)?|py|zip)$")


@dataclass(frozen=True)
class Owner:
    system: str  # "canvas", "moodle", or empty
    name: str
    number: str = ""


@dataclass(frozen=True)
class Claim:
    owner: Owner
    entry: Entry  # with its path inside the student's folder
    late: bool = False
    upload: int = 0  # Canvas numbers its files in the order of their arrival.
    timestamp: str = ""


def student_id(name: str, number: str) -> str:
    return "_".join(filter(None, ["-".join(words(name)), number]))


def claims(course: Course, assignment: str, entries: list[Entry]) -> list[Claim | None]:
    """For each entry its owner, or None where the name does not tell."""
    for parse in (_configured(course), _moodle, lambda e: _canvas(e, assignment)):
        found = [parse(entry) for entry in entries]
        if any(found) and _is_convention(found, entries):
            return found
    return _plain(course, assignment, entries)


def _is_convention(found: list[Claim | None], entries: list[Entry]) -> bool:
    """Not so if a few students' own names for their files merely look like Canvas's."""
    pairs = list(zip(found, entries, strict=True))
    canvas = [e for claim, e in pairs if claim and claim.owner.system == "canvas"]
    others = [e for claim, e in pairs if not claim and e.path.endswith(".ipynb")]
    return not canvas or len(canvas) >= len(others)


def _configured(course: Course) -> Callable[[Entry], Claim | None]:
    """nbgrader's own collector, if the settings give it a pattern for file names."""
    loader = PyFileConfigLoader("nbgrader_config.py", str(course.root))
    config = loader.load_config()
    if "named_regexp" not in config.FileNameCollectorPlugin:
        return lambda _: None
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

    return parse


def _moodle(entry: Entry) -> Claim | None:
    for depth, part in enumerate(entry.parts):
        if match := _MOODLE.fullmatch(part):
            inside = entry.parts[depth + 1 :] or (match["file"] or part,)
            owner = Owner("moodle", match["name"], match["number"])
            return Claim(owner, replace(entry, parts=_visible(inside)))
    return None


def _canvas(entry: Entry, assignment: str) -> Claim | None:
    name = entry.parts[-1]
    match = _CANVAS.fullmatch(name)
    # In ada_2041_12_private_effects.ipynb, 12 is not the number of an upload.
    if not match or f"{match['upload']}_{match['file']}".startswith(assignment):
        return None
    number = match["number"] or f"anon_{match['anonymous']}"
    prefix = name[: match.start("number" if match["number"] else "anonymous")]
    return Claim(
        Owner("canvas", match["name"] or "", number),
        replace(entry, parts=_visible((match["file"] or f"{match['page']}.html",))),
        late=prefix.startswith("LATE_") or prefix.lower().endswith("_late_"),
        upload=int(match["upload"] or 0),
    )


def _visible(parts: tuple[str, ...]) -> tuple[str, ...]:
    """Keep a student's file from passing for a hidden one, or for nbgrader's own."""
    special = parts[0].startswith(".") or parts == ("timestamp.txt",)
    return (f"_{parts[0]}", *parts[1:]) if special else parts


def _plain(course: Course, assignment: str, entries: list[Entry]) -> list[Claim | None]:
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
    found: list[Claim | None] = []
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
    named = [_student_in(name, assignment) for name in children if _WORK.search(name)]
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
