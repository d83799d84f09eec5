"""Generate the student copies of the assignments from their sources, with nbgrader."""

import argparse
import sys
from pathlib import Path

import nbformat

try:
    from kmodal_grading.sources import (
        SOURCES,
        find_sources,
        is_retired,
        leaks,
        read,
        release,
        secret_lines,
    )
except ModuleNotFoundError as error:
    raise SystemExit(str(error)) from None

SOURCE = Path(__file__).resolve().parents[1] / SOURCES


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--source",
        type=Path,
        default=SOURCE,
        metavar="DIR",
        help="holds NAME/NAME.ipynb for each assignment (default: notebooks/assignments/source)",
    )
    parser.add_argument("--out", type=Path, default=SOURCE.parent, metavar="DIR")
    parser.add_argument("--check", action="store_true", help="write nothing; fail if stale")
    args = parser.parse_args(argv)
    try:
        problems = make(find_sources(args.source), args.out, args.check)
    except (ValueError, OSError) as error:
        problems = [str(error)]
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


def make(sources: dict[str, Path], out: Path, check: bool) -> list[str]:
    """Write the copies, or with `check` compare them. Return what is wrong."""
    copies = {
        out / ("retired" if is_retired(read(source)) else "") / source.name: release(source)
        for source in sources.values()
    }
    secrets = {line for source in sources.values() for line in secret_lines(read(source))}
    problems = [f"{path.name} {leak}" for path in copies for leak in leaks(copies[path], secrets)]
    if problems:
        return [*problems, "Nothing was written. Mend the markers, or reword the public line."]
    for path, copy in copies.items():
        if path.exists() and read(path) == copy:
            print(f"{path} is up to date.")
        elif check:
            problems.append(f"{path} is stale. Run: python tools/make_assignments.py")
            if path.exists():
                problems += [f"{path.name} {leak}" for leak in leaks(read(path), secrets)]
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and any(cell.get("execution_count") for cell in read(path).cells):
                problems.append(f"{path} has been worked in. Move or delete it, and run again.")
            else:
                nbformat.write(copy, path)
                print(f"Wrote {path}")
    return problems


if __name__ == "__main__":
    sys.exit(main())
