"""A kernel estimate whose bandwidth suits each modal interval, and widens where points are few."""

from itertools import pairwise

import numpy as np

from ..._base.bandwidth import FLOOR, choose_bandwidth
from ..._base.jit import jit
from ..._base.types import Floats

WIDEN = 1.3  # the square-root law narrows the kernels at a peak, so all may start wider
MOST_STRETCH = 3.0  # the most by which that law may widen or narrow a kernel
NODES_PER_BANDWIDTH = 5


def bandwidths(x: Floats, knots: Floats, step: float, roughness: float) -> Floats:
    """Sheather and Jones's bandwidth for each piece of sorted `x`.

    Rough data tell as much as fewer points would, so they are thinned by their `roughness`.
    """
    widths = []
    for piece in np.split(x, x.searchsorted(knots)):
        size = min(len(piece), max(30, round(len(piece) / roughness)))
        thinned = piece[((np.arange(size) + 0.5) * (len(piece) / size)).astype(int)]
        widths.append(WIDEN * choose_bandwidth(thinned, "sj", step))
    return np.array(widths)


def floors(x: Floats, knots: Floats, step: float, blur: Floats) -> Floats:
    """Kernels wide enough to hide the stairs between cells of width `blur`, and the lattice."""
    pieces = np.split(blur, x.searchsorted(knots))
    usual = np.repeat([np.median(piece) for piece in pieces], list(map(len, pieces)))
    pile = (blur > 0) & (blur < usual / 4.01)
    usual = np.where(pile, blur, np.maximum(blur, usual))
    return np.maximum(0.4 * usual, FLOOR * step)


def smooth(
    x: Floats, knots: Floats, widths: Floats, lower: float, upper: float, floor: Floats
) -> tuple[Floats, Floats]:
    """Nodes, and values there in proportion to the estimate. It is reflected at finite ends.

    `floor` is the least width of each point's kernel.
    """
    ends = np.concatenate(([0], x.searchsorted(knots), [len(x)]))
    bundles = [_bundle(x[a:b], h) for (a, b), h in zip(pairwise(ends), widths, strict=True)]
    centres, counts, least = np.hstack(bundles)
    least = np.maximum(least, floor[counts.cumsum().astype(int) - 1])
    piece = knots.searchsorted(centres, "right")
    base = np.maximum(_blend(centres, knots, widths), least)

    # Abramson's law: a kernel's width goes as 1 / sqrt(density), within each piece.
    logs = np.log(_kernel_sum(centres, centres, counts, base, lower, upper))
    typical = np.bincount(piece, counts * logs) / np.bincount(piece, counts)
    stretch = np.exp((typical[piece] - logs) / 2).clip(1 / MOST_STRETCH, MOST_STRETCH)
    h = np.maximum(_blend(centres, knots, widths) * stretch, least)
    h = np.minimum(h, (upper - lower) / 2)
    nodes = _nodes(centres, h, lower, upper)
    return nodes, _kernel_sum(nodes, centres, counts, h, lower, upper)


def _blend(t: Floats, knots: Floats, widths: Floats) -> Floats:
    """Each piece's bandwidth, its logarithm passing smoothly into the next one's at the knot."""
    logs = np.log(widths)
    passed = np.tanh((t[:, None] - knots) / (2 * np.minimum(widths[:-1], widths[1:])))
    return np.exp(logs[0] + (1 + passed) / 2 @ np.diff(logs))


@jit
def _bundle(x: Floats, h: float) -> Floats:
    """Gather close points. The rows are each bundle's mean, its count and its least bandwidth.

    That is more than 0 only where points lie far apart, so that each does not get its own bump.
    """
    n = len(x)
    run = min(n // 2, max(2, n // 300))
    bundles, i = [], 0
    while i < n:
        left = x[i] - x[i - run] if i >= run else np.inf
        right = x[i + run] - x[i] if i + run < n else np.inf
        least = max(min(left, right) / 2, 64 * np.spacing(abs(x[i])))
        stop = np.searchsorted(x, x[i] + max(h / 3, least) / 4, "right")
        bundles.append((x[i] + (x[i:stop] - x[i]).mean(), float(stop - i), least))
        i = stop
    return np.array(bundles).T.copy()


@jit
def _nodes(centres: Floats, h: Floats, lower: float, upper: float) -> Floats:
    """Nodes that are close where some kernel is narrow, and ever further apart in a gap."""
    t, stop = max(lower, (centres - 5 * h).min()), min(upper, (centres + 5 * h).max())
    nodes = [t]
    while t < stop:
        step = np.inf
        for j in range(len(h)):
            away = max(0.0, abs(t - centres[j]) - 3 * h[j])
            step = min(step, h[j] / NODES_PER_BANDWIDTH + away / 4)
        t = stop if t + 1.5 * step > stop else max(t + step, np.nextafter(t, np.inf))
        nodes.append(t)
    return np.array(nodes)


@jit
def _kernel_sum(
    t: Floats, centres: Floats, counts: Floats, h: Floats, lower: float, upper: float
) -> Floats:
    """The sum of the Gaussian kernels, and of their mirror images, at sorted `t`."""
    total, unit = np.zeros(len(t)), h.min()
    for j in range(len(h)):
        for centre in (centres[j], 2 * lower - centres[j], 2 * upper - centres[j]):
            start, stop = (
                np.searchsorted(t, centre - 30 * h[j]),
                np.searchsorted(t, centre + 30 * h[j], "right"),
            )
            for i in range(start, stop):
                total[i] += counts[j] * unit / h[j] * np.exp(-0.5 * ((t[i] - centre) / h[j]) ** 2)
    return np.maximum(total, 1e-250)
