"""Find the modes of every numeric column of a file, and rank them by the evidence for a second."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .._base.checks import check_int
from .._inference.scan import Scan, scan
from .._inference.scan.result import FIELDS, PRINTED_ROWS
from .._reader import Options, table_of
from .._reader.rows import as_bytes, as_csv
from .._reader.whole import read_all_columns
from . import files


def configure(parser: argparse.ArgumentParser) -> None:
    files.configure(parser, one_column=False)
    add = parser.add_argument
    add("--by", action="append", default=[], metavar="C", help="scan each group in this column")
    add("--log", action="store_true", help="find the modes of the logarithms")
    add("--csv", type=Path, metavar="OUT", help="save all the rows as CSV")
    add("--top", type=int, default=PRINTED_ROWS, metavar="N", help="how many rows to print")
    add("--jobs", type=int, metavar="N", help="worker processes; -1 is one for each core")


def run(args: argparse.Namespace) -> None:
    files.check_outputs(args, args.csv)
    check_int("--top", args.top, 0)
    with files.advice_as_flags():
        options = Options(**files.reader_options(args))
        table = table_of(*files.content(args), options)
        arguments = read_all_columns(table, options, args.by)
    files.warn(table.notes, args)
    arguments |= {"k": args.k, "log": args.log, "resolution": args.resolution}
    result = scan(**arguments, n_jobs=args.jobs, progress=sys.stderr.isatty())
    if args.csv:
        args.csv.write_bytes(as_bytes(_as_csv(result, files.delimiter_for(args.csv) or ",")))
    print(result._as_text(args.top).replace("log=True", "--log"))
    if args.plot:
        from matplotlib.figure import Figure

        result.plot(figure=(figure := Figure()))
        figure.savefig(args.plot, dpi=150)


def _as_csv(result: Scan, delimiter: str) -> str:
    rows = ([_entry(name, row[name]) for name in FIELDS] for row in result._rows)
    return as_csv([FIELDS, *rows], delimiter)


def _entry(name: str, value: Any) -> str:
    if name in ("modes", "knots"):
        return str(list(value))
    if isinstance(value, tuple):
        return (" " if name == "notes" else ", ").join(value)
    return "" if value is None or value != value else str(value)
