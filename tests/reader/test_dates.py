"""A refusal of dates or durations ends with a line of Python, and that line converts them."""

from datetime import date, time, timedelta

import numpy as np
import pandas as pd
import pytest

import kmodal

DAYS = np.array(["1970-01-02", "1970-01-11", "NaT"], "datetime64[D]")


@pytest.mark.parametrize(
    ("x", "numbers"),
    [
        (DAYS, [1, 10, np.nan]),
        (pd.Series(DAYS), [1, 10, np.nan]),
        (pd.Series(DAYS).dt.tz_localize("UTC"), [1, 10, np.nan]),
        ([date(1970, 1, 2), date(1971, 1, 1)], [1, 365]),
        (DAYS - DAYS[0], [0, 9 * 86400, np.nan]),
        (pd.Series(pd.to_timedelta(["90s", "20ns"])), [90, 2e-8]),
        ([timedelta(minutes=1), timedelta(hours=1)], [60, 3600]),
        ([time(6, 30), time(18, 0, 36)], [6.5, 18.01]),
    ],
)
def test_the_line_in_the_refusal_converts_an_array(x, numbers):
    with pytest.raises(TypeError, match="must be numeric") as refusal:
        kmodal.find_modes(x)
    exec(str(refusal.value).partition(": ")[2], names := {"np": np, "x": x})
    np.testing.assert_allclose(names["x"], numbers)


@pytest.mark.parametrize("column", [None, "day"])
@pytest.mark.parametrize("text", ["day\n{}\n{}\n", "site,day\na,{}\nb,{}\n"])
def test_the_line_in_the_refusal_converts_a_column_of_a_file(text, column, tmp_path):
    (path := tmp_path / "a.csv").write_text(text.format("1970-01-02", "1971-01-01"))
    with pytest.raises(ValueError, match="To fit dates") as refusal:
        kmodal.read_sample(path, column)
    names = {"pd": pd, "column": pd.read_csv(path)["day"]}
    exec(str(refusal.value).partition("1970: ")[2], names)
    assert names["x"].tolist() == [1, 365]
