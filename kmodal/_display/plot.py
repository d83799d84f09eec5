"""The picture of a fit, and the parts that other pictures share."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Floats
from .._sample.histogram import sample_roughness
from .._sample.points import Points
from .._sample.rounding import is_fine
from .._sample.sample import Sample, tally
from .clusters import Clusters
from .style import COLORS, axes, legend_on_top

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TOWER = 4  # a bar this many times as tall as all the others is cut short
ROOM = 8  # the view grows at most this many times to take in a far mode


def window(x: Floats | Points) -> tuple[float, float]:
    """The stretch worth drawing: all of the data with a margin, less any far outliers."""
    x = x if isinstance(x, Points) else Points.of(np.sort(x))
    low, high = _quantiles(x, 0.05, 0.95)
    if low == high:  # nearly all are one pile
        rest = Points(x.values, masses=np.where(x.values == low, 1.0, x.masses))
        low, high = _quantiles(rest, 0.05, 0.95)
    reach = 2 * (high - low) or np.inf
    near = x.split(np.array([low - reach, np.nextafter(high + reach, np.inf)]))[1]
    values = near.values if is_fine(near) else tally(near.values, near.counts)[0]
    margin = max(0.08 * (values[-1] - values[0]), 1.5 * np.diff(values).min())
    return float(values[0] - margin), float(values[-1] + margin)


def _quantiles(x: Points, *shares: float) -> Floats:
    return x[np.round(np.array(shares) * (len(x) - 1)).astype(np.int64)]


def view(fit: Clusters) -> tuple[float, float]:
    """The window of the data, widened to take in each mode that is not too far off."""
    low, high = window(fit._sample.data)
    room = ROOM * (high - low)
    for mode, cluster in zip(fit.modes, fit._sample.data.split(fit.knots), strict=True):
        if not low < mode < high:
            ends = [low, high, mode, *(_quantiles(cluster, 0.1, 0.9) if len(cluster) else ())]
            if np.ptp(ends) < room:
                margin = 0.06 * np.ptp(ends)
                low = min(ends) - margin * (mode <= low)
                high = max(ends) + margin * (mode >= high)
    return low, high


def bars(sample: Sample, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """The edges and heights of a density-scale histogram whose bins follow the data's rounding."""
    (low, high), x, classes = span, sample.points, sample.rounding.classes
    if classes is not None and len(classes.counts) <= 200:
        edges = np.union1d(classes.left, classes.right)
        return edges, np.diff(sample.data.rank(edges)) / (x.mass * np.diff(edges))
    width = (high - low) / np.clip(2 * (x.mass / sample_roughness(sample)) ** 0.45, 8, 90)
    step = sample.resolution
    first = x.values[min(int(x.values.searchsorted(low)), len(x.values) - 1)]
    if sample.rounding.spread is not None:  # go by the cell that holds the median
        cells = sample.cells
        step = min(cells.widths[int(cells.below.searchsorted(cells.below[-1] / 2)) - 1], 2 * width)
    elif sample.rounding.tied:
        first -= step / 2
    if sample.rounding.tied:
        width = step * max(1, round(width / step))
    start = first - width * (np.ceil((first - low) / width) + 1e-9)  # a bar starts with the data
    edges = np.unique(start + width * np.arange(np.ceil((high - start) / width) + 1))
    return edges, np.diff(x.rank(edges)) / (x.mass * np.diff(edges))


def histogram(ax: "Axes", sample: Sample, span: tuple[float, float]) -> tuple[float, float]:
    """Draw the bars. Return the height that deserves to be in view, and that of the tallest."""
    edges, heights = bars(sample, span)
    ax.stairs(heights, edges, fill=True, color=COLORS["data"], label="data")
    ranked = np.sort(heights)[::-1]
    for towers in range(min(3, len(ranked) - 1), 0, -1):
        rest = ranked[towers:]
        if ranked[towers - 1] > TOWER * rest[0] and rest.sum() > 0.04 * ranked.sum():
            return 2 * float(rest[0]), float(ranked[0])
    return float(ranked[0]), float(ranked[0])


def left_out(fit: Clusters, low: float, high: float) -> str:
    """What lies outside the view, as a remark for an axis label."""
    before, _, after = fit._sample.records.split(np.array([low, np.nextafter(high, np.inf)]))
    points, modes = len(before) + len(after), int(((fit.modes < low) | (fit.modes > high)).sum())
    also = f" and {modes} mode{'s' * (modes > 1)}" * bool(modes)
    return f"  ({points:,} far point{'s' * (points > 1)}{also} not shown)" * bool(points)


def _draw_fit(ax: "Axes", fit: Clusters, low: float, high: float, top: float) -> None:
    """Draw the density, the knots and the modes. A mode above `top` is an arrowhead there."""
    curve, cut = fit._words
    ax.plot(*fit._outline(low, high), color=COLORS["fit"], lw=2, label=f"{curve}, K = {fit.k}")
    for i, knot in enumerate(fit.knots):
        label = cut if i == 0 else "_knot"
        ax.axvline(knot, color=COLORS["knot"], ls="--", lw=1.5, label=label)
    tops, real = fit._tops, fit.has_peak
    for chosen, marker, face, label in (
        (real & (tops <= top), "o", COLORS["mode"], "mode"),
        (real & (tops > top), "^", COLORS["mode"], "higher mode"),
        (~real, "o", "white", "no real peak"),
    ):
        if chosen.any():
            style: dict[str, Any] = {"color": COLORS["mode"], "mfc": face, "label": label}
            ax.plot(fit.modes[chosen], tops[chosen].clip(max=top), marker, zorder=3, **style)


def plot_fit(fit: Clusters, ax: "Axes | None") -> "Axes":
    """The whole picture, with axis names and a legend."""
    ax = axes(ax)
    low, high = view(fit)
    shown, tallest = histogram(ax, fit._sample, (low, high))
    tops = fit._tops
    top = max([shown, *tops[tops <= 3 * shown]])
    _draw_fit(ax, fit, low, high, top)
    peak = max(tallest, *tops)
    ax.set(xlim=(low, high), xlabel="value" + left_out(fit, low, high))
    legend_rows = legend_on_top(ax)
    ax.set(
        ylim=(0, (1.1 + 0.15 * legend_rows) * top),
        ylabel="density" + f"\n(cut off: reaches {peak:.3g})" * bool(peak > top),
    )
    ax.spines[["top", "right"]].set_visible(False)
    return ax
