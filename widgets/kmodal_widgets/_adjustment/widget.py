"""The explorer of the adjusted KDE."""

from typing import Any

import numpy as np
import traitlets
from matplotlib.ticker import MaxNLocator

import kmodal

from .._kit.controls import checkbox, data_menu, load, log_slider, set_range, slider
from .._kit.explorer import DataSetting
from .._kit.picture import Pointer
from .._kit.recording import Control, RecordableExplorer, round_numbers
from .._kit.text import position, rough
from .view import CHANGE, COST, FIT, AdjustmentView

RECORDED_MODES = 45  # at most


class AdjustmentExplorer(RecordableExplorer):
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
        self._tie_to_data(bandwidth="nrd0", mode=None)
        self._width_slider = self._bind("bandwidth", log_slider("Bandwidth", -1, 1, 0.02))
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

    def _controls(self, view: AdjustmentView) -> list[Control]:
        (low, high), cheapest = view.xlim, view.best.mode
        even = MaxNLocator(RECORDED_MODES, steps=[1, 2, 5, 10]).tick_values(low, high)
        places = [*(place for place in even if low <= place <= high), cheapest]

        def name(place: float) -> str:
            return "cheapest" if place == cheapest else position(place, view.span)

        mode = Control.slider("Mode", places, cheapest if self.mode is None else self.mode, name)
        for box, ax in (FIT, view.top), (CHANGE, view.middle), (COST, view.right):
            mode = mode.dragged(box, ax, "x")
        widths = round_numbers(10 ** (self._usual - 0.7), 10 ** (self._usual + 0.6))
        return [
            Control.slider("Bandwidth", widths, view.best.bandwidth, rough)._replace(alone=True),
            mode._replace(stops=mode.stops | {"cheapest": None}, alone=True),
        ]

    def _pose(self, view: AdjustmentView, *values: Any) -> AdjustmentView:
        bandwidth, mode = values
        view = view if bandwidth == view.best.bandwidth else AdjustmentView(view.data, bandwidth)
        view.move(mode)
        return view

    def _follow(self) -> None:
        self.mode = None if self._best.value else self._view.shown.mode

    def _update(self) -> None:
        view = self._view
        if not self._stale:
            view.move(self.mode)
            slider, h = self._width_slider, view.shown.bandwidth
            place, step = np.log10(h), slider.step  # a stop lies at h, even beyond the usual ends
            low = place - step * max(0, round((place - self._usual + 0.7) / step))
            low = slider.min if abs(low - slider.min) < 1e-6 else low
            set_range(slider, low, max(self._usual + 0.6, place), h)
            set_range(self._mode_slider, *view.xlim, view.shown.mode)
        self._best.value = self.mode is None

    def _pointer(self, event: Pointer) -> None:
        if event.kind == "down":
            self._on_cost = COST.holds(event.x, event.y)
        ax = self._view.right if self._on_cost else self._view.top
        self.mode = float(np.clip(event.on(ax)[0], *ax.get_xlim()))
