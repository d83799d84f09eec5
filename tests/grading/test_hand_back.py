"""The gradebook changes in one column only, and a page of feedback is safe to open."""

import csv
import io
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st
from kmodal_grading import safe
from kmodal_grading.table import Table
from nbformat.v4 import new_notebook

from .made_up import HIDDEN, SYSTEMS, marked, put, read_csv, tiny, write_source

CANVAS, MOODLE, _ = SYSTEMS.values()
CELLS = st.text(' a7é",;\t\r\n', max_size=4)


@given(
    st.lists(st.lists(CELLS, min_size=3, max_size=3), min_size=1, max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_a_table_agrees_with_the_csv_module(rows, delimiter, encoding, quoting):
    def written():
        text = io.StringIO(newline="")
        csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([list("abc"), *rows])
        return text.getvalue().encode(encoding)

    table = Table(written())
    assert table.rows[1:-1] == rows and bytes(table) == written()
    table.put(1, 1, "3,5")
    rows[0][1] = "3,5"
    assert Table(bytes(table)).rows[1:-1] == rows


@given(st.binary(max_size=40) | CELLS.map(str.encode))
def test_any_bytes_come_back_as_they_were(content):
    assert bytes(Table(content)) == content


def test_marks_already_in_the_gradebook(desk):
    files = {
        CANVAS.name(n, "a.ipynb"): tiny(essay="?" if n == 3 else "YOUR ANSWER HERE")
        for n in (1, 2, 3)
    }
    desk.grade(files, desk.roster(CANVAS.gradebook(5, {})))
    put(desk.home, {"fresh.csv": CANVAS.gradebook(5, {1: "EX", 2: "1.00", 3: 5, 4: 6})})
    desk.hand_back("--gradebook=fresh.csv")
    assert desk.gradebook == CANVAS.gradebook(5, {1: "EX", 2: 3, 3: 5, 4: 6, 5: 0})
    assert "1002 had 1.00, and now has 3" in desk.said and "excused" in desk.said


def test_the_column_and_its_scale_are_never_guessed(desk):
    def export(marks):
        return CANVAS.gradebook(1, marks).replace(b"tiny", b"Week 3").replace(b"7.00", b"70.00")

    desk.grade({"student01/a.ipynb": tiny()})
    put(desk.home, {"export.csv": export({})})
    flags = ["hand-back", "--gradebook=export.csv"]
    assert "--column: 'Quiz (5400)', 'Week 3 (5501)'" in desk.run(*flags, status=1)
    assert "out of 70" in desk.run(*flags, "--column=week 3", status=1)
    desk.run(*flags, "--column=week 3", "--scale")
    assert desk.gradebook == export({1: 30})


def test_a_translated_worksheet(desk):
    def worksheet(grade):
        head = "ID;Vollständiger Name;E-Mail-Adresse;Status;Bewertung;Bestwertung;Geändert\n"
        return f"{head}Teilnehmer/in701;A B;a@example.org;Abgegeben;{grade};7,00;-\n".encode()

    desk.grade(
        {"A B_701_assignsubmission_file_a.ipynb": tiny(essay="?")}, desk.roster(worksheet(""))
    )
    desk.type("701", written_points="0.5")
    assert list(desk.hand_back()) == ["A B_701_assignsubmission_file_feedback.html"]
    assert desk.gradebook == worksheet("3,5")


def test_a_table_of_one_s_own_gets_a_column(desk):
    desk.grade({"a@example.org/n.ipynb": tiny()}, desk.roster("Name,ID,Email\nA,s1,a@example.org"))
    desk.hand_back("--gradebook=roster.csv")
    assert desk.gradebook == b"Name,ID,Email,tiny\nA,s1,a@example.org,3"


def test_an_output_that_quotes_the_source_is_left_out(desk):
    put(desk.home, {"copied.txt": HIDDEN})
    quoting = tiny(first="raise ValueError(open('copied.txt').read())", who="a")
    desk.grade({"a/n.ipynb": quoting, "b/n.ipynb": tiny(first="raise ValueError('mi' + 'ne')")})
    pages = desk.hand_back()
    assert "7919" not in pages["a.html"] and "ValueError: mine" in pages["b.html"]


class Tags(HTMLParser):
    def handle_starttag(self, tag, attributes):
        assert tag not in ("script", "iframe", "style", "svg", "object", "form", "meta")
        for name, value in attributes:
            assert not name.startswith("on") and name not in ("id", "class", "style", "src")
            assert name != "href" or value.startswith("https://")


@pytest.mark.parametrize(
    "text",
    [
        "<script>1</script><iframe srcdoc=a></iframe><svg onload=1><style>*{}</style>",
        "[a](javascript:1) [b](data:text/html,1) ![c](https://example.org/c.png)",
        r"$\text{<img src=x onerror=1>}$ $\href{javascript:1}{a}$ $$\frac{$$",
        "```mermaid\n<img src=x onerror=1>\n```\n# essay\n![a](attachment:b.png)",
        "> " * 2000,
    ],
    ids=range(5),
)
def test_text_and_outputs_run_and_fetch_nothing(text):
    data = {"text/html": f"<table><td>{text}", "image/png": f'"{text}', "text/plain": text}
    for html in safe.markdown(text), safe.output({"data": data}), safe.output({"text": text}):
        Tags().feed(html)


def test_an_answer_keeps_its_brackets_and_formulas():
    html = safe.markdown(r"If a <b or c> d, then $p < \frac{1}{2}$.")
    assert "a &lt;b or c&gt; d" in html and "<mfrac>" in html and "<mo>&lt;</mo>" in html


def test_each_assignment_has_its_own_rows_and_no_stale_export_is_filled(desk):
    desk.grade({CANVAS.name(1, "a.ipynb"): tiny()}, desk.roster(CANVAS.gradebook(2, {})))
    following = new_notebook(cells=[marked("later", "assert True", "grade locked", 5)])
    write_source(desk.home, following, "later")
    put(desk.home, {"b.zip": {CANVAS.name(2, "a.ipynb"): following}})
    desk.run("grade", "b.zip")
    totals = [(r["assignment"], r["student"], r["total_points"]) for r in read_csv(desk.table)]
    assert totals == [
        ("later", "1001", "0"),
        ("later", "1002", "5"),
        ("tiny", "1001", "3"),
        ("tiny", "1002", "0"),
    ]
    assert "give your export with --gradebook" in desk.run("hand-back")
    assert [path.name for path in desk.home.glob("grades_hand_back/*")] == ["later"]
