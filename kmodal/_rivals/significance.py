"""SiZer: where the smoothed density clearly rises or falls, at every bandwidth."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import check_number
from .._base.types import Floats, Ints
from .._display.plot import window
from .._display.style import COLORS, axes, legend_on_top
from .bandwidths import bandwidth_range, label_axes, listed_sample, row_edges
from .kernels import Kernels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_POINTS = 5  # fewer than this under the kernel, and the normal approximation is not trusted
_SHADES = {  # blue for rising and red for falling are this map's convention
    "falling": "#B2182B",
    "unclear": "#E7DDF0",
    "rising": "#4393C3",
    "too few data": COLORS["data"],
}


@dataclass(frozen=True, eq=False, repr=False)
class SizerMap:
    """The result of `sizer`.

    Attributes
    ----------
    t, bandwidths : ndarray
        The positions and the bandwidths, both ascending.
    signs : ndarray, shape (len(bandwidths), len(t))
        1 where the slope is significantly positive, -1 where it is significantly negative, 0 where
        it is neither, and NaN where there are too few data to tell.
    """

    t: Floats
    bandwidths: Floats
    signs: Floats

    @property
    def counts(self) -> Ints:
        """The number of significant modes at each bandwidth: rises that are followed by a fall."""
        return np.array([(np.diff(row[np.abs(row) == 1]) < 0).sum() for row in self.signs])

    def __repr__(self) -> str:
        return (
            f"<SiZer map over bandwidths {self.bandwidths[0]:.3g} to {self.bandwidths[-1]:.3g}, "
            f"with up to {self.counts.max()} significant mode(s)>"
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the map, with the bandwidth on a logarithmic vertical axis."""
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        ax = axes(ax)
        columns = np.concatenate((self.t[:1], (self.t[1:] + self.t[:-1]) / 2, self.t[-1:]))
        shades = ListedColormap(list(_SHADES.values()))
        codes = np.nan_to_num(self.signs, nan=2)
        rows = row_edges(self.bandwidths)
        ax.pcolormesh(columns, rows, codes, cmap=shades, vmin=-1.5, vmax=2.5, rasterized=True)
        label_axes(ax, (self.t[0], self.t[-1]), self.bandwidths)
        names = ("rising", "falling", "unclear", "too few data")
        keys = [Patch(color=_SHADES[name], label=name) for name in names]
        legend_on_top(ax, keys, framealpha=0.95)
        return ax


def sizer(x: ArrayLike, *, bandwidths: ArrayLike | None = None, alpha: float = 0.05) -> SizerMap:
    """Test the sign of the KDE's slope at every position and bandwidth.

    A rise followed by a fall is a mode that noise does not explain. The tests along one row are
    corrected for the number of independent stretches in it; different rows are not.

    Parameters
    ----------
    x : array_like
        The sample. The map leaves out the surroundings of far outliers, as plots do.
    bandwidths : array_like, optional
        By default, 60 from 1% to 40% of the map's width, and none below 0.6 rounding steps.
    alpha : float
        The approximate chance of a false colour anywhere in one row.

    References
    ----------
    Chaudhuri and Marron (1999), SiZer for exploration of structures in curves.

    Examples
    --------
    >>> import kmodal
    >>> int(kmodal.sizer(kmodal.datasets.load("geyser")).counts.max())
    2
    """
    if not 0 < check_number("alpha", alpha) < 1:
        raise ValueError(f"alpha must lie between 0 and 1, such as 0.05, not {alpha}.")
    sample = listed_sample(x)
    widths = bandwidth_range(sample, bandwidths)
    t, data = np.linspace(*window(sample.data), 241), sample.data.array()
    signs = np.array([_row(data, t, h, alpha) for h in widths.tolist()])
    t.flags.writeable = signs.flags.writeable = False
    return SizerMap(t, widths, signs)


def _row(x: Floats, t: Floats, h: float, alpha: float) -> Floats:
    """The slope is a sum of one term z exp(-z^2 / 2) for each point; their spread is its error."""
    n = len(x)
    log_size, mean, _ = Kernels(x, h).moments(t)
    log_narrow, _, square = Kernels(x, h / 2**0.5).moments(t)  # the square of the kernel
    size = np.exp(log_size)  # the effective number of points under the kernel
    slope = size * mean
    error = np.sqrt(np.maximum(np.exp(log_narrow) * square / 2 - slope**2 / n, 0))
    enough = size >= _LEAST_POINTS
    if not enough.any():
        return np.full(len(t), np.nan)
    stretches = n / size[enough].mean()
    level = -np.expm1(np.log1p(-alpha) / stretches)
    clear = np.abs(slope) > -NormalDist().inv_cdf(level / 2) * error
    return np.where(enough, np.where(clear, np.sign(slope), 0.0), np.nan)
