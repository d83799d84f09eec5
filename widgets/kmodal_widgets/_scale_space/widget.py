"""The explorer of the kernel estimate at every bandwidth."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import traitlets

from .._kit.controls import (
    button,
    check_panels,
    data_menu,
    dropdown,
    load,
    log_slider,
    reveal,
    set_range,
)
from .._kit.explorer import DataSetting
from .._kit.picture import Pointer
from .._kit.recording import Area, Control, RecordableExplorer, round_numbers
from .._kit.text import rough
from .view import PANELS, ScaleSpaceView

LEVELS = {"1%": 0.01, "5%": 0.05, "10%": 0.1, "20%": 0.2}


class ScaleSpaceExplorer(RecordableExplorer):
    """Move one bandwidth through the kernel estimate, the SiZer map and the mode tree.

    Parameters
    ----------
    x : array_like or str
        The sample, or the name of a data set.
    bandwidth : {"nrd0", "sj"} or float
        The standard deviation of the kernel. The map widens to hold it.
    alpha : float
        As in `kmodal.sizer`.
    panels : tuple of "count", "sizer" and "tree"
        What to show beside the curve: the number of modes, the SiZer map, the mode tree.

    All of these are also attributes that you can set. New data reset the bandwidth.

    Examples
    --------
    >>> ScaleSpaceExplorer("geyser", bandwidth=10).sentence[:36]
    'With bandwidth 10 the KDE has 1 mode'
    """

    x = DataSetting()
    bandwidth = traitlets.Any()
    alpha = traitlets.Any()
    panels = traitlets.Any()

    _view: ScaleSpaceView
    _held = ""  # the panel in which the drag began

    def __init__(
        self,
        x: Any = "geyser",
        *,
        bandwidth: str | float = "nrd0",
        alpha: float = 0.05,
        panels: Sequence[str] = PANELS,
    ) -> None:
        super().__init__(x=x, bandwidth=bandwidth, alpha=alpha, panels=panels)
        self._when(self, "panels", lambda: self._refresh(rebuild=True))
        self._tie_to_data(bandwidth="nrd0")
        self._slider = log_slider("Bandwidth", -1, 1, 0.02)
        self._rules = [
            button(name, partial(setattr, self, "bandwidth", rule), f"Use the bandwidth {rule!r}")
            for name, rule in (("Rule of thumb", "nrd0"), ("Sheather-Jones", "sj"))
        ]
        self._level = dropdown("Level", LEVELS, "SiZer's chance of a false colour")
        settings = [
            self._bind("x", data_menu(), other="your data"),
            self._bind("bandwidth", self._slider, rebuild=False),
            *self._rules,
            self._bind("alpha", self._level),
        ]
        self._start([settings])

    def _build(self) -> ScaleSpaceView:
        panels = check_panels(self.panels, PANELS)
        return ScaleSpaceView(load(self.x), self.bandwidth, self.alpha, panels)

    def _update(self) -> None:
        if self._stale:
            return
        view = self._view
        reveal(self._level, "sizer" in view.panels)
        for rule in self._rules:
            reveal(rule, bool(view.panels))
        view.move(self.bandwidth)
        if not view.covers(view.kde.bandwidth):
            self._view = view = self._build()
        low, high = np.log10(view.tree.bandwidths[[0, -1]])
        h, slider = view.kde.bandwidth, self._slider
        inside = 0 <= round(slider.min - low, 5) < slider.step and slider.max == high
        if not (inside and np.isclose(slider.value, h, 1e-5, 0)):  # put a stop exactly at h
            set_range(slider, low + max(np.log10(h) - low, 0) % slider.step, high, h)

    def _controls(self, view: ScaleSpaceView) -> list[Control]:
        widths = round_numbers(*view.tree.bandwidths[[0, -1]])
        control = Control.slider("Bandwidth", widths, view.kde.bandwidth, rough)
        for name, ax in view.maps.items():
            control = control.dragged(view.boxes[name], ax, "y")
        if "count" in view.panels:
            control = control.dragged(view.boxes["count"], view.count, "x")
        if not view.panels:  # no panel has an axis of bandwidths, so the curve acts as a slider
            left, _, width, _ = box = view.boxes["curve"]
            xs = np.linspace(left, left + width, len(control.stops))
            area = Area(box, "ew-resize", [(x, None, stop) for stop, x in enumerate(xs)])
            control = control._replace(areas=[*control.areas, area])
        return [control]

    def _pose(self, view: ScaleSpaceView, *values: Any) -> ScaleSpaceView:
        view.move(*values)
        return view

    def _pointer(self, event: Pointer) -> None:
        view = self._view
        if event.kind == "down":
            self._held = next((p for p in view.panels if view.boxes[p].holds(*event[1:])), "")
        if self._held not in view.panels:
            return
        h = event.on(view.count)[0] if self._held == "count" else event.on(view.maps[self._held])[1]
        self.bandwidth = float(np.clip(float(f"{h:.3g}"), *view.tree.bandwidths[[0, -1]]))
