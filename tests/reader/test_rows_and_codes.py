"""Rows that look like data and are not, rows that are data and do not look it, and codes."""

import ast
import csv
import io
import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from .asking import read

X = np.random.default_rng(3).normal(120, 15, 40).round(1)
SITES = [f"plot {i % 4}" for i in range(len(X))]


def table(labels, values=X, delimiter=",", closing=()):
    rows = [("site", "height"), *zip(labels, values, strict=True), *closing]
    text = "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
    return text.replace(".", ",") if delimiter == ";" else text


def warnings_of(reading):
    return " ".join(note for note in reading.notes if not note.startswith("Used column"))


@pytest.mark.parametrize("x", [X, X.round(), X.astype(int), X - 120])
def test_the_zero_that_pandas_writes_over_a_column_is_a_name(x):
    for data, column in (pd.Series(x), None), (pd.DataFrame(np.c_[-x, x]), 1):
        text = data.to_csv(index=False)
        reading = read(text, column=column, delimiter=",")
        assert reading.values.tolist() == x.tolist()
        assert "header=False" in warnings_of(reading)
        assert read(text, column=column, delimiter=",", header=False).n == len(x) + 1


def test_the_same_zero_in_a_workbook():
    pd.Series(X).to_excel(file := io.BytesIO(), index=False)
    assert read(file.getvalue()).values.tolist() == X.tolist()


def test_a_first_zero_that_is_like_the_other_values_is_data():
    counts = [0, 3, 1, 0, 7, 2, 2, 5]
    reading = read("\n".join(map(str, counts)))
    assert reading.values.tolist() == counts and "header=True" in warnings_of(reading)


@settings(max_examples=60)
@example(
    labels=['"', *["oak"] * 4, '"', '"elm', '"elm'],
    second=["wet"] * 6 + ['"'] * 2,
    wide=True,
    delimiter=",",
)
@given(
    labels=st.lists(st.sampled_from(["oak", '"', '"', '12" pot', '"elm']), min_size=8, max_size=8),
    second=st.lists(st.sampled_from(["wet", '"']), min_size=8, max_size=8),
    wide=st.booleans(),
    delimiter=st.sampled_from(",;\t"),
)
def test_ditto_marks_and_stray_quotes_swallow_no_rows(labels, second, wide, delimiter):
    rows = [("tree", "soil", "x"), ("ash", "dry", 1.5), *zip(labels, second, X, strict=False)]
    text = "\n".join(delimiter.join(map(str, row[:: 2 - wide])) for row in rows)
    assert read(text, column="x").values.tolist() == [1.5, *X[:8]]


def test_a_ditto_mark_in_place_of_a_number_is_an_error_that_names_its_line():
    for text in 'n,x\na,1\nb,"\nc,"\nd,4\ne,5\n', 'x\n1\n"\n"\n4\n5\n':
        with pytest.raises(ValueError, match="Line 3"):
            read(text)


@settings(max_examples=60)
@given(st.lists(st.text('ab ,"\n', max_size=8), min_size=5, max_size=5), st.booleans())
def test_what_the_csv_module_quotes_stays_one_cell(remarks, remark_first):
    assume(not re.search(r"\n *,|, *\n", "|".join(remarks)))  # those are also ditto marks
    rows = [("remark", "x"), ("none", 1.5), *zip(remarks, X, strict=False)]
    csv.writer(file := io.StringIO()).writerows(row[:: 1 if remark_first else -1] for row in rows)
    reading = read(file.getvalue(), column="x", delimiter=",")
    assert reading.values.tolist() == [1.5, *X[:5]]


def test_the_lines_of_a_long_cell_are_not_rows_though_they_outnumber_the_rows():
    recipe = "Mix:\nflour, sifted, 200\nsugar, fine, 50\nmilk, warm, 125\nand bake"
    frame = pd.DataFrame({"x": X, "recipe": ["none", *[recipe] * 39]})
    for part in frame, frame[1:]:
        assert read(part.to_csv(index=False), column="x").values.tolist() == [*part["x"]]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("label", ["#2 pond", "#7", "#ff0000", "# 2 pond"])
@pytest.mark.parametrize("every", [1, 7, 40])
def test_a_label_may_start_with_a_hash(label, every, delimiter):
    labels = [site if i % every else label for i, site in enumerate(SITES)]
    text = table(labels, delimiter=delimiter)
    for content in text, f"#gain{delimiter}2\n{text}# checked twice\n", text.partition("\n")[2]:
        reading = read(content, column=1)
        assert (reading.values.tolist(), warnings_of(reading)) == (X.tolist(), "")


@pytest.mark.parametrize("mark", ["#", "# ", "// "])
def test_rows_that_are_commented_out_are_all_counted(mark):
    reading = read(table([mark * (i % 7 == 0) + site for i, site in enumerate(SITES)]))
    assert reading.values.tolist() == np.delete(X, slice(0, None, 7)).tolist()
    assert "Left out 6 commented row(s), the first on line 2" in warnings_of(reading)


MEAN, SD = f"{X.mean():.2f}", f"{X.std(ddof=1):.2f}"


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize(
    "closing",
    [
        [("", ""), ("", MEAN), ("", SD)],
        [("", MEAN)],
        [("Mittelwert", f"{X.mean():.1f}")],
        [("平均", X.mean()), ("標準偏差", X.std())],
        [("Итого", f"{X.sum():.1f}")],
        [(), ("Médiane", np.median(X)), ("Étendue", f"{np.ptp(X):.1f}"), ("Effectif", 40)],
        [("Średnia", MEAN), ("Odchylenie", SD), ("Skośność", 0.37)],
        [("Mean", MEAN), ("Écart type", SD), ("Max", X.max())],
    ],
)
def test_statistics_under_the_data_are_left_out_whatever_their_label(closing, delimiter):
    reading = read(table(SITES, delimiter=delimiter, closing=closing))
    assert reading.values.tolist() == X.tolist()
    assert f"Left out {sum(map(any, closing))} closing row(s)" in warnings_of(reading)


def test_statistics_under_one_column_and_under_several():
    for closing in [MEAN, SD], ["", MEAN], [f"{X.sum():.1f}"], ["", "Mittelwert", MEAN]:
        assert read("\n".join(map(str, ["x", *X, *closing]))).values.tolist() == X.tolist()
    frame = pd.DataFrame({"id": range(1, 41), "x": X, "y": X[::-1] * 2})
    pd.concat([frame, frame[["x", "y"]].agg(["mean", "std"])]).to_excel(
        file := io.BytesIO(), index=False
    )
    assert read(file.getvalue(), column="x").values.tolist() == X.tolist()


def test_statistics_that_no_longer_fit_the_data_get_a_warning():
    reading = read(table(SITES, closing=[("Moyenne", 131.4), ("Écart", 9.2)]))
    assert reading.n == 42 and "from line 42 on as data" in warnings_of(reading)


def test_a_last_value_that_happens_to_be_a_statistic_is_data():
    for last in X.mean().round(1), np.median(X).round(1), X.max():
        assert read(table(SITES, closing=[("plot 1", last)])).n == 41
    answers = [3, 1, 4, 5, 2, 3, 4, 2] * 5
    assert read(table(SITES, answers, closing=[(), ("plot 9", 3), ("plot 9", 5)])).n == 42


def test_a_label_of_the_data_is_no_summary_though_it_reads_like_one():
    text = "x,sector\n" + "".join(f"{x},{['AGR', 'MIN'][i % 2]}\n" for i, x in enumerate(X))
    assert read(text).values.tolist() == X.tolist()


def test_a_run_of_the_value_nearest_the_mean_is_data():
    x = [*[1, 0, 0] * 30, *[0] * 14]
    reading = read("\n".join(map(str, ["x", *x])))
    assert (reading.values.tolist(), reading.notes) == (x, ())


def test_a_mean_under_unique_names_gets_a_warning():
    names = ["".join(letters) for letters in product("abcdefgh", "aeiou")]
    reading = read(table(names, closing=[("Mittelwert", X.mean().round(1))]))
    assert "line 42" in warnings_of(reading)


def test_clean_columns_lose_no_row():
    rng = np.random.default_rng(0)
    for _ in range(150):
        x = rng.gamma(rng.uniform(0.5, 9), 3, rng.integers(5, 60)).round(rng.integers(0, 3))
        assert read(table(rng.choice([*"abcdef"], len(x)), x)).n == len(x)


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize(
    "codes",
    [
        [9999] * 3,
        [999.9] * 2,
        [-9] * 2,
        [-99.99],
        [99999],
        [997, 999, 999, 997],
        [255] * 4,
        [-32768, 65535],
        [2**31 - 1],
        [9.99e9] * 2,
        [-3.4028235e38] * 3,
        [-3.4e38],
        [9.96921e36] * 2,
        [1.7976931348623157e308],
    ],
)
def test_a_code_is_named_and_the_cure_leaves_it_out(codes, delimiter):
    text = table(["a"] * (40 + len(codes)), [*X[:9], *codes, *X[9:]], delimiter)
    reading = read(text)
    assert reading.n == 40 + len(codes)
    cure = ast.literal_eval(re.search(r"pass missing=(.*)\.$", warnings_of(reading))[1])
    assert read(text, missing=cure).values.tolist() == X.tolist()


@pytest.mark.parametrize(
    "x",
    [
        [*range(60, 100), 99, 99],
        [*X, 900, 900],
        [95, 96, 97] * 9,
        [*X, 1234, 1234],
        [*range(0, 256, 5), 255],
    ],
)
def test_nines_among_the_rest_and_other_far_values_are_no_codes(x):
    assert not read("\n".join(map(str, ["x", *x]))).notes


def test_a_code_matches_however_it_was_stored():
    np.save(file := io.BytesIO(), np.array([1.5, -999.9, np.finfo("f4").min, 2.5], "f4"))
    assert read(file.getvalue(), missing=[-999.9, -3.4e38]).values.tolist() == [1.5, 2.5]
    assert read("n;x\na;1,5\nb;-99,9\nc;2,5", missing=-99.9).values.tolist() == [1.5, 2.5]


@pytest.mark.parametrize("counts", [["1.930", "2.480", "1.005"], ["1.930", "2.480", "1005"]])
@pytest.mark.parametrize("header", ["Größe;Anzahl\n", ""])
def test_a_point_in_a_count_groups_thousands(header, counts):
    text = header + "10-20;{}\n20-30;{}\n30-40;{}\n".format(*counts)
    found, edges = read(text).arguments["x"]
    assert (found.tolist(), edges.tolist()) == ([1930, 2480, 1005], [10, 20, 30, 40])
