"""`kmodal hand-back`: the feedback, the filled gradebook and a summary, for each assignment."""

import io
import statistics
import zipfile
from collections import Counter
from pathlib import Path

from . import feedback, gradebook
from .course import Course, open_course, write_whole
from .grade import attention, bring_up_to_date
from .roster import Roster
from .rows import RAN, Row, file_name
from .table import number, shown


def hand_back(
    table: Path,
    *,
    assignment: str | None = None,
    book: Path | None = None,
    column: str | None = None,
    scale: bool = False,
    jobs: int | None = None,
) -> None:
    given = Roster(book.read_bytes()) if book else None
    if given and not (given.system and given.people):
        raise ValueError(f"{book} is no gradebook: it has no column of ids, such as ID.")
    with open_course(table) as course:
        names = sorted({w.assignment for w in course.works.values() if not w.earlier} - {""})
        if assignment not in (None, *names):
            raise ValueError(f"--assignment must be one of {', '.join(names)}.")
        names = [assignment] if assignment else course.settings.get("latest") or names
        if len(names) > 1 and (column or given and given.system == "moodle"):
            raise ValueError(f"Say which one with --assignment: {', '.join(names)}.")
        everyone = bring_up_to_date(course, jobs=jobs)
        for name in names:
            rows = [row for row in everyone if row.case.assignment == name]
            folder = table.with_name(f"{table.stem}_hand_back") / name
            exported = Roster(book.read_bytes()) if book else course.roster(name, "exports")
            notes, filled = [], folder / "gradebook.csv"
            if exported and exported.system and (book or exported.system != "table"):
                place = gradebook.find_column(exported, name, column)
                most = max((number(row.cells["total_max"]) or 0 for row in rows), default=0)
                factor = gradebook.scale_of(exported, place, most, scale)
                notes = gradebook.fill(exported, place, rows, factor)
                write_whole(filled, bytes(exported.table))
                done = f"Filled {exported.table.header[place]!r} in {filled}."
            else:
                filled.unlink(missing_ok=True)
                done = "To have a gradebook filled, give your export with --gradebook."
            pages = _write_feedback(course, rows, folder, jobs)
            text = "\n".join([*summary(name, rows), *attention(rows), *notes])
            write_whole(folder / "summary.txt", f"{text}\n".encode(errors="replace"))
            print(f"{text}\n\n{pages}\n{done}")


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


def _write_feedback(course: Course, rows: list[Row], folder: Path, jobs: int | None) -> str:
    """Every page goes into a folder, and into the zip if the system has a name for it."""
    rows = [row for row in rows if row.case.work.file and not row.case.work.earlier]
    feedback.run_student_copies(course, rows, jobs)
    from_system = any(not row.case.work.sender.plain for row in rows)
    content, pages, by_hand = io.BytesIO(), set(), []
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for row in rows:
            html = feedback.page(course, row).encode(errors="replace")
            own = f"{file_name(row.case.person.id)}.html"
            while own.casefold() in pages:
                own = f"_{own}"
            pages.add(own.casefold())
            write_whole(folder / "feedback" / own, html)
            works = sorted(row.case.works, key=lambda work: work.sender.attempt, reverse=True)
            slot = next((w.sender.feedback for w in works if w.sender.feedback and w.file), "")
            slot = row.case.work.sender.feedback or slot
            if slot or not from_system:
                archive.writestr(slot or own, html)
            else:
                by_hand.append(own)
    for path in folder.glob("feedback/*.html"):  # of a student whose id was corrected
        if path.name.casefold() not in pages:
            path.unlink()
    write_whole(folder / "feedback.zip", content.getvalue())
    left = f" Send these yourself, from feedback/: {', '.join(by_hand)}." if by_hand else ""
    return f"Wrote {len(rows) - len(by_hand)} pages to {folder / 'feedback.zip'}.{left}"
