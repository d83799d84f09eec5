"""Groups, drafts, anonymous grading and other gradebooks, as the systems' source has them."""

import csv
import io
import zipfile

import pytest

from .made_up import SYSTEMS, WRONG, put, read_csv, tiny

CANVAS, MOODLE, BLACKBOARD = SYSTEMS.values()
TEAMS = {701: "Team_A", 702: "Team_A", 703: "Team B", 704: "Team C", 705: "Default group"}
# The number of Team_A is by chance that of a student in another team.
TEAM_FILES = {
    "Team A_703_assignsubmission_file/a.ipynb": tiny(),
    "Team B_9_assignsubmission_file/a.ipynb": tiny(second=WRONG),
    "Default group_assignsubmission_file/a.ipynb": tiny(first="one = 0"),
}


def worksheet(head="Identifier,Full name,Status,Group,Grade,Maximum Grade", status="-"):
    lines = [f"Participant {n},Name {n},{status},{team},,7.00" for n, team in TEAMS.items()]
    return "\n".join([head, *lines])


def uploaded(desk, column):
    return [row[column] for row in csv.DictReader(io.StringIO(desk.gradebook.decode("utf-8-sig")))]


@pytest.mark.parametrize("given_to", ["grade", "hand-back"])
def test_a_moodle_group_s_mark_goes_to_its_members(desk, given_to):
    roster = desk.roster(worksheet())
    desk.grade(TEAM_FILES, *[roster] * (given_to == "grade"))
    assert ("worksheet shows the drafts and the groups" in desk.said) == (given_to != "grade")
    assert desk.hand_back("--gradebook=roster.csv") == {}
    assert uploaded(desk, "Grade") == ["3", "3", "1", "0", "2"]
    assert "yourself" in desk.said and "Team_A.html" in desk.said
    assert desk.rows["701"]["notes"] == "Gets the marks of Team_A."


def test_a_group_is_marked_once_and_a_member_can_differ(desk):
    files = TEAM_FILES | {"Team A_703_assignsubmission_file/a.ipynb": tiny(essay="A sum.")}
    assert desk.grade(files, desk.roster(worksheet()))["701"]["total_points"] == ""
    desk.type("Team_A", written_points="4", total_points="6")
    desk.grade()
    desk.type("702", total_points="2", comment="You were away.")
    for lost in (False, True):
        if lost:
            (desk.home / "grades_course/gradebook.db").unlink()
        rows = desk.grade({}, "--roster=roster.csv")
        assert [rows[who]["total_points"] for who in ("Team_A", "701", "702")] == ["6", "6", "2"]
        desk.hand_back()
        assert uploaded(desk, "Grade")[:2] == ["6", "" if rows["702"]["review"] else "2"]
        assert lost or not rows["702"]["review"]
    pages = desk.home / "grades_hand_back/tiny/feedback"
    assert "were away" in (pages / "702.html").read_text("utf-8")
    assert "were away" not in (pages / "Team_A.html").read_text("utf-8")


def test_a_group_s_number_is_no_student_s_even_if_the_column_is_not_known(desk):
    desk.grade(TEAM_FILES, desk.roster(worksheet("Identifier,Nimi,Tila,Ryhmä,Grade,Maximum")))
    assert desk.hand_back() == {} and uploaded(desk, "Grade") == [""] * 5


def test_canvas_team_mates_get_no_0_and_then_their_group_s_mark(desk):
    files = {"teama_1001_91_a.ipynb": tiny(essay="A sum."), "teamb_1003_92_a.ipynb": tiny()}
    desk.grade(files, desk.roster(CANVAS.gradebook(5, {})))
    assert "--groups" in desk.rows["1002"]["review"]
    desk.type("1001", written_points="2")
    desk.hand_back()
    assert desk.gradebook == CANVAS.gradebook(5, {1: 5, 3: 3})
    head = "name,canvas_user_id,user_id,login_id,sections,group_name\n"
    members = "".join(f"x,100{n},,,A,Team {team}\n" for n, team in enumerate("AABB", 1))
    put(desk.home, {"groups.csv": head + members, "bad.csv": "id,group\n77,A"})
    assert "Row 2 of" in desk.run("grade", "submissions", "--groups=bad.csv", status=1)
    desk.grade({}, "--groups=groups.csv")
    assert sorted(desk.hand_back()) == sorted(files) and "--groups" not in desk.said
    assert desk.gradebook == CANVAS.gradebook(5, {1: 5, 2: 5, 3: 3, 4: 3, 5: 0})
    rows = desk.grade({"teama_1002_93_a.ipynb": tiny(second=WRONG, essay="A sum.")})
    assert "Another member" in rows["Team A"]["review"] and rows["1001"]["total_points"] == ""


def test_canvas_zeros_come_with_a_word_on_groups(desk):
    rows = desk.grade({CANVAS.name(1, "a.ipynb"): tiny()}, desk.roster(CANVAS.gradebook(2, {})))
    assert rows["1002"]["total_points"] == "0" and "Is tiny a group assignment?" in desk.said


def test_a_moodle_draft_is_flagged_and_the_steps_come_in_order(desk):
    sheet = MOODLE.gradebook(3, {}, late=[1, 2])
    sheet = sheet.replace(b"Submitted for grading - 2 hours late", b"Draft (not submitted)", 1)
    rows = desk.grade({MOODLE.name(n, "a.ipynb"): tiny() for n in (1, 2)}, desk.roster(sheet))
    assert "draft" in rows["701"]["review"] and not rows["702"]["review"]
    desk.hand_back()
    assert uploaded(desk, "Grade") == ["", "3", "0"]
    first, zeros, last = desk.said.partition("What to do in Moodle:\n")[2].splitlines()
    assert "1. First the marks" in first and "gradebook.csv" in first and "feedback.zip" in last
    assert zeros == "  2. Moodle may skip a 0, so check these: Łucja 03 (703)."
    desk.type("701", review="")
    desk.hand_back()
    assert uploaded(desk, "Grade") == ["3", "3", "0"]


def test_a_draft_in_a_translated_worksheet(desk):
    head = "ID;Vollständiger Name;E-Mail;Abgabestatus;Bewertung;Bestwertung\n"
    sheet = f"{head}Teilnehmer/in701;A B;a@example.org;Entwurf (nicht abgegeben);;7,00\n"
    rows = desk.grade(
        {"Teilnehmerin_701_assignsubmission_file_a.ipynb": tiny()}, desk.roster(sheet)
    )
    assert "draft" in rows["701"]["review"]


def test_canvas_feedback_is_of_the_kind_that_was_handed_in(desk):
    items = {"a.ipynb": tiny(), "a.zip": {"b.ipynb": tiny()}, "a.html": "<p>", "a.pdf": "%PDF"}
    names = [CANVAS.name(n, name) for n, name in enumerate(items, 1)]
    desk.grade(dict(zip(names, items.values(), strict=True)))
    desk.run("hand-back")
    with zipfile.ZipFile("grades_hand_back/tiny/feedback.zip") as archive:
        assert archive.namelist() == names[:3] and "feedback: 1004.html" in desk.said
        assert [archive.read(name)[:2] for name in names[:3]] == [b"{\n", b"PK", b"<!"]


def test_anonymous_grading_is_said_at_once_and_the_marks_follow_the_files(desk):
    roster = desk.roster(CANVAS.gradebook(2, {}))
    desk.grade({"anon_aB3dE_80101_a.ipynb": tiny(essay="A sum.")}, roster, download="a.zip")
    assert desk.said.startswith("This download is from anonymous grading in Canvas.")
    desk.type("anon_aB3dE", written_points="2")
    assert desk.hand_back() == {} and desk.gradebook == CANVAS.gradebook(2, {})
    desk.grade({CANVAS.name(1, "a.ipynb"): tiny(essay="A sum.")}, download="b.zip")
    assert list(desk.hand_back()) == [CANVAS.name(1, "a.ipynb")] and "anonym" not in desk.said
    assert desk.gradebook == CANVAS.gradebook(2, {1: 5, 2: 0})


def test_a_column_is_filled_only_in_its_own_points(desk):
    def canvas(mark, possible="100.00"):
        head = f"LastName,FirstName,ID,SIS Login ID,tiny (5501)\n  Points Possible,,,,{possible}\n"
        return f"{head}Doe,Jo,1001,student_01,{mark}\n".encode()

    def refused(export, *flags):
        put(desk.home, {"export.csv": export})
        return desk.run("hand-back", "--gradebook=export.csv", *flags, status=1)

    desk.grade({"student_01/a.ipynb": tiny()})
    for kind in "Percentage", "Letter", "Complete/Incomplete":
        export = BLACKBOARD.gradebook(1, {}).decode("utf-16").replace("Score", kind)
        assert f"shown as {kind}, not in points" in refused(export)
    assert "--scale needs the maximum" in refused(canvas("", possible=""), "--scale")
    assert "out of 100" in refused(canvas(""))
    desk.hand_back("--gradebook=export.csv", "--scale")
    assert desk.gradebook == canvas(42.86)


def test_each_student_s_points_for_each_question(desk):
    files = {"ann/a.ipynb": tiny(), "=bo/a.ipynb": tiny(second=WRONG, essay="Not marked.")}
    desk.grade(files, desk.roster("ann\n=bo\ncy"))
    desk.hand_back()
    rows = read_csv(desk.home / "grades_hand_back/tiny/questions.csv")
    columns = "student", "check-one (of 1)", "check-two (of 2)", "essay (of 4)", "total_points"
    assert [[row[column] for column in columns] for row in rows] == [
        ["'=bo", "1", "0", "", ""],
        ["ann", "1", "2", "0", "3"],
        ["cy", "", "", "", "0"],
    ]
    assert "1 of 2  (2 marked)" in desk.said
