"""What the commands that read a file share: the reader's options, and checks on what they save."""

import argparse
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._reader import MAX_BYTES, Options, load_file
from .._reader.options import advised_marks

_PLOT_TYPES = ".png", ".pdf", ".svg", ".jpg", ".jpeg"


def configure(parser: argparse.ArgumentParser, one_column: bool = True) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="text, a workbook, JSON or npy; - for a pipe")
    add("-k", type=int, help="the most modes to allow (default: chosen from the data)")
    add(
        "--resolution",
        type=_step,
        default="auto",
        metavar="STEP",
        help="the step of the rounding; 0 takes the values literally (default: inferred)",
    )
    add("--plot", type=Path, metavar="OUT", help="save a picture: .png, .pdf or .svg")
    add = parser.add_argument_group("reading the file, where it leaves a doubt").add_argument
    if one_column:
        add("--column", metavar="C", help="a name, a position from 0, or '*' for all")
    add("--counts", metavar="C", help="the column that says how often each value was seen")
    add("--weights", metavar="C", help="a column of sampling weights")
    add("--sheet", metavar="S", help="a workbook's sheet: a name or a position from 0")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--delimiter", metavar="D", help="one character, tab, space or none")
    add("--encoding", metavar="E", help="such as cp1252 or utf-16")
    add("--header", type=_truth, metavar="True|False", help="whether the first row holds names")
    add("--skip", type=int, default=0, metavar="N", help="lines to ignore at the top")
    add("--missing", action="append", default=[], metavar="TEXT", help="a value to leave out")


def _step(word: str) -> float | str:
    try:
        return word if word == "auto" else float(word)
    except ValueError:
        raise argparse.ArgumentTypeError(f"use a number or auto, not {word!r}") from None


def _truth(word: str) -> bool:
    if word.lower() not in ("true", "false"):
        raise argparse.ArgumentTypeError(f"use True or False, not {word!r}")
    return word.lower() == "true"


def content(args: argparse.Namespace) -> tuple[bytes, str]:
    """The bytes and the name of the file. The name "-" stands for standard input."""
    if str(args.file) == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1), "The input"
    return load_file(args.file)


def reader_options(args: argparse.Namespace) -> dict[str, Any]:
    return {field.name: getattr(args, field.name, None) for field in fields(Options)}


@contextmanager
def advice_as_flags() -> Iterator[None]:
    """Let the errors raised inside name flags, and not Python's keywords."""
    try:
        yield
    except ValueError as error:
        raise ValueError(as_flags(str(error))) from None


def warn(notes: Iterable[str], args: argparse.Namespace) -> None:
    for note in notes:
        warnings.warn_explicit(as_flags(note), UserWarning, str(args.file), 0)


def as_flags(message: str) -> str:
    """Respell advice for a shell: column='x' becomes --column='x'."""
    names = "|".join([*(field.name for field in fields(Options)), "by"])
    if marks := advised_marks(message):
        message = message.replace(f"missing={marks!r}", " ".join(f"missing={m!r}" for m in marks))
    message = re.sub(r"(?<=['\"\d]),(?= counts=)", "", message)
    return re.sub(rf"(?<=[ (])({names})=", r"--\1=", message).replace("log=True", "--log")


def check_outputs(args: argparse.Namespace, table: Path | None) -> None:
    """Refuse a plot or a table that cannot be saved before the work, and not after it."""
    if args.plot and args.plot.suffix.lower() not in _PLOT_TYPES:
        raise ValueError(f"Cannot save a plot as {args.plot.name!r}. End it in .png, .pdf or .svg.")
    if table and table.suffix.lower() not in ("", ".csv", ".tsv", ".txt"):
        raise ValueError(f"Cannot save a table as {table.name!r}. End it in .csv or .tsv.")
    for path in filter(None, [args.plot, table]):
        if not path.parent.is_dir():
            raise ValueError(f"Cannot save {path.name}: create the folder {path.parent} first.")
        if path.exists() and args.file.exists() and path.samefile(args.file):
            raise ValueError(f"Saving {path.name} would replace your data. Choose another name.")


def delimiter_for(table: Path) -> str | None:
    return "\t" if table.suffix.lower() == ".tsv" else None
