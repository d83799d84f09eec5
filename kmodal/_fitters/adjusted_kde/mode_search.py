"""The mode whose adjustment costs least, by branch and bound.

The cost has a local minimum under every peak of the pilot, so a line search would get stuck.
"""

from collections.abc import Callable

import numpy as np

from ..._base.jit import jit
from ..._base.types import Floats
from .pilot import NODES_PER_BANDWIDTH, Pilot

Solver = Callable[[Pilot, Floats, float], tuple[Floats, float]]


def signs_for(n_nodes: int, mode: int) -> Floats:
    """Rise into every node up to `mode`, and fall from there."""
    signs = np.empty(n_nodes + 1)
    signs[: mode + 1], signs[mode + 1 :] = 1, -1
    return signs


def search_mode(pilot: Pilot, solve: Solver) -> tuple[int, Floats, float]:
    """The best node for the mode, the adjusted heights, and their cost. Most need one solve."""
    bounds = cost_bounds(pilot.heights, pilot.jacobian)
    m, mode = len(bounds), int(bounds.argmin())
    if bounds[mode] == 0:
        return mode, pilot.heights, 0.0
    heights, cost = solve_or_pool(pilot, signs_for(m, mode), solve)
    best = (mode, heights, cost)
    for _ in range(affordable_solves(m)):
        bounds[mode] = np.inf
        if cost < np.inf:
            _rule_out(bounds, mode, heights, pilot.jacobian)
        mode = int(bounds.argmin())
        if bounds[mode] >= best[2]:
            break
        heights, cost = solve(pilot, signs_for(m, mode), best[2])
        if cost < best[2] * (1 - 1e-6):  # of two equal costs, rounding must not pick the second
            best = (mode, heights, cost)
    return best


def affordable_solves(n_nodes: int) -> int:
    """A solve takes up to n_nodes^3 steps. This allows every mode on up to 240 nodes."""
    return 1 + int((1500 / n_nodes) ** 3)


def solve_or_pool(pilot: Pilot, signs: Floats, solve: Solver) -> tuple[Floats, float]:
    """The solver's answer or, if it has none worth having, the pilot's isotonic regression.

    Bumps cannot cancel a peak that stands between two of them exactly. If the peak must be spread
    over a hundred bandwidths, what is left of it can make the program infeasible.
    """
    erasing = float(pilot.heights @ pilot.heights) / NODES_PER_BANDWIDTH
    heights, cost = solve(pilot, signs, erasing)
    if cost <= erasing:
        return heights, cost
    from scipy.optimize import isotonic_regression

    values = pilot.heights * pilot.jacobian
    for run in np.split(np.arange(len(values)), np.flatnonzero(np.diff(signs[:-1])) + 1):
        weights, rising = pilot.jacobian[run] ** -2, signs[run[0]] > 0
        values[run] = isotonic_regression(values[run], weights=weights, increasing=rising).x
    heights = values / pilot.jacobian
    return heights, float(np.sum((heights - pilot.heights) ** 2)) / NODES_PER_BANDWIDTH


@jit
def _rule_out(bounds: Floats, mode: int, heights: Floats, jacobian: Floats) -> None:
    """Strike off the modes on the flanks of a solution's peak, as far as the first level step.

    No constraint binds there, so it is also the solution with those constraints left out, and
    that looser problem contains the problem of each of these modes. The same holds of a solve
    that was stopped because it cost too much.
    """
    least = 1e-5 * abs(heights[mode] * jacobian[mode])
    for way in range(-1, 2, 2):
        j = mode + way
        while 0 <= j < len(bounds):
            if abs(heights[j - way] * jacobian[j - way] - heights[j] * jacobian[j]) <= least:
                break
            bounds[j] = np.inf
            j += way


@jit
def cost_bounds(heights: Floats, jacobian: Floats) -> Floats:
    """A lower bound on the cost of each mode: the cost if the adjustment could be any curve."""
    m = len(heights)
    bounds, means, weights = np.empty(m), np.empty(m), np.empty(m)
    costs = np.empty((2, m + 1))  # of making the first j nodes rise, and the last j fall
    for side in range(2):
        top, costs[side, 0] = 0, 0.0
        for j in range(m):
            i = m - 1 - j if side else j
            mean, weight, cost = heights[i] * jacobian[i], 1 / (jacobian[i] * jacobian[i]), 0.0
            while top > 0 and means[top - 1] > mean:  # pool adjacent violators
                top -= 1
                share, excess = weights[top] / (weights[top] + weight), means[top] - mean
                cost += weight * share * excess * excess
                mean += share * excess
                weight += weights[top]
            means[top], weights[top], costs[side, j + 1] = mean, weight, costs[side, j] + cost
            top += 1
    for j in range(m):
        split = max(costs[0, j + 1] + costs[1, m - j - 1], costs[0, j] + costs[1, m - j])
        bounds[j] = split / NODES_PER_BANDWIDTH
    return bounds
