"""The pooling of adjacent violators, merge by merge, as it builds Grenander's estimator."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import check_int, check_number, check_sample
from .._base.types import Floats, Ints


@dataclass(frozen=True, eq=False)
class PoolStep:
    """The blocks after some merges, and the merge that comes next.

    Attributes
    ----------
    edges : ndarray
        The ends of the blocks. The mode is one of them.
    counts, heights : ndarray
        Each block's number of points and its density, count / (n * width).
    cdf : ndarray
        The cdf at `edges`. Joined by straight lines, it ends as the convex minorant of the
        empirical cdf on the left of the mode and its concave majorant on the right.
    pair : int or None
        Blocks `pair` and `pair + 1` are in the wrong order and merge next. None at the end.
    pooled : float or None
        The height that the two will share.
    loglik : float
        The log-likelihood of these blocks. Every merge lowers it.
    """

    edges: Floats
    counts: Ints
    heights: Floats
    cdf: Floats
    pair: int | None
    pooled: float | None
    loglik: float


@dataclass(frozen=True, eq=False)
class Pooling:
    """A record of all merges, in O(n) memory. `step(i)` rebuilds the picture after i of them.

    Attributes
    ----------
    x : ndarray
        The sorted data.
    mode : float
        The given mode.
    edges, below : ndarray
        The ends of the first blocks, one block for each distinct value, and the number of points
        in the blocks before each end.
    merges : ndarray
        For each merge in turn, the position in `edges` of the boundary that it removes.
    """

    x: Floats
    mode: float
    edges: Floats
    below: Ints
    merges: Ints

    @property
    def n_steps(self) -> int:
        """The number of pictures: one before each merge, and the finished fit."""
        return len(self.merges) + 1

    def step(self, i: int) -> PoolStep:
        """The blocks after `i` merges. Negative `i` counts from the end: -1 is the finished fit."""
        i = check_int("step", i, -self.n_steps, self.n_steps - 1) % self.n_steps
        kept = np.delete(np.arange(len(self.edges)), self.merges[:i])
        edges, cdf = self.edges[kept], self.below[kept] / len(self.x)
        counts = np.diff(self.below[kept])
        heights = counts / (len(self.x) * np.diff(edges))
        pair = pooled = None
        if i < len(self.merges):
            pair = int(kept.searchsorted(self.merges[i])) - 1
            pooled = float((cdf[pair + 2] - cdf[pair]) / (edges[pair + 2] - edges[pair]))
        return PoolStep(edges, counts, heights, cdf, pair, pooled, float(counts @ np.log(heights)))


def pooling(x: ArrayLike, mode: float) -> Pooling:
    """Record how adjacent violators are pooled into Grenander's fit with a known mode.

    Each distinct value starts with a block that reaches to its neighbour on the mode's side. A
    sweep from left to right then merges any two blocks that fall before the mode or rise after it.

    Parameters
    ----------
    x : array_like
        The sample.
    mode : float
        The mode, which must not be a data point.

    Examples
    --------
    >>> record = pooling([0, 2, 4, 5], mode=2.5)
    >>> record.n_steps, record.step(0).pair
    (2, 2)
    >>> record.step(-1).heights.tolist()
    [0.125, 0.5, 0.2]
    """
    data, mode = np.sort(check_sample(x)), check_number("mode", mode)
    values, counts = np.unique(data, return_counts=True)
    if mode in values:
        raise ValueError(
            f"mode = {mode:g} is a data point, where the likelihood has no maximum. "
            "Move the mode a little to one side."
        )
    top = int(values.searchsorted(mode))
    edges, below = np.insert(values, top, mode), np.append(0, counts.cumsum())
    ends, totals = edges.tolist(), below.tolist()
    order = _merges(ends, totals, range(top + 1), 1)
    order += _merges(ends, totals, range(top, len(ends)), -1)
    merges = np.array(order, dtype=np.int64)
    for array in (data, edges, below, merges):
        array.flags.writeable = False
    return Pooling(data, mode, edges, below, merges)


def _merges(edges: list[float], below: list[int], side: range, direction: int) -> list[int]:
    """The boundaries removed on one side, where heights must rise (direction 1) or fall (-1)."""

    def height(start: int, stop: int) -> float:
        return direction * (below[stop] - below[start]) / (edges[stop] - edges[start])

    kept: list[int] = []
    removed = []
    for new in side:
        while len(kept) > 1 and height(kept[-2], kept[-1]) > height(kept[-1], new):
            removed.append(kept.pop())
        kept.append(new)
    return removed
