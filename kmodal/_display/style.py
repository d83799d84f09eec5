"""One colour, one meaning, in every figure. The palette is Okabe and Ito's, safe for colour-blind
readers."""

from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLORS = MappingProxyType(
    {
        "data": "#C4C4C4",  # histograms, rugs, the empirical cdf
        "truth": "#000000",  # the density that simulated data came from
        "fit": "#0072B2",  # the fitted density, and the adjusted KDE
        "kde": "#56B4E9",  # the plain KDE, and the pilot
        "grenander": "#E69F00",
        "other": "#CC79A7",  # any further curve: a rival fit, an adjustment
        "knot": "#D55E00",
        "mode": "#009E73",
        "grid": "#8C8C8C",  # candidate knots, guide lines
    }
)


def axes(ax: "Axes | None") -> "Axes":
    """`ax`, or the axes of a new pyplot figure. Only this second case loads pyplot."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(7, 3.4), layout="constrained")[1]


def legend_on_top(ax: "Axes", handles: list[Any] | None = None, **style: Any) -> int:
    """Put a legend across the top of `ax`, in the fewest rows that fit. Return their number."""
    handles = handles or ax.get_legend_handles_labels()[0]
    style |= {"loc": "upper center", "fontsize": "small", "edgecolor": "none"}
    style |= {"columnspacing": 1, "handlelength": 1.4, "handletextpad": 0.4}
    for rows in 1, 2, 3:
        legend = ax.legend(handles=handles, ncols=-(-len(handles) // rows), **style)
        if legend.get_window_extent().width <= ax.bbox.width:
            break
    return rows


def name_axis(ax: "Axes", name: str) -> None:
    """Label the horizontal axis with a user's text, in which a dollar sign starts no formula."""
    ax.set_xlabel(name, parse_math=False)


def space_ticks(ax: "Axes") -> None:
    """Use fewer ticks on the horizontal axis until their labels stand apart.

    Their number is then fixed, or a layout that widens the axis would add more.
    """
    from matplotlib.ticker import MaxNLocator

    if not isinstance(ax.xaxis.get_major_locator(), MaxNLocator):  # the caller chose other ticks
        return
    for most in range(int(np.clip(ax.xaxis.get_tick_space(), 2, 9)), 1, -1):
        ax.locator_params(axis="x", nbins=most)
        labels = ax.get_xticklabels()
        letters = max((len(label.get_text()) + 1 for label in labels), default=0)
        inches = letters and letters * 0.65 * float(labels[0].get_fontsize()) / 72
        if inches * (len(labels) - 1) < ax.bbox.width / ax.figure.dpi:
            return
