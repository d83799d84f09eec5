"""Heaps: values that were written down more often than their neighbours, such as round ages.

A heap among others like it has drawn its points from as far away as they are. A lone one may be
real, so it is given only a small reach, and stays a peak if it is large.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.jit import jit
from ..._base.types import Floats, Ints
from ..points import Points
from .noise import bulk_span

# How far a count stands above its neighbours', in standard deviations of Poisson noise.
CERTAIN, CLEAR, LIKELY, SLIGHT = 4.5, 3.0, 1.5, 1.0
LARGE = 30  # counts of this size show the bend of a curve
HABIT = 3  # so many clear heaps show a habit, and then the likely ones count too


class Heaps(NamedTuple):
    """For each heap: the index of its value, how far it has drawn from, and whether it is lone.

    A pile is a lone heap that is beyond doubt and has drawn from nowhere. It stays where it is.
    """

    at: Ints
    reach: Floats
    lone: NDArray[np.bool_]
    pile: NDArray[np.bool_]


def find_heaps(values: Floats, counts: Ints) -> Heaps:
    """The heaps among sorted distinct `values`."""
    usual = expected(values, counts)
    z = z_scores(counts, usual)
    habit = (z > CLEAR).sum() >= HABIT
    index = np.flatnonzero(z > (LIKELY if habit else CERTAIN))
    excess = np.where(z > SLIGHT, counts - usual, 0.0)
    most = counts.sum() / (8 if habit else 30)
    reach, lone = np.zeros(len(index)), np.zeros(len(index), dtype=bool)
    if len(index):
        span = bulk_span(Points(values, counts))
        reach, lone = _reaches(values.copy(), counts.copy(), excess, index, span, most)
    period, in_row = _period(values, counts, excess, index)
    joins = in_row & lone & (index > 0) & (index < len(values) - 1)  # too small to see its peers
    reach, lone = np.where(joins, period, np.minimum(reach, period)), lone & ~joins
    return Heaps(index, reach, lone, lone & (reach == 0) & (z[index] > CERTAIN))


def _period(
    values: Floats, counts: Ints, excess: Floats, index: Ints
) -> tuple[Floats, NDArray[np.bool_]]:
    """If the heaps stand in an even row, as on the fives, its period, and which are in it.

    In such a row a heap has drawn from no further than that, however few points lie around it.
    The exception is one that towers over both of its neighbours, as the hundreds may.
    """
    no_row = np.full(len(index), np.inf), np.zeros(len(index), dtype=bool)
    if len(index) < HABIT:
        return no_row
    at, size = values[index], excess[index]
    offsets = at - at[size.argmax()]
    peers = np.unique(np.abs(offsets[(size > size.max() / 3.01) & (offsets != 0)]))
    for period in peers[3::-1]:
        in_row = np.abs(offsets / period - np.round(offsets / period)) < 0.021
        if in_row.sum() >= HABIT and size[in_row] @ size[in_row] > 0.85 * (size @ size):
            row = np.pad(counts[index[in_row]], 1)
            towers = np.zeros(len(index), dtype=bool)
            towers[in_row] = row[1:-1] > 2.501 * np.maximum(row[:-2], row[2:])
            return np.where(towers, np.inf, period), in_row & ~towers
    return no_row


def z_scores(counts: Ints, usual: Floats) -> Floats:
    """How far `counts` stand above the `usual` ones. A Poisson count's root has an sd of a half."""
    return 2 * (np.sqrt(counts) - np.sqrt(usual))


def expected(values: Floats, counts: Ints) -> Floats:
    """What each value's neighbours say its count should be: less, if it has less room than they."""
    gaps = np.pad(np.diff(values), 1, mode="edge")
    room = np.pad(gaps[:-1] + gaps[1:], 1, mode="reflect")
    return from_neighbours(counts) * np.clip(2 * room[1:-1] / (room[:-2] + room[2:]), 0.5, 1)


def from_neighbours(counts: Ints) -> Floats:
    """The mean count of each value's two neighbours, or more where large counts bend over a peak.

    There a parabola goes through the logs of three neighbours, or a big sample's peak would be a
    heap. Of the two such parabolas the higher counts, since a heap two steps away lowers one.
    """
    near = np.pad(counts, 1, "reflect")
    mean = (near[:-2] + near[2:]) / 2
    if len(counts) > 4 and counts.max() >= LARGE:
        four = np.array([counts[:-4], counts[1:-3], counts[3:-1], counts[4:]])
        bent = np.exp(np.array([[-1, 3, 1, 0], [0, 1, 3, -1]]) / 3 @ np.log(four)).max(axis=0)
        mean[2:-2] = np.maximum(mean[2:-2], bent * (four.min(axis=0) >= LARGE))
    return mean


@jit
def _reaches(
    values: Floats, counts: Ints, excess: Floats, index: Ints, span: float, most: float
) -> tuple[Floats, NDArray[np.bool_]]:
    """Each heap's reach, and whether it is lone. A lone one displaces `most` points at most."""
    reach, lone, n = np.zeros(len(index)), np.zeros(len(index), np.bool_), counts.sum()
    for h, i in enumerate(index):
        near, away = _neighbours(values, counts, i, 60 * excess[i], span)
        at_end = i == 0 or i == len(values) - 1
        peers = away[excess[near] >= excess[i] / (2 if at_end else 3)]
        before = counts[near].cumsum() - counts[near]  # the points that are nearer than each
        # Peers come one after another. If all three are equally far, they are another group's.
        lone[h] = len(peers) < 3 or peers[2] <= (2.2 if at_end else 1.3) * peers[0]
        if not lone[h]:
            reach[h] = max(peers[0 if at_end else 1], away[before < min(4 * counts[i], n / 8)][-1])
        elif not at_end:
            distance = away[before < min(counts[i], most)][-1]
            reach[h] = distance if distance > 1.5 * away[0] else 0.0
    return reach, lone


@jit
def _neighbours(
    values: Floats, counts: Ints, i: int, enough: float, span: float
) -> tuple[Ints, Floats]:
    """The values nearest to value i, and how far each is, up to `enough` points or a wide hole."""
    near: list[int] = []
    away = []
    left, right, gathered, last = i - 1, i + 1, 0, 0.0
    while gathered < enough and (left >= 0 or right < len(values)):
        to_left = values[i] - values[left] if left >= 0 else np.inf
        to_right = values[right] - values[i] if right < len(values) else np.inf
        j, distance = (left, to_left) if to_left <= to_right * (1 + 1e-6) else (right, to_right)
        settled = len(near) >= 2 and gathered > min(counts[i] / 5, 8)
        if settled and distance > max(3.01 * last, 0.03 * span):
            break
        near.append(j)
        away.append(distance)
        left, right = left - (j == left), right + (j == right)
        gathered, last = gathered + counts[j], distance
    return np.array(near), np.array(away)
