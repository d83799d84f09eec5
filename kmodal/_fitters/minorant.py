"""The rising side of Grenander's estimator, for many modes at once.

A single sweep finds the convex minorant of every prefix of the data, after which trying a mode
costs next to nothing. A point above the chord between two others is never a corner while both are
in play, so one pass over the whole sample tells every sweep what it may leap over.
"""

import numpy as np

from .._base.jit import jit
from .._base.types import Floats, Ints
from .._sample.points import Points

STRETCH = 64  # no leap leaves its stretch of values: a long one would overshoot the next mode


class Side:
    """The best rising density up to each of `modes`, for the points below each of `ranks`.

    Every point first moves away from the mode by `pad`, to the far end of its rounding interval,
    but not beyond `lower`. `scores` holds each mode's log-likelihood, up to a constant.
    """

    def __init__(
        self, x: Points, origin: float, pad: float, lower: float, modes: Floats, ranks: Floats
    ) -> None:
        self._x, self._shift, self._modes, self._ranks = x, (origin, pad, lower), modes, ranks
        self.scores, self._tops, self._trail = _sweep(
            x.values, x.ranks, x.per_value(_leaps), *self._shift, modes, ranks
        )

    def blocks(self, which: int) -> tuple[Floats, Floats]:
        """Where each block on the left of one mode starts, and the logarithm of its height."""
        corners, (origin, pad, lower) = _corners(self._trail, self._tops[which]), self._shift
        starts = np.maximum(self._x.values[corners] - origin - pad, lower)
        masses = np.diff(np.append(self._x.ranks[corners], self._ranks[which]))
        logs = np.log(masses / np.diff(np.append(starts, self._modes[which])))
        return starts, np.maximum.accumulate(logs)  # level up to the last bit, too


def _leaps(x: Points) -> Ints:
    """How far ahead of each value the next possible corner lies."""
    leaps = np.ones(len(x.values), np.int64)
    _fill_leaps(x.values, x.ranks, leaps)
    return leaps


@jit
def _fill_leaps(values: Floats, below: Floats, leaps: Ints) -> None:
    """Each is the first edge of the minorant from that value to the end of its stretch."""
    for i in range(len(values) - 2, -1, -1):
        j, end = i + 1, min((i // STRETCH + 1) * STRETCH, len(values) - 1)
        while j < end:
            k = j + leaps[j]
            near, far = below[j] - below[i], below[k] - below[j]
            if near * (values[k] - values[j]) < far * (values[j] - values[i]):
                break
            j = k
        leaps[i] = j - i


@jit
def _sweep(
    values: Floats,
    below: Floats,
    leaps: Ints,
    origin: float,
    pad: float,
    lower: float,
    modes: Floats,
    ranks: Floats,
) -> tuple[Floats, Ints, Ints]:
    """Each mode's score; its last corner, as a row of the trail, or -1; and the trail.

    A row of the trail has a visited value's index, and the row of the corner before it.
    A stack holds the first point of each block: the corners of the convex minorant so far.
    """
    n = len(values)
    corners, at, under, totals = np.empty(n, np.int64), np.empty(n), np.empty(n), np.empty(n + 1)
    scores, tops = np.empty(len(modes)), np.empty(len(modes), np.int64)
    trail = np.empty((n, 2), np.int64)
    i = rows = size = scored = 0  # totals[j] is the score of j blocks, known up to j = scored
    totals[0] = 0.0
    for m in range(len(modes)):
        while True:
            is_point = below[i] < ranks[m]
            end = max(values[i] - origin - pad, lower) if is_point else modes[m]
            rank, top = min(below[i], ranks[m]), size - 1
            while top > 0:  # the block that stops at `end` absorbs the higher ones before it
                last, next_ = under[top] - under[top - 1], rank - under[top]
                if last * (end - at[top]) < next_ * (at[top] - at[top - 1]):
                    break
                top -= 1
            if not is_point:  # a mode is only tried, and leaves the stack as it was
                break
            trail[rows, 0], trail[rows, 1] = i, corners[top] if size else -1
            corners[top + 1], at[top + 1], under[top + 1] = rows, end, rank
            rows, size, scored = rows + 1, top + 2, min(scored, max(top, 0))
            i += leaps[i] if below[min(i + leaps[i], n)] < ranks[m] else 1
        for j in range(scored, top):
            mass = under[j + 1] - under[j]
            totals[j + 1], scored = totals[j] + mass * np.log(mass / (at[j + 1] - at[j])), j + 1
        scores[m], tops[m] = 0.0, -1
        if size:
            mass = rank - under[top]
            scores[m], tops[m] = totals[top] + mass * np.log(mass / (end - at[top])), corners[top]
    return scores, tops, trail


def _corners(trail: Ints, row: int) -> Ints:
    corners = []
    while row >= 0:
        corners.append(trail.item(row, 0))
        row = trail.item(row, 1)
    return np.array(corners[::-1], dtype=np.int64)


@jit
def widest_gaps(values: Floats, below: Floats, run: int, least: float, margin: float) -> Ints:
    """The value after the widest gap in each run of gaps, if it is wider than `least`.

    Of two gaps, the later must be `margin` times as wide. Tied points have gaps of 0.
    """
    found, i, count, last = np.empty(len(values) + 1, np.int64), 1, 0, False
    while not last:
        stop = below[0] + 1 + (max(0.0, below[i] - below[0] - 1) // run + 1) * run
        last = stop >= below[-1] or i == len(values)
        while last and i > 1 and below[i - 1] >= below[-1] - run:  # it overlaps, to be as long
            i -= 1
        widest = least
        while i < len(values) and (below[i] < stop or last):
            if values[i] - values[i - 1] > widest * margin:
                widest, found[count] = values[i] - values[i - 1], i
            i += 1
        count += widest > least
    return found[:count]
