"""The picture of a fit, and the parts that other pictures share."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.clusters import Clusters
from .._base.histogram import sample_roughness
from .._base.sample import Sample, tally
from .._base.types import Floats
from .style import COLORS, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TOWER = 4  # a bar this many times as tall as all the others is cut short
ROOM = 8  # the view grows at most this many times to take in a far mode


def window(x: Floats) -> tuple[float, float]:
    """The stretch worth drawing: all of the data with a margin, less any far outliers."""
    low, high = np.quantile(x, [0.05, 0.95], method="nearest")
    if low == high:  # nearly all are one pile
        low, high = np.quantile(np.append(x[x != low], low), [0.05, 0.95], method="nearest")
    reach = 2 * (high - low) or np.inf
    near = tally(np.sort(x[(x >= low - reach) & (x <= high + reach)]))[0]
    margin = max(0.08 * (near[-1] - near[0]), 1.5 * np.diff(near).min())
    return float(near[0] - margin), float(near[-1] + margin)


def view(fit: Clusters) -> tuple[float, float]:
    """The window of the data, widened to take in each mode that is not too far off."""
    low, high = window(fit.data)
    room = ROOM * (high - low)
    for mode, cluster in zip(fit.modes, np.split(fit.data, fit.counts.cumsum()[:-1]), strict=True):
        if not low < mode < high:
            ends = [low, high, mode, *np.quantile(cluster if len(cluster) else mode, [0.1, 0.9])]
            if np.ptp(ends) < room:
                margin = 0.06 * np.ptp(ends)
                low = min(ends) - margin * (mode <= low)
                high = max(ends) + margin * (mode >= high)
    return low, high


def bars(sample: Sample, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """The edges and heights of a density-scale histogram whose bins follow the data's rounding."""
    (low, high), n = span, len(sample.x)
    width = (high - low) / np.clip(2 * (n / sample_roughness(sample)) ** 0.45, 8, 90)
    step = sample.resolution
    first = sample.points[min(int(sample.points.searchsorted(low)), n - 1)]
    if sample.rounding.points is not None:  # go by the cell that holds the median
        cells = sample.cells
        step = min(cells.widths[int(cells.below.searchsorted(n / 2)) - 1], 2 * width)
    elif sample.rounding.tied:
        first -= step / 2
    if sample.rounding.tied:
        width = step * max(1, round(width / step))
    start = first - width * (np.ceil((first - low) / width) + 1e-9)  # a bar starts with the data
    edges = np.unique(start + width * np.arange(np.ceil((high - start) / width) + 1))
    return edges, np.histogram(sample.points, edges)[0] / (n * np.diff(edges))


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
    points, modes = (int(((at < low) | (at > high)).sum()) for at in (fit.data, fit.modes))
    also = f" and {modes} mode{'s' * (modes > 1)}" * bool(modes)
    return f"  ({points:,} far point{'s' * (points > 1)}{also} not shown)" * bool(points)


def _draw_fit(ax: "Axes", fit: Clusters, low: float, high: float, top: float) -> None:
    """Draw the density, the knots and the modes. A mode above `top` is an arrowhead there."""
    ax.plot(*fit._outline(low, high), color=COLORS["fit"], lw=2, label=f"fit, K = {fit.k}")
    for i, knot in enumerate(fit.knots):
        label = "knot" if i == 0 else "_knot"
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
    ax.set(
        ylim=(0, 1.25 * top),
        ylabel="density" + f"\n(cut off: reaches {peak:.3g})" * bool(peak > top),
    )
    ax.spines[["top", "right"]].set_visible(False)
    tight: dict[str, Any] = {"columnspacing": 1, "handlelength": 1.4, "handletextpad": 0.4}
    ax.legend(loc="upper center", ncols=6, fontsize="small", edgecolor="none", **tight)
    return ax
