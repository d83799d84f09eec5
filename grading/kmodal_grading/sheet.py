"""Writing grades.csv, and reading it back as cells. `edits.py` finds what was typed into it.

Every row that is written is also kept in the course. Its row_id names that record and the edition
of the file, so a row is known again after any sort, and in a file that stayed open for days.
"""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from .course import Course, digest, write_whole
from .rows import COLUMNS, FORMAT, Row
from .table import Table, number

ROW_ID = re.compile(r"v(?P<format>\d+)-(\d+-)?(?P<record>[0-9a-f]{16})")
_NUMBERS = [column for column in COLUMNS if column.endswith(("_points", "_max"))]


class Sheet:
    """A saved grades.csv. `lines` has each row's cells by column, under its number in the sheet."""

    def __init__(self, content: bytes) -> None:
        table = Table(content)
        self.text = table.text
        # Without a byte order mark, plain ASCII may be what is left of other letters.
        self.unicode = bool(table.mark) or table.encoding == "utf-8" and not table.text.isascii()
        names = [table.get(0, i) for i in range(max(map(len, table.rows)))]
        names[0] = names[0].removeprefix("ï»¿").strip('"')  # the byte order mark, misread
        names = [_unescaped(name) or f"column {i + 1}" for i, name in enumerate(names)]
        self.columns = [f"{n} {i + 1}" if n in names[:i] else n for i, n in enumerate(names)]
        self.lines = {
            row + 1: {name: plain(table.get(row, i)) for i, name in enumerate(self.columns)}
            for row in range(1, len(table.rows))
            if any(cell.strip() for cell in table.rows[row])
        }


def write_sheet(course: Course, rows: list[Row]) -> None:
    columns = list(dict.fromkeys([*COLUMNS, *course.settings.get("columns", [])]))
    records = []
    for row in rows:
        cells = {column: plain(row.cells.get(column, "")) for column in columns}
        record = {"work": row.case.work.key, "cells": cells, "basis": row.basis}
        record |= {"doubts": list(row.doubts), "own_notes": row.case.work.typed.get("notes", "")}
        course.put(record_key(digest(record)), record)
        records.append((digest(record), cells))

    def content(edition: int) -> bytes:
        lines = [cells | {"row_id": f"v{FORMAT}-{edition}-{key}"} for key, cells in records]
        return as_csv(course, columns, lines, _NUMBERS)

    edition = course.settings.get("edition", 0)
    if course.table.exists() and course.table.read_bytes() == content(edition):
        course.save()
        return
    course.settings["edition"] = edition + 1
    course.save()
    try:
        write_whole(course.table, content(edition + 1))
    except PermissionError:
        raise ValueError(
            f"{course.table} cannot be replaced. Nothing is lost: if a spreadsheet has it open, "
            "close that and run this again."
        ) from None


def record_key(record: str, version: int = FORMAT) -> str:
    return f"row v{version}-{record}"


def as_csv(
    course: Course, columns: Sequence[str], lines: Iterable[dict[str, str]], numbers: Sequence[str]
) -> bytes:
    """Every cell is quoted, since LibreOffice also splits a line at semicolons and tabs."""
    semicolons = course.settings.get("separator") == "semicolon"
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if semicolons else ",", quoting=csv.QUOTE_ALL)
    writer.writerow(map(_escaped, columns))
    for cells in lines:
        commas = [c for c in numbers if semicolons and number(cells[c]) is not None]
        cells = cells | {column: cells[column].replace(".", ",") for column in commas}
        writer.writerow(_escaped(cells[column]) for column in columns)
    return text.getvalue().encode("utf-8-sig", "replace")  # the mark makes Excel read UTF-8


def plain(text: str) -> str:
    """Text as it comes back from the file: with no control character, and no guard apostrophe."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text.replace("\r\n", "\n"))
    return _unescaped(text.strip()).strip()


def _escaped(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if text == "-" or number(text) is not None:
        return text
    return re.sub(r"(^|[;\n])(?=\s*[=+@-])", r"\1'", text)  # some locales split columns at ;


def _unescaped(text: str) -> str:
    return re.sub(r"(^|(?<=[;\n]))[\s']*(?=[=+@-])", lambda gap: gap[0].replace("'", ""), text)
