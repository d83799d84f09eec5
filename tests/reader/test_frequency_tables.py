"""Counts, weights and classes."""

import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmodal import read_sample, read_table
from kmodal._reader import Ambiguous

from .asking import every_reading, read

INF = np.inf
X = np.random.default_rng(5).normal(30, 6, 200).round()
COUNTS = [7, 0, 12, 3]


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        ("10-14|15-19|20-24|25-29", [9.5, 14.5, 19.5, 24.5, 29.5]),
        ("10 – 14|15 – 19|20 – 24|25 – 29", [9.5, 14.5, 19.5, 24.5, 29.5]),
        ("10 to 15|15 to 20|20 to 30|30 to 50", [10, 15, 20, 30, 50]),
        ("1.0-1.4|1.5-1.9|2.0-2.4|2.5-2.9", [0.95, 1.45, 1.95, 2.45, 2.95]),
        ("1,5-2|2-2,5|2,5-3|3-3,5", [1.5, 2, 2.5, 3, 3.5]),
        ("(0, 3]|(3, 6]|(6, 9]|(9, inf]", [0, 3, 6, 9, INF]),
        ("(-4,-2]|(-2,0]|(0,1e+03]|(1e+03,2e+03]", [-4, -2, 0, 1000, 2000]),
        ("[1, 2)|[2, 4)|[4, 8)|[8, 16)", [1, 2, 4, 8, 16]),
        ("[0;0,5[|[0,5;1[|[1;2[|[2;3[", [0, 0.5, 1, 2, 3]),
        ("-10--5|-5-0|0-5|5-10", [-10, -5, 0, 5, 10]),
        ("0 ≤ h < 5|5 ≤ h < 10|10 ≤ h < 15|15 ≤ h < 20", [0, 5, 10, 15, 20]),
        ("0-<5|5-<10|10 to under 15|15 to less than 20", [0, 5, 10, 15, 20]),
        ("0-5|5-10|10-15|15-", [0, 5, 10, 15, INF]),
        ("<5|5-9|10-14|15+", [-INF, 4.5, 9.5, 14.5, INF]),
        ("under 5|5 to 10|10 to 15|15 and over", [-INF, 5, 10, 15, INF]),
        ("up to 4|5-9|10-14|over 14", [-INF, 4.5, 9.5, 14.5, INF]),
        ("1|2|3|4 or more", [0.5, 1.5, 2.5, 3.5, INF]),
        ("0|1-2|3-5|6+", [-0.5, 0.5, 2.5, 5.5, INF]),
        ("0-5 mm|5-10 mm|10 mm - 15 mm|15 mm or more", [0, 5, 10, 15, INF]),
        ("Less than $10,000|$10,000 to $14,999|$15,000 to $24,999|$25,000 or more",
         [-INF, 9999.5, 14999.5, 24999.5, INF]),
        ("0 -> 1|2 -> 3|4 -> 7|8 -> 15", [-0.5, 1.5, 3.5, 7.5, 15.5]),
    ],
)  # fmt: skip
@pytest.mark.parametrize("delimiter", ",;\t")
def test_classes_however_they_are_written(labels, edges, delimiter):
    frame = pd.DataFrame({"Size": labels.split("|"), "Frequency": COUNTS})
    for text in [
        frame.to_csv(sep=delimiter),
        frame.to_csv(sep=delimiter, index=False, header=False),
        frame[::-1].to_csv(sep=delimiter, index=False) + f"Total{delimiter}22\n",
        frame.assign(Cumulative=np.cumsum(COUNTS), Percent=25).to_csv(sep=delimiter, index=False),
        frame.to_json(orient="records"),
    ]:
        if labels[1] == "|" and "Frequency" not in text:  # two columns of numbers, so a question
            counts, found = read(text, column=0, counts=1, delimiter=delimiter).arguments["x"]
        else:
            counts, found = read(text).arguments["x"]
        assert counts.tolist() == COUNTS
        np.testing.assert_allclose(found, edges)


@pytest.mark.parametrize(
    "text",
    [
        "size,count\n(0, 3],7\n(6, 9],12\n(9, 12],3",
        "size count\n0 to 3 7\n6 to 9 12\n9 to 12 3",
        "size\n(6, 9]     12\n(0, 3]      7\n(9, 12]     3\nName: count, dtype: int64",
        "size,0-3,3-6,6-9,9-12\nfrequency,7,0,12,3",
        "from,to,count\n0,3,7\n3,6,0\n6,9,12\n9,12,3",
        '{"0-3": 7, "6-9": 12, "9-12": 3}',
        "size\n" + "0-3\n" * 7 + "6-9\n" * 12 + "9-12\n" * 3,
    ],
)
def test_other_layouts_and_a_gap_between_classes(text):
    counts, edges = every_reading(text)[0].arguments["x"]
    assert (counts.tolist(), edges.tolist()) == (COUNTS, [0, 3, 6, 9, 12])


def test_ages_are_rounded_down():
    counts, edges = read("Age,Population\n0-4,1\n5-17,2\n18-64,3\n65+,4").arguments["x"]
    assert edges.tolist() == [0, 5, 18, 65, INF]


def test_what_numpy_calls_a_histogram():
    counts, edges = np.histogram(X)
    text = json.dumps({"counts": counts.tolist(), "edges": edges.tolist()})
    found = every_reading(text)[0].arguments["x"]
    assert (found[0].tolist(), found[1].tolist()) == (counts.tolist(), edges.tolist())


@pytest.mark.parametrize(
    "text",
    [
        pd.Series(X, name="size").value_counts().to_csv(),
        pd.Series(X.astype(int)).value_counts().to_csv(),
        pd.Series(X).value_counts().to_json(),
        pd.Series(X).value_counts().sort_index().to_csv(sep=" ", header=False),
        "".join(f"{n:7} {x:g}\n" for x, n in sorted(Counter(X).items())),  # as uniq -c prints
        "size;fish\n" + "".join(f"{x:g} cm;{n}\n" for x, n in sorted(Counter(X).items())),
        '"","x","Freq"\n'
        + "".join(f'"{i}","{x}",{n}\n' for i, (x, n) in enumerate(Counter(X).items(), 1)),
    ],
)
def test_values_with_counts_are_a_question_whose_answer_is_the_sample(text):
    with pytest.raises(Ambiguous, match="frequency table"):
        read(text)
    (found,) = [reading for reading in every_reading(text) if reading.counts is not None]
    assert sorted(np.repeat(found.values, found.arguments["counts"])) == sorted(X)


@pytest.mark.parametrize("name", ["Median income", "Percent"])
def test_classes_beside_what_may_be_no_counts_are_a_question(name):
    cells = [31, 45, 52] if name != "Percent" else [30.5, 49.5, 20]
    with pytest.raises(Ambiguous, match="frequency table"):
        read(pd.DataFrame({"Age": ["20-29", "30-39", "40-49"], name: cells}).to_csv(index=False))


def test_groups_beside_a_measurement_are_no_frequency_table():
    frame = pd.DataFrame({"age": ["20-29", "30-39"] * 100, "pulse": X.astype(int)})
    assert read(frame.to_csv(index=False)).values.tolist() == X.tolist()


@pytest.mark.parametrize("labels", ["od 1 po 5|od 6 po 9|od 10 po 14", "04-Jan|09-May|15-19|20-24"])
def test_labels_that_cannot_be_read_do_not_leave_the_frequencies_as_the_sample(labels):
    with pytest.raises(Ambiguous, match="frequencies of classes"):
        read("size,frequency\n" + "".join(f"{label},7\n" for label in labels.split("|")))


def test_read_sample_gives_the_sample_that_a_table_stands_for(tmp_path):
    (path := tmp_path / "a.csv").write_text("size,n\n0-2,2\n2-4,0\n4-8,4\n")
    with pytest.warns(UserWarning, match="Spread each class"):
        assert read_sample(path).tolist() == [0.5, 1.5, 4.5, 5.5, 6.5, 7.5]
    with pytest.warns(UserWarning, match="column='size', counts='n'"):
        assert read_sample(path, "n").tolist() == [2, 0, 4]
    path.write_text("size,n\n1.5,2\n7,0\n3,1\n")
    assert read_sample(path, "size", counts="n").tolist() == [1.5, 1.5, 3]


@pytest.mark.parametrize("rows", ["0-2,2\n2+,1", "0-2,2\n2-4,1000000000"])
def test_what_cannot_be_listed_is_left_to_read_table(rows, tmp_path):
    (path := tmp_path / "a.csv").write_text(f"size,n\n{rows}")
    with pytest.raises(ValueError, match="read_table"):
        read_sample(path)
    with pytest.warns(UserWarning, match="as classes"):
        assert read_table(path)["x"][0][0] == 2


def test_a_missing_value_takes_its_weight_with_it():
    found = read("id,x,w\n1,3.5,0.5\n2,NA,9\n3,4,2", column="x", weights="w").arguments
    assert {key: v.tolist() for key, v in found.items()} == {"x": [3.5, 4], "weights": [0.5, 2]}


def test_counts_are_whole_so_their_mark_groups_thousands():
    assert read('x,n\n1,"1,250"\n2,30', counts="n").counts.tolist() == [1250, 30]


@pytest.mark.parametrize(
    ("text", "options", "message", "cure"),
    [
        ("x,n\n1,2\n2,-1", {"counts": "n"}, "Line 3.*0 or more", {"missing": -1}),
        ("x,n\n1,2\n2,-1", {"weights": "n"}, "Line 3.*0 or more", None),
        (
            "x,n\n1,2\n2,0.5",
            {"counts": "n"},
            "whole.*weights='n'",
            {"counts": None, "weights": "n"},
        ),
        ("x,n\n1,2\n2,NA", {"counts": "n"}, "Line 3.*missing='NA'", {"missing": "NA"}),
        ("x,n\n1,2\n2,", {"counts": "n"}, "Line 3.*missing=''", {"missing": ""}),
        ("x,n\n1,0\n2,0", {"counts": "n"}, "Every count is 0", None),
        ("x,n\n1,2\n2,1", {"counts": "m"}, "counts='n'", {"counts": "n"}),
        ("x,n\n1,2\n2,1", {"counts": "n", "column": 1}, "both", None),
        ("x,n\n1,2\n2,1", {"counts": 1, "weights": 1}, "either", None),
        ('{"x": [1, 2, 3], "n": [1, 2]}', {"counts": "n"}, "3 values, but 2 counts", None),
        (
            "x,n\n0-5,1\n5-9,2\n9-12,2\n12-15,1\nNot stated,4",
            {},
            "Line 6",
            {"missing": "Not stated"},
        ),
        ("x,n\n0-5,1\n5-9,2\n0-9,3", {}, "overlap.*missing='0-9'", {"missing": "0-9"}),
        ("x\n0-5\n5-9", {}, "Add their counts", None),
        ("x,n\n0-5,1\n5-9,2", {"weights": "n"}, "whole counts", None),
        ('x,n\n"[2, 4)",1\n"[4K, 8K)",2', {}, "in full", None),
    ],
)
def test_faulty_counts_and_classes(text, options, message, cure):
    with pytest.raises(ValueError, match=message):
        read(text, **options)
    assert cure is None or read(text, **options | cure).n


@settings(max_examples=40)
@given(
    edges=st.sets(st.integers(-500, 500), min_size=4, max_size=9).map(sorted),
    scale=st.sampled_from([1, 4, 0.01]),
    right=st.booleans(),
)
def test_what_pandas_cuts_is_what_numpy_counts(edges, scale, right):
    edges = np.array(edges) / scale
    x = np.random.default_rng(0).uniform(edges[0], edges[-1], 50)
    counts, found = read(
        pd.cut(pd.Series(x), edges, right=right).value_counts().to_csv()
    ).arguments["x"]
    np.testing.assert_allclose(found, edges)
    assert counts.tolist() == np.histogram(x, edges)[0].tolist()
