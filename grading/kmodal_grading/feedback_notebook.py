"""The same feedback as a notebook, for Canvas. It holds text, code and pictures, and no HTML."""

import re
from collections.abc import Iterator
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from . import feedback, safe
from .course import Course
from .elsewhere import quoted
from .rows import Row
from .sources import Cell


def notebook(course: Course, row: Row) -> bytes:
    found = feedback.contents(course, row)
    total = f"**{found.total}** of {row.cells['total_max']} points"
    top = [f"# Feedback on {row.case.assignment}", found.byline]
    top += [total if found.total else "Not fully marked yet", *found.remarks]
    if found.comment:
        top.append(_comment(found.comment))
    if marked := [block for block in found.blocks if block.points]:
        lines = [f"| {block.name} | {block.points} |" for block in marked]
        top.append("\n".join(["| Question | Points |", "|---|---|", *lines]))
    cells = [_text(*top), *(cell for block in found.blocks for cell in _cells(block))]
    for place, cell in enumerate(cells):
        cell.id = f"feedback-{place}"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    written = nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": kernel}))
    return written.encode(errors="replace")


def _cells(block: feedback.Block) -> Iterator[Cell]:
    if block.is_code:
        yield new_code_cell(block.text, outputs=[_output(output) for output in block.outputs])
    elif block.kind != "check":
        yield _text(f"## {block.heading}" * bool(block.heading), block.text)
    mark = f"**{block.name}: {block.points}**" * bool(block.points)
    hint = re.sub(r"(?m)^", "    ", block.hint) * bool(block.hint)
    if mark or block.comment:
        yield _text(mark, hint, _comment(block.comment) * bool(block.comment))


def _comment(text: str) -> str:
    return quoted(f"**The marker's comment.**\n\n{text}", False)


def _text(*paragraphs: str) -> Cell:
    return new_markdown_cell(safe.inert_markdown("\n\n".join(filter(None, paragraphs))))


def _output(given: Any) -> Any:
    if kind := safe.picture_kind(given):
        return new_output("display_data", data={kind: given.data[kind], "text/plain": "A figure"})
    return new_output("stream", name="stdout", text=safe.plain(given).rstrip("\n") + "\n")
