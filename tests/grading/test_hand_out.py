"""The students' repository. `tools/check_binder.py --repository DIR` replays Binder on it."""

import io
import json
import subprocess
import zipfile

from kmodal_grading import hand_out
from kmodal_grading.sources import CHECKOUT, SOURCES, find_sources, is_retired, read, secret_lines

from .made_up import cell, put, source, write_source


def git(*arguments):
    return subprocess.run(["git", "-C", "out", *arguments], capture_output=True, check=True).stdout


def test_it_has_the_course_and_no_solution(desk):
    desk.run("hand-out", "out")
    assert git("status", "--porcelain") == b"" and git("rev-list", "--all", "--count") == b"1\n"
    files = {name: git("show", f"HEAD:{name}") for name in git("ls-files").decode().split()}
    (wheel,) = [name for name in files if name.endswith(".whl")]
    assert files["binder/requirements.txt"].decode().split()[-1] == f"./{wheel}"
    assert b"\n.\n" not in files["binder/requirements.txt"]
    assert b"kmodal/_cli" not in files["binder/start"] and b"100755" in git(
        "ls-files", "-s", "binder/start"
    )
    sources = {name: read(path) for name, path in find_sources(CHECKOUT / SOURCES).items()}
    wanted = {path.name for path in CHECKOUT.glob("notebooks/*.ipynb")}
    wanted |= {f"assignments/{name}.ipynb" for name in sources if not is_retired(sources[name])}
    with zipfile.ZipFile(io.BytesIO(files.pop(wheel))) as archive:
        packed = {name: archive.read(name) for name in archive.namelist()}
    for found in files, packed:
        assert {n.split("notebooks/")[-1] for n in found if n.endswith(".ipynb")} == wanted

    # A lesson may teach a line that a solution uses too, but shows no hidden test or rubric.
    texts = [text.decode() for name, text in (files | packed).items() if "assignments/" in name]
    secrets = {
        json.dumps(line, ensure_ascii=False)[1:-1]
        for s in sources.values()
        for line in secret_lines(s)
    }
    assert secrets and not [line for line in secrets for text in texts if line in text]
    for name, text in (files | packed).items():
        if not name.startswith("kmodal_grading/"):
            assert not [m for m in (b"BEGIN SOLUTION", b"BEGIN HIDDEN", b"**Rubric") if m in text]


def test_own_sources_updates_and_refusals(desk, monkeypatch):
    def wheel(repository, build, out):
        put(out, {"k.whl": "".join(sorted(path.name for path in build.rglob("assignments/*")))})
        return "k.whl"

    monkeypatch.setattr(hand_out, "_build_wheel", wheel)
    assert "is in use" in desk.run("hand-out", ".", status=1)
    assert "--repository" in desk.run("hand-out", "out", "--repository=.", status=1)
    desk.run("hand-out", "out", desk.source)
    assert "up to date" in desk.run("hand-out", "out", desk.source)
    put(desk.home, {"out/my_solution.py": ""})
    write_source(desk.home, name="more")
    desk.run("hand-out", "out", desk.source)
    assert git("show", "HEAD:wheels/k.whl") == b"more.ipynbtiny.ipynb"
    assert b"my_solution" not in git("log", "--stat")

    leaky = source()
    cell(leaky, "check-two").source = cell(leaky, "check-two").source.replace("TESTS", "TEST")
    write_source(desk.home, leaky)
    assert "leaks" in desk.run("hand-out", "out", desk.source, status=1)
    assert git("rev-list", "--all", "--count") == b"2\n"
