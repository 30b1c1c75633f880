# mypy: disable-error-code="import-untyped"
"""Reasons why the marks that a notebook lost may not be the fault of its answers."""

import re
from typing import Any

from nbgrader.utils import determine_grade, is_grade, is_solution

from course._read.cells import name_of, traceback_of

# A missing module, file, drive or network, or another version of a library.
_LACKS = re.compile(
    r"(ModuleNotFound|Import|FileNotFound|Permission|OS|\w*Connection\w*|URL|HTTP|Memory"
    r"|Usage)Error: "
    r"|AttributeError: (module .* has no attribute|.* was removed)"
    r"|SyntaxError: f-string"
)
_IN_MAGIC = re.compile(
    r"(?m)^-+> *\d+ +get_ipython\(\)\.run_line_magic\('(?!time)(\w+)"
)
_EXPECTED = ("AssertionError", "NotImplementedError", "Stopped")
_MOST_NAMED = 3


def doubts(notebook: Any) -> list[str]:
    """For a notebook that has been run. With full marks there is nothing to doubt."""
    grades = (determine_grade(cell) for cell in notebook.cells if is_grade(cell))
    if all(score is None or score >= most for score, most in grades):
        return []
    notes = [
        f"the locked cell {name} was edited, and has been restored"
        for name in notebook.metadata.get("edited", [])
    ]
    causes: dict[str, str] = {}
    for index, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", []):
            if output.output_type == "error" and (cause := _cause(output, cell)):
                causes.setdefault(cause, name_of(cell) or f"cell {index + 1}")
    return notes + [f"{label} {why}" for why, label in causes.items()][:_MOST_NAMED]


def _cause(error: Any, cell: Any) -> str:
    # An ImportError goes on to give a path of this machine, in brackets.
    message = re.split(r"\n| \(", f"{error.ename}: {error.evalue}")[0][:120]
    if magic := _IN_MAGIC.search(traceback_of(error)):
        message = f"%{magic[1]}: {message}"
    wants_keys = error.ename == "StdinNotImplementedError" and not is_grade(cell)
    if magic or wants_keys or _LACKS.match(message):
        return f"may need what the grading machine lacks ({message})"
    # The answer was never tried, though it may have run in the student's own session.
    is_cut_off = is_solution(cell) and error.ename not in _EXPECTED
    is_undefined = is_grade(cell) and error.ename == "NameError"
    return f"did not run to its end ({message})" if is_cut_off or is_undefined else ""
