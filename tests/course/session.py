"""An assignment's cells, run in this process and marked as nbgrader would mark them."""

import ast
import io
import re
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace

from course._read.source import read_source
from tests.course.kit import SOURCES, settings

_HIDDEN = re.compile(r"(?s) *# BEGIN HIDDEN TESTS.*?# END HIDDEN TESTS")


@dataclass(frozen=True)
class Part:
    assignment: str
    solution: str
    checks: list

    @property
    def points(self):
        return sum(settings(check)["points"] for check in self.checks)


@dataclass(frozen=True)
class Result:
    marks: float
    printed: str
    errors: list


@cache
def code_cells(assignment):
    return [c for c in read_source(SOURCES[assignment]).cells if c.cell_type == "code"]


def _parts():
    for assignment in SOURCES:
        for cell in code_cells(assignment):
            if settings(cell).get("solution"):
                part = Part(assignment, cell.source, [])
                yield cell.id, part
            elif settings(cell).get("grade"):
                part.checks.append(cell)


PARTS = dict(_parts())


def parts_of(assignment):
    return {name: part for name, part in PARTS.items() if part.assignment == assignment}


class Session:
    """A notebook in which the tools and the solutions have been run."""

    def __init__(self, assignment):
        self.names = {}
        for cell in code_cells(assignment):
            if settings(cell) and not settings(cell)["grade"]:
                self.run(cell.source)
        # Time passes only when a test says so.
        self.now = 0.0
        clock = SimpleNamespace(perf_counter=lambda: self.now)
        self.tools = sys.modules["assignment_checks"]
        self.tools.time = clock

    def run(self, source):
        """Run a cell, and return the value of its last line."""
        tree = ast.parse(source)
        ends_in_value = isinstance(tree.body[-1], ast.Expr)
        last = tree.body.pop().value if ends_in_value else ast.Constant(None)
        try:
            exec(compile(tree, "<cell>", "exec"), self.names)
            last = ast.fix_missing_locations(ast.Expression(last))
            return eval(compile(last, "<cell>", "eval"), self.names)
        finally:
            sys.modules["assignment_checks"].remember_code()  # as IPython does

    def mark(self, checks, hidden=True):
        marks, errors = 0, []
        with redirect_stdout(io.StringIO()) as printed:
            for check in checks:
                source = check.source if hidden else _HIDDEN.sub("", check.source)
                try:
                    value = self.run(source)
                except Exception as error:
                    errors.append(error)
                else:
                    marks += settings(check)["points"] if value is None else value
        return Result(marks, printed.getvalue(), errors)


def marked(name, *cells, hidden=True):
    """The result of a part's checks, after these cells have followed the solutions."""
    session = Session(PARTS[name].assignment)
    for cell in cells:
        session.run(cell)
    return session.mark(PARTS[name].checks, hidden)
