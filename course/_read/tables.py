"""Read CSV files as people save them, and write ones that are safe to open."""

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from course._read.text import readings
from course._store.layout import CourseError, words

_END = "\uffff"  # A line of its own, unless an open quotation has taken it in.
_FORMULA = re.compile(r"\s*[=+\-@\t\r]")

Row = dict[str, str]  # by the words of each heading, in lower case
Rows = list[list[str | float | None]]


@dataclass(frozen=True)
class Table:
    columns: dict[str, str]  # each heading as written, by its words in lower case
    rows: list[tuple[int, Row]]  # with the line on which each ends
    guess: str

    def has(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, name) for name in self.columns)

    def first_of(self, *names: str) -> str:
        return next((name for name in names if name in self.columns), "")


def read_table(path: Path, keys: Collection[str], wanted: str) -> Table:
    """The rows below the first line that has one of `keys` among its headings."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise CourseError(f"Cannot read {path}: {error.strerror}.") from None
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise CourseError(f"{path} is a workbook or an archive. Save it as CSV.")
    text, guess = next(readings(content))
    text = text.rstrip("\0\x1a")
    tables = [_table(path, text, delimiter, keys, guess) for delimiter in ",;\t|"]
    if not (found := [table for table in tables if table]):
        raise CourseError(f"{path} needs a line of headings, with {wanted}.")
    return max(found, key=lambda table: len(table.columns))


def _table(
    path: Path, text: str, delimiter: str, keys: Collection[str], guess: str
) -> Table | None:
    lines = io.StringIO(f"{text}\n{_END}", newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    csv.field_size_limit(max(csv.field_size_limit(), len(text) + 2))
    records = ((reader.line_num, [field.strip() for field in row]) for row in reader)
    for _, headings in islice(records, 20):
        names = [" ".join(words(heading)) for heading in headings]
        if any(name in keys for name in names):
            break
    else:
        return None
    for name in keys:
        if names.count(name) > 1:
            raise CourseError(f"{path} has two columns headed {name!r}.")
    rows = []
    for line, fields in records:
        if fields == [_END]:
            break
        if fields and fields[-1].endswith(_END):
            raise CourseError(f"{path} has a quotation mark that is never closed.")
        if any(fields) and fields != headings:
            row = dict.fromkeys(names, "") | dict(zip(names, fields, strict=False))
            rows.append(
                (line, row | {"": delimiter.join(filter(None, fields[len(names) :]))})
            )
    return Table(dict(zip(names, headings, strict=True)), rows, guess)


def number_in(field: str) -> float | None:
    """A number as a learning system writes it, with a point or a comma for decimals."""
    field = re.sub(r"(?<=\d)([,.\s])(?=\d{3}(?!\1)[,.]\d+$)", "", field)  # thousands
    is_number = re.fullmatch(r"-?\d+([.,]\d+)?", field)
    return float(field.replace(",", ".")) if is_number else None


def from_text(field: str) -> str:
    return field[1:] if field.startswith("'") and _FORMULA.match(field[1:]) else field


def csv_bytes(rows: Rows, quoted: bool = False) -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    file = io.StringIO()
    writer = csv.writer(
        file, quoting=csv.QUOTE_NONNUMERIC if quoted else csv.QUOTE_MINIMAL
    )
    writer.writerows([_field(value, quoted) for value in row] for row in rows)
    return file.getvalue().encode("utf-8-sig", "replace")


def _field(value: str | float | None, quoted: bool) -> str | float | None:
    if isinstance(value, str):
        # A spreadsheet takes a cell that starts with certain signs for a formula.
        return f"'{value}" if _FORMULA.match(value) and value != "-" else value
    return value if quoted or value is None else f"{value:g}"
