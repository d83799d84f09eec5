"""`scan` against `find_modes` on each column by hand."""

import pickle
from pathlib import Path

import joblib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmodal

RNG = np.random.default_rng(11)
SIDE = RNG.integers(0, 2, 240)
COLUMNS = {
    "one": RNG.normal(50, 5, 240),
    "two": RNG.normal(20 + 8 * SIDE),
    "faint": np.where(np.arange(240) % 6 == 0, np.nan, RNG.normal(20 + 3 * SIDE)),
    "skewed": RNG.gamma(3, size=240),
}
FRAME = pd.DataFrame(COLUMNS).assign(side=np.array(["left", "right"])[SIDE])


def by_hand(x, **options):
    return kmodal.find_modes(x, nan_policy="omit", **options)


def test_each_row_is_find_modes_and_the_strongest_is_first():
    result = kmodal.scan(FRAME)
    table = result.to_pandas()
    assert [*table] == ["column", "group", "n", "k", "modes", "knots", "pvalue", "qvalue", "notes"]
    assert [*result] == [*table["column"]] and table["column"][0] == "two"
    assert table["pvalue"].is_monotonic_increasing
    for row in table.itertuples():
        x = COLUMNS[row.column]
        found = by_hand(x)
        assert (row.n, row.k, row.notes) == (np.isfinite(x).sum(), found.k, " ".join(found.notes))
        assert (row.modes, row.knots) == (tuple(found.modes), tuple(found.knots))
        assert row.pvalue == kmodal.mode_test(x[np.isfinite(x)]).pvalue
        assert repr(result[row.column]) == repr(found)
    assert "Not scanned, because not numeric: 'side'." in repr(result)


def test_q_values_are_those_of_benjamini_and_hochberg_among_the_tested_rows():
    table = kmodal.scan(FRAME.assign(constant=1.0)).to_pandas()
    p = table["pvalue"].to_numpy()[:4]
    expected = [min(4 * p[j] / (j + 1) for j in range(i, 4)) for i in range(4)]
    np.testing.assert_allclose(table["qvalue"], [*expected, np.nan])


def test_every_kind_of_table_gives_the_same_rows():
    def rows(table):
        return kmodal.scan(table).to_pandas().drop(columns="column")

    array = FRAME[[*COLUMNS]].to_numpy()
    for table in (
        COLUMNS,
        {name: [None if np.isnan(v) else v for v in x] for name, x in COLUMNS.items()},
        array,
        np.ma.masked_invalid(array),
        FRAME.to_records(index=False),
        FRAME.convert_dtypes(),
        FRAME.astype({"one": object}),
        pd.DataFrame(array),
        FRAME.assign(day=pd.Timestamp(0), flag=SIDE > 0, grade=pd.Categorical(SIDE)),
        pl.DataFrame(COLUMNS | {"side": FRAME["side"].tolist()}).fill_nan(None),
    ):
        pd.testing.assert_frame_equal(rows(table), rows(FRAME))
    assert next(iter(kmodal.scan(array))) == 1


def test_groups_are_scanned_apart():
    frame = FRAME[["two", "side"]].assign(half=np.arange(240) // 120)
    frame.loc[:9, "side"] = None
    for table in (
        frame,
        frame.convert_dtypes(),
        pl.DataFrame({"two": frame["two"].to_numpy(), "side": [None] * 10 + [*FRAME["side"][10:]]}),
    ):
        result = kmodal.scan(table, by="side")
        for side, rows in frame.groupby("side"):
            assert repr(result["two", side]) == repr(by_hand(rows["two"]))
        assert "Left out 10 row(s) whose group is missing" in repr(result)
    both = kmodal.scan(frame, by=["side", "half"]).to_pandas().set_index("group")["n"]
    assert both.to_dict() == frame.groupby(["side", "half"]).size().to_dict()
    assert kmodal.scan(FRAME[["two"]].to_numpy(), by=SIDE)[0, 1].k == 1
    with pytest.raises(KeyError, match="a column and a group"):
        result["two"]


def test_the_options_of_find_modes_reach_each_column():
    tallies = RNG.integers(1, 4, 240)
    for options in {"k": 1}, {"log": True}, {"resolution": 0.5}, {"support": (0, 99)}:
        assert repr(kmodal.scan(FRAME, **options)["two"]) == repr(by_hand(FRAME["two"], **options))
    for kind in "counts", "weights":
        result = kmodal.scan(FRAME[["faint"]].assign(times=tallies), **{kind: "times"})
        assert [*result] == ["faint"]
        assert repr(result["faint"]) == repr(by_hand(FRAME["faint"], **{kind: tallies}))


def test_a_column_that_cannot_be_tested_gets_a_note():
    table = {
        "constant": [3.0] * 50,
        "too few": [1, 2, 4],
        "few values": [np.nan] * 50,
        "infinite": [*range(1, 50), np.inf],
        "negative": np.arange(-5, 45),
        "fine": COLUMNS["two"],
    }
    first, *others = kmodal.scan(table, log=True).to_pandas().itertuples()
    assert (first.column, first.k) == ("fine", 2)
    for row in others:
        assert row.column in row.notes and pd.isna([row.k, row.pvalue, row.qvalue]).all()
    (row,) = kmodal.scan(FRAME[["faint"]], nan_policy="raise").to_pandas().itertuples()
    assert "40 missing" in row.notes


@given(
    st.lists(st.lists(st.floats(width=32) | st.integers(0, 3), max_size=14), min_size=1, max_size=3)
)
def test_no_column_raises(columns):
    result = kmodal.scan(dict(enumerate(columns)))
    assert sorted(result) == [*range(len(columns))] and result._repr_html_()
    assert all(row.notes or 0 <= row.pvalue <= 1 for row in result.to_pandas().itertuples())


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("fish.csv", {}, "kmodal scan FILE"),
        (FRAME["one"], {}, "find_modes"),
        (COLUMNS["one"], {}, "2-D array"),
        (FRAME[["side"]], {}, "no numeric column"),
        (FRAME, {"by": "sex"}, "names no column.*'side'"),
        (FRAME, {"by": SIDE[:9]}, "same length"),
        (FRAME, {"k": 0}, "k must be"),
        (FRAME, {"resolution": -1}, "resolution"),
        (FRAME, {"counts": SIDE, "support": (1, 0)}, "support"),
    ],
)
def test_a_wrong_table_or_option_is_an_error(table, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        kmodal.scan(table, **options)


def test_threads_and_a_pickle_give_the_same_table():
    result = kmodal.scan(FRAME, by="side")
    with joblib.parallel_config(backend="threading", n_jobs=2):
        threaded = kmodal.scan(FRAME, by="side")
    stored = pickle.dumps(result)
    assert b"kmodal._" not in stored
    for other in threaded, pickle.loads(stored):
        pd.testing.assert_frame_equal(other.to_pandas(), result.to_pandas())
        assert repr(other["two", "left"]) == repr(result["two", "left"])


def test_a_stored_scan_opens_with_its_numbers():
    result = pickle.loads((Path(__file__).parents[1] / "data/scan_format_5.pickle").read_bytes())
    assert result.to_pandas()[["column", "n"]].to_numpy().tolist() == [["wait", 299], ["few", 2]]
    assert result.to_pandas()["modes"][0] == pytest.approx([52, 79], abs=1)
    assert result["wait"].data.tolist() == sorted(kmodal.datasets.load("geyser"))


def test_the_sheet_and_the_printed_table_keep_names_as_text():
    name = "<b>$a_{$</b>"
    result = kmodal.scan({name: COLUMNS["two"], "one": COLUMNS["one"], "empty": []})
    assert "<b>$a" not in result._repr_html_() and "&lt;b&gt;$a_{$" in result._repr_html_()
    assert repr(result).splitlines()[0].endswith("1 of 2 tested columns")
    panels = result.plot()
    panels[0].figure.canvas.draw()
    assert [ax.get_title().split("\n")[0] for ax in panels] == [name, "one"]
    assert len(result.plot(1)) == 1
    plt.close("all")
