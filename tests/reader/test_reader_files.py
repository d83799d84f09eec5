"""Encodings, limits, and the files that other programs write."""

import bz2
import gzip
import io
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest

from kmodal import datasets, read_sample
from kmodal._reader import MAX_BYTES, read_bytes, read_text

X = [3.5, 1.25, 40.0]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [(e, "Größe €") for e in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]]
    + [("cp1250", "Długość"), ("cp1251", "Длина"), ("cp932", "長さ"), ("mac_roman", "Durée")],
)
def test_encodings(encoding, name):
    data = f"{name};id\n3,5;1\n1,25;2\n40;3\n".encode(encoding)
    reading = read_bytes(data, "a.csv", column=name.upper())
    assert (reading.values.tolist(), reading.name) == (X, name)


def test_a_stray_byte_does_not_spoil_the_names_of_a_utf8_file():
    data = "site,Größe\n".encode() + b"Caf\xe9,3.5\nb,1.25\nc,40\n"
    assert read_bytes(data, "a.csv", column="größe").values.tolist() == X


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"\xd0\xcf\x11\xe0abc", {}, "has a password"),
        (b"PK\x03\x04abc", {}, "damaged"),
        (bytes(range(256)), {}, "not text"),
        (b"\xe9\n1", {"encoding": "utf-8"}, "not text in utf-8"),
        (b"1", {"encoding": "klingon"}, "Unknown encoding"),
        (b"1", {"sheet": 0}, "not a workbook"),
    ],
)
def test_files_of_other_kinds(data, options, message):
    with pytest.raises(ValueError, match=message):
        read_bytes(data, "a.csv", **options)


def test_limits_are_checked_before_reading(tmp_path):
    with (path := tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 100 MB"):
        read_sample(path)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.infolist()[0].file_size = 10**9
    with pytest.raises(ValueError, match="unpacks to 1,000 MB"):
        read_bytes(stream.getvalue(), "a.xlsx")
    with pytest.raises(ValueError, match="10,000,000 cells"):
        read_text("1\n" * 10_000_001)


@pytest.mark.parametrize("name", datasets.names())
def test_what_pandas_and_numpy_write(name, tmp_path):
    x, path = datasets.load(name), tmp_path / "a.xlsx"
    table = pd.DataFrame({"x": x})
    for write in [
        table.to_csv,
        table.to_excel,
        pd.Series(x).to_csv,
        lambda path: table.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
        lambda path: table.to_string(path),
        lambda path: np.savetxt(path, x, header="x"),
        lambda path: np.savetxt(path, [x], delimiter=","),
    ]:
        write(path)
        np.testing.assert_array_equal(read_sample(path), x)


def zipped(*names):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "x\n1\n2\n")
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"$FL2@(#) IBM SPSS STATISTICS" + bytes(40), "an SPSS file.*read_spss"),
        (bytes(12) + bytes.fromhex("c2ea8160b31411cf"), "a SAS file.*read_sas"),
        (b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "a SAS file.*read_sas"),
        (b"ARROW1\0\0\xff\xff\xff\xff", "an Arrow .* file.*read_feather"),
        (gzip.compress(b"X\n\0\0\0\3\0\4"), "an R data file.*write.csv"),
        (pickle.dumps([1.5]), "pickle"),
        (bz2.compress(b"1\n2", 5), "not by gzip. Unpack"),
        (zipped("a.csv"), "zip archive that holds 'a.csv'. Unpack"),
        (zipped("[Content_Types].xml", "word/document.xml"), "is a document"),
        (zipped("[Content_Types].xml", "xl/workbook.bin"), "xlsb"),
        (b"x\n1\x002\n" + b"3\n" * 40, "Line 2 of a holds the invisible control character"),
        (bytes(range(1, 200)), "binary data"),
    ],
)
def test_a_refusal_names_the_true_kind_of_file(data, message):
    with pytest.raises(ValueError, match=message) as refusal:
        read_bytes(data, "a")
    assert "encoding" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "write", "converted"),
    [
        ("it's.dta", lambda t, path: t.to_stata(path, write_index=False), "data.csv"),
        ("new.dta", lambda t, path: t.to_stata(path, write_index=False, version=118), "data.csv"),
        ("a.npz", lambda t, path: np.savez(path, length=t["x"]), "data.npy"),
    ],
)
def test_the_line_in_a_refusal_converts_the_file(name, write, converted, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(pd.DataFrame({"x": X}), name)
    with pytest.raises(ValueError, match="Stata|npz") as refusal:
        read_sample(name)
    exec(str(refusal.value).partition("in Python: ")[2])
    assert read_sample(converted).tolist() == X
