"""Gather the pages of the site, and run Sphinx on them."""

import re
import shutil
import tempfile
from pathlib import Path

import math_core  # noqa: F401  (conf.py needs it)
import nbformat
from sphinx.cmd.build import build_main

from . import lessons, reference, solutions
from .repository import Repository

HOME = "tools/_site/index.md"
PICTURES = {".gif", ".jpeg", ".jpg", ".png", ".svg"}


def build(root: Path, repository: Repository | None = None) -> list[str]:
    """Replace `root`/build/site, unless the build fails. Return Sphinx's warnings."""
    (root / "build").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root / "build") as folder:
        source, out, log = (Path(folder, name) for name in ("source", "site", "warnings"))
        gather(root, source, out, repository)
        flags = ["-q", "-c", Path(__file__).parent, "-d", Path(folder, "trees"), "-w", log]
        if build_main([*map(str, [*flags, "-D", f"checkout={root}", source, out])]):
            raise ValueError("Sphinx failed; it says why above.")
        (out / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with "_"
        shutil.rmtree(root / "build/site", ignore_errors=True)
        out.rename(root / "build/site")
        return re.findall(r"(?:WARNING|ERROR|CRITICAL): (.*)", log.read_text(encoding="utf-8"))


def gather(root: Path, source: Path, out: Path, repository: Repository | None) -> None:
    """Put the pages in `source`, and the players and downloads straight in `out`.

    Sphinx sees nothing else, so no link or directive can bring a solution onto the site. Pages keep
    their places in the repository, and so their links to each other.
    """

    def listed(pattern: str) -> list[str]:
        return sorted(path.relative_to(root).as_posix() for path in root.glob(pattern))

    course, assignments = listed("notebooks/[0-9]*.ipynb"), listed("notebooks/assignments/*.ipynb")
    course += listed("notebooks/one_class.ipynb") + listed("notebooks/glossary.ipynb")
    notebooks = {path: _read(root, path) for path in course + assignments}
    for path, notebook in notebooks.items():
        _write(out / path, (root / path).read_bytes())
        try:
            pages = lessons.adapt(notebook, path, repository)
        except ValueError as error:
            raise ValueError(f"The players of {path} could not be recorded. {error}") from None
        _write(source / path, nbformat.v4.writes(notebook))
        for place, page in pages.items():
            _write(out / place, page)

    readme = (root / "README.md").read_text(encoding="utf-8")
    manual = sorted(listed("docs/*.md"), key=lambda path: _rank(path, readme))
    pictures = [path for path in listed("docs/**/*") if Path(path).suffix.lower() in PICTURES]
    for path in "README.md", *manual, *pictures, *listed("LICENSE"):
        _write(source / path, (root / path).read_bytes())

    modules = {f"reference/{m.__name__}.rst": m for m in reference.public_modules()}
    for path, module in modules.items():
        _write(source / path, reference.page(module))

    home = (root / HOME).read_text(encoding="utf-8")
    parts = {"Lessons": course, "Assignments": assignments}
    parts |= {"Manual": ["Overview <README.md>", *manual], "Reference": list(modules)}
    for caption, entries in parts.items():
        home += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```\n"])
    _write(source / "index.md", home)


def _read(root: Path, path: str) -> nbformat.NotebookNode:
    try:
        notebook = nbformat.read(root / path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook: {error}") from None
    if solutions.holds_answers(notebook):
        raise ValueError(
            f"{path} holds answers, or has been run, and the site must show no solution. "
            "Move it elsewhere; `make assignments` writes fresh student copies."
        )
    return notebook


def _rank(path: str, readme: str) -> int:
    """The manual's pages come in the order of the README's table, and then any others."""
    row = re.search(rf"^\| \[[^]]*\]\({re.escape(path)}\) \|", readme, re.M)
    return row.start() if row else len(readme)


def _write(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
