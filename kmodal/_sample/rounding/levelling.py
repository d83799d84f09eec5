"""A tall stack on one value may share its slot with the points that are nearest to it."""

import numpy as np

from ..._base.types import Floats, Ints
from .limits import DRAWN, FEW_VALUES, MANY_STEPS
from .slots import Slots


def fill_holes(slots: Slots, below: Floats, stacks: Ints) -> Floats:
    """Level the slots around each stack that has emptied the space beside it.

    Among fractions 1/2 does so, and among changes of price 0. Its own slot is then far wider than
    those around. On each side, the level stretch holds as many points as the stack may have drawn.
    """
    below = below.copy()
    edges, recorded, widths = slots.edges, slots.below, np.diff(slots.edges)
    sizes = np.diff(recorded)
    stacks = stacks[sizes[stacks].argsort(kind="stable")]  # the tallest have the last word
    centres = edges[stacks] + widths[stacks] / 2
    drawn = np.minimum(sizes[stacks], DRAWN * recorded[-1])
    before = centres - np.interp(recorded[stacks] - drawn, recorded, edges)
    after = np.interp(recorded[stacks + 1] + drawn, recorded, edges) - centres
    reach = np.minimum(before, after)
    starts, stops = edges.searchsorted(centres - reach), edges.searchsorted(centres + reach) - 1
    for i, a, b in zip(stacks, starts, stops, strict=True):
        crowded = b - a > FEW_VALUES and sizes[a:b].all()
        if crowded and widths[i] > MANY_STEPS * np.median(widths[a:b]):
            below[a:b] = np.interp(edges[a:b], edges[[a, b]], below[[a, b]])
    return below


def widen_end(slots: Slots, below: Floats, end: int, most: float) -> Floats:
    """Level a point mass at an `end` with a few of the nearest points, to bound its height.

    Otherwise its width would be the gap to the next point, which chance can make as small as any.
    """
    below, inwards = below.copy(), slice(None, None, -1 if end else 1)
    away = np.abs(slots.edges[inwards] - slots.edges[end])
    points = np.abs(below[inwards] - below[end])
    near = (away <= most) & (points <= points[1] + np.sqrt(points[1]))
    near[1:] &= (np.diff(points) > 0).cumprod() > 0  # it stops at an empty stretch
    if (last := near.sum() - 1) > 1:
        part = below[inwards][: last + 1]
        part[:] = np.interp(away[: last + 1], away[[0, last]], part[[0, last]])
    return below
