"""format_2.zip has grades.csv 2 and grades_course 1, as 42820d0 wrote them. Never remake it.

Its marks were given in the formgrader (1001, 1002) and in the sheet (1003 to 1006). The file of
1005 came under another id, and its second attempt was accepted. 1006 answered in a new cell, and
1007 in the question's cell. In its database, the folder that it was made in is called /course.
"""

import shutil
from pathlib import Path

import pytest

from .made_up import SYSTEMS, read_csv


@pytest.fixture
def before(desk):
    shutil.unpack_archive(Path(__file__).with_name("format_2.zip"), desk.home)
    return desk.rows


@pytest.mark.parametrize("command", ["grade", "hand-back"])
def test_it_opens_whole(desk, before, command):
    desk.run(command, *(["submissions.zip", desk.source] if command == "grade" else []))
    # The one change: nobody had seen the answer for which 1007 got 0.
    before["1007"] |= {"written_points": "", "total_points": ""}
    for student in "1006", "1007":
        before[student]["notes"] = "The answer to essay may be in another cell."
    for old, new in zip(before.values(), read_csv(desk.table), strict=True):
        assert new | {"row_id": ""} == old | {"row_id": ""}
    assert command == "hand-back" or sorted(desk.ran) == ["student06", "student07"]
    assert not list(desk.home.glob("grades.old*"))
    assert "Name the *sum*." in desk.hand_back()["01student_1001_80101_a.ipynb"]
    totals = {1: 5.5, 2: 3.5, 3: 4, 4: 7, 5: 5, 6: 6.5, 9: 0}
    assert desk.gradebook == SYSTEMS["canvas"].gradebook(9, totals)


def test_edits_that_were_not_read_yet_are_taken(desk, before):
    desk.type("1008", written_points="1")
    desk.type("1003", total_points="5", notes="Agreed.")
    desk.hand_back()
    rows = desk.rows
    assert (rows["1008"]["total_points"], rows["1003"]["total_points"]) == ("4", "5")
    assert rows["1003"]["notes"] == "Agreed." and not any(row["review"] for row in rows.values())


def test_its_unquoted_semicolon_is_noticed_if_a_spreadsheet_split_it(desk, before):
    desk.table.write_bytes(desk.table.read_bytes().replace(b"Late; 2", b"Late, 2"))
    assert "Row 4 (1003): its row_id is not under row_id" in desk.run("hand-back", status=1)
