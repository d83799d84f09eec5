"""The rising side of Grenander's estimator, for many modes at once.

A single sweep finds the convex minorant of every prefix of the data, after which trying a mode
costs next to nothing.
"""

import numpy as np

from .._base.jit import jit
from .._base.points import Points
from .._base.types import Floats, Ints


class Side:
    """The best rising density up to each of `modes`, for the points below each of `ranks`.

    Every point first moves away from the mode by `pad`, to the far end of its rounding interval,
    but not beyond `lower`. `scores` holds each mode's log-likelihood, up to a constant.
    """

    def __init__(
        self, x: Points, origin: float, pad: float, lower: float, modes: Floats, ranks: Floats
    ) -> None:
        self._x, self._shift, self._modes, self._ranks = x, (origin, pad, lower), modes, ranks
        self._parents = np.empty(len(x.values), np.int64)
        self.scores, self._tops = _sweep(
            x.values, x.ranks, origin, pad, lower, modes, ranks, self._parents
        )

    def blocks(self, which: int) -> tuple[Floats, Floats]:
        """Where each block on the left of one mode starts, and the logarithm of its height."""
        corners, (origin, pad, lower) = _corners(self._parents, self._tops[which]), self._shift
        starts = np.maximum(self._x.values[corners] - origin - pad, lower)
        masses = np.diff(np.append(self._x.ranks[corners], self._ranks[which]))
        logs = np.log(masses / np.diff(np.append(starts, self._modes[which])))
        return starts, np.maximum.accumulate(logs)  # level up to the last bit, too


@jit
def _sweep(
    values: Floats,
    below: Floats,
    origin: float,
    pad: float,
    lower: float,
    modes: Floats,
    ranks: Floats,
    parents: Ints,
) -> tuple[Floats, Ints]:
    """Each mode's score, and its last corner or -1. `parents` leads to the corners before.

    A stack holds the first point of each block: the corners of the convex minorant so far.
    """
    corners, at, under = (
        np.empty(len(values), np.int64),
        np.empty(len(values)),
        np.empty(len(values)),
    )
    totals, scores = np.empty(len(values) + 1), np.empty(len(modes))
    tops = np.empty(len(modes), np.int64)
    i = size = scored = 0  # totals[j] is the score of j blocks, known up to j = scored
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
            parents[i] = corners[top] if size else -1
            corners[top + 1], at[top + 1], under[top + 1] = i, end, rank
            i, size, scored = i + 1, top + 2, min(scored, max(top, 0))
        for j in range(scored, top):
            mass = under[j + 1] - under[j]
            totals[j + 1], scored = totals[j] + mass * np.log(mass / (at[j + 1] - at[j])), j + 1
        scores[m], tops[m] = 0.0, -1
        if size:
            mass = rank - under[top]
            scores[m], tops[m] = totals[top] + mass * np.log(mass / (end - at[top])), corners[top]
    return scores, tops


def _corners(parents: Ints, last: int) -> Ints:
    corners = []
    while last >= 0:
        corners.append(last)
        last = parents.item(last)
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
