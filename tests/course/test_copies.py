"""The student copies are fresh, and give nothing away."""

import hashlib
import json
import shutil

import nbformat
import pytest

from .students import COPIES, H3, NAMES, NEW, blank, cell, has, source


@pytest.fixture
def generate(tool, tmp_path, capsys):
    """Runs the command on a copy of assignment 3, after replacing text in a cell of its source."""

    def generate(name="title", old="", new="", *flags):
        notebook = source(H3)
        assert old in cell(notebook, name).source
        cell(notebook, name).source = cell(notebook, name).source.replace(old, new, 1)
        nbformat.write(notebook, tmp_path / "source" / H3 / f"{H3}.ipynb")
        places = ["--source", str(tmp_path / "source"), "--out", str(tmp_path)]
        return tool("make_assignments").main([*places, *flags]), capsys.readouterr().err

    (tmp_path / "source" / H3).mkdir(parents=True)
    shutil.copy(COPIES / f"{H3}.ipynb", tmp_path)
    return generate


def test_the_copies_are_fresh_and_leak_nothing(tool, capsys):
    assert tool("make_assignments").main(["--check"]) == 0, capsys.readouterr().err
    assert sorted(path.stem for path in COPIES.glob("*.ipynb")) == list(NEW)
    assert sorted(path.stem for path in COPIES.glob("retired/*.ipynb")) == list(NAMES)


@pytest.mark.parametrize("name", NEW + NAMES)
def test_points_hidden_tests_and_rubrics_are_as_announced(name):
    graded = [c for c in source(name).cells if has(c, "grade")]
    written = [c for c in graded if has(c, "solution")]
    code, text = (sum(has(c, "points") for c in cells) for cells in (graded, written))
    assert f"{code} points: {code - text} for code and {text} for" in blank(name).cells[0].source
    for c in graded:
        if c in written:
            assert c.source.split("**Rubric.**")[1].count("- 1 point:") == has(c, "points")
            assert cell(blank(name), c.id).source == "YOUR ANSWER HERE"
        else:
            assert "HIDDEN" in c.source and "HIDDEN" not in cell(blank(name), c.id).source


def test_a_stale_copy_is_caught_and_then_renewed(generate, tmp_path):
    change = ("title", "3 hours", "4 hours")
    code, said = generate(*change, "--check")
    assert code == 1 and "is stale" in said
    assert "4 hours" not in (tmp_path / f"{H3}.ipynb").read_text("utf-8")
    assert generate(*change) == (0, "")
    assert "4 hours" in (tmp_path / f"{H3}.ipynb").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "old", "new", "told"),
    [
        ("tail-table", "BEGIN HIDDEN TESTS", "BEGIN HIDDEN TEST", "leaks: ### BEGIN HIDDEN TEST"),
        ("joined-task", "Write", "`offer = worth - charge(h, i, j) + S[i, j]`", "leaks: `offer"),
        ("title", "Lesson 4", "**Model answer.** Lesson 4", "leaks: **Model answer"),
        ("joined", "### END SOLUTION", "", "no end solution statement"),
    ],
)
def test_a_leak_in_the_source_stops_the_release(generate, tmp_path, name, old, new, told):
    code, said = generate(name, old, new)
    assert code == 1 and told in said
    assert nbformat.read(tmp_path / f"{H3}.ipynb", 4) == blank(H3)


def test_a_solution_left_in_a_copy_is_caught_and_the_work_is_kept(generate, tmp_path):
    worked = blank(H3)
    cell(worked, "joined").source = cell(source(H3), "joined").source.replace("###", "# my")
    cell(worked, "joined").execution_count = 1
    nbformat.write(worked, tmp_path / f"{H3}.ipynb")
    code, said = generate("title", "", "", "--check")
    assert code == 1 and "leaks: offer = worth - charge" in said
    code, said = generate()
    assert code == 1 and "has been worked in" in said
    assert nbformat.read(tmp_path / f"{H3}.ipynb", 4) == worked


@pytest.mark.parametrize("name", NEW + NAMES)
def test_the_top_says_how_to_keep_ones_work_on_binder(name):
    assert all(words in blank(name).cells[0].source for words in ("ten idle minutes", "Download"))


def test_the_retired_assignments_keep_the_cells_and_checks_that_students_hold():
    """Copies that were handed out must get the same marks. Change none of this; write a new one."""
    graded = [
        [c.id, c.metadata["nbgrader"], c.source if has(c, "locked") else ""]
        for name in NAMES
        for c in source(name).cells
        if "nbgrader" in c.metadata
    ]
    digest = hashlib.sha256(json.dumps(graded, sort_keys=True).encode()).hexdigest()
    assert digest[:16] == "dbf2a379f402f3cc"
