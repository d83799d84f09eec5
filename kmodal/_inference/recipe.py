"""A sample with the options of `fit`, ready to be fitted for many K or on many resamples."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.checks import check_refinement
from .._core.fit import TooManyModes, fit_scores
from .._core.result import Fit
from .._core.scores import Scores
from .._fitters.protocol import Fitter, as_fitter
from .._sample.sample import Sample


@dataclass(frozen=True, eq=False)
class Recipe:
    """`grids[k - 1]` is the `grid` argument for k modes, and `size` is L."""

    sample: Sample
    fitter: Fitter
    grids: tuple[Any, ...]
    size: int
    radius: float | None

    @classmethod
    def of(
        cls,
        x: Any,
        k_max: int,
        *,
        fitter: Any = "adjusted_kde",
        grid: Any = None,
        refine: Any = True,
        radius: float | None = None,
        support: Any = (-np.inf, np.inf),
        nan_policy: str = "raise",
        resolution: Any = "auto",
        counts: Any = None,
        weights: Any = None,
        **unknown: Any,
    ) -> "Recipe":
        """Check a user's data and options."""
        if unknown:
            raise TypeError(
                f"There is no option {next(iter(unknown))!r}. Those passed on to fit are fitter, "
                "grid, refine, radius, support, nan_policy, resolution, counts and weights."
            )
        sample = Sample.of(x, support, nan_policy, resolution, counts, weights)
        size, radius = check_refinement(refine, radius)
        return cls(sample, as_fitter(fitter), grids_for(grid, k_max), size, radius)

    def scores(self) -> Scores:
        """An empty store of unimodal fits, for several K to share."""
        return Scores(self.sample, self.fitter)

    def fit(self, k: int, scores: Scores | None = None) -> Fit:
        """The fit with at most `k` modes."""
        return fit_scores(scores or self.scores(), k, self.grids[k - 1], self.size, self.radius)

    def try_fit(self, k: int, scores: Scores | None = None) -> Fit | None:
        """The same, or None if the data or the grid cannot hold `k` pieces."""
        try:
            return self.fit(k, scores)
        except TooManyModes:
            return None


def grids_for(grid: Any, k_max: int) -> tuple[Any, ...]:
    """The grid for each k from 1 to `k_max`, from one for all or from a function of k."""
    return tuple(grid(k) if callable(grid) else grid for k in range(1, k_max + 1))
