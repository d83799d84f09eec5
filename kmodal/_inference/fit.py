"""`kmodal.fit`: the paper's estimator for a given K, or for the K that `select` chooses."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.fit import fit_scores
from .._core.result import Fit
from .._core.scores import Scores
from .._fitters.protocol import Fitter, as_fitter
from .._sample.sample import Sample
from .selection import select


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
    counts: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Fit:
    """Fit a density with at most `k` modes.

    It takes M (M + 1) / 2 unimodal fits for the grid and (k - 2) L^2 + 2 L for the refinement.
    After one sort, their cost hardly grows with the number of points, except for Grenander's.

    Parameters
    ----------
    x : array_like, shape (n,)
        The sample. It is never changed. Masked values are left out. A binned table is given as
        the pair ``(counts, edges)`` that `np.histogram` returns; an open edge is infinite.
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
    counts : array_like, shape (n,), optional
        How often each of `x` was seen. The result is that for ``np.repeat(x, counts)``.
    weights : array_like, shape (n,), optional
        Sampling weights. Their scale does not matter: they are made to add up to the effective
        sample size, ``sum(w)**2 / sum(w**2)``.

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
    options: dict[str, Any] = {"counts": counts, "weights": weights}
    options |= {"support": support, "nan_policy": nan_policy, "resolution": resolution}
    if k is None:
        return select(x, fitter=fitter, grid=grid, refine=refine, radius=radius, **options).fit
    scores = Scores(Sample.of(x, **options), as_fitter(fitter))
    return fit_scores(scores, k, grid, refine, radius)
