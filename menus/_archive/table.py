"""Columns of text from a CSV file, however a person or a spreadsheet saved it."""

import csv
import io
import json
import os
import re
import sys
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any, NamedTuple, TypeAlias

File: TypeAlias = str | os.PathLike[str] | IO[Any]

_MOST_ROWS, _MOST_BYTES, _MOST_TITLE_ROWS = 5_000_000, 500_000_000, 30
_TOO_BIG = "The file is over the limit of 5 million rows or 500 MB. Use a sample of it."
_TOTAL = re.compile(r"\s*((grand |sub-?)?totals?|sum)\W*", re.IGNORECASE)


class Table(NamedTuple):
    columns: dict[str, list[str]]
    lines: list[int]
    headings: list[str]
    separator: str


def read_table(file: File, wanted: dict[str, str]) -> Table:
    """Those of the columns that the file has. ``wanted`` gives each its heading."""
    content = _as_utf8(file)
    keys = {_plain(heading): name for name, heading in wanted.items()}
    options = [
        (sum(_plain(field) in keys for field in row), len(row), -line, separator, row)
        for separator in ",;\t|"
        for line, row in islice(_rows(content, separator), _MOST_TITLE_ROWS)
    ]
    if not options:
        raise ValueError("The file is empty.")
    *_, separator, headings = max(options)
    names = [keys.get(_plain(heading), "") for heading in headings]
    if twice := [name for name in wanted if names.count(name) > 1]:
        raise ValueError(f"The file has two columns headed {wanted[twice[0]]!r}.")
    table = Table({name: [] for name in names if name}, [], headings, separator)
    places = [(names.index(name), column) for name, column in table.columns.items()]
    rows = _rows(content, separator)
    next(row for _, row in rows if row == headings)
    for line, row in rows if places else ():
        comment = row[0].startswith("# ") and not any(row[1:])
        if comment or row == headings or _TOTAL.fullmatch(row[0]):
            continue
        if len(row) > len(headings) and any(map(str.strip, row[len(headings) :])):
            raise ValueError(
                f"Line {line} has more entries than there are headings. If a number "
                f"contains {separator!r}, put it in quotation marks."
            )
        table.lines.append(line)
        for place, column in places:
            column.append(sys.intern(row[place]) if place < len(row) else "")
    return table


def _plain(heading: str) -> str:
    """``Users A``, ``users-a`` and ``usersA`` are all one heading."""
    return re.sub(r"[\W_]", "", heading).casefold() or heading


def _as_utf8(file: File) -> bytes:
    if isinstance(file, str | os.PathLike):
        with open(os.path.expanduser(file), "rb") as opened:
            if os.fstat(opened.fileno()).st_size > _MOST_BYTES:
                raise ValueError(_TOO_BIG)
            return _as_utf8(opened)
    if not hasattr(file, "read"):
        raise TypeError(
            f"file must be a path or an open file, not a {type(file).__name__}."
        )
    text = file.read()
    if isinstance(text, bytes):
        if text.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
            raise ValueError("The file is a workbook, or compressed. Save it as CSV.")
        try:
            text = text.decode(json.detect_encoding(text))
        except UnicodeDecodeError:
            text = text.decode("cp1252", "replace")
    if max(map(text.count, "\r\n")) > _MOST_ROWS + _MOST_TITLE_ROWS:
        raise ValueError(_TOO_BIG)
    return str(text).strip("\0\x1a").encode("utf-8", "replace")


def _rows(content: bytes, separator: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, each with the line on which it starts."""
    lines = io.TextIOWrapper(io.BytesIO(content), "utf-8-sig", newline="")
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            joined, breaks = "".join(row), reader.line_num - start
            # A quotation that is never closed swallows whole rows.
            if breaks and 0 < breaks * (len(row) - 1) <= joined.count(separator):
                raise csv.Error
            if joined.strip():
                yield start, row
            start = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"Line {start} has a quotation mark that is not closed."
        ) from None
