"""An xlsx, xls or ods workbook to the table on one of its sheets."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import Any

from .layout import find_table
from .numbers import Cell, as_text, is_number
from .options import Ambiguous, Options, as_position, check_cells, positions
from .prepare import COLUMNS, TooLarge, prepare
from .split import split_text
from .table import Sheet, Table
from .units import with_units


def workbook_table(data: bytes, name: str, options: Options) -> Table:
    """The table on the named sheet, or else on the only one that can be meant."""
    sheet = _choose(_Workbook(data, name), options)
    table = find_table(_split_if_pasted(sheet, options), options)
    gaps = set(range(table.lines[0], table.lines[-1])) - set(sheet.lines)
    if gaps and len(table.names) == 1 and table.delimiter is None:  # each is a value left out
        table.notes.append(f"Skipped {len(gaps)} empty cell(s), the first on line {min(gaps)}.")
    return table


class _Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        import python_calamine as calamine

        self._name, self._cells = name, 0
        with self._reading():
            data, self._is_listed = prepare(data, name)
            self._book = calamine.load_workbook(io.BytesIO(data))
        sheets = [
            s for s in self._book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        self.titles = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (TooLarge, KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # zip and XML raise many kinds, and a panic in Rust is no Exception
            raise ValueError(
                f"{self._name} is not an xlsx, xls or ods workbook, or is damaged, or has a "
                "password. Save it again as xlsx or CSV."
            ) from None

    def read(self, title: str, skip: int) -> Sheet:
        """A sheet's cells. A formula gives its stored result or, lacking one, its own text."""
        with self._reading():
            found = self._book.get_sheet_by_name(title)
            stored: list[Any] = found.to_python()
            top, left = found.start or (0, 0)
        rows: dict[int, dict[int, Cell]] = {}
        if not self._is_listed:
            stored = [
                (i * COLUMNS + j, content)
                for i, row in enumerate(stored, top + 1)
                for j, content in enumerate(row, left)
                if content != ""
            ]
        for place, *content in stored:
            line, j = divmod(int(place), COLUMNS)
            if line > skip and content and (cell := _cell(content[0])) != "":
                rows.setdefault(line, {})[j] = cell
        width, lines = max(map(max, rows.values()), default=-1) + 1, sorted(rows)
        self._cells += width * len(rows)
        check_cells(self._cells)
        cells = [tuple(map(rows.pop(line).get, range(width), repeat(""))) for line in lines]
        return Sheet(rows=cells, lines=lines)


def _cell(content: Any) -> Cell:
    if isinstance(content, int | float) and not isinstance(content, bool):
        return float(content) if abs(content) < 1e308 else "inf"
    return str(content).strip()  # so a date is never a number, and a duration reads as in text


def _has_numbers(sheet: Sheet) -> bool:
    columns = zip(*sheet.rows[-300:], strict=True)
    return any(any(map(is_number, row)) for row in sheet.rows) or any(
        any(map(is_number, with_units(column))) for column in columns
    )


def _choose(book: _Workbook, options: Options) -> Sheet:
    if options.sheet is not None:
        titles = book.titles
        found = positions(options.sheet, titles) or positions(as_position(options.sheet), titles)
        if len(found) == 1:
            return book.read(titles[found[0]], options.skip)
        raise Ambiguous(
            f"There is no sheet {options.sheet!r}.", {title: {"sheet": title} for title in titles}
        )
    sheets = {title: book.read(title, options.skip) for title in book.visible}
    useful = [t for t, sheet in sheets.items() if _has_numbers(sheet)]
    if isinstance(column := options.column, str):
        tops = {t: [as_text(cell) for row in sheets[t].rows[:40] for cell in row] for t in useful}
        useful = [title for title in useful if positions(column, tops[title])] or useful
    if len(useful) > 1:
        raise Ambiguous(
            f"{len(useful)} sheets hold numbers.", {title: {"sheet": title} for title in useful}
        )
    if useful:
        return sheets[useful[0]]
    return max(sheets.values(), key=lambda sheet: len(sheet.rows), default=Sheet())


def _split_if_pasted(sheet: Sheet, options: Options) -> Sheet:
    """A CSV file opened with the wrong delimiter has each whole line in column A."""
    cells = [as_text(row[0]) for row in sheet.rows if len(row) == 1]
    if not cells or any(map(is_number, cells)) or not re.search(r"[,;\t]", cells[-1]):
        return sheet
    return split_text("\n" * options.skip + "\n".join(cells), options)
