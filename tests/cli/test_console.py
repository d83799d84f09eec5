"""No command ends because the console cannot print a character."""

import io
import json
import os
import subprocess
import sys

import pytest

import kmodal
from kmodal._cli import main

NAME = "Łódź 峰 🌋"


@pytest.fixture(params=["cp1252", "ascii", "cp437"])
def console(request, tmp_path, monkeypatch):
    """Runs a command on a strict console, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        streams = [io.TextIOWrapper(io.BytesIO(), request.param) for _ in range(2)]
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            try:
                status = main(arguments)
            except SystemExit as stop:
                status = stop.code
        for stream in streams:
            stream.seek(0)
        return status, *(stream.read() for stream in streams)

    return run


def test_lab_names_its_folder(console, tmp_path):
    status, out, err = console("lab", NAME, "--copy-only")
    assert (status, err) == (0, "") and "\\u0141" in out and "copied" in out
    assert (tmp_path / NAME / "00_start_here.ipynb").exists()


@pytest.mark.parametrize(("arguments", "wanted"), [(["fit", NAME], 1), ([NAME], 2)])
def test_an_error_names_its_cause(console, arguments, wanted):
    status, _, err = console(*arguments)
    assert status == wanted and "\\u0141" in err and err.count("\n") == 1


def test_json_keeps_the_name(console, tmp_path):
    values = "\n".join(map(str, kmodal.datasets.load("geyser")))
    (tmp_path / "a.csv").write_text(f"{NAME}\n{values}", "utf-8")
    status, out, _ = console("fit", "a.csv", "-k", "2", "--json")
    assert status == 0 and NAME in json.loads(out).values()


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a file's name must be Unicode")
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_real_process_prints_a_name_that_is_not_even_unicode(tmp_path, encoding):
    command = [sys.executable, "-m", "kmodal", "lab", "Ł".encode() + b"\xff", "--copy-only"]
    env = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"") and b"\\udcff" in done.stdout
