"""Choosing the number of modes: by the default rule, by measure of fit, or by cross-validation."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base.checks import MAX_MODES, check_choice, check_int, check_min_gain, check_number
from ..._base.parallel import run
from ..._base.types import Floats, Seed
from ..._core.result import Fit
from ..._display import notes as _notes
from ..._modes import rule
from ..recipe import Recipe, grids_for
from . import cv, ks
from .result import Selection

__all__ = ["Selection", "select"]

MAX_FOLDS = 1000
FOLD_CANDIDATES = 3  # L for the fits that only serve to choose
STANDARD_ERRORS = 2  # the gain that min_gain="se" asks for


def select(
    x: ArrayLike,
    method: str = "auto",
    k_max: int = 8,
    *,
    tau: float = 0.01,
    distance: Callable[[Fit, Floats], float] | None = None,
    folds: int = 5,
    min_gain: float | str = 0.01,
    criterion: str = "loglik",
    fold_grid: Any = None,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
    counts: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    **options: Any,
) -> Selection:
    """Choose the number of modes, and fit a density with that many.

    Parameters
    ----------
    x : array_like, shape (n,)
        The sample, or a binned table as in `fit`.
    method : {"auto", "ks", "cv"}
        "auto" adds modes while each gains more likelihood on histograms than noise would. It needs
        no tuning and costs one fit. "ks" takes the smallest K whose cdf is within `tau` of the
        data's, and costs `k_max` fits. "cv" adds modes while held-out points score better by
        `min_gain`, and costs ``folds * k_max`` coarse fits.
    k_max : int
        The most modes to consider, at most 50.
    tau : float
        For "ks". The default suits about 10,000 points. If no K comes within it, a warning says so,
        and the smallest K that is as close as the best, up to sampling noise, is chosen. There is
        also a warning if a `tau` below the sampling noise has driven K up.
    distance : callable, optional
        For "ks": ``distance(fit, x)``, in place of the largest gap between the cdfs.
    folds : int
        For "cv": the number of parts that are held out in turn.
    min_gain : float or "se"
        For "cv": the least improvement, as a share of the score. For the log-likelihood that
        depends on the unit of `x`. "se" asks for two standard errors instead, which does not.
    criterion : {"loglik", "ise"}
        For "cv": score by log-likelihood or by integrated squared error.
    fold_grid : optional
        For "cv": the `grid` of the fits that choose K, which are refined with L = 3 at most.
    random_state : int, Generator or None
        Seeds the folds.
    n_jobs : int, optional
        The number of joblib workers for the folds. The result does not depend on it.
    progress : bool
        Whether a job that takes more than two seconds shows a bar.
    counts, weights : array_like, shape (n,), optional
        As in `fit`. The evidence follows the effective sample size.
    **options
        `fitter`, `grid`, `refine`, `radius`, `support`, `nan_policy` and `resolution`, as in `fit`.
        A grid may also be a function of K: the paper's is ``lambda k: 5 * k``.

    Returns
    -------
    Selection

    Examples
    --------
    >>> import kmodal
    >>> choice = kmodal.select(kmodal.datasets.load("geyser"))
    >>> choice.k, choice.gains[2] > choice.thresholds[2]
    (2, True)
    """
    check_choice("method", method, ("auto", "ks", "cv"))
    k_max = check_int("k_max", k_max, 1, MAX_MODES)
    tau = check_number("tau", tau, positive=True)
    folds = check_int("folds", folds, 2, MAX_FOLDS)
    check_choice("criterion", criterion, ("loglik", "ise"))
    check_min_gain(min_gain)
    if distance is not None and not callable(distance):
        raise TypeError(f"distance must be a function, distance(fit, x), not {distance!r}.")
    recipe = Recipe.of(x, k_max, counts=counts, weights=weights, **options)

    if method == "ks":
        choice = _by_distance(recipe, tau, distance, progress)
        if choice.note:
            warnings.warn(choice.note, stacklevel=2)
        return choice
    if method == "auto":
        return _fitted(_by_evidence(recipe))
    size = min(recipe.size, FOLD_CANDIDATES)
    coarse = replace(recipe, grids=grids_for(fold_grid, k_max), size=size)
    validation = cv.validate(coarse, folds, criterion, random_state, n_jobs, progress)
    return _fitted(_by_validation(recipe, validation, criterion, min_gain))


def _by_evidence(recipe: Recipe) -> Selection:
    k_max = len(recipe.grids)
    found = rule.evidence(recipe.sample, k_max + 1)
    k, gains, required = found.k, found.gains, found.required
    return Selection(
        method="auto",
        k=min(k, k_max),
        scores=_from(1, np.append(0, gains[:-1].cumsum())),
        gains=_from(2, gains[:-1]),
        thresholds=_from(2, required[:-1]),
        note=f"The data show more modes than k_max = {k_max} allows. Raise it." * (k > k_max),
        _measure="histogram",
        _recipe=recipe,
    )


def _by_distance(
    recipe: Recipe, tau: float, distance: Callable[[Fit, Floats], float] | None, progress: bool
) -> Selection:
    sample, shared, tried = recipe.sample, recipe.scores(), range(1, len(recipe.grids) + 1)
    found = run(lambda k: recipe.try_fit(k, shared), tried, n_jobs=1, progress=progress, label="K")
    fits = {fit.k: fit for fit in found if fit is not None}
    scores = {
        k: ks.sup_distance(fit, sample)
        if distance is None
        else check_number("What distance(fit, x) returns", distance(fit, ks.listed(sample)))
        for k, fit in fits.items()
    }
    choice = Selection(
        method="ks",
        k=1,
        scores=scores,
        thresholds=dict.fromkeys(scores, tau),
        _measure="sup" if distance is None else "custom",
        _recipe=recipe,
        _fits=fits,
    )
    k, n = choice.k_at(tau), len(sample.data)
    note = ks.caveat(scores, k, tau, n if distance is None else None)
    return _with_notes(replace(choice, k=k, note=note))


def _by_validation(
    recipe: Recipe, validation: cv.Validation | None, criterion: str, min_gain: float | str
) -> Selection:
    if validation is None:
        raise ValueError(
            "Cross-validation needs two different values left when a fold is held out. "
            "Use method='auto' for a sample this small."
        )
    by_fold, means, errors = validation
    gains, sign = np.diff(means), -1 if criterion == "ise" else 1
    required = STANDARD_ERRORS * errors if min_gain == "se" else np.abs(means[:-1]) * min_gain
    return Selection(
        method="cv",
        k=rule.greedy(gains, required),
        scores=_from(1, sign * means),
        gains=_from(2, gains),
        thresholds=_from(2, required),
        fold_scores=dict(enumerate(sign * by_fold.T, 1)),
        errors=_from(2, errors),
        _measure=criterion,
        _recipe=recipe,
    )


def _fitted(choice: Selection) -> Selection:
    """Fit the chosen K, or else the largest below it that the data and the grid can hold."""
    recipe, k = choice._recipe, choice.k
    shared = recipe.scores()
    while (fit := recipe.try_fit(k, shared)) is None:  # one piece always fits
        k -= 1
    note = choice.note
    if k < choice.k:
        note = f"The rule found {choice.k} modes, but these data and this grid hold only {k}."
    return _with_notes(replace(choice, k=k, note=note, _fits={k: fit}))


def _with_notes(choice: Selection) -> Selection:
    """Let the chosen fit carry what qualifies the choice."""
    caveats = (*_notes.on_choice(choice._recipe.sample), *[choice.note] * bool(choice.note))
    return replace(choice, _fits=choice._fits | {choice.k: choice.fit._with_caveats(caveats)})


def _from(first: int, values: Iterable[float]) -> dict[int, float]:
    return {k: float(value) for k, value in enumerate(values, first)}
