"""What was typed into grades.csv. A saved file is taken whole, or refused with nothing changed.

A cell is an edit if it differs from what the same row of the same edition held when it was last
read, or else when it was written. So typing the old value back is an edit too. All rows are
checked first, and only then is anything taken in.
"""

import itertools
import re
from dataclasses import dataclass, field, replace
from typing import Any

from . import damage, marks
from .collect import absence
from .course import Course, Work, digest, write_whole
from .matching import cases, owner_key
from .report import say
from .rows import COLUMNS, FORMAT, POINTS, RESOLVE, sum_of_parts
from .senders import Sender
from .sheet import ROW_ID, Sheet, plain, record_key
from .table import number, shown

_FIXED = set(COLUMNS) - {*POINTS, "notes", "comment", "review", "belongs_to", "row_id"}
_AS_UTF_8 = "Save the file as CSV in UTF-8."


class _Fault(Exception):
    """Why a row cannot be taken."""


@dataclass
class _Line:
    """A row that this course wrote: its `record`, its cells as `last` read, and what is new."""

    row_id: str
    record: dict[str, Any]
    last: dict[str, str]
    edits: dict[str, str] = field(default_factory=dict)


def read_sheet(course: Course) -> list[dict[str, str]]:
    """Take in the edits, and print them. Return the new rows that this course did not write."""
    content = course.table.read_bytes() if course.table.exists() else b""
    if not content.strip():
        return []
    sheet, name = Sheet(content), course.table.name
    if any(int(version) > FORMAT for version in _versions(sheet)):
        raise ValueError(f"{course.table} was written by a newer kmodal. Install that one.")
    if "row_id" not in sheet.columns and not {"student", "assignment"} <= set(sheet.columns):
        replaces_ours = {"edition", "written"} & set(course.settings)  # the second is of format 1
        if replaces_ours or "auto_points" in sheet.text or ROW_ID.search(sheet.text):
            raise _refusal(course, [_why_no_table(sheet)])
        copy = _keep_copy(course, content)
        if course.settings.get("read") != copy:
            say(f"{name} is no table of grades, so nothing in it is used. See {copy}.")
        course.settings["read"] = copy
        return []
    lines, strangers = _check(course, sheet)
    own = [column for column in sheet.columns if column not in COLUMNS]
    filled = {column for cells in sheet.lines.values() for column in own if cells[column]}
    own = [column for column in own if column in filled or not column.startswith("column ")]
    course.settings["columns"] = list(dict.fromkeys([*course.settings.get("columns", []), *own]))
    if strangers or any(line.edits for line in lines):
        say(f"Taken from {name}, of which a copy is kept as {_keep_copy(course, content)}:")
    for line in lines:
        if line.edits:
            _take(course, line)
    for cells in strangers:
        given = "".join(f", {column} {cells[column]}" for column in POINTS if cells.get(column))
        say(f"  {cells.get('student')}, {cells.get('assignment')}: a new row{given}")
    return strangers


def _versions(sheet: Sheet) -> list[str]:
    found = (re.match(r"v(\d+)-", cells.get("row_id", "")) for cells in sheet.lines.values())
    return [match[1] for match in found if match]


def _why_no_table(sheet: Sheet) -> str:
    if any("student" in name and "assignment" in name for name in sheet.columns):
        return (
            "Each line is in one column: it was opened with the wrong separator. Open it with the "
            "right one, or have it written for your spreadsheet with kmodal grade --separator."
        )
    return "Its first line does not name the columns, such as student, assignment and row_id."


def _refusal(course: Course, faults: list[str]) -> ValueError:
    more = f" {len(faults) - 3} more rows have a fault." * (len(faults) > 3)
    return ValueError(
        f"{course.table.name} was refused, and none of its edits was taken. {' '.join(faults[:3])}"
        f"{more} Correct the file, or move it away to get a new one without these edits."
    )


def _check(course: Course, sheet: Sheet) -> tuple[list[_Line], list[dict[str, str]]]:
    """The rows that this course wrote, with their edits, and the new ones. Nothing is changed."""
    lines: dict[str, _Line] = {}
    strangers, faults = [], []
    known = {place: _known(course, cells) for place, cells in sheet.lines.items()}
    misread = not sheet.unicode and any(
        damage.other_code_page(line.last[column], sheet.lines[place].get(column, ""))
        for place, line in known.items()
        if line
        for column in ("student", "name", "file")
    )
    everyone = [] if all(known.values()) else cases(course)
    present = {(case.person.id, case.assignment): case.work for case in everyone}
    for place, cells in sheet.lines.items():
        try:
            if line := known[place]:
                for column in (c for c in cells if c != "row_id"):
                    _compare(line, column, cells[column], sheet.unicode, misread)
                if lines.setdefault(line.row_id, line).edits != line.edits:
                    raise _Fault("an earlier row has the same row_id. Keep one of the two.")
            elif digest(cells) not in course.works:
                _check_new(cells, present)
                strangers.append(cells)
        except _Fault as fault:
            faults.append(f"Row {place} ({cells.get('student', '')[:40]}): {fault}")
    if faults:
        raise _refusal(course, faults)
    return list(lines.values()), strangers


def _known(course: Course, cells: dict[str, str]) -> _Line | None:
    match = ROW_ID.fullmatch(cells.get("row_id", ""))
    if match and (record := course.get(record_key(match["record"], int(match["format"])))):
        record["cells"] = {column: plain(text) for column, text in record["cells"].items()}
        return _Line(match[0], record, record["cells"] | (course.get(f"seen {match[0]}") or {}))
    return None


def _check_new(cells: dict[str, str], present: dict[tuple[str, str], Work]) -> None:
    """A row may be added by hand, or come from an earlier kmodal or from a course that is lost."""
    student, name = cells.get("student", ""), cells.get("assignment", "")
    alike = [key for key in present if key[1] == name and damage.same_text(key[0], student, False)]
    work = present[alike[0]] if alike else None
    if any(ROW_ID.search(text) for text in cells.values()):
        if not ROW_ID.fullmatch(cells.get("row_id", "")):
            raise _Fault(
                "its row_id is not under row_id, so its cells have moved. Was the line split at a "
                "semicolon? Open the file with one separator only."
            )
        if work:
            raise _Fault("it was written from another copy of the course's folder.")
    elif "total_points" in cells or "row_id" in cells:  # format 1 has neither
        if work:
            raise _Fault("its row_id is missing. Type into the row that kmodal wrote.")
        assignments = {assignment for _, assignment in present}
        if not student or assignments and name not in assignments:
            raise _Fault("it has no row_id, and does not name a student and an assignment.")
    elif work:
        for column in (c for c in (*POINTS, "comment") if cells.get(c) and c in work.typed):
            if not damage.same_points(work.typed[column], cells[column]):
                raise _Fault(f"it has no row_id, and its {column} is not what was typed before.")


def _compare(line: _Line, column: str, text: str, unicode: bool, misread: bool) -> None:
    """Add a cell to the line's edits if it is one. Raise if it cannot be trusted."""
    last, written = line.last.get(column, ""), line.record["cells"].get(column, "")

    def same(old: str) -> bool:
        if column in POINTS and number(old) is not None:
            return damage.same_points(old, text)
        return damage.same_text(old, text, unicode)

    if text == last or text != written and same(last):
        return
    if same(written):
        line.edits[column] = written
        return
    if column in ("student", "name", "file"):
        raise _Fault(
            f"its row_id belongs to the {column} {written!r}, so its marks may be another's. "
            "Undo that edit or sort. To give a file to someone else, use belongs_to."
        )
    if column in _FIXED:
        raise _Fault(f"{column} cannot be changed. Put {written!r} back in place of {text!r}.")
    if column == "review" and text:
        raise _Fault("review can only be cleared. Write remarks under notes.")
    if damage.is_error(text):
        raise _Fault(f"{column} is {text}, a failed formula. Start the text with a word.")
    if column in POINTS and damage.is_date(text):
        raise _Fault(f"{column} is {text!r}, which is a date. Try 5,5 in place of 5.5.")
    lost = not unicode and damage.lost_letters(text) and not damage.lost_letters(last)
    replaced = not unicode and any(not c.encode("cp1252", "ignore") for c in set(last) - set(text))
    if lost or replaced and _keeps_a_damaged_word(last, text) or misread and not text.isascii():
        raise _Fault(f"letters were lost or changed in {column}: {text!r}. {_AS_UTF_8}")
    line.edits[column] = text


def _keeps_a_damaged_word(old: str, new: str) -> bool:
    before, after = (set(re.findall(r"[\w?]+", text)) for text in (old, new))
    gone, added = before - after, after - before
    return any(damage.same_text(word, other, False) for word in gone for other in added)


def _take(course: Course, line: _Line) -> None:
    record, written, now = line.record, line.record["cells"], line.last | line.edits
    first = course.works.get(record["work"]) or replace(
        absence(written["assignment"], Sender("folder", written["student"])), key=record["work"]
    )
    work = course.works.get(first.replaced_by, first)
    for column, text in line.edits.items():
        old, remark = work.typed.get(column, line.last.get(column, "")), ""
        if column == "belongs_to":
            course.settings["owners"][owner_key(first)] = text
        elif column == "review":
            _set_doubts(course, first, record["doubts"], dismissed=not text)
        elif column in POINTS:
            computed = text == written[column] == record["basis"][column][1]
            _type(work, column, "" if computed else text)
            work.basis[column] = _basis(record, column, now)
            remark = " (kmodal works it out again)" * (computed or not text)
        elif column == "notes":  # ours are written anew each time
            old = work.typed.get(column, "")
            text = _added(text, written[column].removesuffix(plain(record.get("own_notes", old))))
            _type(work, column, text)
        else:
            _type(work, column, text)
        who = f"{written['student']}, {written['assignment']}"
        say(f"  {who}: {column} was {_quoted(old)}, and is now {_quoted(text)}{remark}")
    course.works.setdefault(work.key, work)
    course.put(f"seen {line.row_id}", {c: t for c, t in now.items() if t != written.get(c, "")})


def _type(work: Work, column: str, text: str) -> None:
    work.typed.pop(column, None)
    work.typed |= {column: text} if text else {}


def _basis(record: dict[str, Any], column: str, now: dict[str, str]) -> list[str]:
    """What the row showed to the person who typed. A total's parts may be typed along with it."""
    work, computed = record["basis"][column]
    if column == "total_points":
        then = number(computed), number(sum_of_parts(record["cells"]))
        penalty = 0 if then[0] is None or then[1] is None else then[1] - then[0]  # of a group
        parts = number(sum_of_parts(now))
        computed = shown(None if parts is None else parts - penalty)
    return [work, computed]


def _set_doubts(course: Course, work: Work, doubts: list[str], dismissed: bool) -> None:
    grades, _ = marks.stored(course, work)
    for doubt in doubts:
        if doubt.startswith(RESOLVE):
            grades[doubt.removeprefix(RESOLVE)].needs_manual_grade = not dismissed
        else:
            work.confirmed = [key for key in work.confirmed if key != doubt] + [doubt] * dismissed


def _added(text: str, ours: str) -> str:
    for sentence in re.split(r"(?<=\.) ", ours.strip()):
        text = text.replace(sentence, "", 1)
    return text.strip()


def _quoted(text: str) -> str:
    return "empty" if not text else text if number(text) is not None else f'"{text}"'


def _keep_copy(course: Course, content: bytes) -> str:
    table = course.table
    for count in itertools.count(1):
        copy = table.with_stem(f"{table.stem}.old{count}")
        if not copy.exists():
            write_whole(copy, content)
        if copy.read_bytes() == content:
            break
    return copy.name
