"""Filling one column of the gradebook that the instructor exported. No other byte changes."""

import re
from collections import defaultdict

from .matching import candidates
from .roster import Roster, squash
from .rows import Row
from .table import number, shown


def find_column(book: Roster, assignment: str, wanted: str | None) -> int:
    """The column that is asked for, or else the only one that can be the assignment's."""
    header = book.table.header
    if wanted:
        found = [i for i, name in enumerate(header) if name == wanted]
        found = found or [i for i, name in enumerate(header) if _title(name) == squash(wanted)]
    elif book.system == "moodle":
        found = [i for i, name in enumerate(header) if name == "Grade"]
        found = found or [book.maximum_column - 1] * bool(book.maximum_column)
    else:
        found = [i for i, name in enumerate(header) if _title(name) == squash(assignment)]
        found = found or [i for i in _graded(book) if squash(assignment) in _title(header[i])]
    if not found and book.system == "table":  # the instructor's own, which may get a new column
        book.table.put(0, len(header), wanted or assignment)
        return len(header)
    if not found and not wanted and len(only := _graded(book)) == 1:
        found = only * (not any(book.table.get(p.row, only[0]) for p in book.people.values()))
    if len(found) != 1:
        names = ", ".join(repr(header[i]) for i in found or _graded(book) or range(len(header)))
        raise ValueError(
            f"Which column of the gradebook is {assignment}'s? Give --column: {names}."
        )
    return found[0]


def scale_of(book: Roster, column: int, most: float, allowed: bool) -> float:
    """What to multiply the points by, if the gradebook counts out of another number."""
    table, theirs = book.table, None
    kind = re.search(r"\[Total Pts: (?:up to )?[\d.,]+ *([^\]]*)\]", table.header[column])
    if kind and kind[1] not in ("", "Score", "Points"):
        raise ValueError(
            f"The gradebook's {table.header[column]!r} is shown as {kind[1]}, not in points. In "
            "Blackboard, set the column's primary display to Score, and export again."
        )
    if book.system == "moodle" and "Scale" in table.header:
        raise ValueError("This assignment has a scale in Moodle. Give it points, and export again.")
    if book.system == "moodle" and book.maximum_column:
        theirs = number(table.get(1, book.maximum_column))
    elif said := re.search(r"\[Total Pts: (?:up to )?([\d.,]+)", table.header[column]):
        theirs = number(said[1])
    elif book.system == "canvas":  # "Points Possible" is the last row above the students
        above = min(person.row for person in book.people.values()) - 1
        theirs = number(table.get(above, column)) if above else None
    if allowed and not theirs:
        raise ValueError(
            f"--scale needs the maximum of {table.header[column]!r}, and the gradebook has none. "
            "Export it again, and do not delete any row of it."
        )
    if not theirs or not most or theirs == most:
        return 1
    if not allowed:
        raise ValueError(
            f"The gradebook's {table.header[column]!r} is out of {shown(theirs)}, and the "
            f"assignment out of {shown(most)}. Add --scale, or change it there and export again."
        )
    return theirs / most


def fill(book: Roster, column: int, rows: list[Row], scale: float) -> tuple[list[str], list[Row]]:
    """Write the final totals. Return a line on each that needs a look, and the rows that have 0."""
    zeros = []
    table, notes, claims = book.table, [], defaultdict(list)
    comma = any(re.fullmatch(r"\d+,\d\d", cell) for row in table.rows[1:4] for cell in row)
    for row in (row for row in rows if not row.case.members):
        if len(ids := _people(book, row)) == 1:
            claims[min(ids)].append(row)
        elif row.total is not None and row.cells["status"] != "missing":
            notes.append(f"{row.cells['student']} has no row of their own in the gradebook.")
    for id_, claimed in claims.items():
        claimed = [row for row in claimed if row.cells["status"] != "missing"] or claimed[:1]
        row, place = claimed[0], (book.people[id_].row, column)
        old = table.get(*place)
        if len(claimed) > 1:
            notes.append(f"{id_} is left as it was: it fits {len(claimed)} rows of the CSV file.")
        elif row.total is None:
            continue
        elif old.upper() == "N/A":
            notes.append(f"{id_} has N/A, and keeps it: the work is anonymous, or not assigned.")
        elif old and (row.cells["status"] == "missing" and not row.case.work.typed):
            notes.append(f"{id_} handed in nothing, and keeps {old!r}.")
        elif old.upper() in ("EX", "EXCUSED", "EXEMPT"):
            notes.append(f"{id_} is excused in the gradebook, and stays so.")
        elif number(old) != number(new := shown(round(row.total * scale, 2))):
            table.put(*place, new.replace(".", ",") if comma else new)
            notes += [f"{id_} had {old}, and now has {new}."] * (number(old) is not None)
            zeros += [row] * (row.total == 0)
    return notes, zeros


def _people(book: Roster, row: Row) -> set[str]:
    """By the system's own id if the download had it, and else by the student's."""
    if row.case.unmatched or row.cells["belongs_to"] == "-":
        return set()
    own = [w.sender for w in row.case.works if w.sender.system == book.system]
    if own and not row.cells["belongs_to"] and (found := candidates(book, own[0])):
        return found
    if own and row.cells["student"] == own[0].id:
        return set()
    student = row.cells["student"]
    if row.case.work.sender.system == "moodle" and student == row.case.work.sender.id:
        return candidates(book, row.case.work.sender)
    return {student} & set(book.people) or book.with_id(student) or book.with_name(student)


def _graded(book: Roster) -> list[int]:
    """The columns of assignments: Canvas and Blackboard end theirs with a number."""
    return [i for i, name in enumerate(book.table.header) if re.search(r"(\(\d+\)|\|\d+)$", name)]


def _title(name: str) -> str:
    return squash(re.sub(r"\s*(\(\d+\)|\[Total Pts.*)$", "", name))
