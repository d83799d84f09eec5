"""`--labels` returns the user's own rows, in order, with the cluster of each."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

import kmodal
from kmodal._cli import main

X = kmodal.datasets.load("geyser")
HOLES = np.where(np.arange(len(X)) % 9 == 4, np.nan, X)
(CUT,) = kmodal.find_modes(HOLES, nan_policy="omit").knots
CLUSTERS = ["" if np.isnan(wait) else str(int(wait >= CUT)) for wait in HOLES]
FRAME = pd.DataFrame(
    {
        "id": [f"{i:04}" for i in range(len(X))],
        "wait": HOLES,
        "remark": np.resize(["windy, cold", 'a "long"\none', "", "Größe"], len(X)),
    }
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def labelled(content, *flags, name="a.csv", delimiter=","):
    if content is not None:
        with open(name, "w", encoding="utf-8", newline="") as file:
            file.write(content)
    assert main(["modes", name, "--labels", "out.csv", *flags]) == 0
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ",")])
def test_every_cell_comes_back_as_it_was(sep, decimal):
    text = FRAME.to_csv(index=False, sep=sep, decimal=decimal)
    rows = labelled(text, "--column", "wait", delimiter=sep)
    assert [row[:-1] for row in rows] == list(csv.reader(text.splitlines(True), delimiter=sep))
    assert [row[-1] for row in rows] == ["cluster", *CLUSTERS]


@pytest.mark.parametrize("name", ["a.xlsx", "a.json"])
@pytest.mark.parametrize("columns", [["id", "wait", "remark"], ["wait"]])
def test_workbooks_and_json(name, columns):
    frame = FRAME[columns]
    frame.to_excel(name, index=False) if "xlsx" in name else frame.to_json(name, orient="records")
    names, *rows = labelled(None, "--column", "wait", name=name)
    assert names == [*columns, "cluster"]
    assert [row[-1] for row in rows] == CLUSTERS
    if "id" in columns:
        assert [row[0] for row in rows] == [*FRAME["id"]]


def test_a_blank_line_in_one_column_is_a_row():
    text = "wait\n" + "".join("\n" if np.isnan(wait) else f"{wait}\n" for wait in HOLES)
    assert [row[1] for row in labelled(text)] == ["cluster", *CLUSTERS]


def test_rows_that_are_not_data_keep_their_place_and_get_no_cluster():
    lines = ["day,wait", *(f"d{i},{wait}" for i, wait in enumerate(X)), "", "Total,21622"]
    lines[5:5] = [",", "# rain", "day,wait"]
    rows = labelled("Old Faithful\n" + "\n".join(lines))
    assert [",".join(row[:-1]).replace("rain,", "rain") for row in rows] == lines
    assert [i for i, row in enumerate(rows) if not (row and row[-1])] == [5, 6, 7, 303, 304]


def test_text_never_becomes_a_formula_and_long_ids_keep_their_digits():
    texts = ["=1+1", "@SUM(A1)", "-2+3", "+cmd|a", "-5", "-", "plain"]
    records = [
        {"id": 2**60 + i, "=note": texts[i % 7], "cluster": "mine", "wait": wait}
        for i, wait in enumerate(X)
    ]
    names, *rows = labelled(json.dumps(records), "--column", "wait", name="a.json")
    assert names == ["id", "'=note", "cluster (data)", "wait", "cluster"]
    assert [row[1] for row in rows[:7]] == [f"'{text}" for text in texts[:4]] + texts[4:]
    assert [int(row[0]) for row in rows] == [record["id"] for record in records]


def test_counted_values_and_classes():
    table = "x,n\n40+,30\n0-9,90\n10-19,20\n20-29,1\n30-39,80\nTotal,221\n"
    assert [row[-1] for row in labelled(table, "-k", "2")][1:] in (
        ["1", "0", "0", cluster, "1", ""] for cluster in "01"
    )
    counts = pd.Series(X, name="wait").value_counts()
    rows = labelled(counts.to_csv() + "70,\n", "--counts", "count", "--missing", "")
    (cut,) = kmodal.find_modes(X).knots
    assert [row[-1] for row in rows[1:]] == [*(str(int(x >= cut)) for x in counts.index), ""]


@pytest.mark.parametrize(
    ("out", "message"),
    [("./a.csv", "replace your data"), ("a.xlsx", "End it in .csv"), ("no/a.csv", "the folder")],
)
def test_a_place_that_will_not_do_is_refused_and_nothing_is_lost(out, message, tmp_path, capsys):
    (tmp_path / "a.csv").write_text("x\n1\n2\n")
    assert main(["modes", "a.csv", "--labels", out]) == 1
    assert message in capsys.readouterr().err
    assert (tmp_path / "a.csv").read_text() == "x\n1\n2\n"
