"""The score of a piece, and the matrix S of all pieces on a grid."""

import math

import numpy as np

from .._base.types import Floats
from .._fitters.density import Density
from .._fitters.protocol import Fitter, fit_interval
from .._sample.sample import Sample

KEPT_NODES = 1_000_000  # about 24 MB of tables; beyond that only the scores are remembered


class Scores:
    """Unimodal fits of one sample by one fitter. Each interval is fitted once, on any grid."""

    def __init__(self, sample: Sample, fitter: Fitter) -> None:
        self.sample, self.fitter = sample, fitter
        self.n_fits = 0
        self._scores: dict[tuple[float, float], float] = {}
        self._densities: dict[tuple[float, float], Density] = {}
        self._nodes = 0
        self._least = sample.min_points

    def score(self, lower: float, upper: float) -> float:
        """The log-likelihood of the interval's points under its density, weighted by its share."""
        if (lower, upper) not in self._scores:
            x, score = self.sample.recorded(lower, upper), -np.inf
            if x.mass >= self._least:
                share = x.mass / self.sample.data.mass
                score = self.density(lower, upper)._loglik(x) + x.mass * math.log(share)
            self._scores[lower, upper] = float(score)
        return self._scores[lower, upper]

    def density(self, lower: float, upper: float) -> Density:
        """The unimodal density fitted to the interval's points."""
        density = self._densities.get((lower, upper))
        if density is None:
            density = fit_interval(self.fitter, self.sample, float(lower), float(upper))
            self.n_fits += 1
            self._nodes += len(density._nodes)
            if self._nodes <= KEPT_NODES:
                self._densities[lower, upper] = density
        return density

    def edges(self, knots: Floats) -> list[float]:
        """The knots, between the two ends of the support."""
        return [self.sample.support[0], *knots.tolist(), self.sample.support[1]]

    def matrix(self, grid: Floats) -> Floats:
        """S, for the cells that the candidate knots `grid` cut the support into."""
        edges = self.edges(grid)
        cells = len(edges) - 1
        S = np.full((cells, cells), -np.inf)
        for i in range(cells):
            for j in range(i, cells):
                S[i, j] = self.score(edges[i], edges[j + 1])
        return S
