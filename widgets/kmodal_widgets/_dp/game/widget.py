"""The game that opens the course."""

from typing import Any

import traitlets

from kmodal._base.checks import check_number

from ..._kit.controls import data_menu, load, set_range, slider
from ..._kit.explorer import DataSetting
from ..._kit.picture import Pointer
from ..._kit.recording import Control, RecordableExplorer
from ..._kit.text import position
from .view import GameView

MOST_RECORDED = 80  # places for the knot


class KnotGame(RecordableExplorer):
    """Drag one knot across the data, watch the likelihood, and try to beat `kmodal.fit(x, 2)`.

    Parameters
    ----------
    x : array_like or str
        The sample, or the name of a data set.
    knot : float, optional
        Where the knot starts. It goes to the nearest place that splits no tie and leaves both
        pieces enough points. By default, the upper quartile.

    Both are also attributes that you can set. New data start a new game.

    Examples
    --------
    >>> KnotGame("geyser", knot=70.3).sentence[:45]
    'A knot at 70.5, with 109 points on its left a'
    """

    x = DataSetting()
    knot = traitlets.Any()

    _view: GameView

    def __init__(self, x: Any = "geyser", *, knot: float | None = None) -> None:
        super().__init__(x=x, knot=knot)
        self._tie_to_data(knot=None)
        self._when(self, "knot", lambda: self._refresh(rebuild=self._stale))
        self._place = slider("Knot", 0, 1, readout=False)  # it counts the places for a knot
        self._when(self._place, "value", self._slide)
        self._start([[self._place]], more=[self._bind("x", data_menu(), other="your data")])

    def _build(self) -> GameView:
        return GameView(load(self.x), self._target())

    def _target(self) -> float | None:
        return None if self.knot is None else check_number("knot", self.knot)

    def _update(self) -> None:
        game = self._view.game
        if not self._stale:
            game.move(self._target())
            self.knot = game.knot
        set_range(self._place, 0, len(game.places) - 1, int(game.places.searchsorted(game.knot)))

    def _controls(self, view: GameView) -> list[Control]:
        game, ((box, _),) = view.game, view.hotspots(0)
        places = [*game.places[:: 1 + len(game.places) // MOST_RECORDED], *game.machine.knots]
        knot = Control.slider("Knot", places, game.knot, lambda place: position(place, game.span))
        return [knot.dragged(box, view.top, "x")]

    def _pose(self, view: GameView, *values: Any) -> GameView:
        view.game.tried.clear()  # the page draws the places that its own reader has tried
        view.game.move(*values)
        return view

    def _slide(self) -> None:
        self.knot = float(self._view.game.places[self._place.value])

    def _pointer(self, event: Pointer) -> None:
        self.knot = self._view.game.nearest(event.on(self._view.top)[0])
