"""Cross-validation: how well each K predicts points that it was not fitted to."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base.parallel import generator, run
from ..._base.types import Floats, Ints, Seed
from ..._core.result import Fit
from ..._fitters.density import Density
from ..._sample.points import Points
from ..recipe import Recipe
from ..resample import Resampler


class Validation(NamedTuple):
    """Mean scores of held-out points for K = 1, 2, ...; higher is better."""

    by_fold: Floats  # one row for each fold
    means: Floats
    errors: Floats  # the standard error of each step from one mean to the next


def validate(
    recipe: Recipe, folds: int, criterion: str, seed: Seed, n_jobs: int | None, progress: bool
) -> Validation | None:
    """Score every K that all of the training sets can hold. None if none of them has a density."""
    resampler = Resampler(recipe.sample)
    parts = [part for part in resampler.deal(folds, generator(seed)) if part.any()]
    job = partial(_hold_out, recipe, resampler, criterion)
    done = run(job, parts, n_jobs=n_jobs, progress=progress, label="folds")
    usable = [fold for fold in done if len(fold[1])]
    if not usable:
        return None
    most = min(len(scores) for _, scores, _ in usable)
    sizes = np.array([size for size, _, _ in usable])
    by_fold = np.array([scores[:most] for _, scores, _ in usable])
    spreads = np.array([spread[: most - 1] for _, _, spread in usable])

    means = np.average(by_fold, axis=0, weights=sizes)
    between = np.diff(by_fold) - np.diff(means)
    variance = np.average(spreads**2 + between**2, axis=0, weights=sizes)
    return Validation(by_fold, means, np.sqrt(variance / max(1, sizes.sum() - 1)))


def _hold_out(
    recipe: Recipe, resampler: Resampler, criterion: str, part: Ints
) -> tuple[float, Floats, Floats]:
    """The mass of `part`, its mean score for each K, and the sd of its steps from K to K + 1."""
    held_out = resampler.places[
        part > 0
    ]  # as spread, or a K that follows the heaps would predict best
    masses, rest, rows = (
        (part * resampler.weights)[part > 0],
        resampler.take(resampler.sizes - part),
        [],
    )
    if rest is not None:
        training = replace(recipe, sample=rest)
        shared = training.scores()
        for k in range(1, len(recipe.grids) + 1):
            fit = training.try_fit(k, shared)
            if fit is None:
                break
            rows.append(_point_scores(fit, held_out, recipe.sample.points, criterion))
    table, shares = np.reshape(rows, (len(rows), len(masses))), masses / masses.sum()
    steps = np.diff(table, axis=0)
    spreads = np.sqrt((steps - (steps @ shares)[:, None]) ** 2 @ shares)
    return float(masses.sum()), table @ shares, spreads


def _point_scores(fit: Fit, held_out: Floats, x: Points, criterion: str) -> Floats:
    if criterion == "ise":  # on average, a constant minus the integrated squared error
        squares = [_integral_of_square(piece) for piece in fit.pieces]
        return 2 * fit.pdf(held_out) - fit.weights**2 @ squares
    # One point's worth of probability is spread over the data's range, so that a held-out point
    # beyond the fit's reach costs a few nats, and not infinitely many.
    floor = -np.log(x.mass * (x[-1] - x[0]))
    return np.logaddexp(fit.logpdf(held_out) + np.log1p(-1 / x.mass), floor)


def _integral_of_square(density: Density) -> float:
    """Exact, because the square of a log-linear table is one too."""
    logs = density._logs
    top = np.exp(np.maximum(logs[:-1], logs[1:]))
    fall = -2 * np.maximum(np.abs(np.diff(logs)), 1e-100)
    ends = np.exp(logs[[0, -1]])
    segments = np.diff(density._nodes) * top * top * (np.expm1(fall) / fall)
    return float(segments.sum() + (density._tails * ends) @ ends / 2)
