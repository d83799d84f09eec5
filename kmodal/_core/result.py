"""The result of a fit: weighted unimodal pieces, side by side."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.types import Floats
from .._display.clusters import Clusters
from .._fitters.density import Density
from .._sample.sample import Sample
from .dp import Tables

PEAK = 1.05  # a real peak is this many times as high as both ends of its piece


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Fit(Clusters):
    """A density with at most `k` modes, as `kmodal.fit` returns it. It cannot be changed.

    It has the methods `pdf`, `logpdf`, `cdf`, `ppf` and `rvs` of a frozen SciPy distribution.

    Attributes
    ----------
    data : ndarray, shape (n,)
        The sample, sorted.
    support : (float, float)
        The interval outside which the density is 0.
    knots : ndarray, shape (k - 1,)
        The borders between modal intervals. A point on a knot belongs to its right.
    pieces : tuple of Density
        The unimodal density of each interval, before weighting.
    grid : ndarray, shape (M - 1,)
        The candidate knots of the coarse grid.
    tables : Tables
        S, D and I on the coarse grid.
    """

    data: Floats
    support: tuple[float, float]
    knots: Floats
    pieces: tuple[Density, ...]
    grid: Floats
    tables: Tables
    _sample: Sample
    _fitter_name: str
    _caveats: tuple[str, ...] = ()

    def __init__(
        self,
        data: Floats | None,
        support: tuple[float, float],
        knots: Floats,
        pieces: tuple[Density, ...],
        grid: Floats,
        tables: Tables,
        _fitter_name: str = "given pieces",
        _caveats: tuple[str, ...] = (),
        _sample: Sample | None = None,
    ) -> None:
        # `data` is not stored, since it may count billions. `_sample` stands for it if they agree.
        if _sample is None or not (data is None or np.array_equal(data, _sample.data.array())):
            _sample = Sample.of(data)
        if support != _sample.support:
            _sample = replace(_sample, support=(float(support[0]), float(support[1])))
        vars(self).update(knots=knots, pieces=pieces, grid=grid, tables=tables)
        vars(self).update(_fitter_name=_fitter_name, _caveats=_caveats, _sample=_sample)
        self.__post_init__()

    def __post_init__(self) -> None:
        for array in (self.knots, self.grid, *self.tables):
            array.flags.writeable = False

    def _with_caveats(self, caveats: tuple[str, ...]) -> "Fit":
        parts = self.knots, self.pieces, self.grid, self.tables
        return Fit(None, self.support, *parts, self._fitter_name, caveats, self._sample)

    @property
    def modes(self) -> Floats:
        """Where each piece is highest."""
        return np.array([piece.mode for piece in self.pieces])

    @property
    def has_peak(self) -> NDArray[np.bool_]:
        """Whether each piece's top stands 5% above the density on both sides of its knots.

        A piece that fails is a slope or a shoulder, and a sign that `k` is more than the data need.
        Where two such pieces meet at their tops, the higher one is credited with the peak.
        """
        log_weights = np.log(self.weights)
        tops = log_weights + [piece._logs.max() for piece in self.pieces]
        # Going outwards from a top, the density must drop by 5% before it exceeds that top.
        floors = [
            min(log_weights[i + side] + self.pieces[i + side].logpdf(knot) for side in (0, 1))
            for i, knot in enumerate(self.knots)
        ]
        real = np.ones(self.k, dtype=bool)
        for i, top in enumerate(tops):
            for way in (-1, 1):
                j = i + way
                while 0 <= j < self.k and floors[min(j, j - way)] > top - np.log(PEAK):
                    real[i] &= (top, i) > (tops[j], j)
                    j += way
        return real

    @property
    def _title(self) -> str:
        return f"Density with at most {self.k} mode{'s' * (self.k > 1)} ({self._fitter_name})"

    @property
    def _tops(self) -> Floats:
        return self.weights * [piece._peak for piece in self.pieces]

    def _outline(self, low: float, high: float) -> tuple[Floats, Floats]:
        edges = pairwise(np.clip([self.support[0], *self.knots, self.support[1]], low, high))
        curves = [piece._outline(*ends) for piece, ends in zip(self.pieces, edges, strict=True)]
        heights = [weight * pdf for weight, (_, pdf) in zip(self.weights, curves, strict=True)]
        return np.concatenate([t for t, _ in curves]), np.concatenate(heights)

    def _by_piece(self, index: Any, t: Floats, method: Callable[[int, Floats], Floats]) -> Floats:
        result = np.empty(len(t))
        for i in range(self.k):
            inside = index == i
            result[inside] = method(i, t[inside])
        return result

    def _logpdf(self, t: Floats) -> Floats:
        logs = np.log(self.weights)
        index = self.knots.searchsorted(t, "right")
        return self._by_piece(index, t, lambda i, t: logs[i] + self.pieces[i]._logpdf(t))

    def _cdf(self, t: Floats) -> Floats:
        counts = self._masses
        below, n = counts.cumsum() - counts, counts.sum()
        index = self.knots.searchsorted(t, "right")
        return self._by_piece(
            index, t, lambda i, t: (below[i] + counts[i] * self.pieces[i]._cdf(t)) / n
        )

    def _ppf(self, q: Floats) -> Floats:
        counts = self._masses
        below, ranks = counts.cumsum() - counts, q * counts.sum()
        index = below[1:].searchsorted(ranks)
        t = self._by_piece(
            index, ranks, lambda i, r: self.pieces[i]._ppf(((r - below[i]) / counts[i]).clip(0, 1))
        )
        return np.clip(t, *self.support)
