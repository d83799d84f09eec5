"""What `select` returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..._base.checks import check_int, check_number
from ..._base.types import Floats
from ..._core.result import Fit
from ..._modes.rule import greedy
from ..recipe import Recipe
from . import ks
from .report import as_text, plot_selection

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Selection:
    """A choice of the number of modes, with its reasons. Printing it shows them as a table.

    Attributes
    ----------
    method : {"auto", "ks", "cv"}
    k : int
        The number of modes chosen.
    scores : dict
        From each K to its score. "auto": the log-likelihood of the K-modal histograms, above that
        of the unimodal ones. "ks": the distance from the empirical cdf. "cv": the mean held-out
        log-density, or the integrated squared error less a constant. "ks" and "cv" leave out a K
        that the data cannot hold.
    gains : dict
        From each K above 1 to how much better it scores than K - 1. Empty for "ks".
    thresholds : dict
        From K to the gain that it had to beat, or for "ks" the distance that it had to stay within.
    fold_scores, errors : dict
        For "cv": from K to its score in each fold, and to the standard error of its gain.
    note : str
        Anything that qualifies the choice, such as that no K came within `tau`. Usually empty.
    """

    method: str
    k: int
    scores: dict[int, float]
    gains: dict[int, float] = field(default_factory=dict)
    thresholds: dict[int, float] = field(default_factory=dict)
    fold_scores: dict[int, Floats] = field(default_factory=dict)
    errors: dict[int, float] = field(default_factory=dict)
    note: str = ""
    _measure: str  # what the scores are: a key of report.MEASURES
    _recipe: Recipe
    _fits: dict[int, Fit] = field(default_factory=dict)

    @property
    def _n(self) -> int:
        return len(self._recipe.sample.data)

    @property
    def fit(self) -> Fit:
        """The fit with the chosen number of modes."""
        return self.fit_for(self.k)

    def fit_for(self, k: int) -> Fit:
        """The fit of the same data, with the same options, for any `k` up to `k_max`."""
        k = check_int("k", k, 1, len(self._recipe.grids))
        if k not in self._fits:
            self._fits.setdefault(k, self._recipe.fit(k))
        return self._fits[k]

    def k_at(self, threshold: float) -> int:
        """The K that another `tau` ("ks"), `min_gain` ("cv") or fixed gain ("auto") would give."""
        threshold = check_number("threshold", threshold)
        if self.method == "ks":
            slack = ks.SLACK / self._n**0.5 * (self._measure == "sup")
            return ks.smallest_within(self.scores, threshold, slack)
        units = np.abs(list(self.scores.values())[:-1]) if self.method == "cv" else 1
        return greedy(np.array(list(self.gains.values())), threshold * units)

    def cdf_gap(self, k: int) -> tuple[Floats, Floats]:
        """Places along the data, and the cdf of `fit_for(k)` minus the empirical cdf there.

        The largest gap, up or down, is the distance that "ks" uses.
        """
        return ks.cdf_gap(self.fit_for(k), self._recipe.sample)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the evidence against K, with the choice marked. Return the axes."""
        return plot_selection(self, ax)

    def __repr__(self) -> str:
        return as_text(self)
