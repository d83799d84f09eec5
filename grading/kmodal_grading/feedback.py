"""A student's page of feedback.

Its outputs and hints come from a run of the student's own copy, in a kernel that never saw a
hidden test. So neither a traceback nor a student's `print` can give one away.
"""

import json
import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup
from nbconvert.filters import Highlight2HTML
from pygments.formatters import HtmlFormatter

from . import marks, safe
from .course import Course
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


def run_student_copies(course: Course, rows: list[Row], jobs: int | None) -> None:
    """Run those that have not run since they were graded."""
    notebooks, works, slow = {}, {}, set()
    for work in (row.case.work for row in rows if _has_run(row)):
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


def page(course: Course, row: Row) -> str:
    work, cells = row.case.work, row.cells
    blocks = list(_blocks(course, row)) if _has_run(row) else []
    typed = {
        column: cells[column]
        for column in ("auto_points", "written_points")
        if column in work.typed
    }
    return _PAGE.get_template("feedback.html").render(
        cells=cells,
        file=work.file.rpartition("/")[2],
        total=shown(row.total),
        typed=typed if row.total is not None else {},
        adjusted="total_points" in work.typed,
        notes=work.notes if work.status != "error" else [],
        comment=_markdown(cells["comment"]),
        blocks=blocks,
        code_style=Markup(HtmlFormatter().get_style_defs(".highlight")),
    )


def _has_run(row: Row) -> bool:
    return bool(row.case.work.entries) and row.case.work.status in RAN


def _blocks(course: Course, row: Row) -> Iterator[dict[str, Any]]:
    """What the page shows for each cell. The checks' own code is left out."""
    work = row.case.work
    place = work.assignment, work.number
    step = "feedback" if course.path("feedback", *place).exists() else "submitted"
    notebook, graded = read(course.path(step, *place)), read(course.path("autograded", *place))
    given = {name_of(cell): cell.source for cell in course.notebook("release", place[0]).cells}
    grades, comments = marks.stored(course, work)
    secrets = _secrets(course.notebook("source", work.assignment), notebook)
    for cell, ran in zip(notebook.cells, graded.cells, strict=True):
        name = name_of(cell)
        block: dict[str, Any] = {"name": name}
        outputs = [o for o in cell.get("outputs", []) if not _gives_away(o, secrets)]
        stale = role(cell, "grade") and grades[name].needs_manual_grade
        if role(cell, "grade"):
            score, worth = marks.score(grades[name]), cell.metadata.nbgrader.points
            typed = ("written_points" if is_written(cell) else "auto_points") in work.typed
            block["points"] = shown(None if stale else score)
            block["outcome"] = "open" if stale else "full" if score >= worth else "lost"
            block |= {"worth": shown(worth), "in_total": typed and stale}
        if role(cell, "solution") and not stale:
            block["comment"] = _markdown(comments[name].manual_comment or "")
        if role(cell, "grade") and not is_written(cell):
            failed = block["outcome"] == "lost"
            yield block | {"kind": "check", "hint": _hint(outputs, ran, grades[name]) * failed}
        elif cell.cell_type == "code":
            block["outputs"] = [Markup(safe.output(output)) for output in outputs]
            own = role(cell, "solution") or cell.source != given.get(name)
            code = Highlight2HTML(pygments_lexer="python")(cell.source, "python")
            yield block | {"kind": "answer" if own else "given", "body": Markup(code)}
        elif role(cell, "solution") or name not in given:
            yield block | {"kind": "answer", "body": _markdown(cell.source)}
        else:
            heading = re.match(r"#+ (.*)\n?", cell.source)
            block["heading"] = (
                _markdown(f"## {heading[1]}") if heading and cell is not notebook.cells[0] else ""
            )
            yield block | {
                "kind": "task",
                "body": _markdown(cell.source[heading.end() if heading else 0 :]),
            }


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


def _markdown(text: str) -> Markup:
    return Markup(safe.markdown(text) if text.strip() else "")
