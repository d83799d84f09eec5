"""The coarse grid: M - 1 candidate knots, which cut the support into M cells."""

from itertools import pairwise
from typing import Any

import numpy as np

from .._base.checks import MAX_CELLS, check_int, check_knots
from .._base.histogram import valleys
from .._base.sample import Sample, into_gaps
from .._base.types import Floats, Ints

CELLS_PER_MODE = 5


def make_grid(sample: Sample, k: int, grid: Any) -> Floats:
    """The sorted candidate knots that the `grid` argument of `fit` stands for."""
    if grid is None:
        knots = _adaptive(sample, k)
    elif np.isscalar(grid):
        knots = _even(sample, check_int("grid", grid, 1, MAX_CELLS))
    else:
        knots = check_knots(grid, sample.support)
    return np.unique(knots[knots < sample.support[1]])


def _even(sample: Sample, cells: int) -> Floats:
    """The paper's grid. A knot that falls on a data point is put a hair to its left."""
    low, high = sample.x[0], sample.x[-1]
    knots = low + (high - low) * (np.arange(1, cells) / cells)  # equal fractions, equal knots
    values, step = sample.values, sample.resolution
    return into_gaps(knots, values[:-1], values[1:], 1e-9 * step, 1e-4 * step)


def _adaptive(sample: Sample, k: int) -> Floats:
    """A grid that spends its knots where the data are, however far the outliers lie.

    Each knot is the middle of a gap between two points. The first are the valleys of the best
    k-modal histogram. The others even out the cells, whose size counts points and length alike.
    """
    x, n, wanted = sample.x, len(sample.x), CELLS_PER_MODE * k - 1
    left, right = sample.gaps
    ranks, gaps = x.searchsorted(right), right - left  # the points left of each gap
    bulk = max(x[n - 1 - n // 10] - x[n // 10], sample.resolution)
    lengths = np.diff(right, prepend=left[0])
    lengths = np.minimum(lengths, bulk / 10)  # or one outlier would claim half of the grid
    size = (lengths.cumsum() - lengths / 2) / lengths.sum() + ranks / n

    lowest = sample.between_points(valleys(sample, k)) if k > 1 else np.empty(0)
    seeds = np.unique(ranks.searchsorted(x.searchsorted(lowest)).clip(max=len(ranks) - 1)).tolist()
    chosen = _spread_out(size, seeds, min(wanted, len(ranks)))
    knots = sample.between_points(left[chosen] + gaps[chosen] / 2)
    if len(_leftmost_cuts(ranks[sorted(chosen)], sample, k)) == k - 1:
        return knots
    # A small or heavily tied sample: be sure of one way to cut k pieces, if there is any.
    if len(_leftmost_cuts(ranks, sample, k)) < k - 1:  # only through heaps, then
        left, right = sample.recorded_gaps
    cuts = _leftmost_cuts(x.searchsorted(right), sample, k)
    middles = left[cuts] + (right[cuts] - left[cuts]) / 2
    sure = into_gaps(middles, left, right, np.inf, 0)
    return np.append(sure, knots[~np.isin(x.searchsorted(knots), x.searchsorted(sure))])[:wanted]


def _spread_out(size: Floats, seeds: list[int], wanted: int) -> list[int]:
    """`wanted` indices of `size`, which rises from 0 to 2: the seeds, then an even spread."""
    borders = np.concatenate(([0], size[seeds], [2]))
    cells = np.ones(len(seeds) + 1, dtype=int)
    for _ in range(wanted - len(seeds)):
        cells[(np.diff(borders) / cells).round(9).argmax()] += 1
    chosen = list(seeds)
    for (low, high), count in zip(pairwise(borders), cells, strict=True):
        for target in np.linspace(low, high, count + 1)[1:-1] - 1e-7:  # of two as near, the left
            at = size.searchsorted(target)
            near = np.arange(max(0, at - wanted), min(len(size), at + wanted))
            free = near[~np.isin(near, chosen)]
            chosen.append(int(free[np.abs(size[free] - target).argmin()]))
    return chosen


def _leftmost_cuts(ranks: Ints, sample: Sample, k: int) -> list[int]:
    """Up to k - 1 indices of `ranks`, each the first that leaves every piece enough points."""
    cuts: list[int] = []
    while len(cuts) < k - 1:
        i = int(ranks.searchsorted((ranks[cuts[-1]] if cuts else 0) + sample.min_points))
        if i == len(ranks) or ranks[i] > len(sample.x) - sample.min_points:
            break
        cuts.append(i)
    return cuts
