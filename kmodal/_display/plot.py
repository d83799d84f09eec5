"""The picture of a fit, and the parts that other pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Bools, Floats
from .._sample.bins import bins_to_draw, roughness
from .._sample.points import Points
from .._sample.rounding import is_fine
from .._sample.sample import Sample, tally
from .style import COLORS, axes, legend_on_top, name_axis, space_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .clusters import Clusters

TOWER = 4  # the bar of a point mass is cut short if it is this many times as tall as the others
ROOM = 8  # the view grows at most this many times to take in a far mode


def window(x: Floats | Points) -> tuple[float, float]:
    """The stretch worth drawing: all of the data with a margin, less any far outliers."""
    x = x if isinstance(x, Points) else Points.of(np.sort(x))
    low, high = _quantiles(x, 0.05, 0.95)
    if low == high:  # nearly all points share one value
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
    rough = roughness(sample)
    width = (high - low) / np.clip(bins_to_draw(x.mass / rough), 8, 90)
    # Skewed data need narrower bars than their range suggests: Freedman and Diaconis's rule.
    spread = 2 * np.ptp(_quantiles(x, 0.25, 0.75)) * (x.mass / rough) ** (-1 / 3)
    width = np.clip(1.5 * spread, (high - low) / 90, width) if spread else width
    step = sample.resolution
    first = x.values[min(int(x.values.searchsorted(low)), len(x.values) - 1)]
    if sample.rounding.spread is not None:  # go by the slot that holds the median
        slots = sample.slots
        middle = int(slots.below.searchsorted(slots.below[-1] / 2))
        step = np.clip(slots.edges[middle] - slots.edges[middle - 1], width / 1e6, 2 * width)
    elif sample.rounding.tied:
        first -= step / 2
    if sample.rounding.tied:
        width = step * max(1, round(width / step))
    start = first - width * (np.ceil((first - low) / width) + 1e-9)  # a bar starts with the data
    edges = np.unique(start + width * np.arange(np.ceil((high - start) / width) + 1))
    return edges, np.diff(x.rank(edges)) / (x.mass * np.diff(edges))


def histogram(ax: Axes, sample: Sample, span: tuple[float, float]) -> tuple[float, float]:
    """Draw the bars. Return the height that deserves to be in view, and that of the tallest."""
    edges, heights = bars(sample, span)
    ax.stairs(heights, edges, fill=True, color=COLORS["data"], label="data")
    # A bar is mostly one value if that value holds half of its points. A steep start is not.
    x = sample.data
    tied = x.repeats is not None and sample.table is None
    largest = np.argsort(x.masses)[-3:] if tied else np.arange(0)
    rest = np.where(np.diff(edges) > np.ptp(span) / 200, heights, 0)  # a table's class may be one
    for value, mass in zip(x.values[largest], x.masses[largest], strict=True):
        bar = int(edges[1:-1].searchsorted(value, "right"))
        rest[bar] *= 2 * mass < heights[bar] * x.mass * (edges[bar + 1] - edges[bar])
    rest = np.where(heights > TOWER * rest.max(), 0, heights)
    if rest.max() < heights.max() and rest @ np.diff(edges) > 0.04:
        return 2 * float(rest.max()), float(heights.max())
    return float(heights.max()), float(heights.max())


def left_out(fit: Clusters, low: float, high: float) -> str:
    """What lies outside the view, as a remark for an axis label."""
    x = fit._sample.data.unweighted()
    before, _, after = x.split(np.array([low, np.nextafter(high, np.inf)]))
    points, modes = len(before) + len(after), int(((fit.modes < low) | (fit.modes > high)).sum())
    also = f" and {modes} mode{'s' * (modes > 1)}" * bool(modes)
    return f"  ({points:,} far point{'s' * (points > 1)}{also} not shown)" * bool(points)


def _draw_fit(ax: Axes, fit: Clusters, low: float, high: float, top: float) -> list[Any]:
    """Draw the density, the knots and the modes, and return the knots' lines.

    A mode above `top` is an arrowhead there.
    """
    curve, cut = fit._words
    ax.plot(*fit._outline(low, high), color=COLORS["fit"], lw=2, label=f"{curve}, K = {fit.k}")
    cuts = [
        ax.axvline(knot, color=COLORS["knot"], ls="--", lw=1.5, label="_knot" if i else cut)
        for i, knot in enumerate(fit.knots)
    ]
    tops, real, sure = fit._tops, fit.has_peak, np.ones(fit.k, dtype=bool)
    if fit._rival is not None:
        sure = _draw_rival(ax, fit, low, high, top)
    for chosen, marker, face, label in (
        (real & sure & (tops <= top), "o", COLORS["mode"], "mode"),
        (real & sure & (tops > top), "^", COLORS["mode"], "higher mode"),
        (~real, "o", "white", "no real peak"),
    ):
        if chosen.any():
            style: dict[str, Any] = {"color": COLORS["mode"], "mfc": face, "label": label}
            ax.plot(fit.modes[chosen], tops[chosen].clip(max=top), marker, zorder=3, **style)
    return cuts


def _draw_rival(ax: Axes, fit: Clusters, low: float, high: float, top: float) -> Bools:
    """Draw the other side of a close call faintly. Return which of the fit's modes both have."""
    _, modes, density = fit._rival
    label = f"if K = {len(modes)}"
    ax.plot(*density._outline(low, high), ":", color=COLORS["fit"], lw=1.5, alpha=0.6, label=label)
    (fewer, _), (more, curve) = sorted(
        [(modes, density), (fit.modes, fit)], key=lambda a: len(a[0])
    )
    shared = np.zeros(len(more), dtype=bool)
    shared[np.abs(np.subtract.outer(fewer, more)).argmin(axis=1)] = True
    if not shared.all():
        style: dict[str, Any] = {"color": COLORS["mode"], "alpha": 0.4, "label": "doubtful mode"}
        ax.plot(more[~shared], curve.pdf(more[~shared]).clip(max=top), "D", zorder=3, **style)
    return shared if curve is fit else np.ones(fit.k, dtype=bool)


def _to_log_axis(ax: Axes, drawn: list[Any]) -> None:
    """Move what was `drawn` over log x to x itself, on a logarithmic axis."""
    from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

    limits = np.exp(ax.get_xlim())
    for artist in drawn:
        if hasattr(artist, "set_xdata"):
            artist.set_xdata(np.exp(artist.get_xdata()))
        else:
            artist.set_data(edges=np.exp(artist.get_data().edges))
    ax.set(xscale="log", xlim=limits)
    decades = np.log10(limits[1] / limits[0])
    if decades < 3:  # powers of ten alone would be too few, and the default labels collide
        ticks = LogLocator(subs=(1, 2, 5) if decades < 2 else (1, 3))
        ax.xaxis.set_major_locator(ticks if decades > 0.9 else MaxNLocator(4))
        ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())


def plot_fit(fit: Clusters, ax: Axes | None) -> Axes:
    """The whole picture, with axis names and a legend."""
    ax, log = axes(ax), fit._on_log_scale is not None
    name, fit = fit._sample.name or "value", fit._on_log_scale if log else fit
    earlier = {*ax.lines, *ax.patches}
    low, high = view(fit)
    shown, tallest = histogram(ax, fit._sample, (low, high))
    tops = fit._tops
    top = max([shown, *tops[tops <= 3 * shown]])
    cuts = _draw_fit(ax, fit, low, high, top)
    peak = max(tallest, *tops)
    cut_off = f"\n(cut off: reaches {peak:.3g})" * bool(peak > top)
    ax.set(xlim=(low, high), ylabel="density" + " of the logarithm" * log + cut_off)
    name_axis(ax, name + left_out(fit, low, high))
    if log:
        _to_log_axis(ax, [artist for artist in (*ax.lines, *ax.patches) if artist not in earlier])
    else:
        space_ticks(ax)
    room = 1.1 + 0.15 * legend_on_top(ax)
    ax.set_ylim(0, room * top)
    for line in cuts:  # they end below the legend
        line.set_ydata([0, 1.03 / room])
    ax.spines[["top", "right"]].set_visible(False)
    return ax
