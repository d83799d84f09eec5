"""The quadratic program of `qp_cvxpy`, by the dual active-set method of Goldfarb and Idnani (1983).

Start from the pilot, find the worst violated constraint and push on it until it holds, while the
constraints pushed on before keep holding. Let go of any that would need a pull instead.

The cheapest adjustment that lifts one node has the same shape everywhere on the grid, so it is
tabulated once, and the bumps themselves never appear. With m nodes and q active constraints, a
push costs O(q m + q^2).
"""

from functools import cache

import numpy as np

from ..._base.jit import jit, jit_inner
from ..._base.types import Floats, Ints
from .pilot import NODES_PER_BANDWIDTH, Pilot
from .qp_cvxpy import bumps

TOLERANCE = 1e-7  # a violation below this share of the pilot's peak is left alone
REACH = 60 * NODES_PER_BANDWIDTH  # a push has died down to 1e-13 this many nodes away


def solve(pilot: Pilot, signs: Floats, limit: float = np.inf) -> tuple[Floats, float]:
    """See `qp_cvxpy.solve`."""
    return _solve(pilot.heights, pilot.jacobian, signs, limit, *_responses())


@cache
def _responses() -> tuple[Floats, Floats]:
    """The response to a unit push at a node, for each place between bumps; and its running sum."""
    values, overlap = bumps(2 * REACH + NODES_PER_BANDWIDTH)
    rows = values[REACH : REACH + NODES_PER_BANDWIDTH] @ np.linalg.solve(overlap, values.T)
    table = np.array([row[i : i + 2 * REACH + 1] for i, row in enumerate(rows)])
    return table, np.cumsum(table, axis=1) - table


@jit
def _solve(
    pilot: Floats, jacobian: Floats, signs: Floats, limit: float, table: Floats, sums: Floats
) -> tuple[Floats, float]:
    """Constraint c reads before[c] * f[c] + after[c] * f[c + 1] >= 0, with f padded by zeros."""
    m = len(pilot)
    before, after, start = np.empty(m + 1), np.empty(m + 1), np.empty(m + 2)
    for c in range(m + 1):
        left, right = jacobian[max(c - 1, 0)], jacobian[min(c, m - 1)]
        before[c] = -signs[c] * left / max(left, right)
        after[c] = signs[c] * right / max(left, right)
    f, lift, tolerance = np.empty(m + 2), np.empty(m + 2), 0.0
    for j in range(m + 2):
        f[j] = start[j] = pilot[j - 1] if 0 < j <= m else 0.0
        tolerance = max(tolerance, TOLERANCE * f[j])
    _area_response(lift, table, sums)

    most = m // 2 + 16
    active, force, give = np.empty(most, np.int64), np.empty(most), np.empty(most)
    effects = np.empty((most, m + 2))  # how f moves under a unit force on each active constraint
    factor = np.empty((most, most))  # Cholesky factor of those effects on one another
    zero = m - m  # for a literal 0, numba would compile each callee a second time
    q, cost = zero, 0.0
    for _ in range(20 * m):
        worst, gap = zero, 0.0
        for c in range(m + 1):
            violation = -(before[c] * f[c] + after[c] * f[c + 1])
            if violation > gap:
                worst, gap = c, violation
        if gap <= tolerance:
            return f[1:-1], cost
        active[q], force[q] = worst, 0.0
        _effect(effects[q], worst, before[worst], after[worst], table, lift)
        q = _push(q, gap, before, after, active, force, give, effects, factor)
        if q < 0 or q == most:
            break
        _combine(f, start, force, effects, q)
        cost = 0.0
        for i in range(q):
            c = active[i]
            cost -= force[i] * (before[c] * start[c] + after[c] * start[c + 1])
        if cost > limit:  # the cost only grows from here
            return f[1:-1], cost
    return f[1:-1], np.inf


@jit_inner
def _push(
    q: int,
    gap: float,
    before: Floats,
    after: Floats,
    active: Ints,
    force: Floats,
    give: Floats,
    effects: Floats,
    factor: Floats,
) -> int:
    """Close the gap of the constraint in slot q. Return the new active count, or -1 on failure."""
    while True:
        effect, row = effects[q], factor[q]
        for i in range(q + 1):
            c = active[i]
            row[i] = before[c] * effect[c] + after[c] * effect[c + 1]
        gain = _eliminate(factor, q, give)  # the gap closed by a unit of force
        full = gap / gain if gain > 1e-14 else np.inf
        step, release = full, q
        for i in range(q):
            if give[i] > 0 and force[i] < step * give[i]:
                step, release = force[i] / give[i], i
        if step == np.inf:
            return -1
        for i in range(q):
            force[i] -= step * give[i]
        force[q] += step
        if release == q:
            row[q] = np.sqrt(gain)
            return q + 1
        gap -= step * gain
        _release(release, q, active, force, effects, factor)
        q -= 1


@jit_inner
def _eliminate(factor: Floats, q: int, give: Floats) -> float:
    """Turn row q into a row of the Cholesky factor, and return its squared diagonal entry.

    `give` receives how much each active force must drop for each unit of the new one.
    """
    row, gain = factor[q], factor[q, q]
    for i in range(q):
        total = row[i]
        for j in range(i):
            total -= factor[i, j] * row[j]
        row[i] = give[i] = total / factor[i, i]
        gain -= row[i] * row[i]
    for i in range(q - 1, -1, -1):
        share = give[i] = give[i] / factor[i, i]
        for j in range(i):
            give[j] -= factor[i, j] * share
    return gain


@jit_inner
def _release(
    gone: int, q: int, active: Ints, force: Floats, effects: Floats, factor: Floats
) -> None:
    """Remove slot `gone`, and rotate the factor back to triangular form."""
    for i in range(gone, q):
        active[i], force[i] = active[i + 1], force[i + 1]
        here, below = effects[i], effects[i + 1]
        for j in range(len(here)):
            here[j] = below[j]
        for j in range(i + 2):
            factor[i, j] = factor[i + 1, j]
    for j in range(gone, q - 1):
        length = np.sqrt(factor[j, j] ** 2 + factor[j, j + 1] ** 2)
        cos, sin = factor[j, j] / length, factor[j, j + 1] / length
        for i in range(j, q - 1):
            a, b = factor[i, j], factor[i, j + 1]
            factor[i, j], factor[i, j + 1] = cos * a + sin * b, cos * b - sin * a


@jit_inner
def _combine(f: Floats, start: Floats, force: Floats, effects: Floats, q: int) -> None:
    for j in range(len(f)):
        f[j] = start[j]
    for i in range(q):
        amount, effect = force[i], effects[i]
        for j in range(len(f)):
            f[j] += amount * effect[j]


@jit_inner
def _add_response(out: Floats, node: int, amount: float, table: Floats) -> None:
    """Add to padded `out` the response to a push on `node`. The padding cannot be pushed."""
    if 0 <= node < len(out) - 2:
        first, stop = max(0, node - REACH), min(len(out) - 2, node + REACH + 1)
        target = out[first + 1 : stop + 1]
        response = table[node % NODES_PER_BANDWIDTH][first - node + REACH :]
        for j in range(len(target)):
            target[j] += amount * response[j]


@jit_inner
def _area_response(lift: Floats, table: Floats, sums: Floats) -> None:
    """The response to a push on the whole area, scaled so that removing it is a projection."""
    m, area = len(lift) - 2, 0.0
    lift[0] = lift[m + 1] = 0.0
    for j in range(m):
        place = j % NODES_PER_BANDWIDTH
        lift[j + 1] = sums[place, min(m - j, REACH) + REACH] - sums[place, REACH - min(j, REACH)]
    for end in range(0, m, m - 1):  # the trapezoid rule counts the end nodes half
        _add_response(lift, end, -0.5, table)
    for j in range(m):
        area += lift[j + 1]
    scale = 1 / np.sqrt(area - (lift[1] + lift[m]) / 2)
    for j in range(m):
        lift[j + 1] *= scale


@jit_inner
def _effect(out: Floats, c: int, before: float, after: float, table: Floats, lift: Floats) -> None:
    """Write the response to a unit force on constraint c that leaves the area unchanged."""
    area = before * lift[c] + after * lift[c + 1]
    for j in range(len(out)):
        out[j] = -area * lift[j]
    _add_response(out, c - 1, before, table)
    _add_response(out, c, after, table)
