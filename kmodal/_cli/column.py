"""What `kmodal fit` and `kmodal modes` share: read a column, then print and plot the answer."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._display.clusters import Clusters
from .._modes import Modes
from .._reader import Reading, read_bytes
from .._reader.rows import as_bytes, rows_with_clusters
from . import files

JSON_VERSION = 1


def configure(parser: argparse.ArgumentParser) -> None:
    files.configure(parser)
    add = parser.add_argument
    add("--json", action="store_true", help="print JSON instead of the summary")
    add("--labels", type=Path, metavar="OUT", help="save your rows as CSV, with a column `cluster`")


def report(args: argparse.Namespace, name: str, estimate: Callable[..., Clusters]) -> None:
    """Apply `estimate`, which the JSON calls `name`, to the column that `args` describe."""
    files.check_outputs(args, args.labels)
    with files.advice_as_flags():
        reading = read_bytes(*files.content(args), **files.reader_options(args))
    files.warn(reading.notes, args)
    with files.advice_as_flags(), reading.advice_on_log():
        fit = estimate(**reading.arguments)
    if args.plot:
        _save_plot(fit, reading.name, args.plot)
    if args.labels:
        rows = rows_with_clusters(reading, fit.knots, files.delimiter_for(args.labels))
        args.labels.write_bytes(as_bytes(rows))
    record = _record(fit, name, reading, args)
    print(json.dumps(record, indent=2) if args.json else _with_log_flag(str(fit), args))


def _with_log_flag(text: str, args: argparse.Namespace) -> str:
    """A note advises log=True. Only `kmodal modes` has that option."""
    return text.replace("log=True", "--log" if "log" in args else "kmodal modes --log")


def _save_plot(fit: Clusters, label: str, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    ax = figure.subplots()
    fit.plot(ax=ax)
    if label:
        ax.set_xlabel(label + ax.get_xlabel().removeprefix("value"), parse_math=False)
    figure.savefig(path, dpi=150)


def _record(fit: Clusters, name: str, reading: Reading, args: argparse.Namespace) -> dict[str, Any]:
    record = {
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
        "notes": [
            *map(files.as_flags, reading.notes),
            *(_with_log_flag(n, args) for n in fit.notes),
        ],
    }
    if isinstance(fit, Modes):
        is_close = (fit._on_log_scale or fit)._rival is not None
        record |= {"log": args.log, "pvalues": fit.pvalues.tolist(), "close_call": is_close}
    return record
