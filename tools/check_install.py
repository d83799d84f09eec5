"""Install kmodal as its users would, each way in a clean venv outside the checkout, and use it.

wheel             a wheel built here: its content, `kmodal fit`, `kmodal lab`, an explorer
git               the same, installed by pip from the last commit's git+file:// URL
read-only         the wheel, for a user who can write neither to it nor to a home folder
3.11, 3.12, 3.13  the tests, on that Python
lowest            the tests, on Python 3.11 and the lowest versions that pyproject.toml allows
"""

import argparse
import json
import os
import shlex
import sys
import tempfile
import time
import zipfile
from functools import partial
from pathlib import Path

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

NOBODY = 65534
EXPLORER = "import kmodal_widgets; assert kmodal_widgets.DPExplorer().n_steps > 10"


def check_wheel(folder: Path) -> None:
    _install_wheel(folder, sys.executable)
    _use(folder)


def check_git(folder: Path) -> None:
    run(sys.executable, "-m", "venv", folder / "venv")
    run(folder / "venv/bin/pip", "install", "-q", "--no-compile", f"git+{ROOT.as_uri()}")
    _use(folder)


def check_read_only(folder: Path) -> None:
    # Root writes anywhere, so it hands over to nobody, who may not reach root's own Python.
    is_root = os.geteuid() == 0
    _install_wheel(folder, "/usr/bin/python3" if is_root else sys.executable, "--link-mode=copy")
    env, work = environment(folder), folder / "work"
    work.mkdir()
    run("chmod", "-R", "a+rX,a-w", folder)
    work.chmod(0o777)
    user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if is_root else {}
    as_user = partial(run, cwd=work, env=env, capture_output=True, **user)
    try:
        for place in folder / "home", next(folder.glob("venv/lib/*/site-packages/kmodal")):
            require(as_user("touch", place / "a", check=False).returncode, f"{place} is writable")
        _check_fit(as_user, work)
        as_user("python", "-c", EXPLORER)
        as_user("kmodal", "lab", "--copy-only")
        as_user("test", "-w", "kmodal-lessons/00_start_here.ipynb")
        require(not compiled_files(folder), "numba wrote a cache, so the check proves nothing")
    finally:
        run("chmod", "-R", "u+w", folder)


def check_tests(folder: Path, version: str, resolution: str, tests: list[str]) -> None:
    source = copy_checkout(folder / "source")
    uv("venv", "-p", find_python(version), folder / "venv")
    wanted = ["-r", "pyproject.toml", "--extra", "test", "-e", "."]
    uv("pip", "install", "-p", folder / "venv", f"--resolution={resolution}", *wanted, cwd=source)
    inside = partial(run, cwd=source, env=environment(folder) | {"OMP_NUM_THREADS": "1"})
    names = "numpy", "scipy", "numba", "matplotlib", "cvxpy", "jupyterlab"
    show = f"import importlib.metadata as m; print(*(n + ' ' + m.version(n) for n in {names}))"
    inside("python", "-c", show)
    inside("python", "-m", "kmodal._warm")
    inside("python", "-m", "pytest", "-q", *tests)


def _install_wheel(folder: Path, python: str, *flags: str) -> None:
    uv("build", "--wheel", "-o", folder / "dist", ROOT)
    (wheel,) = folder.glob("dist/*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    shipped = {name.split("/_notebooks/")[-1] for name in names if name.endswith(".ipynb")}
    require(shipped == _for_students(), f"the wheel holds the notebooks {sorted(shipped)}")
    uv("venv", "-p", python, folder / "venv")
    uv("pip", "install", "-p", folder / "venv", *flags, wheel)


def _for_students() -> set[str]:
    notebooks = ROOT / "notebooks"
    paths = [*notebooks.glob("*.ipynb"), *notebooks.glob("assignments/*.ipynb")]
    return {str(path.relative_to(notebooks)) for path in paths}


def _use(folder: Path) -> None:
    env, work = environment(folder), folder / "work"
    work.mkdir()
    as_user = partial(run, cwd=work, env=env, capture_output=True)
    _check_fit(as_user, work)
    require(compiled_files(folder / "venv"), "the compiled code was not cached")
    as_user("python", "-c", EXPLORER)

    lessons = work / "my lessons"
    as_user("kmodal", "lab", lessons, "--copy-only")
    copied = {str(path.relative_to(lessons)) for path in lessons.rglob("*.ipynb")}
    require(copied == _for_students(), f"kmodal lab copied {sorted(copied)}")
    (mine := lessons / "01_what_is_a_mode.ipynb").write_text("my work")
    check_lab(["kmodal", "lab", lessons], lessons, "00_start_here.ipynb", cwd=work, env=env)
    require(mine.read_text() == "my work", "kmodal lab overwrote a notebook")


def _check_fit(as_user: partial, work: Path) -> None:
    waits = (ROOT / "kmodal/datasets/geyser.csv").read_text().split()
    (work / "a.csv").write_text("".join(f"{i or 'id'};{wait}\n" for i, wait in enumerate(waits)))
    refused = as_user("kmodal", "fit", "a.csv", check=False)
    require(refused.returncode and refused.stderr.count("\n") == 1, f"it said {refused.stderr!r}")
    flags = "--column", "waiting", "-k", 2, "--json", "--plot", "a.png"
    fit = json.loads(as_user("kmodal", "fit", "a.csv", *flags).stdout)
    require(fit["n"] == 299 and 60 < fit["knots"][0] < 72, f"the geyser's fit is {fit}")
    require((work / "a.png").read_bytes().startswith(b"\x89PNG"), "the plot is no PNG")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("checks", nargs="*", help="default: all")
    parser.add_argument(
        "--tests",
        type=shlex.split,
        default="--nbval-lax --ignore=tests/browser -n 2 --dist loadfile",
        help="pytest's arguments (default: %(default)s)",
    )
    args = parser.parse_args()
    tests = partial(check_tests, tests=args.tests)
    checks = {"wheel": check_wheel, "git": check_git, "read-only": check_read_only}
    checks |= {v: partial(tests, version=v, resolution="highest") for v in ("3.11", "3.12", "3.13")}
    checks["lowest"] = partial(tests, version="3.11", resolution="lowest-direct")
    if set(args.checks) - set(checks):
        parser.error(f"choose among {', '.join(checks)}")
    for name in args.checks or checks:
        start = time.monotonic()
        with tempfile.TemporaryDirectory(prefix="kmodal-") as folder:
            checks[name](Path(folder))
        print(f"{name}: works ({time.monotonic() - start:.0f} s)", flush=True)


if __name__ == "__main__":
    main()
