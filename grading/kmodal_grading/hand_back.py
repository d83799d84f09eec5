"""`kmodal hand-back`: the feedback, the filled gradebook and a summary, for each assignment."""

from functools import partial
from pathlib import Path

from . import feedback, feedback_notebook, gradebook, uploads
from .course import Course, open_course, write_whole
from .report import advice, attention, printable, summary
from .roster import Roster
from .rows import POINTS, Row, file_name
from .sheet import as_csv, plain
from .sources import name_of, role
from .table import number, shown
from .update import bring_up_to_date, check_source


def hand_back(
    table: Path,
    *,
    assignment: str | None = None,
    book: Path | None = None,
    column: str | None = None,
    scale: bool = False,
    jobs: int | None = None,
) -> None:
    content = book.read_bytes() if book else None
    given = None if content is None else Roster(content)
    if given and not (given.system and given.people):
        raise ValueError(f"{book} is no gradebook: it has no column of ids, such as ID.")
    with open_course(table) as course:
        names = sorted({w.assignment for w in course.works.values() if not w.earlier} - {""})
        if assignment not in (None, *names):
            raise ValueError(f"--assignment must be one of {', '.join(names)}.")
        names = [assignment] if assignment else course.settings.get("latest") or names
        if len(names) > 1 and (column or given and given.system == "moodle"):
            raise ValueError(f"Say which one with --assignment: {', '.join(names)}.")
        for name in names:
            check_source(course, name, refuse=True)
        if content and given and given.system == "moodle":
            _use_worksheet(course, names[0], given, content)
        everyone = bring_up_to_date(course, jobs=jobs)
        for name in names:
            rows = [row for row in everyone if row.case.assignment == name]
            folder = table.with_name(f"{table.stem}_hand_back") / name
            exported = Roster(content) if content else course.roster(name, "exports")
            if exported and not (exported.system and (book or exported.system != "table")):
                exported = None
            worths = _worths(course, name)
            lines = [*summary(name, rows, worths), *attention(rows), *advice(course, rows)]
            marks, zeros = folder / "gradebook.csv", [row for row in rows if row.total == 0]
            if exported:
                place = gradebook.find_column(exported, name, column)
                most = max((number(row.cells["total_max"]) or 0 for row in rows), default=0)
                factor = gradebook.scale_of(exported, place, most, scale)
                notes, zeros = gradebook.fill(exported, place, rows, factor)
                write_whole(marks, bytes(exported.table))
                lines += [*notes, f"Filled {exported.table.header[place]!r} in {marks}."]
            else:
                marks.unlink(missing_ok=True)
                lines += ["To have a gradebook filled, give your export with --gradebook."]
            write_whole(folder / "questions.csv", _questions(course, rows, worths))
            count, by_hand = _write_feedback(course, name, rows, folder, jobs)
            lines += [f"Wrote the points for each question to {folder / 'questions.csv'}."]
            lines += [f"Wrote the feedback to {folder / 'feedback.zip'}. Files in it: {count}.", ""]
            systems = [r.case.work.sender.system for r in rows if not r.case.work.sender.plain]
            lines += uploads.steps(
                exported.system if exported else next(iter(systems), ""),
                marks if exported else None,
                folder / "feedback.zip" if count else None,
                [_who(row) for row in zeros if not row.case.members],
                by_hand,
            )
            text = "\n".join(map(printable, lines))
            write_whole(folder / "summary.txt", f"{text}\n".encode(errors="replace"))
            print(text)


def _use_worksheet(course: Course, name: str, given: Roster, content: bytes) -> None:
    """Only Moodle's worksheet tells of groups and drafts, so it becomes the roster."""
    roster = course.roster(name)
    works = [work for work in course.works.values() if work.assignment == name]
    same_class = roster and roster.system == "moodle" and set(roster.people) <= set(given.people)
    if (same_class or not roster) and any(work.sender.system == "moodle" for work in works):
        course.settings["rosters"][name] = content.decode("latin-1")
    elif (given.groups or any(p.draft for p in given.people.values())) and not (
        roster and roster.system == "moodle"
    ):
        raise ValueError(
            "This worksheet has groups or drafts. Run kmodal grade again with it as --roster."
        )


def _who(row: Row) -> str:
    person = row.case.person
    return f"{person.name} ({person.id})" if person.name else person.id


def _worths(course: Course, name: str) -> dict[str, float]:
    """The points of each check and each written answer, in the notebook's order."""
    blank = course.notebook("release", name)
    cells = blank.cells if blank else []
    return {name_of(cell): cell.metadata.nbgrader.points for cell in cells if role(cell, "grade")}


def _questions(course: Course, rows: list[Row], worths: dict[str, float]) -> bytes:
    titles = {question: f"{question} (of {shown(worth)})" for question, worth in worths.items()}
    lines = [
        {column: plain(row.cells[column]) for column in ("student", "name", "status", *POINTS)}
        | {title: shown(row.scores.get(question)) for question, title in titles.items()}
        for row in rows
        if not row.case.members
    ]
    numbers = [*titles.values(), *POINTS]
    return as_csv(course, ["student", "name", "status", *numbers], lines, numbers)


def _write_feedback(
    course: Course, name: str, everyone: list[Row], folder: Path, jobs: int | None
) -> tuple[int, list[Path]]:
    """Return the number of files in the zip, and the pages that the system will not deliver."""
    rows = [row for row in everyone if row.case.work.file and not row.case.work.earlier]
    feedback.run_student_copies(course, rows, jobs)
    from_system = any(not row.case.work.sender.plain for row in rows)
    # A member needs a page beside the group's only for a total or a comment of their own.
    for row in (row for row in everyone if row.case.group):
        rows += [row] * bool({*POINTS, "comment"} & set(row.case.work.typed))
    roster, files, pages, by_hand = course.roster(name), {}, set(), []
    for row in rows:
        html = feedback.page(course, row).encode(errors="replace")
        own = f"{file_name(row.case.person.id)}.html"
        while own.casefold() in pages:
            own = f"_{own}"
        pages.add(own.casefold())
        write_whole(folder / "feedback" / own, html)
        notebook = partial(feedback_notebook.notebook, course, row)
        if entry := uploads.entry(row, roster, html, notebook) if from_system else (own, html):
            files[entry[0]] = entry[1]
        else:
            by_hand.append(folder / "feedback" / own)
    for path in folder.glob("feedback/*.html"):  # of a student whose id was corrected
        if path.name.casefold() not in pages:
            path.unlink()
    write_whole(folder / "feedback.zip", uploads.zipped(files))
    return len(files), by_hand
