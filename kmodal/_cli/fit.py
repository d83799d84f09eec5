"""Fit the paper's density to a column of numbers from a file, and print the summary."""

import argparse
from functools import partial

from .._inference.fit import fit
from . import column


def configure(parser: argparse.ArgumentParser) -> None:
    column.configure(parser)
    parser.add_argument(
        "--fitter", default="adjusted_kde", help="adjusted_kde (default), grenander, log_concave"
    )


def run(args: argparse.Namespace) -> None:
    estimate = partial(fit, k=args.k, fitter=args.fitter, resolution=args.resolution)
    column.report(args, args.fitter, estimate)
