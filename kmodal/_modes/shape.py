"""From a smooth curve with any number of bumps to the nearest one with at most K modes."""

from itertools import pairwise

import numpy as np

from .._base.jit import jit, jit_inner
from .._base.types import Floats, Ints

DIP = 1.04  # a peak that the rule did not count must stand this many times as high as its valleys
APART = 1e6  # a peak this many times as high as its valleys stands alone, however few points it has


@jit
def choose_peaks(
    nodes: Floats,
    values: Floats,
    cut_off: Floats,
    ranks: Floats,
    earned: Floats,
    k: int,
    least: float,
) -> tuple[Ints, Ints]:
    """At most `k` peaks, and the valleys between them.

    A peak matters by its area above the higher of its two valleys, with any that an edge has
    `cut_off`. The least are dropped one by one. `earned` has a row with the two ends of each mode
    that the rule counted. The last peak within one of those goes only if `k` demands it. Any other
    needs `least` points, by `ranks`.
    """
    last, size = len(values) - 1, 0
    peaks, valleys = np.empty(last + 1, np.int64), np.empty(last + 2, np.int64)
    for j in range(last + 1):
        if (j == 0 or values[j - 1] < values[j]) and (j == last or values[j + 1] <= values[j]):
            peaks[size], size = j, size + 1
    valleys[0], valleys[size] = 0, last
    for i in range(1, size):
        valleys[i] = _lowest(nodes, values, peaks[i - 1], peaks[i])
    while True:
        worst, lowest = 0, (3, 0.0)
        for i in range(size):
            start, stop = valleys[i], valleys[i + 1]
            level = max(values[start] * (i > 0), values[stop] * (i < size - 1))
            area, top = _area(nodes, values, start, stop, level, 1), values[peaks[i]]
            area += cut_off[0] * (i == 0) + cut_off[1] * (i == size - 1)
            points = (ranks[stop] if i < size - 1 else ranks[-1]) - ranks[start] * (i > 0)
            standing = int(top > DIP * level and points >= (2 if top > APART * level else least))
            if points > 0 and _last_earned(nodes, peaks[:size], i, earned):
                standing = 2
            if (standing, area) < lowest:
                worst, lowest = i, (standing, area)
        if size == 1 or (size <= k and lowest[0] > 0):
            return peaks[:size], valleys[1:size]
        # The peak joins the neighbour that it takes less area to reach.
        peak, gone = peaks[worst], min(max(worst, 1), size - 1)
        if 0 < worst < size - 1:
            before = _area(nodes, values, peaks[worst - 1], peak, values[peak], -1)
            gone += _area(nodes, values, peak, peaks[worst + 1], values[peak], -1) < before
        size -= 1
        for i in range(worst, size):
            peaks[i] = peaks[i + 1]
        for i in range(gone, size + 1):
            valleys[i] = valleys[i + 1]


@jit_inner
def _area(nodes: Floats, values: Floats, start: int, stop: int, level: float, sign: int) -> float:
    """The area of the curve above `level` between two nodes, or for a `sign` of -1, below it."""
    area = 0.0
    for j in range(start, stop):
        height = max(sign * (values[j] - level), 0.0) + max(sign * (values[j + 1] - level), 0.0)
        area += height / 2 * (nodes[j + 1] - nodes[j])
    return area


@jit_inner
def _last_earned(nodes: Floats, peaks: Ints, i: int, earned: Floats) -> bool:
    """Whether peak i is the only one within some earned mode."""
    before = nodes[peaks[i - 1]] if i > 0 else -np.inf
    after = nodes[peaks[i + 1]] if i < len(peaks) - 1 else np.inf
    found = False
    for row in range(len(earned)):
        found |= before < earned[row, 0] <= nodes[peaks[i]] <= earned[row, 1] < after
    return found


@jit_inner
def _lowest(nodes: Floats, values: Floats, start: int, stop: int) -> int:
    """The lowest node between two peaks. Of many as low, the middle one."""
    first = last = start
    for j in range(start, stop):
        if values[j] <= values[first]:
            first, last = (j if values[j] < values[first] else first), j
    j, middle = first, nodes[first] + (nodes[last] - nodes[first]) / 2
    for other in range(first, last + 1):
        if values[other] == values[first] and abs(nodes[other] - middle) < abs(nodes[j] - middle):
            j = other
    return j


def project(nodes: Floats, values: Floats, turns: Ints) -> Floats:
    """Pool the values until they only rise and fall, in turn, between the nodes `turns`."""
    from scipy.optimize import isotonic_regression

    result = values.copy()
    for run, (a, b) in enumerate(pairwise([0, *turns.tolist(), len(nodes) - 1])):
        part, rising = slice(a, b + 1), run % 2 == 0
        rises = values[a + 1 : b + 1] - values[a:b]
        if (rises < 0 if rising else rises > 0).any():
            widths = np.gradient(nodes[part])
            fitted = isotonic_regression(values[part], weights=widths, increasing=rising).x
            fitted = fitted.clip(values.min(), values[b if rising else a])  # it may underflow
            fitted[0] = min(fitted[0], result[a])
            result[part] = fitted
    return result
