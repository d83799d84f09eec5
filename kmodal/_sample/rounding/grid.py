"""The grid that the values lie on: which are off it, and where it lay before a second rounding."""

import numpy as np

from ..._base.types import Bools, Floats, Ints

ALIKE = 1.26  # two gaps are alike if neither is this many times as wide as the other
COMMON = 10  # among values this common, chance leaves no place of the grid empty
SPARSE = 3.25  # a rare value on a grid has a neighbour within so many steps
LONG_ROW = 8  # so many common values in a row can show that they were rounded twice


def alike(one: Floats, other: Floats) -> Bools:
    """Whether two gaps could be the same step."""
    return (one < ALIKE * other) & (other < ALIKE * one)


def without_stray(values: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """If all points but one lie on a grid, count that one with its nearest neighbour."""
    gaps = np.diff(values)
    least = int(gaps.argmin())
    for stray, nearest in (least, least + 1), (least + 1, least):
        if counts[stray] == 1 and len(values) > 2:
            rest = np.diff(np.delete(values, stray))
            steps = rest[rest < 3 * rest.min()] / rest.min()
            on_grid = 2 * len(steps) > len(rest) and np.abs(steps - steps.round()).max() < 0.1
            if on_grid and counts.sum() > COMMON and rest.min() > ALIKE * gaps[least]:
                counts = counts + (np.arange(len(counts)) == nearest)
                return np.delete(values, stray), np.delete(counts, stray)
    return values, counts


def irregular(values: Floats, counts: Ints) -> Bools:
    """Whether each tied value is off any grid: the gap to its nearest neighbour does not recur."""
    gaps = np.pad(np.diff(values), 3, constant_values=np.inf)
    near = np.array([gaps[i : i + len(values)] for i in range(6)])  # three on each side
    nearest = np.minimum(near[2], near[3])
    steps = nearest.clip(max=2 * SPARSE * nearest.min()) / nearest.min()
    on_grid = (steps < SPARSE) & (np.abs(steps - steps.round()) < 0.1)
    return (counts > 1) & ~on_grid & (alike(near, nearest).sum(axis=0) < 2)


def is_even(values: Floats, counts: Ints, off_grid: Bools, step: float) -> bool:
    """Whether nine in ten tied points lie on a grid, one `step` from a neighbour.

    Beside a rare value, chance may leave a place or two empty.
    """
    gaps, tied = np.concatenate(([np.inf], np.diff(values), [np.inf])), counts * (counts > 1)
    apart = np.minimum(gaps[:-1], gaps[1:]) / step > np.where(counts < COMMON / 2, SPARSE, ALIKE)
    return bool(tied @ (apart | off_grid) <= 0.1 * tied.sum())


def unstretched(values: Floats, counts: Ints) -> Floats:
    """Where the values lay, if an even grid was multiplied by some factor and rounded again.

    The sign is a row of common values with two sizes of gap, all within half a step of an even row.
    """
    common = np.flatnonzero(counts >= COMMON)
    if len(common) < LONG_ROW:
        return values
    at, gaps = values[common], np.diff(values[common])
    shifts = np.zeros(len(at))
    breaks = (gaps > 2.5 * np.median(gaps)) | (np.diff(common) > 1)
    for row in np.split(np.arange(len(at)), np.flatnonzero(breaks) + 1):
        if len(row) >= LONG_ROW:
            shifts[row] = _to_even_row(at[row], counts[common[row]])
    moved = values + np.interp(values, at, shifts)
    return moved if (np.diff(moved) > 0).all() else values


def _to_even_row(values: Floats, counts: Ints) -> Floats | float:
    """How far each value must move to make the row even, or 0 if it was not rounded twice."""
    gaps = np.diff(values)
    step = np.ptp(gaps)  # that of the second rounding
    long = gaps > gaps.min() + step / 2
    two_sizes = np.abs(gaps - gaps.min() - step * long).max() < step / 20
    if not two_sizes or not 0.1 < step / gaps.min() < 1.05:
        return 0.0
    # Between real groups, the counts fall towards the long gaps. After rounding they do not.
    falls = np.diff(np.log(counts), 2)[long[1:] | long[:-1]]
    shifts = np.linspace(values[0], values[-1], len(values)) - values
    if np.ptp(shifts) > 2 * step or falls.mean() > 0.5:
        return 0.0
    return shifts - shifts.mean()
