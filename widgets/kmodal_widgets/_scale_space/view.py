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

CURVE, COUNT = Box(60, 44, 420, 120), Box(550, 44, 380, 120)
MAP, TREE = Box(60, 248, 420, 130), Box(550, 248, 380, 130)
WIDE = Box(60, 44, 870, 216)  # the curve, when it is alone
PANELS = "count", "sizer", "tree"
SIGNS = {1: "rising", -1: "falling", 0: "unclear", 2: "too few data"}
MOST_COUNTED = 10  # the top of the panel that counts modes


class ScaleSpaceView(View):
    """The SiZer map and the mode tree, and the KDE at one bandwidth as a line across both."""

    def __init__(
        self, data: Data, bandwidth: str | float, alpha: float, panels: tuple[str, ...]
    ) -> None:
        self.data, self.alpha, self.panels = data, alpha, panels
        self.box = CURVE if panels else WIDE
        self.height = 416 if {"sizer", "tree"} & {*panels} else 204 if panels else 300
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
        spots = (COUNT, "ew-resize"), (MAP, "ns-resize"), (TREE, "ns-resize")
        return [spot for name, spot in zip(PANELS, spots, strict=True) if name in self.panels]

    def background(self, sheet: Axes) -> None:
        self.curve = ax = data_panel(sheet, self.box, self.data, room=1.4)
        heading(sheet, CURVE.left, 12, "The kernel estimate")
        marks = [("KDE", COLORS["kde"], "-"), ("mode", COLORS["mode"], "o")]
        self.maps: list[Axes] = []  # the panels whose bandwidths run upwards
        if "sizer" in self.panels:
            ax.set_ylim(-0.09 * ax.get_ylim()[1], None)  # room for the map's row
            marks.append(("its row of the map", SHADES["rising"], "box"))
            self.maps.append(self.map.plot(panel(sheet, MAP)))
            self.maps[-1].legend_.remove()  # type: ignore[union-attr]
            heading(sheet, MAP.left, MAP.top - 33, "SiZer: where the slope is significant")
            key(sheet, MAP.left, MAP.top - 13, [(s, SHADES[s], "box") for s in SIGNS.values()])
        if "tree" in self.panels:
            self.maps.append(self.tree.plot(panel(sheet, TREE)))
            heading(sheet, TREE.left, TREE.top - 33, "The mode tree")
            paths = [("a mode's path", COLORS["mode"], "-"), ("a split", COLORS["grid"], "--")]
            key(sheet, TREE.left, TREE.top - 13, paths)
        key(sheet, CURVE.left, 31, marks)
        for ax in self.maps:
            ax.set_xlabel(self.data.label)
        if "count" in self.panels:
            self._count_panel(sheet)

    def _count_panel(self, sheet: Axes) -> None:
        widths, top = self.tree.bandwidths, np.clip(self.tree.counts[0], 3, MOST_COUNTED) + 0.5
        self.count = ax = panel(sheet, COUNT, "", "bandwidth", "modes", "", xscale="log")
        ax.set(xlim=self.maps[0].get_ylim() if self.maps else widths[[0, -1]], ylim=(-0.3, top))
        rulers(ax, whole="y")
        line(ax, widths, self.tree.counts, COLORS["mode"], 4, drawstyle="steps-mid")
        heading(sheet, COUNT.left, 12, "How many modes?")
        counts = [("in the KDE", COLORS["mode"], "-")]
        if "sizer" in self.panels:
            line(ax, widths, self.map.counts, COLORS["other"], drawstyle="steps-mid")
            counts.append(("backed by SiZer", COLORS["other"], "-"))
        key(sheet, COUNT.left, 31, counts)

    def foreground(self, sheet: Axes, step: int) -> None:
        h, (low, high) = self.kde.bandwidth, self.curve.get_xlim()
        modes = self.kde.modes[(self.kde.modes >= low) & (self.kde.modes <= high)]
        modes = modes[:: 1 + len(modes) // 400]  # no more than there are pixels
        t = np.union1d(np.linspace(low, high, int(self.box.width)), modes)
        pdf = np.minimum(self.kde.pdf(t), 50 * self.curve.get_ylim()[1])
        area(self.curve, t, pdf, COLORS["kde"], 0.2)
        line(self.curve, t, pdf, COLORS["kde"], 2.5, zorder=3)
        draw_modes(self.curve, modes.tolist(), self.kde.pdf(modes))
        if "sizer" in self.panels:
            self._draw_row(sheet)
        for ax in self.maps:
            line(ax, [low, high], [h, h], INK, 1.5, zorder=4)
            dots(ax, modes, np.full(len(modes), h), COLORS["mode"], 8)
        for ax in self.maps[-1:]:
            text(ax, high, h, f"h = {rough(h)}", ha="right", dy=-10, backed=True)
        if "count" in self.panels:
            ax, top = self.count, self.count.get_ylim()[1]
            uprights(ax, h, INK, 1.5)
            dots(ax, h, min(len(self.kde.modes), top), COLORS["mode"], 11)
            if "sizer" in self.panels:
                dots(ax, h, min(self.row.counts[0], top), COLORS["other"])

    def _draw_row(self, sheet: Axes) -> None:
        """The map's row for this bandwidth, as a strip under the curve."""
        signs = np.nan_to_num(self.row.signs[0], nan=2)
        starts = np.flatnonzero(np.diff(signs, prepend=np.inf))
        edges = CURVE.left + CURVE.width * np.append(starts, len(signs)) / len(signs)
        top = CURVE.top + CURVE.height - 9
        runs = [Box(a, top, b - a, 8) for a, b in zip(edges, edges[1:], strict=False)]
        boxes(sheet, runs, [SHADES[SIGNS[sign]] for sign in signs[starts]])

    def sentence(self, step: int) -> str:
        backed = int(self.row.counts[0]) if "sizer" in self.panels else None
        return sentence(self.kde, backed, self.tree, float(np.ptp(self.map.t)))
