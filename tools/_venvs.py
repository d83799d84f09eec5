"""Scratch environments, for the checks of installing and of Binder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from _jupyter import running
from nbformat import v4

ROOT = Path(__file__).resolve().parents[1]


def run(*command: object, check: bool = True, **options: Any) -> subprocess.CompletedProcess[str]:
    """Run a command, which by default must succeed."""
    words = [str(word) for word in command]
    done = subprocess.run(words, text=True, stdin=subprocess.DEVNULL, **options)
    require(not (check and done.returncode), f"{' '.join(words)}\n{done.stderr or ''}")
    return done


def uv(*arguments: object, **options: Any) -> None:
    run(sys.executable, "-m", "uv", "--quiet", *arguments, **options)


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {complaint}")


def copy_checkout(target: Path, root: Path = ROOT) -> Path:
    """The files that git sees, committed or not: no environment and no compiled code."""
    listing = run("git", "ls-files", "-coz", "--exclude-standard", cwd=root, capture_output=True)
    for name in listing.stdout.split("\0"):
        if (root / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(root / name, target / name)
    return target


def find_python(version: str) -> str:
    """An installed interpreter of a minor version such as '3.12', from PATH or pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT", "~/.pyenv")).expanduser()
    found = [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]
    for python in filter(None, found):
        if run(python, "-V", check=False, capture_output=True).returncode == 0:
            return str(python)
    sys.exit(f"Python {version} is neither on PATH nor in pyenv. Install it first.")


def environment(folder: Path) -> dict[str, str]:
    """The variables of someone whose venv and home are in `folder`, and who has no settings."""
    (folder / "home").mkdir(exist_ok=True)
    own = ("NUMBA_", "JUPYTER", "IPYTHON", "PYTHON", "MPL", "XDG_", "VIRTUAL_ENV")
    env = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    env = {name: value for name, value in env.items() if not name.endswith("_NUM_THREADS")}
    return env | {"HOME": str(folder / "home"), "PATH": f"{folder}/venv/bin:{env['PATH']}"}


def compiled_files(folder: Path) -> dict[Path, bytes]:
    """numba's cache files below a folder, with their content."""
    return {path: path.read_bytes() for path in folder.rglob("*.nb[ic]")}


def check_lab(command: list[object], root: Path, lesson: str, **options: Any) -> dict[str, Any]:
    """Start JupyterLab on `root`, check its settings and a lesson, and return its workspace."""
    still = {"text/plain": "<KnotGame: run this cell to use it>"}
    output = v4.new_output("display_data", still | {"application/vnd.jupyter.widget-view+json": {}})
    saved = v4.new_notebook(cells=[v4.new_code_cell(outputs=[output])])
    (root / "saved.ipynb").write_text(v4.writes(saved))
    with running(command, **options) as server:
        (cell,) = server.get("api/contents/saved.ipynb")["content"]["cells"]
        require(cell["outputs"][0]["data"] == still, "a saved explorer would show an error")
        kernels = server.get("lab/api/settings/@jupyterlab/apputils-extension:kernels-settings")
        subshells = kernels["schema"]["properties"]["commsOverSubshells"]["default"]
        require(subshells == "disabled", f"commsOverSubshells is {subshells}")
        cells = server.get(f"api/contents/{lesson}")["content"]["cells"]
        code = [cell for cell in cells if cell["cell_type"] == "code"]
        require(all(cell["metadata"]["trusted"] for cell in code), f"{lesson} is not trusted")
        return server.get("lab/api/workspaces/default")
