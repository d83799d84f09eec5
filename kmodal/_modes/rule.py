"""The default rule: a further mode must gain more likelihood than noise would give it.

Gain is measured on the most likely K-modal histogram, and averaged over twelve numbers of bins so
that no one choice of edges decides. Two things allow for noise. Ties can make a histogram rougher
than chance would, and its gains are divided by that roughness. And chance makes bumps where a
density is flat, so the gain required rises with the share of bins that stay pooled.
"""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._sample.histogram import MAX_BINS, Bins, best_heights, bin_sample, dips, pooled, roughness
from .._sample.sample import Sample

HISTOGRAMS = 12
BY_WIDTH = 0.1  # equal counts resolve narrow peaks; some regard for width resolves valleys too

# In nats. benchmarks/choosing.py measures the false alarms that they allow.
BASE = 1.0  # asked of every further mode
FEW = 10.0  # asked on top, over the number of bins: with few, the histograms all err alike
FLAT = 3.5  # asked on top, times log(n), if the fit is flat throughout
SECOND = 1.4  # asked on top of the second mode, less twice the share of the smaller group


class Evidence(NamedTuple):
    """What the histograms say of modes 2 to `k_max`. The lists have an entry for each histogram."""

    required: Floats
    histograms: list[Bins]
    heights: list[Floats]
    each: Floats  # the gains, with a row for each histogram

    @property
    def gains(self) -> Floats:
        """The nats that each further mode gains."""
        return self.each.mean(axis=0)

    @property
    def k(self) -> int:
        """The number of modes that the rule accepts."""
        return greedy(self.gains, self.required)


def evidence(sample: Sample, k_max: int) -> Evidence:
    """Weigh each number of modes up to `k_max`."""
    n = sample.data.mass
    finest = min(3.2 * n**0.4, n / 2, MAX_BINS)
    sizes = np.geomspace(min(9, finest / 2), finest, HISTOGRAMS)
    histograms = bin_sample(sample, sizes, BY_WIDTH, holes=True)
    heights = [best_heights(bins, k_max) for bins in histograms]
    rough = np.array([roughness(bins, sample.rounding.cluster) for bins in histograms])
    scores = np.array([np.log(h) @ b.counts for h, b in zip(heights, histograms, strict=True)])
    bins = np.mean([len(b.counts) for b in histograms])
    flat = np.mean([pooled(h[1:]).sum(axis=1) for h in heights], axis=0) / bins
    required = BASE + FEW / bins + FLAT * flat**2 * np.log(n)
    if k_max > 1:
        shares = [_smaller_share(b, h[1]) for h, b in zip(heights, histograms, strict=True)]
        required[0] += SECOND - 2 * np.mean(shares)
    gains = np.diff(scores).clip(0) / rough[:, None]
    if sample.rows is not None:
        gains /= [_noise(b, h) for h, b in zip(heights, histograms, strict=True)]
    return Evidence(required, histograms, heights, gains)


def _noise(bins: Bins, heights: Floats) -> Floats:
    """The noise of the bins that each further mode changes: a few heavy points prove little."""
    change = np.diff(np.sqrt(heights * bins.widths), axis=0) ** 2 + 1e-30
    return (change * bins.noise).sum(axis=1) / change.sum(axis=1)


def _smaller_share(bins: Bins, heights: Floats) -> float:
    """The share of the points on the lighter side of a histogram's one valley; a half if none."""
    below = bins.counts.cumsum()[np.ravel(dips(heights))] / bins.counts.sum()
    return float(min(below.mean(), 1 - below.mean())) if len(below) else 0.5


def greedy(gains: Floats, required: Floats | float) -> int:
    """Start from K = 1, and go on while the next mode gains more than is required."""
    return 1 + int(np.cumprod(gains > required).sum())
