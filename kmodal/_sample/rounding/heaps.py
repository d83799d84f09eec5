"""Heaps: values that were recorded far more often than their neighbours, such as round ages.

Picture the counts as stacks of bricks. The lowest layers of a stack have neighbours on both sides,
and stay in the value's own interval. A higher layer has its nearest neighbours further away: if
people round to multiples of 5, the upper layers at 40 have theirs at 35 and 45. Such a layer is
spread halfway to them, from 37.5 to 42.5.

That holds only if other points fill the space between. Around a real peak they lie close beside it,
so its layers stay. So does a stack that has no equals, such as many zeros: it is a point mass.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._base.jit import jit, jit_inner
from ..._base.types import Bools, Floats, Ints
from .intervals import FEW_VALUES, MANY_STEPS
from .slots import Slots

CLEAR = 3.0  # standard deviations of Poisson noise, by which a clear heap stands out
HABIT = 3  # so many clear heaps show that people round
THIN = 1 / 7  # a space is not filled if its middle half holds less than this share of its points
ENOUGH = 10  # but it takes so many points to show that
TOWER = 5.0  # a point mass is this many times as common as its neighbours
MOST_LEVELLED = 1 / 15  # the share of the points on each side of a stack that it may have displaced


class Heaps(NamedTuple):
    """The clear heaps, with the points moved from each; and the point masses, with their counts."""

    values: Floats
    moved: Floats
    point_masses: Floats
    sizes: Ints


def spread_heaps(slots: Slots, places: Floats, values: Floats, counts: Ints) -> tuple[Slots, Heaps]:
    """The slots after the upper layers are spread. `places` are the `values` on the slots' axis."""
    masses = np.diff(slots.below)
    own, near = np.flatnonzero(masses), np.concatenate((counts[1:2], counts, counts[-2:-1]))
    z = _z_score(counts, (near[:-2] + near[2:]) / 2)
    z[1:-1] *= z[:-2] + z[2:] < 0  # on the top of a smooth peak, the neighbours stand out too
    moved, below = np.zeros(len(counts)), slots.below
    if _is_heaped(places, counts, z):
        moved = _spread_layers(
            places, counts.astype(float), z > CLEAR / 2, own, slots.edges, masses
        )
        below = np.append(0, masses.cumsum())
        below *= slots.below[-1] / below[-1]
    heaped = np.minimum(z, _z_score(counts, counts - moved)) > CLEAR
    stayed, beside = counts - moved, np.maximum(near[:-2], near[2:])
    alone = (stayed > TOWER * beside) & (_z_score(stayed, beside) > 1.5 * CLEAR)
    stacks = np.flatnonzero(alone | _has_cleared_room(np.diff(slots.edges)[own], heaped))
    if len(stacks):
        stacks = stacks[counts[stacks].argsort(kind="stable")]
        below = _levelled(slots, below.copy(), own[stacks], heaped[stacks])
    heaps = Heaps(values[heaped], moved[heaped], values[alone], counts[alone])
    return slots._replace(below=below), heaps


def _z_score(counts: Ints | Floats, usual: Ints | Floats) -> Floats:
    """The square root of a Poisson count has a standard deviation of one half."""
    return 2 * (np.sqrt(counts.clip(min=0)) - np.sqrt(usual.clip(min=0)))


def _is_heaped(values: Floats, counts: Ints, z: Floats) -> bool:
    """Whether several values stand out, and the other points fill the spaces between them."""
    if len(values) <= FEW_VALUES or np.sort(z[1:-1])[-HABIT:].clip(max=1.5 * CLEAR).mean() < CLEAR:
        return False
    heaps = np.flatnonzero(z > 2 * CLEAR / 3).tolist()
    heights = counts.astype(float)
    spaces = [_filling(values, heights, i, j) for i, j in pairwise(heaps)]
    middle, total = np.sum([(0, 0), *spaces], axis=0)
    return bool(total < ENOUGH or middle >= THIN * total)


@jit
def _filling(values: Floats, counts: Floats, i: int, j: int) -> tuple[float, float]:
    """The points in the middle half of the space between values i and j, and in all of it.

    Both are 0 if the space tells nothing: it has one value, or two that lie right beside the ends
    and yet in the middle.
    """
    centre, width = values[i] + (values[j] - values[i]) / 2, abs(values[j] - values[i])
    middle = total = 0.0
    for between in range(min(i, j) + 1, max(i, j)):
        total += counts[between]
        middle += counts[between] * (abs(values[between] - centre) < 0.24 * width)
    telling = abs(j - i) > 3 or (abs(j - i) == 3 and middle < total)
    return middle * telling, total * telling


@jit
def _spread_layers(
    values: Floats,
    counts: Floats,
    stands_out: Bools,
    own: Ints,
    edges: Floats,
    masses: Floats,
) -> Floats:
    """Move points between the slots' `masses`, and return how many left each value's `own` slot."""
    moved, layers = np.zeros(len(values)), np.empty((len(values), 2))
    for i in range(len(values)):
        size, top = _find_layers(values, counts, stands_out, i, layers)
        spread = area = 0.0
        for layer in range(size):
            spread, area = spread + layers[layer, 0], area + layers[layer, 0] * layers[layer, 1]
        for layer in range(size):
            # The top of the highest stacks has no neighbours. The layers below share it, by area.
            points, reach = layers[layer, 0], layers[layer, 1]
            points += min(counts[i] - top, TOWER * spread) * points * reach / area
            low, high = max(values[i] - reach, edges[0]), min(values[i] + reach, edges[-1])
            slot = own[i]
            while edges[slot] > low:
                slot -= 1
            while slot < len(masses) and edges[slot] < high:
                overlap = min(edges[slot + 1], high) - max(edges[slot], low)
                masses[slot] += points * overlap / (high - low)
                slot += 1
            masses[own[i]] -= points
            moved[i] += points
    return moved


@jit_inner
def _find_layers(
    values: Floats, counts: Floats, stands_out: Bools, i: int, layers: Floats
) -> tuple[int, float]:
    """Write the thickness of each layer of stack i that must be spread, and how far it reaches.

    Going outwards, a layer has its neighbours once two stacks as high have been met. Returns the
    number of layers, and the height up to which the stack has neighbours.
    """
    left, right, size, level = i - 1, i + 1, 0, 0.0
    first = second = -1  # the two highest stacks met
    while level < counts[i] and (left >= 0 or right < len(values)):
        to_left = values[i] - values[left] if left >= 0 else np.inf
        to_right = values[right] - values[i] if right < len(values) else np.inf
        j = left if to_left <= to_right * (1 + 1e-6) else right
        left, right = left - (j == left), right + (j == right)
        if first < 0 or counts[j] > counts[first]:
            first, second = j, first
        elif counts[j] > level:
            second = j
        if second < 0 or counts[second] <= level:
            continue
        thickness, level = min(counts[second], counts[i]) - level, min(counts[second], counts[i])
        if max(i, first, second) - min(i, first, second) == 2:  # no lower stack lies between them
            continue
        if (i == 0 or i == len(values) - 1) and not (stands_out[first] and stands_out[second]):
            continue  # a stack at an end may be a cap, unless it has heaps beside it
        for other in first, second:
            middle, total = _filling(values, counts, i, other)
            if total >= ENOUGH and middle < THIN * total:
                return size, level - thickness
        period = abs(values[j] - values[i])
        if (first < i) == (second < i) and abs(first - second) > 1:  # one and two periods away
            nearer = min(abs(values[first] - values[i]), abs(values[second] - values[i]))
            period = max(period / 2, nearer)
        layers[size, 0], layers[size, 1], size = thickness, period / 2, size + 1
    return size, level


def _has_cleared_room(widths: Floats, heaped: Bools) -> Bools:
    """The heaps with a far wider interval than the values around, as 1/2 has among fractions."""
    index, cleared = np.flatnonzero(heaped), heaped.copy()
    if len(index):
        around = (index[:, None] + np.arange(-FEW_VALUES, FEW_VALUES + 1)).clip(0, len(widths) - 1)
        cleared[index] = widths[index] > MANY_STEPS * np.median(widths[around], axis=1)
    return cleared


def _levelled(slots: Slots, below: Floats, stacks: Ints, heaped: Bools) -> Floats:
    """Level the slots around each stack, which may have drawn its points from its neighbours."""
    n, edges, recorded = slots.below[-1], slots.edges, slots.below
    span = np.ptp(np.interp([n / 10, n - n / 10], recorded, edges))
    walls = np.flatnonzero(np.diff(recorded) == 0)  # the empty stretches
    walls = np.concatenate(([-1], walls, [len(edges) - 1]))
    sizes, centres = (
        recorded[stacks + 1] - recorded[stacks],
        (edges[stacks] + edges[stacks + 1]) / 2,
    )
    # One at an end of the range is only made a little wider than a needle.
    at_end = (stacks == 0) | (stacks == len(edges) - 2)
    drawn = np.where(at_end, np.sqrt(sizes), np.minimum(sizes, MOST_LEVELLED * n))
    before = centres - np.interp(recorded[stacks] - drawn, recorded, edges)
    after = np.interp(recorded[stacks + 1] + drawn, recorded, edges) - centres
    reach = np.where(
        at_end, np.maximum(before, after).clip(max=span / 50), np.minimum(before, after)
    )
    starts, stops = edges.searchsorted(centres - reach), edges.searchsorted(centres + reach) - 1
    wall = walls.searchsorted(stacks)
    starts, stops = np.maximum(starts, walls[wall - 1] + 1), np.minimum(stops, walls[wall])
    # A lone stack among only a few values is the top of a group, and displaced nothing.
    chosen = (stops - starts > np.where(heaped, 1, FEW_VALUES)) | (at_end & (stops > starts))
    for a, b in zip(starts[chosen], stops[chosen], strict=True):
        below[a:b] = np.interp(edges[a:b], edges[[a, b]], below[[a, b]])
    return below
