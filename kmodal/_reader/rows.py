"""A user's own rows as CSV again, with the cluster of each."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import zip_longest

import numpy as np

from .._base.types import Floats
from .columns import Reading
from .numbers import Cell, Measured, is_missing, is_number
from .options import Options, loose_name
from .table import Row, Table, used

_STARTS_A_FORMULA = tuple("=+-@＝＋－＠")
_NO_OPTIONS = Options()


def rows_with_clusters(reading: Reading, knots: Floats, delimiter: str | None = None) -> str:
    """The table that was read, in order and with all its columns, and a last column `cluster`.

    A row that gave no value, such as one with an empty cell or a total, has an empty cluster.
    """
    table = reading.table
    rows = table.rows or list(zip_longest(*table.columns, fillvalue=""))
    clusters = [
        "" if np.isnan(place) else str(cluster)
        for place, cluster in zip(
            reading.places, knots.searchsorted(reading.places, "right"), strict=True
        )
    ]
    clusters += [""] * (len(rows) - len(clusters))  # the columns of JSON may differ in length
    entries = list(zip(table.lines, rows, clusters, strict=True))
    entries += [(line, row, "") for line, row in _other_rows(table).items()]
    entries.sort(key=lambda entry: entry[0])
    width = max(len(table.names), *(used(row) for _, row, _ in entries))
    names = table.names if any(table.names) else [f"column {j}" for j in range(width)]
    names = [f"{name} (data)" if loose_name(name) == "cluster" else name for name in names]

    def padded(row: Sequence[Cell], last: str) -> list[Cell]:
        return [*row[:width], *[""] * (width - len(row)), last] if row else []

    body = (padded(row, cluster) for _, row, cluster in entries)
    delimiter = delimiter or (";" if table.delimiter == ";" else ",")
    return as_csv([padded(names, "cluster"), *body], delimiter)


def _other_rows(table: Table) -> dict[int, Row]:
    """The rows among the data that are not data. A blank line has no cells."""
    others = dict(table.other_rows)
    if table.rows and table.delimiter is None:  # a sheet does not store its empty rows
        taken = {*table.lines, *others}
        others |= {n: ("",) for n in range(table.first_line, max(taken)) if n not in taken}
    elif len(table.names) == 1:  # here a blank line is an empty cell
        others = {line: row or ("",) for line, row in others.items()}
    return others


def as_csv(rows: Iterable[Sequence[Cell]], delimiter: str = ",") -> str:
    """CSV text that a spreadsheet can open safely."""
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(as_plain_cell, row) for row in rows)
    return file.getvalue()


def as_plain_cell(cell: Cell) -> str:
    """A cell's text, after an apostrophe if a spreadsheet would take it for a formula."""
    if not isinstance(cell, str):
        return repr(float(cell)).removesuffix(".0")
    if not cell.startswith(_STARTS_A_FORMULA) or is_missing(cell, _NO_OPTIONS):
        return cell
    is_signed_number = isinstance(cell, Measured) or (is_number(cell) and "#" not in cell)
    return cell if is_signed_number else f"'{cell}"


def as_bytes(text: str) -> bytes:
    """UTF-8, with the mark that Excel needs to recognise it, unless the text is all ASCII."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")
