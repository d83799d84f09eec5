"""Whether a notebook may be published."""

import re

import nbformat

HIDDEN = re.compile(r"^\s*#+\s*BEGIN (SOLUTION|HIDDEN TESTS)", re.MULTILINE)


def holds_answers(notebook: nbformat.NotebookNode) -> bool:
    """Whether this is an assignment's source, or a student copy that someone has worked in."""
    cells = notebook.cells
    if any(HIDDEN.search(cell.source) for cell in cells):
        return True
    answers = [cell.source.strip() for cell in cells if _is_answer(cell)]
    has_run = any(cell.get("execution_count") or cell.get("outputs") for cell in cells)
    return bool(answers) and (has_run or not all(map(_is_blank, answers)))


def _is_answer(cell: nbformat.NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def _is_blank(answer: str) -> bool:
    """As nbgrader hands it out: each place for code still has its `raise` right under it."""
    places = answer.count("YOUR CODE HERE")
    untouched = len(re.findall(r"YOUR CODE HERE\s+raise NotImplementedError", answer))
    return 0 < places == untouched or answer.endswith("YOUR ANSWER HERE")
