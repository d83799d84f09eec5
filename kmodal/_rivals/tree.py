"""The mode tree: the modes of the KDE, followed as the bandwidth changes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._base.types import Floats, Ints
from .._display.plot import window
from .._display.style import COLORS, axes
from .bandwidths import bandwidth_range, label_axes, listed_sample
from .kernels import Kernels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MODES = 2_000_000  # over all bandwidths together


@dataclass(frozen=True, eq=False, repr=False)
class ModeTree:
    """The result of `mode_tree`.

    Attributes
    ----------
    bandwidths : ndarray
        In ascending order.
    modes : tuple of ndarray
        The modes at each bandwidth, from left to right.
    parents : tuple of ndarray
        Going uphill from `modes[i][j]` at the next bandwidth leads to
        `modes[i + 1][parents[i][j]]`. The widest bandwidth has no entry.
    """

    bandwidths: Floats
    modes: tuple[Floats, ...]
    parents: tuple[Ints, ...]
    _span: tuple[float, float]

    @property
    def counts(self) -> Ints:
        """The number of modes at each bandwidth."""
        return np.array([len(modes) for modes in self.modes])

    def __repr__(self) -> str:
        return (
            f"<Mode tree from {self.counts[0]} mode(s) at bandwidth {self.bandwidths[0]:.3g} "
            f"to {self.counts[-1]} at {self.bandwidths[-1]:.3g}>"
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each mode's path, and a dashed line from a new mode to the one it split from."""
        from matplotlib.collections import LineCollection

        ax, h = axes(ax), self.bandwidths
        paths, splits = [], []
        for i, parents in enumerate(self.parents):
            children, targets = self.modes[i], self.modes[i + 1][parents]
            heirs: dict[int, float] = {}  # a mode lives on in its nearest child
            for j in np.abs(children - targets).argsort():
                heir = heirs.setdefault(parents[j], children[j])
                if heir == children[j]:
                    paths.append([(heir, h[i]), (targets[j], h[i + 1])])
                else:
                    splits.append([(heir, h[i]), (children[j], h[i])])
        ax.add_collection(LineCollection(splits, colors=COLORS["grid"], linestyles="--", lw=1))
        ax.add_collection(LineCollection(paths, colors=COLORS["mode"], lw=2, capstyle="round"))
        for i in (0, -1):
            ax.plot(self.modes[i], np.full(len(self.modes[i]), h[i]), ".", color=COLORS["mode"])
        label_axes(ax, self._span, h)
        ax.spines[["top", "right"]].set_visible(False)
        return ax


def mode_tree(x: ArrayLike, *, bandwidths: ArrayLike | None = None) -> ModeTree:
    """Follow the modes of the Gaussian KDE over a range of bandwidths.

    With this kernel, narrowing the bandwidth never removes a mode, so their paths form a tree. A
    long branch is a mode that survives much smoothing.

    Parameters
    ----------
    x : array_like
        The sample.
    bandwidths : array_like, optional
        By default, the same as in `sizer`.

    References
    ----------
    Minnotte and Scott (1993), The mode tree.

    Examples
    --------
    >>> import kmodal
    >>> kmodal.mode_tree(kmodal.datasets.load("geyser"), bandwidths=[3, 5, 10]).counts
    array([3, 2, 1])
    """
    sample = listed_sample(x)
    widths = bandwidth_range(sample, bandwidths)
    modes: list[Floats] = []
    parents: list[Ints] = []
    for h in widths.tolist():
        curve = Kernels(sample.data.array(), h)
        peaks = curve.modes()
        if len(peaks) * len(widths) > _MOST_MODES:
            raise ValueError(
                f"At bandwidth {h:g} the estimate has {len(peaks):,} modes, too many to follow. "
                "Pass wider bandwidths, or fewer."
            )
        if modes:
            parents.append(_uphill(curve, peaks, modes[-1]))
        modes.append(peaks)
    for array in (*modes, *parents):
        array.flags.writeable = False
    return ModeTree(widths, tuple(modes), tuple(parents), window(sample.data))


def _uphill(curve: Kernels, peaks: Floats, starts: Floats) -> Ints:
    """The peak that a climb from each of `starts` reaches."""
    slope = curve.moments(starts)[1]
    nudged = starts - np.where(slope > 0, 1e-3, -1e-3) * curve.h  # it may be on its peak already
    right, left = peaks.searchsorted(nudged), peaks.searchsorted(nudged, "right") - 1
    return np.clip(np.where(slope > 0, right, left), 0, len(peaks) - 1)
