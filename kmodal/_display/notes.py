"""Sentences that qualify an answer, from what the data themselves show."""

import numpy as np

from .._base.types import Floats, Ints
from .._sample.points import Points
from .._sample.rounding import find_heaps, heaps, is_fine, merge_noise
from .._sample.sample import Sample

FEW_LEVELS = 7
FEW_POINTS = 60  # below this, the default rule often misses two groups that are 4 sd apart


def on_data(sample: Sample) -> list[str]:
    """What a reader should know about how the sample was recorded, and about its scale."""
    x, notes = sample.records, []
    if not is_fine(x):
        values, counts = merge_noise(sample.values, sample.counts)
        what = "different values" if sample.table is None else "classes with points in them"
        if len(values) <= FEW_LEVELS and len(x) >= 3 * len(values):
            notes.append(f"There are only {len(values)} {what}, so the curve is a sketch.")
        elif len(values) < len(x) and sample.table is None:
            heaping = _heaping(values, counts)
            if heaping and sample.rounding.given == "auto":
                heaping += " The fit smooths over that."
            notes += [heaping, _pile(values, counts), _cap(values, counts)]
    notes += [*_open_classes(sample), _decades(x), _weights(sample)]
    return [note for note in notes if note]


def on_choice(sample: Sample) -> list[str]:
    """What a reader should know about a number of modes that was chosen from this sample."""
    n, kind = len(sample.data), "" if sample.rows is None else " effective"
    note = f"{n}{kind} points are too few to find a moderate mode: there may be more."
    return [note] * (n < FEW_POINTS)


def _open_classes(sample: Sample) -> list[str]:
    if sample.table is None or sample.rounding.classes is None:
        return []
    (counts, edges), (left, right, _) = sample.table, sample.rounding.classes
    return [
        f"The {which} class is open, so its {counts[i]:,} point{'s' * int(counts[i] > 1)} "
        f"({_percent(counts[i] / counts.sum())}) had to be placed by a guess: evenly from "
        f"{left[i]:.4g} to {right[i]:.4g}. The shape there is not in the data."
        for which, i in (("first", 0), ("last", -1))
        if np.isinf(edges[i]) and counts[i]
    ]


def _weights(sample: Sample) -> str:
    n, effective = len(sample.records), len(sample.data)
    note = f"The weights are so uneven that the {n:,} points are worth only {effective:,}."
    return note * (effective < n / 5)


def _heaping(values: Floats, counts: Ints) -> str:
    usual, n = heaps.from_neighbours(counts), counts.sum()
    excess, z = counts - usual, heaps.z_scores(counts, usual)
    largest = excess.argmax()
    excess[largest] = z[largest] = 0  # one pile is no habit
    clear, surplus = excess[z > heaps.CLEAR].sum(), {}
    for unit in _round_numbers(values):
        on = np.abs(values / unit - np.round(values / unit)) < 1e-4
        extra, noise = excess[on].sum(), (counts + usual)[on].sum() ** 0.5
        explains = excess[on & (z > heaps.CLEAR)].sum() >= clear / 2
        if explains and extra > max(3.5 * noise, 0.02 * n) and (z[on] > heaps.SLIGHT).sum() >= 2:
            surplus[unit] = extra
    if surplus:
        unit = max(unit for unit, extra in surplus.items() if extra > 0.7 * max(surplus.values()))
        name = "whole numbers" if unit == 1 else f"multiples of {unit:g}"
        return f"The values are heaped on {name}."
    if (z > heaps.CERTAIN).sum() >= 2 and clear > 0.04 * n:
        return "Some values are repeated far more often than their neighbours."
    return ""


def _round_numbers(values: Floats) -> list[float]:
    """1, 2, 2.5 and 5 times the powers of ten, from just under the range down a millionfold."""
    width = values[-1] - values[0]
    units = np.outer(10.0 ** (np.floor(np.log10(width)) - np.arange(7)), [1, 2, 2.5, 5]).ravel()
    return units[units > 1.5 * np.diff(values).min()].tolist()


def _stands_out(values: Floats, counts: Ints, i: int) -> bool:
    expected = heaps.expected(values, counts)[i]
    return bool(heaps.z_scores(counts[i], expected) > heaps.CERTAIN and counts[i] > 2.5 * expected)


def _is_lone(values: Floats, counts: Ints, i: int) -> bool:
    found = find_heaps(values, counts)
    return i in found.at[found.lone]


def _pile(values: Floats, counts: Ints) -> str:
    i, share = int(counts.argmax()), counts.max() / counts.sum()
    if i == len(values) - 1 or share < 0.02 or not _stands_out(values, counts, i):
        return ""
    if counts[i] < 2 * np.delete(counts, i).max() and not _is_lone(values, counts, i):
        return ""
    return f"{_percent(share)} of the values are exactly {values[i]:.7g}."


def _cap(values: Floats, counts: Ints) -> str:
    last = len(values) - 1
    if not _stands_out(values, counts, last) or not _is_lone(values, counts, last):
        return ""
    return (
        f"The largest value, {values[-1]:.7g}, looks like a cap: it occurs {counts[-1]:,} times "
        f"({_percent(counts[-1] / counts.sum())})."
    )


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
    return f"The {which} span {decades:.0f} decades, so try their log."


def _percent(share: float) -> str:
    """Never 0% or 100%, which would be false."""
    digits = 0 if 0.01 <= share <= 0.99 else int(-np.log10(min(share, 1 - share))) - 1
    return f"{100 * share:.{digits}f}%"
