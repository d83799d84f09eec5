"""`kmodal grade`, as `make grade` runs it."""

import argparse
import sys
from pathlib import Path

from kmodal._cli import attempt, grade


def main(argv: list[str] | None = None) -> int:
    # This repository's grader, and so its sources, however kmodal was installed.
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "grading"))
    parser = argparse.ArgumentParser(description=grade.__doc__)
    grade.configure(parser)
    return attempt(grade.run, parser.parse_args(argv))


if __name__ == "__main__":
    sys.exit(main())
