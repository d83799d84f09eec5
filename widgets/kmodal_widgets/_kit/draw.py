"""The look that all views share: panels, rulers and keys. None of it depends on rcParams."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.ticker import LogLocator, MaxNLocator
from matplotlib.transforms import IdentityTransform
from numpy.typing import ArrayLike

from .canvas import WIDTH, Box
from .text import FAINT, Label, shorten, stamp, text, text_width, write

RULE = "#9AA0A8"
# Patterns that tell filled areas apart in any theme: a matplotlib marker, its colour and size.
HATCHES = {"/": ((2, 0, -45), "white", 7), "\\": ((2, 0, 45), "white", 7), ".": (".", FAINT, 2)}


def panel(
    sheet: Axes,
    box: Box,
    title: str = "",
    xlabel: str = "",
    ylabel: str = "",
    ticks: str = "xy",
    **settings: Any,
) -> Axes:
    """New axes in `box`. Leave 26 pixels above for the title, 40 below and 56 to the left.

    `ticks` names the axes that get rulers, and `settings` go to matplotlib (xlim, yscale...).
    """
    height = sheet.get_ylim()[0]
    bottom = 1 - (box.top + box.height) / height
    ax = sheet.figure.add_axes((box.left / WIDTH, bottom, box.width / WIDTH, box.height / height))
    ax.set_axis_off()
    ax.set_title("", y=1)
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    heading(sheet, box.left, box.top - 14, title)
    rulers(ax, ticks)
    return ax


def heading(sheet: Axes, x: float, y: float, title: str) -> None:
    text(sheet, x, y, title, size=12.5, bold=True)


def rulers(ax: Axes, ticks: str = "xy", *, whole: str = "") -> None:
    """Draw ticks and axis labels; the axes in `whole` count in integers.

    A panel that zooms is made with `ticks=""`, and calls this in the foreground.
    """
    if ticks:
        ax.add_artist(_Rulers(ax, ticks, whole))


def line(ax: Axes, x: ArrayLike, y: ArrayLike, color: str, width: float = 2, **style: Any) -> None:
    """A curve; NaN breaks it. It costs a fraction of `ax.plot`, and leaves the limits alone."""
    style = {"linestyle": "-", "marker": "", "solid_capstyle": "butt", **style}
    ax.add_artist(Line2D(np.ravel(x), np.ravel(y), color=color, linewidth=width, **style))


def dots(ax: Axes, x: ArrayLike, y: ArrayLike, color: str, size: float = 7, **style: Any) -> None:
    stroke = style.get("marker") in ("|", "x")  # these markers are all edge
    edge = {"markeredgecolor": color if stroke else "white", "markeredgewidth": 0.8 + 0.4 * stroke}
    style = {
        "marker": "o",
        "markerfacecolor": color,
        "zorder": 5,
        "clip_on": False,
        **edge,
        **style,
    }
    line(ax, x, y, color, linestyle="", markersize=size, **style)


def uprights(
    ax: Axes, x: ArrayLike, color: str, width: float = 1, top: float = 1, **style: Any
) -> None:
    """Vertical lines at `x`, from the floor to the fraction `top` of the panel's height."""
    heights = np.tile([0, top, np.nan], np.size(x))
    line(ax, np.repeat(x, 3), heights, color, width, transform=ax.get_xaxis_transform(), **style)


def area(ax: Axes, x: ArrayLike, y: ArrayLike, color: str, alpha: float, base: Any = 0) -> None:
    """Shade between the curve and `base`, a number or another curve."""
    x, y, base = np.broadcast_arrays(x, y, base)
    outline = np.column_stack([np.r_[x, x[::-1]], np.r_[y, base[::-1]]])
    ax.add_artist(Polygon(outline, facecolor=color, alpha=alpha, linewidth=0, zorder=1.5))


def band(ax: Axes, lower: float, upper: float, color: str, alpha: float = 0.12) -> None:
    """Shade the panel's whole height from `lower` to `upper`, which may be infinite."""
    area(
        ax,
        np.clip([lower, upper], *ax.get_xlim()),
        ax.get_ylim()[1],
        color,
        alpha,
        ax.get_ylim()[0],
    )


def boxes(
    sheet: Axes, items: Sequence[Box], fill: Any, edge: Any = "none", width: float = 0
) -> None:
    """Rectangles on the sheet. `fill` and `edge` are one colour, or one for each."""
    if len(items):
        left, top, across, down = np.array(items, dtype=float).T
        x = np.column_stack([left, left + across, left + across, left])
        y = np.column_stack([top, top, top + down, top + down])
        shapes: Any = np.dstack([x, y])
        style = {"facecolors": fill, "edgecolors": edge, "linewidths": width, "snap": True}
        sheet.add_collection(PolyCollection(shapes, **style), autolim=False)


def hatch(ax: Axes, x: ArrayLike, y: ArrayLike, pattern: str) -> None:
    """Put the mark of one of HATCHES at each of some places."""
    marker, color, size = HATCHES[pattern]
    dots(ax, x, y, color, size, marker=marker, markeredgecolor=color, markeredgewidth=1.2, zorder=3)


def key(sheet: Axes, x: float, y: float, entries: Sequence[tuple[str, str, str]]) -> None:
    """A legend in one row. An entry is a name, a colour and a line style, marker or "box".

    One of HATCHES may follow "box".
    """
    labels = []
    for name, color, style in entries:
        if style.startswith("box"):
            boxes(sheet, [Box(x + 4, y - 5, 12, 10)], color)
            if pattern := style.removeprefix("box"):
                hatch(sheet, x + 10, y, pattern)
        elif style in ("-", "--", ":"):
            line(sheet, [x, x + 16], [y, y], color, linestyle=style)
        else:
            dots(sheet, x + 10, y, color, marker=style)
        labels.append(Label(x + 21, y, name, size=11.5))
        x += 35 + text_width(name, 11.5)
    write(sheet, labels)


def tint(color: str, strength: float) -> str:
    """`color` thinned with white."""
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(color))
    return to_hex((red, green, blue))


class _Rulers(Artist):
    """Stands in for matplotlib's axis artists, which take most of the time of a redraw."""

    zorder = 4

    def __init__(self, ax: Axes, ticks: str, whole: str) -> None:
        super().__init__()
        self.ax, self.ticks, self.whole = ax, ticks, whole

    def draw(self, renderer: Any) -> None:
        ax, scale = self.ax, renderer.dpi / 72
        (left, bottom), (right, top) = ax.bbox.get_points()
        labels: list[Label] = []
        strokes: list[tuple[float, float, float, float]] = []
        style: dict[str, Any] = {"size": 11, "color": FAINT}
        if "x" in self.ticks:
            room = (right - left) / scale
            values, names, offset = _ticks(
                ax.get_xlim(), ax.get_xscale(), room / 58, "x" in self.whole
            )
            strokes.append((left, bottom, right, bottom))
            for value, name in zip(values, names, strict=True):
                x = ax.get_xaxis_transform().transform((value, 0))[0]
                strokes.append((x, bottom, x, bottom - 4 * scale))
                labels.append(Label(x, bottom, name, "center", dy=12, **style))
            name = _axis_name(ax.get_xlabel(), offset, room)
            labels.append(Label((left + right) / 2, bottom, name, "center", 11.5, dy=28))
        if "y" in self.ticks:
            room = (top - bottom) / scale
            values, names, offset = _ticks(
                ax.get_ylim(), ax.get_yscale(), room / 36, "y" in self.whole
            )
            strokes.append((left, bottom, left, top))
            for value, name in zip(values, names, strict=True):
                y = ax.get_yaxis_transform().transform((0, value))[1]
                strokes.append((left, y, left - 4 * scale, y))
                labels.append(Label(left, y, name, "right", dx=-6, **style))
            shift = -16 - max((text_width(name, 11) for name in names), default=0)
            name = _axis_name(ax.get_ylabel(), offset, room)
            labels.append(
                Label(left, (top + bottom) / 2, name, "center", 11.5, dx=shift, upright=True)
            )
        xs = [x for stroke in strokes for x in (stroke[0], stroke[2], np.nan)]
        ys = [y for stroke in strokes for y in (stroke[1], stroke[3], np.nan)]
        pen: dict[str, Any] = {"linewidth": 1, "linestyle": "-", "marker": "", "snap": True}
        Line2D(xs, ys, color=RULE, transform=IdentityTransform(), **pen).draw(renderer)
        stamp(renderer, labels, [label[:2] for label in labels])


def _axis_name(name: str, offset: str, room: float) -> str:
    """A long name is cut, but never the factor or offset that the ticks are to be read with."""
    return shorten(name, room + 40 - text_width(offset, 11.5), 11.5) + offset


def _ticks(
    limits: tuple[float, float], scale: str, most: float, whole: bool
) -> tuple[list[float], list[str], str]:
    """The places and names of about `most` ticks, and a note on any factor or offset."""
    low, high = sorted(limits)
    count, note = max(2, round(most)), ""
    if scale == "log" and high > 8 * low:  # a shorter range holds too few round numbers
        subs = (1.0,) if high / low > 10 ** (count / 2) else (1.0, 2.0, 5.0)
        found = LogLocator(subs=subs, numticks=count + 3).tick_values(low, high)
        values = [float(v) for v in found if low <= v <= high]
        return values, [f"{v:g}".replace("e+0", "e").replace("e-0", "e−") for v in values], note
    found = MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
    values = [float(v) for v in found if low - 1e-9 * (high - low) <= v <= high]
    shown, gap = np.array(values), float(found[1] - found[0])
    if values and max(-low, high) > 1e5 * gap:
        shown, note = shown - values[0], f" − {values[0]:.17g}".replace("− -", "+ ")
    power = int(np.floor(np.log10(gap) + 1e-6))
    if not -3 <= power <= 4:
        shown, note, power = shown / 10.0**power, f"{note} (× 1e{power})".replace("-", "−"), 0
    decimals = max(0, -power)
    names = [f"{round(v, decimals) + 0.0:.{decimals}f}".replace("-", "−") for v in shown]
    return values, names, note
