"""An xlsx workbook to the numbers on one of its sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from .columns import Reading, read_column
from .layout import Sheet, find_table
from .numbers import Cell, as_text, is_number
from .options import MAX_UNPACKED_BYTES, Ambiguous, Options, as_position, check_cells, positions
from .split import split_text

_LAST_ROW = 2**20  # of any xlsx sheet


class _Damaged(Exception):
    """openpyxl raises whatever its zip and XML parsers do; this stands for them all."""


def read_workbook(data: bytes, name: str, options: Options) -> Reading:
    """Read the named sheet, or else the only one that can be meant."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, never values
            sheet = _choose(_Workbook(data, name), options)
    except _Damaged:
        raise ValueError(
            f"{name} is not an xlsx workbook, or is damaged. Save it again as xlsx or CSV."
        ) from None
    table = find_table(_split_if_pasted(sheet, options), options)
    gaps = set(range(table.lines[0], table.lines[-1])) - set(sheet.lines)
    if gaps and len(table.names) == 1 and table.delimiter is None:  # each is a value left out
        table.notes.append(f"Skipped {len(gaps)} empty cell(s), the first on line {min(gaps)}.")
    return read_column(table, options)


class _Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        import openpyxl

        try:
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        except Exception as error:
            raise _Damaged from error
        if unpacked > MAX_UNPACKED_BYTES:  # zipfile never yields more than a part declares
            raise ValueError(
                f"{name} unpacks to {unpacked // 10**6:,} MB, above the limit of "
                f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the one column that you need as CSV."
            )
        try:
            self._formulas, self._results = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
                for results in (False, True)
            )
        except Exception as error:
            raise _Damaged from error
        sheets = self._formulas.worksheets
        self.titles = [sheet.title for sheet in sheets]
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        self._cells = 0

    def read(self, title: str, skip: int) -> Sheet:
        """A sheet's cells. A formula gives its stored result or, lacking one, its own text."""
        sheet = Sheet()
        results = enumerate(_rows(self._results[title]), 1)  # parsed only as far as needed
        for line, row in enumerate(_rows(self._formulas[title]), 1):
            self._cells += len(row)
            check_cells(self._cells)
            cells = [_cell(cell.value) for cell in row]
            if any(cell.data_type == "f" for cell in row):
                stored = next(found for n, found in results if n == line)
                cells = list(map(_result, stored, cells))
            if line > skip and any(cell != "" for cell in cells):
                sheet.add(line, tuple(cells))
        width = max(map(len, sheet.rows), default=0)
        check_cells(width * len(sheet.rows))
        sheet.rows = [(*row, *repeat("", width - len(row))) for row in sheet.rows]
        return sheet


def _rows(worksheet: Any) -> Iterator[tuple[Any, ...]]:
    try:
        worksheet.reset_dimensions()  # some programs store a wrong size
        for _, row in zip(range(_LAST_ROW), worksheet.iter_rows(), strict=False):
            yield row
    except Exception as error:
        raise _Damaged from error


def _cell(content: Any) -> Cell:
    if isinstance(content, int | float) and not isinstance(content, bool):
        return float(content) if abs(content) < 1e308 else "inf"
    return "" if content is None else str(content).strip()  # so a date is never a number


def _result(stored: Any, formula: Cell) -> Cell:
    return formula if stored.value is None and stored.data_type == "n" else _cell(stored.value)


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
    useful = [t for t, sheet in sheets.items() if any(any(map(is_number, r)) for r in sheet.rows)]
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
