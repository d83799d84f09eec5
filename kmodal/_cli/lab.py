"""Copy the lessons and assignments into a folder, and open JupyterLab there."""

import argparse
import contextlib
import os
import subprocess
import sys
from pathlib import Path

FIRST_LESSON = "00_start_here.ipynb"

# Defaults for JupyterLab, layered under the user's own settings. Binder uses this folder too.
# They hide nbgrader's menus, keep the stills of saved explorers, and turn off subshells, on which
# a widget would draw while a cell draws: matplotlib is not thread-safe.
JUPYTER_CONFIG = Path(__file__).with_name("jupyter")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Any other --name=value is passed on to JupyterLab."
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default="kmodal-lessons",
        metavar="DIR",
        help="files already there are never changed (default: %(default)s)",
    )
    parser.add_argument("--ip", default="127.0.0.1", help="default: %(default)s, this machine only")
    parser.add_argument("--port", type=int, help="default: the first free one from 8888")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")


def run(args: argparse.Namespace) -> None:
    folder = Path(os.path.expanduser(args.folder)).resolve()
    copied, kept = copy_notebooks(_notebooks(), folder)
    print(f"{folder}: copied {copied} notebook(s), kept {kept} already there.", flush=True)
    if not args.copy_only:
        flags = ["--no-browser"] * args.no_browser + args.jupyter_flags
        _launch(folder, args.ip, flags if args.port is None else [f"--port={args.port}", *flags])


def copy_notebooks(source: Path, folder: Path) -> tuple[int, int]:
    """Copy the lessons and student assignments that `folder` lacks. Count the copied and kept."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder, new or existing.")
    folder.mkdir(parents=True, exist_ok=True)
    notebooks = [*source.glob("*.ipynb"), *source.glob("assignments/*.ipynb")]
    copied = 0
    for notebook in notebooks:
        target = folder / notebook.relative_to(source)
        target.parent.mkdir(exist_ok=True)
        copied += _create(target, notebook.read_bytes())
    return copied, len(notebooks) - copied


def _create(target: Path, content: bytes) -> bool:
    """Write a new file, whole or not at all: half a notebook would be kept for ever."""
    try:
        file = target.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()
        raise
    return True


def _notebooks() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "_notebooks"
    return installed if installed.is_dir() else package.parent / "notebooks"


def _launch(folder: Path, ip: str, flags: list[str]) -> None:
    config = [str(JUPYTER_CONFIG), os.environ.get("JUPYTER_CONFIG_PATH")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, config))
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # the kernel that has kmodal

    import nbformat
    from jupyterlab.labapp import LabApp

    defaults = {
        "ServerApp.ip": ip,
        "ServerApp.allow_root": True,  # containers and WSL often have no other user
        "ServerApp.root_dir": folder,
        "LabApp.default_url": f"/lab/tree/{FIRST_LESSON}",
    }
    given = {flag.split("=")[0].lstrip("-").split(".")[-1].replace("-", "_") for flag in flags}
    flags = flags + [f"--{k}={v}" for k, v in defaults.items() if k.split(".")[1] not in given]
    server = LabApp.initialize_server(flags)
    # A signature is of the content, so this trusts the outputs that we ship and no others.
    for notebook in _notebooks().glob("*.ipynb"):
        with contextlib.suppress(ValueError):  # in a checkout, one may be damaged
            server.contents_manager.notary.sign(nbformat.read(notebook, nbformat.NO_CONVERT))
    # numba compiles while the student reads the first screen.
    warm = [sys.executable, "-P", "-m", "kmodal._warm"]
    with subprocess.Popen(warm, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as compiler:
        try:
            server.start()
        finally:
            compiler.terminate()
