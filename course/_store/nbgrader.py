# mypy: disable-error-code="import-untyped"
"""nbgrader's own commands, run in this process because each start takes seconds."""

import io
import sys
from contextlib import chdir, redirect_stderr
from typing import Any

from jupyter_core.application import NoStart
from nbgrader.apps import NbGraderApp
from nbgrader.apps.baseapp import NbGrader

from course._store.layout import Course, CourseError


def nbgrader(course: Course, *arguments: str) -> None:
    """Run ``nbgrader ARGUMENTS`` in the course, and add what it says to the log."""
    said, search_path, excepthook = io.StringIO(), sys.path.copy(), sys.excepthook
    with chdir(course.root), redirect_stderr(said):
        app = NbGraderApp.instance()
        try:
            app.initialize(list(arguments))
            app.start()
        except NoStart:
            pass  # Jupyter's way of saying that a subcommand has done the work.
        except SystemExit:
            raise CourseError(
                f"nbgrader {arguments[0]} failed. The end of {course.log} says why:\n\n"
                + "\n".join(said.getvalue().splitlines()[-8:])
            ) from None
        finally:
            app.reset()
            sys.path[:], sys.excepthook = search_path, excepthook
            with course.log.open("a", encoding="utf-8") as log:
                log.write(f"$ nbgrader {' '.join(arguments)}\n{said.getvalue()}\n")


def settings(course: Course) -> Any:
    """The configuration that nbgrader would have if it were run in the course."""
    with chdir(course.root):
        app = NbGrader()
        app.load_config_file()
    return app.config
