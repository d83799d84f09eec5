import pickle
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kmodal import read_sample
from kmodal._reader import Ambiguous, read_bytes, read_text

X = [3.5, 1.25, 40.0]


def numbers(text, **options):
    return read_text(text, **options).values.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "x\n3.5\n1.25\n40\n",
        "3.5\r\n1.25\r\n40",
        "x\r3.5\r\r1.25\r40\r\r",
        "x\n3,5\n1,25\n40\n",
        "3,5\n1,25\n40\n",
        'x\n"3,5"\n"1,25"\n"40,0"\n',
        "wait in minutes\n3,5\n1,25\n40,0\n",
        "name;x\na;3,5\nb;1,25\nc;40\n",
        "sep=;\nname;x\na;3.5\nb;1.25\nc;40\n",
        "name\tx\nJo Ann\t3.5\nb, c\t1.25\nd\t40\n",
        "name,x\nSite 12 A,3.5\nSite 13 B,1.25\nSite 14 C,40\n",
        "site name,x\nSite 12,3.5\nSite 13,1.25\nSite 14,40\n",
        'name,x\n"a, ""b""\nc",3.5\nd,1.25\ne,40\n',
        "x,\n3.5,\n1.25,\n40,\n",
        "x\n3.5,\n1.25,\n40\n",
        "Survey of 1985, part 2\n\n# by hand\nx\n3.5\n1.25\n40\n",
        "Survey 1985\nname,x\na,3.5\n,\nb,1.25\nc,40\n",
        "name,x\n,(min)\na,3.5\nb,1.25\nc,40\n",
        '"","x"\n"1",3.5\n"2",1.25\n"3",40\n',
        '"";"x"\n"1";3,5\n"2";1,25\n"3";40\n',
        '"x"\n"1" 3.5\n"2" 1.25\n"3" 40\n',
        '"x"\n"1",3.5\n"2",1.25\n"3",40\n',
        ",0\n0,3.5\n1,1.25\n2,40\n",
        "tag,x\n#1,3.5\n#2,1.25\n#3,40\n",
        "day,x\n2024-01-05,3.5\n2024-01-06,1.25\n2024-01-07,40\n",
        "first name   wait time\nJo Ann       3.5\nBo           1.25\nCy           40\n",
        "| name | x |\n| a | 3.5 |\n| b | 1.25 |\n| c | 40 |\n",
        "x\n３．５\n1.25\n40",
        "3.5 1.25 40",
        "3.5,1.25,40\n",
        "3.5, 1.25, 40,",
        "3,5 1,25 40",
        "3,5; 1,25; 40",
        "waits\n3.5 1.25 40",
        "waits,3.5,1.25,40",
        "[3.5, 1.25,\n 40]",
        "array([ 3.5 ,  1.25, 40.  ])",
        "x <- c(3.5, 1.25, 40)",
        " [1] 3.5 1.25\n [3] 40",
        "x\n +3.5 \n125E-2\n4.0D+01\n",
        "3.5  # first\n1.25\n40\n",
        "```csv\nx\n3.5\n1.25\n40\n```\n",
    ],
)
def test_each_spelling_gives_the_same_numbers_and_nothing_is_left_out(text):
    reading = read_text(text)
    assert reading.values.tolist() == X
    assert all(note.startswith("Used column") for note in reading.notes)


@pytest.mark.parametrize(
    "cells",
    [
        ["1,234.5", "-12,345,678", "9"],
        ['"1,234.5"', '"-12,345,678"', "9"],
        ["1.234,5", "-12.345.678", "9"],
        ["1 234,5", "-12 345 678", "9"],
        ["1\u202f234,5", "\u221212\u00a0345\u00a0678", "9"],
        ["1'234.5", "-12\u2019345\u2019678", "9"],
        ["1,234.5", "-1,23,45,678", "9"],
    ],
)
@pytest.mark.parametrize("before", ["", "a;", "a\t"])
def test_thousands_separators(cells, before):
    assert numbers("".join(f"{before}{cell}\n" for cell in ["x", *cells])) == [1234.5, -12345678, 9]


@pytest.mark.parametrize("column", ["Wait time", " wait  TIME ", "wait_time", 1, -1, "1"])
def test_columns_by_name_or_position(column):
    assert numbers("id, Wait time \n1,3.5\n2,1.25\n3,40", column=column) == X


@pytest.mark.parametrize(
    "text",
    [
        "# id x\n1 3.5\n2 1.25\n3 40",
        "id,x\nno,min\n1,3.5\n2,1.25\n3,40",
        "id x\na 1 3.5\nb 2 1.25\nc 3 40",
        "Title, 1985\nid,x\n1,3.5\n2,1.25\n3,40",
        "id,x,2024\n1,3.5,7\n2,1.25,7\n3,40,7",
        '"x" "y"\n"1" 3.5 7\n"2" 1.25 8\n"3" 40 9',
        '"x" "y"\n"4" 3.5 7\n"9" 1.25 8\n"2" 40 9',
        '"y","z","x"\n"1",7,1,3.5\n"2",8,2,1.25\n"3",9,3,40',
    ],
)
def test_names_are_found_in_unusual_headers(text):
    assert numbers(text, column="x") == X


@pytest.mark.parametrize(
    ("text", "results"),
    [
        ("a,b\n1,2\n3,4", [[1, 3], [2, 4]]),
        ("a,a\n1,2\n3,4", [[1, 3], [2, 4]]),
        ("1.5 2\n3 4", [[1.5, 3], [2, 4], [1.5, 2, 3, 4]]),
        ("1 2 3\n4 5 6\n7", [[1, 2, 3, 4, 5, 6, 7]]),
        ('x\n"1,234"\n"2,500"', [[1234, 2500], [1.234, 2.5]]),
        ("x\n1,234\n987", [[1234, 987], [1.234, 987]]),
        ("x\n1.234\n987", [[1.234, 987], [1234, 987]]),
        ("n;x\na;1.234\nb;2.500", [[1.234, 2.5], [1234, 2500]]),
        ("3,6\n1,8", [[3.6, 1.8], [3, 1], [6, 8], [3, 6, 1, 8]]),
        ("3 600\n1 800", [[3600, 1800], [3, 1], [600, 800], [3, 600, 1, 800]]),
        ("2024\n1\n2\n3", [[1, 2, 3], [2024, 1, 2, 3]]),
        ("12 kg\n500 g", [[12, 500]]),
        ("1,5, 2,5", [[1.5, 2.5], [1, 5, 2, 5]]),
        ("[1,234, 2,345]", [[1234, 2345], [1.234, 2.345], [1, 234, 2, 345]]),
        ("Weight, kg\n71,5\n80,2", [[71.5, 80.2], [71, 80], [5, 2]]),
        ("181 186\n193", [[181186, 193], [181, 186, 193]]),
    ],
)
def test_a_doubt_is_an_error_whose_choices_settle_it(text, results):
    def explore(**options):
        try:
            return [numbers(text, **options)]
        except Ambiguous as error:
            assert str(pickle.loads(pickle.dumps(error))) == str(error)
            ways = error.choices.values()
            assert all(f"{k}={v!r}" in str(error) for way in ways for k, v in way.items())
            return [result for way in ways for result in explore(**options, **way)]

    with pytest.raises(Ambiguous):
        read_text(text)
    assert explore() == results


@pytest.mark.parametrize("text", ["1,5\n2,5\n7,25", "x\n1,5\n2,5\n3,5"])
def test_asking_for_the_first_column_does_not_cut_off_decimals(text):
    with pytest.raises(Ambiguous, match="one number or several"):
        read_text(text, column=0)


@pytest.mark.parametrize("text", ["181,186,195,193", "x\n181,186,195,193", "x\n181 186 195 193"])
def test_a_line_of_three_digit_numbers_is_not_one_long_number(text):
    assert numbers(text) == [181, 186, 195, 193]


@pytest.mark.parametrize(
    ("text", "column", "note"),
    [("n,x\na,1\nTotal,2\nc,3", "x", "'Total' on line 3"), (",x\n1,7\n2,8\n3,9", 0, "row numbers")],
)
def test_subtotals_and_row_numbers_are_pointed_out(text, column, note):
    reading = read_text(text, column=column)
    assert reading.values.tolist() == [1, 2, 3] and note in reading.notes[0]


def test_row_numbers_are_not_thousands():
    assert numbers('"x"\n"1" 181\n"2" 186\n"3" 195') == [181, 186, 195]
    assert numbers("x" + "".join(f"\n{i} 181" for i in range(1, 11)), column="x") == [181] * 10


def test_three_decimals_are_decimals_when_nothing_says_otherwise():
    assert numbers("x\n1.234\n2.500") == [1.234, 2.5]
    assert numbers("x;y\n1,234;0,5\n2,500;1", column="x") == [1.234, 2.5]


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("x\nNA\n3.5\n\n#N/A\n1.25\nnan\n40", {}, "Skipped 3 missing.*line 2"),
        ("NA\n3.5\n1.25\n40", {}, "Skipped 1 missing"),
        ('x\n3.5\n""\n1.25\n40', {}, "Skipped 1 missing"),
        ("n,x\na,\nb,3.5\nc,1.25\nd\ne,40\nf,", {}, "Skipped 3 missing"),
        ("x\n3.5\n-999.0\n<1\n1.25\n40", {"missing": [-999, "<1"]}, "Skipped 2 missing"),
        ("n,x\na,3.5\nb,1.25\nc,40\nTotal,44.75", {}, "1 closing row.*Total"),
        ("x\n3.5\n1.25\n40\n\nSource: survey, 1985", {}, "1 closing row"),
        ("x\n3.5\n1.25\nx\n40", {}, "1 repeat"),
        ("x\n3.5\n# 7\n1.25\n40", {}, "1 commented row"),
        ("x\n$3.50\n$1.25\n$40.00", {}, r"sign \$"),
        ("x\nDay 3\n3.5\n1.25\n40", {}, "'Day 3' on line 2 for a name"),
        ("<0.1\n3.5\n1.25\n40", {}, "'<0.1' on line 1 for a name"),
        ("Survey,,\nyear,1985,\n,,\nn,m,x\na,b,3.5\nb,c,1.25\nc,d,40", {}, "above the names"),
        ("year,1985\n\nn,x\na,3.5\nb,1.25\nc,40", {}, "above the names on line 3"),
    ],
)
def test_what_is_left_out_is_told(text, options, note, tmp_path):
    (path := tmp_path / "a.csv").write_text(text)
    with pytest.warns(UserWarning, match=note) as caught:
        assert read_sample(path, **options).tolist() == X
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("values", "note"),
    [
        ([*range(1, 10), 45], "equal the sum"),
        ([*range(1, 10), -999], "missing=-999"),
        ([0, *range(9)], "header=True"),
    ],
)
def test_suspect_values_are_kept_and_pointed_out(values, note):
    reading = read_text("\n".join(map(str, values)))
    assert reading.values.tolist() == values
    assert note in reading.notes[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("x\n", {}, "no numbers"),
        ("a,b\nc,d\ne,f", {}, "not a finite number|No column"),
        ("x\n1\n2\n3O\n4\n5\n6\n7", {}, "Line 4: '3O'.*missing='3O'"),
        ("1\noops\n2\n3\n4", {}, "Line 2: 'oops'"),
        ("x\ninf\n1\n2", {}, "Line 2: 'inf'"),
        ("x\n<1\n<1\n2\n3\n4", {}, "Line 2: '<1'"),
        ("x\n1\n2\n3kg", {}, "Line 4: '3kg'"),
        ("x\n1\n(2.5)\n3", {}, "Line 3.*minus sign in front"),
        ("x\n1\n2.5-\n3", {}, "Line 3.*minus sign in front"),
        ("x\n1\ninf\n2", {}, "Line 3: 'inf'"),
        ("x\n1\n1e999\n2", {}, "Line 3"),
        ("x\n1\n1_000\n2", {}, "Line 3"),
        ("x\n1\n< 5\n2\n3", {}, "Line 3"),
        ("n;x\na;1.5\nb;2,5", {}, "Line 3.*decimal mark"),
        ("x\n$1\n€2", {}, "mixes units"),
        ("n,x\na,1\nb,2,5\nc,3", {}, "Line 3 has 3"),
        ("id,x\n1,3,6\n2,1,8", {"column": "x"}, "Line 2 has 3"),
        ("a b c\n1 2 3\n4 6\n7 8 9", {"column": "b"}, "Line 3 has 2"),
        ('n,x\na,1\n"b\nc,3\nd,4\ne,5', {}, "Line 3 opens a quot"),
        ("a,b\n1,2\n3,4", {"column": "c"}, "no column 'c'.*column='a' or column='b'"),
        ("a,b\n1,2\n3,4", {"column": 2}, "no column 2"),
        ("1\n2", {"column": 1.0}, "name or a position"),
        ("1\n2", {"decimal": ";"}, "decimal must be"),
        ("1\n2", {"delimiter": "ab"}, "delimiter must be"),
        ("1\n2", {"header": 0}, "True or False"),
        ("1\n2", {"skip": -1}, "at least 0"),
    ],
)
def test_errors_name_the_place_and_the_cure(text, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read_text(text, **options)


@settings(max_examples=150)
@given(
    cents=st.lists(st.integers(-(10**9), 10**9) | st.none(), min_size=2, max_size=12),
    marks=st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")]),
    delimiter=st.sampled_from(",;\t|"),
    before=st.lists(st.sampled_from(["a", "Site 12", "7", "0.5"]), max_size=2),
    title=st.sampled_from(["", "Survey\n", "# a, b; c\n\n", "Survey of 1985, part 2\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\n\n"]),
)
def test_any_mix_of_habits_round_trips(cents, marks, delimiter, before, title, encoding, newline):
    def write(cent):
        text = "NA" if cent is None else f"{cent / 100:,.2f}"
        text = text.translate({ord("."): marks[0], ord(","): marks[1]})
        return f'"{text}"' if delimiter in text else text

    cents = [*cents, 1, 2]
    rows = [[*"uv"[: len(before)], "Durée"], *([*before, write(cent)] for cent in cents)]
    text = title + newline.join(delimiter.join(row) for row in rows)
    reading = read_bytes(text.encode(encoding), "a.csv", column="durée")
    assert reading.values.tolist() == [cent / 100 for cent in cents if cent is not None]
    assert (f"Skipped {cents.count(None)} " in " ".join(reading.notes)) == (None in cents)


@settings(max_examples=300)
@given(
    data=st.text('0123456789,,..;\t\n\n\n  "#-exNA[]', max_size=40).map(str.encode) | st.binary(),
    column=st.sampled_from([None, None, 0, 1, "x", "*"]),
    header=st.sampled_from([None, None, True, False]),
)
def test_any_bytes_give_finite_numbers_or_a_value_error(data, column, header):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            values = read_bytes(data, "a.csv", column=column, header=header).values
        except ValueError as error:
            assert type(error) in (ValueError, Ambiguous)
            assert str(error).endswith((".", ")"))  # a sentence, or a line of Python
        else:
            assert values.ndim == 1 and values.size and np.isfinite(values).all()


@settings(max_examples=150)
@given(
    title=st.sampled_from(["", "Survey\n", "Lakes of 1985\n\n", "Table 2: pH, by lake\n"]),
    table=st.integers(1, 3).flatmap(
        lambda width: st.lists(
            st.lists(
                st.sampled_from([1, 5, 12, 181, 250, 1.5, -2.25]), min_size=width, max_size=width
            ),
            min_size=2,
            max_size=5,
        )
    ),
    delimiter=st.sampled_from(",; \t"),
    decimal=st.sampled_from(".,"),
    style=st.sampled_from(["plain", "write.csv", "write.table"]),
)
def test_a_named_column_of_short_numbers_is_never_misread(title, table, delimiter, decimal, style):
    """Short numbers run together most easily: '1 250' and '1,5' are also one number each."""
    assume(delimiter != decimal)
    rows = [[f"{value:g}".replace(".", decimal) for value in row] for row in table]
    names = list("xyz"[: len(table[0])])
    if style != "plain":
        names = ['""'] * (style == "write.csv") + [f'"{name}"' for name in names]
        rows = [[f'"{i}"', *row] for i, row in enumerate(rows, 1)]
    text = title + "\n".join(delimiter.join(row) for row in [names, *rows])
    assert numbers(text, column="x") == [row[0] for row in table]
