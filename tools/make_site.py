"""Build the lessons and the manual into build/site, a folder that any static host can serve."""

import argparse
import re
import shutil
import sys
import tempfile
from pathlib import Path

try:
    import math_core  # noqa: F401  (site/conf.py needs it)
    import nbformat
    from sphinx.cmd.build import build_main
except ModuleNotFoundError as error:
    sys.exit(f'This needs {error.name}. In the repository, run: pip install -e ".[site]"')

from _site import lessons, reference, solutions
from _site.repository import Repository

ROOT = Path(__file__).resolve().parents[1]
PICTURES = {".gif", ".jpeg", ".jpg", ".png", ".svg"}


def build(root: Path, repository: Repository | None = None) -> list[str]:
    """Replace `root`/build/site, unless the build fails. Return Sphinx's warnings."""
    (root / "build").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root / "build") as folder:
        source, out, log = (Path(folder, name) for name in ("source", "site", "warnings"))
        gather(root, source, out, repository)
        flags = ["-q", "-c", ROOT / "site", "-d", Path(folder, "trees"), "-w", log]
        if build_main([*map(str, [*flags, "-D", f"checkout={root}", source, out])]):
            raise ValueError("Sphinx failed; it says why above.")
        (out / ".nojekyll").touch()  # or GitHub Pages hides the folders that start with "_"
        shutil.rmtree(root / "build/site", ignore_errors=True)
        out.rename(root / "build/site")
        return re.findall(r"(?:WARNING|ERROR|CRITICAL): (.*)", log.read_text(encoding="utf-8"))


def gather(root: Path, source: Path, out: Path, repository: Repository | None) -> None:
    """Put the pages in `source`, and the players and downloads straight in `out`.

    Sphinx sees nothing else, so no link or directive can bring a solution onto the site. Pages keep
    their places in the repository, and so their links to each other.
    """

    def listed(pattern: str) -> list[str]:
        return sorted(path.relative_to(root).as_posix() for path in root.glob(pattern))

    course, assignments = listed("notebooks/[0-9]*.ipynb"), listed("notebooks/assignments/*.ipynb")
    course += listed("notebooks/one_class.ipynb") + listed("notebooks/glossary.ipynb")
    notebooks = {path: _read(root, path) for path in course + assignments}
    for path, notebook in notebooks.items():
        _write(out / path, (root / path).read_bytes())
        try:
            pages = lessons.adapt(notebook, path, repository)
        except ValueError as error:
            raise ValueError(f"The players of {path} could not be recorded. {error}") from None
        _write(source / path, nbformat.v4.writes(notebook))
        for place, page in pages.items():
            _write(out / place, page)

    readme = (root / "README.md").read_text(encoding="utf-8")
    manual = sorted(listed("docs/*.md"), key=lambda path: _rank(path, readme))
    pictures = [path for path in listed("docs/**/*") if Path(path).suffix.lower() in PICTURES]
    for path in "README.md", *manual, *pictures, *listed("LICENSE"):
        _write(source / path, (root / path).read_bytes())

    modules = {f"reference/{m.__name__}.rst": m for m in reference.public_modules()}
    for path, module in modules.items():
        _write(source / path, reference.page(module))

    home = (root / "site/index.md").read_text(encoding="utf-8")
    parts = {"Lessons": course, "Assignments": assignments}
    parts |= {"Manual": ["Overview <README.md>", *manual], "Reference": list(modules)}
    for caption, entries in parts.items():
        home += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```\n"])
    _write(source / "index.md", home)


def _read(root: Path, path: str) -> nbformat.NotebookNode:
    try:
        notebook = nbformat.read(root / path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook: {error}") from None
    if solutions.holds_answers(notebook):
        raise ValueError(
            f"{path} holds answers, or has been run, and the site must show no solution. "
            "Move it elsewhere; `make assignments` writes fresh student copies."
        )
    return notebook


def _rank(path: str, readme: str) -> int:
    """The manual's pages come in the order of the README's table, and then any others."""
    row = re.search(rf"^\| \[[^]]*\]\({re.escape(path)}\) \|", readme, re.M)
    return row.start() if row else len(readme)


def _write(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--repository",
        help="your public copy, as OWNER/REPO on GitHub or as an address: "
        "gives each notebook Binder and Colab buttons",
    )
    parser.add_argument("--branch", help="the branch that the buttons open (default: main)")
    args = parser.parse_args(argv)
    if args.branch and not args.repository:
        parser.error("a branch needs a repository")
    try:
        repository = Repository.parse(args.repository, args.branch) if args.repository else None
        warnings = build(ROOT, repository)
    except (ValueError, OSError) as error:
        print(f"The site was not built. {error}", file=sys.stderr)
        return 1
    if repository and not repository.colab(""):
        print("Colab opens notebooks from GitHub only, so there are buttons for Binder alone.")
    print(f"Built build/site{f', with {len(warnings)} warning(s) above' if warnings else ''}.")
    print("To see it: python -m http.server --bind 127.0.0.1 --directory build/site")
    return 0


if __name__ == "__main__":
    sys.exit(main())
