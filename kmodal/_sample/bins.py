"""Histograms of a sample. Their bins are made of whole slots, so that no rounding shows in them."""

from typing import NamedTuple

import numpy as np

from .._base.jit import jit, jit_inner
from .._base.types import Floats, Ints
from .rounding import bulk_span
from .sample import Sample

MAX_BINS = 400
LEAST_BINS = 14  # with fewer bins, a histogram's shape cannot be told from its roughness
LEAST_GROUP = 4  # fewer points beyond a wide gap are outliers, and no group
WIDE, HUGE = 0.2001, 10.0  # gaps, as multiples of the span of the bulk


class Histograms(NamedTuple):
    """Several histograms of one sample, each in a row. Row i has `sizes[i]` bins.

    `edges` are measured from `origin`. `noise` is each count's variance over that of a Poisson
    count: 1, unless the weights differ. `roughness` is a further such factor, for the whole row.
    """

    origin: float
    sizes: Ints
    edges: Floats
    counts: Floats
    widths: Floats
    noise: Floats
    roughness: Floats

    @classmethod
    def single(cls, counts: Floats, edges: Floats) -> "Histograms":
        """One histogram of plain counts."""
        rows = np.array([counts, np.diff(edges), np.ones(len(counts))], dtype=float)[:, None]
        return cls(0.0, np.array([len(counts)]), edges[None], rows[0], rows[1], rows[2], np.ones(1))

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
    bins = Histograms(origin, *_bin(edges, below, squares, sizes.round(), by_width, span, most))
    if (heaps := sample.rounding.heaps) is not None and len(heaps.values):
        # Spreading the heaps hides from some of the histograms how rough the sample is.
        np.maximum(bins.roughness, np.median(bins.roughness), out=bins.roughness)
    return bins


def bins_to_draw(n: float) -> float:
    """The number of bins at which the histogram of `n` points is neither blunt nor ragged."""
    return min(2 * n**0.45, MAX_BINS)


def roughness(sample: Sample) -> float:
    """The roughness at the scale of a picture or a kernel: its median over a few sizes of bin."""
    if sample.rounding.max_dispersion == 1:
        return 1.0
    sizes = bins_to_draw(sample.data.mass) * np.array([0.6, 0.8, 1, 1.25, 1.5])
    return float(np.median(bin_sample(sample, sizes).roughness))


@jit
def _bin(
    edges: Floats,
    below: Floats,
    squares: Floats,
    sizes: Floats,
    by_width: float,
    span: float,
    most: float,
) -> tuple[Ints, Floats, Floats, Floats, Floats, Floats]:
    first, last = _without_outliers(edges, below, span)
    edges, below, squares = edges[first:last], below[first:last], squares[first:last]
    empty = _empty_slots(edges, below, span)
    middles, largest = _middles(edges, below, empty, by_width), 0
    for size in sizes:
        largest = max(largest, int(size))
    for flag in empty:
        largest += 2 * flag

    shape = len(sizes), min(largest + 2, len(empty)) + 1
    cuts, counts, widths, noise = np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape)
    found, rough, is_gap = np.zeros(len(sizes), np.int64), np.zeros(len(sizes)), np.zeros(shape[1])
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
            cuts[row, bins + 1], is_gap[bins] = edges[j], empty[j - 1]
            start, bins = j, bins + 1
        found[row] = bins
        rough[row] = _roughness(counts[row, :bins], widths[row], noise[row], is_gap, most)
    return found, cuts, counts, widths, noise, rough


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
def _without_outliers(edges: Floats, below: Floats, span: float) -> tuple[int, int]:
    """The slice of edges without the few points that lie beyond a huge gap."""
    n, first, last = below[-1], 0, len(edges)
    least = min(max(LEAST_GROUP, n / 1000), n / 10)
    for j in range(len(edges) - 1):
        if edges[j + 1] - edges[j] > HUGE * span and below[j + 1] - below[j] <= 1.5:
            if below[j] < least:
                first = j + 1
            elif n - below[j + 1] < least:
                last = min(last, j + 1)
    return (first, last) if last - first > 1 else (0, len(edges))


@jit_inner
def _empty_slots(edges: Floats, below: Floats, span: float) -> Ints:
    """1 for each wide slot that is all but empty, and has a group of points on either side.

    Between points that were not rounded, the two slots that share a gap hold one point each.
    """
    empty, least = (
        np.zeros(len(edges) - 1, np.int64),
        max(LEAST_GROUP, (below[-1] - below[0]) / 100),
    )
    for j in range(len(empty)):
        wide = edges[j + 1] - edges[j] > WIDE * span and below[j + 1] - below[j] <= 2.001
        empty[j] = wide and min(below[j] - below[0], below[-1] - below[j + 1]) >= least
    return empty


@jit_inner
def _roughness(counts: Floats, widths: Floats, noise: Floats, is_gap: Floats, most: float) -> float:
    """How many times the Poisson variance the bars jump about by, between 1 and `most`.

    Each log height is compared with the mean of its two neighbours, except beside an empty stretch.
    The median of the jumps leaves out the few bars at real peaks and valleys.
    """
    squares, size = np.empty(len(counts)), 0
    for j in range(1, len(counts) - 1 if most > 1 else 0):
        if is_gap[j - 1] + is_gap[j] + is_gap[j + 1] == 0:
            jump = variance = 0.0
            for near, weight in (j - 1, 1), (j, -2), (j + 1, 1):
                jump += weight * (np.log(counts[near]) - np.log(widths[near]))
                variance += weight * weight * noise[near] / counts[near]
            at = size  # keep them sorted
            while at > 0 and squares[at - 1] > jump * jump / variance:
                squares[at], at = squares[at - 1], at - 1
            squares[at], size = jump * jump / variance, size + 1
    if size < LEAST_BINS - 2:
        return 1.0
    return min(
        max(squares[size // 2] / 0.455, 1.0), most
    )  # 0.455 is the median of a squared normal
