"""The adjusted KDE of Wolters and Braun: a kernel estimate, bent as little as possible."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.checks import check_choice, check_number
from ..._base.jit import jit
from ..._base.types import Floats
from ..._sample.piece import Piece
from ..bandwidth import check_bandwidth
from ..density import Density, vertex
from . import qp_cvxpy, qp_numba
from .mode_search import search_mode, signs_for, solve_or_pool
from .pilot import Pilot, make_density, make_pilot

SOLVERS = {"numba": qp_numba.solve, "cvxpy": qp_cvxpy.solve}
KEEP = 0.01  # the share of the pilot that always remains, so that no data point gets density 0


@dataclass(frozen=True)
class AdjustedKDE:
    """A Gaussian KDE plus the smallest smooth correction that makes it unimodal.

    Parameters
    ----------
    bandwidth : {"nrd0", "sj"} or float
        A rule applied to each piece's own points, or a fixed width. Either is raised, if need be,
        to 0.6 of the data's rounding step and to 1/400 of the span of the piece's bulk.
    mode : float, optional
        Where the peak must be; a piece that does not contain it is monotone. By default, wherever
        the correction is least.
    solver : {"numba", "cvxpy"}
        Two solvers of one quadratic program: a fast one and a readable one.

    References
    ----------
    Wolters and Braun (2018), Enforcing shape constraints on a probability density estimate using
    an additive adjustment curve.

    Examples
    --------
    >>> import kmodal
    >>> x = kmodal.datasets.load("geyser")
    >>> kmodal.fit(x, 1, fitter=kmodal.AdjustedKDE(bandwidth=3, mode=80)).modes
    array([80.])
    """

    bandwidth: str | float = "nrd0"
    mode: float | None = None
    solver: str = "numba"

    def __post_init__(self) -> None:
        object.__setattr__(self, "bandwidth", check_bandwidth(self.bandwidth))
        check_choice("solver", self.solver, tuple(SOLVERS))
        if self.mode is not None:
            object.__setattr__(self, "mode", check_number("mode", self.mode))

    def fit(self, piece: Piece) -> Density:
        """The unimodal density of one piece."""
        return adjust(self, piece).density


class Adjusted(NamedTuple):
    """A fit with its workings: the mode's node, and the solver's heights and cost."""

    density: Density
    pilot: Pilot
    node: int
    heights: Floats
    cost: float


def adjust(fitter: AdjustedKDE, piece: Piece) -> Adjusted:
    """Tabulate the pilot, solve for the given or the best mode, and make the result a density."""
    solve = SOLVERS[fitter.solver]
    mode = None if fitter.mode is None else min(max(fitter.mode, piece.lower), piece.upper)
    pilot = make_pilot(piece, fitter.bandwidth, mode)
    if mode is None:
        node, heights, cost = search_mode(pilot, solve)
    else:
        node = int(np.abs(pilot.nodes - (mode - pilot.origin)).argmin())
        heights, cost = solve_or_pool(pilot, signs_for(len(pilot.nodes), node), solve)
    values, nodes = np.empty(len(heights)), pilot.nodes.copy()
    _tidy(heights, pilot.heights, pilot.jacobian, node, values)
    if 0 < node < len(nodes) - 1:  # the top is flat, so its node may slide to the exact mode
        nodes[node] = vertex(nodes, values, node) if mode is None else mode - pilot.origin
    if mode is None:
        mode = min(max(pilot.origin + nodes.item(node), piece.lower), piece.upper)
    return Adjusted(make_density(pilot, values, nodes, mode), pilot, node, heights, cost)


@jit
def _tidy(heights: Floats, pilot: Floats, jacobian: Floats, mode: int, values: Floats) -> None:
    """Write values that are exactly unimodal and positive; the solver's are only nearly so."""
    for j in range(len(values)):
        values[j] = max(heights[j], KEEP * pilot[j]) * jacobian[j]
    for j in range(1, mode + 1):
        values[j] = max(values[j], values[j - 1])
    for j in range(len(values) - 2, mode - 1, -1):
        values[j] = max(values[j], values[j + 1])
