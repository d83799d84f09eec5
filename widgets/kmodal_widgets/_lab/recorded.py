"""What a recording of DataLab can do: move the first knot of the paper's fit."""

from typing import Any

from .._kit.recording import Control, RecordableExplorer
from .._kit.text import position
from .view import LabView

MOST_RECORDED = 50  # places for the knot


class RecordedLab(RecordableExplorer):
    def _controls(self, view: LabView) -> list[Control]:
        knots = view.shown.knots
        if not len(knots):
            return []
        places = view.hand.allowed(knots, 0)
        places = places[:: 1 + len(places) // MOST_RECORDED]
        control = Control.slider("Position", places, knots[0], lambda x: position(x, view.span))
        for box, _ in view.hotspots(0):
            control = control.dragged(box, view.top, "x")
        return [control]

    def _pose(self, view: LabView, *values: Any) -> LabView:
        view.forget_tries()
        view.place(view.hand.move(view.shown.knots, 0, *values))
        return view
