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
    bounds = cost_bounds(pilot.heights, pilot.squeeze)
    m, mode = len(bounds), int(bounds.argmin())
    if bounds[mode] == 0:
        return mode, pilot.heights, 0.0
    heights, cost = solve_or_pool(pilot, signs_for(m, mode), solve)
    best = (mode, heights, cost)
    for _ in range(affordable_solves(m)):
        bounds[mode] = np.inf
        if cost < np.inf:
            _rule_out(bounds, mode, heights * pilot.squeeze)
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

    values = pilot.heights * pilot.squeeze
    for run in np.split(np.arange(len(values)), np.flatnonzero(np.diff(signs[:-1])) + 1):
        weights, rising = pilot.squeeze[run] ** -2, signs[run[0]] > 0
        values[run] = isotonic_regression(values[run], weights=weights, increasing=rising).x
    heights = values / pilot.squeeze
    return heights, float(np.sum((heights - pilot.heights) ** 2)) / NODES_PER_BANDWIDTH


@jit
def _rule_out(bounds: Floats, mode: int, density: Floats) -> None:
    """Strike off the modes on the strictly rising and falling flanks of a solution's peak.

    No constraint binds there, so it is also the solution with those constraints left out, and
    that looser problem contains the problem of each of these modes.
    """
    least = 1e-5 * density[mode]
    for way in (-1, 1):
        j = mode + way
        while 0 <= j < len(bounds) and density[j - way] - density[j] > least:
            bounds[j] = np.inf
            j += way


@jit
def cost_bounds(heights: Floats, squeeze: Floats) -> Floats:
    """A lower bound on the cost of each mode: the cost if the adjustment could be any curve."""
    rising = _pooling_costs(heights, squeeze)
    falling = _pooling_costs(heights[::-1].copy(), squeeze[::-1].copy())
    m = len(heights)
    bounds = np.empty(m)
    for j in range(m):
        split = max(rising[j + 1] + falling[m - j - 1], rising[j] + falling[m - j])
        bounds[j] = split / NODES_PER_BANDWIDTH
    return bounds


@jit
def _pooling_costs(heights: Floats, squeeze: Floats) -> Floats:
    """Entry j is the least squared change that makes the density rise over its first j nodes."""
    costs = np.zeros(len(heights) + 1)
    means, weights, top = np.empty(len(heights)), np.empty(len(heights)), 0
    for j in range(len(heights)):
        mean, weight, cost = heights[j] * squeeze[j], squeeze[j] ** -2, costs[j]
        while top > 0 and means[top - 1] > mean:  # pool adjacent violators
            top -= 1
            share = weights[top] / (weights[top] + weight)
            cost += weight * share * (means[top] - mean) ** 2
            mean += share * (means[top] - mean)
            weight += weights[top]
        means[top], weights[top], costs[j + 1] = mean, weight, cost
        top += 1
    return costs
