"""The adjusted KDE with two peaks: the one-mode quadratic program, with another pattern of signs.

The density rises, falls, rises and falls, so there are three turning points to choose. A box
gives each a range of nodes. Leaving out the constraints within those ranges makes a looser
problem, whose cost is a lower bound for the whole box. Splitting the cheapest box until its
solution has two peaks therefore finds the best of all choices.
"""

import heapq
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._base.types import Floats
from .._fitters.adjusted_kde import KEEP
from .._fitters.adjusted_kde.mode_search import cost_bounds, solve_or_pool
from .._fitters.adjusted_kde.pilot import Pilot, make_density, make_pilot
from .._fitters.adjusted_kde.qp_cvxpy import _step_weights
from .._fitters.adjusted_kde.qp_numba import solve
from .._fitters.bandwidth import check_bandwidth
from .._fitters.density import vertex
from .bandwidths import listed_sample
from .kernel_estimate import KDE

Turns = tuple[int, ...]  # the first step down, the next step up, and the next step down

_LEVEL = 1e-6  # a step below this share of the peak is neither a rise nor a fall
_BUDGET = 200_000  # the search stops when solves times nodes reaches this


def two_mode_kde(x: ArrayLike, bandwidth: str | float = "nrd0") -> KDE:
    """The Gaussian KDE plus the smallest smooth correction that leaves at most two modes.

    Unlike `fit`, it has one bandwidth for the whole sample and no knot. The peaks and the valley
    are found by a global search, which on a very rough KDE stops early with the best so far.

    Parameters
    ----------
    x : array_like
        The sample.
    bandwidth : {"nrd0", "sj"} or float
        As in `AdjustedKDE`.

    References
    ----------
    Wolters and Braun (2018), Enforcing shape constraints on a probability density estimate using
    an additive adjustment curve.

    Examples
    --------
    >>> import kmodal
    >>> kmodal.two_mode_kde(kmodal.datasets.load("geyser")).modes.round()
    array([53., 80.])
    """
    sample = listed_sample(x)
    pilot = make_pilot(sample.piece(-np.inf, np.inf), check_bandwidth(bandwidth))
    heights, _ = search_turns(pilot)
    values = np.maximum(heights, KEEP * pilot.heights) * pilot.jacobian
    valley = int((_filled(values) - values).argmax())
    values[: valley + 1] = _filled(values[: valley + 1])
    values[valley:] = _filled(values[valley:])
    peaks = [int(values[: valley + 1].argmax()), valley + int(values[valley:].argmax())]
    if values[peaks].min() - values[valley] <= _LEVEL * values[peaks].min():
        peaks = [int(values.argmax())]
    nodes = pilot.nodes.copy()
    for j in peaks:
        if 0 < j < len(nodes) - 1:
            nodes[j] = vertex(nodes, values, j)
    density = make_density(pilot, values, nodes)
    return KDE(sample.data.array(), pilot.bandwidth, pilot.origin + nodes[peaks], density)


def search_turns(pilot: Pilot) -> tuple[Floats, float]:
    """The adjusted heights of least cost among all with two peaks or fewer, and that cost."""
    m = len(pilot.heights)
    guess = _first_guess(pilot)
    best, least = solve_or_pool(pilot, signs_within(m, guess, guess), solve)
    boxes: list[tuple[float, Turns, Turns, Floats]] = [(0.0, (1, 1, 1), (m, m, m), pilot.heights)]
    for _ in range(_BUDGET // (2 * m)):
        if not boxes:
            break
        cost, first, last, heights = heapq.heappop(boxes)
        if cost >= least * (1 - 1e-6):
            break
        steps = _steps(pilot, heights)
        if np.count_nonzero(np.diff(np.sign([1, *steps[steps != 0], -1]))) <= 3:
            return heights, cost
        for low, high in _halves(first, last, steps):
            heights, cost = solve(pilot, signs_within(m, low, high), least)
            if cost < least and low == high:
                best, least = heights, cost
            elif cost < least:
                heapq.heappush(boxes, (cost, low, high, heights))
    return best, least


def signs_within(n_nodes: int, first: Turns, last: Turns) -> Floats:
    """The sign of each step for turns anywhere from `first` to `last`; 0 where either may be."""
    steps = np.arange(n_nodes + 1)
    most, fewest = (np.searchsorted(turns, steps, "right") for turns in (first, last))
    return np.where(most == fewest, (-1.0) ** most, 0.0)


def _first_guess(pilot: Pilot) -> Turns:
    """The best turns if the adjustment could be any curve, by isotonic regression."""
    options = []
    for valley in range(1, len(pilot.heights)):
        left = cost_bounds(pilot.heights[:valley], pilot.jacobian[:valley])
        right = cost_bounds(pilot.heights[valley:], pilot.jacobian[valley:])
        turns = (int(left.argmin()) + 1, valley, valley + int(right.argmin()) + 1)
        options.append((left.min() + right.min(), turns))
    return min(options)[1]


def _steps(pilot: Pilot, heights: Floats) -> Floats:
    """The rise into each node, and out of the last. Those within the solver's error are 0."""
    before, after = _step_weights(pilot.jacobian)
    steps = after * np.append(heights, 0) - before * np.append(0, heights)
    return np.where(np.abs(steps) > _LEVEL * pilot.heights.max(), steps, 0.0)


def _halves(first: Turns, last: Turns, steps: Floats) -> Iterator[tuple[Turns, Turns]]:
    """Halve the range of the turn that fits `steps` worst, keeping the three turns in order."""
    misfits = []
    for i, way in enumerate((1, -1, 1)):
        inside = way * steps[first[i] : last[i]]
        wrong = np.maximum(inside, 0).sum() - inside.cumsum().max(initial=0)
        misfits.append((round(wrong / np.abs(steps).max(), 9), last[i] - first[i], i))
    i = max(misfits)[2]
    middle = (first[i] + last[i]) // 2
    yield first, tuple(min(turn, middle) if j <= i else turn for j, turn in enumerate(last))
    yield tuple(max(turn, middle + 1) if j >= i else turn for j, turn in enumerate(first)), last


def _filled(values: Floats) -> Floats:
    """The least unimodal sequence that is nowhere below `values`."""
    return np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1])
