"""Knots placed by hand, under the same rules as the dynamic program's."""

from typing import Any

import numpy as np

from kmodal._base.types import Floats
from kmodal._core.fit import TooManyModes, fit_scores
from kmodal._core.result import Fit
from kmodal._core.scores import Scores
from kmodal._display.plot import window
from kmodal._fitters.protocol import as_fitter

REMEMBERED = 200  # unimodal fits, so that a long drag does not fill the memory


class ByHand:
    """`best` is what `kmodal.fit` finds, and `places` are where else a knot can be put.

    Like the program's own candidates, the places keep clear of the data and split no tied value.
    """

    def __init__(self, best: Fit, fitter: Any) -> None:
        self.best, self._sample = best, best._sample
        self._scores = Scores(self._sample, as_fitter(fitter))
        low, high = window(self._sample.data)
        power = int(np.floor(np.log10((high - low) / 100)))
        even = (low + np.arange(0, high - low, 10.0**power, dtype=float)).round(-power)
        self.places = np.union1d(self._sample.between_points(even), best.knots)

    def fit(self, knots: Any) -> Fit:
        """The same as ``kmodal.fit(x, len(knots) + 1, grid=knots, refine=False)``."""
        if self._scores.n_fits > REMEMBERED:
            self._scores = Scores(self._sample, self._scores.fitter)
        try:
            return fit_scores(self._scores, len(knots) + 1, knots, refine=False)
        except TooManyModes:
            raise ValueError(
                f"These knots leave a cluster with fewer than {self._sample.min_points} points. "
                "Move them apart, and keep them among the data."
            ) from None

    def allowed(self, knots: Floats, which: int) -> Floats:
        """Where one knot can go while the others stay: both of its pieces keep enough points."""
        x, least = self._sample.data, self._sample.min_points
        first, _, stop = [0, *x.rank(knots), x.mass][which : which + 3]
        below = x.rank(self.places)
        fits = (below >= first + least) & (below <= stop - least)
        return np.union1d(self.places[fits], knots[which])

    def move(self, knots: Floats, which: int, target: float) -> Floats:
        """A copy of `knots`, with one of them as near to `target` as it can go."""
        places, moved = self.allowed(knots, which), knots.copy()
        moved[which] = places[np.abs(places - target).argmin()]
        return moved

    def scramble(self, seed: int) -> Floats:
        """As many knots as `best` has, at random among the places that are allowed."""
        rng, knots = np.random.default_rng(seed), self.best.knots.copy()
        for which in rng.permutation(len(knots)).tolist():
            knots[which] = rng.choice(self.allowed(knots, which))
        return knots
