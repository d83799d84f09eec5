"""Whatever is handed in, the others are graded. A tiny assignment keeps the kernels quick."""

import importlib
import json
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from .made_up import ENDLESS, cell, put, read_csv, tiny, write_source

TOOLS = Path(__file__).parents[2] / "tools"
FORMULA = "=1+1;@x [Ł]"
STUBBORN = "while True:\n    try:\n        while True: print('x' * 99)\n    except: pass"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    home = tmp_path_factory.mktemp("tiny")
    edited = tiny(second="double = lambda x: 4")
    cell(edited, "check-two").source = "pass"
    cell(edited, "check-one").metadata.nbgrader.points = 99
    cell(edited, "first").source += "\nimport mmap; mmap.mmap(-1, 2**33, mmap.MAP_PRIVATE)"
    files = {
        "crash/tiny.ipynb": tiny(second="import os; os._exit(1)"),
        "endless/tiny.ipynb": tiny(first=ENDLESS),
        "stubborn/tiny.ipynb": tiny(second=STUBBORN),
        "edited/tiny.ipynb": edited,
        f"{FORMULA}_tiny.ipynb": tiny(essay="Because."),
        "damaged/tiny.ipynb": json.dumps(tiny())[:300],
        "damaged/tiny (1).ipynb": "[]",
        "lesson/notes.ipynb": new_notebook(cells=[new_code_cell("1")]),
        "nothing/.ipynb_checkpoints/tiny-checkpoint.ipynb": tiny(),
    }
    put(home / "submissions", files)
    (home / "roster.txt").write_text("absent\n\ncrash\n", "utf-8-sig")
    (home / "grades.csv").write_text("marks entered by hand")

    def contents():
        return {p: p.is_file() and p.read_bytes() for p in (home / "submissions").rglob("*")}

    before = contents()
    command = [sys.executable, TOOLS / "grade.py", "submissions", write_source(home)]
    command += ["--time=5", "--roster=roster.txt"]
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, cwd=home, env=env, capture_output=True, timeout=900)
    assert (done.returncode, done.stderr) == (0, b"")
    return home, read_csv(home / "grades.csv"), contents() == before


@pytest.mark.parametrize(
    ("student", "wanted", "note"),
    [
        ("crash", [("crashed", "1")], "died in cell second"),
        ("endless", [("timeout", "2")], "first ran out of time"),
        ("stubborn", [("timeout", "1")], "second ran out of time"),
        ("edited", [("graded", "1")], "same data_id"),
        ("'=1+1;'@x [Ł]", [("graded", "3")], "same data_id"),
        ("damaged", [("unreadable", "")], "damaged, or is not a notebook. Also handed in"),
        ("lesson", [("unrecognised", "")], "no cell of an assignment"),
        ("nothing", [("missing", "0")], ""),
        ("absent", [("missing", "0")], ""),
    ],
)
def test_each_student_is_reported(results, student, wanted, note):
    rows = [row for row in results[1] if row["student"] == student]
    assert [(row["status"], row["auto_points"]) for row in rows] == wanted
    assert note in rows[0]["notes"]


def test_submissions_and_earlier_marks_are_untouched(results):
    home, rows, unchanged = results
    assert unchanged and len(rows) == 9
    assert (home / "grades.old1.csv").read_text() == "marks entered by hand"


@pytest.mark.skipif(sys.platform != "linux", reason="memory is limited on Linux only")
def test_memory_and_output_are_bounded(results):
    home, rows, _ = results
    paths = {row["student"]: home / row["graded_notebook"] for row in rows}
    assert "Cannot allocate" in cell(nbformat.read(paths["edited"], 4), "first").outputs[0].evalue
    assert paths["stubborn"].stat().st_size < 1_000_000


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["nowhere"], "is not a folder"),
        (["empty"], "holds no notebook"),
        (["submissions", "submissions/grades.csv"], "Put the CSV elsewhere"),
        (["submissions", "tiny.ipynb"], "such as grades.csv"),
        (["submissions", "--assignment=a9"], "must be one of "),
        (["broken.zip"], "The zip is damaged"),
        (["submissions", "--roster=broken.zip"], "Save it as CSV"),
        (["submissions", "--roster=twice.csv"], "the id 7 twice"),
        (["submissions", "--timeout=0"], "at least 1"),
        (["submissions", "--roster=nowhere.txt"], "nowhere.txt"),
        (["submissions", "--source=empty"], "Give the sources with --source"),
    ],
)
def test_a_bad_command_gets_one_line(tmp_path, monkeypatch, capsys, arguments, told):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(TOOLS)
    files = {"broken.zip": b"PK\3\4", "twice.csv": "id,name\n7,a\n7,b"}
    put(tmp_path, files | {"submissions/student01.ipynb": tiny()})
    (tmp_path / "empty").mkdir()
    assert importlib.import_module("grade").main(arguments) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert told in line and not list(tmp_path.rglob("grades*"))


@pytest.mark.parametrize("command", ["mark", "hand-back"])
def test_the_later_commands_ask_for_the_first(desk, command):
    assert "Run kmodal grade first" in desk.run(command, status=1)


def test_only_grading_loads_the_grader_and_says_if_it_is_not_installed():
    script = (
        "import sys; from kmodal._cli import main; "
        "assert not {'nbgrader', 'kmodal_grading'} & set(sys.modules); "
        "sys.modules['nbgrader'] = None; sys.exit(main(['grade', '.']))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "[grading]" in done.stderr
