"""format_1.zip is what the release 86a1c99 wrote for CLASS. Never remake it."""

import shutil
from pathlib import Path

import pytest

from .made_up import WRONG, put, read_csv, tiny, type_into

STORED = Path(__file__).with_name("format_1.zip")
CLASS = {
    "student01/tiny.ipynb": tiny(essay="A sum.", who="student01"),
    "student02_tiny.ipynb": tiny(second=WRONG, essay="No idea.", who="student02"),
    "student03/tiny.ipynb": tiny(who="student03"),
    "student04/tiny.ipynb": "{",
    "=Łucja/tiny.ipynb": tiny(essay="Twice.", who="student05"),
    "doe_1006_80106_tiny.ipynb": tiny(essay="Both.", who="student06"),
}
TYPED = {
    "student01": {"written_points": "3.5", "Tutor's remark": "Neat; well argued"},
    "student02": {"written_points": "1", "auto_points": "2", "notes": "Only a typo."},
    "student04": {"auto_points": "3", "written_points": "4"},
    "'=Łucja": {"written_points": "0"},
    "doe_1006_80106": {"written_points": "2"},
    "student07": {"auto_points": "1"},
}


@pytest.fixture
def before(desk):
    shutil.unpack_archive(STORED, desk.home)
    type_into(desk.table, TYPED)
    put(desk.home / "submissions", CLASS)
    return desk.rows


def test_the_first_twelve_columns_are_as_they_were(desk):
    rows = desk.grade(CLASS, desk.roster("student07\nstudent08"))
    shutil.unpack_archive(STORED, desk.home / "then")
    for old in read_csv(desk.home / "then/grades.csv"):
        new = rows[old["student"].removesuffix("_80106")]
        assert list(new)[:12] == list(old)
        same = set(old) - {"graded_notebook", "student"}
        if old["status"] == "missing":  # the Canvas file may be theirs
            same -= {"auto_points", "written_points"}
        assert {c: new[c] for c in same} == {c: old[c] for c in same}


@pytest.mark.parametrize("notebooks", ["kept", "deleted"])
def test_it_is_taken_up_whole(desk, before, notebooks):
    content = desk.table.read_bytes()
    if notebooks == "deleted":
        shutil.rmtree(desk.home / "grades_notebooks")
    for _ in range(2):
        rows = desk.grade()
        rows["doe_1006_80106"] = rows.pop("1006")
        assert set(rows) == set(before)
        for student, old in before.items():
            for column in set(old) - {"student", "graded_notebook"}:
                assert rows[student][column] == old[column], (student, column)
        unsure = {student for student, row in rows.items() if row["review"]}
        assert unsure == ({"'=Łucja"} if notebooks == "deleted" else set())
    assert [rows[f"student0{n}"]["total_points"] for n in (1, 2, 3, 4, 7)] == list(
        map(str, (6.5, 3, 3, 7, 1))
    )
    assert (desk.home / "grades.old1.csv").read_bytes() == content


def test_a_file_that_changed_since_is_flagged(desk, before):
    changed = {f"student0{n}/tiny.ipynb": tiny(essay="New.", who=f"student0{n}") for n in (1, 3)}
    rows = desk.grade(changed)
    assert (rows["student01"]["written_points"], rows["student01"]["total_points"]) == ("3.5", "")
    assert "changed after written_points" in rows["student01"]["review"]
    assert rows["student03"]["total_points"] == ""


def test_rows_whose_files_are_gone_stay(desk, before):
    rows = desk.grade({"student08/tiny.ipynb": tiny()}, download="late")
    assert rows.pop("student08")["auto_points"] == "3"
    for student, row in rows.items():
        assert {column: row[column] for column in before[student]} == before[student]
    assert len(rows) == len(before) - 1


def test_two_marked_rows_of_one_student_become_one_that_shows_both(desk, before):
    with desk.table.open("a", encoding="utf-8") as file:
        file.write("student01,tiny,graded,3,3,1.5,4,,,,student01/old.ipynb,\n")
    row = desk.grade()["student01"]
    assert row["written_points"] == "3.5" and "old.ipynb, written_points was: 1.5" in row["notes"]
