"""How DataLab draws either answer: shaded clusters on a histogram, and a table of them."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS, Modes
from kmodal._display.clusters import Clusters

from .._kit.canvas import Box
from .._kit.densities import draw_modes
from .._kit.draw import RULE, area, boxes, dots, line, tint
from .._kit.text import FAINT, INK, Label, position, text, text_width, write
from .story import cuts

SHADES = (0.16, 0.4)  # of neighbouring clusters


def draw_clusters(ax: Axes, answer: Clusters, width: float) -> None:
    """Draw the density, its clusters with their names, and its modes, on a panel `width` across."""
    (low, high), top = ax.get_xlim(), ax.get_ylim()[1]
    t, pdf = answer._outline(low, high)
    pdf = np.minimum(pdf, 50 * top)
    line(ax, t, pdf, COLORS["fit"], zorder=3)
    for i, (left, right) in enumerate(pairwise(np.clip([low, *answer.knots, high], low, high))):
        inside = (t >= left) & (t <= right)
        if inside.any():
            area(ax, t[inside], pdf[inside], COLORS["fit"], SHADES[i % 2])
        room = width * (right - left) / (high - low)
        name = f"cluster {i}" if room > 75 else str(i) * bool(room > 16)
        text(
            ax, (left + right) / 2, top, name, ha="center", size=11, color=FAINT, dy=8, backed=True
        )
    real, modes, tops = answer.has_peak, answer.modes, answer._tops
    draw_modes(ax, modes[real].tolist(), tops[real].tolist())
    hollow = {"markeredgecolor": COLORS["mode"], "markeredgewidth": 1.5, "clip_on": True}
    dots(ax, modes[~real], tops[~real], "white", 7, **hollow)


def draw_rival(ax: Axes, found: Modes) -> list[tuple[str, str, str]]:
    """In a close call, draw the curve that `find_modes` nearly gave. Return its legend entry."""
    if found._rival is None:
        return []
    _, modes, density = found._rival
    t, pdf = density._outline(*ax.get_xlim())
    line(
        ax,
        t,
        np.minimum(pdf, 50 * ax.get_ylim()[1]),
        COLORS["other"],
        1.5,
        linestyle=":",
        zorder=3.5,
    )
    return [(f"if K = {len(modes)}", COLORS["other"], ":")]


def draw_table(sheet: Axes, box: Box, answer: Clusters, span: float) -> None:
    """A row for each cluster. The rows close up if `box` is too low for them."""
    rows = [("", "below", "mode", "weight", "points")]
    ends = [*cuts(answer, span), position(np.inf, span)]
    for i, (end, peak) in enumerate(zip(ends, answer.has_peak, strict=True)):
        mode = position(answer.modes[i], span) if peak else "no peak"
        share, count = f"{answer.weights[i]:.3f}", f"{answer.counts[i]:,}"
        rows.append((str(i), end, mode, share, count))
    pitch, labels = min(22, box.height // len(rows)), []
    for i, entries in enumerate(rows):
        for x, entry in zip((14, 92, 170, 228, box.width), entries, strict=True):
            size = max(6, min(11.5, pitch - 2, 11.5 * 72 / (text_width(entry, 11.5) or 1)))
            y = box.top + pitch * (i + 0.5)
            labels.append(Label(box.left + x, y, entry, "right", size, INK if i else FAINT))
    swatches = [
        Box(box.left - 2, box.top + pitch * i + 1, 20, pitch - 2) for i in range(1, len(rows))
    ]
    boxes(sheet, swatches, [tint(COLORS["fit"], SHADES[i % 2]) for i in range(answer.k)])
    line(sheet, [box.left - 2, box.left + box.width], [box.top + pitch - 1] * 2, RULE, 1)
    write(sheet, labels)
