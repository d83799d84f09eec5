"""What `find_modes` returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._base.types import Floats
from .._display import Shown
from .._fitters.density import Density
from .._sample.sample import Sample


@dataclass(frozen=True, eq=False, repr=False)
class Modes(Shown):
    """A continuous density with `k` modes, as `kmodal.find_modes` returns it. It cannot be changed.

    It has the methods `pdf`, `logpdf`, `cdf`, `ppf` and `rvs` of a frozen SciPy distribution, and
    `k`, `modes`, `counts`, `weights`, `loglik`, `notes`, `predict` and `plot` as on a `Fit`.

    Attributes
    ----------
    data : ndarray, shape (n,)
        The sample, sorted.
    support : (float, float)
        The interval outside which the density is 0.
    knots : ndarray, shape (k - 1,)
        The valleys: where the density is lowest between two modes. A point on a knot belongs to
        its right.
    """

    _sample: Sample
    knots: Floats
    _modes: Floats
    _density: Density
    _caveats: tuple[str, ...] = ()
    _words = "find_modes", "valley"

    def __post_init__(self) -> None:
        for array in (self.knots, self._modes):
            array.flags.writeable = False

    @property
    def modes(self) -> Floats:
        """The peaks of the density."""
        return self._modes

    @property
    def has_peak(self) -> NDArray[np.bool_]:
        """True for every mode: a slope or a shoulder is never counted as one."""
        return np.ones(self.k, dtype=bool)

    @property
    def _title(self) -> str:
        return f"Smooth density with {self.k} mode{'s' * (self.k > 1)}"

    @property
    def _tops(self) -> Floats:
        return self.pdf(self.modes)

    def _outline(self, low: float, high: float) -> tuple[Floats, Floats]:
        return self._density._outline(max(low, self.support[0]), min(high, self.support[1]))

    def _logpdf(self, t: Floats) -> Floats:
        lower, upper = self.support
        return np.where((t < lower) | (t > upper), -np.inf, self._density._logpdf(t))

    def _cdf(self, t: Floats) -> Floats:
        return self._density._cdf(t)

    def _ppf(self, q: Floats) -> Floats:
        return np.clip(self._density._ppf(q), *self.support)
