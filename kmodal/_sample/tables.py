"""Data that come counted, weighted or binned: their checks, and their one form inside."""

from typing import Any, NamedTuple

import numpy as np

from .._base.checks import check_sample, to_floats
from .._base.types import Floats, Ints
from .points import Points, runs

MAX_COUNT = 10**15  # floats count exactly up to here
LIGHTEST = 1e-8  # a weight above 0 counts for at least this share of the largest


class Rows(NamedTuple):
    """Weighted data in order: `counts[i]` points lie at `x[i]`, and each weighs `weights[i]`."""

    x: Floats
    counts: Ints
    weights: Floats

    @property
    def each(self) -> Floats:
        """The weights, scaled to add up to Kish's effective sample size. So do their squares."""
        masses = self.counts * self.weights
        return self.weights * (masses.sum() / (masses @ self.weights))

    def points(self) -> Points:
        """The distinct values, each with its share of the effective sample size."""
        return Points(*runs(self.x, self.counts), runs(self.x, self.counts * self.each)[1])


def count_up(x: Any, counts: Any, weights: Any, nan_policy: str) -> tuple[Points, Rows | None]:
    """Check a user's data. The rows are None unless the weights differ."""
    if counts is None and weights is None:
        data = check_sample(x, nan_policy)
        data.sort()
        return Points.of(data), None
    data = to_floats(x, masked=np.nan)
    times = np.ones(len(data), np.int64) if counts is None else check_counts(counts, len(data))
    heavy = np.ones(len(data)) if weights is None else _check_amounts("weights", weights, len(data))
    absent = (times == 0) | (heavy == 0)
    if absent.all() and len(data):
        raise ValueError("Every value has a count or a weight of 0, so there is nothing to fit.")
    absent |= np.ma.getmaskarray(x).ravel() if np.ma.isMaskedArray(x) else False
    if not absent.all():  # a value that is there stands in for those that are not
        data[absent] = data[np.argmax(~absent & ~np.isnan(data))]
    check_sample(data, nan_policy)
    kept = np.flatnonzero(~absent & ~np.isnan(data))
    # Rounded, so that not even the last bit depends on the weights' scale.
    heavy = np.maximum(heavy / heavy[kept].max(), LIGHTEST).clip(max=1).round(12)
    if heavy[kept].min() == 1:
        kept = kept[data[kept].argsort()]
        return Points(*runs(data[kept], times[kept])), None
    kept = kept[np.lexsort((heavy[kept], data[kept]))]
    data, heavy = data[kept], heavy[kept]
    starts = np.flatnonzero(np.append(True, (np.diff(data) > 0) | (np.diff(heavy) != 0)))
    rows = Rows(data[starts], np.add.reduceat(times[kept], starts), heavy[starts])
    points = rows.points()
    if points.mass < 1.5:
        raise ValueError(
            f"The weights leave an effective sample size of {points.mass:.2f}, because one point "
            "outweighs all the others. Check the largest weight, or cap it."
        )
    return points, rows


def check_counts(counts: Any, size: int) -> Ints:
    """Return `size` whole numbers from 0 up."""
    amounts = _check_amounts("counts", counts, size)
    whole = amounts.round()
    if (broken := np.abs(amounts - whole) > 1e-12 * whole).any():
        raise ValueError(
            f"counts must be whole numbers, but position {broken.argmax()} holds "
            f"{amounts[broken.argmax()]:.15g}. Shares and densities do not say how many points "
            "there are: give the counts behind them. For sampling weights, use weights=."
        )
    if whole.sum() > MAX_COUNT:
        raise ValueError(f"counts add up to {whole.sum():g}, above the limit of {MAX_COUNT:g}.")
    return whole.astype(np.int64)


def _check_amounts(name: str, given: Any, size: int) -> Floats:
    amounts = to_floats(given, name, masked=np.nan)
    if len(amounts) != size:
        table = " If x holds the edges of classes, pass the pair (counts, edges) as x."
        raise ValueError(
            f"x and {name} differ in length: {size:,} and {len(amounts):,}. Give one for each "
            f"value.{table * (name == 'counts' and size == len(amounts) + 1)}"
        )
    for wrong, what in (
        (np.isnan(amounts), "missing (NaN)"),
        (amounts < 0, "negative"),
        (np.isinf(amounts), "infinite"),
    ):
        if wrong.any():
            raise ValueError(
                f"{name} holds {wrong.sum():,} {what} value(s), the first at position "
                f"{wrong.argmax()}. Each must be a finite number from 0 up; 0 leaves its value out."
            )
    return amounts


def as_table(x: Any) -> tuple[Ints, Floats] | None:
    """The checked counts and edges, if `x` is such a pair as `np.histogram` returns."""
    if not isinstance(x, tuple) or len(x) != 2:  # a list of two lists is more likely a slip
        return None
    if not all(hasattr(part, "__len__") and np.ndim(part) == 1 for part in x):
        return None
    counts, edges = sorted(x, key=len)
    if len(edges) != len(counts) + 1:
        return None
    edges = to_floats(edges, "edges", masked=np.nan)
    if (wrong := ~(edges[1:] > edges[:-1])).any():
        i = wrong.argmax()
        raise ValueError(f"The edges must rise, but {edges[i]:g} is followed by {edges[i + 1]:g}.")
    counts = check_counts(counts, len(counts))
    if (counts > 0).sum() < 2 or np.isfinite(edges).sum() < 2:
        raise ValueError("A binned table needs points in two classes, and two finite edges.")
    check_sample(edges[np.isfinite(edges)])
    return counts, edges
