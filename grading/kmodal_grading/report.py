"""What the commands tell the instructor about the rows."""

import statistics
from collections import Counter
from pathlib import Path

from .course import Course
from .rows import RAN, Row
from .table import number, shown

ANONYMOUS = (
    "This download is from anonymous grading in Canvas. Its ids are not in the gradebook, so the "
    "marks cannot be uploaded. Turn anonymous grading off in the assignment's settings, download "
    "again, and grade that: your marks follow the files. kmodal mark hides the names."
)


def printable(text: str) -> str:
    """One line, in which a student's text cannot move the terminal's cursor."""
    return "".join(c if c.isprintable() else " " for c in text)


def say(text: str) -> None:
    print(printable(text))


def report(table: Path, rows: list[Row], remarks: list[str]) -> None:
    counts = Counter(row.cells["status"] for row in rows)
    print(f"Wrote {table}: {', '.join(f'{n} {status}' for status, n in counts.items())}.")
    for line in *attention(rows), *remarks:
        say(line)
    waiting = sum(row.cells["status"] in RAN and not row.cells["written_points"] for row in rows)
    after = "" if table == Path("grades.csv") else f" {table}"
    step = f"{waiting} to mark. Next: kmodal mark" if waiting else "Next: kmodal hand-back"
    print(step + after)


def attention(rows: list[Row]) -> list[str]:
    """A line for each row that waits for a decision, or that has a file and no points."""
    lines = []
    for row in rows:
        cells = row.cells
        stuck = cells["file"] and not cells["auto_points"] and row.total is None
        if text := cells["review"] or (cells["notes"] if stuck else ""):
            where = f" ({cells['file']})" if cells["file"] else ""
            lines.append(f"  {cells['student']}, {cells['assignment']}{where}: {text}")
    return ["To look at:", *lines] if lines else []


def advice(course: Course, rows: list[Row]) -> list[str]:
    """What a system's download does not tell, and what to do about it."""
    lines = [ANONYMOUS] * any(row.case.work.sender.anonymous for row in rows)
    for name in sorted({row.case.assignment for row in rows}):
        own = [row for row in rows if row.case.assignment == name]
        systems, roster = {row.case.work.sender.system for row in own}, course.roster(name)
        missing = any(row.cells["status"] == "missing" for row in own)
        if "canvas" in systems and missing and name not in course.settings["groups"]:
            lines.append(
                f"Is {name} a group assignment? Then Canvas has a file for only one member of each "
                "group, and the others would get 0. Before you upload marks, grade again with "
                "--groups and a table of the members."
            )
        if "moodle" in systems and not (roster and roster.system == "moodle"):
            lines.append(
                f"Only Moodle's grading worksheet shows the drafts and the groups of {name}. "
                "Before you upload anything, grade again with it as --roster."
            )
    return lines


def summary(name: str, rows: list[Row], worths: dict[str, float]) -> list[str]:
    """The spread of the marks, and the questions on which the class lost most."""
    ran = [row for row in rows if row.cells["status"] in RAN]
    rows = [row for row in rows if not row.case.members]
    handed_in = [row for row in rows if row.cells["status"] != "missing"]
    totals = sorted(row.total for row in handed_in if row.total is not None)
    late = sum(bool(row.cells["late"]) for row in handed_in)
    lines = [
        f"{name}: {len(handed_in)} of {len(rows)} handed in, {late} late. "
        f"{len(totals)} marked, {len(handed_in) - len(totals)} left blank."
    ]
    if totals:
        most = max(totals[-1], *(number(row.cells["total_max"]) or 0 for row in rows), 1)
        figures = totals[0], statistics.median(totals), statistics.mean(totals), totals[-1]
        low, median, mean, high = (shown(round(value, 1)) for value in figures)
        lines += ["", f"Marks: lowest {low}, median {median}, mean {mean}, highest {high}."]
        counts = Counter(min(max(int(5 * total / most), 0), 4) for total in totals)
        for band in reversed(range(5)):
            edges = (shown(round(most * (band + end) / 5, 1)) for end in (0, 1))
            span = (" to " if band == 4 else " to under ").join(edges)
            bar = "#" * -(-counts[band] * 40 // max(*counts.values(), 40))
            lines.append(f"  {span:<18}{counts[band]:>4}  {bar}".rstrip())
    failed = Counter(check for row in ran for check in row.cells["failed_checks"].split())
    if failed:
        lines += ["", "The checks that most failed:"]
        lines += [f"  {check:<18}{n:>4} of {len(ran)}" for check, n in failed.most_common(5)]
    means = []
    for question, worth in worths.items():
        if scores := [score for row in ran if (score := row.scores.get(question)) is not None]:
            mean = shown(round(statistics.mean(scores), 1))
            means.append(f"  {question:<22}{mean:>4} of {shown(worth)}  ({len(scores)} marked)")
    return [*lines, *(["", "Mean points:", *means] if means else []), ""]
