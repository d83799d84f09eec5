"""Grade a download of submitted notebooks into a CSV file. This runs the students' code."""

import argparse
from datetime import date, datetime, time
from pathlib import Path


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Run it again at any time: it grades only what changed, and keeps every mark."
    add = parser.add_argument
    add("submissions", type=Path, help="the zip from Canvas, Moodle or Blackboard, or a folder")
    add_table(parser)
    add("--roster", type=Path, metavar="FILE", help="your exported gradebook, or one id a line")
    add("--groups", type=Path, metavar="FILE", help="a table of ids and their groups, for Canvas")
    add("--source", type=Path, metavar="DIR", help="holds NAME/NAME.ipynb, with the solutions")
    add("--assignment", metavar="NAME", help="grade only this one")
    add("--due", type=_deadline, metavar="TIME", help="such as 2027-03-01T17:00, in local time")
    add("--timeout", type=int, default=60, help="seconds for a cell (default: %(default)s)")
    add_jobs(parser)
    add(
        "--separator",
        choices=("comma", "semicolon"),
        help="for the CSV file; semicolon also writes 5,5 for 5.5 (default: as before, or comma)",
    )
    add("--force", action="store_true", help="also run the notebooks that have not changed")


def run(args: argparse.Namespace) -> None:
    from kmodal_grading.grade import grade

    names = "source", "assignment", "roster", "groups", "due", "timeout", "jobs", "force"
    options = {name: getattr(args, name) for name in names}
    grade(args.submissions, args.csv, separator=args.separator, **options)


def add_table(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "csv", type=Path, nargs="?", default="grades.csv", help="default: %(default)s"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=_count, metavar="N", help="notebooks at a time (default: one for each core)"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def _deadline(text: str) -> datetime:
    """A day with no time means the end of that day."""
    try:
        if len(text) <= len("2027-03-01"):
            return datetime.combine(date.fromisoformat(text), time.max)
        return datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 2027-03-01T17:00") from None
