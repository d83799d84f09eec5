"""Writing grades.csv, and reading back what was typed into it.

Every row that is written is also kept in the course, under its row_id. So an edit is known for
what it is, even after a spreadsheet has sorted the rows, mangled the ids or saved an old copy.
"""

import csv
import io
import itertools
import re
from dataclasses import replace
from typing import Any

from . import marks
from .collect import absence
from .course import Course, Work, digest, write_whole
from .matching import owner_key
from .rows import COLUMNS, FORMAT, POINTS, RESOLVE, Row, sum_of_parts
from .senders import Sender
from .table import Table, number


def write_sheet(course: Course, rows: list[Row]) -> None:
    columns = list(dict.fromkeys([*COLUMNS, *course.settings.get("columns", [])]))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_for_spreadsheet, columns))
    for row in rows:
        cells = {column: _plain(row.cells.get(column, "")) for column in columns}
        record = {"work": row.case.work.key, "cells": cells, "basis": row.basis}
        record["doubts"] = list(row.doubts)
        row_id = f"v{FORMAT}-{digest(record)}"
        course.put(f"row {row_id}", record)
        writer.writerow(map(_for_spreadsheet, (cells | {"row_id": row_id}).values()))
    content = text.getvalue().encode("utf-8-sig", "replace")  # the mark makes Excel read UTF-8
    course.settings["written"] = [*course.settings.get("written", [])[-1:], _digest(content)]
    course.save()
    try:
        write_whole(course.table, content)
    except PermissionError:
        raise ValueError(
            f"{course.table} cannot be replaced. Nothing is lost: if a spreadsheet has it open, "
            "close that and run this again."
        ) from None


def read_sheet(course: Course) -> list[dict[str, str]]:
    """Take in the edits, and keep a copy of an edited file. Return the rows of no known origin."""
    content = course.table.read_bytes() if course.table.exists() else b""
    seen = [*course.settings.get("written", []), course.settings.get("read")]
    if not content or _digest(content) in seen:
        return []
    table, strangers = Table(content), []
    header = [_unescaped(name) or f"column {i + 1}" for i, name in enumerate(table.header)]
    header += [f"column {i + 1}" for i in range(len(header), max(map(len, table.rows)))]
    header = [f"{n} {i + 1}" if n in header[:i] else n for i, n in enumerate(header)]
    copy = _keep_copy(course, content)
    course.settings["read"] = _digest(content)
    if "row_id" not in header and not {"student", "assignment"} <= set(header):
        print(f"{course.table.name} is no table of grades, so nothing in it is used. See {copy}.")
        return []
    print(f"Reading what was typed into {course.table.name}. A copy is kept as {copy}.")
    records = [
        {name: _unescaped(table.get(row, i)) for i, name in enumerate(header)}
        for row in range(1, len(table.rows))
    ]
    own = [name for name in header if name not in COLUMNS]
    own = [n for n in own if not n.startswith("column ") or any(cells[n] for cells in records)]
    course.settings["columns"] = list(dict.fromkeys([*course.settings.get("columns", []), *own]))
    for cells in records:
        version = re.match(r"v(\d+)-", cells.get("row_id", ""))
        if version and int(version[1]) > FORMAT:
            raise ValueError(f"{course.table} was written by a newer kmodal. Install that one.")
        record = course.get(f"row {cells.get('row_id')}")
        if record:
            _check_student(record["cells"], cells)
            _take_edits(course, record, cells)
        elif any(cells.values()):
            strangers.append(cells)
    return strangers


def _check_student(written: dict[str, str], cells: dict[str, str]) -> None:
    """Refuse a row_id beside another's name, as when only some of the columns were sorted."""
    was, now = written["student"], cells.get("student", written["student"])
    if was.isdecimal() and now.isdecimal():  # a spreadsheet keeps 15 digits, and no leading 0
        same = was.lstrip("0")[:15] == now.lstrip("0")[:15]
    elif now.casefold() == was.casefold():
        same = True
    else:  # it also loses letters, and makes numbers and dates of ids
        converted = re.fullmatch(r"[\d.,E+/:-]+|\d+-\w{3}|\w{3}-\d+", now) and re.search(r"\d", was)
        files = {re.sub(r"[^0-9./_]", "", row.get("file", "")) for row in (written, cells)}
        same = bool(converted or not was.isascii()) and len(files) == 1
    if not same:
        raise ValueError(
            f"In the CSV file, the row of {now!r} has the row_id of {was!r}, so its marks may be "
            "another's. Undo that edit or sort. To give a file to someone else, use belongs_to."
        )


def _take_edits(course: Course, record: dict[str, Any], cells: dict[str, str]) -> None:
    written = record["cells"]
    first = course.works.get(record["work"]) or replace(
        absence(written["assignment"], Sender("folder", written["student"])), key=record["work"]
    )
    work, edited = course.works.get(first.replaced_by, first), False
    for column, text in cells.items():
        before = written.get(column, "")
        if _plain(text) == before or (number(text) is not None and number(text) == number(before)):
            continue
        if column == "belongs_to":
            course.settings["owners"][owner_key(first)] = text
        elif column == "review" and not text:
            _dismiss(course, first, record["doubts"])
        elif column in (*POINTS, "comment", "notes") or column not in COLUMNS:
            if column == "notes":  # ours are written anew each time
                text = _added(text, before.removesuffix(_plain(work.typed.get("notes", ""))))
            work.typed.pop(column, None)
            work.typed |= {column: text} if text else {}
            if column in POINTS:
                work.basis[column] = record["basis"][column]
            if column == "total_points":  # its parts may have been typed along with it
                work.basis[column] = [work.basis[column][0], sum_of_parts(cells)]
        else:
            continue
        edited = True
    if edited:
        course.works.setdefault(work.key, work)


def _dismiss(course: Course, work: Work, doubts: list[str]) -> None:
    grades, _ = marks.stored(course, work)
    for doubt in doubts:
        if doubt.startswith(RESOLVE):
            grades[doubt.removeprefix(RESOLVE)].needs_manual_grade = False
        elif doubt not in work.confirmed:
            work.confirmed.append(doubt)


def _added(text: str, ours: str) -> str:
    for sentence in re.split(r"(?<=\.) ", ours.strip()):
        text = text.replace(sentence, "", 1)
    return text.strip()


def _keep_copy(course: Course, content: bytes) -> str:
    table = course.table
    for count in itertools.count(1):
        copy = table.with_stem(f"{table.stem}.old{count}")
        if not copy.exists():
            write_whole(copy, content)
        if copy.read_bytes() == content:
            break
    return copy.name


def _digest(content: bytes) -> str:
    return digest(content.decode("latin-1"))


def _plain(text: str) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text.replace("\r\n", "\n")).strip()


def _for_spreadsheet(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if text == "-" or number(text) is not None:
        return text
    return re.sub(r"(^|[;\n])(?=\s*[=+@-])", r"\1'", text)  # some locales split columns at ;


def _unescaped(text: str) -> str:
    return re.sub(r"(^|[;\n])'(?=\s*[=+@-])", r"\1", text)
