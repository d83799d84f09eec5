"""The estimator of Arias-Castro and Jiang in one plain file, in the order of their paper.

Start reading here. `kmodal.fit(x, k, grid=5 * k)` computes nearly the same density much faster,
and also handles rounded values and outliers. Lines marked "Not in the paper" are kmodal's own.

The symbols are the paper's, but indices count from 0. M + 1 edges g cut the line into M grid
cells. K - 1 of the edges are chosen as knots, and each piece between two knots is unimodal.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Estimate", "fit"]

Floats = NDArray[np.float64]
Ints = NDArray[np.int_]
Score = Callable[[float, float], float]  # the score of the piece from a to b


# Section 2.2. One unimodal piece: the adjusted kernel density estimate (KDE) of Wolters and Braun.


def normal(z: Floats, sd: float) -> Floats:
    """The normal density with mean 0."""
    return np.exp(-((z / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))


def pilot(points: Floats, a: float, b: float) -> tuple[Floats, Floats]:
    """Check points t between a and b, a third of a bandwidth apart, and the KDE at them."""
    sd, iqr = points.std(ddof=1), np.ptp(np.quantile(points, [0.25, 0.75]))
    h = 0.9 * min(sd, iqr / 1.34) * len(points) ** -0.2  # Silverman's rule of thumb
    h = max(h, np.ptp(points) / 200)  # Not in the paper: this limits the number of check points.
    start, stop = max(a, points.min() - 4 * h), min(b, points.max() + 4 * h)
    t = np.linspace(start, stop, 1 + int(np.ceil(3 * (stop - start) / h)))
    # Not in the paper: reflect the points in both ends, or the KDE would be too low there.
    reflected = np.concatenate([points, 2 * a - points, 2 * b - points])
    return t, np.array([normal(place - reflected, h).sum() for place in t]) / len(points)


def adjust(p: Floats, mode: int) -> tuple[float, Floats]:
    """Add the smallest sum of normal bumps that makes p rise to p[mode] and fall after it.

    Returns the cost, which is the integral of the square of that sum, and the new heights.
    """
    import cvxpy as cp  # here, because loading it takes a second

    u = np.arange(len(p)) / 3  # the check points, in bandwidths
    centres = np.arange(-4, u[-1] + 5)
    bumps = normal(u[:, None] - centres, 1).round(12)  # exact zeros make the solver faster
    overlaps = normal(centres[:, None] - centres, np.sqrt(2))  # integrals of products of bumps

    beta = cp.Variable(len(centres))
    added = bumps @ beta
    f = p / p.max() + added
    signs = np.where(np.arange(len(p) - 1) < mode, 1, -1)
    same_area = cp.sum(added[1:] + added[:-1]) == 0
    problem = cp.Problem(
        cp.Minimize(cp.quad_form(beta, overlaps, assume_PSD=True)),
        [cp.multiply(signs, cp.diff(f)) >= 0, f >= 0, same_area],
    )
    with suppress(cp.SolverError):
        problem.solve(cp.CLARABEL)
    if f.value is None:  # no sum of bumps is enough, as for two very narrow peaks far apart
        return np.inf, p
    return problem.value, f.value * p.max()


def unimodal(points: Floats, a: float, b: float) -> tuple[Floats, Floats]:
    """Check points t between a and b, and a unimodal density for the points at them."""
    t, p = pilot(points, a, b)
    padded = np.pad(p, 1)
    peaks = np.flatnonzero((p > padded[:-2]) & (p >= padded[2:])).tolist()
    f = p
    if len(peaks) > 1:  # try the mode at each peak, and keep the cheapest
        _, f = min((adjust(p, mode) for mode in peaks), key=lambda result: result[0])
    # Not in the paper: keep 1% of the KDE, so that no point has density 0. Fill any new valley.
    f = np.maximum(f, 0.01 * p)
    f = np.minimum(np.maximum.accumulate(f), np.maximum.accumulate(f[::-1])[::-1])
    return t, f / np.trapezoid(f, t)


# Section 2.3. The log-likelihood is a sum, with one term for each piece.


def piece_score(x: Floats, a: float, b: float) -> float:
    """The log-likelihood of the points in [a, b), under their unimodal fit times their share."""
    points, n = x[(a <= x) & (x < b)], len(x)
    # Not in the paper: forbid a piece of very few points, as its density could be a tall spike.
    if len(points) < np.clip(np.sqrt(n) / 4, 3, 10) or np.ptp(points) == 0:
        return -np.inf
    density = np.interp(points, *unimodal(points, a, b))
    return float(np.log(density).sum() + len(points) * np.log(len(points) / n))


# Section 2.4. The dynamic program.


def score_table(score: Score, g: Floats) -> Floats:
    """S[i, j] is the score of one piece on the grid cells i to j."""
    M = len(g) - 1
    S = np.full((M, M), -np.inf)
    for i in range(M):
        for j in range(i, M):
            S[i, j] = score(g[i], g[j + 1])
    return S


def fill_tables(S: Floats, K: int) -> tuple[Floats, Ints]:
    """D[m, k] is the best total of k + 1 pieces on cells 0 to m. The last starts at I[m, k]."""
    M = len(S)
    D, I = np.full((M, K), -np.inf), np.zeros((M, K), dtype=int)
    D[:, 0] = S[0]
    for k in range(1, K):
        for m in range(k, M):
            totals = [D[i, k - 1] + S[i + 1, m] for i in range(m)]
            D[m, k], I[m, k] = max(totals), np.argmax(totals) + 1
    return D, I


def backtrack(I: Ints) -> list[int]:
    """The first grid cell of each piece, found from the last piece back to the first."""
    M, K = I.shape
    starts, m = [0] * K, M - 1
    for k in reversed(range(K)):
        starts[k] = int(I[m, k])
        m = starts[k] - 1
    return starts


# Section 2.5. Refinement: a fine grid around each knot.


def total_score(score: Score, knots: Floats | tuple[float, ...]) -> float:
    """The log-likelihood of the whole sample, when it is cut at these knots."""
    return sum(score(a, b) for a, b in pairwise([-np.inf, *knots, np.inf]))


def refine(score: Score, x: Floats, knots: Floats, L: int = 15) -> Floats:
    """The best of all combinations of L places within a distance r of each knot."""
    delta = np.diff([x.min(), *knots, x.max()]).min()
    r = delta * (1 / 2 - 1 / (2 * L))
    windows = [knot + r * np.linspace(-1, 1, L) for knot in knots]
    return np.array(max(product(*windows), key=partial(total_score, score)))


# The whole method.


class Estimate(NamedTuple):
    """The sample, the K - 1 knots that were found, and the log-likelihood that they reach."""

    x: Floats
    knots: Floats
    loglik: float

    def pdf(self, t: ArrayLike) -> Floats:
        """The density at t. It is 0 more than four bandwidths beyond a piece's points."""
        t, total = np.asarray(t, dtype=float), np.zeros(())
        for a, b in pairwise([-np.inf, *self.knots, np.inf]):
            points = self.x[(a <= self.x) & (self.x < b)]
            density = np.interp(t, *unimodal(points, a, b), left=0, right=0)
            total = total + len(points) / len(self.x) * density * ((a <= t) & (t < b))
        return total


def fit(x: ArrayLike, k: int) -> Estimate:
    """Fit a density with at most k modes to a sample without ties, on an even grid of 5 k cells.

    It takes seconds for k = 3. Refinement tries 15^(k - 1) combinations, so keep k below 7.
    """
    x = np.array(x, dtype=float)
    if x.ndim != 1 or not np.isfinite(x).all() or len(np.unique(x)) < 3:
        raise ValueError("x must be one column of finite numbers, with at least 3 distinct values.")
    if not isinstance(k, int | np.integer) or k < 1:
        raise ValueError(f"k must be a whole number of at least 1, not {k!r}.")
    score = cache(partial(piece_score, x))  # so that no piece is fitted twice
    knots = np.empty(0)
    if k > 1:
        g = np.linspace(x.min(), x.max(), 5 * k + 1)
        g[0], g[-1] = -np.inf, np.inf
        D, I = fill_tables(score_table(score, g), k)
        if D[-1, -1] == -np.inf:
            raise ValueError(f"The grid cannot be cut into {k} pieces that hold enough points.")
        knots = refine(score, x, g[backtrack(I)[1:]])
    return Estimate(x, knots, total_score(score, knots))
