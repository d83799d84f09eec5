"""What would give an assignment away."""

import html
import json
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat

HIDDEN = re.compile(r"BEGIN (SOLUTION|HIDDEN TESTS).*?\n(.*?)END \1", re.DOTALL)
TELLING = 30  # a shorter line, such as `return D, I`, may turn up anywhere


def secrets(root: Path) -> set[str]:
    """The telling lines of the solutions, hidden tests, model answers and rubrics."""
    found = set()
    for path in root.glob("notebooks/assignments/source/*/*.ipynb"):
        for cell in nbformat.read(path, as_version=4).cells:
            parts = [match[2] for match in HIDDEN.finditer(cell.source)]
            if not parts and _is_answer(cell):
                parts = [cell.source]
            found.update(line.strip() for part in parts for line in part.splitlines())
    return {line for line in found if len(line) >= TELLING}


def holds_answers(notebook: nbformat.NotebookNode) -> bool:
    """Whether this is an assignment's source, or a student copy that someone has worked in."""
    cells = notebook.cells
    if any(HIDDEN.search(cell.source) for cell in cells):
        return True
    answers = [cell.source.strip() for cell in cells if _is_answer(cell)]
    has_run = any(cell.get("execution_count") or cell.get("outputs") for cell in cells)
    return bool(answers) and (has_run or not all(map(_is_blank, answers)))


def leaks(root: Path) -> Iterator[str]:
    """Secret lines in any file of the site, through any markup, and the search index's sources."""
    site = root / "build/site"
    # A line that a lesson teaches is no secret.
    lessons = _letters("".join(map(text_of, root.glob("notebooks/[0-9]*.ipynb"))))
    wanted = {_letters(line): line for line in secrets(root)}
    wanted = {key: line for key, line in wanted.items() if len(key) >= 20 and key not in lessons}
    for path in sorted(site.rglob("*")):
        if path.suffix in {".html", ".ipynb", ".js", ".json", ".md", ".py", ".txt"}:
            text = _letters(text_of(path))
            for key in filter(text.__contains__, wanted):
                yield f"{path.relative_to(site)} gives away: {wanted[key]}"
    index = (site / "searchindex.js").read_text(encoding="utf-8")
    for name in json.loads(index[index.index("{") : index.rindex("}") + 1])["docnames"]:
        if "source" in name.split("/") or not (site / f"{name}.html").exists():
            yield f"the search index holds the words of {name}"


def text_of(path: Path) -> str:
    """The cells of a notebook, or a page without its tags."""
    if path.suffix == ".ipynb":
        return "\n".join(cell.source for cell in nbformat.read(path, as_version=4).cells)
    text = path.read_text(encoding="utf-8", errors="replace")
    return html.unescape(re.sub(r"<[^<>]*>", "", text)) if path.suffix == ".html" else text


def _letters(text: str) -> str:
    return re.sub(r"[^a-zA-Z0-9]+", "", text)


def _is_answer(cell: nbformat.NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def _is_blank(answer: str) -> bool:
    """As nbgrader hands it out: each place for code still has its `raise` right under it."""
    places = answer.count("YOUR CODE HERE")
    untouched = len(re.findall(r"YOUR CODE HERE\s+raise NotImplementedError", answer))
    return 0 < places == untouched or answer.endswith("YOUR ANSWER HERE")
