"""`kmodal grade`: collect a download, run what is new, and write grades.csv."""

import copy
import shutil
from collections import Counter
from contextlib import closing
from datetime import datetime
from pathlib import Path

from nbformat.v4 import new_markdown_cell
from tqdm import tqdm

from . import marks
from .answers import restore
from .collect import collect, take_in
from .course import Course, digest, open_course, root_of
from .earlier import take_up
from .execute import CRASHED, TIMED_OUT, errors, run_all
from .files import walk
from .matching import Case, cases
from .roster import Roster, fold
from .rows import RAN, Row, graded_copy, make_rows
from .sheet import read_sheet, write_sheet
from .sources import (
    CHECKOUT,
    SOURCES,
    Notebook,
    find_sources,
    is_written,
    name_of,
    read,
    release,
    role,
)


def grade(
    download: Path,
    table: Path,
    *,
    source: Path | None = None,
    assignment: str | None = None,
    roster: Path | None = None,
    due: datetime | None = None,
    timeout: int = 60,
    jobs: int | None = None,
    force: bool = False,
) -> None:
    _check_places(download, table)
    if timeout < 1:
        raise ValueError("--timeout must be at least 1 second.")
    listed = roster.read_bytes() if roster else None
    if listed is not None and not Roster(listed).people:
        raise ValueError(f"{roster} lists no student.")
    files = walk(download)
    has_notebook = any(file.entries or file.damaged for file in files)
    if not root_of(table).exists():  # a mistaken first command leaves nothing behind
        _sources(source, assignment)
        if not has_notebook:
            raise ValueError(f"{download} holds no notebook.")

    with open_course(table, create=True) as course:
        settings = course.settings
        source = source or settings.get("source") and Path(settings["source"])
        paths = _sources(source, assignment)
        if source:
            settings["source"] = str(source.resolve())
        strangers = read_sheet(course)
        text = settings.get("roster") if listed is None else listed.decode("latin-1")
        people = Roster(text.encode("latin-1")) if text else None
        ids = {fold(w.sender.id) for w in course.works.values() if w.sender.system != "file"}

        def known(id_: str) -> bool:
            return bool(people.with_id(id_)) if people else fold(id_) in ids

        sources = {name: read(path) for name, path in paths.items()}
        before = {work.assignment for work in course.works.values()} & set(paths)
        works = collect(files, sources, assignment, known, before)
        if not has_notebook and all(w.sender.plain and not known(w.sender.id) for w in works):
            raise ValueError(f"{download} holds no notebook.")
        names = {work.assignment for work in works} | ({assignment} if assignment else set())
        for name in sorted((names | {row.get("assignment", "") for row in strangers}) & set(paths)):
            marks.add_assignment(course, paths[name])
        for name in names:
            if listed is not None:
                settings["rosters"][name] = settings["roster"] = settings["exports"][name] = text
            elif people and people.system != "moodle":  # a worksheet is for one assignment
                settings["rosters"].setdefault(name, text)
            if due:
                settings["due"][name] = due.timestamp()
        settings["latest"] = sorted(names - {""})
        take_in(course, works, str(download.resolve()), assignment)
        take_up(course, strangers)
        for work in course.works.values():
            again = force or work.status == "timeout" and timeout > work.timeout
            if again and work.assignment in names:
                work.ran = ""
        rows = bring_up_to_date(course, timeout, jobs)
    report(table, rows)


def bring_up_to_date(
    course: Course, timeout: int | None = None, jobs: int | None = None
) -> list[Row]:
    """Choose each student's work, run what has not run as it is now, and write grades.csv."""
    timeout = course.settings["timeout"] = timeout or course.settings.get("timeout", 60)
    found = _choose(course)
    try:
        _run(course, [case for case in found if case.work.entries], timeout, jobs)
    except KeyboardInterrupt:
        print("Stopped. What was graded is kept: run the same command to go on.")
        raise
    return refresh(course)


def refresh(course: Course) -> list[Row]:
    """Write grades.csv, with whatever was typed into it while this command ran."""
    _tidy(course, _choose(course))
    rows = make_rows(course)
    write_sheet(course, rows)
    return rows


def _choose(course: Course) -> list[Case]:
    take_up(course, read_sheet(course))
    course.save()
    found = cases(course)
    for case in found:
        _make_current(course, case)
        course.save([work for work in case.works if work.key in course.works])
    return found


def _make_current(course: Course, case: Case) -> None:
    work = case.work
    if work.entries:
        marks.enrol(course, work, case.person)
    for other in sorted(case.works[1:], key=lambda other: other.file != work.file):
        if not other.replaced_by:
            marks.carry_over(course, other, work)
        other.replaced_by, other.ran = work.key, ""
    work.replaced_by = ""


def _run(course: Course, found: list[Case], timeout: int, jobs: int | None) -> None:
    versions = {}  # a change to a rubric, a solution or the prose is no reason to run again
    for name in {case.assignment for case in found}:
        cells = course.notebook("source", name).cells
        code = [cell.source for cell in cells if "outputs" in cell and not role(cell, "solution")]
        versions[name] = digest(code, [(name_of(c), c.metadata.get("nbgrader")) for c in cells])
    todo = {
        case.work.key: case
        for case in found
        if case.work.ran != versions[case.assignment]
        or not course.path("autograded", case.assignment, case.work.number).exists()
    }
    names = {case.assignment for case in todo.values()}
    full = {name: release(course.path("source", name), hidden_tests=True) for name in names}
    notebooks, notes = {}, {}
    for key, case in todo.items():
        blank, checks = course.notebook("release", case.assignment), full[case.assignment]
        notebooks[key], notes[key] = restore(blank, case.work.entries)
        for cell in filter(lambda cell: role(cell, "locked"), notebooks[key].cells):
            cell.source = next(c.source for c in checks.cells if name_of(c) == name_of(cell))
    with closing(run_all(notebooks, lambda *_: timeout, jobs, "Grading")) as runs:
        for count, (key, fault) in enumerate(runs, 1):
            case, work = todo[key], todo[key].work
            work.timeout, work.notes = timeout, notes[key]
            try:
                if fault:
                    raise ValueError(fault)
                earned = f", {_keep(course, case, notebooks[key]):g} points"
                work.ran = versions[work.assignment]
            except ValueError as error:
                work.status, work.notes, earned = "error", [str(error)], ""
            course.save([work])
            notebooks[key].cells = []  # with its figures
            tqdm.write(f"[{count}/{len(todo)}] {work.file!r}: {work.status}{earned}")


def _keep(course: Course, case: Case, graded: Notebook) -> float:
    """Store a run, and return its points."""
    work, name = case.work, case.assignment
    earned = marks.record(course, work, graded)
    work.status, trouble = _trouble(graded)
    work.notes = trouble + work.notes
    handed_in = restore(course.notebook("release", name), work.entries)[0]
    course.write(course.path("submitted", name, work.number), handed_in)
    course.write(course.path("autograded", name, work.number), graded)
    for stale in graded_copy(course, case), course.path("feedback", name, work.number):
        stale.unlink(missing_ok=True)
    return earned


def _trouble(graded: Notebook) -> tuple[str, list[str]]:
    """The status of a run, and notes on the cells that stopped it."""
    status, notes = "graded", []
    for cell in graded.cells:
        if CRASHED in errors(cell):
            status = "crashed"
            notes.append(f"The kernel died in cell {name_of(cell)}.")
        elif TIMED_OUT in errors(cell):
            status = "timeout"
            notes.append(f"Cell {name_of(cell)} ran out of time.")
    return status, notes


def with_rubrics(graded: Notebook, source: Notebook) -> Notebook:
    """A copy with the model answer and the rubric under each written answer."""
    rubrics = {name_of(cell): cell for cell in source.cells if is_written(cell)}
    notebook = copy.copy(graded)
    notebook.cells = []
    for cell in graded.cells:
        notebook.cells.append(cell)
        if rubric := rubrics.get(name_of(cell)):
            head = f"**For the marker: {rubric.metadata.nbgrader.points:g} points.**"
            lines = f"{head}\n\n{rubric.source}".splitlines()
            notebook.cells.append(new_markdown_cell("\n".join(f"> {s}" for s in lines)))
    return notebook


def _tidy(course: Course, found: list[Case]) -> None:
    """Leave the formgrader the works that count, and name their copies after their students."""
    for case in found:
        for work in filter(lambda work: work.number, case.works):
            wanted = graded_copy(course, case) if work is case.work else None
            if not wanted:
                shutil.rmtree(course.root / "autograded" / work.number, ignore_errors=True)
            path = course.path("autograded", work.assignment, work.number)
            if wanted and path.exists() and not wanted.exists():
                source = course.notebook("source", work.assignment)
                course.write(wanted, with_rubrics(read(path), source))
            if work.copy and work.copy != (wanted.name if wanted else ""):
                (course.notebooks / work.copy).unlink(missing_ok=True)
            work.copy = wanted.name if wanted else ""


def _sources(folder: Path | None, assignment: str | None) -> dict[str, Path]:
    if folder is None and not (CHECKOUT / SOURCES).is_dir():
        raise ValueError(
            "The wheel holds no solutions. Give the sources with --source: in the repository, "
            f"they are in {SOURCES.as_posix()}."
        )
    paths = find_sources(folder or CHECKOUT / SOURCES)
    if assignment not in (None, *paths):
        raise ValueError(f"--assignment must be one of {', '.join(paths)}.")
    return paths


def _check_places(download: Path, table: Path) -> None:
    if not download.exists():
        raise ValueError(f"{download} is not a folder or a zip. Name the submissions.")
    if table.suffix.lower() != ".csv" or table.is_dir():
        raise ValueError(f"{table} is not a name for a CSV file. Use one such as grades.csv.")
    download, table = download.resolve(), table.resolve()
    ours = root_of(table), table.with_name(f"{table.stem}_notebooks")
    if table.is_relative_to(download) or any(map(download.is_relative_to, ours)):
        raise ValueError("The results would be mixed with the submissions. Put the CSV elsewhere.")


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
