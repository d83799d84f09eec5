"""The plain kernel density estimate."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._base.types import Floats
from .._display.plot import histogram, window
from .._display.style import COLORS, axes
from .._fitters.bandwidth import check_bandwidth, choose_bandwidth
from .._fitters.density import Distribution
from .._sample.sample import Sample
from .bandwidths import check_scale, listed_sample
from .kernels import Kernels

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class KDE(Distribution):
    """The result of `kde` or `two_mode_kde`. It has `pdf`, `logpdf`, `cdf`, `ppf` and `rvs`.

    Attributes
    ----------
    data : ndarray
        The sorted sample.
    bandwidth : float
        The standard deviation of the kernel.
    modes : ndarray
        The local maxima, from left to right.
    """

    data: Floats
    bandwidth: float
    modes: Floats
    _curve: Distribution

    def __post_init__(self) -> None:
        self.modes.flags.writeable = False

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood of the data."""
        return float(self.logpdf(self.data).sum())

    def __repr__(self) -> str:
        count = len(self.modes)
        return (
            f"<{self._name} of {len(self.data):,} points with bandwidth {self.bandwidth:.4g} "
            f"and {count} mode{'s' * (count > 1)}>"
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the estimate and its modes over a histogram of the data."""
        ax, (low, high) = axes(ax), window(self.data)
        histogram(ax, Sample.of(self.data), (low, high))
        modes = self.modes[(self.modes >= low) & (self.modes <= high)]
        t = np.union1d(np.linspace(low, high, 600), modes)
        color = COLORS["kde" if isinstance(self._curve, Kernels) else "other"]
        ax.plot(t, self.pdf(t), color=color, lw=2, label=self._name)
        ax.plot(modes, self.pdf(modes), "o", color=COLORS["mode"], label="mode")
        ax.set(xlim=(low, high), xlabel="value", ylabel="density")
        ax.spines[["top", "right"]].set_visible(False)
        ax.legend(fontsize="small", edgecolor="none")
        return ax

    @property
    def _name(self) -> str:
        return "KDE" if isinstance(self._curve, Kernels) else "two-mode KDE"

    def _logpdf(self, t: Floats) -> Floats:
        return self._curve._logpdf(t)

    def _cdf(self, t: Floats) -> Floats:
        return self._curve._cdf(t)

    def _ppf(self, q: Floats) -> Floats:
        return self._curve._ppf(q)


def kde(x: ArrayLike, bandwidth: str | float = "nrd0") -> KDE:
    """The Gaussian kernel density estimate, with no constraint on its shape.

    It is exact up to 5,000 points. Above that, points within a twentieth of a bandwidth are
    pooled, so that an evaluation costs the same for any n.

    Parameters
    ----------
    x : array_like
        The sample.
    bandwidth : {"nrd0", "sj"} or float
        A rule, as in `bandwidth`, or the kernel's standard deviation.

    Examples
    --------
    >>> import kmodal
    >>> estimate = kmodal.kde(kmodal.datasets.load("geyser"))
    >>> round(estimate.loglik, 1), estimate.modes.round().tolist()
    (-1160.8, [53.0, 80.0])
    """
    sample, h = listed_sample(x), check_bandwidth(bandwidth)
    if isinstance(h, str):
        h = choose_bandwidth(sample.data, h, sample.resolution)
    else:
        check_scale(sample, h)
    curve = Kernels(sample.data.array(), h, exact_up_to=5000)
    return KDE(sample.data.array(), h, curve.modes(), curve)
