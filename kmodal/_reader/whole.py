"""All the numeric columns of a table, for `kmodal scan`."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .choose import find_column, find_tally, is_numeric, is_row_labels, no_numbers
from .codes import note_codes
from .columns import to_numbers, to_tallies
from .numbers import as_text, is_missing
from .options import Ambiguous, Options
from .table import Table


def read_all_columns(table: Table, options: Options, by: Sequence[str] = ()) -> dict[str, Any]:
    """The arguments of `kmodal.scan`: the `table`, with NaN for missing values, and `by`.

    A column that cannot be read is left out, and the reason is added to the table's notes.
    """
    groups = [find_column(table, name, "by") or 0 for name in by]
    tally, size = find_tally(table, options), len(table.lines)
    others = [j for j in range(len(table.names)) if j not in (*groups, tally)]
    filled = [j for j in others if table.names[j] or any(c != "" for c in table.column(j))]
    if filled[:1] == [0] and is_row_labels(table):
        del filled[0]
    columns: dict[Hashable, Any] = {}
    for j in filled:
        is_empty = all(is_missing(cell, options) for cell in table.column(j))
        if not (is_empty or is_numeric(table, j, options)):
            columns[table.key(j)] = [""] * size  # scan says that it is not numeric
        elif (values := _read(table, j, options)) is not None:
            columns[table.key(j)] = np.pad(values, (0, size - len(values)), constant_values=np.nan)
    if not any(isinstance(column, np.ndarray) for column in columns.values()):
        raise (
            ValueError(table.notes[-1]) if len(columns) < len(filled) else no_numbers(table, filled)
        )
    for j in groups:
        columns[table.key(j)] = [
            None if is_missing(c, options) else as_text(c) for c in table.column(j)
        ]
    arguments: dict[str, Any] = {"table": columns, "by": [table.key(j) for j in groups] or None}
    if tally is not None:
        keyword = "weights" if options.counts is None else "counts"
        arguments[keyword] = to_tallies(table, tally, np.full(size, True), options)
    return arguments


def _read(table: Table, j: int, options: Options) -> Any:
    """One column's numbers, or None. Its notes go to the table, after the column's name."""
    cells, earlier, values = table.column(j), len(table.notes), None
    try:
        values = to_numbers(table, cells, table.lines, options)
        table.notes += note_codes(values, cells)
    except Ambiguous:
        raise
    except ValueError as error:
        table.notes.append(f"Not scanned. {error}")
    table.notes[earlier:] = [f"Column {table.title(j)}: {note}" for note in table.notes[earlier:]]
    return values
