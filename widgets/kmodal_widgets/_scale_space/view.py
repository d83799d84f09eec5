"""The picture of scale space: the KDE, its count of modes, the SiZer map and the mode tree."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

import kmodal
from kmodal import COLORS
from kmodal._rivals.significance import _SHADES as SHADES

from .._kit.canvas import Box, View
from .._kit.controls import Data
from .._kit.densities import data_panel, draw_modes
from .._kit.draw import area, boxes, dots, heading, key, line, panel, rulers, uprights
from .._kit.text import INK, rough, text
from .story import sentence

CURVE, COUNT = Box(60, 48, 420, 138), Box(550, 48, 380, 138)
MAP, TREE = Box(60, 278, 420, 150), Box(550, 278, 380, 150)
SIGNS = {1: "rising", -1: "falling", 0: "unclear", 2: "too few data"}
MOST_COUNTED = 10  # the top of the panel that counts modes


class ScaleSpaceView(View):
    """The SiZer map and the mode tree, and the KDE at one bandwidth as a line across both."""

    height = 468

    def __init__(self, data: Data, bandwidth: str | float, alpha: float) -> None:
        self.data, self.alpha = data, alpha
        self.move(bandwidth)
        self.tree, h = kmodal.mode_tree(data.x), self.kde.bandwidth
        if not self.covers(h):
            widths = self.tree.bandwidths
            widths = np.geomspace(min(h, widths[0]), max(h, widths[-1]), len(widths))
            self.tree = kmodal.mode_tree(data.x, bandwidths=widths)
        self.map = kmodal.sizer(data.x, bandwidths=self.tree.bandwidths, alpha=alpha)

    def move(self, bandwidth: str | float) -> None:
        """Smooth with another bandwidth, and test the slopes at just that one."""
        estimate = kmodal.kde(self.data.x, bandwidth)
        self.row = kmodal.sizer(self.data.x, bandwidths=[estimate.bandwidth], alpha=self.alpha)
        self.kde = estimate

    def covers(self, h: float) -> bool:
        return bool(0.999 * self.tree.bandwidths[0] <= h <= 1.001 * self.tree.bandwidths[-1])

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        return [(COUNT, "ew-resize"), (MAP, "ns-resize"), (TREE, "ns-resize")]

    def background(self, sheet: Axes) -> None:
        self.curve = ax = data_panel(sheet, CURVE, self.data, room=1.4)
        ax.set_ylim(-0.08 * ax.get_ylim()[1], None)  # room for the map's row
        heading(sheet, CURVE.left, 12, "The kernel estimate")
        marks = [("KDE", COLORS["kde"], "-"), ("mode", COLORS["mode"], "o")]
        key(sheet, CURVE.left, 33, [*marks, ("its row of the map", SHADES["rising"], "box")])

        self.sizer = self.map.plot(panel(sheet, MAP))
        self.sizer.legend_.remove()  # type: ignore[union-attr]
        heading(sheet, MAP.left, MAP.top - 36, "SiZer: where the slope is significant")
        key(sheet, MAP.left, MAP.top - 15, [(name, SHADES[name], "box") for name in SIGNS.values()])

        self.branches = self.tree.plot(panel(sheet, TREE))
        heading(sheet, TREE.left, TREE.top - 36, "The mode tree")
        paths = [("a mode's path", COLORS["mode"], "-"), ("a split", COLORS["grid"], "--")]
        key(sheet, TREE.left, TREE.top - 15, paths)
        for ax in (self.sizer, self.branches):
            ax.set_xlabel(self.data.label)
        self._count_panel(sheet)

    def _count_panel(self, sheet: Axes) -> None:
        widths, top = self.tree.bandwidths, np.clip(self.tree.counts[0], 3, MOST_COUNTED) + 0.5
        self.count = ax = panel(sheet, COUNT, "", "bandwidth", "modes", "", xscale="log")
        ax.set(xlim=self.sizer.get_ylim(), ylim=(-0.3, top))
        rulers(ax, whole="y")
        line(ax, widths, self.tree.counts, COLORS["mode"], 4, drawstyle="steps-mid")
        line(ax, widths, self.map.counts, COLORS["other"], drawstyle="steps-mid")
        heading(sheet, COUNT.left, 12, "How many modes?")
        counts = [("in the KDE", COLORS["mode"], "-"), ("backed by SiZer", COLORS["other"], "-")]
        key(sheet, COUNT.left, 33, counts)

    def foreground(self, sheet: Axes, step: int) -> None:
        h, (low, high) = self.kde.bandwidth, self.curve.get_xlim()
        modes = self.kde.modes[(self.kde.modes >= low) & (self.kde.modes <= high)]
        modes = modes[:: 1 + len(modes) // 400]  # no more than there are pixels
        t = np.union1d(np.linspace(low, high, 420), modes)
        pdf = np.minimum(self.kde.pdf(t), 50 * self.curve.get_ylim()[1])
        area(self.curve, t, pdf, COLORS["kde"], 0.2)
        line(self.curve, t, pdf, COLORS["kde"], 2.5, zorder=3)
        draw_modes(self.curve, modes.tolist(), self.kde.pdf(modes))
        self._draw_row(sheet)
        for ax in (self.sizer, self.branches):
            line(ax, [low, high], [h, h], INK, 1.5, zorder=4)
            dots(ax, modes, np.full(len(modes), h), COLORS["mode"], 8)
        text(self.branches, high, h, f"h = {rough(h)}", ha="right", dy=-10, backed=True)
        uprights(self.count, h, INK, 1.5)
        dots(self.count, h, min(len(self.kde.modes), self.count.get_ylim()[1]), COLORS["mode"], 11)
        dots(self.count, h, min(self.row.counts[0], self.count.get_ylim()[1]), COLORS["other"])

    def _draw_row(self, sheet: Axes) -> None:
        """The map's row for this bandwidth, as a strip under the curve."""
        signs = np.nan_to_num(self.row.signs[0], nan=2)
        starts = np.flatnonzero(np.diff(signs, prepend=np.inf))
        edges = CURVE.left + CURVE.width * np.append(starts, len(signs)) / len(signs)
        top = CURVE.top + CURVE.height - 9
        runs = [Box(a, top, b - a, 8) for a, b in zip(edges, edges[1:], strict=False)]
        boxes(sheet, runs, [SHADES[SIGNS[sign]] for sign in signs[starts]])

    def sentence(self, step: int) -> str:
        return sentence(self.kde, int(self.row.counts[0]), self.tree, float(np.ptp(self.map.t)))
