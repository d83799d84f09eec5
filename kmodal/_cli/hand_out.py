"""Write a git repository for the students and for Binder, with no solution in it."""

import argparse
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="a new folder, or an earlier one to update")
    add("--source", type=Path, metavar="DIR", help="your own assignments, as NAME/NAME.ipynb")
    add("--repository", type=Path, metavar="DIR", help="kmodal's, if it was installed from a wheel")


def run(args: argparse.Namespace) -> None:
    from kmodal_grading.hand_out import hand_out

    hand_out(args.folder, args.repository, args.source)
