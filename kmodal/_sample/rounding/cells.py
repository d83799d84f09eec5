"""Cells: the stretches of the axis between which a sample can tell its points apart.

Their edges are the places where the empirical cdf can be believed. As a rule that is halfway
between two values. Near a heap it is only at the heap itself, with half of its points on each side.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.types import Floats, Ints
from ..points import Points
from .heaps import Heaps

HOLE = 5.01  # a gap this many times as wide as those around it is no rounding
STRAY = 6  # so few points on a value do not show that it lies on a lattice


class Cells(NamedTuple):
    """Edge i lies at `anchors[i] + offsets[i]`, and has `below[i]` points on its left.

    The two parts are kept apart, so that the widths keep their digits far from 0.
    """

    anchors: Floats
    offsets: Floats
    below: Floats

    @property
    def edges(self) -> Floats:
        """Where each cell starts, and where the last one ends."""
        return self.anchors + self.offsets

    @property
    def widths(self) -> Floats:
        """The width of each cell, never so small that a height would overflow."""
        return np.maximum(np.diff(self.anchors) + np.diff(self.offsets), 1e-290)

    def quantiles(self, ranks: Floats) -> Floats:
        """The places that have `ranks` points on their left, if each cell is filled evenly."""
        return np.interp(ranks, self.below, self.edges)


def halfway_at(x: Points, step: float, index: Ints) -> Cells:
    """Some edges of a cell for each value. An outer one reaches as far as its gaps suggest."""
    values = x.values
    first, last = (
        min(abs(end[1] - end[0]), max(abs(end[-1] - end[-2]), step)) / 2
        for end in (values[:3].tolist(), values[:-4:-1].tolist())
    )
    anchors = values[np.maximum(index - 1, 0)]
    offsets = (values[np.minimum(index, len(values) - 1)] - anchors) / 2
    offsets[index == 0], offsets[index == len(values)] = -first, last
    return Cells(anchors, offsets, x.below(index))


def halfway_cells(values: Floats, counts: Ints | Floats, step: float) -> Cells:
    """All of those edges."""
    return halfway_at(Points(values, masses=counts.astype(float)), step, np.arange(len(values) + 1))


def stepped_cells(values: Floats, counts: Ints | Floats, step: float) -> Cells:
    """The cells of values that are known to be rounded to `step`."""
    gaps, half = np.diff(values), np.full(len(values), step / 2)
    missed = gaps / step - 1  # the steps in each gap that nobody took
    cells = halfway_cells(values, counts, step)
    cells.offsets[[0, -1]] = np.where(
        counts[[0, -1]] > 1, step / 2 * np.array([-1, 1]), cells.offsets[[0, -1]]
    )
    stops, starts = ((side > 1) & (side * missed > 8) for side in (counts[:-1], counts[1:]))
    return _redraw(cells, ~(stops | starts), _beside_holes(cells, stops, starts, half, half))


def heaped_cells(
    values: Floats, counts: Ints, step: float, heaps: Heaps
) -> tuple[Cells, NDArray[np.bool_]]:
    """The cells of tied values, and whether each value is within the reach of a heap."""
    cells, gaps = halfway_cells(values, counts, step), np.diff(values)
    reach = np.zeros(len(values))
    reach[heaps.at] = heaps.reach
    inner_left, inner_right = _cover(values, 0.9 * reach)
    keep = np.maximum(inner_right[:-1], inner_left[1:]) < gaps / 2
    piles = np.zeros(len(values), dtype=bool)
    piles[heaps.at[heaps.pile]] = True
    keep |= piles[:-1] | piles[1:]
    blurred = ~(np.append(True, keep) & np.append(keep, True))

    # Beside a hole or an end, a value's own cell stops at half of the gap or the reach near it.
    padded = np.pad(gaps, 2)
    around = np.max(
        [padded[:-4], padded[1:-3], padded[3:-1], padded[4:], np.full_like(gaps, step)], axis=0
    )
    before, after = _cover(values, reach / 2)
    cells.offsets[0], cells.offsets[-1] = (
        min(cells.offsets[0], -before[0]),
        max(cells.offsets[-1], after[-1]),
    )
    own = (
        np.minimum(np.append(-2 * cells.offsets[0], gaps), np.append(gaps, 2 * cells.offsets[-1]))
        / 2
    )
    before, after = np.maximum(before, own), np.maximum(after, own)
    hole = gaps > HOLE * np.max([around, after[:-1], before[1:]], axis=0)
    # Beside a pile, a few stray points say nothing of the rounding. The usual gap does.
    half = np.median(gaps) / 2
    hole |= (
        (gaps > 4 * half)
        & (piles[:-1] | piles[1:])
        & (np.minimum(counts[:-1], counts[1:]) <= STRAY)
    )
    alone = piles & np.append(True, hole) & np.append(hole, True)
    before[alone], after[alone] = before[alone].clip(max=half), after[alone].clip(max=half)
    cells.offsets[[0, -1]] = np.where(
        alone[[0, -1]], (-before[0], after[-1]), cells.offsets[[0, -1]]
    )
    wide = (counts > 1) | blurred
    stops, starts = hole & wide[:-1], hole & wide[1:]

    centres = _uppermost(values, counts, heaps)
    middles = (
        centres + 0.5,
        values[centres],
        np.zeros(len(centres)),
        cells.below[centres] + counts[centres] / 2,
    )
    added = _beside_holes(cells, stops, starts, after, before)
    return _redraw(cells, keep & ~(stops | starts), np.hstack((added, middles))), blurred


def _cover(values: Floats, reach: Floats) -> tuple[Floats, Floats]:
    """How far to the left and to the right of each value the `reach` of any value extends."""
    x = values - values[len(values) // 2]
    return x - np.minimum.accumulate((x - reach)[::-1])[::-1], np.maximum.accumulate(x + reach) - x


def _uppermost(values: Floats, counts: Ints, heaps: Heaps) -> Ints:
    """The heaps that have a reach, less those within the reach of a commoner one."""
    index, reach = heaps.at[heaps.reach > 0], 0.9 * heaps.reach[heaps.reach > 0]
    at, free = values[index], np.ones(len(index), dtype=bool)
    starts, stops = at.searchsorted(at - reach), at.searchsorted(at + reach, "right")
    kept = []
    for h in np.argsort(-counts[index], kind="stable"):
        if free[h]:
            kept.append(h)
            free[starts[h] : stops[h]] = False
    return index[sorted(kept)]


def _beside_holes(
    cells: Cells, stops: NDArray[np.bool_], starts: NDArray[np.bool_], after: Floats, before: Floats
) -> Floats:
    """Edges that end a value's cell early, or start it late. The gap gets half a point."""
    i, j, values = np.flatnonzero(stops), np.flatnonzero(starts) + 1, cells.anchors[1:]
    ends = i + 0.75, values[i], after[i], cells.below[i + 1] - 0.5
    return np.hstack((ends, (j + 0.25, values[j], -before[j], cells.below[j] + 0.5)))


def _redraw(cells: Cells, keep: NDArray[np.bool_], added: Floats) -> Cells:
    """Keep some inner edges, and add others: rows of place among the old, anchor, offset, below."""
    kept = np.flatnonzero(np.pad(keep, 1, constant_values=True))
    places = kept.searchsorted(np.sort(added[0]))
    added = added[1:, added[0].argsort()]
    return Cells(
        *(np.insert(old[kept], places, new) for old, new in zip(cells, added, strict=True))
    )
