"""No mark is lost, and none stays on an answer that changed without a flag."""

import contextlib
import os
import signal
import sqlite3
import subprocess
import sys
import time

import psutil
import pytest
from kmodal_grading import execute

from .made_up import (
    SYSTEMS,
    TWO,
    WRONG,
    cell,
    formgrade,
    marked,
    points,
    put,
    source,
    tiny,
    type_into,
    write_source,
)

CANVAS = SYSTEMS["canvas"]


def test_only_what_changed_is_run(desk):
    desk.grade(TWO)
    assert sorted(desk.ran) == ["student01", "student02"]
    content = desk.table.read_bytes()
    desk.grade()
    assert not desk.ran and desk.table.read_bytes() == content
    desk.grade({"wrapped/" + name: item for name, item in TWO.items()}, download="same.zip")
    assert not desk.ran
    desk.grade({"student02/tiny.ipynb": tiny(second=WRONG, who="student02")})
    assert desk.ran == ["student02"]
    assert len(list(desk.home.glob("grades_notebooks/*"))) == 2
    assert len(list(desk.home.glob("grades_course/autograded/*"))) == 2
    desk.grade({}, "--force")
    assert len(desk.ran) == 2 and not list(desk.home.glob("grades.old*"))


@pytest.mark.parametrize("where", ["formgrader", "sheet"])
def test_a_mark_is_flagged_only_if_its_answer_changed(desk, where):
    desk.grade(TWO)
    for student in "student01", "student02":
        if where == "sheet":
            desk.type(student, written_points="3", comment="Say why.")
        else:
            formgrade(desk, student, 3, "Say why.")
    again = {"student01/tiny.ipynb": tiny(second=WRONG, essay="A sum.", who="student01")}
    again["student02/tiny.ipynb"] = tiny(essay="A product.", who="student02")
    for _ in range(2):
        rows = desk.grade(again)
        assert (points(rows["student01"]), rows["student01"]["review"]) == (("1", "3", "4"), "")
        assert points(rows["student02"]) == ("3", "3", "")
        assert "changed after" in rows["student02"]["review"] and "changed after" in desk.said
    desk.type("student02", review="")
    pages = desk.hand_back()
    assert (
        points(desk.rows["student02"]) == ("3", "3", "6") and not desk.rows["student02"]["review"]
    )
    assert all("Say why." in page for page in pages.values())
    rows = desk.grade({"student02/tiny.ipynb": tiny(essay="A product.", who="other data")})
    assert "changed after" in rows["student02"]["review"]


def test_typed_and_formgrader_marks_that_disagree_are_flagged(desk):
    desk.grade(TWO)
    desk.type("student01", written_points="2")
    desk.grade()
    formgrade(desk, "student01", 4)
    row = desk.grade()["student01"]
    assert points(row) == ("3", "2", "") and "would now be 4" in row["review"]
    desk.type("student01", written_points="")
    assert points(desk.grade()["student01"]) == ("3", "4", "7")


@pytest.mark.parametrize(
    ("cells", "wanted", "review"),
    [
        ({"written_points": "2,5", "auto_points": "2"}, ("2", "2.5", "4.5"), ""),
        ({"written_points": "4", "total_points": "6"}, ("3", "4", "6"), ""),
        ({"written_points": "good"}, ("3", "good", ""), "not a number"),
        ({"written_points": "40"}, ("3", "40", ""), "not between 0 and 4"),
        ({"written_points": "nan"}, ("3", "nan", ""), "not a number"),
    ],
)
def test_typed_points_are_kept_and_checked(desk, cells, wanted, review):
    desk.grade(TWO)
    desk.type("student01", **cells)
    for _ in range(2):
        row = desk.grade()["student01"]
        assert (
            points(row) == wanted
            and review in row["review"]
            and bool(review) == bool(row["review"])
        )


def test_a_spreadsheet_may_mangle_all_that_it_likes(desk):
    desk.grade(
        {f"{who}/tiny.ipynb": tiny(essay=who, who=who) for who in ("007", "7", "Łucja", "mar01")}
    )
    notes = desk.rows["7"]["notes"]
    edits = {"007": {"student": "7", "written_points": "1"}, "Łucja": {"written_points": "3"}}
    edits["7"] = {"written_points": "2,0", "notes": f"{notes} Café.", "mine": "=a\nb"}
    edits["mar01"] = {"student": "1-Mar"}
    type_into(desk.table, edits, "cp1252", delimiter=";")
    for _ in range(2):
        rows = desk.grade()
        assert [rows[who]["written_points"] for who in ("007", "7", "Łucja")] == ["1", "2", "3"]
        assert (rows["7"]["notes"], rows["7"]["mine"]) == ("Café.", "'=a\nb")


def test_an_old_copy_saved_over_the_new_undoes_nothing(desk):
    desk.grade(TWO)
    still_open = desk.table.read_bytes()
    formgrade(desk, "student02", 4)
    desk.grade({"student01/tiny.ipynb": tiny(second=WRONG, essay="Other.", who="student01")})
    desk.table.write_bytes(still_open)
    desk.type("student01", written_points="2")
    rows = desk.grade()
    assert points(rows["student02"]) == ("3", "4", "7")
    assert points(rows["student01"]) == ("1", "2", "") and rows["student01"]["review"]


@pytest.mark.parametrize("ids", [("ann", "bo"), ("1001", "1002"), ("Łucja", "Żaneta")])
def test_columns_sorted_apart_are_refused(desk, ids):
    rows = desk.grade({f"{who}/{len(who)}.ipynb": tiny() for who in ids})
    desk.type(ids[0], row_id=rows[ids[1]]["row_id"], written_points="1")
    content = desk.table.read_bytes()
    assert "may be another's" in desk.run("grade", "submissions", status=1)
    assert desk.table.read_bytes() == content


@pytest.mark.parametrize("lost", ["grades.csv", "grades_course/gradebook.db"])
def test_either_the_table_or_the_course_may_be_lost(desk, lost):
    desk.grade(TWO)
    formgrade(desk, "student01", 4)
    desk.type("student02", written_points="1", total_points="2", comment="Late.")
    before = desk.grade()
    (desk.home / lost).unlink()
    for student, row in desk.grade().items():
        assert (points(row), row["comment"]) == (
            points(before[student]),
            before[student]["comment"],
        )
        assert not row["review"]


def test_a_changed_source_is_run_again_and_keeps_the_marks(desk):
    desk.grade(TWO)
    formgrade(desk, "student01", 4)
    changed = source()
    cell(changed, "essay").source += " A better rubric."
    write_source(desk.home, changed)
    desk.grade()
    assert not desk.ran
    changed.cells.remove(cell(changed, "check-one"))
    changed.cells.append(marked("new", "assert double(0) == 0", "grade locked", 5))
    write_source(desk.home, changed)
    desk.run("grade", "submissions")  # the sources are remembered
    assert points(desk.rows["student01"]) == ("7", "4", "11")


def test_marks_follow_the_work_when_its_owner_is_corrected(desk):
    files = {CANVAS.name(n, "a.ipynb"): tiny(essay=f"Of {n}.") for n in (1, 9)}
    desk.grade(files, desk.roster(CANVAS.gradebook(3, {})))
    desk.type("09student_1009", written_points="1", belongs_to="student02")
    rows = desk.grade()
    assert [points(rows[f"100{n}"])[2] for n in (1, 2, 3)] == ["", "4", "0"]
    desk.type("1002", belongs_to="1003")
    rows = desk.grade({CANVAS.name(9, "a.ipynb", attempt=2): tiny(second=WRONG, essay="Of 9.")})
    assert [points(rows[f"100{n}"])[2] for n in (1, 2, 3)] == ["", "0", "2"]


def test_ctrl_c_keeps_what_was_graded(desk, monkeypatch):
    run = execute.GuardedExecute.run

    def interrupted(self, notebook):
        if desk.ran:
            raise KeyboardInterrupt
        return run(self, notebook)

    put(desk.home / "submissions", TWO)
    with monkeypatch.context() as patch:
        patch.setattr(execute, "as_completed", iter)
        patch.setattr(execute.GuardedExecute, "run", interrupted)
        desk.run("grade", "submissions", desk.source, "--jobs=1", status=130)
    assert len(desk.grade()) == 2 and desk.ran == ["student02"]


@pytest.mark.skipif(sys.platform == "win32", reason="signals")
@pytest.mark.parametrize("blow", ["SIGINT", "SIGKILL"])
def test_a_real_run_that_is_ended_loses_nothing_and_leaves_no_kernel(desk, blow, ctrl_c):
    desk.grade(TWO)
    desk.type("student01", written_points="3")
    sign = desk.home / "pid"
    hang = f"""import os, pathlib, time
if "NBGRADER_EXECUTION" in os.environ:
    pathlib.Path({str(sign)!r}).write_text(str(os.getpid()))
    time.sleep(900)
one = 1"""
    put(desk.home, {"submissions/student03/tiny.ipynb": tiny(first=hang, who="student03")})
    command = [sys.executable, "-m", "kmodal", "grade", "submissions", "--timeout=900"]
    with subprocess.Popen(command) as grader:
        while grader.poll() is None and not (sign.exists() and sign.read_text()):
            time.sleep(0.05)
        kernel = psutil.Process(int(sign.read_text()))
        os.kill(grader.pid, getattr(signal, blow))
        assert grader.wait(120) == (130 if blow == "SIGINT" else -9)
    deadline = time.monotonic() + 120
    with contextlib.suppress(psutil.NoSuchProcess):
        while kernel.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.05)
    rows = desk.grade()
    assert desk.ran == ["student03"] and points(rows["student01"]) == ("3", "3", "6")


def test_a_newer_format_is_refused(desk):
    desk.grade(TWO)
    desk.type("student01", row_id="v4-0")
    assert "newer kmodal" in desk.run("hand-back", status=1)
    desk.table.unlink()
    with contextlib.closing(sqlite3.connect("grades_course/gradebook.db")) as db, db:
        db.execute("""UPDATE kmodal SET value = '{"format": 3}' WHERE key = 'settings'""")
    assert "newer kmodal" in desk.run("hand-back", status=1)
