"""The steps of the dynamic program: fill S, fill D and I, walk back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.types import Floats, Ints
from .._core.dp import Tables, backtrack
from .._core.fit import fit_scores
from .._core.result import Fit
from .._core.scores import Scores
from .._fitters.density import Density
from .._fitters.protocol import Fitter, as_fitter
from .._sample.sample import Sample


@dataclass(frozen=True, eq=False)
class ScoreStep:
    """S[first, last] is written: the score of `density` on the `count` points of its interval.

    With too few points, `density` is None and `score` is -inf.
    """

    first: int
    last: int
    lower: float
    upper: float
    count: int
    density: Density | None
    score: float


@dataclass(frozen=True, eq=False)
class ChoiceStep:
    """D[last, column] = score and I[last, column] = start are written.

    The last piece could start at any cell s of `starts`. That is worth `before`, which is
    D[s - 1, column - 1] (0 in the first column), plus `after`, which is S[s, last].
    If no candidate is allowed, `start` is -1 and `score` is -inf.
    """

    last: int
    column: int
    starts: Ints
    before: Floats
    after: Floats
    start: int
    score: float


@dataclass(frozen=True)
class BackStep:
    """I[last, column] is read: piece number `column` covers cells `start` to `last`."""

    last: int
    column: int
    start: int


@dataclass(frozen=True, eq=False)
class Program:
    """Every step on one grid, in order. Cell m runs from `edges[m]` to `edges[m + 1]`."""

    edges: Floats
    tables: Tables
    scores: tuple[ScoreStep, ...]
    choices: tuple[ChoiceStep, ...]
    path: tuple[BackStep, ...]
    fit: Fit


def dynamic_program(
    x: ArrayLike,
    k: int,
    *,
    fitter: str | Fitter = "adjusted_kde",
    grid: int | ArrayLike | None = None,
    support: tuple[float, float] = (-np.inf, np.inf),
) -> Program:
    """The steps of `kmodal.fit(x, k, refine=False, ...)`."""
    scores = Scores(Sample.of(x, support), as_fitter(fitter))
    fit = fit_scores(scores, k, grid, refine=False)
    edges = scores.edges(fit.grid)
    M = len(fit.tables.S)
    return Program(
        np.array(edges),
        fit.tables,
        tuple(_score_step(scores, edges, i, j) for i in range(M) for j in range(i, M)),
        tuple(_choice_step(fit.tables, m, c) for c in range(fit.k) for m in range(c, M)),
        backtracking(fit.tables.I, M - 1, fit.k - 1),
        fit,
    )


def backtracking(I: Ints, last: int, column: int) -> tuple[BackStep, ...]:
    """The way back from I[last, column] to the first cell. It is empty if that is undefined."""
    if not (0 <= last < len(I) and 0 <= column < len(I[0])):
        raise ValueError(f"I[{last}, {column}] is outside I, which has shape {np.shape(I)}.")
    if I[last, column] < 0:
        return ()
    starts = backtrack(I[: last + 1, : column + 1]).tolist()
    stops = [*starts[1:], last + 1]
    return tuple(BackStep(stops[c] - 1, c, starts[c]) for c in range(column, -1, -1))


def _score_step(scores: Scores, edges: list[float], first: int, last: int) -> ScoreStep:
    lower, upper = edges[first], edges[last + 1]
    score = scores.score(lower, upper)
    density = scores.density(lower, upper) if score > -np.inf else None
    count = len(scores.sample.recorded(lower, upper))
    return ScoreStep(first, last, lower, upper, count, density, score)


def _choice_step(tables: Tables, last: int, column: int) -> ChoiceStep:
    S, D, I = tables
    starts = np.arange(column, last + 1 if column else 1)
    before = D[starts - 1, column - 1] if column else np.zeros(1)
    winner, score = int(I[last, column]), float(D[last, column])
    return ChoiceStep(last, column, starts, before, S[starts, last], winner, score)
