"""The most likely histogram with at most K modes, found exactly.

On fixed bins the likelihood is bounded, so maximum likelihood is safe. A histogram with at most K
modes is 2K runs of bins that rise and fall in turn. Pooling adjacent violators gives the best
heights of any one run, and a dynamic program the best places to turn.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.jit import jit, jit_inner
from .._base.search import first_at_least, long_steps
from .._base.types import Floats, Ints
from .rounding import bulk_span
from .sample import Sample

MAX_BINS = 400
HOLE = 0.2001  # a cell that is all but empty, and wider than this share of the bulk
FEWEST = 14  # with fewer bins, a histogram's shape cannot be told from its roughness
LEVEL = 1e-7  # heights nearer than this share are the same height


class Bins(NamedTuple):
    """The bins of one histogram. `cuts` are the edges between them.

    `noise` is each count's variance over that of a Poisson count: 1, unless the weights differ.
    """

    cuts: Floats
    counts: Floats
    widths: Floats
    noise: Floats | float = 1.0


def bin_sample(
    sample: Sample, sizes: Floats, by_width: float = 0.0, holes: bool = False
) -> list[Bins]:
    """Cut the sample into about `size` bins, for each of `sizes` rounded to a whole number.

    The bins have equal counts if `by_width` is 0, equal widths if it is 1, and else a blend.
    Each is made of whole cells, so neither a heap nor the gap between two integers shows.
    With `holes`, a wide empty stretch between two groups of points always has a bin to itself.
    """
    ends = sample.cells_at(np.array([0, sample.n_cells]))
    n, length = sample.weigh(ends.below[1]), ends.widths[0]

    def blend(index: Ints) -> Floats:
        cells = sample.cells_at(index)
        along = (cells.anchors - ends.anchors[0]) + (cells.offsets - ends.offsets[0])
        return (1 - by_width) / n * sample.weigh(cells.below) + by_width / length * along

    # A cell whose middle is right on an edge goes left, in any unit.
    shares = [np.arange(1, size) / size + 1e-9 for size in sizes.round().clip(min=1)]
    firsts = first_at_least(
        lambda i: (blend(i) + blend(i + 1)) / 2, sample.n_cells, np.concatenate(shares)
    )
    fixed = [0, sample.n_cells, *(_hole_edges(sample) if holes else ())]
    splits = np.cumsum([len(each) for each in shares[:-1]], dtype=int)
    return [_bins(sample, np.union1d(fixed, first)) for first in np.split(firsts, splits)]


def _bins(sample: Sample, edges: Ints) -> Bins:
    cells = sample.cells_at(edges)
    counts = np.maximum(np.diff(sample.weigh(cells.below)), 1e-12)
    noise = 1.0 if sample.rows is None else np.diff(sample.weigh(cells.below, 2)) / counts + 1e-9
    return Bins(cells.edges[1:-1], counts, cells.widths, noise)


def _hole_edges(sample: Sample) -> Ints:
    """The cells at which a hole starts or stops. Beyond a hole there is more than a stray point."""
    n, origin = sample.data.mass, sample.values[len(sample.values) // 2]

    def places(index: Ints) -> Floats:
        cells = sample.cells_at(index)
        return cells.anchors - origin + cells.offsets

    wide = long_steps(places, sample.n_cells + 1, HOLE * bulk_span(sample.data))
    before, after = (sample.weigh(sample.cells_at(edge).below) for edge in (wide, wide + 1))
    wide = wide[(after - before <= 2) & (np.minimum(before, n - after) >= max(4, n / 100))]
    return np.setxor1d(wide, wide + 1)


def roughness(bins: Bins, most: float) -> float:
    """How many times the Poisson variance the bars jump about by, between 1 and `most`.

    Each log height is compared with the mean of its two neighbours. The median ignores real peaks.
    """
    if most == 1 or len(bins.counts) < FEWEST:
        return 1.0
    jumps = np.diff(np.log(bins.counts) - np.log(bins.widths), 2)
    squares = jumps**2 / np.convolve(bins.noise / bins.counts, [1, 4, 1], "valid")
    return float(np.clip(np.median(squares) / 0.455, 1, most))  # the median of a squared normal


def sample_roughness(sample: Sample) -> float:
    """The roughness at the scale of a picture or a kernel: its median over a few sizes of bin."""
    most = sample.rounding.cluster
    if most == 1:
        return 1.0
    sizes = min(2 * sample.data.mass**0.45, MAX_BINS) * np.array([0.6, 0.8, 1, 1.25, 1.5])
    return float(np.median([roughness(bins, most) for bins in bin_sample(sample, sizes)]))


def best_heights(bins: Bins, k_max: int) -> Floats:
    """Row K - 1 holds the heights of the most likely histogram with at most K modes."""
    heights = np.empty((k_max, len(bins.counts)))
    _best_heights(bins.counts, bins.widths, heights)
    return heights / bins.counts.sum()


def pooled(heights: Floats) -> NDArray[np.bool_]:
    """Whether each bin but the first has the height of the bin before it."""
    return np.abs(np.diff(np.log(heights))) < LEVEL


def valleys(sample: Sample, k: int) -> Floats:
    """The valleys, at most k - 1 and sorted, of the best histogram with at most k modes.

    Of a few numbers of bins it takes the one that shows its modes most clearly.
    """
    clearest, result = -1.0, np.empty(0)
    finest = min(2.25 * sample.data.mass**0.5, sample.data.mass / 2, MAX_BINS)
    for bins in bin_sample(sample, np.geomspace(finest, min(10, finest / 2), 4)):
        heights = best_heights(bins, k)
        gains = np.diff(np.log(heights) @ bins.counts) / len(bins.counts) ** 0.5  # noise is near 1
        clarity = gains.clip(max=3).sum()
        if clarity > clearest + 1e-3:
            left, right = (bins.cuts[side] for side in dips(heights[-1]))
            clearest, result = clarity, left + (right - left) / 2
    return result


def dips(heights: Floats) -> tuple[Ints, Ints]:
    """The indices of the two cuts around each level stretch that is lower than both neighbours."""
    steps = np.flatnonzero(~pooled(heights))
    rises = heights[steps + 1] > heights[steps]
    turns = ~rises[:-1] & rises[1:]
    return steps[:-1][turns], steps[1:][turns]


@jit_inner
def _pool(
    counts: Floats, widths: Floats, start: int, stop: int, run: int, blocks: Floats, scores: Floats
) -> int:
    """Pool some bins until their heights rise, or in an odd `run` fall. Return the blocks made.

    A block is a row of `blocks`: its count, its width, its last bin, and the log-likelihood of the
    blocks up to it. That of the bins up to j goes to scores[j].
    """
    top, sign = 0, 1 - 2 * (run % 2)
    for j in range(start, stop):
        c, w = counts[j], widths[j]
        while top > 0 and sign * (blocks[top - 1, 0] * w - c * blocks[top - 1, 1]) >= 0:
            top -= 1
            c, w = c + blocks[top, 0], w + blocks[top, 1]
        scores[j] = (blocks[top - 1, 3] if top else 0.0) + c * np.log(c / w)
        blocks[top, 0], blocks[top, 1], blocks[top, 2], blocks[top, 3] = c, w, j, scores[j]
        top += 1
    return top


@jit
def _best_heights(counts: Floats, widths: Floats, heights: Floats) -> None:
    size, runs = len(counts), 2 * len(heights)
    blocks, scores = np.empty((size, 4)), np.empty(size)
    best = np.empty((runs + 1, size + 1))  # of the first j bins, with the first r runs
    starts = np.empty((runs + 1, size + 1))  # where the last of those runs starts
    for r in range(runs + 1):
        for j in range(size + 1):
            best[r, j] = -np.inf if j else 0.0
    for i in range(size + 1):
        for r in range(runs):  # a run may be empty
            if best[r, i] >= best[r + 1, i]:
                best[r + 1, i], starts[r + 1, i] = best[r, i], i
        for first in range(2):
            _pool(counts, widths, i, size, first, blocks, scores)
            for r in range(first, runs, 2):
                for j in range(i + 1, size + 1):
                    if best[r, i] + scores[j - 1] >= best[r + 1, j]:
                        best[r + 1, j], starts[r + 1, j] = best[r, i] + scores[j - 1], i

    for k in range(len(heights)):
        stop = size
        for r in range(2 * k + 1, -1, -1):
            j = start = int(starts[r + 1, stop])
            for block in range(_pool(counts, widths, start, stop, r, blocks, scores)):
                while j <= blocks[block, 2]:
                    heights[k, j], j = blocks[block, 0] / blocks[block, 1], j + 1
            stop = start
