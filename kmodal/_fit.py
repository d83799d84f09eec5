"""From a sample to a fit: grid, S, D and I, knots, refinement."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._checks import MAX_CANDIDATES, MAX_MODES, check_int, check_number
from ._dp import Tables, backtrack, dp_tables
from ._fitters.protocol import Fitter, as_fitter
from ._grid import make_grid
from ._refine import DEFAULT_SIZE, refine_knots
from ._result import Fit
from ._sample import Sample
from ._scores import Scores
from ._types import Floats


class TooManyModes(ValueError):
    """The data or the grid cannot hold the number of pieces asked for."""


def fit(
    x: ArrayLike,
    k: int | None = None,
    *,
    fitter: str | Fitter = "adjusted_kde",
    grid: int | ArrayLike | None = None,
    refine: bool | int = True,
    radius: float | None = None,
    support: tuple[float, float] = (-np.inf, np.inf),
    nan_policy: str = "raise",
    resolution: float | str = "auto",
) -> Fit:
    """Fit a density with at most `k` modes.

    It takes M (M + 1) / 2 unimodal fits for the grid and (k - 2) L^2 + 2 L for the refinement,
    each linear in the number of points.

    Parameters
    ----------
    x : array_like, shape (n,)
        The sample. It is never changed. Masked values are left out.
    k : int, optional
        The number of modal intervals, at most 50. By default `select` chooses it.
    fitter : {"adjusted_kde", "grenander", "log_concave"} or Fitter
        What fits one unimodal piece.
    grid : int or array_like, optional
        A number M of even cells over the data's range (at most 500), or the candidate knots
        themselves. By default, 5 k cells placed to suit the data.
    refine : bool or int
        The number L of candidates tried around each knot afterwards. True means 15.
    radius : float, optional
        How far refinement may move a knot. By default, just under half of the shortest piece.
    support : (float, float)
        The interval outside which the density is 0.
    nan_policy : {"raise", "omit"}
        What to do about missing values.
    resolution : "auto" or float
        The step to which the values were rounded. "auto" infers it, place by place, and sees
        through heaps on round numbers. 0 takes every value literally.

    Returns
    -------
    Fit

    References
    ----------
    Arias-Castro and Jiang, Fitting a multi-modal density by dynamic programming.

    Examples
    --------
    >>> import kmodal
    >>> fit = kmodal.fit(kmodal.datasets.load("geyser"), k=2)
    >>> fit.predict([50, 85])
    array([0, 1])
    """
    if k is None:
        from ._selection import select

        options: dict[str, Any] = {"grid": grid, "refine": refine, "radius": radius}
        options |= {"support": support, "nan_policy": nan_policy, "resolution": resolution}
        return select(x, fitter=fitter, **options).fit
    scores = Scores(Sample.of(x, support, nan_policy, resolution), as_fitter(fitter))
    return fit_scores(scores, k, grid, refine, radius)


def fit_scores(
    scores: Scores, k: int, grid: Any = None, refine: Any = True, radius: float | None = None
) -> Fit:
    """`fit`, drawing on unimodal fits that other values of `k` can share."""
    k = check_int("k", k, 1, MAX_MODES)
    size, radius = check_refinement(refine, radius)
    n, least = len(scores.sample.x), scores.sample.min_points
    if k * least > n:
        raise TooManyModes(
            f"k = {k} is too many for {n} points, as each modal interval needs at least {least}. "
            f"Use k = {n // least} or less."
        )
    candidates = make_grid(scores.sample, k, grid)
    tables = dp_tables(scores.matrix(candidates), min(k, len(candidates) + 1))
    most = int((tables.D[-1] > -np.inf).sum())
    if most < k:
        cause = (
            "the data's distinct values" if grid is None else f"these {len(tables.S)} grid cells"
        )
        cure = "" if grid is None else ", a finer grid, or grid=None, which adapts to the data"
        raise TooManyModes(
            f"k = {k} is too many: {cause} cannot be cut into {k} intervals of at least "
            f"{least} points each. Use k = {most} or less{cure}."
        )
    knots = candidates[backtrack(tables.I)[1:] - 1]
    if k > 1 and size > 1:
        knots = refine_knots(scores, knots, size, radius).knots
    return assemble(scores, knots, candidates, tables)


def check_refinement(refine: Any, radius: Any) -> tuple[int, float | None]:
    """The number of candidates for each knot (1 means that it stays put), and the radius."""
    if isinstance(refine, bool | np.bool_):
        refine = DEFAULT_SIZE if refine else 1
    size = check_int("refine (True, False or the number of candidates)", refine, 1, MAX_CANDIDATES)
    return size, None if radius is None else check_number("radius", radius, positive=True)


def assemble(scores: Scores, knots: Floats, grid: Floats, tables: Tables) -> Fit:
    """The fit that has these knots."""
    pieces = tuple(scores.density(a, b) for a, b in pairwise(scores.edges(knots)))
    sample, name = scores.sample, type(scores.fitter).__name__
    return Fit(sample.x, sample.support, knots, pieces, grid, tables, name, sample.rounding.given)
