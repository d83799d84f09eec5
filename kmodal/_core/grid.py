"""The coarse grid: M - 1 candidate knots, which cut the support into M cells."""

from itertools import pairwise
from typing import Any

import numpy as np

from .._base.checks import MAX_CELLS, check_int, check_knots
from .._base.search import Rising, first_at_least, long_steps
from .._base.types import Floats, Ints
from .._fitters.histogram import valleys
from .._sample.sample import Sample, into_gaps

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
    low, high = sample.data.values[[0, -1]]
    knots = low + (high - low) * (np.arange(1, cells) / cells)  # equal fractions, equal knots
    values, step = sample.data.values, sample.resolution
    return into_gaps(knots, values[:-1], values[1:], 1e-9 * step, 1e-4 * step)


def _adaptive(sample: Sample, k: int) -> Floats:
    """A grid that spends its knots where the data are, however far the outliers lie.

    Each knot is the middle of a gap between two points. The first are the valleys of the best
    k-modal histogram. The others even out the cells, whose size counts points and length alike.
    """
    x, wanted, (left, right) = sample.data, CELLS_PER_MODE * k - 1, sample.gaps
    lowest = sample.between_points(valleys(sample, k)) if k > 1 else np.empty(0)
    seeds = first_at_least(lambda i: x.rank(right[i]), len(right), x.rank(lowest))
    seeds = np.unique(seeds.clip(max=len(right) - 1))
    chosen = _spread_out(_sizes(sample), len(right), seeds, min(wanted, len(right)))
    knots = sample.between_points(left[chosen] + (right[chosen] - left[chosen]) / 2)
    if len(_leftmost_cuts(x.rank(right[sorted(chosen)]), sample, k)) == k - 1:
        return knots
    # A small or heavily tied sample: be sure of one way to cut k pieces, if there is any.
    if len(_leftmost_cuts(x.rank(right), sample, k)) < k - 1:  # only through heaps, then
        left, right = sample.recorded_gaps
    cuts = _leftmost_cuts(x.rank(right), sample, k)
    middles = left[cuts] + (right[cuts] - left[cuts]) / 2
    sure = into_gaps(middles, left, right, np.inf, 0)
    return np.append(sure, knots[~np.isin(x.rank(knots), x.rank(sure))])[:wanted]


def _sizes(sample: Sample) -> Rising:
    """For a gap: the share of the points on its left, plus the share of the length."""
    x, (left, right) = sample.data, sample.gaps
    # No step counts for more than this, or one outlier would claim half of the grid.
    most = max(x[-1 - len(x) // 10] - x[len(x) // 10], sample.resolution) / 10

    def end(i: Ints) -> Floats:
        return np.where(i > 0, right[i - 1], left[0])

    starts = np.append(0, long_steps(end, len(right) + 1, most) + 1)
    stretches = end(np.append(starts[1:] - 1, len(right))) - end(starts)
    before = (stretches + most).cumsum() - stretches - most

    def length(i: Ints) -> Floats:
        stretch = starts.searchsorted(i, "right") - 1
        return (before[stretch] + (end(i) - end(starts[stretch]))) / (before[-1] + stretches[-1])

    return lambda i: (length(i) + length(i + 1)) / 2 + x.rank(right[i]) / x.mass


def _spread_out(size: Rising, gaps: int, seeds: Ints, wanted: int) -> list[int]:
    """`wanted` of the gaps, whose `size` rises from 0 to 2: the seeds, then an even spread."""
    borders = np.concatenate(([0], size(seeds), [2]))
    cells = np.ones(len(seeds) + 1, dtype=int)
    for _ in range(wanted - len(seeds)):
        cells[(np.diff(borders) / cells).round(9).argmax()] += 1
    evenly = zip(pairwise(borders), cells, strict=True)
    targets = np.concatenate([np.linspace(*ends, count + 1)[1:-1] for ends, count in evenly])
    targets -= 1e-7  # of two as near, the left
    near = first_at_least(size, gaps, targets)[:, None] + np.arange(-wanted, wanted)
    near, chosen = near.clip(0, gaps - 1), seeds.tolist()
    for row, misses in zip(near, np.abs(size(near) - targets[:, None]), strict=True):
        order = row[misses.argsort(kind="stable")].tolist()
        chosen.append(next(gap for gap in order if gap not in chosen))
    return chosen


def _leftmost_cuts(ranks: Floats, sample: Sample, k: int) -> list[int]:
    """Up to k - 1 indices of `ranks`, each the first that leaves every piece enough points."""
    cuts: list[int] = []
    while len(cuts) < k - 1:
        i = int(ranks.searchsorted((ranks[cuts[-1]] if cuts else 0) + sample.min_points))
        if i == len(ranks) or ranks[i] > sample.data.mass - sample.min_points:
            break
        cuts.append(i)
    return cuts
