"""From a sample to a fit: grid, S, D and I, knots, refinement."""

from itertools import pairwise
from typing import Any

import numpy as np

from .._base.checks import MAX_MODES, check_int, check_refinement
from .._base.types import Floats
from .dp import Tables, backtrack, dp_tables
from .grid import make_grid
from .refine import refine_knots
from .result import Fit
from .scores import Scores

WEIGHED = "effective points"


class TooManyModes(ValueError):
    """The data or the grid cannot hold the number of pieces asked for."""


def fit_scores(
    scores: Scores, k: int, grid: Any = None, refine: Any = True, radius: float | None = None
) -> Fit:
    """The best density with `k` pieces. Other values of `k` can share the unimodal fits."""
    k = check_int("k", k, 1, MAX_MODES)
    size, radius = check_refinement(refine, radius)
    n, least = int(scores.sample.data.mass), scores.sample.min_points
    if k * least > n:
        raise TooManyModes(
            f"k = {k} is too many for {n} {'points' if scores.sample.rows is None else WEIGHED}, "
            f"as each modal interval needs at least {least}. Use k = {n // least} or less."
        )
    grid = grid(k) if callable(grid) else grid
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


def assemble(scores: Scores, knots: Floats, grid: Floats, tables: Tables) -> Fit:
    """The fit that has these knots."""
    pieces = tuple(scores.density(a, b) for a, b in pairwise(scores.edges(knots)))
    sample, name = scores.sample, type(scores.fitter).__name__
    if getattr(scores.fitter, "mode", None) is None:  # a flat top may reach past the data
        low, high = np.where(np.isfinite(sample.support), sample.support, sample.ends).tolist()
        pieces = tuple(piece._with_mode_within(low, high) for piece in pieces)
    return Fit(None, sample.support, knots, pieces, grid, tables, name, _sample=sample)
