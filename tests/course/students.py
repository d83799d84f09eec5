"""Notebooks as students hand them in: solved or blank, and the command that grades them."""

import csv
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import nbformat

ROOT = Path(__file__).parents[2]
COPIES = ROOT / "notebooks" / "assignments"
NEW = H1, H2, H3, H4 = (
    "hw1_failure_rates",
    "hw2_round_the_clock",
    "hw3_other_rules",
    "hw4_fish_in_hauls",
)
# Retired, and still graded.
NAMES = A1, A2, A3, A4 = (
    "a1_pooling",
    "a2_unimodal_qp",
    "a3_dynamic_program",
    "a4_refine_and_choose",
)


class Mistake(NamedTuple):
    assignment: str
    edits: dict
    fails: str  # exactly these checks
    hint: str  # is shown by a visible check; empty if only the hidden tests can tell


def instead(function, line):
    """An edit that gives `function` another body. Its old body goes to a function never used."""
    return {f"def {function}:": f"def {function}:\n    {line}\n\n\ndef old_{function}:"}


def blank(name):
    (path,) = [*COPIES.glob(f"{name}.ipynb"), *COPIES.glob(f"retired/{name}.ipynb")]
    return nbformat.read(path, 4)


def source(name):
    return nbformat.read(COPIES / "source" / name / f"{name}.ipynb", 4)


def cell(notebook, name):
    return next(cell for cell in notebook.cells if cell.id == name)


def has(cell, role):
    return cell.metadata.get("nbgrader", {}).get(role, False)


def solved(name, edits=None):
    """The student copy with the source's answers, changed by `edits`, {old text: new text}."""
    notebook, answers = blank(name), source(name)
    for answer in filter(lambda c: has(c, "solution"), answers.cells):
        cell(notebook, answer.id).source = answer.source
    for old, new in (edits or {}).items():
        (target,) = [c for c in notebook.cells if has(c, "solution") and old in c.source]
        target.source = target.source.replace(old, new)
    return notebook


def hand_in(home, name, notebook):
    """Save a notebook, or any text, among the submissions."""
    path = home / "submissions" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(notebook if isinstance(notebook, str) else nbformat.writes(notebook), "utf-8")


def grade(home, *flags):
    """Run the command as an instructor does, and return the rows of its CSV file."""
    command = [sys.executable, ROOT / "tools" / "grade.py", "submissions", *flags]
    done = subprocess.run(command, cwd=home, capture_output=True, text=True, timeout=900)
    assert (done.returncode, done.stderr) == (0, "")
    with (home / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
