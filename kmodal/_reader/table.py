"""What the stages of reading pass on: a sheet of rows, and then a table with names."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._base.types import Floats
from .numbers import (
    Cell,
    proven_decimal,
    value,
)
from .options import quote

Row = tuple[Cell, ...]

PROBE = 300  # the layout is decided from this many rows at the top
MOST_FOOTER_ROWS = 40


@dataclass
class Sheet:
    """Rows that are not blank, with their line numbers. A workbook has no `delimiter`.

    `other_rows` has the blank lines and the comments, and `comments` the latter without their mark.
    """

    delimiter: str | None = None
    is_list: bool = False
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    comments: dict[int, Row] = field(default_factory=dict)
    other_rows: dict[int, Row] = field(default_factory=dict)

    def add(self, line: int, row: Row) -> None:
        self.lines.append(line)
        self.rows.append(row)


@dataclass
class Table:
    """Data rows under their names. `headers` holds each row that may name them, the best first.

    JSON and arrays come as `columns`, which may differ in length, and have no rows.
    `other_rows` are those from `first_line` on that are not data, such as totals and comments.
    """

    rows: list[Row]
    lines: Sequence[int]
    headers: list[list[str]]
    delimiter: str | None
    notes: list[str] = field(default_factory=list)
    columns: Sequence[Sequence[Cell]] = ()
    other_rows: dict[int, Row] = field(default_factory=dict)
    first_line: int = 0

    @property
    def names(self) -> list[str]:
        return self.headers[0]

    @property
    def place(self) -> str:
        return "item" if self.columns else "line"

    @cached_property
    def decimal(self) -> str:
        """The decimal mark that some cell of the first rows proves, or ''."""
        return proven_decimal(cell for row in self.rows[:1000] for cell in row)

    def column(self, j: int) -> Sequence[Cell]:
        return self.columns[j] if self.columns else cells_of(self.rows, j)

    def first_numbers(self, j: int) -> Floats:
        """A column's first numbers, read roughly: enough to tell what kind of column it is."""
        cells = self.columns[j][:2000] if self.columns else cells_of(self.rows[:2000], j)
        found = (value(cell, ",") if (v := value(cell, ".")) is None else v for cell in cells)
        return np.array([number for number in found if number is not None and abs(number) < 1e300])

    def first_counts(self, j: int) -> Floats:
        """The same, for a column that may hold counts: there '1.930' is 1930."""
        cells = self.column(j)[:2000]
        if all(number % 1 == 0 for number in self.first_numbers(j)) or proven_decimal(cells) == ".":
            return self.first_numbers(j)
        return np.array([v for cell in cells if (v := value(cell, ",")) is not None])

    def key(self, j: int) -> str | int:
        """What to pass for a column: its name, or its position if the name will not do."""
        name = self.names[j]
        return name if name not in ("", "*") and self.names.count(name) == 1 else j

    def title(self, j: int | None) -> str:
        return quote(key) if isinstance(key := self.key(j or 0), str) else str(key)


def cells_of(rows: Sequence[Row], j: int) -> list[Cell]:
    return [row[j] if j < len(row) else "" for row in rows]


def used(row: Row) -> int:
    """The width of a row without its trailing empty cells."""
    return next((j + 1 for j in reversed(range(len(row))) if row[j] != ""), 0)
