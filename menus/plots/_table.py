"""A small table."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from menus._display import as_html, as_text
from menus.plots._markup import figure_html, prose

Format = str | Callable[[Any], str]


def formatted(value: Any, format: Format | None, default: str) -> str:
    """Apply a specification (".2f"), a template ("{:.0f} days") or a function."""
    if callable(format):
        return format(value)
    if not isinstance(value, Real) or isinstance(value, bool):
        return "" if value is None else str(value)
    if format is None:
        format = "," if isinstance(value, Integral) else default
    return format.format(value) if "{" in format else f"{value:{format}}"


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of text, the first of which is the heading."""

    rows: tuple[tuple[str, ...], ...]
    sides: tuple[str, ...]
    caption: str

    def __repr__(self) -> str:
        return as_text(self.rows)

    def _repr_html_(self) -> str:
        cells = [[prose(text) for text in row] for row in self.rows]
        table = as_html(cells, self.sides, margin="0 auto")
        return figure_html(table, self.caption, kind="menus-table")


def table(
    columns: Mapping[str, Iterable[Any]],
    *,
    formats: Format | Mapping[str, Format] | None = None,
    caption: str = "",
) -> Table:
    """Return a table, which shows itself as the last line of a cell.

    Parameters
    ----------
    columns
        Each heading with its values. Maths goes between dollar signs.
    formats
        One format for all numbers, or a format for each heading named: a
        specification such as ``".1%"``, a template such as ``"${:,.0f}"``, or a
        function. By default numbers have four significant digits.
    caption
        Shown under the table.

    Examples
    --------
    >>> table({"type": [0.3, 0.8], "FDR": [0.05, 0.25]}, formats={"FDR": ".0%"})
    type  FDR
     0.3   5%
     0.8  25%
    """
    values = {heading: list(column) for heading, column in columns.items()}
    lengths = {heading: len(column) for heading, column in values.items()}
    if len(set(lengths.values())) != 1:
        raise ValueError(f"A table needs columns of one length, but got {lengths}.")
    chosen = formats if isinstance(formats, Mapping) else dict.fromkeys(values, formats)
    if unknown := [heading for heading in chosen if heading not in values]:
        raise ValueError(f"formats names {unknown}; the columns are {list(values)}.")

    texts = [
        [str(heading), *(formatted(v, chosen.get(heading), ".4g") for v in column)]
        for heading, column in values.items()
    ]
    sides = (
        "right" if any(isinstance(value, Real) for value in column) else "left"
        for column in values.values()
    )
    return Table(tuple(zip(*texts, strict=True)), tuple(sides), caption)
