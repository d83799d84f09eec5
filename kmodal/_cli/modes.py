"""Find the modes of a column of numbers from a file, and the valleys between them."""

import argparse
from functools import partial

from .._modes import find_modes
from . import column


def configure(parser: argparse.ArgumentParser) -> None:
    column.configure(parser)
    parser.add_argument("--log", action="store_true", help="find the modes of the logarithms")


def run(args: argparse.Namespace) -> None:
    estimate = partial(find_modes, k=args.k, log=args.log, resolution=args.resolution)
    column.report(args, "find_modes", estimate)
