"""The picture of scale space: the KDE, its count of modes, the SiZer map and the mode tree."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

import kmodal
from kmodal import COLORS
from kmodal._base.types import Floats
from kmodal._rivals.significance import _SHADES as SHADES

from .._kit.canvas import Box, View
from .._kit.controls import Data
from .._kit.densities import data_panel, draw_modes
from .._kit.draw import area, boxes, dots, hatch, heading, key, line, panel, rulers, uprights
from .._kit.text import INK, rough, text, text_width
from .layout import UNDER, lay_out
from .story import sentence

PANELS = "count", "sizer", "tree"
SIGNS = {1: "rising", -1: "falling", 0: "unclear", 2: "too few data"}
PATTERNS = {1: "/", -1: "\\", 2: "."}  # the shades alone are hard to tell apart in a dark theme
PITCH = 9  # pixels between the marks of a pattern
MOST_COUNTED = 10  # the top of the panel that counts modes


class ScaleSpaceView(View):
    """The SiZer map and the mode tree, and the KDE at one bandwidth as a line across both."""

    def __init__(
        self, data: Data, bandwidth: str | float, alpha: float, panels: tuple[str, ...]
    ) -> None:
        self.data, self.alpha, self.panels = data, alpha, panels
        self.narrow = False
        self.boxes, self.height = lay_out(panels, self.narrow)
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
        return [(self.boxes[p], "ew-resize" if p == "count" else "ns-resize") for p in self.panels]

    def tiles(self) -> Sequence[Box]:
        curve, count = self.boxes["curve"], self.boxes.get("count")
        edge = curve.left + curve.width + 12
        column = Box(0, 0, edge, self.height)
        if not count:
            return [column]
        across, down = count.left + count.width + 10 - edge, count.top + count.height + UNDER
        return [column, Box(edge, 0, across, down)]

    def make_narrow(self) -> bool:
        self.narrow = True
        self.boxes, self.height = lay_out(self.panels, self.narrow)
        return True

    def background(self, sheet: Axes) -> None:
        column = [name for name in self.boxes if name != "count"]
        ticks = {name: "xy" if name == column[-1] else "y" for name in column}
        self.curve = data_panel(
            sheet, self.boxes["curve"], self.data, room=1.4, ticks=ticks["curve"]
        )
        self.maps: dict[str, Axes] = {}  # the panels whose bandwidths run upwards
        for name in column[1:]:
            ax = panel(sheet, self.boxes[name], ticks=ticks[name])
            self.maps[name] = (self.map if name == "sizer" else self.tree).plot(ax)
            ax.set(xlim=self.curve.get_xlim(), xlabel=self.curve.get_xlabel())
        marks = [("KDE", COLORS["kde"], "-"), ("mode", COLORS["mode"], "o")]
        if "sizer" in self.maps:
            top = self.curve.get_ylim()[1]
            self.curve.set_ylim(-top * 11 / self.boxes["curve"].height, top)  # for the map's row
            marks.append(("its row of the map", SHADES["rising"], "box/"))
            self._finish_map(sheet)
        if "tree" in self.maps:
            paths = [("a mode's path", COLORS["mode"], "-"), ("a split", COLORS["grid"], "--")]
            self._title(sheet, "tree", "The mode tree", paths)
        self._title(sheet, "curve", "The kernel estimate", marks)
        if "count" in self.panels:
            self._count_panel(sheet)

    def _title(self, sheet: Axes, name: str, title: str, marks: list[tuple[str, str, str]]) -> None:
        left, y = self.boxes[name].left, self.boxes[name].top - 13
        heading(sheet, left, y - 19 * self.narrow, title)
        key(
            sheet, left - 10 if self.narrow else left + text_width(title, 12.5, True) + 20, y, marks
        )

    def _finish_map(self, sheet: Axes) -> None:
        """Put the patterns and the legend on the SiZer map."""
        ax, box = self.maps["sizer"], self.boxes["sizer"]
        ax.legend_.remove()  # type: ignore[union-attr]
        for y in np.arange(PITCH / 2, box.height - 3, PITCH):
            row = self.map.signs[int((1 - y / box.height) * len(self.map.signs))]
            self._hatch_row(sheet, row, box.top + y)
        marks = [(name, SHADES[name], "box" + PATTERNS.get(s, "")) for s, name in SIGNS.items()]
        self._title(sheet, "sizer", "SiZer: the slope is", marks)

    def _hatch_row(self, sheet: Axes, signs: Floats, y: float) -> None:
        left, _, width, _ = self.boxes["curve"]
        xs = np.arange(PITCH / 2, width - 3, PITCH)
        under = np.nan_to_num(signs, nan=2)[(xs / width * len(signs)).astype(int)]
        for sign, pattern in PATTERNS.items():
            places = left + xs[under == sign]
            hatch(sheet, places, np.full(len(places), y), pattern)

    def _count_panel(self, sheet: Axes) -> None:
        widths, top = self.tree.bandwidths, np.clip(self.tree.counts[0], 3, MOST_COUNTED) + 0.5
        box, limits = self.boxes["count"], [ax.get_ylim() for ax in self.maps.values()]
        self.count = ax = panel(sheet, box, "", "bandwidth", "modes", "", xscale="log")
        ax.set(xlim=limits[0] if limits else widths[[0, -1]], ylim=(-0.3, top))
        rulers(ax, whole="y")
        line(ax, widths, self.tree.counts, COLORS["mode"], 4, drawstyle="steps-mid")
        heading(sheet, box.left, 12, "How many modes?")
        counts = [("in the KDE", COLORS["mode"], "-")]
        if "sizer" in self.panels:
            line(
                ax, widths, self.map.counts, COLORS["other"], drawstyle="steps-mid", linestyle="--"
            )
            counts.append(("backed by SiZer", COLORS["other"], "--"))
        key(sheet, box.left, 31, counts)

    def foreground(self, sheet: Axes, step: int) -> None:
        h, (low, high) = self.kde.bandwidth, self.curve.get_xlim()
        modes = self.kde.modes[(self.kde.modes >= low) & (self.kde.modes <= high)]
        modes = modes[:: 1 + len(modes) // 400]  # no more than there are pixels
        t = np.union1d(np.linspace(low, high, int(self.boxes["curve"].width)), modes)
        pdf = np.minimum(self.kde.pdf(t), 50 * self.curve.get_ylim()[1])
        area(self.curve, t, pdf, COLORS["kde"], 0.2)
        line(self.curve, t, pdf, COLORS["kde"], 2.5, zorder=3)
        draw_modes(self.curve, modes.tolist(), self.kde.pdf(modes))
        if "sizer" in self.panels:
            self._draw_row(sheet)
        for ax in self.maps.values():
            line(ax, [low, high], [h, h], INK, 1.5, zorder=4)
            dots(ax, modes, np.full(len(modes), h), COLORS["mode"], 8)
        for ax in list(self.maps.values())[-1:]:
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
        box = self.boxes["curve"]
        edges = box.left + box.width * np.append(starts, len(signs)) / len(signs)
        top = box.top + box.height - 9
        runs = [Box(a, top, b - a, 8) for a, b in zip(edges, edges[1:], strict=False)]
        boxes(sheet, runs, [SHADES[SIGNS[sign]] for sign in signs[starts]])
        self._hatch_row(sheet, self.row.signs[0], top + 4)

    def sentence(self, step: int) -> str:
        backed = int(self.row.counts[0]) if "sizer" in self.panels else None
        return sentence(self.kde, backed, self.tree, float(np.ptp(self.map.t)))
