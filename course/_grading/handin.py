# mypy: disable-error-code="import-untyped"
"""Choose what to grade among the files in a student's folder, and say why."""

import re
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbgrader.utils import is_grade, is_solution

from course._read.cells import is_blank, locate, name_of
from course._read.notebook import UnreadableError, read_notebook
from course._read.source import read_source, secret_lines
from course._store.layout import Course, CourseError, work_in
from course._store.receipt import Arrival, Receipt
from course._store.result import Result
from course._systems import system_named

_COPY = re.compile(r"(?: ?\((\d+)\)|-(\d{1,2})|-Copy(\d+))$")
_MAY_BE_NOTEBOOKS = (".ipynb", ".json", ".txt", "")
_MOST_FILES_NAMED = 5

Sources = dict[tuple[str, str], Any]  # by assignment and notebook
_Homes = dict[str, tuple[str, str]]  # for each file, the source that it is most like


@dataclass
class HandIn:
    notebooks: dict[str, Any] = field(default_factory=dict)
    result: Result = field(default_factory=Result)


@dataclass(frozen=True)
class _File:
    path: Path
    name: str
    arrival: Arrival
    notebook: Any = None
    guess: str = ""
    fault: str = ""

    @property
    def order(self) -> tuple[int, int, int, float]:
        """Copying a file changes its time, so the time is the last thing asked."""
        stem, copies = self.path.name.split(".ipynb")[0], 0
        while match := _COPY.search(stem):
            copies += int(match[match.lastindex or 0])
            stem = stem[: match.start()]
        arrival = self.arrival
        return arrival.upload, arrival.download, copies, self.path.stat().st_mtime


def read_sources(course: Course) -> Sources:
    sources = {}
    for assignment in course.assignments():
        for path in course.notebooks(assignment):
            # `generate` reports a faulty one, if its assignment is graded.
            with suppress(CourseError):
                sources[assignment, path.stem] = read_source(path)
    return sources


def hand_in(folder: Path, assignment: str, sources: Sources) -> HandIn:
    receipt = Receipt.of(folder)
    files = _read(folder, receipt)
    homes = {f.name: _home(f, assignment, sources) for f in files if f.notebook}
    chosen = HandIn()
    result = chosen.result
    for file in files:
        if file.notebook and (other := homes[file.name][0]) != assignment:
            result.elsewhere[other] = file.name
    for (owner, name), source in sources.items():
        if owner != assignment:
            continue
        mine = [file for file in files if homes.get(file.name) == (assignment, name)]
        if not mine:
            result.flag(_why_nothing(name, files, homes, assignment))
            continue
        best = max(mine, key=lambda file: (*_progress(file, source), file.order))
        chosen.notebooks[name], result.files[name] = best.notebook, best.name
        _explain(result, best, mine, source)
        for file in files:
            # Canvas numbers the files of one hand-in, which come in one download.
            is_apart = file.arrival.download != best.arrival.download
            is_newer = is_apart and file.order[:2] > best.order[:2]
            may_be_work = ".ipynb" in file.name.lower() or (
                is_newer and (name in file.name or file.path.suffix in (".py", ".zip"))
            )
            if may_be_work and (fault := _fault(file, homes, assignment)):
                result.flag(f"graded {best.name}, as {fault}")
            old = re.sub(r"(-\d\d?| ?\(\d+\))\.py$", ".py", file.name)
            if old != file.name and (folder / old).is_file():
                result.flag(f"{file.name} may be meant to replace {old}")
        latest = max((arrival.upload for arrival in receipt.files.values()), default=0)
        if system_named(receipt.system).has_attempts and latest > best.arrival.upload:
            result.flag(f"{best.name} is not from the latest attempt")
    return chosen


def _read(folder: Path, receipt: Receipt) -> list[_File]:
    files = []
    for path in work_in(folder):
        name = path.relative_to(folder).as_posix()
        # A file put in by hand counts as newer than any that was collected.
        arrival = receipt.files.get(name, Arrival([], sys.maxsize, sys.maxsize))
        if name == "timestamp.txt":
            continue
        try:
            if path.suffix.lower() not in (*_MAY_BE_NOTEBOOKS, ".py", ".html", ".zip"):
                raise UnreadableError("is not a notebook")
            files.append(_File(path, name, arrival, *read_notebook(path)))
        except UnreadableError as error:
            files.append(_File(path, name, arrival, fault=str(error)))
    return files


def _home(file: _File, assignment: str, sources: Sources) -> tuple[str, str]:
    """The source with the most in common with the file; in a tie, the expected one."""

    def fit(key: tuple[str, str]) -> tuple[float, bool, int]:
        named_so = len(key[1]) if key[1] in file.path.name else 0
        return _share(file, sources[key]), key[0] == assignment, named_so

    expected = max((key for key in sources if key[0] == assignment), key=fit)
    if fit(expected)[0] == 1:
        return expected
    best = max(sources, key=fit)
    return best if fit(best)[0] >= 0.5 else expected


def _share(file: _File, source: Any) -> float:
    """How many of the source's answers and checks are in the file, as a share."""
    parts = [
        cell
        for cell in source.cells
        if cell.cell_type == "code" and (is_solution(cell) or is_grade(cell))
    ]
    return len(locate(file.notebook.cells, parts)) / max(len(parts), 1)


def _progress(file: _File, source: Any) -> tuple[bool, bool]:
    """Whether the file has any of the source's answers, and any that is filled in."""
    cells = file.notebook.cells
    found = locate(cells, source.cells)
    answers = [
        (cells[found[name_of(original)]], original)
        for original in source.cells
        if is_solution(original) and name_of(original) in found
    ]
    return bool(answers), any(not is_blank(*answer) for answer in answers)


def _explain(result: Result, best: _File, files: list[_File], source: Any) -> None:
    others = [file for file in files if file is not best]
    rivals = [file for file in others if _texts(file) != _texts(best)]
    if rivals:
        names = ", ".join(file.name for file in others[:_MOST_FILES_NAMED])
        newest = all(file.order < best.order for file in rivals)
        reason = "the newest" if newest else "which has answers"
        note = f"graded {best.name}, {reason}, and not {names}"
        # The order is certain only if the learning system or the downloads gave it.
        if best.arrival.digests and all(f.order[:2] < best.order[:2] for f in rivals):
            result.notes.append(note)
        else:
            result.flag(note)
    elif others:
        result.notes.append(f"graded {best.name}; the other notebooks are the same")
    if best.guess:
        result.notes.append(f"the encoding of {best.name} is a guess ({best.guess})")
    if _has_secrets(best, source):
        result.flag(f"{best.name} holds hidden tests or solutions of the source")
    has_cells, has_answers = _progress(best, source)
    if not has_cells and any(map(is_solution, source.cells)):
        result.flag(f"{best.name} has none of this assignment's answer cells")
    elif has_cells and not has_answers:
        result.flag(f"{best.name} has no answer filled in")


def _has_secrets(file: _File, source: Any) -> bool:
    """Whether the file is the source, or another version of it."""
    text = "\n".join(_texts(file))
    lines = (line for cell in source.cells for line in secret_lines(cell))
    secrets = {line for line in lines if "HIDDEN TESTS" not in line}
    # A student may hit upon a line or two of the hidden tests.
    is_copy = sum(line in text for line in secrets) > max(4, len(secrets) / 2)
    return is_copy or "BEGIN SOLUTION" in text


def _texts(file: _File) -> list[str]:
    return [cell.source for cell in file.notebook.cells]


def _fault(file: _File, homes: _Homes, assignment: str) -> str:
    if file.fault:
        return f"{file.name} {file.fault}"
    home = homes[file.name][0]
    return "" if home == assignment else f"{file.name} is another assignment, {home}"


def _why_nothing(name: str, files: list[_File], homes: _Homes, assignment: str) -> str:
    files = sorted(files, key=lambda file: file.path.suffix != ".ipynb")
    causes = [fault for file in files if (fault := _fault(file, homes, assignment))]
    return "; ".join(causes[:_MOST_FILES_NAMED]) or f"no file named {name}.ipynb"
