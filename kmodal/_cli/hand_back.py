"""Write each student's feedback, the filled gradebook and a summary. This runs their code."""

import argparse
from pathlib import Path

from .grade import add_jobs, add_table


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_table(parser)
    add("--assignment", metavar="NAME", help="default: those of the last kmodal grade")
    add("--gradebook", type=Path, metavar="FILE", help="your export (default: the roster)")
    add("--column", metavar="NAME", help="its column to fill, if not named after the assignment")
    add("--scale", action="store_true", help="scale the points to that column's maximum")
    add_jobs(parser)


def run(args: argparse.Namespace) -> None:
    from kmodal_grading.hand_back import hand_back

    options = {name: getattr(args, name) for name in ("assignment", "column", "scale", "jobs")}
    hand_back(args.csv, book=args.gradebook, **options)
