"""The picture of the adjusted KDE: pilot, adjustment and result, and the cost of each mode."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

import kmodal
from kmodal import COLORS
from kmodal._display.plot import window
from kmodal.steps import Adjustment

from .._kit.canvas import WIDTH, Box, View
from .._kit.controls import Data
from .._kit.densities import data_panel, draw_modes, draw_piece
from .._kit.draw import area, dots, heading, key, line, panel, tint, uprights
from .._kit.text import INK
from .story import sentence

FIT, CHANGE, COST = Box(66, 50, 484, 164), Box(66, 260, 484, 100), Box(632, 50, 298, 310)


class AdjustmentView(View):
    """The pilot, the adjustment and the result for one bandwidth, and the cost of every mode."""

    def __init__(self, data: Data, bandwidth: str | float) -> None:
        self.data, self.bandwidth, self.xlim = data, bandwidth, window(data.x)
        self.span = self.xlim[1] - self.xlim[0]
        self.best = self.shown = kmodal.steps.adjustment(data.x, bandwidth=bandwidth)
        self.costs = kmodal.steps.mode_costs(data.x, bandwidth=bandwidth)

    def move(self, mode: float | None) -> None:
        """Solve for this mode, or go back to the best."""
        self.shown = self.best if mode is None else self._solve(mode)

    def _solve(self, mode: float) -> Adjustment:
        return kmodal.steps.adjustment(self.data.x, bandwidth=self.bandwidth, mode=mode)

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        return [(box, "ew-resize") for box in (FIT, CHANGE, COST)]

    def tiles(self) -> Sequence[Box]:
        middle = COST.left - 66
        return [Box(0, 0, middle, self.height), Box(middle, 0, WIDTH - middle, self.height)]

    def background(self, sheet: Axes) -> None:
        self.top = ax = data_panel(sheet, FIT, self.data, room=1.35)
        xlim, label = ax.get_xlim(), ax.get_xlabel()
        ax.set_xlabel("")
        trials = [self.best, *map(self._solve, np.quantile(self.data.x, [0.05, 0.95]))]
        reach = max(ax.get_ylim()[1] / 10, *(1.1 * np.abs(a.adjustment).max() for a in trials))
        line(ax, self.best.t, self.best.pilot, COLORS["kde"], linestyle=(0, (3, 1.5)), zorder=3.5)
        heading(sheet, FIT.left, 14, "Pilot + adjustment = result")
        curves = [("pilot KDE", COLORS["kde"], "--"), ("result", COLORS["fit"], "-")]
        marks = [("mode", COLORS["mode"], "o"), ("active constraint", INK, "|")]
        change = "adjustment", tint(COLORS["other"], 0.35), "box"
        key(sheet, FIT.left, 36, [*curves, change, *marks])

        self.middle = ax = panel(sheet, CHANGE, "The adjustment", label, "added")
        ax.set(xlim=xlim, ylim=(-reach, reach))
        line(ax, xlim, [0, 0], COLORS["grid"], 1)

        self.right = ax = panel(sheet, COST, "", f"mode: {self.data.label}", "cost: ∫ adjustment²")
        heading(sheet, COST.left, 14, "The cost of each mode")
        curves = [("cost", COLORS["other"], "-"), ("lower bound", COLORS["grid"], ":")]
        key(sheet, COST.left, 36, [*curves, ("least", INK, "x")])
        modes, costs = self.costs.modes, self.costs.costs
        highest = costs[(modes >= xlim[0]) & (modes <= xlim[1])].max(initial=self.best.cost)
        ax.set(xlim=xlim, ylim=(0, 1.05 * max(highest, 1e-4 / self.span)))
        line(ax, modes, self.costs.bounds, COLORS["grid"], 1.5, linestyle=":")
        line(ax, modes, costs, COLORS["other"])
        dots(ax, self.best.mode, self.best.cost, INK, 11, marker="x")

    def foreground(self, sheet: Axes, step: int) -> None:
        now = self.shown
        area(self.top, now.t, now.result, COLORS["other"], 0.35, now.pilot)
        draw_piece(self.top, now.density, shade=0)
        dots(self.top, now.t[now.active], now.result[now.active], INK, 8, marker="|", clip_on=True)
        draw_modes(self.top, [now.mode], [now.density.pdf(now.mode)])
        area(self.middle, now.t, now.adjustment, COLORS["other"], 0.35)
        line(self.middle, now.t, now.adjustment, COLORS["other"])
        for ax in (self.top, self.middle, self.right):
            uprights(ax, now.mode, tint(COLORS["mode"], 0.7), 1.5)
        draw_modes(self.right, [now.mode], [now.cost])

    def sentence(self, step: int) -> str:
        return sentence(self.shown, self.best, self.xlim)
