"""`kmodal scan` against `kmodal.scan` on what pandas reads."""

import json

import numpy as np
import pandas as pd
import pytest

import kmodal
from kmodal._cli import main

FLIPPERS, SPECIES = kmodal.datasets.load("penguins"), kmodal.datasets.penguin_species()
NOISE = np.random.default_rng(2).normal(40, 4, len(FLIPPERS)).round(2)
FRAME = pd.DataFrame({"species": SPECIES, "=noise": NOISE, "flipper": FLIPPERS, "year": 2008})
FRAME.loc[::20, "=noise"] = FRAME["empty"] = np.nan


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("a.csv", sep=";", decimal=",")


def test_it_ranks_the_columns_and_saves_the_table_and_the_sheet(tmp_path, capsys):
    assert main(["scan", "a.csv", "--csv", "out.csv", "--plot", "out.png"]) == 0
    expected = kmodal.scan(FRAME, progress=False)
    assert capsys.readouterr() == (f"{expected}\n", "")
    saved = pd.read_csv("out.csv")
    assert [*saved["column"]] == ["flipper", "'=noise", "year", "empty"]
    np.testing.assert_allclose(saved["qvalue"], expected.to_pandas()["qvalue"])
    assert json.loads(saved["modes"][0]) == expected["flipper"].modes.tolist()
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_within_a_species_the_flippers_have_one_mode():
    assert main(["scan", "a.csv", "--by", "Species", "--csv", "out.csv"]) == 0
    rows = pd.read_csv("out.csv").query("column == 'flipper'").set_index("group")
    assert rows["n"].to_dict() == FRAME["species"].value_counts().to_dict()
    assert (rows["k"] == 1).all() and (rows["qvalue"] > 0.05).all()


def test_counts_and_logarithms(capsys):
    table = FRAME["flipper"].value_counts().reset_index()
    table.to_json("a.json", orient="records")
    assert main(["scan", "a.json", "--counts", "count", "--log"]) == 0
    assert capsys.readouterr().out == f"{kmodal.scan(table, counts='count', log=True)}\n"


def test_a_faulty_column_gets_a_warning_and_the_others_are_scanned(capsys):
    frame = pd.DataFrame({"typed": [*NOISE[1:], "<1"], "coded": [*FLIPPERS[2:], -999, -999]})
    frame.to_csv("a.csv", index=False)
    assert main(["scan", "a.csv"]) == 0
    out, err = capsys.readouterr()
    assert "coded" in out and "typed" not in out
    assert "'typed': Not scanned. Line 343" in err and "--missing='<1'" in err
    assert "'coded': Read -999 (2 times)" in err
    assert main(["scan", "a.csv", "--missing", "<1", "--missing", "-999"]) == 0
    out, err = capsys.readouterr()
    assert " 341 " in out and " 340 " in out and not err


@pytest.mark.parametrize(
    ("flags", "message"), [("--by sex", "--by='species'"), ("--csv a.csv", "replace your data")]
)
def test_an_error_says_what_to_do(flags, message, capsys):
    assert main(["scan", "a.csv", *flags.split()]) == 1
    assert message in capsys.readouterr().err
