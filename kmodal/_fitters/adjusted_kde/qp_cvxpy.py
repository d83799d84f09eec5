"""The adjusted KDE's quadratic program, stated in cvxpy. `qp_numba` solves the same one fast."""

from contextlib import suppress

import numpy as np

from ..._base.types import Floats
from .pilot import NODES_PER_BANDWIDTH, Pilot

SPARE_BUMPS = 12  # beyond each end of the grid; any further ones would get no weight


def bumps(n_nodes: int) -> tuple[Floats, Floats]:
    """Gaussian bumps a bandwidth wide and a bandwidth apart, at the nodes of the check grid.

    Returns their values, one column a bump, and the integrals of their pairwise products.
    """
    u = np.arange(n_nodes) / NODES_PER_BANDWIDTH
    centres = np.arange(-SPARE_BUMPS, np.ceil(u[-1]) + SPARE_BUMPS + 1)
    values = np.exp(-0.5 * (u[:, None] - centres) ** 2)
    overlap = np.sqrt(np.pi) * np.exp(-0.25 * (centres[:, None] - centres) ** 2)
    return np.where(values > 1e-14, values, 0), overlap


def solve(pilot: Pilot, signs: Floats, limit: float = np.inf) -> tuple[Floats, float]:
    """Add to the pilot the least combination of bumps that makes it rise and fall as asked.

    `signs[j]` is +1 if the density must not fall on its way into node j, and -1 if it must not
    rise. It starts from 0 and returns to 0, so there is one sign more than there are nodes, and
    the first and last keep the density from going negative.

    Returns the new heights and the cost: the squared L2 norm of the adjustment. A solver may
    stop, with the heights and the cost so far, once that is above `limit`. If it fails, the cost
    is infinite.
    """
    import cvxpy as cp

    values, overlap = bumps(len(pilot.heights))
    peak = pilot.heights.max()  # solve at height 1, where the solver's tolerances are meant
    amounts = cp.Variable(len(overlap))
    adjustment = values @ amounts
    heights = pilot.heights / peak + adjustment

    padded = cp.hstack([0, heights, 0])
    before, after = _step_weights(pilot.jacobian)
    rises = cp.multiply(after, padded[1:]) - cp.multiply(before, padded[:-1])
    area = cp.sum(adjustment) - (adjustment[0] + adjustment[-1]) / 2
    problem = cp.Problem(
        cp.Minimize(cp.quad_form(amounts, overlap, assume_PSD=True)),
        [cp.multiply(signs, rises) >= 0, area == 0],
    )
    with suppress(cp.SolverError):
        problem.solve(solver=cp.CLARABEL, tol_gap_abs=1e-12)
    if amounts.value is None:
        return pilot.heights, np.inf
    return heights.value * peak, float(problem.value) * peak**2


def _step_weights(jacobian: Floats) -> tuple[Floats, Floats]:
    """Factors that make neighbouring heights comparable as densities. Both are 1 in the bulk."""
    padded = np.concatenate((jacobian[:1], jacobian, jacobian[-1:]))
    larger = np.maximum(padded[:-1], padded[1:])
    return padded[:-1] / larger, padded[1:] / larger
