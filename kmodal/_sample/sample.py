"""A checked, sorted sample, and what it shows of its own rounding."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.checks import MAX_POINTS, check_resolution, check_support
from .._base.search import long_steps
from .._base.types import Floats, Ints
from .piece import Piece
from .points import Points, runs
from .rounding import Classes, Rounding, Slots, bulk_span, merge_noise
from .rounding.slots import halfway_slots
from .tables import Rows, as_table, count_up

MOST_GAPS = 2**17  # of more gaps than this, an even selection gives the median
MOST_SLOTS = 2**12  # more points that were not rounded share about this many slots


@dataclass(frozen=True, eq=False)
class Sample:
    """The recorded `data` on a support. `rows` has any weights, and `table` any binned table.

    Likelihoods are those of `data`. Fitters see the `points`, and histograms the `slots`.
    """

    data: Points
    support: tuple[float, float]
    rounding: Rounding
    rows: Rows | None = None
    table: tuple[Ints, Floats] | None = None
    name: str = ""  # that of a named Series

    @classmethod
    def of(
        cls,
        x: Any,
        support: Any = (-np.inf, np.inf),
        nan_policy: str = "raise",
        resolution: Any = "auto",
        counts: Any = None,
        weights: Any = None,
    ) -> "Sample":
        """Check a user's data, count their values and study their rounding."""
        table = as_table(x)
        if table is None:
            data, rows = count_up(x, counts, weights, nan_policy)
            rounding = Rounding.of(data.unweighted(), check_resolution(resolution, data.values))
            return cls(data, check_support(support, data.values), rounding, rows, name=_name(x))
        if counts is not None or weights is not None or not _is_auto(resolution):
            raise ValueError(
                "A binned table brings its own counts and resolution, and takes no weights. "
                "Leave those arguments out."
            )
        support = check_support(support, None)
        classes = Classes.of(*table, support)
        data = Points(classes.middles, classes.counts)
        return cls(data, support, Rounding.of_classes(classes), table=table)

    @cached_property
    def points(self) -> Points:
        """Every point where the fitters see it. What spills over the support is folded back."""
        spread, (lower, upper) = self.rounding.spread, self.support
        if spread is None:
            return self.data
        at = np.where(spread.values < lower, 2 * lower - spread.values, spread.values)
        at = np.where(at > upper, 2 * upper - at, at).clip(lower, upper)
        order = at.argsort(kind="stable")
        at, counts = runs(at[order], spread.counts[order])
        masses = None if self.rows is None else np.diff(self.weigh(np.append(0, counts.cumsum())))
        return Points(at, counts, masses)

    def weigh(self, ranks: Any, power: int = 1) -> Floats:
        """The sum of the weights, or of a power of them, over the first `ranks` records."""
        if self.rows is None:
            return ranks
        each = runs(self.rows.x, self.rows.counts * self.rows.each**power)[1]
        return np.interp(ranks, self.data.unweighted().ranks, np.append(0, each.cumsum()))

    @cached_property
    def slots(self) -> Slots:
        """The finest histogram that the rounding allows. It counts points, and not weights."""
        if self.rounding.slots is not None:
            return self.rounding.slots
        x = self.data.unweighted()
        values, size = x.values, len(x.values)
        if size <= MOST_SLOTS:
            return halfway_slots(x, np.arange(size + 1))
        # Even ranks, every value of the sparse tails, and both sides of each wide gap.
        ranks = np.linspace(0, len(self.data) - 1, MOST_SLOTS, dtype=int)
        tail = np.geomspace(1, size // 2, MOST_SLOTS // 8).astype(int)
        wide = long_steps(values.take, size, bulk_span(x) / 100)
        index = [0, size], values.searchsorted(self.data[ranks]), tail, size - tail
        return halfway_slots(x, np.unique(np.concatenate((*index, wide, wide + 1, wide + 2))))

    @property
    def resolution(self) -> float:
        """The finest step. Detail below it is not in the data."""
        return self.rounding.step

    @cached_property
    def min_points(self) -> int:
        """The least a piece may hold. A sliver around one or two points scores without bound."""
        n = self.data.mass
        return min(int(n), 10, max(3, int(np.ceil(n**0.5 / 4))))

    @cached_property
    def spacing(self) -> float:
        """The median gap between neighbouring points. Tied points have gaps of 0."""
        values, n = self.points.values, len(self.data.unweighted())
        stride = 1 + len(values) // MOST_GAPS
        gaps, middle = values[1::stride] - values[:-1:stride], (n - 2) // 2 - (n - len(values))
        return 0.0 if middle < 0 else float(np.partition(gaps, middle // stride)[middle // stride])

    def recorded(self, lower: float, upper: float) -> Points:
        """The recorded points with lower <= x < upper. The top end of the support is included."""
        return self._within(self.data, lower, upper)

    def piece(self, lower: float, upper: float, listed: bool = True) -> Piece:
        """What is fitted on that interval. It reaches as far as the recorded points do.

        Unless `listed`, its `x` has each value only once: kmodal's own fitters do not read it.
        """
        x = recorded = self.recorded(lower, upper)
        rounded = self.rounding.tied
        if self.rounding.spread is not None:
            spread = self._within(self.points, lower, upper)
            if len(spread) >= 2:
                x = spread.reaching(*recorded.values[[0, -1]]) if len(recorded) else spread
                rounded = self.points.least_gap > 0.7 * self.resolution  # no floats lay between
        array = x.values if not listed else x.array() if self.listable else x.quantiles()
        return Piece(array, lower, upper, self.resolution, self.spacing)._with_points(x, rounded)

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the greatest value that the data may hold."""
        if (classes := self.rounding.classes) is not None:
            return classes.left.item(0), classes.right.item(-1)
        return self.data.values.item(0), self.data.values.item(-1)

    @property
    def listable(self) -> bool:
        """Whether a plain array can stand for the data exactly."""
        return self.rows is None and self.data.mass <= MAX_POINTS

    def _within(self, x: Points, lower: float, upper: float) -> Points:
        stop = len(x.values) if upper == self.support[1] else int(x.values.searchsorted(upper))
        return x.cut(int(x.values.searchsorted(lower)), stop)

    @cached_property
    def recorded_gaps(self) -> tuple[Floats, Floats]:
        """The two ends of each gap between recorded values that is more than noise."""
        left, right = self.data.values[:-1], self.data.values[1:]
        if self.data.least_gap > 0.01 * self.resolution:
            return left, right
        real = right - left > min(0.01 * self.resolution, (right - left).max() / 2)
        return left[real], right[real]

    @cached_property
    def gaps(self) -> tuple[Floats, Floats]:
        """The two ends of each gap in which a knot splits no heap.

        There the same points lie on its left, whether they are taken as recorded or as spread.
        """
        left, right = self.recorded_gaps
        if self.rounding.spread is None:
            return left, right
        ranks = self.data.unweighted().rank(right).astype(np.int64)
        spread = self.points.unweighted()
        low, high = np.maximum(left, spread[ranks - 1]), np.minimum(right, spread[ranks])
        clean = low < high
        return (low[clean], high[clean]) if clean.any() else (left, right)

    def between_points(self, t: Floats) -> Floats:
        """Move each of `t` into the nearest gap, clear of a tied value's rounding interval."""
        clearance = self.resolution * (0.5 if self.rounding.tied else 1e-3)
        hair = 1e-4 * self.resolution
        moved = into_gaps(t, *self.gaps, clearance, hair)
        if self.rounding.spread is None:
            return moved
        clear = into_gaps(moved, *self.recorded_gaps, clearance, hair)  # unless that splits a heap
        return np.where(np.equal(*self.points.values.searchsorted([moved, clear])), clear, moved)


def into_gaps(t: Floats, left: Floats, right: Floats, clearance: float, hair: float) -> Floats:
    """Move each of `t` into the nearest gap: `clearance` from its ends, or to its middle.

    A position within a `hair` of a data point moves left, however its last bits were rounded.
    """
    i = right.searchsorted(t - hair).clip(max=len(right) - 1)
    i -= (i > 0) & (t - hair - right[i - 1] < left[i] - t)
    margin = np.minimum(clearance, (right[i] - left[i]) / 2)
    moved = np.clip(t, left[i] + margin, right[i] - margin)
    return np.where(moved > left[i], moved, right[i])  # adjacent floats have nothing between them


def tally(x: Floats, counts: Ints | None = None) -> tuple[Floats, Ints]:
    """The distinct values of sorted `x` and their counts. 0.1 + 0.2 counts as 0.3."""
    values, counts = runs(x, counts)
    return (values, counts) if len(values) < 2 else merge_noise(values, counts)


def _is_auto(resolution: Any) -> bool:
    return isinstance(resolution, str) and resolution == "auto"


def _name(x: Any) -> str:
    name = getattr(x, "name", None)
    return name if isinstance(name, str) else ""
