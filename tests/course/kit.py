"""What the tests of the course share."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import textwrap
import zipfile
from contextlib import redirect_stdout
from pathlib import Path
from unittest import mock

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from course.__main__ import main

PROJECT = Path(__file__).resolve().parents[2]
SOURCES = {
    path.stem: path for path in sorted(PROJECT.glob("assignments/source/*/*.ipynb"))
}


def read(path):
    return nbformat.reads(path.read_text(encoding="utf-8"), 4)


def settings(cell):
    return cell.metadata.get("nbgrader", {})


def cell_named(notebook, name):
    (cell,) = (c for c in notebook.cells if settings(c).get("grade_id") == name)
    return cell


def edited(notebook, name, old, new):
    cell = cell_named(notebook, name)
    assert old in cell.source
    cell.source = cell.source.replace(old, new, 1)
    return notebook


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in files
        if "__pycache__" not in path.parts
    }


def as_bytes(notebook, encoding="utf-8"):
    return nbformat.writes(notebook).encode(encoding)


def zipped(files, when=(2030, 1, 1, 0, 0, 0)):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name, when), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


class RefusedError(Exception):
    """A command ended with a message and a status other than 0."""


def refused(cause):
    return pytest.raises(RefusedError, match=re.escape(cause))


def _run_here(submission, cancelled):
    for notebook in submission._notebooks.values():
        names = {}
        for cell in notebook.cells:
            try:
                exec(cell.source if cell.cell_type == "code" else "", names)
            except Exception as error:
                name = type(error).__name__
                cell.outputs = [new_output("error", ename=name, evalue=str(error))]


class Clone:
    """A copy of the course kit, with no assignments yet, used from the command line."""

    def __init__(self, folder):
        self.folder, self.root = folder, folder / "assignments"
        self.root.mkdir(parents=True)
        for name in ("nbgrader_config.py", "tools.py", ".gitignore"):
            shutil.copy(PROJECT / "assignments" / name, self.root)

    def install(self):
        """Put the tools beside the course, for a command in a process of its own."""
        shutil.copytree(PROJECT / "course", self.folder / "course", dirs_exist_ok=True)

    def run(self, *arguments, status=0):
        self.install()
        done = subprocess.run(
            [sys.executable, "-m", "course", *arguments],
            cwd=self.folder,
            # A console that cannot print every name, as on Windows.
            env=os.environ | {"OMP_NUM_THREADS": "1", "PYTHONIOENCODING": "ascii"},
            capture_output=True,
            encoding="ascii",
            errors="replace",
            timeout=1200,
        )
        said = done.stdout + done.stderr
        assert done.returncode == status, said
        assert not re.search(
            "Traceback|Task was destroyed|IPKernelApp|SAWarning", said
        ), said
        return said

    def call(self, *arguments):
        """Run a command in this process, which saves importing nbgrader again."""
        with redirect_stdout(io.StringIO()) as said, mock.patch.dict(os.environ):
            try:
                main([str(argument) for argument in arguments], self.root)
            except SystemExit as stop:
                raise RefusedError(str(stop)) from None
        return said.getvalue()

    def grade_quickly(self, *arguments):
        """Grade with no kernels, for tests that only need some marks."""
        with mock.patch("course._grading.autograde.Submission.run", _run_here):
            return self.call("grade", *arguments)

    def roster(self, text, *assignment, encoding="utf-8"):
        (path := self.folder / "list.csv").write_bytes(text.encode(encoding))
        return self.call("roster", path, *assignment)

    def configure(self, *lines):
        with (self.root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
            config.writelines(f"{line}\n" for line in lines)

    def copy_to(self, folder):
        clone = Clone(folder)
        shutil.copytree(self.root, clone.root, dirs_exist_ok=True)
        return clone

    def save(self, notebook, *parts):
        path = self.root.joinpath(*parts)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(nbformat.writes(notebook), encoding="utf-8")
        return path

    def submit(self, student, assignment, notebook):
        return self.save(
            notebook, "submitted", student, assignment, f"{assignment}.ipynb"
        )

    def collect(self, assignment, files, *options, **zip_options):
        path = self.folder / "download.zip"
        path.write_bytes(zipped(files, **zip_options))
        return self.call("collect", assignment, path, *options)

    def table(self, *parts):
        with self.root.joinpath(*parts).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file))

    def marks(self):
        with (self.root / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = csv.DictReader(file, quoting=csv.QUOTE_NONNUMERIC)
            return {(row["student_id"], row["assignment"]): row for row in rows}


def marked(cell, name, **roles):
    defaults = {"grade": False, "solution": False, "locked": False, "task": False}
    cell.metadata["nbgrader"] = (
        defaults | {"grade_id": name, "schema_version": 3} | roles
    )
    return cell


def check(name, points, code):
    hidden = f"# BEGIN HIDDEN TESTS\n{code}\n# END HIDDEN TESTS"
    return marked(new_code_cell(hidden), name, grade=True, locked=True, points=points)


def quiz(one="return 1", two="return 2", four="return 4"):
    """A small assignment whose score, from 0 to 7, tells which parts passed."""
    cells = []
    for name, worth, body in [("one", 1, one), ("two", 2, two), ("four", 4, four)]:
        answer = new_code_cell(f"def {name}():\n" + textwrap.indent(body, "    "))
        cells.append(marked(answer, name, solution=True))
        cells.append(check(f"check_{name}", worth, f"assert {name}() == {worth}"))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})
