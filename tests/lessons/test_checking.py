"""The tools that keep lessons true: nbval with our settings, and the refresh command."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from nbval.plugin import get_sanitize_patterns

ROOT = Path(__file__).parents[2]
SANITISER = ROOT / "tests" / "nbval.cfg"


def python(*arguments, cwd):
    return subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, text=True)


def test_a_changed_number_and_a_wrong_solution_fail_and_nothing_else_does(tmp_path):
    tour = (ROOT / "notebooks" / "00_start_here.ipynb").read_text(encoding="utf-8")
    for right, wrong in (("wait: 76 minutes", "wait: 77 minutes"), ("- [2, 4.5]", "- [2, 5.5]")):
        assert tour.count(right) == 1
        tour = tour.replace(right, wrong)
    (tmp_path / "tour.ipynb").write_text(tour, encoding="utf-8")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    options = ["--nbval", "--nbval-current-env", f"--nbval-sanitize-with={SANITISER}"]
    report = python("-m", "pytest", *options, "-rf", cwd=tmp_path).stdout
    failed = re.findall(r"^FAILED tour.ipynb::(\w+ \d+)", report, re.MULTILINE)
    assert failed == ["Cell 7", "Solution 2"], report


def test_only_timings_and_addresses_are_sanitised():
    def sanitised(text):
        for pattern, replacement in get_sanitize_patterns(SANITISER.read_text()):
            text = re.sub(pattern, replacement, text)
        return text

    assert sanitised("numba     0.004 ms") == sanitised("numba 1,250.500 ms")
    assert sanitised("<object at 0x7f3a12bc90>") == sanitised("<object at 0x55d1e0aa10>")
    result = "K = 2: -1148.71, 60.5 minutes, 207.5 mm, 3.5 modes, 12 s"
    assert sanitised(result) == result


def test_refresh_stores_outputs_without_widget_state_and_spares_a_notebook_that_fails(tmp_path):
    sources = {
        "warns": "import warnings; warnings.warn('careful')",
        "raises": "1 / 0",
        "good": "import os, ipywidgets; print(os.listdir()); ipywidgets.IntSlider(7)",
    }
    paths = [tmp_path / f"{name}.ipynb" for name in sources]
    for path, source in zip(paths, sources.values(), strict=True):
        nbformat.write(new_notebook(cells=[new_code_cell(source)]), path)
    before = [path.read_bytes() for path in paths[:2]]

    run = python(ROOT / "tools" / "refresh_notebooks.py", *paths, cwd=tmp_path)

    assert run.returncode == 1
    assert "careful" in run.stderr and "ZeroDivisionError" in run.stderr
    assert [path.read_bytes() for path in paths[:2]] == before
    good = nbformat.read(paths[2], as_version=4)
    listing, slider = good.cells[0].outputs
    assert listing.text == "[]\n"  # it ran in an empty folder
    assert slider.data == {"text/plain": "IntSlider(value=7)"}
    assert "widgets" not in good.metadata and not good.cells[0].metadata
