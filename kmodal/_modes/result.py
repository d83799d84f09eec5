"""What `find_modes` returns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._base.types import Floats
from .._display import notes as _notes
from .._display.clusters import Clusters
from .._display.summary import p_in_words
from .._fitters.density import Density
from .._sample.sample import Sample
from .curve import Curve
from .logs import log_of
from .rule import evidence
from .testing import p_values


@dataclass(frozen=True, eq=False, repr=False)
class Modes(Clusters):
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
    pvalues : ndarray, shape (k,)
        Entry j is the p-value of `mode_test(x, j + 1)`: that of mode j + 2. So the last belongs to
        the first mode that was not kept.
    """

    _sample: Sample
    knots: Floats
    _modes: Floats
    _density: Density
    _caveats: tuple[str, ...] = ()
    _pvalues: Floats | None = None
    _rival: Curve | None = None  # the answer that the rule nearly gave
    _on_log_scale: "Modes | None" = None  # with log=True, the answer for log x. It has the density.
    _words = "find_modes", "valley"

    def __post_init__(self) -> None:
        for array in (self.knots, self._modes):
            array.flags.writeable = False

    @classmethod
    def _of_logs(cls, sample: Sample, logged: "Modes") -> "Modes":
        """The answer for log x, in the unit of x."""
        knots, modes = np.exp(logged.knots), np.exp(logged.modes).clip(*sample.ends)
        return cls(
            sample, knots, modes, logged._density, logged._caveats, logged.pvalues, None, logged
        )

    @property
    def modes(self) -> Floats:
        """The peaks of the density; with `log=True`, of the density of log x."""
        return self._modes

    @cached_property
    def pvalues(self) -> Floats:
        """The p-value of each further mode, from the second to the first that was not kept."""
        pvalues = self._pvalues
        if pvalues is None:  # a result that was stored without them
            pvalues = p_values(evidence(self._sample, self.k + 1), len(self._sample.data), self.k)
        pvalues.flags.writeable = False
        return pvalues

    @property
    def has_peak(self) -> NDArray[np.bool_]:
        """True for every mode: a slope or a shoulder is never counted as one."""
        return np.ones(self.k, dtype=bool)

    @property
    def _title(self) -> str:
        scale = "" if self._on_log_scale is None else " on the log scale"
        return f"Smooth density with {self.k} mode{'s' * (self.k > 1)}{scale}"

    @property
    def _sharp(self) -> tuple[bool, bool]:
        """Whether the curve stops with the data, at their lower and at their upper end."""
        nodes, (low, high) = (
            self._density._nodes,
            np.array(self._sample.ends) - self._density._origin,
        )
        return bool(nodes[0] >= low), bool(nodes[-1] <= high)

    @property
    def _evidence(self) -> str:
        parts = [f"mode {k}: {p_in_words(p)}" for k, p in enumerate(self.pvalues, 2)]
        return f"Evidence for {'; '.join(parts)} (not kept)."

    def _notes_on_data(self) -> list[str]:
        if self._on_log_scale is None:
            return super()._notes_on_data()
        return _notes.on_data(self._on_log_scale._sample, log=True)

    @property
    def _tops(self) -> Floats:
        return self.pdf(self.modes)

    def _outline(self, low: float, high: float) -> tuple[Floats, Floats]:
        if self._on_log_scale is None:
            return self._density._outline(max(low, self.support[0]), min(high, self.support[1]))
        t = np.exp(
            self._on_log_scale._outline(
                *np.log([max(low, self._sample.ends[0] / 2, high * 1e-100), high])
            )[0]
        )
        return t, self.pdf(t)

    def _logpdf(self, t: Floats) -> Floats:
        lower, upper = self.support
        if self._on_log_scale is None:
            return np.where((t < lower) | (t > upper), -np.inf, self._density._logpdf(t))
        logs = np.log(np.where((t <= 0) | np.isinf(t), 1.0, t))
        return np.where((t <= 0) | np.isinf(t), -np.inf, self._on_log_scale._logpdf(logs) - logs)

    def _cdf(self, t: Floats) -> Floats:
        return self._density._cdf(t if self._on_log_scale is None else log_of(t))

    def _ppf(self, q: Floats) -> Floats:
        t = self._density._ppf(q)
        return np.clip(t if self._on_log_scale is None else np.exp(t), *self.support)
