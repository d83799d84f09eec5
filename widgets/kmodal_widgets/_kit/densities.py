"""The panel that most views begin with: a histogram, with densities, knots and modes on it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import StepPatch

from kmodal import COLORS, Density, Fit
from kmodal._display.clusters import Clusters
from kmodal._display.plot import histogram, window
from kmodal._sample.sample import Sample

from .canvas import Box
from .controls import Data
from .draw import area, dots, line, panel, uprights
from .text import FAINT, INK, plural, rough, shorten, text, text_width

RUG_POINTS = 100  # points, which are then also drawn one by one
SPIKE = 3  # a peak this many times as high as the bars gets no room of its own


def data_panel(
    sheet: Axes,
    box: Box,
    data: Data,
    title: str = "",
    fits: Sequence[Clusters] = (),
    room: float = 1.2,
    xlim: tuple[float, float] | None = None,
    ticks: str = "xy",
    sample: Sample | None = None,
) -> Axes:
    """A panel with the histogram of `data`, tall enough for any of `fits` short of a spike.

    Data that are counted, weighted or binned also need their `sample`.
    """
    sample = sample or Sample.of(data.x)
    xlim = xlim or window(sample.data)
    label = axis_label(data, xlim, box.width, sample)
    ax = panel(sheet, box, title, label, "density", ticks, xlim=xlim)
    shown, tallest = histogram(ax, sample, xlim)
    if len(sample.data.unweighted()) <= RUG_POINTS and sample.table is None:
        uprights(ax, data.x, INK, 1.2, 7 / box.height, zorder=2)
    tops = np.concatenate([[shown], *(fit._tops for fit in fits)])
    top = room * min(tops[tops <= SPIKE * shown].max(), 1.6 * shown)
    ax.set(xlim=xlim, ylim=(0, top))
    if tallest > top:
        _mark_cut_bars(ax)
    return ax


def axis_label(
    data: Data, xlim: tuple[float, float], width: float, sample: Sample | None = None
) -> str:
    """The data's name and the points that are out of view. A long name gives way to the count."""
    x, counts = (sample.data.values, sample.data.counts) if sample else (data.x, 1)
    hidden = int(np.sum(counts * ((x < xlim[0]) | (x > xlim[1]))))
    if not hidden:
        return data.label
    note = f" ({plural(hidden, 'far point')} not shown)"
    return shorten(data.label, width + 30 - text_width(note, 11.5), 11.5) + note


def _mark_cut_bars(ax: Axes) -> None:
    """Break each bar that runs off the top, and say how high they go."""
    (bars,) = (patch for patch in ax.patches if isinstance(patch, StepPatch))
    (heights, edges, _), top = bars.get_data(), ax.get_ylim()[1]
    cut = np.flatnonzero(heights > top).tolist()
    for i in cut:
        line(ax, edges[i : i + 2], [0.64 * top, 0.7 * top], "white", 3)
    i = int(heights.argmax())
    words = f"{'bar reaches' if len(cut) == 1 else 'bars reach'} {rough(heights[i])}"
    if edges[i] < np.mean(ax.get_xlim()):
        text(ax, edges[i + 1], 0.67 * top, f"← {words}", dx=4, size=11, color=FAINT)
    else:
        text(ax, edges[i], 0.67 * top, f"{words} →", ha="right", dx=-4, size=11, color=FAINT)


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
    """Mark the modes that are in view. One that is off the scale is an arrowhead at the top."""
    (low, high), top = ax.get_xlim(), ax.get_ylim()[1]
    x, y = np.array(modes), np.array(heights)
    seen = (x >= low) & (x <= high)
    for chosen, marker, size in (seen & (y <= top), "o", 8), (seen & (y > top), "^", 10):
        if chosen.any():
            dots(ax, x[chosen], y[chosen].clip(max=top), COLORS["mode"], size, marker=marker)


def draw_fit(ax: Axes, fit: Fit, shade: float = 0.2) -> None:
    """Draw the density of `fit`, its knots and its modes."""
    ends = pairwise([fit.support[0], *fit.knots, fit.support[1]])
    for density, weight, (lower, upper) in zip(fit.pieces, fit.weights, ends, strict=True):
        draw_piece(ax, density, weight, lower, upper, shade=shade)
    draw_knots(ax, fit.knots.tolist())
    draw_modes(ax, fit.modes.tolist(), fit._tops.tolist())
