"""A kernel estimate whose bandwidth suits each modal interval, and widens where points are few."""

from typing import NamedTuple

import numpy as np

from .._base.jit import jit
from .._base.types import Floats, Ints
from .._fitters.bandwidth import FLOOR, choose_bandwidth
from .._sample.points import Points
from .._sample.sample import Sample

WIDEN = 1.3  # the square-root law narrows the kernels at a peak, so all may start wider
MOST_STRETCH = 3.0  # the most by which that law may widen or narrow a kernel
PLENTY = 3000  # so many points in one place need no wider kernel, which would only add bias
SLOWLY = 8  # a slot counts as wider than its neighbour by the distance from it, over this
NODES_PER_BANDWIDTH = 5
TABLED, SUMMED = 5, 30  # the bandwidths up to which a kernel gets nodes, and is not taken as 0


class Kernels(NamedTuple):
    """Gaussian kernels, each with the number of points that it carries."""

    centres: Floats
    counts: Floats
    widths: Floats
    narrow: Floats  # half of the widths that they had before they were adapted to the density

    def beyond(self, end: float, side: int) -> float:
        """The points that the narrow kernels put below `end` (side 0), or above it (side -1)."""
        from scipy.special import ndtr

        return float(self.counts @ ndtr((end - self.centres) * (1 + 2 * side) / self.narrow))

    def tabulate(self, edges: list[float], mirrors: list[float]) -> tuple[Floats, Floats, Floats]:
        """Nodes between the `edges`, and the sum of the kernels there, reflected at the `mirrors`.

        Also returns the area between each edge and its mirror.
        """
        widths = np.minimum(self.widths, (mirrors[1] - mirrors[0]) / 2)
        nodes = _nodes(self.centres, widths, *edges)
        values = _kernel_sum(nodes, self.centres, self.counts, widths, *mirrors)
        gaps = [abs(a - b) if a != b else 0.0 for a, b in zip(edges, mirrors, strict=True)]
        return nodes, values, values[[0, -1]] * gaps


def kernels_for(sample: Sample, x: Points, knots: Floats, roughness: float) -> Kernels:
    """Kernels on the sample's points `x`. Each piece starts from Sheather and Jones's bandwidth.

    Rough data tell as much as fewer points would, so they are thinned by their `roughness`.
    """
    bundles, bandwidths = [], []
    for piece in x.split(knots):
        size = max(30, round(len(piece) / roughness))
        thinned = piece.thinned(size) if size < len(piece) else piece
        bandwidths.append(WIDEN * choose_bandwidth(thinned, "sj", sample.resolution))
        bundles.append(_bundle(piece, np.maximum(bandwidths[-1], _floors(sample, piece.values))))
    centres, counts, least = np.concatenate(bundles, axis=1)
    floors = _floors(sample, centres)
    least = np.maximum(least, floors)
    blended, index = (
        _blend(centres, knots, np.array(bandwidths)),
        knots.searchsorted(centres, "right"),
    )

    # Abramson's law: a kernel's width goes as 1 / sqrt(density), within each piece.
    first = np.maximum(blended, least)
    logs = np.log(_kernel_sum(centres, centres, counts, first, *sample.slots.edges[[0, -1]]))
    typical = np.bincount(index, counts * logs) / np.bincount(index, counts)
    most = np.sqrt(PLENTY / counts).clip(1, MOST_STRETCH)
    stretch = np.exp((typical[index] - logs) / 2).clip(1 / MOST_STRETCH, most)
    return Kernels(
        centres, counts, np.maximum(blended * stretch, least), np.maximum(blended, floors) / 2
    )


def _floors(sample: Sample, centres: Floats) -> Floats:
    """The least widths that hide the grid of rounded values, and the stairs between slots."""
    if sample.rounding.spread is None:
        return np.array([FLOOR * sample.resolution])  # one for all
    # A wide kernel beside narrow ones would spill over them, and raise a false peak there.
    # So kernels widen only slowly with their distance from a narrow slot.
    edges = sample.slots.edges
    widths, slot = np.pad(np.diff(edges), 1, "edge"), edges[1:-1].searchsorted(centres)
    before = widths[slot] + (centres - edges[slot]).clip(0) / SLOWLY
    after = widths[slot + 2] + (edges[slot + 1] - centres).clip(0) / SLOWLY
    least = np.min([before, widths[slot + 1], after], axis=0)
    return np.maximum(0.4 * least, FLOOR * sample.resolution)


def _blend(t: Floats, knots: Floats, widths: Floats) -> Floats:
    """Each piece's bandwidth, its logarithm passing smoothly into the next one's at the knot."""
    logs = np.log(widths)
    passed = np.tanh((t[:, None] - knots) / (2 * np.minimum(widths[:-1], widths[1:])))
    return np.exp(logs[0] + (1 + passed) / 2 @ np.diff(logs))


def _bundle(x: Points, h: Floats) -> Floats:
    """Gather close points. The rows are each bundle's mean, mass and least bandwidth."""
    run = min(len(x) // 2, max(2, min(len(x) // 300, int(x.mass**0.5))))
    starts, least = _starts(x.values, x.ranks, run, h)
    nodes = np.append(x.values[starts], x.values[-1])
    masses, along = x.moments(0.0, nodes)[:2]
    centres = nodes[:-1] + along / masses * np.diff(nodes)
    return np.array([centres, masses, least])


@jit
def _starts(x: Floats, below: Floats, run: int, h: Floats) -> tuple[Ints, Floats]:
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
        i = np.searchsorted(x, x[i] + max(h[min(i, len(h) - 1)] / 3, least) / 4, "right")
    return np.array(starts), np.array(widths)


@jit
def _nodes(centres: Floats, h: Floats, lower: float, upper: float) -> Floats:
    """Nodes that are close where some kernel is narrow, and ever further apart in a gap."""
    t, stop = max(lower, (centres - TABLED * h).min()), min(upper, (centres + TABLED * h).max())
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
                np.searchsorted(t, centre - SUMMED * h[j]),
                np.searchsorted(t, centre + SUMMED * h[j], "right"),
            )
            for i in range(start, stop):
                total[i] += counts[j] * unit / h[j] * np.exp(-0.5 * ((t[i] - centre) / h[j]) ** 2)
    return np.maximum(total, 1e-250)
