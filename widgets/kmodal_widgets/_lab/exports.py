"""What leaves DataLab: Python lines and CSV tables. A user's names stay plain text in both."""

import csv
import io
from typing import Any

import numpy as np

import kmodal
from kmodal._base.clusters import Clusters
from kmodal._base.types import Floats
from kmodal._display.plot import window

from .._kit.controls import Data

DENSITY_FILE, CLUSTERS_FILE = "kmodal-density.csv", "kmodal-clusters.csv"
MODES_DENSITY_FILE, MODES_CLUSTERS_FILE = "kmodal-modes-density.csv", "kmodal-modes-clusters.csv"
MOST_WRITTEN = 2000  # numbers that the Python lines spell out
TOO_MANY = "# Too many numbers to list: download the clusters, and put that file here."


def call(function: str, *args: Any, **keywords: Any) -> str:
    """The text of a call. `repr` makes a literal of any name, whatever it holds."""
    given = [*map(repr, args), *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"{function}({', '.join(given)})"


def numbers_code(x: Floats) -> str:
    """A line that gives `x` exactly: the numbers themselves, or else their download."""
    if len(x) <= MOST_WRITTEN:
        return f"x = {x.tolist()}"
    line = call("x = kmodal.read_sample", CLUSTERS_FILE, 0, delimiter=",", decimal=".", header=True)
    return f"{TOO_MANY}\n{line}"


def fit_code(data_code: str, fitter: Any, k: int, knots: Floats | None) -> str:
    """The lines that give `fit`, and `by_hand` if the user has placed `knots`."""
    if isinstance(fitter, str):
        option, note = f", fitter={fitter!r}" * (fitter != "adjusted_kde"), ""
    elif type(fitter) in (kmodal.AdjustedKDE, kmodal.Grenander, kmodal.LogConcave):
        option, note = f", fitter=kmodal.{fitter!r}", ""
    else:
        option, note = ", fitter=fitter", "  # fitter is the object that you gave DataLab"
    lines = ["import kmodal", data_code, f"fit = kmodal.fit(x, k={k}{option}){note}"]
    if knots is None:
        return "\n".join([*lines, "fit.plot()"])
    lines.append(f"by_hand = kmodal.fit(x, k={k}{option}, grid={knots.tolist()}, refine=False)")
    return "\n".join([*lines, "by_hand.plot()"])


def modes_code(data_code: str, k: int | None) -> str:
    """The lines that give the answer of `find_modes`."""
    if data_code.startswith(TOO_MANY):  # read the file that the button under these lines saves
        data_code = data_code.replace(CLUSTERS_FILE, MODES_CLUSTERS_FILE)
    found = f"found = kmodal.find_modes(x{f', k={k}' * (k is not None)})"
    return "\n".join(["import kmodal", data_code, found, "found.plot()"])


def density_csv(data: Data, fit: Clusters) -> str:
    """Even steps across the picture, and more rows wherever the probability is."""
    even, dense = np.linspace(*window(data.x), 401), fit.ppf(np.linspace(0, 1, 401)[1:-1])
    t = np.unique(np.concatenate([even, dense, fit.modes, fit.knots]))
    return _table(data.label, t, density=fit.pdf(t), cdf=fit.cdf(t), cluster=fit.predict(t))


def clusters_csv(data: Data, fit: Clusters) -> str:
    """Each value, in the order given, with its cluster."""
    return _table(data.label, data.x, cluster=fit.predict(data.x))


def _table(name: str, values: Floats, **columns: Any) -> str:
    name = " ".join(name.split())
    if not name or name.casefold() in columns:
        name = f"{name} (data)".strip()
    if name[0] in "=+-@＝＋－＠":  # a spreadsheet would take it for a formula
        name = f"'{name}"
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow([name, *columns])
    writer.writerows(zip(*(c.tolist() for c in (values, *columns.values())), strict=True))
    return file.getvalue()
