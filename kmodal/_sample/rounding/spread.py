"""Putting tied points back on the stretch that they stand for."""

import numpy as np

from ..._base.types import Floats, Ints
from ..points import Points, runs

BUNDLES = 2**13  # the points of a larger sample move in about this many bundles
FEWEST = 16  # but a value's points make at least this many


def bundles(counts: Ints) -> tuple[Ints, Floats, Ints]:
    """For each bundle: the index of its value, its place among that value's points, and its size.

    The places run from 0 to 1. In a small sample every point is a bundle.
    """
    wanted = np.maximum(np.ceil(counts * (BUNDLES / counts.sum())), FEWEST)
    parts = np.minimum(counts, wanted.astype(np.int64))
    owner = np.repeat(np.arange(len(counts)), parts)
    place = np.arange(len(owner)) - (parts.cumsum() - parts)[owner]
    counts, parts = counts[owner], parts[owner]
    start, stop = counts * place // parts, counts * (place + 1) // parts
    return owner, (start + stop) / (2 * counts), stop - start


def in_order(places: Floats, sizes: Ints) -> Points:
    """The bundles as points."""
    order = places.argsort(kind="stable")
    return Points(*runs(places[order], sizes[order]))


def pile_reach(values: Floats, counts: Ints, i: int) -> float:
    """Among fine values a pile's cell is a needle. Its points get a modest triangle instead.

    For c points it reaches to the sqrt(c) nearest others, but never across many usual gaps.
    """
    distances = np.abs(values - values[i])
    order = distances.argsort(kind="stable")[1:]
    enough = counts[order].cumsum().searchsorted(counts[i] ** 0.5).clip(max=len(order) - 1)
    most = np.median(np.diff(values)) * max(1, len(values) ** 0.5 / 4)
    return float(min(distances[order[enough]], most))


def triangle(shares: Floats) -> Floats:
    """The quantiles of the triangular density from -1 to 1."""
    side = 2 * shares - 1
    return np.sign(side) * (1 - np.sqrt(1 - np.abs(side)))
