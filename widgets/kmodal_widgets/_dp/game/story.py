"""One game: where the knot may go, where it has been, and what to say of it."""

import numpy as np

import kmodal
from kmodal._base.types import Floats
from kmodal._core.dp import TIE
from kmodal._display.plot import window

from ..._kit.by_hand import ByHand
from ..._kit.text import number, plural, position

START = 0.75  # the share of the points that lie left of the knot at first
CLOSE = 1.0  # nats


class Game:
    """`fit` has the player's knot, and `tried` the log-likelihood of every place so far."""

    def __init__(self, x: Floats, knot: float | None) -> None:
        self.machine = kmodal.fit(x, 2)
        self._hand = ByHand(self.machine, "adjusted_kde")
        self.places = self._hand.allowed(self.machine.knots, 0)
        self.span = float(np.ptp(window(x)))
        self.tried: dict[float, float] = {}
        self._start = self.nearest(float(np.quantile(x, START)))
        spaced = [self._start, *self.places[:: 1 + len(self.places) // 12]]
        self.poor = min(self._hand.fit([place]).loglik for place in spaced)  # it sets the scale
        self.move(knot)

    def nearest(self, target: float) -> float:
        """The allowed place that is nearest to `target`."""
        return float(self.places[np.abs(self.places - target).argmin()])

    def move(self, target: float | None) -> None:
        """Put the knot as near to `target` as it can go, or for None back at the start."""
        self.knot = self._start if target is None else self.nearest(target)
        self.fit = self._hand.fit([self.knot])
        self.tried[self.knot] = self.fit.loglik

    @property
    def caught_up(self) -> bool:
        """Whether the player has ever scored as much as the machine."""
        return max(self.tried.values()) > self.machine.loglik - TIE

    def sentence(self) -> str:
        """The knot, its score, and how that compares with the machine's."""
        left, right = self.fit.counts.tolist()
        lead = self.fit.loglik - self.machine.loglik
        printed = abs(round(self.fit.loglik, 2) - round(self.machine.loglik, 2))
        margin = number(printed, 2) if printed else "less than 0.01"
        if lead > TIE:
            verdict = f"You beat the machine by {margin}! It tries only about two dozen places."
        elif lead > -TIE:
            verdict = "You have matched the machine. Can any place do better?"
        else:
            advice = "Close!" if lead > -CLOSE else "Drag the knot to raise your score."
            verdict = f"The machine is ahead by {margin}. {advice}"
        return (
            f"A knot at {position(self.knot, self.span)}, with {plural(left, 'point')} on its left "
            f"and {right:,} on its right, scores {number(self.fit.loglik, 2)}. {verdict}"
        )
