"""The grid that the values lie on: which are off it, and where it lay before a second rounding."""

import numpy as np

from ..._base.types import Bools, Floats, Ints
from .limits import ALIKE, EVEN, FALL, FEW_VALUES, SURE


def alike(one: Floats, other: Floats) -> Bools:
    """Whether two gaps could be the same step."""
    return (one < ALIKE * other) & (other < ALIKE * one)


def without_strays(values: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """Count a single point with its nearest neighbour, if it splits a step by a common value."""
    far_left, left, right, far_right = _gaps_around(values)
    near = np.concatenate(([0], counts, [0]))
    stray = (counts == 1) & (np.maximum(near[:-2], near[2:]) > SURE) & (len(values) > 2)
    stray &= ALIKE * np.minimum(left, right) < np.minimum(far_left, far_right)
    if not stray.any():
        return values, counts
    moved = counts - stray
    np.add.at(moved, np.flatnonzero(stray) + np.where(left < ALIKE * right, -1, 1)[stray], 1)
    return values[moved > 0], moved[moved > 0]


def step_of(values: Floats) -> float:
    """The least gap. Among many values, the two that one stray point might make do not count."""
    gaps = np.diff(values)
    return float(np.partition(gaps, 2)[2] if len(values) > FEW_VALUES else gaps.min())


def off_step(values: Floats, counts: Ints, step: float) -> Bools:
    """The tied values that have no neighbour one step away, though chance would have put one."""
    _, left, right, _ = _gaps_around(values)
    return (counts > 1) & (np.minimum(left, right) > step * (1 + SURE / counts))


def irregular(values: Floats) -> Bools:
    """The values that lie on no grid, even or not: the gap to the nearest does not recur."""
    around = _gaps_around(values)
    return alike(around, np.minimum(around[1], around[2])).sum(axis=0) < 2


def _gaps_around(values: Floats) -> Floats:
    """Four rows: for each value, the two gaps before it and the two after it."""
    gaps = np.concatenate(([np.inf] * 2, np.diff(values), [np.inf] * 2))
    return np.array([gaps[i : i + len(values)] for i in range(4)])


def unstretched(values: Floats, counts: Ints) -> Floats:
    """Where the values lay, if an even grid was multiplied by some factor and rounded again.

    The sign is a long row of common values with two sizes of gap, all close to an even row.
    """
    common = np.flatnonzero(counts > SURE)
    at, gaps = values[common], np.diff(values[common])
    if len(common) <= FEW_VALUES or gaps.max() < EVEN * gaps.min():
        return values
    shifts = np.zeros(len(at))
    breaks = (gaps > 2 * ALIKE * gaps.min()) | (np.diff(common) > 1)
    for row in np.split(np.arange(len(at)), np.flatnonzero(breaks) + 1):
        if len(row) > FEW_VALUES:
            shifts[row] = _to_even_row(at[row], counts[common[row]])
    moved = values + np.interp(values, at, shifts)
    return moved if (np.diff(moved) > 0).all() else values


def _to_even_row(values: Floats, counts: Ints) -> Floats | float:
    """How far each value must move to make the row even, or 0 if it was not rounded twice."""
    gaps = np.diff(values)
    short, long = gaps < EVEN * gaps.min(), EVEN * gaps > gaps.max()
    shifts = np.linspace(values[0], values[-1], len(values)) - values
    if (short == long).any() or np.ptp(shifts) > 2 * np.ptp(gaps):
        return 0.0
    # Between real groups, the counts fall towards the long gaps. After rounding they do not.
    falls = np.diff(np.log(counts), 2)[long[1:] | long[:-1]]
    return 0.0 if falls.mean() > FALL else shifts - shifts.mean()
