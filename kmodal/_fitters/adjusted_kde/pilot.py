"""The pilot of the adjusted KDE: a Gaussian KDE of one piece, tabulated on the check grid.

The grid is even on an axis that counts bandwidths. Far from the bulk of the data this axis turns
logarithmic, so kernels widen there, and an outlier a million bandwidths away costs 170 nodes.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._base.jit import jit, jit_inner
from ..._base.types import Floats
from ..._sample.piece import Piece
from ..bandwidth import choose_bandwidth
from ..density import Density, add_tails
from ..widening import least_half_width

NODES_PER_BANDWIDTH = 3
MARGIN = 4.0  # bandwidths of grid beyond the data; an exponential tail takes over from there
LEAST_BULK = 24.0  # bandwidths on each side of the median that are never stretched
MOST_BULK = 400.0  # the bandwidth is raised until the bulk spans no more than this
MOST_TAIL = 60.0  # the longest a tail may be, once it is stretched
MANY_VALUES = 32  # a stretched segment with more values than this goes by their mean and variance


class Pilot(NamedTuple):
    """The density at `origin + nodes` is `heights * jacobian / bandwidth`."""

    piece: Piece
    bandwidth: float
    origin: float
    nodes: Floats
    heights: Floats  # probability per unit of the stretched axis
    jacobian: Floats  # units of that axis per bandwidth: 1 in the bulk, less in the tails


def make_pilot(piece: Piece, rule: str | float, cover: float | None = None) -> Pilot:
    """The KDE of `piece`, reflected at its finite ends, on a grid that also reaches `cover`."""
    x, n = piece._points, len(piece._points)
    first, q1, origin, q3, last = x[np.array([0, n // 4, n // 2, n - 1 - n // 4, -1])].tolist()
    h = choose_bandwidth(x, rule, piece.resolution)
    if isinstance(rule, str):
        h = max(h, least_half_width(piece))
    if cover is not None:
        first, last = min(first, cover), max(last, cover)
    first, q1, q3, last = first - origin, q1 - origin, q3 - origin, last - origin

    low, high = max(first, q1 - 2 * (q3 - q1)), min(last, q3 + 2 * (q3 - q1))
    h = max(h, (high - low) / MOST_BULK, (last - first) * 1e-100)
    low, high = min(low / h - MARGIN, -LEAST_BULK), max(high / h + MARGIN, LEAST_BULK)
    axis = h, low, high, min(4.0, MOST_TAIL / math.asinh((last - first) / h + 1))
    lower, upper = piece.lower - origin, piece.upper - origin
    nodes, jacobian, start, step = _grid(first, last, lower, upper, *axis)
    sums = x.moments(origin, nodes)
    mirrors = nodes.item(0) == lower, nodes.item(-1) == upper
    heights = _smooth(x.values, x.amounts, origin, nodes, sums, start, step, *axis, *mirrors)
    return Pilot(piece, h, origin, nodes, heights, jacobian)


def make_density(pilot: Pilot, values: Floats, nodes: Floats, mode: float | None = None) -> Density:
    """The density proportional to positive `values` at `nodes`, with tails to the piece's ends."""
    lower, upper = pilot.piece.lower - pilot.origin, pilot.piece.upper - pilot.origin
    nodes, logs, left, right = add_tails(nodes, values, lower, upper)
    return Density(nodes, logs, pilot.origin, (left, right), mode)


@jit_inner
def _stretch(t: float, h: float, low: float, high: float, scale: float) -> float:
    """t / h in the bulk [low, high], turning smoothly into a logarithm beyond it."""
    z = t / h
    edge = min(max(z, low), high)
    return z if z == edge else edge + scale * math.asinh((z - edge) / scale)


@jit
def _grid(
    first: float,
    last: float,
    lower: float,
    upper: float,
    h: float,
    low: float,
    high: float,
    scale: float,
) -> tuple[Floats, Floats, float, float]:
    """The nodes and their jacobian; and on the stretched axis, the first node and the step."""
    left_end, right_end = _stretch(lower, h, low, high, scale), _stretch(upper, h, low, high, scale)
    start = max(_stretch(first, h, low, high, scale) - MARGIN, left_end)
    stop = min(_stretch(last, h, low, high, scale) + MARGIN, right_end)
    segments = max(8, math.ceil((stop - start) * NODES_PER_BANDWIDTH - 1e-3))
    step = (stop - start) / segments
    nodes, jacobian = np.empty(segments + 1), np.empty(segments + 1)
    for j in range(segments + 1):
        u = start + j * step
        edge = min(max(u, low), high)
        nodes[j], jacobian[j] = h * u, 1.0
        if u != edge:
            nodes[j] = h * (edge + scale * math.sinh((u - edge) / scale))
            jacobian[j] = 1 / math.cosh((u - edge) / scale)
    if start == left_end:
        nodes[0] = lower
    if stop == right_end:
        nodes[-1] = upper
    return nodes, jacobian, start, step


@jit
def _smooth(
    values: Floats,
    masses: Floats,
    origin: float,
    nodes: Floats,
    sums: Floats,
    start: float,
    step: float,
    h: float,
    low: float,
    high: float,
    scale: float,
    mirror_left: bool,
    mirror_right: bool,
) -> Floats:
    """Share each segment's points between its two nodes, on the stretched axis, and convolve."""
    counts, i, total = np.empty(len(nodes)), 0, 0.0
    counts[0] = 0.0
    for j in range(len(nodes) - 1):
        mass, right, stop, u = sums[0, j], sums[1, j], int(sums[3, j]), start + j * step
        if u < low or u + step > high:
            width, mean, right = nodes[j + 1] - nodes[j], right / mass, 0.0
            sd, many = math.sqrt(max(0.0, sums[2, j] / mass - mean * mean)), stop - i > MANY_VALUES
            for p in range(2 if many else stop - i):
                t, m = values[i + p] - origin, masses[i + p] if len(masses) else 1.0
                if many:
                    t, m = nodes[j] + width * (mean + (2 * p - 1) * sd), mass / 2
                right += m * (_stretch(t, h, low, high, scale) - u) / step
        counts[j] += mass - right
        counts[j + 1], i, total = right, stop, total + mass
    return _convolve(counts, 1 / step, total * step, mirror_left, mirror_right)


@jit_inner
def _convolve(
    counts: Floats, width: float, total: float, mirror_left: bool, mirror_right: bool
) -> Floats:
    """Convolve with a Gaussian of sd `width` nodes, folding back what crosses a mirrored end."""
    last = len(counts) - 1
    if mirror_left and mirror_right:
        width = min(width, 2.0 * last)  # flat already
    reach, area = int(6.5 * width), 0.0
    kernel, heights = np.empty(2 * reach + 1), np.empty(last + 1)
    for d in range(reach + 1):  # binning has added a variance of 1/6
        kernel[reach - d] = kernel[reach + d] = math.exp(-0.5 * d * d / (width * width - 1 / 6))
        area += kernel[reach + d] * (1 + (d > 0))
    padded = np.empty(last + 1 + 2 * reach)
    for i in range(len(padded)):
        j = i - reach
        while (j < 0 and mirror_left) or (j > last and mirror_right):
            j = -j if j < 0 else 2 * last - j
        own_image = (j == 0 and mirror_left) or (j == last and mirror_right)
        padded[i] = counts[j] * (1 + own_image) if 0 <= j <= last else 0.0
    for j in range(last + 1):
        height, near = 0.0, padded[j:]
        for d in range(len(kernel)):
            height += near[d] * kernel[d]
        heights[j] = height / (area * total)
    return heights
