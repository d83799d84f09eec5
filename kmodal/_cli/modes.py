"""Find the modes of a column of numbers from a file, and the valleys between them."""

import argparse
from functools import partial

from .._modes import find_modes
from . import column


def configure(parser: argparse.ArgumentParser) -> None:
    column.configure(parser)


def run(args: argparse.Namespace) -> None:
    column.report(args, "find_modes", partial(find_modes, k=args.k, resolution=args.resolution))
