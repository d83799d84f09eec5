"""The curve of `find_modes`: smooth the sample, keep some peaks, and stop where the data stop."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._fitters.density import Density, add_tails, vertex
from .._sample.points import Points
from .._sample.sample import Sample
from .shape import choose_peaks, project
from .smooth import kernels_for

SPILL = 2.5  # the data stop abruptly if narrow kernels put more points than this past their end
NOISE = 1.5  # standard deviations by which a peak must stand above an edge beside it
LEFT_OVER = 3e-3  # the most probability that stays beyond such an edge, to keep logpdf finite


class Curve(NamedTuple):
    """A density with its valleys and peaks."""

    knots: Floats
    modes: Floats
    density: Density


def trace(
    sample: Sample,
    roughness: float,
    k: int,
    knots: Floats,
    earned: Floats,
    sharp: tuple[bool, ...] | None = None,
) -> Curve:
    """The smooth density with at most `k` modes.

    Between each two `knots` it has a bandwidth of its own. `earned` has a row with the two ends of
    each mode that the rule counted.
    """
    origin = sample.slots.origin  # data far from 0 keep their digits
    x = sample.points.shifted(-origin) if origin else sample.points
    knots = _with_points_between(x, knots - origin)
    kernels = kernels_for(sample, x, knots, roughness)
    support = tuple(end - origin for end in sample.support)
    ends = tuple(end - origin for end in sample.ends)
    sharp = sharp or tuple(kernels.beyond(ends[side], side) > SPILL for side in (0, -1))
    edges, mirrors = _edges(sample, sharp, ends, support)
    nodes, values, cut_off = kernels.tabulate(edges, mirrors)

    ranks, least = np.append(x.rank(nodes), x.mass), float(sample.min_points)
    peaks, valleys = choose_peaks(nodes, values, cut_off, ranks, earned - origin, k, least)
    for side in 0, -1:
        if np.isfinite(edges[side]):
            peaks[side] = _peak_or_edge(values, ranks, peaks[side], side)
    turns = np.sort(np.append(peaks, valleys))
    values = _give_back(nodes, project(nodes, values, turns), valleys, cut_off)
    for j in turns[(turns > 0) & (turns < len(nodes) - 1)].tolist():
        nodes[j] = vertex(nodes, values, j)

    cuts = origin + nodes[valleys]  # far from 0, one that was rounded down might land on a point
    cuts = np.where(cuts - origin < nodes[valleys], np.nextafter(cuts, np.inf), cuts)
    modes = (origin + nodes[peaks]).clip(*sample.ends)
    return Curve(cuts, modes, _density(nodes, values, origin, support, x.mass))


def _with_points_between(x: Points, knots: Floats) -> Floats:
    """The knots, less any that would leave a piece with fewer than two points."""
    ranks = np.append(0, x.rank(knots))
    return knots[(ranks[1:] - ranks[:-1] >= 2) & (ranks[1:] <= x.mass - 2)]


def _edges(
    sample: Sample, sharp: tuple[bool, ...], ends: tuple[float, ...], support: tuple[float, ...]
) -> tuple[list[float], list[float]]:
    """On each side: where the curve stops, and where the kernels are reflected.

    At a sharp edge it stops with the data. If those are rounded, the mirror stands half a step
    further out, so that the last value keeps its height.
    """
    edges, mirrors = list(support), list(support)
    outer = sample.slots.edges if sample.rounding.tied else ends
    for side, outermost in (0, min), (-1, max):
        if np.isinf(support[side]) and sharp[side]:
            edges[side] = ends[side]
            mirrors[side] = outermost(outer[side], ends[side])
    return edges, mirrors


def _peak_or_edge(values: Floats, ranks: Floats, peak: int, side: int) -> int:
    """Move a peak to the edge, and level the `values` between, if they differ only by noise.

    Reflection flattens the curve at an edge, so chance would put the top of a falling one inside.
    """
    edge, points = side % len(values), abs(ranks[peak] - ranks[side])
    rise = abs(1 - values[edge] / values[peak])
    if not 0 < peak < len(values) - 1 or rise > NOISE / max(points, 1) ** 0.5:
        return peak
    between = slice(min(peak, edge), max(peak, edge) + 1)
    values[between] = values[between].mean()
    return edge


def _give_back(nodes: Floats, values: Floats, valleys: Ints, cut_off: Floats) -> Floats:
    """Return the area that an edge cut off to the cluster there, most where it is highest."""
    for side, area in zip((0, -1), cut_off, strict=True):
        if area > 0:
            own, level = slice(None), 0.0
            if len(valleys):
                own = slice(valleys[0] + 1) if side == 0 else slice(valleys[-1], None)
                level = values[valleys[side]]
            extra = ((values[own] - level).clip(0) / values[own].max()) ** 2
            values[own] += extra * area / (np.trapezoid(extra, nodes[own]) or np.inf)
    return values


def _density(
    nodes: Floats, values: Floats, origin: float, support: tuple[float, ...], n: float
) -> Density:
    """Add exponential tails. Each holds one point at most, so that a sharp edge stays sharp."""
    table, logs, left, right = add_tails(nodes, values, *support)
    most = min(LEFT_OVER, 1 / n) * (values[1:] + values[:-1]) @ (nodes[1:] - nodes[:-1]) / 2
    tails = min(left, most / values[0]), min(right, most / values[-1])
    return Density(table, logs, origin, tails)
