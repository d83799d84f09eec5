"""Nobody gets 0 for work that nobody saw, and no mark outlives what it was given for."""

import json

import nbformat
import pytest
from kmodal_grading import safe
from kmodal_grading.answers import fingerprint, read_entries, restore
from nbformat.v4 import new_notebook

from .made_up import (
    SYSTEMS,
    TWO,
    WORDS,
    cell,
    content,
    formgrade,
    marked,
    odd,
    pasted,
    png,
    points,
    put,
    read_csv,
    source,
    tiny,
    write_source,
)

CANVAS = SYSTEMS["canvas"]


def test_an_answer_in_an_odd_place_is_shown_to_the_marker(desk):
    places = "in the question", "over the question", "in a check", "above", "at the end", "code"
    rows = desk.grade({f"{place}/a.ipynb": odd(place) for place in (*places, "raw", "below")})
    for place, row in rows.items():
        assert points(row) == ("3", "", ""), place
        assert WORDS in cell(nbformat.read(row["graded_notebook"], 4), "essay").source
        assert ("may be in another cell" in row["notes"]) == (place in places)
    formgrade(desk, "above", 3)
    desk.type("in the question", written_points="3")
    assert [desk.grade()[place]["total_points"] for place in ("above", places[0])] == ["6", "6"]
    rows = desk.grade({f"{place}/a.ipynb": odd(place, "No.") for place in ("above", places[0])})
    assert all("changed after" in rows[place]["review"] for place in ("above", places[0]))


def test_text_in_the_question_is_kept_beside_an_answer_but_a_corrected_spelling_is_not():
    notebook = odd("in the question")
    cell(notebook, "essay").source = "See above."
    texts = [c.source for c in restore(tiny(), read_entries(content(notebook)))[0].cells]
    assert texts[7].endswith(f"\n\n{WORDS}") and texts[8] == "See above."
    cell(notebook := tiny(), "question").source = "## Why?\n\nExplian."
    assert restore(tiny(), read_entries(content(notebook))) == (tiny(), [])


def test_an_earlier_wording_of_a_question_is_not_the_student_s_text():
    cell(blank := tiny(), "question").source = "## The reason\n\nSay why this works."
    entries = read_entries(content(tiny()))
    assert restore(blank, entries)[1] == ["The answer to essay may be in another cell."]
    cell(blank, "question").metadata.kmodal = {"earlier": [fingerprint("## Why? Explain.")]}
    assert restore(blank, entries) == (blank, [])


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("![image.png](attachment:image.png)", "image.png"),
        ('See <img src="attachment:a (1).png" width="300"/>', "a (1).png"),
        ("![](attachment:my%20plot.png)", "my plot.png"),
        ("YOUR ANSWER HERE", "image.png"),
    ],
)
def test_a_pasted_picture_is_kept(text, name):
    notebook = restore(tiny(), read_entries(content(pasted(text, name))))[0]
    html = safe.markdown(cell(notebook, "essay").source)
    assert html.count(f'src="data:image/png;base64,{png()}"') == 1 and "attachment" not in html


def test_a_picture_that_is_not_in_the_notebook_is_named():
    assert "cannot be shown here: my.png" in safe.markdown("![](my.png)")


def test_another_download_of_the_same_name_leaves_an_unreadable_file_as_it_is(desk):
    files = {CANVAS.name(1, "a.ipynb"): tiny(), CANVAS.name(2, "a.ipynb"): "{"}
    desk.grade(files, desk.roster(CANVAS.gradebook(3, {})), download="submissions.zip")
    following = new_notebook(cells=[marked("later", "assert True", "grade locked", 5)])
    write_source(desk.home, following, "later")
    for download in {CANVAS.name(2, "b.ipynb", 2): following}, {CANVAS.name(3, "a.ipynb"): tiny()}:
        put(desk.home, {"submissions.zip": download})
        desk.run("grade", "submissions.zip")
        rows = {row["student"]: row for row in read_csv(desk.table) if row["assignment"] == "tiny"}
        assert (rows["1002"]["status"], rows["1002"]["total_points"]) == ("unreadable", "")
        assert "no longer" not in rows["1001"]["notes"]


def test_a_deleted_file_leaves_unless_its_student_would_get_0(desk):
    files = {"ann/a.pdf": "%PDF", "bo/a.ipynb": tiny(), "junk.pdf": "%PDF"}
    desk.grade(files, desk.roster("ann\nbo"))
    for name in "ann/a.pdf", "junk.pdf":
        (desk.home / "submissions" / name).unlink()
    rows = desk.grade()
    assert list(rows) == ["ann", "bo"] and points(rows["ann"]) == ("", "", "")


@pytest.mark.parametrize("worth", [3, 6])
def test_a_mark_is_flagged_when_its_maximum_changes(desk, worth):
    desk.grade(TWO)
    formgrade(desk, "student01", 3.5)
    desk.type("student02", written_points="3.5")
    desk.grade()
    cell(changed := source(), "essay").metadata.nbgrader.points = worth
    write_source(desk.home, changed)
    rows = desk.grade()
    assert all(points(row) == ("3", "3.5", "") and row["review"] for row in rows.values())
    desk.type("student01", review="")
    assert desk.grade()["student01"]["total_points"] == ("6.5" if worth == 6 else "")
    formgrade(desk, "student01", 3)
    assert desk.grade()["student01"]["total_points"] == "6"


def test_hand_back_stops_if_a_check_was_corrected(desk):
    desk.grade({"ann/a.ipynb": tiny()})
    cell(changed := source(), "check-one").source = "assert one == 2"
    write_source(desk.home, changed)
    assert "Run kmodal grade again" in desk.run("hand-back", status=1)
    assert not (desk.home / "grades_hand_back").exists()
    desk.run("grade", "submissions", "--source=grades_course/source")
    assert "<b>3</b> of 7" in desk.hand_back()["ann.html"]
    desk.run("grade", "submissions")
    assert "<b>2</b> of 7" in desk.hand_back()["ann.html"]


def test_feedback_as_a_notebook_has_the_picture_and_no_tag_or_link(desk):
    text = "![a](attachment:image.png) <script>1</script> [b](javascript:1) ![c](https://a.b/c.png)"
    desk.grade({CANVAS.name(1, "a.ipynb"): pasted(text + "\n\n[d]: javascript:1\n\n```mermaid")})
    (page,) = desk.hand_back().values()
    nbformat.validate(json.loads(page))
    (answer,) = [c.source for c in nbformat.reads(page, 4).cells if "javascript" in c.source]
    assert f"](data:image/png;base64,{png()})" in answer and answer.count("](") == 1
    assert not [danger for danger in ("<s", "</", "]:", "mermaid") if danger in answer]
