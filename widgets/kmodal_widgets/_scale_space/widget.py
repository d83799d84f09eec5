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
from .._kit.explorer import DataSetting, Explorer
from .._kit.picture import Pointer
from .view import COUNT, PANELS, ScaleSpaceView

LEVELS = {"1%": 0.01, "5%": 0.05, "10%": 0.1, "20%": 0.2}


class ScaleSpaceExplorer(Explorer):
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
    _across = False  # whether the drag began in the panel whose bandwidths run across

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
        self._reset_with("x", bandwidth="nrd0")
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
        self._slider.readout_format = ".3r" if low > -4 and high < 6 else ".3g"
        h, slider = view.kde.bandwidth, self._slider
        inside = 0 <= round(slider.min - low, 5) < slider.step and slider.max == high
        if not (inside and np.isclose(slider.value, h, 1e-5, 0)):  # put a stop exactly at h
            set_range(slider, low + max(np.log10(h) - low, 0) % slider.step, high, h)

    def _pointer(self, event: Pointer) -> None:
        view = self._view
        if event.kind == "down":
            self._across = COUNT.holds(event.x, event.y)
        h = event.on(view.count)[0] if self._across else event.on(view.maps[0])[1]
        self.bandwidth = float(np.clip(float(f"{h:.3g}"), *view.tree.bandwidths[[0, -1]]))
