"""Results as text, as HTML and as pictures. Nothing here loads matplotlib until it draws."""

from typing import TYPE_CHECKING

from .clusters import Clusters
from .plot import plot_fit
from .summary import as_html, as_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Shown(Clusters):
    """Clusters that print and plot themselves."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the histogram, the density, the knots and the modes. Return the axes."""
        return plot_fit(self, ax)

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
