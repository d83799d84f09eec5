"""How a sample was recorded, and where its points may have been before they were rounded.

The model has five rules, each in its own file. `limits` holds the numbers that they use.

1. `noise`: values that differ only by the error of floating point are one value.
2. `grid`: a single stray point, or a value that was rounded twice, is put back on its grid.
3. `intervals`: a value stands for the interval that reaches halfway to its neighbours, but not into
   a stretch that the data show to be empty.
4. `heaps`: where a value is far more common than those around it, its surplus is spread halfway to
   the values that are as common, provided that other points fill that space.
5. `levelling`: a tall stack fills a hole beside it, and one at an end is given a least width.

The result is a set of `slots`. For a binned table, `classes` gives them directly.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._base.types import Floats, Ints
from ..points import Points
from .classes import Classes
from .grid import irregular, off_step, step_of, unstretched, without_strays
from .heaps import Heaps, spread_heaps
from .intervals import inferred_intervals, known_intervals
from .limits import MARGIN, UNEVEN
from .noise import bulk_span, is_fine, merge_noise
from .slots import Slots, origin_of, slots_of, spread_points

__all__ = ["Slots", "Classes", "Heaps", "Rounding", "bulk_span", "is_fine", "merge_noise"]

LITERAL = 1e-3  # a tie that is taken literally is this share of the least gap wide


@dataclass(frozen=True, eq=False)
class Rounding:
    """What a sample's ties show.

    Attributes
    ----------
    step : float
        The finest difference that the sample can show.
    slots : Slots or None
        Where the points may have come from. None if they stand for no intervals.
    spread : Points or None
        The points, spread evenly over their slots. None if they may stay where they are: on an
        even grid, the fitters allow for the step themselves.
    max_dispersion : float
        The most by which ties could multiply the variance of a bin's count.
    given : float or "auto"
        The `resolution` that the user asked for.
    heaps : Heaps or None
        The values whose surplus was spread, and those whose surplus stayed.
    classes : Classes or None
        Those of a binned table.
    """

    step: float
    slots: Slots | None = None
    spread: Points | None = None
    max_dispersion: float = 1.0
    given: float | str = "auto"
    heaps: Heaps | None = None
    classes: Classes | None = None

    @property
    def tied(self) -> bool:
        """Whether the points stand for intervals."""
        return self.slots is not None

    @classmethod
    def of(cls, x: Points, resolution: float | str) -> "Rounding":
        """Study the unweighted points. `resolution` is "auto", the step, or 0."""
        if not isinstance(resolution, str):
            found = _with_step(x.values, x.counts, resolution) if resolution else _literal(x)
            return replace(found, given=resolution)
        if is_fine(x):
            return cls(x.least_gap, max_dispersion=1 if x.repeats is None else _mean_tie(x.repeats))
        values, counts = merge_noise(x.values, x.counts)
        if len(values) == len(x):
            return cls(x.least_gap)
        return _inferred(values, counts)

    @classmethod
    def of_classes(cls, classes: Classes) -> "Rounding":
        """Spread the points of a binned table evenly over each class."""
        left, right, counts = classes
        origin = origin_of(np.append(left, right[-1]))
        exact = slots_of(origin, left - origin, right - origin, counts)
        slots = slots_of(origin, *known_intervals(left - origin, right - origin, counts), counts)
        step = float((right - left).min()) / 2  # they are spread already, so need little more
        dispersion = _max_dispersion(counts, _dips(counts, right - left))
        return cls(step, slots, spread_points(exact, counts), dispersion, classes=classes)


def _inferred(recorded: Floats, repeats: Ints) -> Rounding:
    values, counts = without_strays(recorded, repeats)
    step, origin = step_of(values), origin_of(values)
    places = unstretched(values - origin, counts)
    alone = off_step(places, counts, step)
    left, right = inferred_intervals(places, counts)
    step = min(step, float((right - left).max()))  # less only if every value stands alone
    slots, heaps = spread_heaps(slots_of(origin, left, right, counts), places, values, counts)
    heaps = heaps._replace(sizes=repeats[recorded.searchsorted(heaps.point_masses)])  # no strays
    off_grid = counts[alone & irregular(places)]
    dispersion = _max_dispersion(counts, _dips(counts, right - left), off_grid, heaps.moved)
    moved = len(heaps.values) or (places != values - origin).any()
    even = counts[alone].sum() <= UNEVEN * counts[counts > 1].sum()
    spread = None if even and not moved else spread_points(slots, counts, values)
    return Rounding(step, slots, spread, dispersion, heaps=heaps)


def _with_step(values: Floats, counts: Ints, step: float) -> Rounding:
    """Share each value between the two nearest multiples of `step` from the commonest value."""
    origin = float(values[counts.argmax()])
    index, part = np.divmod(((values - origin) / step).round(3), 1)
    nodes, where = np.unique(np.append(index, index + 1), return_inverse=True)
    masses = np.bincount(where, np.append(counts * (1 - part), counts * part))
    nodes, masses = nodes[masses > 0], masses[masses > 0]
    left, right = known_intervals(step * (nodes - 0.5), step * (nodes + 0.5), masses)
    slots = slots_of(origin, left, right, masses)
    spread = spread_points(slots, counts) if part.any() else None
    return Rounding(step, slots, spread, _max_dispersion(masses, _dips(masses, right - left)))


def _literal(x: Points) -> Rounding:
    if x.repeats is None:
        return Rounding(x.least_gap)
    step, origin = max(LITERAL * x.least_gap, 1e-290), origin_of(x.values)
    places = x.values - origin
    left, right = known_intervals(places - step / 2, places + step / 2, x.repeats)
    return Rounding(step, slots_of(origin, left, right, x.repeats))


def _mean_tie(counts: Ints | Floats) -> float:
    """The mean number of points on a point's value."""
    return max(1.0, float(counts @ (counts / counts.sum())))


def _dips(counts: Ints | Floats, widths: Floats) -> Floats:
    """How many points each interval lacks beside both of its neighbours, beyond chance.

    Noise makes as many single dips as single peaks. Real groups make peaks, but few such dips.
    """
    logs, dips = np.log(counts) - np.log(np.maximum(widths, 1e-290)), np.zeros(len(counts))
    lack = counts[1:-1] * (np.minimum(logs[:-2], logs[2:]) - logs[1:-1])
    dips[1:-1] = (np.minimum(lack, counts[1:-1]) - np.sqrt(counts[1:-1])).clip(min=0)
    return dips


def _max_dispersion(counts: Ints | Floats, *unexplained: Ints | Floats) -> float:
    """A bound on the roughness, from the sizes of the ties that plain rounding does not explain.

    The largest is left out, because one point mass does not make the whole sample rough.
    """
    sizes = np.sort(np.concatenate(unexplained))[:-1]
    return min(_mean_tie(counts), 1 + MARGIN * float(sizes @ (sizes / counts.sum())))
