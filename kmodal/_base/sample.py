"""A checked, sorted sample, and what it shows of its own rounding."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .checks import check_resolution, check_sample, check_support
from .rounding import Cells, Rounding, halfway_cells, merge_noise, runs
from .types import Floats, Ints


class Piece(NamedTuple):
    """What a fitter is given: the data of one modal interval.

    Attributes
    ----------
    x : ndarray
        The points in the interval, sorted and read-only. They may all be equal. Heaped or
        unevenly rounded values come spread over the stretches that they stand for.
    lower, upper : float
        The ends of the interval. Either may be infinite.
    resolution : float
        The whole sample's finest step, above 0. Detail finer than this is not in the data.
    spacing : float
        The whole sample's median gap between neighbouring points; 0 if most are tied.
    """

    x: Floats
    lower: float
    upper: float
    resolution: float
    spacing: float = 0.0


@dataclass(frozen=True, eq=False)
class Sample:
    """Data on a support: the distinct `values` in order, and how often each was seen."""

    values: Floats
    counts: Ints
    support: tuple[float, float]
    rounding: Rounding

    @classmethod
    def of(
        cls,
        x: Any,
        support: Any = (-np.inf, np.inf),
        nan_policy: str = "raise",
        resolution: Any = "auto",
    ) -> "Sample":
        """Check a user's data, count their values and study their rounding."""
        data = check_sample(x, nan_policy)
        data.sort()
        values, counts = runs(data)
        rounding = Rounding.of(values, counts, check_resolution(resolution, values))
        return cls(values, counts, check_support(support, values), rounding)

    @cached_property
    def x(self) -> Floats:
        """Every point as it was recorded, sorted."""
        return _frozen(self.values if self.counts.max() == 1 else self.values.repeat(self.counts))

    @cached_property
    def points(self) -> Floats:
        """Every point where the fitters see it. What spills over the support is folded back."""
        points, (lower, upper) = self.rounding.points, self.support
        if points is None:
            return self.x
        points = np.where(points < lower, 2 * lower - points, points)
        points = np.where(points > upper, 2 * upper - points, points)
        return _frozen(np.sort(points.clip(lower, upper)))

    @property
    def cells(self) -> Cells:
        """The finest histogram that the rounding allows."""
        if self.rounding.cells is not None and not self.rounding.borrowed:
            return self.rounding.cells
        return halfway_cells(*tally(self.points), self.resolution)

    @property
    def resolution(self) -> float:
        """The finest step. Detail below it is not in the data."""
        return self.rounding.step

    @property
    def min_points(self) -> int:
        """The least a piece may hold. A sliver around one or two points scores without bound."""
        n = len(self.x)
        return min(n, 10, max(3, int(np.ceil(n**0.5 / 4))))

    @cached_property
    def spacing(self) -> float:
        """The median gap between neighbouring points."""
        return float(np.quantile(np.diff(self.points), 0.5, method="lower"))

    def recorded(self, lower: float, upper: float) -> Floats:
        """The recorded points with lower <= x < upper. The top end of the support is included."""
        return self._within(self.x, lower, upper)

    def piece(self, lower: float, upper: float) -> Piece:
        """What a fitter is given for that interval. It reaches as far as the recorded points do."""
        x, recorded = self._within(self.points, lower, upper), self.recorded(lower, upper)
        if len(x) < 2:
            x = recorded
        elif len(recorded) and (recorded[0] < x[0] or recorded[-1] > x[-1]):
            first, last = min(x[0], recorded[0]), max(x[-1], recorded[-1])
            x = _frozen(np.concatenate(([first], x[1:-1], [last])))
        return Piece(x, lower, upper, self.resolution, self.spacing)

    def _within(self, x: Floats, lower: float, upper: float) -> Floats:
        return x[
            x.searchsorted(lower) : None if upper == self.support[1] else x.searchsorted(upper)
        ]

    @property
    def recorded_gaps(self) -> tuple[Floats, Floats]:
        """The two ends of each gap between recorded values that is more than noise."""
        gaps = np.diff(self.values)
        real = gaps > min(0.01 * self.resolution, gaps.max() / 2)
        return self.values[:-1][real], self.values[1:][real]

    @cached_property
    def gaps(self) -> tuple[Floats, Floats]:
        """The two ends of each gap in which a knot splits no heap.

        There the same points lie on its left, whether they are taken as recorded or as spread.
        """
        left, right = self.recorded_gaps
        if self.rounding.points is None:
            return left, right
        ranks = self.x.searchsorted(right)
        low, high = np.maximum(left, self.points[ranks - 1]), np.minimum(right, self.points[ranks])
        clean = low < high
        return (low[clean], high[clean]) if clean.any() else (left, right)

    def between_points(self, t: Floats) -> Floats:
        """Move each of `t` into the nearest gap, clear of a tied value's rounding interval."""
        clearance = self.resolution * (0.5 if self.rounding.tied else 1e-3)
        hair = 1e-4 * self.resolution
        moved = into_gaps(t, *self.gaps, clearance, hair)
        if self.rounding.points is None:
            return moved
        clear = into_gaps(moved, *self.recorded_gaps, clearance, hair)  # unless that splits a heap
        return np.where(np.equal(*self.points.searchsorted([moved, clear])), clear, moved)

    def take(self, index: Ints) -> "Sample | None":
        """Some of the points, repeats allowed. None if they are all equal.

        The rounding stays that of the whole sample: ties made by resampling are not rounding.
        """
        index = np.sort(index)
        x, points = self.x[index], self.points[index]
        if len(tally(x)[0]) < 2 or len(tally(points)[0]) < 2:
            return None
        spread = None if self.rounding.points is None else points
        return Sample(*runs(x), self.support, replace(self.rounding, points=spread, borrowed=True))


def into_gaps(t: Floats, left: Floats, right: Floats, clearance: float, hair: float) -> Floats:
    """Move each of `t` into the nearest gap: `clearance` from its ends, or to its middle.

    A position within a `hair` of a data point moves left, however its last bits were rounded.
    """
    i = right.searchsorted(t - hair).clip(max=len(right) - 1)
    i -= (i > 0) & (t - hair - right[i - 1] < left[i] - t)
    margin = np.minimum(clearance, (right[i] - left[i]) / 2)
    moved = np.clip(t, left[i] + margin, right[i] - margin)
    return np.where(moved > left[i], moved, right[i])  # adjacent floats have nothing between them


def tally(x: Floats) -> tuple[Floats, Ints]:
    """The distinct values of sorted `x` and their counts. 0.1 + 0.2 counts as 0.3."""
    values, counts = runs(x)
    return (values, counts) if len(values) < 2 else merge_noise(values, counts)


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array
