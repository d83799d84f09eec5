"""The interval that each value stands for: halfway to its neighbours, but into no empty stretch."""

import numpy as np

from ..._base.jit import jit
from ..._base.types import Bools, Floats, Ints
from ..points import Points
from .grid import alike
from .limits import FEW_VALUES, MANY_STEPS, NARROW, SURE
from .noise import bulk_span


def inferred_intervals(values: Floats, counts: Ints) -> tuple[Floats, Floats]:
    """The two ends of each value's interval. Beside an empty stretch, it is symmetric."""
    gaps = np.diff(values)
    empty = _empty_stretches(values, counts)
    halves = np.pad(np.where(empty, np.inf, gaps / 2), 1, constant_values=np.inf)
    before, after = halves[:-1], halves[1:]
    usual = gaps.min() / 20 if empty.all() else np.median(gaps[~empty]) / 2
    mirrored = np.minimum(before, after)
    mirrored[np.isinf(mirrored)] = usual
    room = np.pad(gaps / MANY_STEPS, 1, constant_values=np.inf)
    middles = np.pad(values[:-1] + gaps / 2, 1)
    left = np.where(np.isinf(before), values - np.minimum(mirrored, room[:-1]), middles[:-1])
    right = np.where(np.isinf(after), values + np.minimum(mirrored, room[1:]), middles[1:])
    return left, right


def known_intervals(left: Floats, right: Floats, counts: Ints | Floats) -> tuple[Floats, Floats]:
    """Widen given intervals to share each gap, unless so many points would not leave it empty."""
    gaps, heights = left[1:] - right[:-1], (counts - 1) / np.maximum(right - left, 1e-290)
    with np.errstate(over="ignore"):
        stops, starts = heights[:-1] * gaps > SURE, heights[1:] * gaps > SURE
    middles = right[:-1] + gaps / 2
    return (
        np.append(left[0], np.where(starts, left[1:], middles)),
        np.append(np.where(stops, right[:-1], middles), right[-1]),
    )


def _empty_stretches(values: Floats, counts: Ints) -> Bools:
    """Whether each gap is empty because nothing is there, and not because of rounding."""
    gaps = np.diff(values)
    weights = counts.astype(float)
    evidence = _crowding(values, weights) + _crowding(-values[::-1], weights[::-1].copy())[::-1]
    # A large stack beside a single point says the same, if most values lie far closer together.
    lopsided = (np.minimum(counts[:-1], counts[1:]) == 1) & (
        np.maximum(counts[:-1], counts[1:]) > SURE
    )
    evidence[lopsided & (gaps > SURE * np.median(gaps))] = np.inf
    wide = gaps > NARROW * bulk_span(Points(values, counts))
    return (wide & (evidence > SURE)) | _between_clusters(gaps, counts)


def _between_clusters(gaps: Floats, counts: Ints) -> Bools:
    """A few gaps that are far wider than all the others, and have many points between them.

    They could be the steps of a rounded scale, unless several clusters show a finer step.
    """
    widest = np.append(np.sort(gaps)[::-1], 0)[:FEW_VALUES]
    for least in widest[:-1][widest[:-1] > MANY_STEPS * widest[1:]][::-1]:
        wide = gaps >= least
        cluster = np.append(0, wide.cumsum())
        finer = (np.bincount(cluster) > 1).sum() > 1
        if np.bincount(cluster, counts).min() > SURE and (finer or not _is_a_scale(gaps[wide])):
            return wide
    return np.zeros(len(gaps), dtype=bool)


def _is_a_scale(gaps: Floats) -> bool:
    """Whether rounding could make these few gaps: the least recurs, or they change steadily."""
    changes = np.diff(gaps)
    steady = len(gaps) > 2 and ((changes > 0).all() or (changes < 0).all())
    return bool(steady or len(gaps) == 1 or alike(gaps, gaps.min()).sum() > 1)


@jit
def _crowding(values: Floats, counts: Floats) -> Floats:
    """For each gap: the nats against the idea that the points before it could as well lie in it.

    The commonest of their values does not count, because it may be a heap.
    """
    evidence = np.zeros(len(values) - 1)
    for i in range(len(evidence)):
        gap, total, most = values[i + 1] - values[i], counts[i], counts[i]
        for j in range(i - 1, -1, -1):
            width = values[i] - values[j]
            if MANY_STEPS * width > gap or evidence[i] > SURE:
                break
            total, most = total + counts[j], max(most, counts[j])
            evidence[i] = max(evidence[i], (total - most - 0.5) * np.log(gap / width))
    return evidence
