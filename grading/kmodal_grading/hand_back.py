"""`kmodal hand-back`: the feedback, the filled gradebook and a summary, for each assignment."""

import io
import zipfile
from pathlib import Path

from . import feedback, gradebook
from .course import Course, open_course, write_whole
from .report import attention, summary
from .roster import Roster
from .rows import Row, file_name
from .table import number
from .update import bring_up_to_date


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
