"""`find_modes` for every numeric column of a table, and for every group of its rows."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import false_discovery_control

from ..._base.checks import (
    MAX_MAGNITUDE,
    MAX_MODES,
    check_choice,
    check_int,
    check_resolution,
    check_support,
)
from ..._base.parallel import run
from ..._modes import find_modes
from .columns import Arguments, Columns
from .result import Row, Scan

__all__ = ["Scan", "scan"]

MIN_VALUES = 10  # with fewer, a test can find nothing and would only raise the others' q-values


def scan(
    table: Any,
    by: Any = None,
    n_jobs: int | None = None,
    *,
    k: int | None = None,
    log: bool = False,
    support: tuple[float, float] = (-np.inf, np.inf),
    nan_policy: str = "omit",
    resolution: float | str = "auto",
    counts: Any = None,
    weights: Any = None,
    progress: bool = True,
) -> Scan:
    """Find the modes of each numeric column, and rank the columns by the evidence for a second one.

    A column that cannot be tested, such as a constant or very short one, gets a row with a note.

    Parameters
    ----------
    table : DataFrame, dict or array_like of shape (n, p)
        A pandas or Polars DataFrame, a dict of columns, or an array whose columns are named
        0, 1, ... Columns of text, dates or booleans are passed over.
    by : column name, list of names, or array_like of shape (n,), optional
        Scan each group of rows separately. A row whose group is missing is left out.
    n_jobs : int, optional
        The number of worker processes; -1 is one for each core. By default 1, unless an enclosing
        ``joblib.parallel_config`` says otherwise. That can also choose threads or a Dask cluster.
    k, log, support, resolution
        As in `find_modes`, for every column.
    nan_policy : {"omit", "raise"}
        Missing values are left out. With "raise", a column that has any is not tested.
    counts, weights : column name or array_like of shape (n,), optional
        As in `find_modes`. A row that lacks its count or weight is left out.
    progress : bool
        Whether a long scan shows a progress bar.

    Returns
    -------
    Scan

    Examples
    --------
    >>> import kmodal
    >>> table = {"even": range(300), "wait": kmodal.datasets.load("geyser")}
    >>> result = kmodal.scan(table)
    >>> result.to_pandas()["column"].tolist(), result["wait"].k
    (['wait', 'even'], 2)
    """
    # A wrong option is an error, and not a note on every column.
    options = {
        "k": None if k is None else check_int("k", k, 1, MAX_MODES),
        "log": log,
        "support": check_support(support, None),
        "resolution": resolution,
    }
    check_resolution(resolution, np.array([0, MAX_MAGNITUDE]))
    omit = check_choice("nan_policy", nan_policy, ("omit", "raise")) == "omit"
    columns = Columns(table)
    samples = columns.samples(by, omit, counts=counts, weights=weights)
    tasks = list(samples.items())
    rows = run(partial(_row, options), tasks, n_jobs=n_jobs, progress=progress, label="columns")
    return Scan(_ranked(rows), samples, options, tuple(columns.remarks))


def _row(options: dict[str, Any], task: tuple[tuple[Hashable, Hashable], Arguments]) -> Row:
    """The summary of one column. A worker returns only this, which is quicker to send."""
    (column, group), sample = task
    x = sample["x"]
    n = int(sample["counts"].sum()) if "counts" in sample else len(x)
    row: Row = {"column": column, "group": group, "n": n, "k": None, "modes": (), "knots": ()}
    row |= {"pvalue": np.nan, "qvalue": np.nan}
    if n < MIN_VALUES:
        return row | {"notes": (f"Not tested: too few values. It needs at least {MIN_VALUES}.",)}
    if x.min() == x.max():
        return row | {"notes": (f"Not tested: it is constant, every value is {x[0]:g}.",)}
    try:
        found = find_modes(**sample, **options)
    except ValueError as error:
        return row | {"notes": (f"Not tested: {error}",)}
    return row | {
        "k": found.k,
        "modes": tuple(found.modes.tolist()),
        "knots": tuple(found.knots.tolist()),
        "pvalue": float(found.pvalues[0]),
        "notes": found.notes,
    }


def _ranked(rows: list[Row]) -> tuple[Row, ...]:
    """Smallest p-value first and untested rows last, with the q-values of Benjamini-Hochberg."""
    tested = sorted((row for row in rows if row["k"]), key=lambda row: row["pvalue"])
    qvalues = false_discovery_control([row["pvalue"] for row in tested]) if tested else []
    ranked = [row | {"qvalue": float(q)} for row, q in zip(tested, np.ravel(qvalues), strict=True)]
    return (*ranked, *(row for row in rows if not row["k"]))
