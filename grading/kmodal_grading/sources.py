"""The assignments' sources, nbgrader's release of them, and what must stay secret."""

import logging
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import nbformat
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import ClearHiddenTests, SaveCells

Notebook: TypeAlias = Any  # nbformat keeps both as nested dicts
Cell: TypeAlias = Any

CHECKOUT = Path(__file__).resolve().parents[2]  # the repository, unless a wheel was installed
SOURCES = Path("notebooks", "assignments", "source")

SECRET = re.compile(r"BEGIN (SOLUTION|HIDDEN TESTS).*?\n(.*?)END \1", re.DOTALL)
MARKER = re.compile(
    r"^\s*#+\s*(begin|end)\W*(sol|hid|mark)|\*\*(model answer|rubric)", re.IGNORECASE
)
TELLING = 30  # a shorter line, such as `return D, I`, may turn up anywhere


def find_sources(folder: Path) -> dict[str, Path]:
    """The notebook with the solutions, for each assignment's name."""
    paths = sorted(folder.glob("*/*.ipynb"))
    sources = {path.stem: path for path in paths if path.stem == path.parent.name}
    if not sources:
        raise ValueError(f"{folder} holds no NAME/NAME.ipynb. Give the sources with --source.")
    return sources


def read(path: Path) -> Notebook:
    try:
        return nbformat.read(path, as_version=4)
    except ValueError as error:
        raise ValueError(f"{path} is not a notebook: {error}") from None


def name_of(cell: Cell) -> str:
    """nbgrader's id for a cell, or else Jupyter's, which Colab keeps in the metadata."""
    metadata = cell.get("metadata") or {}
    name = metadata.get("nbgrader", {}).get("grade_id") or cell.get("id") or metadata.get("id")
    return str(name or "")


def role(cell: Cell, name: str) -> bool:
    """Whether nbgrader knows the cell as "grade", "solution" or "locked"."""
    return bool(cell.metadata.get("nbgrader", {}).get(name))


def is_written(cell: Cell) -> bool:
    return role(cell, "grade") and role(cell, "solution")


def points(notebook: Notebook, *, written: bool) -> dict[str, float]:
    """What each written answer is worth, or else each check."""
    cells = [c for c in notebook.cells if role(c, "grade") and is_written(c) == written]
    return {name_of(cell): cell.metadata.nbgrader.points for cell in cells}


def is_retired(source: Notebook) -> bool:
    """Such an assignment is still graded, but no longer handed out."""
    return bool(source.metadata.get("kmodal", {}).get("retired"))


def release(source: Path, *, hidden_tests: bool = False) -> Notebook:
    """The student copy of an assignment, or the same with its hidden tests left in."""
    name, left_out = source.stem, [SaveCells] + [ClearHiddenTests] * hidden_tests
    steps = [step for step in GenerateAssignment.preprocessors.default() if step not in left_out]
    records: list[logging.LogRecord] = []
    handler = logging.Handler(logging.ERROR)
    handler.emit = records.append  # type: ignore[method-assign, assignment]
    log = logging.Logger("nbgrader")
    log.addHandler(handler)
    with tempfile.TemporaryDirectory() as root, warnings.catch_warnings(action="ignore"):
        Path(root, "source", name).mkdir(parents=True)
        shutil.copyfile(source, Path(root, "source", name, source.name))
        folder = CourseDirectory(root=root, assignment_id=name)
        try:
            GenerateAssignment(folder, log=log, no_database=True, preprocessors=steps).start()
        except NbGraderException:
            messages = [record.getMessage().strip() for record in records]
            causes = [text.splitlines()[-1] for text in messages if text.startswith("Traceback")]
            raise ValueError(f"nbgrader stopped at {name}: {(causes or messages)[0]}") from None
        return read(Path(root, "release", name, source.name))


def secret_lines(source: Notebook) -> Iterator[str]:
    """The telling lines of solutions, hidden tests, model answers and rubrics."""
    for cell in source.cells:
        regions = [match[2] for match in SECRET.finditer(cell.source)]
        if role(cell, "solution") and not regions:
            regions = [cell.source]
        lines = (line.strip() for region in regions for line in region.splitlines())
        yield from (line for line in lines if len(line) >= TELLING)


def leaks(copy: Notebook, secrets: set[str]) -> Iterator[str]:
    """What a student copy shows that it must not. A misspelt marker hides nothing from nbgrader."""
    for cell in copy.cells:
        for line in cell.source.splitlines():
            if MARKER.search(line) or any(secret in line for secret in secrets):
                yield f"leaks: {line.strip()[:80]}"
