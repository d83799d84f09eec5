"""Where the modes lie, roughly: read off the histogram that shows them most clearly."""

import numpy as np

from .._base.search import long_steps
from .._base.types import Floats
from .._fitters.histogram import clearest, dips, valleys_of
from .._sample.sample import Sample
from .rule import Evidence

# With a given k, further modes get bandwidths of their own if the next has this share of the gain
# required, times log(n / 15). A small sample cannot show a weak mode, so there k is trusted more.
HINT = 0.1
DWARFS = 30  # a gap dwarfs the bulk at this many times the distance from the median to a quartile


def seeds(sample: Sample, evidence: Evidence, counted: int, wanted: int) -> tuple[Floats, Floats]:
    """Where one bandwidth gives way to the next, and the two ends of each counted mode."""
    knots, earned = np.empty(0), np.empty((0, 2))
    if counted > 1:
        edges, heights = clearest(evidence.histograms, evidence.heights, counted)
        knots, earned = valleys_of(edges, heights), _extents(edges, heights)
    if wanted > counted:
        share = HINT * np.log(sample.data.mass / 15)
        if evidence.gains[counted - 1] > share * evidence.required[counted - 1]:
            knots = valleys_of(*clearest(evidence.histograms, evidence.heights, wanted))
        knots = np.union1d(knots, _widest_gaps(sample, wanted - counted))
    return knots, earned


def _extents(edges: Floats, heights: Floats) -> Floats:
    """For each mode of a histogram, the two ends of the part that stands above its valleys."""
    left, right = dips(heights)
    extents = np.empty((len(left) + 1, 2))
    for i, (start, stop) in enumerate(zip([0, *right + 1], [*left + 1, None], strict=True)):
        level = max(heights[left[max(0, i - 1) : i + 1] + 1], default=0)
        above = start + np.flatnonzero(heights[start:stop] > level)
        extents[i] = edges[above[0]], edges[above[-1] + 1]
    return extents


def _widest_gaps(sample: Sample, most: int) -> Floats:
    """The middles of gaps that dwarf the bulk. A group beyond one may be too small for a bin."""
    x = sample.data
    quartiles = x[np.arange(1, 4) * (len(x) - 1) // 4]
    least = DWARFS * max(np.diff(quartiles).min(), sample.resolution)
    wide = long_steps(x.values.take, len(x.values), least)
    left, right = x.values[wide], x.values[wide + 1]
    return (left + (right - left) / 2)[np.argsort(left - right)[:most]]
