"""The grading command on the real assignments, with real nbgrader and real kernels."""

import nbformat
import pytest
from kmodal_grading.answers import entries_of, recognise, restore

from ..course.mistakes import MISTAKES
from ..course.students import A3, NAMES, NEW, blank, cell, grade, hand_in, solved, source

RUN = [*NEW, A3]  # test_hints.py runs the other retired ones, with no kernel
LOSSES = {"off by one in I": 4, "missing weights": 4, "calls kmodal's routines": 9}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    home = tmp_path_factory.mktemp("course")
    for name in RUN:
        hand_in(home, f"solution/{name}/{name}.ipynb", solved(name))
    hand_in(home, "blank/a.ipynb", blank(NEW[0]))  # test_hints.py tries each, with no kernel
    for label in LOSSES:
        hand_in(home, f"{label}/renamed.ipynb", solved(A3, MISTAKES[label].edits))
    return home, {(row["student"], row["assignment"]): row for row in grade(home, "--timeout=300")}


@pytest.mark.parametrize("name", RUN)
def test_the_solution_gets_full_marks_and_runs_cleanly(results, name):
    home, rows = results
    row = rows["solution", name]
    assert (row["status"], row["auto_points"]) == ("graded", row["auto_max"])
    assert row["written_points"] == "" and int(row["auto_max"]) + int(row["written_max"]) == 20
    graded = nbformat.read(home / row["graded_notebook"], 4)
    outputs = [output for c in graded.cells for output in c.get("outputs", [])]
    assert not [output for output in outputs if output.output_type == "error"]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert sum(c.source.startswith("> **For the marker") for c in graded.cells) == 2


def test_the_blank_copy_gets_none(results):
    row = results[1]["blank", NEW[0]]
    assert (row["status"], row["auto_points"], row["written_points"]) == ("graded", "0", "0")


@pytest.mark.parametrize("label", LOSSES)
def test_a_typical_mistake_loses_the_right_points(results, label):
    home, rows = results
    row = rows[label, A3]
    assert row["failed_checks"] == MISTAKES[label].fails
    assert int(row["auto_points"]) == 14 - LOSSES[label]
    graded = nbformat.read(home / row["graded_notebook"], 4)
    error = cell(graded, row["failed_checks"].split()[0]).outputs[0]
    assert len(error.traceback) == 1 and MISTAKES[label].hint in error.traceback[0]


@pytest.mark.parametrize("name", NEW + NAMES)
def test_a_copy_that_lost_all_its_ids_and_metadata_is_graded_the_same(name):
    sources = {other: source(other) for other in NEW + NAMES}
    entries = entries_of(solved(name))
    bare = [entry._replace(name="") for entry in entries]
    assert recognise(entries, sources) == recognise(bare, sources) == name
    assert restore(blank(name), bare) == restore(blank(name), entries)
