"""A table to the numbers of one column, with their counts or weights."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import compress, zip_longest
from typing import Any

import numpy as np

from .._base.types import Floats
from .choose import choose
from .classes import Bounds, bounds, find_edges, holds_classes
from .codes import is_declared, note_codes
from .frequencies import Choice
from .numbers import (
    CONVERT_DATES,
    Cell,
    Measured,
    as_text,
    find_decimal,
    is_date,
    is_missing,
    is_number,
    unit,
    value,
)
from .options import Ambiguous, Options, loose_name, quote
from .table import Table
from .units import unit_of


@dataclass(frozen=True, eq=False)
class Reading:
    """The numbers, their column's name or '', and a sentence for each thing to know about them.

    `tally` names the column of `counts` or `weights`. If `binned`, the values are class edges.
    `places` has, for each row of the `table`, its value, the middle of its class, or NaN.
    """

    values: Floats
    name: str
    table: Table = field(repr=False)
    places: Floats = field(repr=False)
    counts: Floats | None = None
    weights: Floats | None = None
    tally: str = ""
    binned: bool = False

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.table.notes)

    @property
    def n(self) -> int:
        return len(self.values) if self.counts is None else int(self.counts.sum())

    @property
    def arguments(self) -> dict[str, Any]:
        """The data as `kmodal.fit` takes them."""
        if self.counts is None:
            return {"x": self.values} | ({} if self.weights is None else {"weights": self.weights})
        counts = self.counts.astype(np.int64)
        return {"x": (counts, self.values)} if self.binned else {"x": self.values, "counts": counts}

    @contextmanager
    def advice_on_log(self) -> Iterator[None]:
        """If ``log=True`` refuses these values, advise what can be done about a file."""
        try:
            yield
        except ValueError as error:
            cause = str(error).partition(". ")[0]
            if not cause.startswith("log=True needs") or self.binned:
                raise
            cure = "Remove those rows from the data, or do without log=True."
            if self.values.min() == 0:
                cure = "Leave the zeros out with missing=0, or do without log=True."
            raise ValueError(f"{cause}. {cure}") from None


def read_column(table: Table, options: Options) -> Reading:
    """Choose the column and convert it. Text that is no mark of a missing value is an error."""
    if options.column == "*":
        table, choice = _as_one_column(table), Choice(0)
    else:
        choice = choose(table, options)
    j, k, spans = choice
    name, cells = table.names[j], table.column(j)
    # With no counts, '<5' among numbers is a fault, and no class.
    may_be_classes = options.column != "*" and holds_classes(cells)
    if spans or (may_be_classes and (k is not None or not any(map(is_number, cells)))):
        return _read_classes(table, choice, options)
    values = to_numbers(table, cells, table.lines, options)
    kept = _kept(table, np.isfinite(values), table.lines)
    table.notes += note_codes(values, cells)
    if k is None:
        return Reading(values[kept], name, table, values)
    is_edges = re.search("edge|break|bins", loose_name(name)) and (np.diff(values) > 0).all()
    if is_edges and options.weights is None and table.column(k)[len(cells) - 1 :] in ([], [""]):
        counts = np.nan_to_num(to_tallies(table, k, kept[:-1], options))  # as np.histogram's
        middles = (values[:-1] + values[1:]) / 2
        return Reading(values, name, table, middles, counts, tally=table.names[k], binned=True)
    tallies = to_tallies(table, k, kept, options)
    kept &= np.isfinite(tallies)
    reading = Reading(
        values[kept], name, table, np.where(kept, values, np.nan), tally=table.names[k]
    )
    if options.weights is None:
        return replace(reading, counts=tallies[kept])
    return replace(reading, weights=tallies[kept])


def _as_one_column(table: Table) -> Table:
    """All the cells that are not empty, row by row."""
    rows = table.rows or list(zip_longest(*table.columns, fillvalue=""))
    cells = [cell for row in rows for cell in row if cell != ""]
    lines = [n for n, row in zip(table.lines, rows, strict=True) for cell in row if cell != ""]
    if table.columns:
        return Table([], lines, [[""]], None, table.notes, [cells])
    end = table.lines[-1] + 1
    return Table([(c,) for c in cells], lines, [[""]], table.delimiter, table.notes, first_line=end)


def _read_classes(table: Table, choice: Choice, options: Options) -> Reading:
    if options.weights is not None:
        raise ValueError("Classes take whole counts, not weights. Name a column of counts.")
    name, labels = table.names[choice.values], table.column(choice.values)
    if choice.spans:
        pairs = zip(labels, table.column(choice.values + 1), strict=False)
        labels = [f"{as_text(low)} to {as_text(high) or 'inf'}" for low, high in pairs]
    known = {c: Bounds("", "") if is_missing(c, options) else bounds(c) for c in set(labels)}
    found = [known[label] or Bounds(label, label) for label in labels]
    cells, lines = [end for pair in found for end in pair[:2]], table.lines[: len(found)]
    ends = to_numbers(table, cells, np.repeat(lines, 2).tolist(), options, not choice.spans)
    ends = np.where(np.isnan(ends), [-np.inf, np.inf] * len(found), ends).reshape(-1, 2)
    kept = _kept(table, np.isfinite(ends).any(axis=1), lines)
    counts, tally, by = np.ones(len(kept)), "", ""  # with no counts, each row is one case
    if choice.tally is not None:
        counts, tally = to_tallies(table, choice.tally, kept, options), table.names[choice.tally]
        by = f", counted by column {table.title(choice.tally)}"
    elif len(known) == len(labels):
        raise ValueError("The column lists classes, but not how many each holds. Add their counts.")
    kept &= np.isfinite(counts)
    is_age = bool(re.search(r"\b(ages?|alter|âge|edad)(\b|group)", loose_name(name)))
    exact = any(pair.exact for pair in found)
    counts, edges = find_edges([*compress(labels, kept)], ends[kept], counts[kept], exact, is_age)
    first = ", ".join(f"{edge:.10g}" for edge in edges[:3]) + ", ..." * (len(edges) > 3)
    note = f"Read column {table.title(choice.values)} as classes with the edges {first}{by}."
    table.notes.append(note)
    places = np.full(len(kept), np.nan)
    own = edges[1:-1].searchsorted(ends[kept].mean(axis=1), "right")  # each row's class
    places[kept] = (edges[own] + edges[own + 1]) / 2
    return Reading(edges, name, table, places, counts, tally=tally, binned=True)


def to_numbers(
    table: Table, cells: Sequence[Cell], lines: Sequence[int], options: Options, whole: bool = False
) -> Floats:
    """The value of each cell, or NaN if it is missing."""
    try:
        decimal = options.decimal or find_decimal(cells, table.decimal, table.delimiter)
    except Ambiguous:
        if not whole:
            raise
        decimal = "." if any("," in as_text(cell) for cell in cells) else ","  # thousands, then
    values = np.array([value(cell, decimal) for cell in cells], dtype=float)  # None becomes NaN
    gaps = np.flatnonzero(~np.isfinite(values)).tolist()
    unread = [i for i in gaps if not is_missing(cells[i], options)]
    if unread:
        raise _unreadable(table, [cells[i] for i in unread], lines[unread[0]], decimal)
    values[is_declared(values, decimal, options) | np.isinf(values)] = np.nan
    for i, cell in enumerate(cells if options.missing else ()):
        if isinstance(cell, Measured) and is_missing(cell, options):
            values[i] = np.nan
    _check_units(table, cells, lines, values)
    return values


def _kept(table: Table, kept: Any, lines: Sequence[int]) -> Any:
    if not kept.any():
        raise ValueError("The column holds no numbers, only missing values. Choose another.")
    if not kept.all():
        first = f"the first on {table.place} {lines[kept.argmin()]}"
        table.notes.insert(0, f"Skipped {(~kept).sum()} missing value(s), {first}.")
    return kept


def to_tallies(table: Table, j: int, kept: Any, options: Options) -> Floats:
    """The count or weight of each row. NaN is one that `missing` says to leave out."""
    kind, column = "count" if options.weights is None else "weight", table.column(j)
    if table.columns and len(column) != len(kept):
        raise ValueError(f"There are {len(kept)} values, but {len(column)} {kind}s. Give one each.")
    cells = [cell if keep else "" for cell, keep in zip(column, kept, strict=False)]
    numbers = to_numbers(table, cells, table.lines[: len(cells)], options, kind == "count")
    faults = ~(numbers >= 0) | ((numbers % 1 > 0) | (numbers > 2**53)) & (kind == "count")
    for i in np.flatnonzero(faults & kept).tolist():
        text, number = as_text(cells[i]), numbers[i]
        if np.isnan(number) and (text.casefold() in options.missing or is_number(text)):
            continue
        cure = f"Correct it, or pass weights={table.key(j)!r} in place of counts."
        if not number > 0:
            cure = f"Correct it, or leave its row out with missing={text!r}."
        raise ValueError(
            f"{table.place.title()} {table.lines[i]}: the {kind} is {quote(text)}, but must be "
            f"a {'whole ' * (kind == 'count')}number, 0 or more. {cure}"
        )
    if not np.nansum(numbers):
        raise ValueError(f"Every {kind} is 0. Choose another column.")
    if left := np.count_nonzero(faults & kept):
        table.notes.append(f"Left out {left} row(s) with a missing {kind}.")
    return numbers


def _unreadable(table: Table, cells: list[Cell], line: int, decimal: str) -> ValueError:
    cell, text = cells[0], as_text(cells[0])
    start = f"{table.place.title()} {line}: {quote(text)} is not a"
    if value(cell, decimal) is None and is_number(cell):
        return ValueError(
            f"{start} number with the decimal mark {decimal!r}. "
            "Write the whole column with one mark, and name it, as in decimal=','."
        )
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", text):
        return ValueError(
            f"{start} number. If it is negative, save such numbers with a minus sign in front; "
            f"otherwise leave it out with missing={text!r}."
        )
    if text.startswith("=") and table.delimiter is None:
        return ValueError(
            f"{start} number, but a formula with no stored result. Open the workbook in a "
            "spreadsheet program, and save it again."
        )
    if is_date(text) and 2 * len(cells) > len(table.lines):
        return ValueError(f"{start} number, but a date. {CONVERT_DATES}")
    units = list(dict.fromkeys(filter(None, map(unit_of, cells[:2000]))))
    if len(units) > 1 and 2 * len(cells) > len(table.lines):
        return ValueError(
            f"{start} plain number, and the column mixes units: {units[0]} and {units[1]}. "
            "Convert it to one unit."
        )
    marks = list(dict.fromkeys(map(as_text, cells)))
    message = f"{start} finite number" + f", nor are {len(cells) - 1} more" * (len(cells) > 1)
    if len(marks) > 8 or max(map(len, marks)) > 200:
        message += ". Rewrite such cells as numbers"
    else:
        message += f". Correct it, or leave it out with missing={marks if marks[1:] else text!r}"
    if table.rows and line <= table.lines[(len(table.lines) - 1) // 2]:
        message += f"; if the table starts there, pass skip={line - 1}"
    return ValueError(f"{message}.")


def _check_units(table: Table, cells: Sequence[Cell], lines: Sequence[int], values: Floats) -> None:
    """A unit may be dropped only if every number has the same one. A 0 needs none."""
    words = [cell for cell in cells if isinstance(cell, str)]
    if not (unit("".join(words)) or Measured in map(type, words)):
        return
    used = np.flatnonzero(np.isfinite(values)).tolist()
    units = {unit(cells[i]): i for i in used if values[i] or unit(cells[i])}
    if len(units) > 1:
        found = [f"{sign or 'none'} on {table.place} {lines[i]}" for sign, i in units.items()]
        raise ValueError(
            f"The column mixes units: {' and '.join(found[:4])}. Convert it to one unit."
        )
    for sign, i in units.items():
        if isinstance(cell := cells[i], Measured) and not isinstance(cell.number, str):
            table.notes.append(f"Read durations in {sign}: {quote(cell)} is {values[i]:.6g}.")
        elif sign:
            kind = "unit" if isinstance(cell, Measured) else "sign"
            table.notes.append(f"Dropped the {kind} {sign} from each number.")
