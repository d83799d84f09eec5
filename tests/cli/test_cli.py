import io
import json
import os
import re
import shlex
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import kmodal
from kmodal._cli import attempt, lab, main


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [
        f"{i};{wait:.1f}".replace(".", ",") for i, wait in enumerate(kmodal.datasets.load("geyser"))
    ]
    (tmp_path / "a.csv").write_text("\n".join(["id;$wait_{$", *rows, "299;NA"]))
    return "a.csv"


def test_a_warning_is_one_line_and_a_librarys_deprecation_is_none(capsys):
    def run(_):
        warnings.warn("utcnow() is deprecated", DeprecationWarning, stacklevel=1)
        warnings.warn("two\nlines", stacklevel=1)

    assert attempt(run, None) == 0
    assert capsys.readouterr().err == "kmodal: warning: two lines\n"


def test_fit_prints_the_summary_and_saves_the_plot(table, tmp_path, capsys):
    assert main(["fit", table, "--column", "$wait_{$", "-k", "2", "--plot", "a.png"]) == 0
    out, err = capsys.readouterr()
    assert out == f"{kmodal.fit(kmodal.datasets.load('geyser'), 2)}\n"
    assert err == "kmodal: warning: Skipped 1 missing value(s), the first on line 301.\n"
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_json_holds_the_fit_and_its_version(table, capsys):
    assert main(["fit", table, "--column", "1", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    fit = kmodal.fit(kmodal.datasets.load("geyser"))
    assert (record["format_version"], record["n"], record["k"]) == (1, 299, 2)
    assert (record["knots"], record["loglik"]) == (fit.knots.tolist(), fit.loglik)
    assert record["k_chosen"] and len(record["notes"]) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fit a.csv", "Pass --column='id' or --column='$wait_{$'"),
        ("fit a.csv --column 1 --decimal .", "--decimal=','"),
        ("fit nowhere.csv", "nowhere.csv: No such file"),
        ("fit a.csv --column id -k 0", "at least 1"),
        ("fit a.csv --column id -k two", "invalid int"),
        ("fit a.csv --column id --fitter best", "log_concave"),
        ("modes a.csv --resolution fine", "a number or auto"),
        ("modes a.csv --column id --resolution -1", "resolution"),
        ("fit a.csv --plot a.doc", ".png"),
        ("fit a.csv --plot nowhere/a.png", "create the folder"),
        ("fit a.csv --colour red", "unrecognized"),
        ("lab a.csv", "is a file"),
        ("lab my lessons", "unrecognized arguments: lessons"),
        ("fit .", "directory"),
        ("", "required"),
    ],
)
def test_an_error_is_one_line_and_a_failure(arguments, message, table, capsys):
    with pytest.raises(SystemExit) as stop:
        sys.exit(main(arguments.split()))
    out, err = capsys.readouterr()
    assert stop.value.code != 0 and not out
    assert message in err and err.count("\n") == 1


def test_lab_copies_lessons_but_no_solution_and_overwrites_nothing(tmp_path):
    source, folder = tmp_path / "source", tmp_path / "my work" / "new"
    (source / "assignments" / "source").mkdir(parents=True)
    for name in ["00.ipynb", "01.ipynb", "assignments/a.ipynb", "assignments/source/a.ipynb"]:
        (source / name).write_text(name)
    assert lab.copy_notebooks(source, folder) == (3, 0)
    (folder / "00.ipynb").write_text("mine")
    (folder / "01.ipynb").unlink()
    assert lab.copy_notebooks(source, folder) == (1, 2)
    found = {path.read_text() for path in folder.rglob("*.ipynb")}
    assert found == {"mine", "01.ipynb", "assignments/a.ipynb"}


LAUNCH = """
import json, sys
import nbformat
from jupyter_server.serverapp import ServerApp
from jupyterlab_server.settings_utils import get_settings
from jupyterlab.commands import get_app_dir
from kmodal._cli import main

def report(server):
    plugin = "@jupyterlab/apputils-extension:kernels-settings"
    settings, _ = get_settings(".", get_app_dir() + "/schemas", ".", plugin)
    lesson = nbformat.read(server.root_dir + "/00_start_here.ipynb", 4)
    trusted = [server.contents_manager.notary.check_signature(lesson)]
    lesson.cells[0].source = "changed by someone else"
    print(json.dumps({
        "address": [server.ip, server.base_url, server.default_url],
        "subshells": settings["schema"]["properties"]["commsOverSubshells"],
        "trusted": [*trusted, server.contents_manager.notary.check_signature(lesson)],
    }))

ServerApp.start = report
sys.exit(main(sys.argv[1:]))
"""


def test_lab_opens_the_first_lesson_trusted_on_loopback(tmp_path):
    command = [sys.executable, "-c", LAUNCH, "lab", "--allow-root", "--ServerApp.base_url=/a"]
    env = os.environ | {"JUPYTER_DATA_DIR": str(tmp_path / "data")}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    server = json.loads(done.stdout.splitlines()[-1])
    assert server["address"] == ["127.0.0.1", "/a/", "/a/lab/tree/00_start_here.ipynb"]
    assert server["trusted"] == [True, False]
    assert server["subshells"]["default"] == "disabled"
    assert "title" in server["subshells"]  # a key unknown to JupyterLab has none


def test_modes_prints_the_valleys_and_takes_the_options_of_fit(table, tmp_path, capsys):
    assert main(["modes", table, "--column", "1", "--plot", "a.svg"]) == 0
    assert capsys.readouterr().out == f"{kmodal.find_modes(kmodal.datasets.load('geyser'))}\n"
    assert "$wait_{$" in (tmp_path / "a.svg").read_text()
    assert main(["modes", table, "--column", "1", "--json", "-k", "1", "--resolution", "5"]) == 0
    record = json.loads(capsys.readouterr().out)
    found = kmodal.find_modes(kmodal.datasets.load("geyser"), 1, resolution=5)
    assert (record["fitter"], record["modes"]) == ("find_modes", found.modes.tolist())


@pytest.mark.parametrize("command", ["fit", "modes"])
def test_the_notes_reach_the_summary_and_the_json(command, tmp_path, capsys):
    (path := tmp_path / "few.txt").write_text("\n".join(str(i**0.5) for i in range(30)))
    main([command, str(path)])
    assert "30 points are too few" in capsys.readouterr().out
    main([command, str(path), "--json"])
    assert "30 points are too few" in json.loads(capsys.readouterr().out)["notes"][0]


def run_json(capsys, *arguments):
    assert main([*map(str, arguments), "-k", "2", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("command", "estimate"), [("fit", kmodal.fit), ("modes", kmodal.find_modes)]
)
def test_counts_weights_and_classes(command, estimate, tmp_path, capsys):
    x, path = kmodal.datasets.load("geyser"), tmp_path / "a.csv"
    values, counts = np.unique(x, return_counts=True)
    pd.DataFrame({"wait": values, "n": counts}).to_csv(path, index=False)
    assert main([command, str(path)]) == 1
    advice = re.search(r"Pass (.*?) \(a frequency table", capsys.readouterr().err)[1]
    record = run_json(capsys, command, path, *shlex.split(advice))
    assert (record["n"], record["counts_column"], record["binned"]) == (299, "n", False)
    assert record["modes"] == estimate(x, 2).modes.tolist()

    record = run_json(capsys, command, path, "--weights", "n")
    assert (record["n"], record["weights_column"]) == (len(values), "n")
    assert record["modes"] == estimate(values, 2, weights=counts).modes.tolist()

    edges = [40, 50, 55, 60, 65, 70, 75, 80, 90, np.inf]
    pd.cut(pd.Series(x), edges, right=False).value_counts().to_csv(path)
    record = run_json(capsys, command, path, "--plot", tmp_path / "a.png")
    assert (record["n"], sum(record["counts"]), record["binned"]) == (299, 299, True)
    assert record["modes"] == estimate(np.histogram(x, edges), 2).modes.tolist()


def test_advice_on_several_missing_values_can_be_pasted(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("\n".join(map(str, [*range(30), "<1", "n.d.", 7])))
    assert main(["fit", str(path)]) == 1
    advice = re.search(r"out with (.*)\.$", capsys.readouterr().err)[1]
    assert run_json(capsys, "fit", path, *shlex.split(advice))["n"] == 31


def test_a_pipe_and_a_code_that_starts_with_a_minus(monkeypatch, capsys):
    text = "\n".join(map(str, ["wait", *kmodal.datasets.load("geyser"), -3.4028235e38, "-n"]))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    record = run_json(capsys, "modes", "-", "--missing", "-3.4e38", "--missing", "-n")
    assert (record["column"], record["n"]) == ("wait", 299)


def test_the_log_scale_and_the_advice_on_zeros(tmp_path, capsys):
    x = np.exp(kmodal.datasets.load("geyser") / 3)
    (path := tmp_path / "a.csv").write_text("\n".join(map(str, ["size", *x, 0, 0])))
    assert main(["modes", str(path), "--missing", "0"]) == 0
    assert "(--log)" in capsys.readouterr().out
    assert main(["modes", str(path), "--log"]) == 1
    advice = re.search(r"--log needs.* 2 zeros.* out with (\S+),", capsys.readouterr().err)[1]
    record = run_json(capsys, "modes", path, "--log", advice, "--plot", tmp_path / "a.png")
    assert record["log"] and record["modes"] == kmodal.find_modes(x, 2, log=True).modes.tolist()


@pytest.mark.parametrize(("name", "is_close"), [("geyser", False), ("acidity", True)])
def test_json_says_how_sure_the_modes_are(name, is_close, tmp_path, capsys):
    np.save(path := tmp_path / "a.npy", x := kmodal.datasets.load(name))
    assert main(["modes", str(path), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["pvalues"] == [kmodal.mode_test(x, j + 1).pvalue for j in range(record["k"])]
    assert (record["close_call"], record["log"]) == (is_close, False)
