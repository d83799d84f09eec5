"""What `Fit` and `Modes` share: a density whose knots cut a sample into clusters."""

from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import check_places
from .._base.types import Floats, Ints
from .._fitters.density import Distribution
from .._sample.sample import Sample
from . import notes as _notes
from .plot import plot_fit
from .summary import as_html, as_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Clusters(Distribution):
    """A density on `support`, fitted to the sorted `data`, with a mode between any two `knots`."""

    _sample: Sample
    knots: Floats
    _words = "fit", "knot"  # what legends and tables call the curve, and a cut
    _caveats: tuple[str, ...]  # the notes that do not follow from the data alone
    _rival: Any = None  # the knots, modes and density of an answer that was nearly given
    _on_log_scale: Any = None  # the answer for log x, if this is its image

    @cached_property
    def data(self) -> Floats:
        """The sample, sorted. Counted values are repeated, and a class stands at its middle."""
        return self._sample.data.array()

    @cached_property
    def support(self) -> tuple[float, float]:
        """The interval outside which the density is 0."""
        return self._sample.support

    @property
    def k(self) -> int:
        """The number of modal intervals."""
        return len(self.knots) + 1

    @property
    @abstractmethod
    def modes(self) -> Floats:
        """Where the density is highest in each modal interval."""

    @property
    @abstractmethod
    def has_peak(self) -> NDArray[np.bool_]:
        """Whether each mode is a real peak."""

    @property
    def counts(self) -> Ints:
        """The number of data points in each modal interval."""
        return np.array([len(part) for part in self._sample.data.unweighted().split(self.knots)])

    @property
    def weights(self) -> Floats:
        """Each modal interval's share of the data, or of their weight."""
        return self._masses / self._sample.data.mass

    @cached_property
    def loglik(self) -> float:
        """The sum of `logpdf` over the data. Weights add up to the effective sample size."""
        return float((self.logpdf(self._sample.data.values) * self._sample.data.masses).sum())

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Sentences that qualify the answer. A clean sample has none."""
        slopes = (
            f"Cluster {i} holds no real peak, only a slope or a shoulder: a smaller k may do."
            for i in np.flatnonzero(~self.has_peak)
        )
        return (*self._notes_on_data(), *self._caveats, *slopes)

    def predict(self, t: ArrayLike) -> Any:
        """The modal interval, from 0 to k - 1, that each of `t` falls in."""
        t = check_places(t)
        if np.isnan(t).any():
            raise ValueError("t holds NaN, which is in no cluster. Remove the missing values.")
        return self.knots.searchsorted(t, "right")

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the histogram, the density, the knots and the modes. Return the axes."""
        return plot_fit(self, ax)

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def _notes_on_data(self) -> list[str]:
        return _notes.on_data(self._sample)

    @property
    def _evidence(self) -> str:
        """A sentence on how sure the number of modes is, if this kind of answer has one."""
        return ""

    @property
    def _masses(self) -> Floats:
        return np.array([part.mass for part in self._sample.data.split(self.knots)])

    @property
    @abstractmethod
    def _title(self) -> str:
        """What the summary calls this density."""

    @property
    @abstractmethod
    def _tops(self) -> Floats:
        """The height of each mode. For one on a knot or a step, `pdf` may give the lower side."""

    @abstractmethod
    def _outline(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Points that trace the density between `low` and `high`."""
