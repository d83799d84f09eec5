"""A saved grades.csv is taken whole, or refused whole. See also tools/check_spreadsheet.py."""

import csv
import io
import shutil
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from kmodal_grading import damage
from kmodal_grading.course import open_course
from kmodal_grading.sheet import Sheet, as_csv, plain
from kmodal_grading.update import refresh

from .made_up import read_csv, tiny

CLASS = {f"{who}/tiny.ipynb": tiny(who=who) for who in ("007", "ann", "Łukasz")}


class Spreadsheet:
    """A window that stays open: it does not notice when the file is written again."""

    def __init__(self, path):
        self.path, self.rows = path, {row["student"]: row for row in read_csv(path)}

    def type(self, student, **cells):
        self.rows[student] |= cells
        return self

    def save(self, european=False):
        text, rows = io.StringIO(), [dict(row) for row in self.rows.values()]
        for row in rows if european else ():
            row["student"] = row["student"].lstrip("0")
            row["total_points"] = {"5.5": "05. Mai", "2.25": "Feb 25"}.get(
                row["total_points"], row["total_points"]
            )
        writer = csv.DictWriter(text, rows[0], delimiter=";" if european else ",")
        writer.writeheader()
        writer.writerows(rows)
        self.path.write_bytes(text.getvalue().encode("cp1252" if european else "utf-8", "replace"))


def totals(desk):
    return [row["total_points"] for row in desk.rows.values()]


def files(desk):
    return {path: path.read_bytes() for path in desk.home.rglob("*") if path.is_file()}


def test_a_penalty_that_is_moved_in_the_same_open_sheet(desk):
    desk.grade(CLASS)
    sheet = Spreadsheet(desk.table)
    sheet.type("007", total_points="1").save()
    desk.grade()
    assert "007, tiny: total_points was 3, and is now 1\n" in desk.said
    sheet.type("007", total_points="3").type("ann", total_points="1").save()
    desk.grade()
    assert totals(desk) == ["3", "1", "3"] and "007, tiny: total_points was 1, and" in desk.said
    assert "set by the marker" not in desk.hand_back()["007.html"]


def test_the_file_as_first_written_takes_an_edit_back(desk):
    desk.grade(CLASS | {"ann/b.ipynb": tiny(first="one = 2 - 1", who="ann")})
    first, before = desk.table.read_bytes(), desk.rows
    desk.type("ann", review="", comment="Good.", notes="Ask.", belongs_to="-", auto_points="1")
    assert desk.grade()["ann"]["total_points"] == "1" and desk.said.count("ann, tiny: ") == 5
    desk.table.write_bytes(first)
    assert desk.grade()["ann"] | {"row_id": ""} == before["ann"] | {"row_id": ""}


EDIT = st.tuples(
    st.sampled_from(["007", "ann", "Łukasz"]),
    st.tuples(st.just("total_points"), st.sampled_from(["3", "1", "0", "5,5", "2,25"]))
    | st.tuples(st.just("comment"), st.sampled_from(["", "Late; 2 off", 'Café, "x"\nb', "3/4"])),
)
STEPS = st.lists(EDIT | st.sampled_from(["save", "european", "run", "reopen"]), max_size=10)


def test_any_sequence_of_edits_saves_and_runs(desk):
    """With one window, the marks are what the window showed when it was last saved."""
    desk.grade(CLASS)
    clean = shutil.copytree(desk.home, desk.home / "clean")

    def shown(rows):
        return {who: (r["total_points"].replace(",", "."), r["comment"]) for who, r in rows.items()}

    def run():
        with open_course(desk.table) as course:
            refresh(course)

    @settings(max_examples=20, suppress_health_check=list(HealthCheck))
    @given(st.lists(STEPS, min_size=2, max_size=3))
    @example([[("ann", ("total_points", "5,5"))], ["reopen", "european"]])
    def check(sittings):
        shutil.copytree(clean, desk.home, dirs_exist_ok=True)
        sheet = Spreadsheet(desk.table)
        saved = shown(sheet.rows)
        for step in (step for steps in sittings for step in (*steps, "save", "run")):
            if step == "run":
                run()
                assert shown(desk.rows) == saved
            elif step == "reopen":
                run()
                sheet = Spreadsheet(desk.table)
            elif step in ("save", "european"):
                sheet.save(european=step == "european")
                saved = shown(sheet.rows)
            else:
                sheet.type(step[0], **dict([step[1]]))

    check()


def test_every_cell_is_quoted_so_no_separator_splits_it(desk):
    desk.grade(CLASS)
    desk.type("ann", comment="Late; 2 points off")
    desk.grade()
    assert b',"Late; 2 points off",' in desk.table.read_bytes()


@settings(max_examples=200)
@given(st.text(" \n\r\t;,'\"=-5aŁ", max_size=8), st.sampled_from(["comma", "semicolon"]))
@example(";\n=a", "comma")
def test_any_text_comes_back_as_it_was_written(text, separator):
    """Or a student's file name could pass for an edit, and have the file refused."""
    course = SimpleNamespace(settings={"separator": separator})
    cells = {"student": "ann", "file": plain(text)}
    assert Sheet(as_csv(course, list(cells), [cells], [])).lines == {2: cells}


def test_a_damaged_cell_is_no_edit(desk):
    desk.grade(CLASS)
    desk.type("007", total_points="5.5", comment="Ask Łukasz.")
    desk.grade()
    Spreadsheet(desk.table).type("Łukasz", total_points="2,5").save(european=True)
    assert b"?ukasz" in desk.table.read_bytes() and b"05. Mai" in desk.table.read_bytes()
    rows = desk.grade()
    assert totals(desk) == ["5.5", "3", "2.5"] and rows["007"]["comment"] == "Ask Łukasz."
    assert desk.said.count(" was ") == 1


def test_a_file_with_a_fault_is_refused_whole_and_nothing_changes(desk):
    desk.grade(CLASS)
    desk.type("007", total_points="5.5", comment="Ask Łukasz.")
    desk.grade()
    good = desk.table.read_bytes()

    def refused(cause):
        before = files(desk)
        for command in ("grade", "submissions"), ("hand-back",):
            assert cause in desk.run(*command, status=1)
        assert files(desk) == before
        desk.table.write_bytes(good)

    def edited():
        return Spreadsheet(desk.table).type("ann", total_points="1")

    for cells, cause in [
        ({"total_points": "06. Mai"}, "'06. Mai', which is a date"),
        ({"total_points": "46148"}, "which is a date"),
        ({"comment": "Ask Łukasz today."}, "letters were lost"),
        ({"comment": "Ask Lukasz today."}, "letters were lost"),
        ({"notes": "Żaneta knows."}, "UTF-8"),
        ({"comment": "#NAME?"}, "a failed formula"),
        ({"written_max": "3"}, "written_max cannot be changed"),
        ({"review": "fine"}, "can only be cleared"),
        ({"row_id": ""}, "row_id is missing"),
    ]:
        edited().type("007", **cells).save(european=True)
        refused(cause)
    sheet = edited()
    sheet.rows["again"] = sheet.rows["ann"] | {"total_points": "2"}
    sheet.save()
    refused("the same row_id")
    sheet.rows["again"] = {"student": "Mean", "total_points": "3.2"}
    sheet.save()
    refused("Row 5 (Mean): it has no row_id")
    lines = good.decode("utf-8-sig").splitlines()
    with desk.table.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows([line, "1"] for line in lines)
    refused("Each line is in one column")
    desk.table.write_text("\n".join(lines[1:]), "utf-8")
    refused("does not name the columns")
    desk.grade()
    assert totals(desk) == ["5.5", "3", "3"]


def test_a_row_that_is_added_by_hand_can_be_removed(desk):
    desk.grade(CLASS)
    sheet = Spreadsheet(desk.table)
    sheet.rows["bo"] = {"student": "bo", "assignment": "tiny", "total_points": "6"}
    sheet.save()
    assert desk.grade()["bo"]["total_points"] == "6" and "a new row, total_points 6" in desk.said
    desk.type("bo", belongs_to="-")
    assert "bo" not in desk.grade()


def test_the_file_can_be_written_for_a_european_spreadsheet(desk):
    desk.grade(CLASS)
    desk.type("ann", total_points="5.5")
    desk.run("grade", "submissions", "--separator=semicolon")
    desk.run("hand-back")
    assert " was " not in desk.said
    assert [r["total_points"] for r in read_csv(desk.table, delimiter=";")] == ["3", "5,5", "3"]


@pytest.mark.parametrize(
    ("old", "same", "other"),
    [
        ("5.5", ["5,50", "05. Mai", "5-May", "05.05.2026", "2026-05-05", "46147"], ["55", "5-Jun"]),
        ("6.5", ["06. Mai", "06/05/26", "06:05"], ["05. Jun", "05.06.2026", "6"]),
        ("2.25", ["Feb 25", "01.02.2025", "févr.-25"], ["25. Feb", "Mrz 25"]),
        ("1.125", ["1125", "1,125"], ["112.5"]),
    ],
)
def test_points_that_became_a_date(old, same, other):
    assert [new for new in same + other if damage.same_points(old, new)] == same


@pytest.mark.parametrize(
    ("old", "same", "other"),
    [
        ("Łukasz", ["?ukasz", "Lukasz", "£ukasz", "Åukasz"], ["ukasz", "Łukasz!"]),
        ("Café 😀", ["Café ??", "Caf? ?"], ["Cafe ?", "Cafè ?"]),
        ("123456789012345678", ["1.23457E+17", "123456789012345000"], ["1.3E+18", "12345"]),
        ("007", ["7"], ["8", "70"]),
        ("3/4", ["03. Apr", "03/04/26"], ["4/3", "2/4", "3 of 4"]),
        ("mar01", ["1-Mar", "01.03.2026"], ["mar02", "2-Mar"]),
    ],
)
def test_text_that_a_spreadsheet_changed(old, same, other):
    assert [new for new in same + other if damage.same_text(old, new, False)] == same


def test_in_unicode_another_letter_is_an_edit():
    assert not damage.same_text("很好", "不好", True) and not damage.same_text("Ł", "L", True)
