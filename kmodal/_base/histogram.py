"""The most likely histogram with at most K modes, found exactly.

On fixed bins the likelihood is bounded, so maximum likelihood is safe. A histogram with at most K
modes is 2K runs of bins that rise and fall in turn. Pooling adjacent violators gives the best
heights of any one run, and a dynamic program the best places to turn.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .jit import jit
from .rounding import bulk_span
from .sample import Sample
from .search import first_at_least, long_steps
from .types import Floats, Ints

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
    return _best_heights(bins.counts, bins.widths, k_max) / bins.counts.sum()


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


@jit
def _pool(counts: Floats, widths: Floats, sign: float, scores: Floats, heights: Floats) -> None:
    """Pool bins until their heights rise (sign 1) or fall (sign -1).

    Writes the log-likelihood of the first j + 1 bins to scores[j]. If `heights` has room, also
    writes the heights of the whole run there.
    """
    size = len(counts)
    count, width, total = np.empty(size), np.empty(size), np.zeros(size + 1)
    first = np.empty(size, np.int64)
    top = 0
    for j in range(size):
        c, w, first[top] = counts[j], widths[j], j
        while top > 0 and sign * (count[top - 1] * w - c * width[top - 1]) >= 0:
            top -= 1
            c, w = c + count[top], w + width[top]
        count[top], width[top] = c, w
        total[top + 1] = scores[j] = total[top] + c * np.log(c / w)
        top += 1
    for block in range(top):
        for j in range(first[block], len(heights)):
            heights[j] = count[block] / width[block]


@jit
def _best_heights(counts: Floats, widths: Floats, k_max: int) -> Floats:
    size = len(counts)
    scores = np.empty((2, size, size))  # of a rising or a falling run from bin i to bin j
    for i in range(size):
        for falling in range(2):
            _pool(counts[i:], widths[i:], 1.0 - 2 * falling, scores[falling, i, i:], np.empty(0))

    best = np.full(size + 1, -np.inf)  # of the first j bins, with the runs so far
    best[0] = 0.0
    starts = np.empty((2 * k_max, size + 1), np.int64)
    for run in range(2 * k_max):
        for j in range(size + 1):
            starts[run, j] = j  # a run may be empty
        for i in range(size - 1, -1, -1):  # downwards, so that best[i] is still the last run's
            for j in range(i + 1, size + 1):
                score = best[i] + scores[run % 2, i, j - 1]
                if score > best[j]:
                    best[j], starts[run, j] = score, i

    heights = np.empty((k_max, size))
    for k in range(k_max):
        j = size
        for run in range(2 * k + 1, -1, -1):
            i = starts[run, j]
            _pool(counts[i:j], widths[i:j], 1.0 - 2 * (run % 2), np.empty(size), heights[k, i:j])
            j = i
    return heights
