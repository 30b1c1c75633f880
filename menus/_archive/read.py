"""An archive of experiments, from a file."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from reprlib import repr as brief

import numpy as np

from menus import _inputs as check
from menus._archive.table import File, Table, read_table
from menus._display import Tabular
from menus._frozen import Result
from menus._inputs import Array, Mask

_COUNTS = ("users_a", "buyers_a", "users_b", "buyers_b")
_LAYOUTS = (("z",), ("estimate", "standard_error"), _COUNTS)
_SIGNS = str.maketrans("−–’\xa0\u202f\u2009", "--'   ", "\u200b\ufeff")


@dataclass(frozen=True, eq=False, repr=False)
class Experiments(Result, Tabular):
    """From :func:`read_experiments`. A column that the file lacks is ``None``."""

    z: Array
    """Each experiment's z-score, positive where B did better than A."""
    users_a: Array | None = None
    buyers_a: Array | None = None
    users_b: Array | None = None
    buyers_b: Array | None = None
    estimate: Array | None = None
    standard_error: Array | None = None
    belief: Array | None = None

    def __len__(self) -> int:
        return len(self.z)

    def _table(self) -> tuple[str, dict[str, Array]]:
        found = {name: part for name, part in vars(self).items() if part is not None}
        return f"{len(self):,} experiments", found


def read_experiments(
    file: File, columns: Mapping[str, str | None] | None = None
) -> Experiments:
    r"""Read a CSV file that has a row for each experiment.

    It needs the column ``z``; or else ``estimate`` and ``standard_error``; or else
    ``users_a``, ``buyers_a``, ``users_b`` and ``buyers_b``, from which z is the pooled
    two-proportion statistic for B less A. It may have a ``belief``, from 0 to 1.

    Other separators and encodings, decimal commas, thousands separators and percentages
    are understood. Titles, empty rows, comments, rows headed "Total" and other columns
    are passed over. An entry that cannot be trusted is an error that names its line. A
    row in which nobody bought, or everybody did, has no z-score, and is left out with a
    warning. The limit is 5 million rows and 500 MB.

    Parameters
    ----------
    file
        A path, or an open file.
    columns
        The file's own headings, as in ``{"users_a": "Control visitors"}``. Case, spaces
        and punctuation do not matter. ``{"belief": None}`` leaves that column unread.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("Lift;Standard error\n0,3;0,1\n-0,2;0,4")
    >>> menus.read_experiments(file, {"estimate": "lift"}).z
    array([ 3. , -0.5])
    """
    known = {field.name: field.name for field in fields(Experiments)}
    example = "a dict, such as {'z': 'score'}"
    given: Mapping[str, str | None] = check.instance(
        "columns", {} if columns is None else columns, Mapping, example
    )
    if strays := [name for name in given if name not in known]:
        raise ValueError(
            f"The keys of columns are {', '.join(known)}; got {strays[0]!r}."
        )
    wanted = {name: str(own) for name, own in {**known, **given}.items() if own}
    table = read_table(file, wanted)
    layout = next((need for need in _LAYOUTS if table.columns.keys() >= {*need}), None)
    absent = [own for name, own in given.items() if own and name not in table.columns]
    if absent or layout is None:
        need = "z; or estimate and standard_error; or " + ", ".join(_COUNTS)
        raise ValueError(
            f"The file needs a column headed {repr(absent[0]) if absent else need}. "
            f"Its headings seem to be {table.headings[:20]}. Name its own with "
            "columns=, as in {'users_a': 'Control visitors'}."
        )
    if not table.lines:
        raise ValueError("The file has headings, but no experiments below them.")
    found = _numbers(table)
    if "z" not in found:
        found["z"] = _z_scores(found, layout)
    if not (kept := np.isfinite(found["z"])).all():
        fault = (
            f"No z-score exists in {(~kept).sum():,} of {kept.size:,} rows, first on "
            f"line {table.lines[kept.argmin()]}, since nobody bought or everybody did."
        )
        if not kept.any():
            raise ValueError(fault)
        warnings.warn(f"{fault} Such rows are left out.", stacklevel=2)
    return Experiments(**{name: part[kept] for name, part in found.items()})


@np.errstate(all="ignore")
def _z_scores(found: dict[str, Array], layout: tuple[str, ...]) -> Array:
    if layout != _COUNTS:
        return found["estimate"] / found["standard_error"]
    users_a, buyers_a, users_b, buyers_b = (found[name] for name in _COUNTS)
    rate = (buyers_a + buyers_b) / (users_a + users_b)
    error = np.sqrt(rate * (1 - rate) * (1 / users_a + 1 / users_b))
    return np.asarray((buyers_b / users_b - buyers_a / users_a) / error)


def _numbers(table: Table) -> dict[str, Array]:
    """Read with a decimal point and with a decimal comma, and keep what makes sense."""
    point, comma = (
        {name: _parse(name, column, mark) for name, column in table.columns.items()}
        for mark in ".,"
    )
    with_point, with_comma = _faults(point), _faults(comma)
    found, faults = (point, with_point)
    if sum(bad.sum() for *_, bad in with_comma) < sum(bad.sum() for *_, bad in faults):
        found, faults = comma, with_comma
    elif table.separator != "," and not with_comma:
        cure = "clear (is the mark a decimal or thousands? Save it with no thousands)"
        faults = [(name, cure, point[name] != comma[name]) for name in point]
    for name, what, bad in faults:
        if bad.any():
            entry = table.columns[name][bad.argmax()].strip()
            raise ValueError(
                f"Line {table.lines[bad.argmax()]}: {name} must be {what}, but is "
                f"{brief(entry) if entry else 'empty'}. Correct or delete such rows; "
                f"there are {bad.sum():,} of {bad.size:,}."
            )
    return found


def _parse(name: str, column: list[str], mark: str) -> Array:
    """Numbers with this decimal mark, and NaN for anything else."""
    if mark == ".":
        with suppress(ValueError):  # Most columns are plain, and this is far quicker.
            return np.array(column, dtype=float)
    groups = "[' ,]" if mark == "." else "[' .]"
    # Thousands come in threes, or in India in twos before the last three.
    grouped = rf"[1-9]\d{{0,2}}(?:{groups}\d{{2,3}})*{groups}\d{{3}}"
    whole = r"\d*" if name in ("z", "belief") else rf"\d*|{grouped}"
    pattern = re.compile(rf"([+-]?)({whole})(?:[{mark}](\d*))?([eE][+-]?\d+)? ?(%?)")

    def value(entry: str) -> float:
        match = pattern.fullmatch(entry.translate(_SIGNS).strip().lstrip("'"))
        if not match or not (match[2] or match[3]):
            return np.nan
        sign, digits, decimals, power, percent = match.groups("")
        digits = "".join(filter(str.isdigit, digits))
        return float(f"{sign}{digits}.{decimals}{power}") / (100 if percent else 1)

    values = {entry: value(entry) for entry in set(column)}
    return np.array([values[entry] for entry in column])


def _faults(found: dict[str, Array]) -> list[tuple[str, str, Mask]]:
    """For each broken rule: the column, what it must be, and which rows fail."""
    rules = []
    for name, values in found.items():
        rules.append((name, "a number", ~np.isfinite(values)))
        if name in _COUNTS:
            least = int(name.startswith("users"))
            bad = (values < least) | (np.floor(values) < values)
            rules.append((name, f"a whole number, at least {least}", bad))
            users = name.replace("buyers", "users")
            rules.append((name, f"at most {users}", values > found.get(users, np.inf)))
            if least and len(values) > 4:
                total = 2 * values == values.sum()
                rules.append((name, "one experiment's, and not a total", total))
        elif name == "standard_error":
            rules.append((name, "positive", values <= 0))
        elif name == "belief":
            bad = (values < 0) | (values > 1)
            rules.append((name, "from 0 to 1, or end in %", bad))
    return [rule for rule in rules if rule[2].any()]
