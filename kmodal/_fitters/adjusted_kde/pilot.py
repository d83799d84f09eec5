"""The pilot of the adjusted KDE: a Gaussian KDE of one piece, tabulated on the check grid.

The grid is even on an axis that counts bandwidths. Far from the bulk of the data this axis turns
logarithmic, so kernels widen there, and an outlier a million bandwidths away costs 170 nodes.
"""

from typing import NamedTuple

import numpy as np

from ..._base.bandwidth import choose_bandwidth
from ..._base.density import Density, add_tails
from ..._base.jit import jit
from ..._base.sample import Piece
from ..._base.types import Floats

NODES_PER_BANDWIDTH = 3
MARGIN = 4.0  # bandwidths of grid beyond the data; an exponential tail takes over from there
LEAST_BULK = 24.0  # bandwidths on each side of the median that are never stretched
MOST_BULK = 400.0  # the bandwidth is raised until the bulk spans no more than this
MOST_TAIL = 60.0  # the longest a tail may be, once it is stretched


class Pilot(NamedTuple):
    """The density at `origin + nodes` is `heights * squeeze / bandwidth`."""

    piece: Piece
    bandwidth: float
    origin: float
    nodes: Floats
    heights: Floats  # probability per unit of the stretched axis
    squeeze: Floats  # units of that axis per bandwidth: 1 in the bulk, less in the tails


def make_pilot(piece: Piece, rule: str | float, cover: float | None = None) -> Pilot:
    """The KDE of `piece`, reflected at its finite ends, on a grid that also reaches `cover`."""
    x = piece.x
    origin = float(x[len(x) // 2])
    h = choose_bandwidth(x, rule, piece.resolution)
    if isinstance(rule, str) and (piece.lower > -np.inf or piece.upper < np.inf):
        # A few points that fall close together by chance must not earn a spike. Many may.
        h = max(h, 2 * piece.spacing * min(1, 10 / len(x)))
    extra = 0.0 if cover is None else cover - origin
    h, *table = _tabulate(x, origin, piece.lower - origin, piece.upper - origin, h, extra)
    return Pilot(piece, h, origin, *table)


def make_density(pilot: Pilot, values: Floats, nodes: Floats, mode: float | None = None) -> Density:
    """The density proportional to positive `values` at `nodes`, with tails to the piece's ends."""
    lower, upper = pilot.piece.lower - pilot.origin, pilot.piece.upper - pilot.origin
    nodes, logs, left, right = add_tails(nodes, values, lower, upper)
    return Density(nodes, logs, pilot.origin, (left, right), mode)


@jit
def _stretch(z: float, low: float, high: float, scale: float) -> float:
    """The identity on the bulk [low, high], turning smoothly into a logarithm beyond it."""
    edge = min(max(z, low), high)
    return z if z == edge else edge + scale * np.arcsinh((z - edge) / scale)


@jit
def _tabulate(
    x: Floats, origin: float, lower: float, upper: float, h: float, extra: float
) -> tuple[float, Floats, Floats, Floats]:
    n = len(x)
    first, last = min(x[0] - origin, extra), max(x[-1] - origin, extra)
    q1, q3 = x[n // 4] - origin, x[n - 1 - n // 4] - origin
    low, high = max(first, q1 - 2 * (q3 - q1)), min(last, q3 + 2 * (q3 - q1))
    h = max(h, (high - low) / MOST_BULK, (last - first) * 1e-100)
    low, high = min(low / h - MARGIN, -LEAST_BULK), max(high / h + MARGIN, LEAST_BULK)
    scale = min(4.0, MOST_TAIL / np.arcsinh((last - first) / h + 1))

    start = _stretch(first / h, low, high, scale) - MARGIN
    stop = _stretch(last / h, low, high, scale) + MARGIN
    left_end, right_end = (
        _stretch(lower / h, low, high, scale),
        _stretch(upper / h, low, high, scale),
    )
    start, stop = max(start, left_end), min(stop, right_end)
    cells = max(8, int(np.ceil((stop - start) * NODES_PER_BANDWIDTH - 1e-3)))
    step = (stop - start) / cells

    counts, i = np.zeros(cells + 1), 0
    for j in range(cells):  # share the points of each cell between its two nodes
        before, right = i, 0.0
        while i < n:
            u = _stretch((x[i] - origin) * (1 / h), low, high, scale)
            along = (u - start) * (1 / step) - j
            if along >= 1 and j < cells - 1:
                break
            i, right = i + 1, right + along
        counts[j] += i - before - right
        counts[j + 1] += right
    heights = _smooth(counts, 1 / step, start == left_end, stop == right_end) / (n * step)

    nodes, squeeze = np.empty(cells + 1), np.ones(cells + 1)
    for j in range(cells + 1):
        u = start + j * step
        edge = min(max(u, low), high)
        nodes[j] = h * u
        if u != edge:
            nodes[j] = h * (edge + scale * np.sinh((u - edge) / scale))
            squeeze[j] = 1 / np.cosh((u - edge) / scale)
    if start == left_end:
        nodes[0] = lower
    if stop == right_end:
        nodes[-1] = upper
    return h, nodes, heights, squeeze


@jit
def _smooth(counts: Floats, width: float, mirror_left: bool, mirror_right: bool) -> Floats:
    """Convolve with a Gaussian of sd `width` nodes, folding back what crosses a mirrored end."""
    last = len(counts) - 1
    if mirror_left and mirror_right:
        width = min(width, 2.0 * last)  # flat already
    reach = int(6.5 * width)
    kernel = np.empty(2 * reach + 1)
    for d in range(-reach, reach + 1):  # binning has added a variance of 1/6
        kernel[d + reach] = np.exp(-0.5 * d * d / (width * width - 1 / 6))
    kernel /= kernel.sum()
    spread = np.zeros(last + 1 + 2 * reach)
    for j in range(last + 1):
        for d in range(len(kernel)):
            spread[j + d] += counts[j] * kernel[d]
    heights = np.zeros(last + 1)
    for i in range(len(spread)):
        j = i - reach
        while (j < 0 and mirror_left) or (j > last and mirror_right):
            j = -j if j < 0 else 2 * last - j
        if 0 <= j <= last:
            heights[j] += spread[i]
    heights[0] *= 1 + mirror_left  # an end node is its own mirror image
    heights[last] *= 1 + mirror_right
    return heights
