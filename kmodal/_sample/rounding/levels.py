"""Even levels that were multiplied by some factor and rounded again, as in an enhanced image."""

import numpy as np

from ..._base.types import Floats, Ints

COMMON = 10  # among levels this common, chance leaves none empty


def unstretched(values: Floats, counts: Ints) -> Floats | None:
    """Where the levels lay before the second rounding. None if the values show no such thing.

    The sign is two sizes of gap, which take turns so that no value is far from an even row.
    """
    common = np.flatnonzero(counts >= COMMON)
    if len(common) < 8:
        return None
    x = values - values[common[0]]
    bulk = x[common[0] : common[-1] + 1]
    gaps, index = np.diff(bulk), np.arange(len(bulk))
    unit = np.ptp(gaps)
    short, long = (np.abs(gaps - size) < unit / 20 for size in (gaps.min(), gaps.max()))
    if not 0.1 < unit / gaps.min() < 1.05 or not (short | long).all():
        return None
    slope, start = np.polyfit(index, bulk / unit, 1) * unit
    if min(short.sum(), long.sum()) < 3 or np.abs(start + slope * index - bulk).max() > 0.6 * unit:
        return None
    even = start + slope * np.round((x - start) / slope)
    levels = values[common[0]] + np.where(np.abs(even - x) < 0.75 * unit, even, x)
    return levels if (np.diff(levels) > 0).all() else None
