"""The workings of one adjusted KDE, on the whole line."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.types import Floats
from .._fitters.adjusted_kde import AdjustedKDE, adjust, qp_numba
from .._fitters.adjusted_kde.mode_search import (
    affordable_solves,
    cost_bounds,
    signs_for,
    solve_or_pool,
)
from .._fitters.adjusted_kde.pilot import make_pilot
from .._fitters.bandwidth import check_bandwidth
from .._fitters.density import Density
from .._sample.sample import Sample

MOST_MODES = 150  # that `mode_costs` solves for


@dataclass(frozen=True, eq=False)
class Adjustment:
    """On the check grid `t`, `result` is `pilot` plus `adjustment`.

    `active` marks the nodes where a constraint binds, so that the result is level. `cost` is the
    integral of the squared adjustment, and `density` is the finished fit.
    """

    t: Floats
    pilot: Floats
    adjustment: Floats
    result: Floats
    active: NDArray[np.bool_]
    mode: float
    bandwidth: float
    cost: float
    density: Density


@dataclass(frozen=True, eq=False)
class ModeCosts:
    """The cost of each of `modes`, and the lower bound that lets the search skip most of them."""

    modes: Floats
    costs: Floats
    bounds: Floats


def adjustment(
    x: ArrayLike, *, bandwidth: str | float = "nrd0", mode: float | None = None
) -> Adjustment:
    """The workings of `AdjustedKDE(bandwidth, mode)` on all of `x`."""
    piece = Sample.of(x).piece(-np.inf, np.inf)
    density, pilot, _, heights, cost = adjust(AdjustedKDE(bandwidth, mode), piece)
    h = pilot.bandwidth
    before, after = pilot.heights * pilot.jacobian / h, heights * pilot.jacobian / h
    slack = 10 * qp_numba.TOLERANCE * before.max() * pilot.jacobian
    level = (np.abs(np.diff(after)) <= slack[1:]) & (cost > 0)
    active = np.append(level, False) | np.append(False, level)
    t = pilot.origin + pilot.nodes
    return Adjustment(t, before, after - before, after, active, density.mode, h, cost / h, density)


def mode_costs(x: ArrayLike, *, bandwidth: str | float = "nrd0") -> ModeCosts:
    """Solve for a mode at each check point within the data's range (at 150 of them at most)."""
    piece = Sample.of(x).piece(-np.inf, np.inf)
    pilot = make_pilot(piece, check_bandwidth(bandwidth))
    t, h = pilot.origin + pilot.nodes, pilot.bandwidth
    bounds = cost_bounds(pilot.heights, pilot.jacobian)
    first, last = t.searchsorted(piece.x[0], "right") - 1, t.searchsorted(piece.x[-1])
    count = np.clip(affordable_solves(len(t)), 10, MOST_MODES)
    spaced = np.linspace(first, last, count).round().astype(int)
    nodes = np.unique([*spaced, bounds.argmin()])
    costs = np.array([solve_or_pool(pilot, signs_for(len(t), j), qp_numba.solve)[1] for j in nodes])
    return ModeCosts(t[nodes], costs / h, bounds[nodes] / h)
