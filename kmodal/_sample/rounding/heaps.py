"""Heaps: values that were recorded far more often than their neighbours, such as round ages.

Picture the counts as stacks of bricks. The lowest layers of a stack have a neighbour right beside
them, and stay in the value's own interval. A higher layer has its nearest neighbour further away:
if people round to multiples of 5, the upper layers at 40 have theirs at 35 or 45. Such a layer is
spread halfway to it on both sides, from 37.5 to 42.5.

That holds only if other points fill the spaces between the heaps. Around real peaks they lie close
beside them, and then nothing moves.
"""

from typing import NamedTuple

import numpy as np

from ..._base.jit import jit, jit_inner
from ..._base.types import Bools, Floats, Ints
from ..points import Points
from .levelling import fill_holes, widen_end
from .limits import CLEAR, FEW_VALUES, HABIT, HIGH, PILE, THIN, TOWER
from .noise import bulk_span
from .slots import Slots

MIDDLE = 0.24  # the middle half of a space, less a little so that no grid lands on its limit


class Heaps(NamedTuple):
    """The clear heaps, with the points moved from each; and the point masses, with their counts."""

    values: Floats
    moved: Floats
    point_masses: Floats
    sizes: Ints


def spread_heaps(slots: Slots, places: Floats, values: Floats, counts: Ints) -> tuple[Slots, Heaps]:
    """The slots after the upper layers are spread. `places` are the `values` on the slots' axis."""
    near = np.concatenate((counts[1:2], counts, counts[-2:-1]))
    z, bends = _z_score(counts, (near[:-2] + near[2:]) / 2), np.diff(np.log(near), 2)
    high = z > HIGH
    z[1:-1] *= bends[:-2] + bends[2:] > 0  # on a smooth peak, the neighbours bend down too
    clear, habit = z > CLEAR, (z[1:-1] > HABIT).sum() > 1
    below, moved = slots.below, np.zeros(len(counts))
    if len(values) > FEW_VALUES and habit and _is_filled(places, counts, high):
        below, moved = _spread_parts(slots, places, clear)

    beside, stayed = np.maximum(near[:-2], near[2:]), counts - moved
    tall = _z_score(counts, beside) > CLEAR
    if tall.any():
        below = fill_holes(slots, below, np.flatnonzero(np.diff(slots.below))[tall])
    heaped = clear & (_z_score(counts, stayed) > CLEAR)
    unrivalled = counts > TOWER * np.sort(counts)[-3:][0]  # a point mass, even if it was spread
    alone = _z_score(np.where(unrivalled, counts, stayed), TOWER * beside) > HIGH
    for end in np.array([0, -1])[alone[[0, -1]]]:
        below = widen_end(slots, below, end, PILE * bulk_span(Points(values, counts)))
    heaps = Heaps(values[heaped], moved[heaped], values[alone], counts[alone])
    return slots._replace(below=below), heaps


def _z_score(counts: Ints | Floats, usual: Ints | Floats) -> Floats:
    """The square root of a Poisson count has a standard deviation of one half."""
    return 2 * (np.sqrt(counts.clip(min=0)) - np.sqrt(usual.clip(min=0)))


def _is_filled(values: Floats, counts: Ints, high: Bools) -> bool:
    """Whether the other points fill the spaces between the `high` values.

    A value tells nothing if it lies in the middle of a space, and yet right beside a high one.
    """
    along = np.interp(values, values[high], np.arange(high.sum())) % 1  # from one to the next
    middle, beside = np.abs(along - 0.5) < MIDDLE, np.convolve(high, [1, 0, 1], "same") > 0
    others = counts * ((along > 0) & ~(middle & beside))
    return bool(others[middle].sum() + 1 >= THIN * others.sum())


def _spread_parts(slots: Slots, places: Floats, clear: Bools) -> tuple[Floats, Floats]:
    """The new `below`, and the points moved from each value. None crosses an empty stretch."""
    masses, moved = np.diff(slots.below), np.zeros(len(places))
    own = np.flatnonzero(masses)
    for part in np.split(np.arange(len(own)), np.flatnonzero(np.diff(own) > 1) + 1):
        if len(part) > FEW_VALUES:
            start, stop = own[part[0]], own[part[-1]] + 1
            edges, stacks = slots.edges[start : stop + 1], masses[start:stop]
            third_highest = np.sort(stacks)[-3]
            moved[part] = _spread_layers(places[part], clear[part], third_highest, edges, stacks)
    below = np.append(0, masses.cumsum())
    return below * (slots.below[-1] / below[-1]), moved


@jit
def _spread_layers(
    values: Floats, clear: Bools, ceiling: float, edges: Floats, masses: Floats
) -> Floats:
    """Move points between the slots' `masses`, and return how many left each slot.

    Above the `ceiling` a stack has too few equals, so that part goes with the layer below it.
    A stack at an end may be a cap or a pile of zeros. It is spread only towards the next two heaps.
    """
    counts, moved, last = masses.copy(), np.zeros(len(values)), len(values) - 1
    for i in range(len(values)):
        left, right, level, heaps_met = i - 1, i + 1, 0.0, 0
        at_end = i == 0 or i == last
        while level < min(counts[i], ceiling) and not (at_end and heaps_met == 2):
            to_left = values[i] - values[left] if left >= 0 else np.inf
            to_right = values[right] - values[i] if right <= last else np.inf
            j = left if to_left <= to_right * (1 + 1e-6) else right
            left, right, heaps_met = left - (j == left), right + (j == right), heaps_met + clear[j]
            top = counts[i] if counts[j] >= ceiling and not at_end else min(counts[i], counts[j])
            if top > level and abs(j - i) > 1 and (clear[j] or not at_end):
                _spread(top - level, values[i], abs(values[j] - values[i]) / 2, i, edges, masses)
                moved[i] += top - level
            level = max(level, top)
    return moved


@jit_inner
def _spread(
    points: float, centre: float, reach: float, slot: int, edges: Floats, masses: Floats
) -> None:
    """Take some points from a slot, and spread them evenly around its value."""
    low, high = max(centre - reach, edges[0]), min(centre + reach, edges[-1])
    masses[slot] -= points
    while edges[slot] > low:
        slot -= 1
    while slot < len(masses) and edges[slot] < high:
        overlap = min(edges[slot + 1], high) - max(edges[slot], low)
        masses[slot] += points * overlap / (high - low)
        slot += 1
