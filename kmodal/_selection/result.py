"""What `select` returns."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import check_int, check_number
from .._recipe import Recipe
from .._result import Fit
from .._types import Floats
from . import ks, report
from .auto import greedy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICKLE_FORMAT = 2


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
            slack = ks.SLACK / len(self._recipe.sample.x) ** 0.5 * (self._measure == "sup")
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
        return report.plot(self, ax)

    def __repr__(self) -> str:
        return report.as_text(self)

    def __reduce__(self) -> tuple[Any, ...]:
        state = {item.name: getattr(self, item.name) for item in fields(self)}
        return _restore, (PICKLE_FORMAT, state | {"_fits": dict(self._fits)})


def _restore(version: int, state: dict[str, Any]) -> Selection:
    """Rebuild a pickled selection. Stored files name this function, so it must stay here."""
    if version > PICKLE_FORMAT:
        raise ValueError("This selection was saved by a newer kmodal. Upgrade kmodal to open it.")
    return Selection(**state)
