"""How a sample was recorded, and what it would look like if it had not been rounded.

`noise` says which values are the same, `levels` where they lay if they were rounded twice, `heaps`
which of them are too common, and `cells` which stretch of the axis their points may have come from.
`classes` says that for a binned table, and `spread` puts the points there.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._base.types import Floats, Ints
from ..points import Points
from .cells import Cells, halfway_at, heaped_cells, stepped_cells
from .classes import Classes
from .heaps import Heaps, find_heaps
from .levels import unstretched
from .noise import bulk_span, is_fine, merge_noise
from .spread import bundles, in_order, pile_reach, triangle

__all__ = [
    "Cells",
    "Classes",
    "Heaps",
    "Rounding",
    "bulk_span",
    "find_heaps",
    "halfway_at",
    "is_fine",
    "merge_noise",
]

LITERAL = 1e-3  # a tie that is taken literally is this share of the least gap wide


@dataclass(frozen=True, eq=False)
class Rounding:
    """What a sample's ties show.

    Attributes
    ----------
    step : float
        The finest difference that the sample can show.
    tied : bool
        Whether the points stand for intervals.
    cells : Cells or None
        Where the points may have come from. None means halfway to the next value on each side.
    spread : Points or None
        The points, spread evenly over their cells. None if they may stay where they are: on an
        even lattice, the fitters allow for the step themselves.
    cluster : float
        The most by which ties could multiply the variance of a count.
    given : float or "auto"
        The `resolution` that the user asked for.
    borrowed : bool
        Whether the cells count the points of a larger sample, from which these were drawn.
    classes : Classes or None
        Those of a binned table.
    """

    step: float
    tied: bool = False
    cells: Cells | None = None
    spread: Points | None = None
    cluster: float = 1.0
    given: float | str = "auto"
    borrowed: bool = False
    classes: Classes | None = None

    @classmethod
    def of(cls, x: Points, resolution: float | str) -> "Rounding":
        """Study the records, whatever their weights. `resolution` is "auto", the step, or 0."""
        if isinstance(resolution, str):
            if is_fine(x):
                cluster = 1.0 if x.repeats is None else _cluster(x.repeats)
                return cls(x.least_gap, cluster=cluster)
            return _inferred(x.values, np.array(x.counts))
        found = _with_step(x.values, x.counts, resolution) if resolution else _literal(x)
        return replace(found, given=resolution)

    @classmethod
    def of_classes(cls, classes: Classes) -> "Rounding":
        """Spread the points of a binned table evenly over each class."""
        left, right, counts = classes
        owner, along, sizes = bundles(counts)
        spread = in_order(left[owner] + (right - left)[owner] * along, sizes)
        step = float((right - left).min()) / 2  # they are spread already, so need little more
        return cls(step, True, classes.cells(), spread, _cluster(counts), classes=classes)

    def blur(self, t: Floats) -> Floats:
        """The width of the cell at each of `t`, if many points were spread over it. Otherwise 0."""
        if self.cells is None or self.spread is None:
            return np.zeros(len(t))
        cell = (self.cells.edges.searchsorted(t) - 1).clip(0, len(self.cells.below) - 2)
        return np.where(np.diff(self.cells.below)[cell] > 4, self.cells.widths[cell], 0.0)


def _cluster(counts: Ints | Floats) -> float:
    return max(1.0, float(counts @ (counts / counts.sum())))


def _literal(x: Points) -> Rounding:
    if x.repeats is None:
        return Rounding(x.least_gap)
    step = max(LITERAL * x.least_gap, 1e-290)
    return Rounding(step, True, stepped_cells(x.values, x.repeats, step))


def _inferred(recorded: Floats, times: Ints) -> Rounding:
    values, counts = merge_noise(recorded, times)
    gaps = np.diff(values)
    step = float(gaps.min())
    if counts.max() == 1:
        return Rounding(step)
    levels = unstretched(values, counts)
    values = values if levels is None else levels
    heaps = find_heaps(values, counts)
    cells, blurred = heaped_cells(values, counts, step, heaps)
    spread = None
    if levels is not None or blurred.any() or not _even_lattice(gaps / step, counts):
        owner, along, sizes = bundles(counts)
        at = cells.quantiles(sizes.cumsum() - sizes / 2)
        at = np.where((blurred | (counts > 1))[owner], at, values[owner])
        for i in heaps.at[heaps.pile]:
            own = slice(*owner.searchsorted([i, i + 1]))
            reach = pile_reach(values, counts, i)
            if reach > 1.501 * np.ptp(at[own]):
                at[own] = values[i] + reach * triangle(along[own])
        spread = in_order(at, sizes)
    return Rounding(step, True, cells, spread, _cluster(counts))


def _even_lattice(steps: Floats, counts: Ints) -> bool:
    """Whether nine in ten tied points lie whole `steps` from their neighbours, and one from some.

    Beside a rare value, chance may leave a few steps empty.
    """
    sides = np.array([np.append(steps[0], steps), np.append(steps, steps[-1])])
    apart = sides.min(axis=0) > np.where(counts > 4, 1.25, 3.25)
    uneven = ((np.abs(sides - sides.round()) > 0.2) & (sides < 3)).any(axis=0)
    return bool(counts[(counts > 1) & (apart | uneven)].sum() <= 0.1 * counts[counts > 1].sum())


def _with_step(values: Floats, counts: Ints, step: float) -> Rounding:
    """Share each value between the two nearest multiples of `step` from the commonest value."""
    origin = values[counts.argmax()]
    index, part = np.divmod(((values - origin) / step).round(3), 1)
    nodes, where = np.unique(np.append(index, index + 1), return_inverse=True)
    masses = np.bincount(where, np.append(counts * (1 - part), counts * part))
    nodes, masses = nodes[masses > 0], masses[masses > 0]
    cells = stepped_cells(origin + step * nodes, masses, step)
    sizes = bundles(counts)[2]
    spread = in_order(cells.quantiles(sizes.cumsum() - sizes / 2), sizes) if part.any() else None
    return Rounding(step, True, cells, spread, _cluster(masses))
