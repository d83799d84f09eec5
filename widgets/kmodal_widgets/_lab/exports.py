"""What leaves DataLab: Python lines and CSV tables. A user's names stay plain text in both."""

import csv
import io
from typing import Any

import numpy as np

import kmodal
from kmodal._base.types import Floats
from kmodal._display.clusters import Clusters
from kmodal._display.plot import window

from .._kit.controls import Data

DENSITY_FILE, CLUSTERS_FILE = "kmodal-density.csv", "kmodal-clusters.csv"
MODES_DENSITY_FILE, MODES_CLUSTERS_FILE = "kmodal-modes-density.csv", "kmodal-modes-clusters.csv"
MOST_WRITTEN = 2000  # numbers that the Python lines spell out
TOO_MANY = "# Too many numbers to list: download the clusters, and put that file here."
_DIALECT = {"delimiter": ",", "decimal": ".", "header": True}


def call(function: str, *args: Any, **keywords: Any) -> str:
    """The text of a call. `repr` makes a literal of any name, whatever it holds."""
    given = [*map(repr, args), *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"{function}({', '.join(given)})"


def numbers_code(x: Floats) -> str:
    """A line that gives `x` exactly: the numbers themselves, or else their download."""
    if len(x) <= MOST_WRITTEN:
        return f"x = {x.tolist()}"
    line = call("x = kmodal.read_sample", CLUSTERS_FILE, 0, **_DIALECT)
    return f"{TOO_MANY}\n{line}"


def table_code(table: dict[str, Any]) -> str:
    """The same, for values with their counts or weights, or a binned table."""
    x = table["x"]
    if isinstance(x, tuple):
        pair = repr(tuple(part.tolist() for part in x)).replace("inf", "float('inf')")
        return f"table = {{'x': {pair}}}"
    if len(x) <= MOST_WRITTEN or len(table) > 2:  # a file can give counts or weights, not both
        lists = {name: column.tolist() for name, column in table.items()}
        return f"table = {lists}".replace("nan", "float('nan')")
    line = call("table = kmodal.read_table", CLUSTERS_FILE, 0, **{[*table][1]: 1}, **_DIALECT)
    return f"{TOO_MANY}\n{line}"


def _data(data_code: str) -> str:
    """How a call takes what `data_code` gives."""
    return "**table" if data_code.rpartition("\n")[2].startswith("table") else "x"


def fit_code(data_code: str, fitter: Any, k: int, knots: Floats | None) -> str:
    """The lines that give `fit`, and `by_hand` if the user has placed `knots`."""
    if isinstance(fitter, str):
        option, note = f", fitter={fitter!r}" * (fitter != "adjusted_kde"), ""
    elif type(fitter) in (kmodal.AdjustedKDE, kmodal.Grenander, kmodal.LogConcave):
        option, note = f", fitter=kmodal.{fitter!r}", ""
    else:
        option, note = ", fitter=fitter", "  # fitter is the object that you gave DataLab"
    start = f"kmodal.fit({_data(data_code)}, k={k}{option}"
    lines = ["import kmodal", data_code, f"fit = {start}){note}"]
    if knots is None:
        return "\n".join([*lines, "fit.plot()"])
    lines.append(f"by_hand = {start}, grid={knots.tolist()}, refine=False)")
    return "\n".join([*lines, "by_hand.plot()"])


def modes_code(data_code: str, k: int | None, log: bool) -> str:
    """The lines that give the answer of `find_modes`."""
    if data_code.startswith(TOO_MANY):  # read the file that the button under these lines saves
        data_code = data_code.replace(CLUSTERS_FILE, MODES_CLUSTERS_FILE)
    options = f", k={k}" * (k is not None) + ", log=True" * log
    found = f"found = kmodal.find_modes({_data(data_code)}{options})"
    return "\n".join(["import kmodal", data_code, found, "found.plot()"])


def density_csv(data: Data, fit: Clusters) -> str:
    """Even steps across the picture, and more rows wherever the probability is."""
    even, dense = np.linspace(*window(fit._sample.data), 401), fit.ppf(np.linspace(0, 1, 401)[1:-1])
    t = np.unique(np.concatenate([even, dense, fit.modes, fit.knots]))
    return _table(data.label, t, density=fit.pdf(t), cdf=fit.cdf(t), cluster=fit.predict(t))


def clusters_csv(data: Data, table: dict[str, Any] | None, fit: Clusters) -> str:
    """Each value, in the order given, with its cluster. A class has that of its middle."""
    x, *_ = (given := table or {"x": data.x}).values()
    if isinstance(x, tuple):
        counts, edges = x
        middles = ((edges[:-1] + edges[1:]) / 2).clip(*fit._sample.data.values[[0, -1]])
        columns = {"to": edges[1:], "count": counts, "cluster": fit.predict(middles)}
        return _table(f"{data.label} from", edges[:-1], **columns)
    seen = ~np.isnan(x)
    tallies = {name[:-1]: column[seen] for name, column in given.items() if name != "x"}
    return _table(data.label, x[seen], **tallies, cluster=fit.predict(x[seen]))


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
