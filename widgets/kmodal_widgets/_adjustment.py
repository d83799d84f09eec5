"""The explorer of the adjusted KDE."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import traitlets
from matplotlib.axes import Axes

import kmodal
from kmodal import COLORS
from kmodal._display.plot import window
from kmodal.steps import Adjustment

from ._canvas import Box, View
from ._controls import Data, checkbox, data_menu, load, log_slider, set_range, slider
from ._densities import data_panel, draw_modes, draw_piece
from ._draw import area, dots, heading, key, line, panel, tint, uprights
from ._explorer import DataSetting, Explorer
from ._picture import Pointer
from ._text import INK, plural, position, rough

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

    def background(self, sheet: Axes) -> None:
        self.top = ax = data_panel(sheet, FIT, self.data, room=1.35)
        xlim, label = ax.get_xlim(), ax.get_xlabel()
        ax.set_xlabel("")
        trials = [self.best, *map(self._solve, np.quantile(self.data.x, [0.05, 0.95]))]
        reach = max(ax.get_ylim()[1] / 10, *(1.1 * np.abs(a.adjustment).max() for a in trials))
        line(ax, self.best.t, self.best.pilot, COLORS["kde"], zorder=2.5)
        heading(sheet, FIT.left, 14, "Pilot + adjustment = result")
        curves = [("pilot KDE", COLORS["kde"], "-"), ("result", COLORS["fit"], "-")]
        marks = [("mode", COLORS["mode"], "o"), ("active constraint", INK, "|")]
        key(sheet, FIT.left, 36, curves + marks)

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
        now, least = self.shown, self.best.cost
        mode, best = (position(a.mode, self.span) for a in (now, self.best))
        opening = f"With bandwidth {rough(now.bandwidth)} and the mode at {mode}, "
        if now.cost * self.span < 1e-9:
            return (
                f"{opening}the pilot already rises and then falls: it needs no adjustment, and the "
                "cost is 0. Lower the bandwidth, or drag the mode, to give it work."
            )
        marked = now.active & (now.t >= self.xlim[0]) & (now.t <= self.xlim[1])
        opening += (
            f"the adjustment costs {rough(now.cost)}, and constraints hold the result level at "
            f"{plural(int(marked.sum()), 'marked point')}. "
        )
        if now.cost <= 1.005 * least:
            return f"{opening}This is the cheapest mode; drag it to see what the others cost."
        if now.cost > 1000 * least:
            return f"{opening}With the mode at {best} it would cost next to nothing."
        return f"{opening}That is {rough(now.cost / least)} times the least cost, found at {best}."


class AdjustmentExplorer(Explorer):
    """See a kernel estimate bent into one mode, and what each place for that mode costs.

    Parameters
    ----------
    x : array_like or str
        The sample, or the name of a data set.
    bandwidth : {"nrd0", "sj"} or float
        The width of the pilot's kernel.
    mode : float, optional
        Where the peak must be. By default, where the adjustment costs least.

    All of these are also attributes that you can set. New data reset the other two.

    Examples
    --------
    >>> AdjustmentExplorer("geyser", bandwidth=3, mode=55).sentence[:39]
    'With bandwidth 3 and the mode at 55.0, '
    """

    x = DataSetting()
    bandwidth = traitlets.Any()
    mode = traitlets.Any()

    _view: AdjustmentView

    def __init__(
        self, x: Any = "geyser", *, bandwidth: str | float = "nrd0", mode: float | None = None
    ) -> None:
        super().__init__(x=x, bandwidth=bandwidth, mode=mode)
        self._on_cost = False  # whether the drag began in the cost panel
        self._reset_with("x", bandwidth="nrd0", mode=None)
        self._width_slider = self._bind(
            "bandwidth", log_slider("Bandwidth", -1, 1, 0.02, readout_format=".3g")
        )
        self._mode_slider = self._bind("mode", slider("Mode", 0, 1, 0.01), rebuild=False)
        self._best = checkbox("Cheapest mode", "Keep the mode where the adjustment costs least")
        self._when(self._best, "value", self._follow)
        menu = self._bind("x", data_menu(), other="your data")
        self._start([[menu, self._width_slider, self._mode_slider, self._best]])

    def _build(self) -> AdjustmentView:
        data = load(self.x)
        view = AdjustmentView(data, self.bandwidth)
        view.move(self.mode)
        self._usual = float(np.log10(kmodal.steps.adjustment(data.x).bandwidth))
        return view

    def _follow(self) -> None:
        self.mode = None if self._best.value else self._view.shown.mode

    def _update(self) -> None:
        view = self._view
        if not self._stale:
            view.move(self.mode)
            set_range(
                self._width_slider, self._usual - 0.7, self._usual + 0.6, view.shown.bandwidth
            )
            set_range(self._mode_slider, *view.xlim, view.shown.mode)
        self._best.value = self.mode is None

    def _pointer(self, event: Pointer) -> None:
        if event.kind == "down":
            self._on_cost = COST.holds(event.x, event.y)
        ax = self._view.right if self._on_cost else self._view.top
        self.mode = float(np.clip(event.on(ax)[0], *ax.get_xlim()))
