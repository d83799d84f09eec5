"""One colour, one meaning, in every figure. The palette is Okabe and Ito's, safe for colour-blind
readers."""

from types import MappingProxyType
from typing import TYPE_CHECKING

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
