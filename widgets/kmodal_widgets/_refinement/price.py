"""The best chains of a round, and the number of fits that each way to refine needs."""

from typing import NamedTuple

import numpy as np

from kmodal._base.types import Floats
from kmodal.steps import Refinement, Round


def best_so_far(links: tuple[Floats, ...]) -> list[Floats]:
    """For each piece, the best score of a chain up to each place where that piece can start."""
    best = [np.zeros(1)]
    for link in links[:-1]:
        best.append((best[-1][:, None] + link).max(axis=0))
    return best


class Price(NamedTuple):
    """Unimodal fits needed by refinement, by trying each combination, and by one fine grid."""

    chain: int
    combinations: int
    fine_grid: int


def price(refinement: Refinement, rounds: int) -> Price:
    """The fits that it takes to reach the precision of the first `rounds` rounds."""
    coarse, done = refinement.coarse, refinement.rounds[:rounds]
    first = int(np.isfinite(coarse.tables.S).sum())
    tuples = sum(int(np.prod([len(c) for c in r.candidates], dtype=object)) for r in done)
    cells = max([len(coarse.tables.S), *(_cells_as_fine(r) for r in done)])
    fine = cells * (cells + 1) // 2 if cells > len(coarse.tables.S) else first
    return Price(first + sum(r.n_fits for r in done), first + coarse.k * tuples, fine)


def _cells_as_fine(round_: Round) -> int:
    """The cells of an even grid whose spacing is that of the round's candidates."""
    gaps = np.concatenate([np.diff(places) for places in round_.candidates])
    return int(np.ceil(np.ptp(round_.fit.data) / np.median(gaps))) if gaps.size else 0
