"""Whose each file is, which one counts, and what is said when that is not clear."""

import os
import zipfile

import pytest
from kmodal_grading import files as walking
from kmodal_grading.answers import read_entries, recognise, restore
from kmodal_grading.collect import collect
from nbformat.v4 import new_code_cell, new_markdown_cell

from .made_up import SYSTEMS, WRONG, cell, content, put, source, tiny, write_source

CANVAS, MOODLE, BLACKBOARD = SYSTEMS.values()
WHEN = "attempt_2027-03-01-10-00-00"


@pytest.mark.parametrize(
    ("layout", "roster"),
    [
        ({"a/tiny/tiny.ipynb": "a", "b/any.ipynb": "b", "c_tiny.ipynb": "c"}, ""),
        ({"a/old/tiny.ipynb": "a", "a/new/tiny.ipynb": "a", "b/old/tiny.ipynb": "b"}, ""),
        ({"a/tiny.ipynb": "a", "a/tiny (1).ipynb": "a"}, ""),
        ({"a_tiny.ipynb": "a", "a_tiny (1).ipynb": "a", "tiny-a_v2.ipynb.json": "a"}, ""),
        ({"x/y/a/n.ipynb": "a", "x/y/b/n.ipynb": "b"}, ""),
        ({"x/a_tiny.ipynb": "a", "x/b_tiny.ipynb": "b"}, ""),
        ({"submitted/a/tiny/tiny.ipynb": "a"}, ""),
        ({"mon/a/n.ipynb": "a", "tue/b/n.ipynb": "b", "tue/c_tiny.ipynb": "c"}, "a b"),
        ({"hw3 s12345 again.ipynb": "s12345", "ann-marie.ipynb": "ann-marie"}, "s12345 ann"),
        ({"a/stat_101_3_x.ipynb": "a", "b/stat_101_3_x.ipynb": "b"}, ""),
        ({"a_2027_3_tiny.ipynb": "a_2027_3", "b_2027_3_tiny.ipynb": "b_2027_3"}, ""),
        ({"x/doe_11_91_stat_101_3_x.ipynb": "11", "x/doe_jo_LATE_12_92_n.ipynb": "12"}, ""),
        ({"x/doe_11_91_n.ipynb": "11", "_12_92_n.ipynb": "12"}, "11 12"),
        ({"anon_aB3dE_91_n.ipynb": "anon_aB3dE", "LATE_anon_Ab3de_92_n.ipynb": "anon_Ab3de"}, ""),
        ({"A B_701_assignsubmission_file_doe_11_91_n.ipynb": "701"}, ""),
        ({"x/A_B_701_assignsubmission_file/C_702_assignsubmission_file_/n.ipynb": "701"}, ""),
        ({f"h_1_j_doe_{WHEN}_n.ipynb": "j_doe", f"h_1_k_doe_{WHEN}_n.ipynb": "k_doe"}, ""),
        ({f"h_1_j_doe_{WHEN}_n.ipynb": "j_doe"}, "doe j_doe"),
        ({f"h_j_doe_{WHEN}_n.ipynb": "j_doe", f"h_doe_{WHEN}_n.ipynb": "doe"}, "doe"),
    ],
)
def test_the_sender_is_read_from_the_name(tmp_path, layout, roster):
    for download in "folder", "a.zip":
        put(tmp_path / "folder", dict.fromkeys(layout, tiny()))
        put(tmp_path, {"a.zip": dict.fromkeys(layout, tiny())})
        found = walking.walk(tmp_path / download)
        works = collect(found, {"tiny": source()}, None, roster.split().__contains__, set())
        assert {work.file: work.sender.id for work in works} == layout


def test_two_of_one_name_are_listed_and_settled_once(desk):
    names = "doejo_11_91_a.ipynb", "doejo_12_92_a.ipynb", "student03_13_93_a.ipynb"
    rows = desk.grade(dict.fromkeys(names, tiny()), desk.roster("Doe, Jo\ns2\nstudent03"))
    assert rows["student03"]["total_points"] == "3"
    for student in "doejo_11", "doejo_12":
        assert "Two senders" in rows[student]["review"] and student in desk.said
    assert [rows[who]["auto_points"] + rows[who]["total_points"] for who in ("Doe, Jo", "s2")] == [
        ""
    ] * 2
    desk.type("doejo_11", belongs_to="s2")
    desk.type("doejo_12", belongs_to="s9")
    assert "'s9' is not on the roster" in desk.grade()["doejo_12"]["review"]
    desk.type("doejo_12", belongs_to="-")
    rows = desk.grade({"doejo_11_94_b.ipynb": tiny(second=WRONG)}, download="later")
    totals = {student: row["total_points"] for student, row in rows.items()}
    assert totals == {"Doe, Jo": "0", "s2": "1", "student03": "3", "doejo_12": "3"}


def test_a_system_s_own_id_leaves_no_room_for_a_name(desk):
    rows = desk.grade({"01studeñt_2222_91_a.ipynb": tiny()}, desk.roster(CANVAS.gradebook(1, {})))
    assert rows["1001"]["file"] == rows["1001"]["total_points"] == ""


def test_a_name_that_anyone_may_use_is_settled_for_one_person_only(desk):
    desk.grade({"Untitled.ipynb": tiny(who="ann")}, desk.roster("s1\ns2"))
    desk.type("Untitled", belongs_to="s1")
    rows = desk.grade({"Untitled.ipynb": tiny(who="bo")}, download="later")
    assert rows["s1"]["data_id"] == "ann" and "not on the roster" in rows["Untitled"]["review"]


def test_a_roster_given_later_regroups_and_keeps_the_marks(desk):
    desk.grade({"hw s12345.ipynb": tiny(essay="A sum.")})
    desk.type("hw s12345", written_points="2")
    rows = desk.grade({}, desk.roster("s12345"))
    assert {who: row["total_points"] for who, row in rows.items()} == {"s12345": "5"}


def test_the_latest_file_counts_and_doubt_is_said(desk):
    good, bad = tiny(essay="A sum."), tiny(second=WRONG, essay="A sum.")
    files = {"a/z.ipynb": bad, "a/b.ipynb": good, "b/n.ipynb": bad, "b/n (1).ipynb": good}
    files |= {"c/x.ipynb": good, "c/y.ipynb": bad, "d/x.ipynb": good, "d/y.ipynb": "{"}
    files |= {"e/mine.ipynb": good, "e/tiny.ipynb": tiny("# YOUR CODE HERE", "# YOUR CODE HERE")}
    desk.grade({"e/mine.ipynb": good})
    files["e/tiny.ipynb"] = (desk.home / "grades_course/release/tiny/tiny.ipynb").read_text()
    put(desk.home / "submissions", files)
    for name in files:
        time = 1.8e9 + 60 * (name in ("a/b.ipynb", "d/y.ipynb", "e/tiny.ipynb"))
        os.utime(desk.home / "submissions" / name, (time, time))
    rows = desk.grade({}, "--due=2027-01-15T06:30+00:00")
    assert [(rows[who]["auto_points"], rows[who]["review"]) for who in "abe"] == [("3", "")] * 3
    assert (
        "not clear" in rows["c"]["review"] and "d/y.ipynb may be the latest" in rows["d"]["review"]
    )
    assert rows["b"]["late"] == "1 h 30 min, by the file's date"
    (desk.home / "submissions/c/y.ipynb").unlink()
    row = desk.grade()["c"]
    assert (row["auto_points"], row["review"]) == ("3", "")


def test_an_older_download_does_not_undo_a_newer(desk):
    desk.grade({CANVAS.name(1, "a.ipynb", attempt=2): tiny()}, download="new.zip")
    rows = desk.grade({CANVAS.name(1, "a.ipynb"): tiny(second=WRONG)}, download="old.zip")
    assert rows["1001"]["auto_points"] == "3"


def test_whoever_handed_in_anything_gets_no_zero(desk):
    other = tiny()
    other.cells = [new_markdown_cell("Other"), cell(other, "essay")]
    other.cells[1].metadata.nbgrader.grade_id = other.cells[1].id = "other"
    write_source(desk.home, other, "other")
    handed_in = {
        "a.pdf": ("%PDF", "a .pdf file"),
        "a.zip": ({"a.py": "1"}, "a .py file"),
        "b.zip": ({}, "The zip is empty"),
        "c.zip": ("text", "The zip is damaged"),
        "d.zip": ({"e.zip": {"f.zip": {"a.ipynb": tiny()}}}, "3 levels"),
        "a.ipynb": ("", "damaged"),
        "b.ipynb": ("[" * 10**5, "damaged"),
        "c.ipynb": (other, "the notebook of other"),
    }
    files = {MOODLE.name(n, name): item for n, (name, (item, _)) in enumerate(handed_in.items())}
    files |= {MOODLE.name(n, "a.ipynb"): tiny() for n in (10, 11)} | MOODLE.extras(12)
    files["A_713_assignsubmission_onlinetext_/onlinetext.html"] = "<p>See my email.</p>"
    rows = desk.grade(files, download="a.zip")
    for n, (_, note) in enumerate(handed_in.values()):
        row = rows[MOODLE.id(n)]
        assert row["auto_points"] == row["total_points"] == "" and note in row["notes"]
        assert row["file"] in desk.said
    assert [rows[id_]["total_points"] for id_ in ("711", "712", "713")] == ["3", "0", ""]


def test_a_blackboard_attempt_with_only_a_receipt_is_not_passed_over(desk):
    files = {BLACKBOARD.name(1, "a.ipynb"): tiny()} | BLACKBOARD.extras(1)
    rows = desk.grade(files | BLACKBOARD.extras(1, attempt=2) | BLACKBOARD.extras(2))
    assert "A later attempt" in rows["student_01"]["review"]
    assert rows["student_02"]["status"] == "unreadable"


def test_zips_are_read_within_limits_and_write_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(walking, "MAX_BYTES", 10**4)
    monkeypatch.setattr(walking, "ZIP_IN_ZIP", (5, 3 * 10**4))
    files = {"../../a/n.ipynb": tiny(), "/b\\n.ipynb": tiny(), "c/n.ipynb": " " * 10**5}
    files["d.zip"] = {f"{i}.ipynb": " " * 9000 for i in range(4)}
    files["e.zip"] = {"in.zip": {f"{i}.png": "" for i in range(6)}}
    put(tmp_path / "deep/er", {"a.zip": files | {"__MACOSX/._n.ipynb": ""}})
    found = {file.path: file.fault for file in walking.walk(tmp_path / "deep/er/a.zip")}
    assert list(found) == ["a/n.ipynb", "b/n.ipynb", "c/n.ipynb", "d.zip", "e.zip"]
    assert ["over" in fault for fault in found.values()] == [False, False, True, True, True]
    assert [path.name for path in tmp_path.rglob("*")] == ["deep", "er", "a.zip"]
    monkeypatch.setattr(walking, "ZIP_ON_DISK", (100, 1000))
    with pytest.raises(ValueError, match="The zip holds over 100 files"):
        walking.walk(tmp_path / "deep/er/a.zip")


def test_a_zip_that_does_not_say_its_names_are_utf_8(tmp_path):
    (tmp_path / "a.zip").write_bytes(
        content({"XXucja/n.ipynb": tiny()}).replace(b"XXu", "Łu".encode())
    )
    assert zipfile.ZipFile(tmp_path / "a.zip").namelist() != ["Łucja/n.ipynb"]
    assert [file.path for file in walking.walk(tmp_path / "a.zip")] == ["Łucja/n.ipynb"]


def restored(notebook):
    entries = read_entries(content(notebook))
    assert recognise(entries, {"tiny": source()}) == "tiny"
    notebook, notes = restore(tiny("stub", "stub"), entries)
    return [c.source for c in notebook.cells], " ".join(notes)


def test_added_doubled_and_deleted_cells_lose_no_work():
    notebook = tiny()
    title, _, first, check, _, other, question, essay, end = notebook.cells
    again = first | {"id": "copy", "source": "one = 1  # again"}
    mine, more = new_code_cell("double = abs"), new_markdown_cell("Because.")
    notebook.cells = [title, first, again, check, check, mine, question, essay, more, end]
    texts, notes = restored(notebook)
    assert texts[1:4] == ['STUDENT_ID = "practice"', "one = 1", again["source"]]
    assert texts[4:8] == [check.source, mine.source, "", other.source]
    assert texts[9:] == ["YOUR ANSWER HERE\n\nBecause.", "The end."]
    assert "STUDENT_ID is gone" in notes and "cell second is gone" in notes


@pytest.mark.parametrize("dropped", [["id"], ["metadata"], ["id", "metadata"], "Colab"])
def test_an_editor_may_drop_ids_and_metadata(dropped):
    notebook = tiny(essay="A sum.\ud800", who="Student01")
    wanted = [c.source.replace("\ud800", "?") for c in notebook.cells]
    for c in notebook.cells:
        if dropped == "Colab":
            c.metadata, c.source = {"id": c.pop("id")[::-1]}, c.source.splitlines(True)
        else:
            for key in dropped:
                del c[key]
    assert restored(notebook) == (wanted, "")


def test_of_two_downloads_of_one_date_the_second_counts(desk):
    desk.grade({MOODLE.name(1, "z.ipynb"): tiny(second=WRONG)}, download="a.zip")
    row = desk.grade({MOODLE.name(1, "b.ipynb"): tiny()}, download="b.zip")["701"]
    assert (row["total_points"], row["review"]) == ("3", "")
    desk.grade({MOODLE.name(2, "b.ipynb"): tiny()}, download="c.zip")
    row = desk.grade({MOODLE.name(2, "b.pdf"): "%PDF"}, download="c.zip")["702"]
    assert row["total_points"] == "" and "b.pdf may be the latest" in row["review"]
