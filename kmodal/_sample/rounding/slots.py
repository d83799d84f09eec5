"""A slot is a bin of the finest histogram that the rounding allows: as a rule, one per value."""

from typing import NamedTuple

import numpy as np

from ..._base.types import Floats, Ints
from ..points import Points, runs

BUNDLES = 2**13  # the points of a larger sample move in about this many bundles
LEAST_BUNDLES = 16  # but a value's points make at least this many


class Slots(NamedTuple):
    """Edge i lies at `origin + edges[i]`, and has `below[i]` points on its left.

    An empty stretch is a slot with no points.
    """

    origin: float
    edges: Floats
    below: Floats

    @property
    def places(self) -> Floats:
        """The edges, on the axis of the data."""
        return self.origin + self.edges


def origin_of(values: Floats) -> float:
    """The place in the range of sorted `values` that is nearest to 0.

    Measured from there, data that lie far from 0 have digits left for the edges between them.
    """
    return min(max(0.0, float(values[0])), float(values[-1]))


def slots_of(origin: float, left: Floats, right: Floats, counts: Ints | Floats) -> Slots:
    """A slot for each interval, and an empty one wherever two intervals do not meet."""
    edges = np.column_stack((left, right)).ravel()
    below = np.append(0.0, counts.cumsum()).repeat(2)[1:-1]
    kept = np.ones(len(edges), dtype=bool)
    kept[2::2] = left[1:] > right[:-1]
    return Slots(origin, edges[kept], below[kept])


def halfway_slots(x: Points, index: Ints) -> Slots:
    """Slots for points that were not rounded. Edge i lies halfway between values i - 1 and i.

    `index` names the edges that are wanted, and starts and ends with the outer two.
    """
    values, origin = x.values, origin_of(x.values)
    before = values[np.maximum(index - 1, 0)] - origin
    after = values[np.minimum(index, len(values) - 1)] - origin
    edges = before + (after - before) / 2
    for end, (a, b, *c) in (0, values[:3].tolist()), (-1, values[:-4:-1].tolist()):
        edges[end] += min(a - b, b - c[0] if c else a - b, key=abs) / 2
    return Slots(origin, edges, x.below(index))


def spread_points(slots: Slots, counts: Ints, values: Floats | None = None) -> Points:
    """The points, placed so that they fill each slot evenly.

    With `values`, a point that is alone on its value, and in its slot, stays where it is.
    """
    wanted = np.maximum(np.ceil(counts * (BUNDLES / counts.sum())), LEAST_BUNDLES)
    bundles = np.minimum(counts, wanted.astype(np.int64))
    owner = np.repeat(np.arange(len(counts)), bundles)
    place = np.arange(len(owner)) - (bundles.cumsum() - bundles)[owner]
    whole, parts = counts[owner], bundles[owner]
    sizes = whole * (place + 1) // parts - whole * place // parts
    ranks = sizes.cumsum() - sizes / 2
    at = slots.origin + np.interp(ranks, slots.below, slots.edges)
    if values is not None:
        moved = np.interp(values[owner] - slots.origin, slots.edges, slots.below) - ranks
        at = np.where((whole == 1) & (np.abs(moved) <= 0.501), values[owner], at)
    order = at.argsort(kind="stable")
    return Points(*runs(at[order], sizes[order]))
