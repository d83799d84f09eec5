"""Histograms of a sample. Their bins are made of whole slots, so that no rounding shows in them."""

from typing import NamedTuple

import numpy as np

from .._base.jit import jit, jit_inner
from .._base.types import Floats, Ints
from .rounding import bulk_span
from .sample import Sample

MAX_BINS = 400
STEPS = np.linspace(0, 1, 48)  # from the coarsest histogram of the default rule to the finest
BY_WIDTH = 0.1  # equal counts resolve narrow peaks; some regard for width resolves valleys too
LEAST_JUMPS = 12  # with fewer, a histogram's shape cannot be told from its roughness
LEAST_GROUP = 4  # fewer points beyond a wide gap are outliers, and no group
WIDE, HUGE = 0.2001, 10.0  # gaps, as multiples of the span of the bulk
NEARLY_EMPTY = 2.001  # points in a slot; between values that were not rounded, none is quite empty


class Histograms(NamedTuple):
    """Several histograms of one sample, each in a row. Row i has `sizes[i]` bins.

    `edges` are measured from `origin`. `noise` is each count's variance over that of a Poisson
    count: 1, unless the weights differ. `roughness` is a further such factor, for all the bins.
    """

    origin: float
    sizes: Ints
    edges: Floats
    counts: Floats
    widths: Floats
    noise: Floats
    roughness: float

    @classmethod
    def single(cls, counts: Floats, edges: Floats) -> "Histograms":
        """One histogram of plain counts."""
        rows = np.array([counts, np.diff(edges), np.ones(len(counts))], dtype=float)[:, None]
        return cls(0.0, np.array([len(counts)]), edges[None], rows[0], rows[1], rows[2], 1.0)

    def edges_of(self, row: int) -> Floats:
        """The edges of one histogram, on the axis of the data."""
        return self.origin + self.edges[row, : self.sizes[row] + 1]


def bin_sample(sample: Sample, sizes: Floats, by_width: float = 0.0) -> Histograms:
    """Cut the sample into about `size` bins, for each of `sizes` rounded to a whole number.

    The bins have equal counts if `by_width` is 0, equal widths if it is 1, and else a blend.
    An empty stretch between two groups has a bin to itself, and far outliers are left out.
    """
    origin, edges, ranks = sample.slots
    below, squares = sample.weigh(ranks), sample.weigh(ranks, 2)
    span, most = bulk_span(sample.data), sample.rounding.max_dispersion
    wide = WIDE * (_occupied(edges, ranks, span) if sample.rounding.tied else span)
    found, cuts, counts, widths, noise, is_gap = _bin(
        edges, below, squares, sizes.round(), by_width, wide, HUGE * span
    )
    rough = 1.0 if most == 1 else min(_roughness(counts, widths, noise, is_gap), most)
    return Histograms(origin, found, cuts, counts, widths, noise, rough)


def bins_to_draw(n: float) -> float:
    """The number of bins at which the histogram of `n` points is neither blunt nor ragged."""
    return min(2 * n**0.45, MAX_BINS)


def histograms(sample: Sample) -> Histograms:
    """Those that the default rule reads. After a change to them, run tools/calibrate.py."""
    n = sample.data.mass
    finest = min(3.2 * n**0.4, n / 2, MAX_BINS)
    coarsest = min(9, finest / 2)
    return bin_sample(sample, coarsest * (finest / coarsest) ** STEPS, BY_WIDTH)


def roughness(sample: Sample) -> float:
    """The factor by which ties raise the variance of a bin's count."""
    return 1.0 if sample.rounding.max_dispersion == 1 else histograms(sample).roughness


def _occupied(edges: Floats, below: Floats, span: float) -> float:
    """The `span` of the bulk, or a quarter of it if its points occupy even less than that.

    Among such tight clusters, a narrower gap already separates two groups.
    """
    tenth = below[-1] / 10
    in_bulk = (below[1:] > tenth) & (below[1:] < below[-1] - tenth)
    empty = in_bulk & (below[1:] == below[:-1])
    quarter = span / 4
    return quarter if span - np.diff(edges) @ empty < quarter else span


@jit
def _bin(
    edges: Floats,
    below: Floats,
    squares: Floats,
    sizes: Floats,
    by_width: float,
    wide: float,
    huge: float,
) -> tuple[Ints, Floats, Floats, Floats, Floats, Floats]:
    first, last = _without_outliers(edges, below, huge)
    edges, below, squares = edges[first:last], below[first:last], squares[first:last]
    empty = _empty_slots(edges, below, wide)
    middles, largest = _middles(edges, below, empty, by_width), 0
    for size in sizes:
        largest = max(largest, int(size))
    for flag in empty:
        largest += 2 * flag

    shape = len(sizes), min(largest + 2, len(empty)) + 1
    cuts, counts, widths, noise = np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape)
    found, is_gap = np.zeros(len(sizes), np.int64), np.zeros(shape)
    for row, size in enumerate(sizes):
        start, bins, cuts[row, 0] = 0, 0, edges[0]
        for j in range(1, len(edges)):
            if j < len(empty) and empty[j] == empty[j - 1]:
                same_bin = int(middles[j] * size) == int(middles[j - 1] * size)
                if same_bin or empty[j] or below[j] - below[start] < 1:
                    continue
            count = max(below[j] - below[start], 1e-12)
            counts[row, bins], widths[row, bins] = count, max(edges[j] - edges[start], 1e-290)
            noise[row, bins] = max(squares[j] - squares[start], 1e-12) / count
            cuts[row, bins + 1], is_gap[row, bins] = edges[j], empty[j - 1]
            start, bins = j, bins + 1
        found[row] = bins
    return found, cuts, counts, widths, noise, is_gap


@jit_inner
def _middles(edges: Floats, below: Floats, empty: Ints, by_width: float) -> Floats:
    """How far along the sample each slot's middle lies, from 0 to 1, by count and by width."""
    middles, length = np.zeros(len(empty)), 0.0
    for j in range(len(empty)):
        width = 0.0 if empty[j] else edges[j + 1] - edges[j]
        middles[j], length = length + width / 2, length + width
    for j in range(len(empty)):
        by_count = ((below[j] + below[j + 1]) / 2 - below[0]) / (below[-1] - below[0])
        # A middle that is right on the edge of a bin goes left, in any unit.
        middles[j] = (1 - by_width) * by_count + by_width * middles[j] / max(length, 1e-290) - 1e-9
    return middles


@jit_inner
def _without_outliers(edges: Floats, below: Floats, huge: float) -> tuple[int, int]:
    """The slice of edges without the few points that lie beyond a huge gap."""
    n, first, last = below[-1], 0, len(edges)
    least = max(LEAST_GROUP, n / 1000)
    for j in range(len(edges) - 1):
        if edges[j + 1] - edges[j] > huge and below[j + 1] - below[j] <= NEARLY_EMPTY:
            if below[j] < least:
                first = j + 1
            elif n - below[j + 1] < least:
                last = min(last, j + 1)
    return (first, last) if last - first > 1 else (0, len(edges))


@jit_inner
def _empty_slots(edges: Floats, below: Floats, wide: float) -> Ints:
    """1 for each wide slot that is all but empty, and has a group of points on either side."""
    empty, least = (
        np.zeros(len(edges) - 1, np.int64),
        max(LEAST_GROUP, (below[-1] - below[0]) / 100),
    )
    for j in range(len(empty)):
        bare = edges[j + 1] - edges[j] > wide and below[j + 1] - below[j] <= NEARLY_EMPTY
        empty[j] = bare and min(below[j] - below[0], below[-1] - below[j + 1]) >= least
    return empty


def _roughness(counts: Floats, widths: Floats, noise: Floats, is_gap: Floats) -> float:
    """How many times the Poisson variance the bars jump about by, and at least 1.

    Each log height is compared with the mean of its two neighbours, except beside an empty stretch.
    Of normal noise, 68.3% lies within one standard deviation. That quantile of the squared jumps
    gives their variance, and leaves out the few bars at real peaks and valleys.
    """
    counts = np.where((counts == 0) | (is_gap > 0), np.nan, counts)
    logs, variances = np.log(counts / widths), noise / counts
    expected = variances[:, :-2] + 4 * variances[:, 1:-1] + variances[:, 2:]
    jumps = np.diff(logs, 2) ** 2 / expected
    known = np.isfinite(jumps)
    jumps = jumps[known & (known.sum(axis=1, keepdims=True) >= LEAST_JUMPS)]
    return max(float(np.quantile(jumps, 0.683)), 1.0) if len(jumps) else 1.0
