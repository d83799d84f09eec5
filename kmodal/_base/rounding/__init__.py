"""How a sample was recorded, and what it would look like if it had not been rounded.

`noise` says which values are the same, `heaps` which of them are too common, and `cells` which
stretch of the axis their points may have come from.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..types import Floats, Ints
from .cells import Cells, halfway_cells, heaped_cells, stepped_cells
from .heaps import Heaps, find_heaps
from .noise import bulk_span, merge_noise, runs

__all__ = [
    "Cells",
    "Heaps",
    "Rounding",
    "bulk_span",
    "find_heaps",
    "halfway_cells",
    "merge_noise",
    "runs",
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
    points : ndarray or None
        The points, spread evenly over their cells. None if they may stay where they are: on an
        even lattice, the fitters allow for the step themselves.
    cluster : float
        The most by which ties could multiply the variance of a count.
    given : float or "auto"
        The `resolution` that the user asked for.
    borrowed : bool
        Whether the cells count the points of a larger sample, from which these were drawn.
    """

    step: float
    tied: bool = False
    cells: Cells | None = None
    points: Floats | None = None
    cluster: float = 1.0
    given: float | str = "auto"
    borrowed: bool = False

    @classmethod
    def of(cls, values: Floats, counts: Ints, resolution: float | str) -> "Rounding":
        """Study distinct `values`. `resolution` is "auto", the step, or 0 for no rounding."""
        if isinstance(resolution, str):
            return _inferred(values, counts)
        found = _with_step(values, counts, resolution) if resolution else _literal(values, counts)
        return replace(found, given=resolution)

    def blur(self, t: Floats) -> Floats:
        """The width of the cell at each of `t`, if many points were spread over it. Otherwise 0."""
        if self.cells is None or self.points is None:
            return np.zeros(len(t))
        cell = (self.cells.edges.searchsorted(t) - 1).clip(0, len(self.cells.below) - 2)
        return np.where(np.diff(self.cells.below)[cell] > 4, self.cells.widths[cell], 0.0)


def _literal(values: Floats, counts: Ints) -> Rounding:
    step = float(np.diff(values).min())
    if counts.max() == 1:
        return Rounding(step)
    step = max(LITERAL * step, 1e-290)
    return Rounding(step, True, stepped_cells(values, counts, step))


def _inferred(recorded: Floats, times: Ints) -> Rounding:
    values, counts = merge_noise(recorded, times)
    gaps, n = np.diff(values), counts.sum()
    step = float(gaps.min())
    if len(values) == n:
        return Rounding(step)
    heaps = find_heaps(values, counts)
    cells, blurred = heaped_cells(values, counts, step, heaps)
    points = None
    if blurred.any() or not _even_lattice(gaps / step, counts):
        moves = np.repeat(blurred | (counts > 1), counts)
        points = np.where(moves, cells.quantiles(np.arange(n) + 0.5), np.repeat(recorded, times))
        for i in heaps.at[heaps.pile]:
            _widen_pile(points, values, counts, i)
        points.sort()
    return Rounding(step, True, cells, points, float(counts @ (counts / n)))


def _even_lattice(steps: Floats, counts: Ints) -> bool:
    """Whether nine in ten tied points lie whole `steps` from their neighbours, and one from some.

    Beside a rare value, chance may leave a few steps empty.
    """
    sides = np.array([np.append(steps[0], steps), np.append(steps, steps[-1])])
    apart = sides.min(axis=0) > np.where(counts > 4, 1.25, 3.25)
    uneven = ((np.abs(sides - sides.round()) > 0.2) & (sides < 3)).any(axis=0)
    return bool(counts[(counts > 1) & (apart | uneven)].sum() <= 0.1 * counts[counts > 1].sum())


def _widen_pile(points: Floats, values: Floats, counts: Ints, i: int) -> None:
    """Among fine values a pile's cell is a needle. Give its points a modest triangle instead.

    For c points it reaches to the sqrt(c) nearest others, but never across many usual gaps.
    """
    distances = np.abs(values - values[i])
    order = distances.argsort(kind="stable")[1:]
    enough = counts[order].cumsum().searchsorted(counts[i] ** 0.5).clip(max=len(order) - 1)
    most = np.median(np.diff(values)) * max(1, len(values) ** 0.5 / 4)
    reach, start = min(distances[order[enough]], most), counts[:i].sum()
    own = points[start : start + counts[i]]
    if reach > 1.501 * (own[-1] - own[0]):
        side = (2 * np.arange(counts[i]) + 1) / counts[i] - 1
        own[:] = values[i] + reach * np.sign(side) * (1 - np.sqrt(1 - np.abs(side)))


def _with_step(values: Floats, counts: Ints, step: float) -> Rounding:
    """Share each value between the two nearest multiples of `step` from the commonest value."""
    origin, n = values[counts.argmax()], counts.sum()
    index, part = np.divmod(((values - origin) / step).round(3), 1)
    nodes, where = np.unique(np.append(index, index + 1), return_inverse=True)
    masses = np.bincount(where, np.append(counts * (1 - part), counts * part))
    nodes, masses = nodes[masses > 0], masses[masses > 0]
    cells = stepped_cells(origin + step * nodes, masses, step)
    points = cells.quantiles(np.arange(n) + 0.5) if part.any() else None
    return Rounding(step, True, cells, points, max(1.0, float(masses @ (masses / n))))
