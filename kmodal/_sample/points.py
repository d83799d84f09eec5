"""Sorted points, held as values with counts. A billion cost what their distinct values cost."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.checks import MAX_POINTS
from .._base.types import Floats, Ints
from .sums import deviation, linear_sum, make_blocks, moments

MOST_QUANTILES = 20_000
_CHUNK = 2**15  # a temporary array of this length stays in the processor's cache


class Points:
    """A sorted sample, stored as distinct values and their counts. `x[i]` is the point of rank i.

    Attributes
    ----------
    values : ndarray
        In order.
    mass : float
        What the points add up to: their number, or with weights their effective number.
    repeats : ndarray or None
        How many points lie on each value. None if always one.
    amounts : ndarray
        `masses` for compiled code: empty if they are all 1.
    """

    __iter__ = None  # ask for `array` or `quantiles`

    def __init__(
        self, values: Floats, counts: Ints | None = None, masses: Floats | None = None
    ) -> None:
        self.values = frozen(values)
        self.repeats = None if counts is None or counts.max() == 1 else counts
        each = self.repeats if masses is None else masses
        self.amounts = frozen(np.empty(0) if each is None else each)
        self._below = None if each is None else frozen(np.append(0, each.cumsum()))
        self._whole: Points | None = None
        self._start, self._weighted = 0, masses is not None
        self._made: dict[Any, Any] = {}
        self.mass = float(len(values) if self._below is None else self._below[-1])

    @classmethod
    def of(cls, x: Any) -> "Points":
        """The points of a sorted array."""
        points = x if isinstance(x, Points) else cls(x)
        if points is x or points.least_gap > 0:
            return points
        return cls(*runs(points.values))

    def cut(self, start: int, stop: int) -> "Points":
        """The points on `values[start:stop]`. Nothing is copied."""
        part = object.__new__(Points)
        part.values, part.amounts = self.values[start:stop], self.amounts[start:stop]
        part.repeats = None if self.repeats is None else self.repeats[start:stop]
        part._below = below = None if self._below is None else self._below[start : stop + 1]
        part._whole, part._start = self._root, self._start + start
        part.mass = float(stop - start if below is None else below[-1] - below[0])
        return part

    def unweighted(self) -> "Points":
        """The same points, each with a weight of 1."""
        return Points(self.values, self.repeats) if self._root._weighted else self

    def split(self, knots: Floats) -> list["Points"]:
        """The points of each interval. A point on a knot belongs to its right."""
        ends = [0, *self.values.searchsorted(knots).tolist(), len(self.values)]
        return [self.cut(start, stop) for start, stop in pairwise(ends)]

    def reaching(self, low: float, high: float) -> "Points":
        """The same points, with the first moved out to `low` and the last to `high` if need be."""
        if self.values[0] <= low and self.values[-1] >= high:
            return self
        ends = min(low, self.values[0]), max(high, self.values[-1])
        counts, masses = np.pad(self.counts, 1), np.pad(self.masses, 1)
        for new, old in (0, 1), (-1, -2):
            counts[new], masses[new] = 1, masses[old] / max(1, counts[old])
            counts[old], masses[old] = counts[old] - 1, masses[old] - masses[new]
        kept = masses > 0
        values = np.concatenate((ends[:1], self.values, ends[1:]))[kept]
        return Points(*runs(values, counts[kept]), runs(values, masses[kept])[1])

    def __len__(self) -> int:
        return max(round(self.mass), min(1, len(self.values)))

    def __getitem__(self, ranks: Any) -> Any:
        """With weights, the points are even quantiles, but the first and the last are the ends."""
        if self._below is None:
            return self.values[ranks]
        n, below = len(self), self._below
        index = below[1:-1].searchsorted((ranks % n + 0.5) * (self.mass / n) + below[0], "right")
        if self._root._weighted:
            index = np.where((ranks == -1) | (ranks == max(n - 1, 1)), -1, index * (ranks != 0))
        return self.values[index]

    @property
    def counts(self) -> Ints:
        """How many points lie on each value."""
        return np.broadcast_to(1, len(self.values)) if self.repeats is None else self.repeats

    @property
    def masses(self) -> Floats:
        """What each value adds to `mass`."""
        return np.broadcast_to(1.0, len(self.values)) if self._below is None else self.amounts

    @cached_property
    def ranks(self) -> Floats:
        """A running sum of the masses, with an entry before each value and one after the last."""
        if self._below is not None:
            return self._below
        if self._whole is None:
            return frozen(np.arange(len(self.values) + 1))
        return self._whole.ranks[self._start : self._start + len(self.values) + 1]

    def per_value(self, make: Callable[["Points"], Any]) -> Any:
        """This part's stretch of an array that is made only once for all the parts of a whole."""
        made = self._root._made
        if make not in made:
            made[make] = make(self._root)
        return made[make][self._start : self._start + len(self.values)]

    def shifted(self, by: float) -> "Points":
        """The points of x + `by`."""
        return Points(self.values + by, self.repeats, None if self._below is None else self.amounts)

    def mirrored(self) -> "Points":
        """The points of -x. Their `ranks` are these, negated."""
        stop = len(self._root.values) - self._start
        return self._root._mirror.cut(stop - len(self.values), stop)

    def below(self, index: Any) -> Any:
        """The mass on `values[:index]`."""
        return index * 1.0 if self._below is None else self._below[index] - self._below[0]

    def rank(self, t: Any) -> Any:
        """The mass on the left of `t`."""
        return self.below(self.values.searchsorted(t))

    @cached_property
    def least_gap(self) -> float:
        """The least distance between two neighbouring values."""
        starts = range(0, len(self.values) - 1, _CHUNK)
        gaps = (np.diff(self.values[start : start + _CHUNK + 1]).min() for start in starts)
        return float(min(gaps, default=np.inf))

    def moments(self, origin: float, nodes: Floats) -> Floats:
        """See `sums.moments`. The outer segments take any points beyond them."""
        return moments(*self._stretch, origin, nodes, len(nodes))

    def linear_sum(self, origin: float, nodes: Floats, heights: Floats) -> float:
        """See `sums.linear_sum`."""
        return linear_sum(*self._stretch, origin, nodes, heights)

    def deviation(self) -> float:
        """The standard deviation."""
        return deviation(*self._stretch)

    def shares(self, origin: float, nodes: Floats) -> Floats:
        """Split each point between the nodes on either side, the nearer taking more.

        The sum over the points of any function that is linear between the nodes stays the same.
        """
        if len(nodes) == 1:
            return np.array([self.mass])
        mass, right = self.moments(origin, nodes)[:2]
        return np.append(mass - right, 0) + np.append(0, right)

    def thinned(self, size: int) -> "Points":
        """`size` points at even ranks."""
        below = self.below(np.arange(len(self.values) + 1))
        counts = np.diff(np.ceil(below * (size / self.mass) - 0.5)).astype(np.int64)
        return Points(self.values[counts > 0], counts[counts > 0])

    def array(self) -> Floats:
        """Every point, whatever its weight."""
        if self.repeats is not None and self.repeats.sum() > MAX_POINTS:
            raise ValueError(
                f"These {self.repeats.sum():,} counted points are too many to list one by one "
                f"(the limit is {MAX_POINTS:,}). Use the values and counts that you passed."
            )
        return self.values if self.repeats is None else frozen(self.values.repeat(self.repeats))

    def quantiles(self) -> Floats:
        """A plain array that stands for the points, from the first to the last."""
        x = np.array(self.thinned(min(max(len(self), 2), MOST_QUANTILES)).array())
        x[[0, -1]] = self.values[[0, -1]]
        return frozen(x)

    @property
    def _stretch(self) -> tuple[Floats, Floats, Floats, int, int]:
        root = self._root
        return root.values, root.amounts, root._blocks, self._start, self._start + len(self.values)

    @property
    def _root(self) -> "Points":
        return self if self._whole is None else self._whole

    @cached_property
    def _mirror(self) -> "Points":
        mirror = Points(-self.values[::-1], self.counts[::-1], self.masses[::-1])
        mirror._below = frozen(-self.ranks[::-1])
        return mirror

    @cached_property
    def _blocks(self) -> Floats:
        return make_blocks(self.values, self.amounts)


def runs(x: Floats, counts: Any = None) -> tuple[Floats, Any]:
    """The different values of sorted `x`, and how often each occurs, or the sum of its `counts`."""
    starts = np.flatnonzero(np.append(True, x[1:] > x[:-1]))
    sums = np.diff(starts, append=len(x)) if counts is None else np.add.reduceat(counts, starts)
    return x if len(starts) == len(x) else x[starts], sums


def frozen(array: Any) -> Floats:
    """A read-only view, of the one type for which the functions here are compiled."""
    view = np.ascontiguousarray(array, dtype=float).view()
    view.flags.writeable = False
    return view
