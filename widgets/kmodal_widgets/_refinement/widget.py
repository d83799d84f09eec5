"""The explorer of multi-grid refinement."""

from typing import Any

import numpy as np
import traitlets

import kmodal
from kmodal._base.checks import check_int

from .._kit.controls import (
    cells_of,
    check_grid,
    checkbox,
    data_menu,
    display_value,
    load,
    set_range,
    slider,
)
from .._kit.explorer import DataSetting
from .._kit.player import AnimatedExplorer
from .view import RefinementView

MOST_MODES, MOST_CELLS, MOST_CANDIDATES, MOST_ROUNDS = 6, 100, 41, 6  # that there is room for


class RefinementExplorer(AnimatedExplorer):
    """Watch a fine grid around each knot improve the fit, and count what that costs.

    Parameters
    ----------
    x : array_like or str
        The sample, or the name of a data set or of a mixture to draw from.
    k : int, optional
        The number of modal intervals, from 2 to 6. By default 3 for "three_normals", else 2.
    grid : int or array_like
        The number M of even cells in the coarse grid, or its candidate knots.
    size : int
        The number L of candidates for each knot, up to 41.
    radius : float, optional
        The radius r of the first windows. By default, the widest that keeps them apart.
    rounds : int
        How many times to refine, up to 6. Each round zooms in on the last.
    fitter : str or fitter
        As in `kmodal.fit`.
    step : int
        The step to begin at; -1 is the last.

    All of these are also attributes that you can set. New data reset the radius, and replace a
    list of knots by as many even cells.

    Examples
    --------
    >>> RefinementExplorer("geyser", grid=5).sentence[:31]
    'On a coarse grid of M = 5 cells'
    """

    x = DataSetting()
    k = traitlets.Any()
    grid = traitlets.Any()
    size = traitlets.Any()
    radius = traitlets.Any()
    rounds = traitlets.Any()
    fitter = traitlets.Any()

    _view: RefinementView

    def __init__(
        self,
        x: Any = "three_normals",
        k: int | None = None,
        *,
        grid: Any = 8,
        size: int = 9,
        radius: float | None = None,
        rounds: int = 3,
        fitter: Any = "adjusted_kde",
        step: int = 0,
    ) -> None:
        if k is None:
            k = 3 if isinstance(x, str) and x == "three_normals" else 2
        settings = {"grid": grid, "size": size, "radius": radius, "rounds": rounds}
        super().__init__(step, x=x, k=k, fitter=fitter, **settings)
        self._tie_to_data(radius=None, grid=lambda: cells_of(self.grid))
        self._when(self, "fitter", lambda: self._refresh(rebuild=True))
        self._cells = self._bind("grid", slider("Cells M", 2, 30))
        self._radius = self._bind("radius", slider("Radius r", 0, 1, 0.01))
        self._usual = checkbox("Default r", "The widest windows that leave a gap between them")
        self._when(self._usual, "value", self._follow)
        settings_row = [
            self._bind("x", data_menu(), other="your data"),
            self._bind("k", slider("Modes K", 2, 5)),
            self._cells,
            self._bind("size", slider("Candidates L", 2, 21)),
        ]
        more = [self._bind("rounds", slider("Rounds", 1, 4)), self._radius, self._usual]
        self._start([settings_row], more=more)

    def _build(self) -> RefinementView:
        data, k = load(self.x), check_int("k", self.k, 1, MOST_MODES)
        if k == 1:
            raise ValueError("One piece has no knot to refine. Use K = 2 or more.")
        record = kmodal.steps.refinement(
            data.x,
            k,
            fitter=self.fitter,
            grid=check_grid(data.x, k, self.grid, MOST_CELLS),
            size=check_int("size", self.size, 1, MOST_CANDIDATES),
            radius=self.radius,
            rounds=check_int("rounds", self.rounds, 1, MOST_ROUNDS),
        )
        return RefinementView(data, record, self.size)

    def _follow(self) -> None:
        self.radius = None if self._usual.value else self._view.rounds[0].radius

    def _update(self) -> None:
        view = self._view
        self._usual.value = self.radius is None
        if not self._stale:
            radius = view.rounds[0].radius
            set_range(self._radius, view.span / 500, max(view.span / 4, radius), radius)
            if not np.isscalar(self.grid):
                display_value(self._cells, len(view.fits[0].tables.S), "", stretch=True)
