"""Mark the written answers in nbgrader's formgrader, which only this machine can reach."""

import argparse

from .grade import add_table


def configure(parser: argparse.ArgumentParser) -> None:
    add_table(parser)
    parser.add_argument("--port", type=int, help="default: the first free one from 8888")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(args: argparse.Namespace) -> None:
    from kmodal_grading.formgrader import mark

    mark(args.csv, args.port, browser=not args.no_browser)
