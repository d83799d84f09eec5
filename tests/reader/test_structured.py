"""gzip, JSON and NumPy's files."""

import gzip
import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmodal._reader import MAX_BYTES, Ambiguous

from .asking import every_reading, read

X = [3.5, 1.234, 987.0]
FRAME = pd.DataFrame({"site": list("abc"), "x": X})


def npy(array, **options):
    np.save(stream := io.BytesIO(), array, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *map(json.dumps, [X, [X], [[x] for x in X], {"x": X}, {"n": 3, "unit": "mm", "x": X}]),
        json.dumps({"meta": {"version": 2}, "data": [{"size": {"x": x}} for x in X]}, indent=2),
        json.dumps([{"tags": ["wet", "cold"], "x": x} for x in X]),
        json.dumps([["site", "x"], *FRAME.values.tolist()]),
        "\ufeff" + json.dumps(["3,5", "1,234", "987"]),
        *(FRAME.to_json(orient=way) for way in ["records", "columns", "index", "split", "values"]),
        FRAME.to_json(orient="table", index=False),
        FRAME.to_json(orient="records", lines=True),
        FRAME.x.to_json(),
        *map(npy, [X, [X], np.c_[X], np.array(X, ">f8"), np.array(X, str)]),
        npy(np.array(list(zip("abc", X, strict=True)), [("site", "U1"), ("x", float)])),
        "x\n3.5\n1.234\n987",
    ],
)
def test_each_form_gives_the_same_numbers_packed_or_not(content):
    data = content.encode() if isinstance(content, str) else content
    assert read(data).values.tolist() == read(gzip.compress(data)).values.tolist() == X


def test_two_keys_or_columns_are_a_question():
    records = json.dumps([{"id": i, "size": {"x": x}} for i, x in enumerate(X)])
    assert [found.name for found in every_reading(records)] == ["id", "size.x"]
    assert read(records, column="x").values.tolist() == X
    lists = every_reading(json.dumps({"a": X, "b": [1, 2]}))
    assert [(r.values.tolist(), r.notes) for r in lists] == [(X, ()), ([1, 2], ())]
    arrays = every_reading(npy([[1, 2], [3, 4]]))
    assert [found.values.tolist() for found in arrays] == [[1, 3], [2, 4], [1, 2, 3, 4]]


def test_a_record_that_lacks_a_key_keeps_the_rest_in_line():
    text = '[{"w": 1}, {"x": 2, "w": 3}, {"x": null, "w": 4}, {"w": 5, "x": 6}]'
    reading = read(text, column="x", weights="w")
    assert (reading.values.tolist(), reading.weights.tolist()) == ([2, 6], [3, 5])
    assert reading.notes == ("Skipped 2 missing value(s), the first on item 1.",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"x": [1, 2,\n 3', "faulty at line 2"),
        ("[1, true, 3]", "Item 2: 'True'"),
        ("[1, Infinity, 3]", "Item 2: 'inf'"),
        ('{"x": []}', "empty"),
        ("[" * 21 + "1, 2" + "]" * 21, "20 levels"),
        ('{"a":' * 100_000, "20 levels"),
        (npy(np.array([1, None]), allow_pickle=True), "Python objects"),
        (npy(np.ones(9))[:-8], "damaged"),
        (npy(np.ones((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (npy(np.array(["2024-01-05", "2024-01-06"], "M8[D]")), "Item 1"),
        (npy([1j, 2j]), "complex"),
        (gzip.compress(b"1\n2\n3")[:-9], "damaged gzip"),
        (gzip.compress(gzip.compress(b"1\n2\n3")), "twice"),
        (
            gzip.compress(bytes(MAX_BYTES // 100 + 1)) * 100,
            "unpacked, is above the limit of 100 MB",
        ),
    ],
)
def test_what_is_refused(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


KEYS = st.sampled_from(["x", "n", "0", "1", "1-2", "2-3", "columns", "data", "edges", ""])
LEAVES = st.none() | st.booleans() | st.integers(-2, 9) | KEYS | st.sampled_from(["2 mm", "1:30"])


@settings(max_examples=200)
@given(
    st.recursive(
        LEAVES, lambda s: st.lists(s, max_size=5) | st.dictionaries(KEYS, s), max_leaves=14
    )
)
def test_any_json_gives_numbers_or_a_clear_error(document):
    try:
        assert all(found.n for found in every_reading(json.dumps(document)))
    except ValueError as error:
        assert type(error) in (ValueError, Ambiguous) and str(error).endswith(".")
