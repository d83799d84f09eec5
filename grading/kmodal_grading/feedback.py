"""A student's page of feedback.

Its outputs and hints come from a run of the student's own copy, in a kernel that never saw a
hidden test. So neither a traceback nor a student's `print` can give one away.
"""

import json
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup
from nbconvert.filters import Highlight2HTML
from pygments.formatters import HtmlFormatter

from . import marks, safe
from .course import Course, Work
from .execute import CRASHED, NOT_RUN, TIMED_OUT, errors, run_all
from .rows import RAN, Row
from .sources import Cell, Notebook, is_written, name_of, read, role, secret_lines
from .table import shown

_PAGE = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
_AGAIN = 3  # seconds for a cell that has run out of time once already
_TROUBLE = {
    TIMED_OUT: "This ran out of time. Look for a loop that never ends, or for needless work.",
    CRASHED: "The kernel died here, perhaps for lack of memory.",
    NOT_RUN: "This did not run, because the kernel was lost in an earlier cell.",
}


@dataclass
class Block:
    """One cell. Its `kind` is "task", "given", "answer" or "check". The texts are Markdown."""

    name: str
    kind: str
    text: str
    is_code: bool = False
    heading: str = ""
    outputs: list[Any] = field(default_factory=list)
    points: str = ""
    outcome: str = ""  # "full", "lost" or "open"
    hint: str = ""
    comment: str = ""


@dataclass
class Contents:
    """One student's feedback, in no format yet. `total` is empty until all is marked."""

    byline: str
    total: str
    remarks: list[str]
    comment: str
    blocks: list[Block]


def run_student_copies(course: Course, rows: list[Row], jobs: int | None) -> None:
    """Run those that have not run since they were graded."""
    notebooks, works, slow = {}, {}, set()
    for work in (row.case.work for row in rows if _has_run(row.case.work)):
        place = work.assignment, work.number
        if not course.path("feedback", *place).exists():
            notebook = notebooks[work.key] = read(course.path("submitted", *place))
            works[work.key], graded = work, read(course.path("autograded", *place))
            pairs = zip(notebook.cells, graded.cells, strict=True)
            slow |= {id(cell) for cell, ran in pairs if TIMED_OUT in errors(ran)}

    def timeout(key: str, cell: Cell) -> int:
        return min(_AGAIN, works[key].timeout) if id(cell) in slow else works[key].timeout

    with closing(run_all(notebooks, timeout, jobs, "Writing feedback")) as runs:
        for key, fault in runs:
            work = works[key]
            if fault:
                print(f"The feedback on {work.file!r} has no outputs. {fault}")
            else:
                course.write(course.path("feedback", work.assignment, work.number), notebooks[key])


def contents(course: Course, row: Row) -> Contents:
    """What a student is told. A member of a group is told of the group's work."""
    work, cells = (row.case.group or row.case).work, row.cells
    typed, total = work.typed | row.case.work.typed, shown(row.total)
    late = {"": "", "yes": "late"}.get(cells["late"], f"late: {cells['late']}")
    byline = cells["name"] or cells["student"], work.file.rpartition("/")[2], late
    remarks = [
        f"The marker gave {cells[f'{part}_points']} of {cells[f'{part}_max']} for {what}."
        for part, what in (("auto", "the code"), ("written", "the written answers"))
        if total and f"{part}_points" in typed
    ]
    remarks += ["The total was set by the marker."] * bool(total and "total_points" in typed)
    remarks += work.notes if work.status != "error" else []
    comments = dict.fromkeys([work.typed.get("comment"), cells["comment"]])
    comment = "\n\n".join(filter(None, comments))
    blocks = list(_blocks(course, work)) if _has_run(work) else []
    return Contents(" · ".join(filter(None, byline)), total, remarks, comment, blocks)


def page(course: Course, row: Row) -> str:
    return _PAGE.get_template("feedback.html").render(
        vars(contents(course, row)),
        cells=row.cells,
        markdown=lambda text: Markup(safe.markdown(text)),
        code=lambda text: Markup(Highlight2HTML(pygments_lexer="python")(text, "python")),
        shown=lambda output: Markup(safe.output(output)),
        code_style=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )


def _has_run(work: Work) -> bool:
    return bool(work.entries) and work.status in RAN


def _blocks(course: Course, work: Work) -> Iterator[Block]:
    """One for each cell. The checks' own code is left out."""
    place = work.assignment, work.number
    step = "feedback" if course.path("feedback", *place).exists() else "submitted"
    notebook, graded = read(course.path(step, *place)), read(course.path("autograded", *place))
    given = {name_of(cell): cell.source for cell in course.notebook("release", place[0]).cells}
    grades, comments = marks.stored(course, work)
    secrets = _secrets(course.notebook("source", work.assignment), notebook)
    for cell, ran in zip(notebook.cells, graded.cells, strict=True):
        name = name_of(cell)
        block = Block(name, "answer", cell.source)
        outputs = [o for o in cell.get("outputs", []) if not _gives_away(o, secrets)]
        if role(cell, "grade"):
            typed = ("written_points" if is_written(cell) else "auto_points") in work.typed
            block.points, block.outcome = _points(grades[name], typed)
        if role(cell, "solution") and block.outcome != "open":
            block.comment = (comments[name].manual_comment or "").strip()
        if role(cell, "grade") and not is_written(cell):
            block.kind, block.text = "check", ""
            block.hint = _hint(outputs, ran, grades[name]) if block.outcome == "lost" else ""
        elif cell.cell_type == "code":
            block.is_code, block.outputs = True, outputs
            if not role(cell, "solution") and cell.source == given.get(name):
                block.kind = "given"
        elif not role(cell, "solution") and name in given:
            block.kind = "task"
            if heading := re.match(r"#+ (.*)\n?", cell.source):
                block.heading = heading[1] if cell is not notebook.cells[0] else ""
                block.text = cell.source[heading.end() :].strip()
        yield block


def _points(grade: Any, typed: bool) -> tuple[str, str]:
    """A mark in words, and its outcome. `typed` says that the CSV file has a sum in its place."""
    score = marks.score(grade)
    if score is None or grade.needs_manual_grade:
        return "marked with the other answers" if typed else "not marked yet", "open"
    outcome = "full" if score >= grade.max_score else "lost"
    return f"{shown(score)} of {shown(grade.max_score)}", outcome


def _hint(outputs: list[Any], graded: Cell, grade: Any) -> str:
    """What the visible part of a check says. Of the graded run, only how it ended is used."""
    if grade.auto_score >= grade.max_score:
        return "The check passed, and its points were set by the marker."
    if trouble := errors(graded) & set(_TROUBLE):
        return _TROUBLE[min(trouble)]
    for output in outputs:
        if output.output_type == "error":
            own = len(output.traceback) == 1  # a hint from kmodal.course
            text = safe.plain(output) if own else f"{output.ename}: {output.evalue}".rstrip(": ")
            return text.removeprefix("Not yet. ")[:3000]
    if warned := [output for output in outputs if output.get("name") == "stderr"]:
        return f"A warning counts as a failure here:\n{safe.plain(warned[0])[:3000]}"
    return (
        "This passes the check in your copy, but not on the other inputs used in marking. "
        "Go through the task's description again, and try the cases at its edges."
    )


def _secrets(source: Notebook, own: Notebook) -> set[str]:
    """Code can read the sources from the disk, so what it prints is searched as well."""
    text = "\n".join(cell.source for cell in own.cells)
    return {line for line in secret_lines(source) if line not in text}


def _gives_away(output: Any, secrets: set[str]) -> bool:
    data = {kind: v for kind, v in output.get("data", {}).items() if kind.startswith("text/")}
    text = "\n".join([safe.plain(output), output.get("evalue", ""), *map(str, data.values())])
    return any(line in text or json.dumps(line)[1:-1] in text for line in secrets)
