"""The rounds of multi-grid refinement."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import DEFAULT_CANDIDATES, MAX_CANDIDATES, check_int, check_refinement
from .._base.types import Floats
from .._core.fit import assemble, fit_scores
from .._core.refine import refine_knots
from .._core.result import Fit
from .._core.scores import Scores
from .._fitters.protocol import Fitter, as_fitter
from .._sample.sample import Sample


@dataclass(frozen=True, eq=False)
class Round:
    """One round moves the knots from `centres` to `knots`, at the price of `n_fits` new fits.

    `candidates[j]` are the sorted places tried for knot j, within `radius` of its centre. Rounded
    data can leave fewer than were asked for. `links[p][a, b]` is the score of piece p from
    candidate a of the knot on its left to candidate b of the knot on its right.
    """

    centres: Floats
    radius: float
    candidates: tuple[Floats, ...]
    links: tuple[Floats, ...]
    knots: Floats
    loglik: float
    n_fits: int
    fit: Fit


@dataclass(frozen=True, eq=False)
class Refinement:
    """The fit on the coarse grid, and the rounds that follow it."""

    coarse: Fit
    rounds: tuple[Round, ...]


def refinement(
    x: ArrayLike,
    k: int,
    *,
    fitter: str | Fitter = "adjusted_kde",
    grid: int | ArrayLike | None = None,
    size: int = DEFAULT_CANDIDATES,
    radius: float | None = None,
    rounds: int = 1,
    support: tuple[float, float] = (-np.inf, np.inf),
) -> Refinement:
    """Refine with `size` candidates a knot. The first round is that of `kmodal.fit`.

    Each later round zooms in: its radius is the spacing of the candidates before it, or half the
    radius before it if that is less.
    """
    size, radius = check_refinement(check_int("size", size, 1, MAX_CANDIDATES), radius)
    rounds = check_int("rounds", rounds, 1, 50)
    scores = Scores(Sample.of(x, support), as_fitter(fitter))
    coarse = fit = fit_scores(scores, k, grid, refine=False)
    done = []
    for _ in range(rounds):
        centres, spent = fit.knots, scores.n_fits
        radius, candidates, links, knots = refine_knots(scores, centres, size, radius)
        fit = assemble(scores, knots, coarse.grid, coarse.tables)
        cost = scores.n_fits - spent
        done.append(Round(centres, radius, (*candidates,), (*links,), knots, fit.loglik, cost, fit))
        radius /= max(2, size // 2)
    return Refinement(coarse, tuple(done))
