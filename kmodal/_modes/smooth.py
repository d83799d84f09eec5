"""A kernel estimate whose bandwidth suits each modal interval, and widens where points are few."""

import numpy as np

from .._base.jit import jit
from .._base.types import Floats, Ints
from .._fitters.bandwidth import FLOOR, choose_bandwidth
from .._sample.points import Points
from .._sample.sample import Sample

WIDEN = 1.3  # the square-root law narrows the kernels at a peak, so all may start wider
MOST_STRETCH = 3.0  # the most by which that law may widen or narrow a kernel
PLENTY = 3000  # so many points in one place need no wider kernel, which would only add bias
NODES_PER_BANDWIDTH = 5


def bandwidths(x: Points, knots: Floats, step: float, roughness: float) -> Floats:
    """Sheather and Jones's bandwidth for each piece of `x`.

    Rough data tell as much as fewer points would, so they are thinned by their `roughness`.
    """
    widths = []
    for piece in x.split(knots):
        size = max(30, round(len(piece) / roughness))
        thinned = piece.thinned(size) if size < len(piece) else piece
        widths.append(WIDEN * choose_bandwidth(thinned, "sj", step))
    return np.array(widths)


def floors(sample: Sample, x: Points, knots: Floats) -> Floats:
    """For each value, a kernel wide enough to hide the lattice, and the stairs between cells."""
    step = sample.resolution
    if sample.rounding.spread is None:
        return np.broadcast_to(FLOOR * step, len(x.values))
    if (classes := sample.rounding.classes) is not None:
        # A wide kernel beside narrow ones would spill over them, and raise a false peak there.
        widths = np.pad(classes.right - classes.left, 1, "edge")
        least = np.min([widths[:-2], widths[1:-1], widths[2:]], axis=0)
        return 0.4 * least[classes.right[:-1].searchsorted(sample.points.values)]
    blur = sample.rounding.blur(sample.points.values)
    usual = np.empty(len(blur))
    for index in np.split(np.arange(len(blur)), x.values.searchsorted(knots)):
        usual[index] = np.quantile(blur[index], 0.5, method="inverted_cdf", weights=x.masses[index])
    pile = (blur > 0) & (blur < usual / 4.01)
    usual = np.where(pile, blur, np.maximum(blur, usual))
    return np.maximum(0.4 * usual, FLOOR * step)


def smooth(
    x: Points, knots: Floats, widths: Floats, lower: float, upper: float, floor: Floats
) -> tuple[Floats, Floats]:
    """Nodes, and values there in proportion to the estimate. It is reflected at finite ends.

    `floor` is the least width of each value's kernel.
    """
    bundles = [_bundle(piece, h) for piece, h in zip(x.split(knots), widths, strict=True)]
    centres, counts, least, sizes = np.hstack(bundles)
    least = np.maximum(least, floor[sizes.cumsum().astype(int) - 1])
    piece = knots.searchsorted(centres, "right")
    base = np.maximum(_blend(centres, knots, widths), least)

    # Abramson's law: a kernel's width goes as 1 / sqrt(density), within each piece.
    logs = np.log(_kernel_sum(centres, centres, counts, base, lower, upper))
    typical = np.bincount(piece, counts * logs) / np.bincount(piece, counts)
    most = np.sqrt(PLENTY / counts).clip(1, MOST_STRETCH)
    stretch = np.exp((typical[piece] - logs) / 2).clip(1 / MOST_STRETCH, most)
    h = np.maximum(_blend(centres, knots, widths) * stretch, least)
    h = np.minimum(h, (upper - lower) / 2)
    nodes = _nodes(centres, h, lower, upper)
    return nodes, _kernel_sum(nodes, centres, counts, h, lower, upper)


def _blend(t: Floats, knots: Floats, widths: Floats) -> Floats:
    """Each piece's bandwidth, its logarithm passing smoothly into the next one's at the knot."""
    logs = np.log(widths)
    passed = np.tanh((t[:, None] - knots) / (2 * np.minimum(widths[:-1], widths[1:])))
    return np.exp(logs[0] + (1 + passed) / 2 @ np.diff(logs))


def _bundle(x: Points, h: float) -> Floats:
    """Gather close points. The rows are each bundle's mean, mass, least bandwidth and values."""
    run = min(len(x) // 2, max(2, min(len(x) // 300, int(x.mass**0.5))))
    starts, least = _starts(x.values, x.ranks, run, h)
    nodes = np.append(x.values[starts], x.values[-1])
    masses, along = x.moments(0.0, nodes)[:2]
    centres = nodes[:-1] + along / masses * np.diff(nodes)
    return np.array([centres, masses, least, np.diff(starts, append=len(x.values))])


@jit
def _starts(x: Floats, below: Floats, run: int, h: float) -> tuple[Ints, Floats]:
    """The first value of each bundle, and its least bandwidth.

    That matters only where `run` points lie far apart, so that each does not get its own bump.
    """
    starts, widths, i = [], [], 0
    while i < len(x):
        rank, least = below[i] + min(0.5, (below[i + 1] - below[i]) / 2), np.inf
        for other in rank - run, rank + run:
            if below[0] <= other < below[-1]:
                least = min(least, abs(x[np.searchsorted(below, other, "right") - 1] - x[i]) / 2)
        least = max(least if least < np.inf else 0.0, 64 * np.spacing(abs(x[i])))
        starts.append(i)
        widths.append(least)
        i = np.searchsorted(x, x[i] + max(h / 3, least) / 4, "right")
    return np.array(starts), np.array(widths)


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
