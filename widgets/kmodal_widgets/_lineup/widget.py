"""The explorer that turns a guess by eye into a p-value."""

from typing import Any

import traitlets

from kmodal._base.checks import check_int
from kmodal._display.plot import window

from .._kit.controls import button, data_menu, dropdown, load
from .._kit.densities import axis_label
from .._kit.explorer import DataSetting
from .._kit.picture import Pointer
from .._kit.player import AnimatedExplorer
from .._kit.recording import Area, Control
from .draws import PANELS, line_up
from .view import ASK, ENLARGED, SMALL, LineupView

NO_PICK = 0
PICKS = {"none yet": NO_PICK} | {f"panel {number}": number for number in SMALL}


class LineupExplorer(AnimatedExplorer):
    """Find the real histogram among 19 from the best one-mode fit, then simulate a p-value.

    The test statistic is the log-likelihood that a second mode gains on the bins shown. Far
    outliers, which are not drawn, are left out of it. The p-value is approximate, because the null
    density is fitted. On flat data it is too often small.

    Parameters
    ----------
    x : array_like or str
        The sample, or the name of a data set.
    pick : int
        The panel that the reader takes for the real data, from 1 to 20, or 0 for none. Setting it
        reveals the answer.
    seed : int
        Fixes the simulated samples, and where the real one hides. "New line-up" adds 1.
    step : int
        The step to begin at; -1 is the last.

    All of these are also attributes that you can set. New data or a new seed start a new line-up.

    References
    ----------
    Buja and others (2009), Statistical inference for exploratory data analysis and model
    diagnostics.

    Examples
    --------
    >>> LineupExplorer("faithful_eruptions").pvalue
    0.01
    """

    x = DataSetting()
    pick = traitlets.Any()
    seed = traitlets.Any()

    _view: LineupView

    def __init__(
        self, x: Any = "geyser", *, pick: int = NO_PICK, seed: int = 0, step: int = 0
    ) -> None:
        super().__init__(step, x=x, pick=pick, seed=seed)
        for name in ("x", "seed"):
            self._reset_with(name, pick=NO_PICK, step=ASK, playing=False)
        self._when(self, "seed", lambda: self._refresh(rebuild=True))
        self._reset_with("pick", step=ASK, playing=False)
        pick_menu = self._bind("pick", dropdown("Your pick", PICKS), rebuild=False)
        data = self._bind("x", data_menu(), other="your data")
        self._start([[pick_menu, button("New line-up", self._reseed), data]])

    @property
    def pvalue(self) -> float:
        """The p-value of the hypothesis of one mode, from 99 simulated samples."""
        return self._view.lineup.pvalue()

    def _build(self) -> LineupView:
        data = load(self.x)
        self._checked_pick()
        lineup = line_up(data.x, check_int("seed", self.seed, 0))
        return LineupView(lineup, axis_label(data, window(data.x), ENLARGED.width))

    def _checked_pick(self) -> int | None:
        return check_int("pick", self.pick, NO_PICK, PANELS) or None

    def _update(self) -> None:
        self._view.pick = self._checked_pick()

    def _controls(self, view: LineupView) -> list[Control]:
        areas = [Area.click(box, number) for number, box in SMALL.items()]
        return [Control("Your pick", PICKS, NO_PICK, areas, menu=True)]

    def _pose(self, view: LineupView, *values: Any) -> LineupView:
        (pick,) = values
        view.pick = pick or None
        return view

    def _reseed(self) -> None:
        self.seed += 1

    def _pointer(self, event: Pointer) -> None:
        for number, box in SMALL.items():
            if event.kind == "down" and self._view.asks(self.step) and box.holds(event.x, event.y):
                self.pick = number
