"""What the commands tell the instructor about the rows."""

import statistics
from collections import Counter
from pathlib import Path

from .rows import RAN, Row
from .table import number, shown


def report(table: Path, rows: list[Row]) -> None:
    counts = Counter(row.cells["status"] for row in rows)
    print(f"Wrote {table}: {', '.join(f'{n} {status}' for status, n in counts.items())}.")
    for line in attention(rows):
        print(line)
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
            line = f"  {cells['student']}, {cells['assignment']}{where}: {text}"
            lines.append("".join(c if c.isprintable() else " " for c in line))
    return ["To look at:", *lines] if lines else []


def summary(name: str, rows: list[Row]) -> list[str]:
    """The spread of the marks, and the checks that most students failed."""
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
    ran = [row for row in rows if row.cells["status"] in RAN]
    failed = Counter(check for row in ran for check in row.cells["failed_checks"].split())
    if failed:
        lines += ["", "The checks that most failed:"]
        lines += [f"  {check:<18}{n:>4} of {len(ran)}" for check, n in failed.most_common(5)]
    return [*lines, ""]
