"""Sums over the sorted points between two nodes, without visiting the points.

Running sums would do that, but one far outlier would swallow their digits. So the sums are kept
for blocks of 32, 64, 128, ... values, each measured along its own block. Any stretch is a few
blocks and a few single values, and nothing is ever subtracted from a sum.
"""

import numpy as np

from .._base.jit import jit
from .._base.types import Floats

LEAF = 32
LEAST_VALUES = 256  # so few values are quicker to visit
FIRST, LAST, MASS, SUM, SQUARES = range(5)


def make_blocks(values: Floats, masses: Floats) -> Floats:
    """The block of `size` values from value i has row (2 i + size) / LEAF - 1."""
    blocks = np.empty((2 * (len(values) // LEAF) * (len(values) > LEAST_VALUES), 5))
    if len(blocks):
        _fill(values, masses, blocks)
    return blocks


@jit
def _fill(values: Floats, masses: Floats, blocks: Floats) -> None:
    for stop in range(LEAF, len(values) + 1, LEAF):
        size = LEAF
        while stop & (size - 1) == 0:  # every block that ends here, from the smallest
            i, row = stop - size, blocks[(2 * stop - size) // LEAF - 1]
            first, last = values[i], values[stop - 1]
            scale = 1 / (last - first) if last - first > 1e-300 else 0.0
            _, row[MASS], row[SUM], row[SQUARES] = _gather(
                values, masses, blocks, i, stop, size // 2, first, 0.0, np.inf, scale
            )
            row[FIRST], row[LAST], size = first, last, 2 * size


@jit
def moments(
    values: Floats,
    masses: Floats,
    blocks: Floats,
    start: int,
    stop: int,
    origin: float,
    nodes: Floats,
    turn: int,
) -> Floats:
    """A column for each segment between `nodes`, which are measured from `origin`.

    With u a point's place in its segment, from 0 to 1, the rows are the sums of 1, u and u^2, and
    the number of values so far. The segments from `turn` on include their upper node.
    """
    i, most, out = start, stop if len(blocks) else 0, np.empty((4, len(nodes) - 1))
    for j in range(len(nodes) - 1):
        left, limit = nodes[j], nodes[j + 1]
        scale = 1 / (limit - left) if limit - left > 1e-300 else 0.0
        if j == len(nodes) - 2:
            limit = np.inf
        elif j >= turn:
            limit = np.nextafter(limit, np.inf)
        i, out[0, j], out[1, j], out[2, j] = _gather(
            values, masses, blocks, i, stop, most, origin, left, limit, scale
        )
        out[3, j] = i - start
    return out


@jit
def linear_sum(
    values: Floats,
    masses: Floats,
    blocks: Floats,
    start: int,
    stop: int,
    origin: float,
    nodes: Floats,
    heights: Floats,
) -> float:
    """The sum over the points of a one-humped broken line. On a jump it takes its top value."""
    top, total = start - start, 0.0
    for j in range(len(heights)):
        top = j if heights[j] > heights[top] else top
    sums = moments(values, masses, blocks, start, stop, origin, nodes, top)
    for j in range(len(nodes) - 1):
        total += (sums[0, j] - sums[1, j]) * heights[j] + sums[1, j] * heights[j + 1]
    return total


@jit
def deviation(values: Floats, masses: Floats, blocks: Floats, start: int, stop: int) -> float:
    """The standard deviation of `values[start:stop]`, which must differ."""
    first, width = values[start], values[stop - 1] - values[start]
    _, mass, total, squares = _gather(
        values, masses, blocks, start, stop, stop * len(blocks), first, 0.0, np.inf, 1 / width
    )
    return width * np.sqrt(max(0.0, squares - total * total / mass) / (mass - 1))


@jit
def _gather(
    values: Floats,
    masses: Floats,
    blocks: Floats,
    i: int,
    stop: int,
    most: int,
    origin: float,
    left: float,
    limit: float,
    scale: float,
) -> tuple[int, float, float, float]:
    """Go from value i to `limit` in the longest strides that fit, of `most` values at most."""
    mass = total = squares = 0.0
    size = LEAF
    while i < stop:
        row = (2 * i + size) // LEAF - 1
        aligned = i & (size - 1) == 0 and size <= most and i + size <= stop
        if aligned and blocks[row, LAST] - origin < limit:
            u = (blocks[row, FIRST] - origin - left) * scale
            width = (blocks[row, LAST] - blocks[row, FIRST]) * scale
            m, along = blocks[row, MASS], width * blocks[row, SUM]
            mass, total = mass + m, total + m * u + along
            squares += (m * u + 2 * along) * u + width * width * blocks[row, SQUARES]
            i += size
            if i & size == 0:
                size *= 2
        elif size > LEAF:
            size //= 2
        else:
            while True:  # single values, up to the next block
                if values[i] - origin >= limit:
                    return i, mass, total, squares
                u, m = (values[i] - origin - left) * scale, masses[i] if len(masses) else 1.0
                mass, total, squares, i = mass + m, total + m * u, squares + m * u * u, i + 1
                if i == stop or i & (LEAF - 1) == 0:
                    break
    return i, mass, total, squares
