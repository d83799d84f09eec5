"""What `kmodal fit` and `kmodal modes` share: read a column, then print and plot the answer."""

import argparse
import ast
import json
import re
import sys
import warnings
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._display import Shown
from .._reader import MAX_BYTES, Options, Reading, read_bytes, read_file

JSON_VERSION = 1
_PLOT_TYPES = ".png", ".pdf", ".svg", ".jpg", ".jpeg"


def configure(parser: argparse.ArgumentParser) -> None:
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
    add("--json", action="store_true", help="print JSON instead of the summary")
    add = parser.add_argument_group("reading the file, where it leaves a doubt").add_argument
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


def report(args: argparse.Namespace, name: str, estimate: Callable[..., Shown]) -> None:
    """Apply `estimate`, which the JSON calls `name`, to the column that `args` describe."""
    if args.plot:
        _check_plot(args.plot)
    reading = _read(args)
    for note in reading.notes:
        warnings.warn_explicit(_as_flags(note), UserWarning, str(args.file), 0)
    fit = estimate(**reading.arguments)
    if args.plot:
        _save_plot(fit, reading.name, args.plot)
    print(json.dumps(_record(fit, name, reading, args), indent=2) if args.json else fit)


def _step(word: str) -> float | str:
    try:
        return word if word == "auto" else float(word)
    except ValueError:
        raise argparse.ArgumentTypeError(f"use a number or auto, not {word!r}") from None


def _truth(word: str) -> bool:
    if word.lower() not in ("true", "false"):
        raise argparse.ArgumentTypeError(f"use True or False, not {word!r}")
    return word.lower() == "true"


def _read(args: argparse.Namespace) -> Reading:
    options = {field.name: getattr(args, field.name) for field in fields(Options)}
    try:
        if str(args.file) == "-":
            return read_bytes(sys.stdin.buffer.read(MAX_BYTES + 1), "The input", **options)
        return read_file(args.file, **options)
    except ValueError as error:
        raise ValueError(_as_flags(str(error))) from None


def _as_flags(message: str) -> str:
    """Respell the reader's advice for a shell: column='x' becomes --column='x'."""
    names = "|".join(field.name for field in fields(Options))
    message = re.sub(r"(?<=missing=)\[.*\](?=[.;])", _repeat_missing, message)
    message = re.sub(r"(?<=['\"\d]),(?= counts=)", "", message)
    return re.sub(rf"(?<=[ (])({names})=", r"--\1=", message)


def _repeat_missing(marks: re.Match[str]) -> str:
    try:
        return " missing=".join(map(repr, ast.literal_eval(marks[0])))
    except (ValueError, SyntaxError):  # a cell's own text, and no advice
        return marks[0]


def _check_plot(path: Path) -> None:
    """Refuse before the fit, not after it."""
    if path.suffix.lower() not in _PLOT_TYPES:
        raise ValueError(f"Cannot save a plot as {path.name!r}. End it in .png, .pdf or .svg.")
    if not path.parent.is_dir():
        raise ValueError(f"Cannot save the plot: create the folder {path.parent} first.")


def _save_plot(fit: Shown, label: str, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    ax = figure.subplots()
    fit.plot(ax=ax)
    if label:
        ax.set_xlabel(label + ax.get_xlabel().removeprefix("value"), parse_math=False)
    figure.savefig(path, dpi=150)


def _record(fit: Shown, name: str, reading: Reading, args: argparse.Namespace) -> dict[str, Any]:
    return {
        "format_version": JSON_VERSION,
        "column": reading.name or None,
        "n": reading.n,
        "counts_column": None if reading.counts is None else reading.tally or None,
        "weights_column": None if reading.weights is None else reading.tally or None,
        "binned": reading.binned,
        "fitter": name,
        "k": int(fit.k),
        "k_chosen": args.k is None,
        "loglik": float(fit.loglik),
        "knots": fit.knots.tolist(),
        "modes": fit.modes.tolist(),
        "weights": fit.weights.tolist(),
        "counts": [int(count) for count in fit.counts],
        "has_peak": [bool(peak) for peak in fit.has_peak],
        "notes": [_as_flags(note) for note in reading.notes] + list(fit.notes),
    }
