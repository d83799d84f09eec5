"""Resamples and folds. They are drawn as counts, so no point is ever written out."""

from dataclasses import replace

import numpy as np

from .._base.types import Floats, Ints
from .._sample.points import Points
from .._sample.sample import Sample, tally
from .._sample.tables import Rows


class Resampler:
    """A sample's records, in groups that agree in value, in weight, and in where they are spread.

    A draw says how many to take from each group.

    Attributes
    ----------
    sizes, places, weights : ndarray
        For each group: its records, where the fitters see them, and what each adds to the mass.
    """

    def __init__(self, sample: Sample) -> None:
        self.sample, rows = sample, sample.rows
        recorded = (sample.data.counts if rows is None else rows.counts).cumsum()
        spread = sample.points.counts.cumsum()
        self._ends = ends = np.union1d(recorded, spread)
        self._row, self._place = recorded.searchsorted(ends), spread.searchsorted(ends)
        self.sizes, self.n = np.diff(ends, prepend=0), int(ends[-1])
        self.places: Floats = sample.points.values[self._place]
        self.weights: Floats = np.ones(len(ends)) if rows is None else rows.each[self._row]
        self._one_by_one = self.n <= max(10**4, 10 * len(ends))

    def resample(self, rng: np.random.Generator) -> Ints:
        """As many records as there are, with replacement."""
        if self._one_by_one:
            return self._count(rng.integers(self.n, size=self.n))
        return rng.multinomial(self.n, self.sizes / self.n)

    def deal(self, folds: int, rng: np.random.Generator) -> list[Ints]:
        """Every record into one of `folds` parts, which are equal or all but equal."""
        if self._one_by_one:
            parts = np.array_split(rng.permutation(self.n), min(folds, self.n))
            return [self._count(part) for part in parts]
        return list(rng.multinomial(self.sizes, np.full(folds, 1 / folds)).T)

    def take(self, drawn: Ints) -> Sample | None:
        """The sample of the `drawn` records. None if they are all equal.

        The rounding stays that of the whole sample: ties made by resampling are not rounding.
        """
        sample, rows, spread = self.sample, None, None
        kept, counts = _totals(self._row, drawn)
        if sample.rows is None:
            data = Points(sample.data.values[kept], counts)
        else:
            rows = Rows(sample.rows.x[kept], counts, sample.rows.weights[kept])
            data = rows.points()
        if sample.rounding.spread is not None:
            kept, counts = _totals(self._place, drawn)
            spread = Points(sample.points.values[kept], counts)
        if any(len(x) < 2 or len(tally(x.values, x.counts)[0]) < 2 for x in (data, spread or data)):
            return None
        slots = sample.rounding.slots
        if slots is not None:
            below = (spread or data.unweighted()).rank(slots.places[1:-1])
            slots = slots._replace(below=np.concatenate(([0], below, [drawn.sum()])))
        rounding = replace(sample.rounding, slots=slots, spread=spread)
        return Sample(data, sample.support, rounding, rows)

    def _count(self, records: Ints) -> Ints:
        groups = records if self.n == len(self._ends) else self._ends.searchsorted(records, "right")
        return np.bincount(groups, minlength=len(self._ends))


def _totals(owners: Ints, drawn: Ints) -> tuple[Ints, Ints]:
    """The owners from which something was drawn, and how much."""
    totals = np.bincount(owners, drawn).astype(np.int64)
    return np.flatnonzero(totals), totals[totals > 0]
