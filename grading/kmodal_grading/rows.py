"""The rows of grades.csv, worked out from the course and from what was typed."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from . import groups, marks
from .answers import data_id
from .course import Course, Work, digest
from .matching import Case, cases, owner
from .sources import points
from .table import number, shown

FORMAT = 3  # the first twelve columns are those of format 1; a row_id of format 2 has no edition
COLUMNS = (
    *("student", "assignment", "status", "auto_points", "auto_max", "written_points"),
    *("written_max", "failed_checks", "data_id", "notes", "file", "graded_notebook"),
    *("name", "late", "total_points", "total_max", "review", "belongs_to", "comment", "row_id"),
)
POINTS = ("auto_points", "written_points", "total_points")
RAN = ("graded", "timeout", "crashed")
OVER = "over "  # starts the key of a doubt that only a new mark ends
IN_GROUP = "group"  # the status of a member, whose group's row has the file
RESOLVE = "resolve "  # starts the key of a doubt that the formgrader's Resolve button ends too


@dataclass
class Row:
    """`basis` has, for each column of POINTS, a digest of the work and the points before typing.

    A typed number keeps the basis of the row that it was typed into, so a change shows later.
    `doubts` are what the column `review` asks, each under a key by which it can be dismissed.
    """

    case: Case
    cells: dict[str, str]
    scores: dict[str, float | None] = field(default_factory=dict)  # for each check and answer
    basis: dict[str, list[str]] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)

    @property
    def total(self) -> float | None:
        """None until the work is marked, and nothing about it is in doubt."""
        return None if self.doubts else number(self.cells["total_points"])

    def doubt(self, text: str, *key: object) -> None:
        if (token := digest(text, *key)) not in self.case.work.confirmed:
            self.doubts[token] = text


class _Hold(NamedTuple):
    """Why those with no file get no 0 yet. `files` is how many files are the reason."""

    reason: str = ""
    files: int = 0
    by_system: bool = False


def make_rows(course: Course) -> list[Row]:
    found = cases(course)
    users = Counter((case.assignment, _data_id(case.work)) for case in found)
    holds = {name: _hold_on_zeros(course, name, found) for name in {c.assignment for c in found}}
    rows: dict[int, Row] = {}
    for case in sorted(found, key=lambda case: case.group is not None):  # members after groups
        row, work = Row(case, dict.fromkeys(COLUMNS, "")), case.work
        row.cells |= {"student": case.person.id, "name": case.person.name, "file": work.file}
        row.cells |= {"assignment": case.assignment, "status": work.status}
        row.cells |= {"data_id": _data_id(work), "late": _late(course, case)}
        row.cells["belongs_to"] = owner(course, work)
        row.cells |= {k: text for k, text in work.typed.items() if k not in (*POINTS, "notes")}
        for text in case.doubts:
            row.doubt(text)
        if case.unmatched and (work.file or work.typed):
            row.doubts["unmatched"] = f"{case.unmatched} Type the student's id under belongs_to."
        if case.person.draft and work.file:
            row.doubt("Moodle has this as a draft, which was not submitted.", work.key)
        if case.group:
            _add_points_of_group(course, row, rows[id(case.group)])
        else:
            _add_points(course, row, holds[case.assignment])
        if row.doubts and "total_points" not in work.typed:
            row.cells["total_points"] = ""
        notes = _notes(case, found)
        if _data_id(work) and users[case.assignment, _data_id(work)] > 1:
            notes.append("Another student has the same data_id.")
        row.cells["notes"] = " ".join(filter(None, [*notes, work.typed.get("notes")]))
        row.cells["review"] = " ".join(row.doubts.values())
        rows[id(case)] = row
    return [rows[id(case)] for case in found]


def graded_copy(course: Course, case: Case) -> Path:
    """Where the notebook as it ran is kept for the instructor."""
    student = file_name(case.person.id)
    return course.notebooks / f"{case.assignment}-{student}-{case.work.number}.ipynb"


def file_name(student: str) -> str:
    return re.sub(r"[^\w-]+", "_", student)[:40]


def basis_of(course: Course, work: Work) -> dict[str, str]:
    """For each column of POINTS, a digest of the part of a work that it is for.

    Format 1 of the course kept only the part before the "+".
    """
    answers = marks.answers(course, work)
    if not answers:
        return dict.fromkeys(POINTS, digest(work.file))
    written = points(course.notebook("release", work.assignment), written=True)
    code, texts = answers[""].text, digest([answers[name].text for name in written])
    more = digest([(answers[name].around, float(worth)) for name, worth in written.items()])
    parts = code, f"{texts}+{more}", f"{digest((code, texts))}+{more}"
    return dict(zip(POINTS, parts, strict=True))


def sum_of_parts(cells: dict[str, str]) -> str:
    return shown(_sum(number(cells.get(column, "")) for column in POINTS[:2]))


def _hold_on_zeros(course: Course, assignment: str, everyone: list[Case]) -> _Hold:
    found = [case for case in everyone if case.assignment == assignment and case.work.file]
    if strays := [case.work.sender for case in found if case.unmatched]:
        reason = "A file that matches nobody may be this student's."
        return _Hold(reason, len(strays), not all(sender.plain for sender in strays))
    roster = course.roster(assignment)
    for case in found if roster and assignment not in course.settings["groups"] else ():
        if roster and groups.may_be_group(roster, case.work.sender):
            reason = (
                f"Canvas names a file after {case.work.sender.name!r}, which may be a group. "
                "If so, grade again with --groups. If not, clear this."
            )
            return _Hold(reason, 1, True)
    return _Hold()


def _add_points_of_group(course: Course, row: Row, group: Row) -> None:
    """A member has the group's points. What is typed into the member's row is for that one."""
    row.cells |= {c: group.cells[c] for c in ("auto_max", "written_max", "total_max", "late")}
    row.cells["status"], row.scores = IN_GROUP, group.scores
    basis, total = basis_of(course, group.case.work), group.total
    parts = [_settle(row, column, number(group.cells[column]), basis) for column in POINTS[:2]]
    own, shared = _sum(parts), number(sum_of_parts(group.cells))
    if total is not None and own is not None:
        total = own if shared is None else total + own - shared
    _settle(row, "total_points", total, basis)


def _add_points(course: Course, row: Row, hold: _Hold) -> None:
    work, cells = row.case.work, row.cells
    blank = course.notebook("release", work.assignment)
    checks, written = (points(blank, written=kind) if blank else {} for kind in (False, True))
    auto = by_hand = None
    if blank:
        cells["auto_max"], cells["written_max"] = (
            shown(_sum(p.values())) for p in (checks, written)
        )
    if work.entries and work.status in RAN:
        grades, _ = marks.stored(course, work)
        row.scores = {name: marks.score(grades[name]) for name in (*checks, *written)}
        auto, by_hand = (_sum(row.scores[name] for name in part) for part in (checks, written))
        failed = [name for name in checks if (row.scores[name] or 0) < checks[name]]
        cells["failed_checks"] = " ".join(failed)
        cells["graded_notebook"] = f"{course.notebooks.name}/{graded_copy(course, row.case).name}"
        for name, worth in (checks | written).items():
            given, overruled = grades[name].manual_score or 0, POINTS[name in written] in work.typed
            if given > worth and not overruled:  # more than full marks is extra credit
                text = f"{name} has {shown(given)} points, but is worth {shown(worth)}."
                row.doubts[OVER + name] = f"{text} Mark it again."
            elif grades[name].needs_manual_grade and marks.by_hand(grades[name]):
                text = f"The answer to {name}, or its maximum, changed after it was marked."
                row.doubts[RESOLVE + name] = text
    elif work.status == "missing":
        auto = by_hand = 0
        if not set(POINTS) & set(work.typed):
            if hold.reason:
                row.doubt(hold.reason, hold.files)
            elif row.case.person.status.startswith("Submitted"):
                row.doubt("Moodle has a submission, but the download has no file.")
            if row.doubts and (hold.by_system or not hold.reason):
                auto = by_hand = None
    elif work.earlier:
        kept = "auto_max", "written_max", "failed_checks", "graded_notebook", "late"
        cells |= {column: work.earlier[column] for column in kept if work.earlier.get(column)}
        auto = number(work.earlier.get("auto_points", ""))
    cells["total_max"] = shown(_sum(number(cells[part]) for part in ("auto_max", "written_max")))
    basis = basis_of(course, work)
    auto = _settle(row, "auto_points", auto, basis)
    by_hand = _settle(row, "written_points", by_hand, basis)
    _settle(row, "total_points", _sum([auto, by_hand]), basis)


def _settle(row: Row, column: str, value: float | None, basis: dict[str, str]) -> float | None:
    """Fill a column with `value`, unless something was typed there. Return what counts."""
    work = row.case.work
    now = row.basis[column] = [basis[column], shown(value)]
    if (text := work.typed.get(column)) is None:
        row.cells[column] = shown(value)
        return value
    typed, most = number(text), number(row.cells[column.replace("points", "max")])
    row.cells[column] = text if typed is None else shown(typed)
    then = work.basis.get(column, now)
    if "+" not in then[0]:
        now = [now[0].partition("+")[0], now[1]]
    if typed is None:
        row.doubts[column] = f"{text!r} under {column} is not a number."
    elif then[0] != now[0]:
        row.doubt(f"The work changed after {column} was typed.", text, now)
    elif then[1] != now[1] and value is not None and shown(typed) != now[1]:
        row.doubt(f"{column} was typed, but would now be {now[1]}.", text, now)
    if typed is not None and not 0 <= typed <= (typed if most is None else most):
        row.doubt(f"{column} is not between 0 and {shown(most)}.", text)
    return typed


def _notes(case: Case, everyone: list[Case]) -> list[str]:
    work, notes = case.work, list(case.work.notes)
    if work.withdrawn and work.file:
        notes.append("The file is no longer among the submissions.")
    others = [w for w in case.works[1:] if w.file and w.file != work.file and not w.withdrawn]
    if files := list(dict.fromkeys(other.file for other in others)):
        more = f" and {len(files) - 3} more" if len(files) > 3 else ""
        notes.append(f"Also handed in: {', '.join(files[:3])}{more}.")
    if case.group:
        notes.append(f"Gets the marks of {case.group.person.id}.")
    elif work.status == "missing":
        sent = [c.assignment for c in everyone if c.person.id == case.person.id and c.work.file]
        notes += [f"Handed in only {', '.join(sent)}."] * bool(sent)
    return notes


def _late(course: Course, case: Case) -> str:
    work, due = case.work, course.settings["due"].get(case.assignment)
    if said := re.search(r"(?:^| - )([^-]*?) ?\blate\b", case.person.status):
        return said[1].strip() or "yes"
    sent = work.sender.sent or work.time * work.sender.plain
    if due and work.file and sent > due:
        wait = timedelta(seconds=round(sent - due))
        hours, minutes = wait.seconds // 3600, wait.seconds % 3600 / 60
        text = f"{wait.days} d " * bool(wait.days) + f"{hours} h {minutes:.0f} min"
        return text if work.sender.sent else f"{text}, by the file's date"
    return "yes" if work.sender.late else ""


def _data_id(work: Work) -> str:
    return data_id(work.entries) or work.earlier.get("data_id", "")


def _sum(values: Iterable[float | None]) -> float | None:
    found = list(values)
    return None if None in found else sum(filter(None, found))
