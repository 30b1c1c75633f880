# mypy: disable-error-code="import-untyped, no-untyped-call"
"""What a student wrote into a locked cell, which restoring the cell would throw away.

A cell that differs from the source's may only be from an earlier release, so the text
alone does not show that a student changed it.
"""

import ast
import warnings
from typing import Any

import nbformat
from nbgrader.utils import compute_checksum

from course._read.source import HIDDEN

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)


def additions(cell: Any, original: Any) -> str:
    """The imports, functions and constants that the student added, as code."""
    if original.cell_type != "code" or not _may_differ(cell, original):
        return ""
    known = {name for node in _statements(original) for name in _names(node)}
    added = [node for node in _statements(cell) if _names(node) - known]
    return "\n".join(map(ast.unparse, added))


def is_edited(cell: Any, original: Any) -> bool:
    """Whether the student added anything but comments."""
    if not _may_differ(cell, original):
        return False
    own, released = _lines(cell.source), _lines(HIDDEN.sub("", original.source))
    is_this_release = bool(released) and released <= own
    is_certain = is_this_release or "checksum" in cell.metadata.get("nbgrader", {})
    is_longer = bool(own - _lines(original.source))
    return (is_certain and is_longer) or bool(additions(cell, original))


def _may_differ(cell: Any, original: Any) -> bool:
    """Not so if the cell still has the checksum that it was released with."""
    stated = cell.metadata.get("nbgrader", {}).get("checksum")
    as_released = nbformat.NotebookNode({**original, "source": cell.source})
    return bool(
        cell.source != original.source and stated != compute_checksum(as_released)
    )


def _lines(source: str) -> set[str]:
    return {line.partition("#")[0].strip() for line in source.splitlines()} - {""}


def _statements(cell: Any) -> list[ast.stmt]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about odd escapes in strings
            return ast.parse(str(cell.source)).body
    except (SyntaxError, ValueError, RecursionError):
        return []


def _names(node: ast.stmt) -> set[str]:
    if isinstance(node, _DEFINITIONS):
        return {node.name}
    if isinstance(node, _IMPORTS):
        return {alias.asname or alias.name for alias in node.names}
    targets = node.targets if isinstance(node, ast.Assign) else []
    return {target.id for target in targets if isinstance(target, ast.Name)}
