"""Bringing the course up to date, as every command does first: choose, run, and write the rows."""

import copy
import shutil
from contextlib import closing
from pathlib import Path

from nbformat.v4 import new_markdown_cell
from tqdm import tqdm

from . import marks
from .answers import restore
from .course import Course, Work, digest
from .earlier import take_up
from .edits import read_sheet
from .elsewhere import ADDED, ELSEWHERE
from .execute import CRASHED, TIMED_OUT, errors, run_all
from .matching import Case, cases
from .rows import Row, graded_copy, make_rows
from .sheet import write_sheet
from .sources import (
    CHECKOUT,
    SOURCES,
    Notebook,
    is_written,
    name_of,
    read,
    release,
    role,
)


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


def check_source(course: Course, name: str, *, refuse: bool) -> None:
    """Say so if an assignment's source is no longer the one that its marks come from."""
    if not (graded_with := course.notebook("source", name)):
        return
    folder = course.settings["sources"].get(name) or course.settings.get("source")
    path = Path(folder or CHECKOUT / SOURCES, name, f"{name}.ipynb")
    if not path.exists():
        print(f"{path} is gone, so it is not known whether {name} has changed since it was graded.")
    elif _version(now := read(path)) != _version(graded_with):
        text = (
            f"The checks or points of {name} have changed since it was graded. Run kmodal grade "
            f"again: it keeps your marks. To keep the old version, add --source "
            f"{course.root.name}/source to that command."
        )
        if refuse:
            raise ValueError(text)
        print(text)
    elif [cell.source for cell in now.cells] != [cell.source for cell in graded_with.cells]:
        print(f"The text of {name} has changed, but not its checks. To use it, grade again.")


def _version(source: Notebook) -> str:
    """A change to a rubric, a solution or the prose is no reason to run again."""
    code = [c.source for c in source.cells if "outputs" in c and not role(c, "solution")]
    return digest(code, [(name_of(cell), cell.metadata.get("nbgrader")) for cell in source.cells])


def _version_for(course: Course, work: Work) -> str:
    """The same, with the text from outside the answer cells that the marker must see."""
    version = _version(course.notebook("source", work.assignment))
    cells = restore(course.notebook("release", work.assignment), work.entries)[0].cells
    moved = [c.source for c in cells if c.source.startswith(ADDED) or ELSEWHERE.strip() in c.source]
    return digest(version, moved) if moved else version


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
    versions = {case.work.key: _version_for(course, case.work) for case in found}
    todo = {
        case.work.key: case
        for case in found
        if case.work.ran != versions[case.work.key]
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
                work.ran = versions[key]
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
