"""The explorer of Grenander's estimator and its spike."""

from typing import Any

import ipywidgets
import numpy as np
import traitlets

from kmodal._base.checks import check_int
from kmodal._display.plot import window

from .._kit.controls import button, checkbox, dropdown, explained, load, log_slider, reveal
from .._kit.densities import axis_label
from .._kit.player import AnimatedExplorer
from .._kit.recording import Control, round_numbers
from .._kit.simulated import SourceSetting, truth_of
from .estimates import spike
from .view import CDF, SpikeView

SIZES = (10, 20, 40, 100, 300, 1000, 3000, 10_000, 30_000, 100_000)
GROWTH = (10, 30, 100, 300, 1000, 3000, 10_000, 30_000)
SOURCES = {"Laplace": "laplace", "normal": "normal", "skewed": "skewed"}


class _Source(SourceSetting):
    def validate(self, obj: Any, value: Any) -> Any:
        return super().validate(obj, "laplace" if value is None else value)


class SpikeExplorer(AnimatedExplorer):
    """See why maximum likelihood puts a spike at the mode, and how pooling builds the estimate.

    Parameters
    ----------
    x : str, Mixture or array_like
        A mixture to draw from, or its name. Or a sample, or the name of a data set: these have
        no known truth, and `n` and `seed` do not apply.
    n : int
        The number of points to draw, up to 100,000.
    distance : float
        From the mode to the data point on its left, as a fraction of the gap that holds the mode.
    log : bool
        Show the density on a log scale.
    seed : int
        Fixes the draw. The Resample button adds 1.
    step : int
        The step to begin at; -1 is the last.

    All of these are also attributes that you can set.

    Examples
    --------
    >>> SpikeExplorer([0, 2, 4, 5], distance=0.25, step=-1).sentence[:9]
    'After 1 m'
    """

    x = _Source()
    n = traitlets.Any()
    distance = traitlets.Any()
    log = traitlets.Bool()
    seed = traitlets.Any()

    _view: SpikeView

    def __init__(
        self,
        x: Any = "laplace",
        *,
        n: int = 40,
        distance: float = 0.02,
        log: bool = False,
        seed: int = 0,
        step: int = 0,
    ) -> None:
        super().__init__(step, x=x, n=n, distance=distance, log=bool(log), seed=seed)
        sizes = ipywidgets.SelectionSlider(description="n", options=[(f"{n:,}", n) for n in SIZES])
        gap = log_slider("Distance", -6, -0.3, 0.1)
        explained(gap, "From the mode to a data point, as a fraction of the gap between two points")
        self._sampling = [self._bind("n", sizes), button("Resample", self._resample)]
        self._when(self, "seed", lambda: self._refresh(rebuild=True))
        settings = [
            self._bind("x", dropdown("Data", SOURCES), other="your data"),
            *self._sampling,
            self._bind("distance", gap),
            self._bind("log", checkbox("Log scale"), rebuild=False),
        ]
        self._start([settings])

    def _resample(self) -> None:
        self.seed += 1

    def _build(self) -> SpikeView:
        return self._view_at(self.distance)

    def _view_at(self, distance: float) -> SpikeView:
        truth = truth_of(self.x)
        if truth is None:
            data = load(self.x)
            check_int("The sample's size", len(data.x), 2, 10 * SIZES[-1])
            xlim = window(data.x)
            label = axis_label(data, xlim, CDF.width)
            return SpikeView(spike(data.x, distance), [], xlim, label)
        n, seed = check_int("n", self.n, 2, SIZES[-1]), check_int("seed", self.seed, 0)
        draws = truth.rvs(SIZES[-1], seed)  # every sample is the start of this one
        growth = [spike(draws[:size], distance, truth) for size in GROWTH]
        low, high = np.quantile(truth.rvs(10_000, 0), [0.006, 0.994])
        return SpikeView(spike(draws[:n], distance, truth), growth, (low, high), "x")

    def _fresh_view(self) -> SpikeView:
        return self._pose(None, self.distance)

    def _controls(self, view: SpikeView) -> list[Control]:
        x, point = view.sample.x, view.sample.point
        gap = x[x.searchsorted(point, "right")] - point
        shares = [
            share for share in round_numbers(1e-6, 0.5, (1, 3)) if point + share * gap > point
        ]
        return [Control.slider("Distance", shares, self.distance, lambda share: f"{share:g}")]

    def _pose(self, view: SpikeView | None, *values: Any) -> SpikeView:
        view = self._view_at(*values)
        view.log = self.log
        return view

    def _update(self) -> None:
        self._view.log = self.log
        sizes, resample = self._sampling
        reveal(sizes, bool(self._view.growth))  # a given sample has a size of its own
        resample.disabled = not self._view.growth
