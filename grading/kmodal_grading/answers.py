"""A submitted notebook as the text of its cells, and a clean copy filled with that text."""

import copy
import hashlib
import json
import re
from collections.abc import Sequence
from typing import NamedTuple

from nbformat.v4 import new_code_cell, new_markdown_cell

from .elsewhere import ADDED, ELSEWHERE, added_text, quoted, with_pictures
from .sources import Cell, Notebook, is_written, name_of, role


class Entry(NamedTuple):
    """One submitted cell."""

    name: str
    is_code: bool
    text: str


def read_entries(content: bytes) -> list[Entry]:
    """Outputs and metadata are not read, so odd ones from another editor do no harm."""
    try:
        return entries_of(json.loads(content))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("The file is damaged, or is not a notebook.") from None


def entries_of(notebook: Notebook) -> list[Entry]:
    texts = [
        (cell, writable(with_pictures("".join(cell["source"]), cell.get("attachments"))))
        for cell in notebook["cells"]
    ]
    return [Entry(name_of(c), c["cell_type"] == "code", text) for c, text in texts if text.strip()]


def writable(text: str) -> str:
    """Without the halves of characters that JSON and file names allow, and UTF-8 does not."""
    return text.encode(errors="replace").decode()


def data_id(entries: Sequence[Entry]) -> str:
    """The id from which the student's data were drawn."""
    code = "\n".join(entry.text for entry in entries if entry.is_code)
    found = re.findall(r"""^STUDENT_ID\s*=\s*["']?([^"'#\n]*)""", code, re.MULTILINE)
    return found[-1].strip().casefold() if found else ""


def recognise(entries: Sequence[Entry], sources: dict[str, Notebook]) -> str:
    """The assignment most of whose cells are here, by their names or their text. Or ""."""
    names, texts = {e.name for e in entries}, {fingerprint(e.text) for e in entries}
    shares = {}
    for assignment, source in sources.items():
        marked = {name_of(cell) for cell in source.cells if "nbgrader" in cell.metadata}
        given = [wordings(cell) for cell in source.cells if not role(cell, "solution")]
        by_name = len(marked & names) / max(len(marked), 1)
        by_text = sum(bool(forms & texts) for forms in given) / max(len(given), 1)
        if max(by_name, by_text) > 1 / 3:
            shares[assignment] = by_name + by_text
    return max(shares, key=shares.__getitem__, default="")


def restore(blank: Notebook, entries: Sequence[Entry]) -> tuple[Notebook, list[str]]:
    """The blank copy, filled with the student's answers and added cells. Also notes on it.

    So a check that was edited, moved, doubled or deleted is graded as it was handed out.
    """
    own, added = _place(blank, entries)
    notebook, notes = copy.deepcopy(blank), []
    cells, notebook.cells = notebook.cells, []
    inside = _written_into_given_cells(blank, own)
    outside = [
        quoted(entry.text, entry.is_code)
        for cell in cells
        for entry in (Entry("", False, inside.get(name_of(cell), "")), *added[name_of(cell)])
        if entry.text and (entry.is_code or not is_written(cell))
    ]
    for cell in cells:
        name, extras = name_of(cell), added[name_of(cell)]
        unanswered = _is_unanswered(cell, own, added)
        if role(cell, "solution") and name not in own:
            notes.append(f"The answer cell {name} is gone or empty.")
        default = data_id(entries_of({"cells": [cell]}))
        if default and name not in own and not data_id(entries):
            notes.append(f"The cell with STUDENT_ID is gone, so the data are those of {default!r}.")
        elif cell.cell_type == "code" and not role(cell, "locked"):
            cell.source = own.get(name, "")  # a stub would replace an answer given in a new cell
        elif is_written(cell):
            cell.source = own.get(name, "*This cell is gone or empty. Is the answer above?*")
        if is_written(cell):  # an answer may go on in further cells
            cell.source = "\n\n".join([cell.source, *(e.text for e in extras if not e.is_code)])
            extras = [entry for entry in extras if entry.is_code]
        if unanswered and outside:  # since the cell now differs, nbgrader waits for a marker
            notes.append(f"The answer to {name} may be in another cell.")
            prefix = "# " * (cell.cell_type == "code")
            cell.source += re.sub(r"(?<=\n)(?=.)", prefix, ELSEWHERE + "\n\n".join(outside))
        if name in inside:
            extras = [Entry("", False, ADDED + inside[name]), *extras]
        notebook.cells.append(cell)
        notebook.cells += [
            (new_code_cell if e.is_code else new_markdown_cell)(e.text) for e in extras
        ]
    return notebook, notes


def surroundings(blank: Notebook, entries: Sequence[Entry]) -> dict[str, list[str]]:
    """For each written answer, the student's other cells that may hold a part of it."""
    own, added = _place(blank, entries)
    code = {name_of(c) for c in blank.cells if role(c, "solution") and not is_written(c)}
    found = {}
    for before, cell in zip([None, *blank.cells], blank.cells, strict=False):
        if _is_unanswered(cell, own, added):
            found[name_of(cell)] = [entry.text for entry in entries if entry.name not in code]
        elif is_written(cell) and before and before.cell_type == "markdown":
            question = name_of(before)
            found[name_of(cell)] = [own.get(question, ""), *(e.text for e in added[question])]
    return found


def _is_unanswered(cell: Cell, own: dict[str, str], added: dict[str, list[Entry]]) -> bool:
    name = name_of(cell)
    untouched = own.get(name, cell.source).split() == cell.source.split()
    return is_written(cell) and untouched and all(entry.is_code for entry in added[name])


def _written_into_given_cells(blank: Notebook, own: dict[str, str]) -> dict[str, str]:
    """By the cell's name. These cells are restored, so the text would be lost."""
    found = {
        name_of(cell): added_text(cell.source, own.get(name_of(cell), ""), "outputs" in cell)
        for cell in blank.cells
        if not role(cell, "solution") and ("outputs" not in cell or role(cell, "locked"))
        if fingerprint(own.get(name_of(cell), "")) not in wordings(cell)
    }
    return {name: text for name, text in found.items() if text}


def _place(
    blank: Notebook, entries: Sequence[Entry]
) -> tuple[dict[str, str], dict[str, list[Entry]]]:
    """The student's text for each cell of the blank copy, and the cells added after each."""
    cells = {name_of(cell): cell for cell in blank.cells}
    given = [cell for cell in blank.cells if not role(cell, "solution")]
    by_text = {form: name_of(cell) for cell in given for form in wordings(cell)}
    nameless = not any(entry.name in cells for entry in entries)  # an editor dropped them all
    seen = {by_text.get(fingerprint(entry.text), "") for entry in entries}
    seen |= {entry.name for entry in entries}
    own: dict[str, str] = {}
    added: dict[str, list[Entry]] = {name: [] for name in cells}
    last = next(iter(cells))
    for entry in entries:
        name = entry.name if entry.name in cells else by_text.get(fingerprint(entry.text), "")
        if not name and (nameless or not entry.name):
            name = _next_to_fill(blank, last, entry.is_code, seen)
        if name in cells and name not in own:
            own[name], last = entry.text, name
        elif name not in cells or not role(cells[name], "locked"):
            added[last].append(entry)
    return own, added


def _next_to_fill(blank: Notebook, last: str, is_code: bool, seen: set[str]) -> str:
    """The cell for students to fill that comes after `last`, and before any other that is here."""
    start = [name_of(cell) for cell in blank.cells].index(last) + 1
    for cell in blank.cells[start:]:
        if name_of(cell) in seen:
            break
        code = cell.cell_type == "code"
        if code == is_code and (is_written(cell) or code and not role(cell, "locked")):
            return name_of(cell)
        if code:  # a check, which this may be an edited copy of
            break
    return ""


def fingerprint(text: str) -> str:
    return hashlib.sha256(" ".join(text.split()).encode()).hexdigest()[:16]


def wordings(cell: Cell) -> set[str]:
    """The fingerprints of a given cell: of its text, and of those that were handed out earlier."""
    return {fingerprint(cell.source), *cell.metadata.get("kmodal", {}).get("earlier", [])}
