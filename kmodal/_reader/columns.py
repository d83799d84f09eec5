"""A table to the numbers of one column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from .._base.types import Floats
from .layout import Table
from .numbers import Cell, as_text, find_decimal, is_missing, is_number, is_text, unit, value
from .options import Ambiguous, Options, as_position, fold, positions, quote


@dataclass(frozen=True, eq=False)
class Reading:
    """The numbers, their column's name or '', and a sentence for each thing to know about them."""

    values: Floats
    name: str
    notes: tuple[str, ...]


def read_column(table: Table, options: Options) -> Reading:
    """Choose the column and convert it. Text that is no mark of a missing value is an error."""
    if options.column == "*":
        name, cells = "", [cell for row in table.rows for cell in row if cell != ""]
        lines = [n for n, row in zip(table.lines, table.rows, strict=True) for c in row if c != ""]
    else:
        j = _only_numeric(table, options) if options.column is None else _find(table, options)
        name, cells, lines = table.names[j], table.column(j), table.lines
        if j == 0 and options.column is not None and _is_row_labels(table):
            table.notes.append("Column 0 looks like row numbers: the data start at column=1.")
    others = chain.from_iterable(table.rows[:1000])
    decimal = options.decimal or find_decimal(cells, others, table.delimiter)
    values = np.array([value(cell, decimal) for cell in cells], dtype=float)  # None becomes NaN
    skipped = ~np.isfinite(values)
    unread = [i for i in np.flatnonzero(skipped) if not is_missing(cells[i], options)]
    if unread:
        raise _unreadable(cells[unread[0]], lines[unread[0]], len(unread), decimal)
    codes = [code for mark in options.missing if (code := value(mark, decimal)) is not None]
    skipped |= np.isin(values, codes)
    if skipped.all():
        raise ValueError("The column holds no numbers, only missing values. Choose another.")
    notes = [*table.notes, *_check_units(cells, lines), *_suspects(values[~skipped], name)]
    if skipped.any():
        first = lines[skipped.argmax()]
        notes.insert(0, f"Skipped {skipped.sum()} missing value(s), the first on line {first}.")
    return Reading(values[~skipped], name, tuple(notes))


def _choices(table: Table, columns: Sequence[int]) -> dict[str, dict[str, str | int]]:
    """Offer each column by its name, or by its position if the name will not do."""
    choices: dict[str, dict[str, str | int]] = {}
    for j in columns:
        name = table.names[j]
        if name not in ("", "*") and table.names.count(name) == 1:
            choices[name] = {"column": name}
        else:
            first = next((row[j] for row in table.rows if j < len(row) and row[j] != ""), "")
            choices[f"{name or 'column'} {j}, starting {quote(as_text(first))}"] = {"column": j}
    return choices


def _find(table: Table, options: Options) -> int:
    assert options.column is not None
    width = len(table.names)
    searches = [positions(options.column, names[:width]) for names in table.headers]
    found = next(filter(None, searches), positions(as_position(options.column), table.names))
    if len(found) == 1:
        return found[0]
    problem = "Several columns match" if found else "There is no column"
    raise Ambiguous(f"{problem} {options.column!r}.", _choices(table, found or range(width)))


def _only_numeric(table: Table, options: Options) -> int:
    """The one column of numbers, not counting the row labels that R and pandas write."""
    width = len(table.names)
    if width == 1:
        return 0
    numeric = [j for j in range(width) if _is_numeric(table.column(j), options)]
    if len(numeric) > 1 and numeric[0] == 0 and _is_row_labels(table):
        del numeric[0]
    if not numeric:
        raise ValueError(
            f"No column holds numbers: line {table.lines[0]} reads "
            f"{', '.join(quote(cell) for cell in table.rows[0][:5])}. Check the file, or name "
            "its delimiter, as in delimiter=';'."
        )
    choices = _choices(table, numeric)
    if len(numeric) > 1:
        if not any(table.names):
            choices["all the numbers are one sample"] = {"column": "*"}
        raise Ambiguous(f"{len(numeric)} columns hold numbers.", choices)
    if table.delimiter == " " and not any(table.names) and numeric[0] < width - 1:
        raise Ambiguous("Words follow the numbers, and may be units that differ.", choices)
    return numeric[0]


def _is_numeric(cells: list[Cell], options: Options) -> bool:
    """Generous, so that a column with typing errors is not passed over for a clean one."""
    probe = [cell for cell in cells if cell != ""]
    probe = probe[:: len(probe) // 2000 + 1]
    numbers = sum(map(is_number, probe))
    return 4 * numbers >= max(1, sum(is_text(cell, options) for cell in probe))


def _is_row_labels(table: Table) -> bool:
    if fold(table.names[0]) not in ("", "unnamed: 0", "rownames") or not any(table.names[1:]):
        return False
    labels = [as_text(cell) for cell in table.column(0)]
    return all(map(str.isdecimal, labels)) and len(set(labels)) == len(labels)


def _unreadable(cell: Cell, line: int, count: int, decimal: str) -> ValueError:
    text = as_text(cell)
    if value(cell, decimal) is None and is_number(cell):
        return ValueError(
            f"Line {line}: {quote(text)} is not a number with the decimal mark {decimal!r}. "
            "Write the whole column with one mark, and name it, as in decimal=','."
        )
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):
        return ValueError(
            f"Line {line}: {quote(text)} is not a number. If it is negative, save such numbers "
            f"with a minus sign in front; otherwise leave it out with missing={quote(text)}."
        )
    more = f", nor are {count - 1} more cell(s)" * (count > 1)
    return ValueError(
        f"Line {line}: {quote(text)} is not a finite number{more}. Correct it, or leave it out "
        f"with missing={quote(text)}; if the table starts there, pass skip={line - 1}."
    )


def _check_units(cells: Sequence[Cell], lines: Sequence[int]) -> list[str]:
    """A currency or percent sign may be dropped only if every number has the same one."""
    if not unit("".join(map(str, cells))):
        return []
    units = {unit(cell): line for cell, line in zip(cells, lines, strict=True) if is_number(cell)}
    if len(units) > 1:
        found = " and ".join(f"{sign or 'none'} on line {line}" for sign, line in units.items())
        raise ValueError(f"The column mixes units: {found}. Convert it to one unit.")
    return [f"Dropped the sign {sign} from each number." for sign in units if sign]


def _suspects(values: Floats, name: str) -> list[str]:
    """Values that were read as data, but look like something else."""
    notes = []
    if len(values) < 8:
        return []
    with np.errstate(over="ignore"):
        total = values[:-1].sum()
    if values[-1] > 3 * values[:-1].max() > 0 and np.isclose(values[-1], total, 1e-6, 0):
        notes.append(f"The last value, {total:g}, is the sum of the rest: remove it if a total.")
    if not name and values[0] == 0 and (values[1:] % 1 != 0).all():
        notes.append("Read the 0 in the first row as data: if it is a name, pass header=True.")
    low = values.min()
    if re.fullmatch(r"-9{2,}", f"{low:g}") and (values[values > low] > low / 4).all():
        notes.append(f"Read {low:g} as data: if it marks a gap, pass missing={low:g}.")
    return notes
