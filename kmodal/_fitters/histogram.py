"""The most likely histogram with at most K modes, found exactly.

On fixed bins the likelihood is bounded, so maximum likelihood is safe. A histogram with at most K
modes is 2K runs of bins that rise and fall in turn. Pooling adjacent violators gives the best
heights of any one run, and a dynamic program the best places to turn.
"""

import numpy as np

from .._base.jit import jit, jit_inner
from .._base.types import Bools, Floats, Ints
from .._sample.bins import MAX_BINS, Histograms, bin_sample
from .._sample.sample import Sample

LEVEL = 1e-7  # heights nearer than this share are the same height


def best_heights(bins: Histograms, k_max: int) -> Floats:
    """Entry [i, K - 1] holds the heights of histogram i's most likely fit with at most K modes."""
    heights = np.ones((len(bins.sizes), k_max, bins.counts.shape[1]))
    _best_heights(bins.sizes, bins.counts, bins.widths, heights)
    return heights


def clearest(bins: Histograms, heights: Floats, k: int) -> tuple[Floats, Floats]:
    """The edges and heights of the fit with `k` modes that shows them most clearly."""
    scores = (np.log(heights[:, :k]) * bins.counts[:, None]).sum(axis=2)
    gains = (scores[:, 1:] - scores[:, :-1]) / bins.sizes[:, None] ** 0.5  # noise is near 1
    clarity = gains.clip(max=3).sum(axis=1)
    best = int(np.argmax(clarity > clarity.max() - 1e-3))
    return bins.edges_of(best), heights[best, k - 1, : bins.sizes[best]]


def valleys(sample: Sample, k: int) -> Floats:
    """The valleys, at most k - 1 and sorted, of the best histogram with at most k modes."""
    finest = min(2.25 * sample.data.mass**0.5, sample.data.mass / 2, MAX_BINS)
    bins = bin_sample(sample, np.geomspace(finest, min(10, finest / 2), 4))
    return valleys_of(*clearest(bins, best_heights(bins, k), k))


def valleys_of(edges: Floats, heights: Floats) -> Floats:
    """The middle of each valley of one histogram."""
    left, right = (edges[side + 1] for side in dips(heights))
    return left + (right - left) / 2


def dips(heights: Floats) -> tuple[Ints, Ints]:
    """The indices of the two cuts around each level stretch that is lower than both neighbours."""
    steps = np.flatnonzero(np.abs(heights[1:] - heights[:-1]) >= LEVEL * heights[1:])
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
def _best_heights(sizes: Ints, counts: Floats, widths: Floats, heights: Floats) -> None:
    for row, size in enumerate(sizes):
        _fit_one(counts[row, :size], widths[row], heights[row])


@jit_inner
def _turns(counts: Floats, widths: Floats) -> Bools:
    """Whether a rising run (row 0), or a falling one (row 1), may end after the first j bins.

    The best fit turns only at a bar that is itself a peak or a valley, which saves most work.
    """
    may_end = np.empty((2, len(counts) + 1), np.bool_)
    may_end[:] = True
    for j in range(1, len(counts)):
        own, after = counts[j - 1] / widths[j - 1], counts[j] / widths[j]
        before = counts[j - 2] / widths[j - 2] if j > 1 else own
        may_end[0, j], may_end[1, j] = own >= max(before, after), own <= min(before, after)
    return may_end


@jit_inner
def _fit_one(counts: Floats, widths: Floats, heights: Floats) -> None:
    size, runs = len(counts), 2 * len(heights)
    blocks, scores = np.empty((size, 4)), np.empty(size)
    best = np.empty((runs + 1, size + 1))  # of the first j bins, with the first r runs
    starts = np.empty((runs + 1, size + 1))  # where the last of those runs starts
    for r in range(runs + 1):
        for j in range(size + 1):
            best[r, j] = -np.inf if j else 0.0
    may_end = _turns(counts, widths)
    for i in range(size + 1):
        for r in range(runs):  # a run may be empty
            if best[r, i] >= best[r + 1, i]:
                best[r + 1, i], starts[r + 1, i] = best[r, i], i
        for falling in range(2):
            if not may_end[1 - falling, i]:
                continue
            _pool(counts, widths, i, size, falling, blocks, scores)
            for j in range(i + 1, size + 1):
                if not may_end[falling, j]:
                    continue
                for r in range(falling, runs, 2):
                    if best[r, i] + scores[j - 1] >= best[r + 1, j]:
                        best[r + 1, j], starts[r + 1, j] = best[r, i] + scores[j - 1], i

    n = 0.0
    for count in counts:
        n += count
    for k in range(len(heights)):
        stop = size
        for r in range(2 * k + 1, -1, -1):
            j = start = int(starts[r + 1, stop])
            for block in range(_pool(counts, widths, start, stop, r, blocks, scores)):
                while j <= blocks[block, 2]:
                    heights[k, j], j = blocks[block, 0] / n / blocks[block, 1], j + 1
            stop = start
