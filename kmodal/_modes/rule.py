"""The default rule: a further mode must gain more likelihood than noise would give it.

Gain is measured on the most likely K-modal histogram, and averaged over many numbers of bins so
that no one choice of edges decides. Two things allow for noise. Ties can make histograms rougher
than chance would, and the gains are divided by that roughness. And chance makes bumps where a
density is flat, so the gain required rises with the share of bins that are pooled.
"""

import math
from typing import NamedTuple

import numpy as np

from .._base.jit import jit, jit_inner
from .._base.types import Floats, Ints
from .._fitters.histogram import LEVEL, best_heights
from .._sample.bins import Histograms, histograms
from .._sample.sample import Sample

# In nats. benchmarks/choosing.py measures the false alarms that they allow. After a change to
# anything in this rule, run tools/calibrate.py, which makes the table of p-values.
BASE = 0.9  # asked of every further mode
FLAT = 2.7  # asked on top, times log(n), if the fit with that mode is still flat throughout
HIGH = 1.9  # asked on top, if it is as high as the highest mode: noise is largest at the top
LOW = 6.5  # asked on top, if it is far lower and the fit without it is flat throughout


class Evidence(NamedTuple):
    """What the histograms say of modes 2 to `k_max`. The first five have an entry for each."""

    gains: Floats  # in nats
    required: Floats
    flat: Floats  # the share of bins that are pooled with this mode, squared, times log(n)
    pooled: Floats  # the share that are pooled without it
    ratios: Floats  # its height over that of the highest mode
    histograms: Histograms
    heights: Floats  # see `best_heights`

    @property
    def k(self) -> int:
        """The number of modes that the rule accepts."""
        return greedy(self.gains, self.required)


def evidence(sample: Sample, k_max: int) -> Evidence:
    """Weigh each number of modes up to `k_max`."""
    bins = histograms(sample)
    heights = best_heights(bins, k_max)
    gains, still_pooled, pooled, ratios = _weigh(
        bins.sizes, bins.counts, bins.widths, bins.noise, heights
    )
    flat = still_pooled**2 * math.log(sample.data.mass)
    required = BASE + FLAT * flat + HIGH * ratios**2 + LOW * (1 - ratios) ** 2 * pooled
    return Evidence(gains / bins.roughness, required, flat, pooled, ratios, bins, heights)


def greedy(gains: Floats, required: Floats | float) -> int:
    """Start from K = 1, and go on while the next mode gains more than is required."""
    return 1 + int((gains > required).cumprod().sum())


@jit
def _weigh(
    sizes: Ints,
    counts: Floats,
    widths: Floats,
    noise: Floats,
    heights: Floats,
) -> tuple[Floats, Floats, Floats, Floats]:
    """For each further mode: its gain, the shares pooled with and without it, and its height."""
    further, bins = heights.shape[1] - 1, 0
    gains, ratios = np.zeros(further), np.zeros(further)
    with_it, without = np.zeros(further), np.zeros(further)
    for size in sizes:
        bins += size
    for k in range(further):
        for row, size in enumerate(sizes):
            fewer, more = heights[row, k, :size], heights[row, k + 1, :size]
            gain, ratio = _gain(counts[row], widths[row], noise[row], fewer, more)
            gains[k] += gain / len(sizes)
            ratios[k] += ratio / len(sizes)
            for j in range(1, size):
                with_it[k] += (abs(more[j] - more[j - 1]) < LEVEL * more[j]) / bins
                without[k] += (abs(fewer[j] - fewer[j - 1]) < LEVEL * fewer[j]) / bins
    return gains, with_it, without, ratios


@jit_inner
def _gain(
    counts: Floats, widths: Floats, noise: Floats, fewer: Floats, more: Floats
) -> tuple[float, float]:
    """What the heights `more` gain over `fewer`, and the new mode's height over the highest.

    The gain is divided by the noise of the bins that change: a few heavy points prove little.
    """
    gain = change = noisy = new = top = 0.0
    for j in range(len(more)):
        top = max(top, more[j])
        if abs(more[j] - fewer[j]) > LEVEL * more[j]:
            part = (np.sqrt(more[j] * widths[j]) - np.sqrt(fewer[j] * widths[j])) ** 2
            gain += counts[j] * np.log(more[j] / fewer[j])
            change, noisy, new = change + part, noisy + part * noise[j], max(new, more[j])
    return (max(gain, 0.0) * change / noisy if noisy > 0 else 0.0), new / top
