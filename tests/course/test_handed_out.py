"""Copies that students already hold get the same marks, though the tasks have been reworded.

handed_out.zip holds the student copies of the first release. Never remake it.
"""

import zipfile
from pathlib import Path

import nbformat
import pytest
from kmodal_grading.answers import entries_of, recognise, restore

from .students import NAMES, NEW, blank, cell, has, source

pytestmark = pytest.mark.parametrize("name", NEW)


def handed_out(name):
    with zipfile.ZipFile(Path(__file__).with_name("handed_out.zip")) as archive:
        return nbformat.reads(archive.read(f"{name}.ipynb").decode(), 4)


def test_the_code_and_the_points_are_unchanged(name):
    def graded(notebook):
        cells = [c for c in notebook.cells if c.cell_type == "code" or "nbgrader" in c.metadata]
        return [(c.id, c.source, c.metadata.get("nbgrader")) for c in cells]

    assert graded(handed_out(name)) == graded(blank(name))


@pytest.mark.parametrize("with_ids", [True, False])
def test_every_answer_is_found_even_if_an_editor_dropped_the_ids(name, with_ids):
    old, wanted = handed_out(name), blank(name)
    for answer in filter(lambda c: has(c, "solution"), source(name).cells):
        cell(old, answer.id).source = cell(wanted, answer.id).source = answer.source
    entries = [e if with_ids else e._replace(name="") for e in entries_of(old)]

    assert recognise(entries, {other: source(other) for other in NEW + NAMES}) == name
    assert restore(blank(name), entries) == (wanted, [])
