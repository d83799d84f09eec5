"""The panel that most views begin with: a histogram, with densities, knots and modes on it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS, Density, Fit
from kmodal._plot import histogram, window
from kmodal._sample import Sample

from ._canvas import Box
from ._controls import Data
from ._draw import area, dots, line, panel, uprights
from ._text import INK, plural

FEW = 100  # points, which are then also drawn one by one


def data_panel(
    sheet: Axes, box: Box, data: Data, title: str = "", fits: Sequence[Fit] = (), room: float = 1.2
) -> Axes:
    """A panel with the histogram of `data`, tall enough for any of `fits` short of a spike."""
    low, high = window(data.x)
    hidden = int(np.count_nonzero((data.x < low) | (data.x > high)))
    note = f" ({plural(hidden, 'far point')} not shown)" if hidden else ""
    ax = panel(sheet, box, title, data.label + note, "density", xlim=(low, high))
    tallest = histogram(ax, Sample.of(data.x), (low, high))[0]
    if len(data.x) <= FEW:
        uprights(ax, data.x, INK, 1.2, 7 / box.height, zorder=2)
    peak = max((fit._tops.max() for fit in fits), default=0)
    ax.set(xlim=(low, high), ylim=(0, room * np.clip(peak, tallest, 1.6 * tallest)))
    return ax


def draw_piece(
    ax: Axes,
    density: Density,
    weight: float = 1,
    lower: float = -np.inf,
    upper: float = np.inf,
    color: str = COLORS["fit"],
    shade: float = 0.2,
) -> None:
    """Draw `weight` times `density` from `lower` to `upper`."""
    low, high = np.clip([lower, upper], *ax.get_xlim())
    if low < high:
        t, pdf = density._outline(low, high)
        pdf = np.minimum(weight * pdf, 50 * ax.get_ylim()[1])
        if shade:
            area(ax, t, pdf, color, shade)
        line(ax, t, pdf, color, zorder=3)


def draw_knots(ax: Axes, knots: Sequence[float], top: float = 1) -> None:
    uprights(ax, knots, COLORS["knot"], 2, top, linestyle=(0, (3, 1.5)), zorder=4)


def draw_modes(ax: Axes, modes: Sequence[float], heights: Sequence[float]) -> None:
    """Mark the modes that are in view. One that is off the scale is marked at the top."""
    (low, high), top = ax.get_xlim(), ax.get_ylim()[1]
    seen = (np.array(modes) >= low) & (np.array(modes) <= high)
    dots(ax, np.array(modes)[seen], np.minimum(heights, top)[seen], COLORS["mode"], 8)


def draw_fit(ax: Axes, fit: Fit, shade: float = 0.2) -> None:
    """Draw the density of `fit`, its knots and its modes."""
    ends = pairwise([fit.support[0], *fit.knots, fit.support[1]])
    for density, weight, (lower, upper) in zip(fit.pieces, fit.weights, ends, strict=True):
        draw_piece(ax, density, weight, lower, upper, shade=shade)
    draw_knots(ax, fit.knots.tolist())
    draw_modes(ax, fit.modes.tolist(), fit._tops.tolist())
