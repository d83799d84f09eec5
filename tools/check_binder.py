"""Replay binder/ as repo2docker would, but in a clean venv, and run every lesson on one core.

It fails if a lesson recompiles any of kmodal, or is above its time or memory. It needs Linux.
"""

import argparse
import json
import os
import re
import tempfile
import time
from functools import partial
from pathlib import Path

import nbformat
from _venvs import (
    ROOT,
    check_lab,
    compiled_files,
    copy_checkout,
    environment,
    find_python,
    require,
    run,
    uv,
)

MOST_SECONDS, MOST_MB = 30, 450  # of the kernel's CPU time, which other programs do not inflate
FIRST_LESSON = "notebooks/00_start_here.ipynb"
PYTHON = (ROOT / "binder/runtime.txt").read_text().strip().removeprefix("python-")
MEASURE = """
import json, os, numba
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(json.dumps([sum(os.times()[:4]), int(peak.split()[1]) * 1024e-6, numba.config.CPU_NAME]))
"""


def pin() -> None:
    """Write binder/requirements.txt anew, with the latest versions that fit together."""
    with tempfile.TemporaryDirectory() as folder:
        extra, pins = Path(folder, "extra.txt"), Path(folder, "pins.txt")
        extra.write_text("notebook")  # the base image's own copy would not fit a newer JupyterLab
        target = f"--python-version={PYTHON}", "--python-platform=linux"
        plain = "--no-header", "--no-annotate"
        uv("pip", "compile", ROOT / "pyproject.toml", extra, *target, *plain, "-o", pins)
        head = "# Written by `python tools/check_binder.py --pin`.\n"
        (ROOT / "binder/requirements.txt").write_text(f"{head}{pins.read_text()}.\n")


def build(repository: Path, folder: Path, env: dict[str, str]) -> None:
    """The steps of the image, whose home folder is the repository."""
    home = copy_checkout(folder / "home", repository)
    step = partial(run, cwd=home, env=env, capture_output=True)
    step(find_python(PYTHON), "-m", "venv", folder / "venv")
    step("pip", "install", "--no-cache-dir", "-r", "binder/requirements.txt")
    installed = step("pip", "freeze", "--exclude", "kmodal").stdout
    pinned = (home / "binder/requirements.txt").read_text()
    loose = _requirements(installed) - _requirements(pinned)
    require(not loose, f"not pinned: {sorted(loose)}. Run this with --pin.")
    step("binder/postBuild")
    for source in folder.glob("venv/lib/*/site-packages/kmodal/**/*.py"):
        os.utime(source, (int(source.stat().st_mtime),) * 2)  # image layers keep whole seconds


def _requirements(text: str) -> set[str]:
    return set(re.sub(r"[-_.]+", "-", text.lower()).split())


def run_lesson(lesson: Path, env: dict[str, str]) -> tuple[float, float, float]:
    """Seconds on the clock, and the kernel's CPU seconds and peak MB."""
    notebook = nbformat.read(lesson, 4)
    notebook.cells.append(nbformat.v4.new_code_cell(MEASURE))
    nbformat.write(notebook, lesson)
    home, core, start = Path(env["HOME"]), max(os.sched_getaffinity(0)), time.monotonic()
    command = "taskset", "-c", core, "binder/start", "jupyter", "execute", "--inplace", lesson
    run(*command, cwd=home, env=env, capture_output=True)
    seconds, peak, cpu = json.loads(nbformat.read(lesson, 4).cells[-1].outputs[-1].text)
    require(cpu == "generic", "the compiled code is tied to this machine's CPU")
    return time.monotonic() - start, seconds, peak


def launch(folder: Path, env: dict[str, str]) -> None:
    home = folder / "home"
    require(not (home / "notebooks/assignments/source").exists(), "the solutions are on show")
    command = ["binder/start", "jupyter", "lab", "--allow-root"]
    workspace = check_lab(command, home, FIRST_LESSON, cwd=home, env=env)
    require(f"notebook:{FIRST_LESSON}" in workspace["data"], "it does not open on lesson 0")

    cache, faults = compiled_files(folder), []
    require(compiled_files(folder / "venv"), "postBuild left no compiled code in the package")
    print(f"{'lesson':<28}{'clock s':>9}{'CPU s':>9}{'peak MB':>9}")
    for lesson in sorted(home.glob("notebooks/*.ipynb")):
        clock, seconds, peak = run_lesson(lesson, env)
        print(f"{lesson.stem:<28}{clock:>9.1f}{seconds:>9.1f}{peak:>9.0f}", flush=True)
        before, cache = cache, compiled_files(folder)
        if fresh := {path.name.split("-")[0] for path in cache if cache[path] != before.get(path)}:
            faults.append(f"{lesson.stem} compiled {sorted(fresh)}: extend kmodal/_warm.py")
        if seconds > MOST_SECONDS or peak > MOST_MB:
            faults.append(f"{lesson.stem} is above {MOST_SECONDS} s or {MOST_MB} MB")
    require(not faults, "\n".join(faults))
    print("Nothing was recompiled.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pin", action="store_true", help=pin.__doc__)
    parser.add_argument(
        "--repository",
        type=Path,
        default=ROOT,
        help="the git repository to replay, such as the students' one (default: this one)",
    )
    args = parser.parse_args()
    if args.pin:
        return pin()
    with tempfile.TemporaryDirectory(prefix="kmodal-") as name:
        folder = Path(name).resolve()
        env = environment(folder) | {"REPO_DIR": str(folder / "home")}
        build(args.repository.resolve(), folder, env)
        launch(folder, env)


if __name__ == "__main__":
    main()
