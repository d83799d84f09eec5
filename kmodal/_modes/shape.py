"""From a smooth curve with any number of bumps to the nearest one with at most K modes."""

from itertools import pairwise

import numpy as np

from .._base.jit import jit
from .._base.types import Floats, Ints

DIP = 1.01  # a peak stands this many times as high as the pass to any higher one


@jit
def peaks_of(nodes: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The curve's peaks, and the area of each above the pass that leads to a higher one."""
    peaks, areas, last = [], [], len(values) - 1
    for j in range(last + 1):
        if (j > 0 and values[j - 1] >= values[j]) or (j < last and values[j + 1] > values[j]):
            continue
        level = 0.0
        for way in (-1, 1):
            i, lowest = j + way, values[j]
            while 0 <= i <= last and (values[i], i) < (values[j], j + (way > 0) * last):
                i, lowest = i + way, min(lowest, values[i])
            if 0 <= i <= last:
                level = max(level, lowest)
        if values[j] > DIP * level:
            area = 0.0
            for way in (-1, 1):
                i = j
                while 0 <= i + way <= last and values[i] > level:
                    area += abs(nodes[i + way] - nodes[i]) * (values[i] - level)
                    i += way
            peaks.append(j)
            areas.append(area)
    return np.array(peaks), np.array(areas)


def project(nodes: Floats, values: Floats, peaks: Ints) -> tuple[Floats, Ints]:
    """Pool the values until they only rise to each of `peaks` and fall from it. Add the valleys."""
    from scipy.optimize import isotonic_regression

    widths = np.gradient(nodes)
    valleys = valleys_of(nodes, values, peaks)
    turns = np.sort(np.concatenate(([0], peaks, valleys, [len(nodes) - 1])))
    result = values.copy()
    for run, (a, b) in enumerate(pairwise(turns)):
        part, rising = slice(a, b + 1), run % 2 == 0
        fitted = isotonic_regression(values[part], weights=widths[part], increasing=rising).x
        result[part] = fitted.clip(values.min(), values[b if rising else a])  # it may underflow
    return result, valleys


def valleys_of(nodes: Floats, values: Floats, peaks: Ints) -> Ints:
    """The lowest node between each two of `peaks`. Of many as low, the middle one."""
    valleys = []
    for start, stop in pairwise(peaks):
        low = start + np.flatnonzero(values[start:stop] == values[start:stop].min())
        valleys.append(low[np.abs(nodes[low] - nodes[low[[0, -1]]].mean()).argmin()])
    return np.array(valleys, dtype=int)


def slide(nodes: Floats, values: Floats, turns: Ints) -> Floats:
    """Move each turning node to the vertex of the parabola through it and its neighbours."""
    j = turns[(turns > 0) & (turns < len(nodes) - 1)]
    before, after = nodes[j] - nodes[j - 1], nodes[j + 1] - nodes[j]
    up, down = (np.abs(np.log(values[j] / values[j + way])) for way in (-1, 1))
    up, down = up * after / before + 1e-12, down + 1e-12  # both over the same distance
    moved = nodes.copy()
    moved[j] += (0.5 * (up * after - down * before) / (up + down)).clip(
        -0.45 * before, 0.45 * after
    )
    return moved
