"""Look through a built site for what would give an assignment away."""

import html
import json
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from kmodal_grading.sources import SOURCES, find_sources, read, secret_lines


def leaks(root: Path) -> Iterator[str]:
    """Secret lines in any file of the site, through any markup, and the search index's sources."""
    site = root / "build/site"
    # A line that a lesson teaches is no secret.
    lessons = _letters("".join(map(text_of, root.glob("notebooks/[0-9]*.ipynb"))))
    sources = map(read, find_sources(root / SOURCES).values())
    wanted = {_letters(line): line for source in sources for line in secret_lines(source)}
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
