"""Taking up rows that this course did not write: those of format 1, or ones added by hand."""

import re
from contextlib import suppress
from dataclasses import replace

from .answers import Entry, data_id, entries_of, read_entries
from .course import Course, Work, digest
from .rows import COLUMNS, IN_GROUP, POINTS, RAN, basis_of, sum_of_parts
from .senders import Sender, moodle
from .sources import points
from .table import number, shown

_RUBRIC = "> **For the marker"
_OUR_NOTES = re.compile(
    r"(The kernel died in cell \S+|Cell \S+ ran out of time|The answer cell \S+ is gone or empty"
    r"|This student handed in several notebooks: keep one row|Another student has the same data_id"
    r"|The file is damaged, or is not a notebook|It has no cell of an assignment)\. ?"
)


def take_up(course: Course, rows: list[dict[str, str]]) -> None:
    """Each row becomes a work. A notebook of the same student replaces it, and gets its marks."""
    files = {work.file: work for work in course.works.values() if work.file and not work.earlier}
    for given in rows:
        if (key := digest(given)) in course.works:
            continue
        cells = dict.fromkeys(COLUMNS, "") | given
        if cells["status"] == IN_GROUP:
            cells |= _own_cells(cells, rows)
        same = files.get(cells["file"])
        sender = moodle(cells["student"]) or Sender("folder", cells["student"], cells["name"])
        name = cells["assignment"] or (same.assignment if same else "")
        work = Work(key, name, same.sender if same else sender, cells["status"] or "missing")
        work.file, work.earlier = cells["file"], cells
        work.notes = [match[0].strip() for match in _OUR_NOTES.finditer(cells["notes"])]
        work.notes = [note for note in work.notes if not note.startswith(("This st", "Another"))]
        typed = {k: text for k, text in cells.items() if k not in COLUMNS or k == "comment"}
        typed["notes"] = _OUR_NOTES.sub("", cells["notes"]).strip()
        typed |= _typed_points(course, work)
        work.typed = {column: text for column, text in typed.items() if text}
        if basis := _basis(course, work, same):
            work.basis = {column: [basis[column].partition("+")[0], ""] for column in POINTS}
            work.basis["auto_points"][1] = _automatic(course, work)
            work.basis["total_points"][1] = sum_of_parts(cells)
        course.works[key] = work


def _own_cells(member: dict[str, str], rows: list[dict[str, str]]) -> dict[str, str]:
    """The cells of a group's member, without what they only repeat from the group's row."""
    for group in (row for row in rows if row.get("assignment") == member["assignment"]):
        if (note := f"Gets the marks of {group.get('student')}.") in member["notes"]:
            shared = {column: "" for column in POINTS if member[column] == group.get(column)}
            return shared | {"status": "missing", "notes": member["notes"].replace(note, "")}
    return {"status": "missing"}


def _typed_points(course: Course, work: Work) -> dict[str, str]:
    """The points that the grader cannot have written itself."""
    cells = work.earlier
    auto, written, total = (number(cells[column]) for column in POINTS)
    typed = {column: cells[column] for column in POINTS}
    if auto is not None and shown(auto) == _automatic(course, work):
        del typed["auto_points"]
    if written == 0 and work.status == "missing":
        del typed["written_points"]
    if total is not None and shown(total) == sum_of_parts(cells):
        del typed["total_points"]
    return typed


def _automatic(course: Course, work: Work) -> str:
    """What the grader wrote under auto_points, to judge by the checks that it says failed."""
    if work.status not in RAN:
        return "0" if work.status == "missing" else ""
    if not (blank := course.notebook("release", work.assignment)):
        return shown(number(work.earlier["auto_points"]))
    checks, failed = points(blank, written=False), work.earlier["failed_checks"].split()
    return shown(sum(worth for name, worth in checks.items() if name not in failed))


def _basis(course: Course, work: Work, same: Work | None) -> dict[str, str]:
    """What was marked: the graded notebook if it is still there, or else the file of that name."""
    blank = course.notebook("release", work.assignment)
    if not same or not blank or work.status not in RAN:
        return basis_of(course, work)
    with suppress(OSError, ValueError):
        entries = read_entries((course.table.parent / work.earlier["graded_notebook"]).read_bytes())
        entries = [entry for entry in entries if not entry.text.startswith(_RUBRIC)]
        return basis_of(course, replace(work, entries=entries))
    basis = basis_of(course, same)
    if number(work.earlier["written_points"]) == 0:  # perhaps given for no answer at all
        unanswered = replace(work, entries=[*entries_of(blank), *_id_cell(same)])
        basis["written_points"] = basis_of(course, unanswered)["written_points"]
    return basis


def _id_cell(work: Work) -> list[Entry]:
    return [Entry("", True, f"STUDENT_ID = {data_id(work.entries)!r}")]
