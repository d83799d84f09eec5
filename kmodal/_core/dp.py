"""The dynamic program. It sees only the matrix S, and knows nothing of densities.

Indices count from 0, so column k of D and I is about k + 1 pieces.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import check_int, check_scores, check_starts
from .._base.jit import jit
from .._base.types import Floats, Ints

TIE = 1e-9  # a later candidate must win by this many nats, so that rounding breaks no tie


class Tables(NamedTuple):
    """The three tables for M cells and K pieces. Undefined entries are -inf (in I, -1).

    Attributes
    ----------
    S : ndarray, M by M
        S[i, j] is the score of one unimodal piece on cells i to j.
    D : ndarray, M by K
        D[m, k] is the best score of k + 1 pieces on cells 0 to m.
    I : ndarray, M by K
        I[m, k] is the first cell of the last of those pieces.
    """

    S: Floats
    D: Floats
    I: Ints


def dp_tables(S: ArrayLike, k: int) -> Tables:
    """Fill D and I for up to `k` pieces from any square matrix of scores, in O(k M^2) time.

    Examples
    --------
    >>> S = [[-1, -5, -9], [-np.inf, -2, -3], [-np.inf, -np.inf, -2]]
    >>> tables = dp_tables(S, 2)
    >>> float(tables.D[-1, -1]), backtrack(tables.I)
    (-4.0, array([0, 1]))
    """
    S = check_scores(S)
    shape = len(S), check_int("k", k, 1, len(S))
    tables = Tables(S, np.full(shape, -np.inf), np.full(shape, -1, dtype=np.int64))
    size = np.abs(S[np.triu(np.isfinite(S))]).max(initial=0)
    _fill(*tables, TIE * min(1.0, size))  # a user's scores may come in any unit
    return tables


def backtrack(I: ArrayLike) -> Ints:
    """The first cell of each piece on the best path to the last entry of `I`.

    To start from another entry I[m, k], pass `I[: m + 1, : k + 1]`.
    """
    I = check_starts(I)
    starts = _walk_back(I)
    if starts[0] != 0:
        raise ValueError(
            f"I holds no way to cut {len(I)} cells into {I.shape[1]} pieces. Use fewer columns."
        )
    return starts


@jit
def _fill(S: Floats, D: Floats, I: Ints, tie: float) -> None:
    M, K = D.shape
    for m in range(M):
        D[m, 0] = S[0, m]
        I[m, 0] = 0 if S[0, m] > -np.inf else -1
    for k in range(1, K):
        for m in range(k, M):
            for i in range(k - 1, m):  # the earlier pieces end with cell i
                candidate = D[i, k - 1] + S[i + 1, m]
                if candidate > D[m, k] + tie:
                    D[m, k] = candidate
                    I[m, k] = i + 1


def _walk_back(I: Ints) -> Ints:
    M, K = I.shape
    starts = np.full(K, -1, dtype=np.int64)
    m = M - 1
    for k in range(K - 1, -1, -1):
        if not k <= I[m, k] <= m:
            break
        starts[k] = I[m, k]
        m = I[m, k] - 1
    return starts
