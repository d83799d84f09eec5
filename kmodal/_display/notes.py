"""Sentences that qualify an answer, from what the data themselves show."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.types import Floats
from .._sample.points import Points
from .._sample.rounding import Rounding, bulk_span
from .._sample.rounding.limits import FEW_VALUES
from .._sample.sample import Sample, tally

Unit = Callable[[Any], Any]  # from the sample's axis to the user's
FEW_POINTS = 60  # below this, the default rule often misses two groups that are 4 sd apart
NOTABLE = 0.02  # a heap or a point mass is named if it holds this share of the points
FAR = 1000  # a value is far off beyond a gap of this many times the span of the bulk


def on_data(sample: Sample, log: bool = False) -> list[str]:
    """What a reader should know about how the sample was recorded, and about its scale.

    With `log`, the sample holds logarithms, and the notes speak of the values themselves.
    """
    x, notes, unit = sample.data.unweighted(), [], np.exp if log else np.positive
    levels = len(tally(x.values, x.counts)[0]) if sample.rounding.tied else len(x)
    if levels <= FEW_VALUES and len(x) >= 3 * levels:
        what = "different values" if sample.table is None else "classes with points in them"
        notes.append(f"There are only {levels} {what}, so the curve is a sketch.")
    else:
        notes += [_heaping(sample.rounding, len(x), unit), *_point_masses(sample.rounding, x, unit)]
    notes += [
        *_open_classes(sample, unit),
        "" if log else _far_values(x) or _decades(x),
        _weights(sample),
    ]
    return [note for note in notes if note]


def on_choice(sample: Sample) -> list[str]:
    """What a reader should know about a number of modes that was chosen from this sample."""
    n, kind = len(sample.data), "" if sample.rows is None else " effective"
    note = f"{n}{kind} points are too few to find a moderate mode: there may be more."
    return [note] * (n < FEW_POINTS)


def _open_classes(sample: Sample, unit: Unit) -> list[str]:
    if sample.table is None or sample.rounding.classes is None:
        return []
    (counts, edges), (left, right, _) = sample.table, sample.rounding.classes
    return [
        f"The {which} class is open, so its {counts[i]:,} point{'s' * int(counts[i] > 1)} "
        f"({_percent(counts[i] / counts.sum())}) had to be placed by a guess: evenly from "
        f"{unit(left[i]):.4g} to {unit(right[i]):.4g}. The shape there is not in the data."
        for which, i in (("first", 0), ("last", -1))
        if np.isinf(edges[i]) and counts[i]
    ]


def _weights(sample: Sample) -> str:
    n, effective = len(sample.data.unweighted()), len(sample.data)
    note = f"The weights are so uneven that the {n:,} points are worth only {effective:,}."
    return note * (effective < n / 5)


def _heaping(rounding: Rounding, n: int, unit: Unit) -> str:
    """What the rounding model spread, and on which round numbers most of it lay."""
    heaps = rounding.heaps
    if heaps is None or heaps.moved.sum() < NOTABLE * n:
        return ""
    note = "Some values are repeated far more often than their neighbours."
    values = unit(heaps.values)
    step = float(unit(heaps.values[0] + rounding.step) - values[0])
    for size in _round_numbers(values, step):
        on = np.abs(values / size - np.round(values / size)) < 1e-4
        no_accident = on.sum() > 2 and (step / size) ** (on.sum() - 1) < 0.05
        if no_accident and heaps.moved[on].sum() > 0.8 * heaps.moved.sum():
            name = "whole numbers" if size == 1 else f"multiples of {size:g}"
            note = f"The values are heaped on {name}."
            break
    return note + " The fit smooths over that."


def _round_numbers(values: Floats, step: float) -> list[float]:
    """1, 2, 2.5 and 5 times the powers of ten, from the size of the values down to the step."""
    largest = np.floor(np.log10(max(np.abs(values).max(), step)))
    units = np.outer(10.0 ** (largest - np.arange(9)), [5, 2.5, 2, 1]).ravel()
    return units[units > 1.5 * step].tolist()


def _point_masses(rounding: Rounding, x: Points, unit: Unit) -> list[str]:
    """The largest stack that the rounding model left in place, and any at the top of the range."""
    if rounding.heaps is None:
        return []
    values, sizes, notes = rounding.heaps.point_masses, rounding.heaps.sizes, []
    inner = sizes * (values < x.values[-1] - rounding.step / 2)
    if inner.max(initial=0) >= NOTABLE * len(x):
        value, share = values[inner.argmax()], _percent(inner.max() / len(x))
        notes.append(f"{share} of the values are exactly {unit(value):.7g}.")
    if len(inner) and not inner[-1]:
        notes.append(
            f"The largest value, {unit(values[-1]):.7g}, looks like a cap: it occurs "
            f"{sizes[-1]:,} times ({_percent(sizes[-1] / len(x))})."
        )
    return notes


def _far_values(x: Points) -> str:
    """Values that are cut off from the rest by a gap that no tail would explain."""
    reach, middle = FAR * bulk_span(x), x[len(x) // 2]
    before, bulk, after = x.split(np.array([middle - reach, np.nextafter(middle + reach, np.inf)]))
    far = [part for part in (before, after) if len(part)]
    if not far:
        return ""
    nearest = min((part.values[-(part is before)] for part in far), key=lambda at: abs(at - middle))
    if abs(nearest - middle) < 100 * (bulk.values[-1] - bulk.values[0]):
        return ""
    count = len(before) + len(after)
    what = f"{count:,} values lie" if count > 1 else "One value lies"
    where = f"at {nearest:.7g}" + " and beyond" * (len(x.values) - len(bulk.values) > 1)
    return f"{what} very far from the rest, {where}. If that is a code for missing data, remove it."


def _decades(x: Points) -> str:
    positive = x.cut(int(x.values.searchsorted(0, "right")), len(x.values))
    if x[0] < 0 or len(positive) < 20:
        return ""
    low, middle, high, top = np.log10(
        positive[(len(positive) * np.array([0.1, 0.5, 0.9, 0.98])).astype(int)]
    )
    decades = np.log10(positive[-1]) - np.log10(positive[0])
    if decades < 3 or (top - middle < 1.3 and high - low < 3):
        return ""
    which = "values" if x[0] > 0 else "positive values"
    return f"The {which} span {decades:.0f} decades, so try their log (log=True)."


def _percent(share: float) -> str:
    """Never 0% or 100%, which would be false."""
    digits = 0 if 0.01 <= share <= 0.99 else int(-np.log10(min(share, 1 - share))) - 1
    return f"{100 * share:.{digits}f}%"
