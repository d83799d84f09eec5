"""`kmodal hand-out`: a git repository with no solutions, for the students and for Binder."""

import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distributions
from pathlib import Path

import nbformat

from .sources import (
    CHECKOUT,
    MARKER,
    SOURCES,
    find_sources,
    is_retired,
    leaks,
    read,
    release,
    secret_lines,
)

FIRST_COMMIT = "Hand out the kmodal course"
_FOR_THE_WHEEL = "pyproject.toml", "README.md", "LICENSE", "kmodal", "widgets", "grading"
_LESSONS = "[0-9][0-9]*.ipynb", "glossary.ipynb", "one_class.ipynb"
_CONFIG = "kmodal/_cli/jupyter"
_README = """# kmodal: lessons and assignments

Start with [lesson 0](notebooks/00_start_here.ipynb). The assignments are in
[notebooks/assignments](notebooks/assignments).

On Binder nothing is kept, so download your notebook before you leave. On your own computer, with
Python 3.11 or later, run this in a copy of the repository:

```sh
python -m pip install wheels/{wheel}
python -m kmodal lab notebooks
```
"""


def hand_out(folder: Path, repository: Path | None = None, source: Path | None = None) -> None:
    repository = (repository or CHECKOUT).resolve()
    if not all((repository / name).exists() for name in ("binder", "notebooks", *_FOR_THE_WHEEL)):
        raise ValueError("This needs a copy of kmodal's repository. Name one with --repository.")
    if not shutil.which("git"):
        raise ValueError("This needs git, which is not installed.")
    again = _is_earlier_hand_out(folder)
    with tempfile.TemporaryDirectory() as scratch:
        stage, build = Path(scratch, "stage"), Path(scratch, "build")
        _write_notebooks(repository, source, stage / "notebooks")
        shutil.copytree(stage / "notebooks", build / "notebooks")
        wheel = _build_wheel(repository, build, stage / "wheels")
        _write_binder(repository, stage / "binder", wheel)
        (stage / "README.md").write_text(_README.format(wheel=wheel), "utf-8")
        (stage / ".gitignore").write_text(".ipynb_checkpoints/\n", "utf-8")
        shutil.copy(repository / "LICENSE", stage)
        names = [p.relative_to(stage).as_posix() for p in stage.rglob("*") if p.is_file()]
        if again:
            _git(folder, "rm", "-q", "--ignore-unmatch", "wheels/*.whl")
        shutil.copytree(stage, folder, dirs_exist_ok=True)
    if not again:
        _git(folder, "init", "-q", "--initial-branch=main")
    _git(folder, "add", "--force", "--", *names)
    _git(folder, "update-index", "--chmod=+x", "binder/postBuild", "binder/start")
    if not _git(folder, "diff", "--cached", "--name-only"):
        print(f"{folder} is up to date.")
        return
    unknown = not _git(folder, "config", "--default=", "user.email")
    author = ["-c", "user.name=kmodal", "-c", "user.email="] * unknown
    _git(folder, *author, "commit", "-q", "-m", "Update the course" if again else FIRST_COMMIT)
    print(f"Wrote {folder}. Push it to a public host, and give students the Binder link to that.")


def _is_earlier_hand_out(folder: Path) -> bool:
    """Any other repository may have solutions in its history, and any other folder beside it."""
    if not folder.exists() or folder.is_dir() and not any(folder.iterdir()):
        return False
    roots = (folder / ".git").exists() and _git(
        folder, "log", "--all", "--max-parents=0", "--format=%s"
    )
    if roots != FIRST_COMMIT:
        raise ValueError(f"{folder} is in use. Name a new folder, or one that this command wrote.")
    if _git(folder, "status", "--porcelain", "--untracked-files=no"):
        raise ValueError(f"{folder} has changes that are not committed. Commit or undo them.")
    return True


def _write_notebooks(repository: Path, source: Path | None, out: Path) -> None:
    """The student copies are made anew, since those in the repository may have been worked in."""
    sources = find_sources(source or repository / SOURCES)
    secrets = {line for path in sources.values() for line in secret_lines(read(path))}
    (out / "assignments").mkdir(parents=True)
    for path in sources.values():
        if not is_retired(read(path)):
            copy = release(path)
            if leak := next(leaks(copy, secrets), None):
                raise ValueError(f"{path.name} {leak}. Mend the markers in its source.")
            nbformat.write(copy, out / "assignments" / path.name)
    for path in (path for name in _LESSONS for path in repository.glob(f"notebooks/{name}")):
        for cell in read(path).cells:
            if "nbgrader" in cell.metadata or any(map(MARKER.search, cell.source.splitlines())):
                raise ValueError(
                    f"{path} holds part of an assignment. Move it away from the lessons."
                )
        shutil.copyfile(path, out / path.name)


def _build_wheel(repository: Path, build: Path, out: Path) -> str:
    """From a copy that has the students' notebooks and no others."""
    litter = shutil.ignore_patterns("__pycache__", ".*", "*.ipynb")
    for name in _FOR_THE_WHEEL:
        if (repository / name).is_dir():
            shutil.copytree(repository / name, build / name, ignore=litter)
        else:
            shutil.copy(repository / name, build)
    if any(distributions(name="pip")):
        _run(build, sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", str(out), ".")
    elif shutil.which("uv"):
        _run(build, "uv", "build", "-q", "--wheel", "-o", str(out))
        (out / ".gitignore").unlink(missing_ok=True)
    else:
        raise ValueError("Building the wheel needs pip. Run: python -m ensurepip")
    return next(out.glob("*.whl")).name


def _write_binder(repository: Path, out: Path, wheel: str) -> None:
    """The repository's own files, but for the two places where they name its code."""
    shutil.copytree(repository / "binder", out)
    shutil.copytree(repository / _CONFIG, out / "jupyter")
    for path in filter(Path.is_file, out.iterdir()):
        lines = path.read_text("utf-8").replace(_CONFIG, "binder/jupyter").splitlines()
        if path.name == "requirements.txt":
            lines = [line for line in lines if line != "." and not line.startswith("#")]
            lines.append(f"./wheels/{wheel}")
        path.write_text("\n".join([*lines, ""]), "utf-8", newline="\n")


def _git(folder: Path, *arguments: str) -> str:
    return _run(folder, "git", *arguments)


def _run(folder: Path, *command: str) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ValueError(f"`{' '.join(command[:4])}` failed: {done.stderr[-500:]}")
    return done.stdout.strip()
