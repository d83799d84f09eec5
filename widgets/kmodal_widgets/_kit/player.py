"""The base of the explorers that animate: one timeline, and the exports.

The browser keeps the clock (`player.js`). It asks for the frames that it will soon need, and says
where it is. The kernel follows, and overrules it only when Python or a setting moves the timeline.
"""

import os
from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from kmodal._base.checks import check_int, check_number

from . import export
from .canvas import Canvas
from .explorer import Rows
from .frames import SECONDS
from .recording import RecordableExplorer


class AnimatedExplorer(RecordableExplorer):
    """An explorer whose view has steps."""

    step = traitlets.Int(0, help="The step on show, from 0 to n_steps - 1.")
    n_steps = traitlets.Int(1, read_only=True, help="The length of the timeline.")
    playing = traitlets.Bool(False, help="Whether the animation is running.")

    def __init__(self, step: int = 0, **settings: Any) -> None:
        first = check_int("step", step, -(10**9))
        super().__init__(**settings)
        self._timeline = self._view
        self._film: Hashable = None  # all that the frames in the browser depend on
        self._known: dict[str, Any] = {}  # `step` and `playing`, as the browser has them
        self._moved = 0  # the last order that changed either
        self.set_trait("n_steps", self._view.n_steps)
        self.step = first + self.n_steps if first < 0 else first

    def save_gif(
        self, path: str | os.PathLike[str], steps: Iterable[int] | None = None, speed: float = 1
    ) -> None:
        """Save the animation, with its sentences, as a GIF.

        Parameters
        ----------
        path : str or path
            The file to write.
        steps : iterable of int, optional
            The steps to include; all by default.
        speed : float
            At 1, most steps last half a second.
        """
        seconds = SECONDS / check_number("speed", speed, positive=True)
        with self._lock:
            view = self._exported()
            export.gif(Canvas(), view, _chosen(steps, view.n_steps), seconds, path)

    def save_html(self, path: str | os.PathLike[str], steps: Iterable[int] | None = None) -> None:
        """Save the animation as one web page with its own player, which needs no kernel or network.

        `path` and `steps` are as in `save_gif`. If you choose steps, the page has only those, and
        no other control than the player's.
        """
        with self._lock:
            view = self._exported()
            self._write_page(path, view, _chosen(steps, view.n_steps), controlled=steps is None)

    def _start(self, above: Rows, below: Rows = (), more: Sequence[ipywidgets.Widget] = ()) -> None:
        for name in ("step", "playing"):
            self._when(self, name, partial(self._overrule, name))
        super()._start(above, below, more)

    def _overrule(self, name: str) -> None:
        if getattr(self, name) != self._known.get(name):
            self._refresh(self._stepped if name == "step" or self.playing else None)

    def _stepped(self) -> None:
        """Called when the timeline is moved, before the frame is drawn."""

    @traitlets.validate("step")
    def _clip(self, proposal: Any) -> int:
        return max(0, min(proposal["value"], self.n_steps - 1))

    def _step(self) -> int:
        return self.step

    def _go(self, step: int) -> None:
        def move() -> None:
            self.playing, self.step = False, step
            self._stepped()
            self._known.clear()

        self._refresh(move)

    def _answer_browser(self, kind: str, message: dict[str, Any]) -> None:
        if kind == "at":
            return self._keep_up(message)
        missed = kind == "opened" and message.get("last") != self._stream.count
        if missed and message.get("order", 0) < self._moved:  # else its user's place stands
            self._known.clear()
        super()._answer_browser(kind, message)
        if kind == "closed" and self._lifetime and not self._lifetime.views:
            self.playing = False

    def _keep_up(self, message: dict[str, Any]) -> None:
        """Go where the browser is, and send the frames that it wants."""
        before = self.step
        for name in ("step", "playing"):
            if message["order"] == self._orders:  # a user's observer, too, may give an order
                self._known[name] = message[name]
                setattr(self, name, message[name])
        if message["order"] != self._orders:
            return  # the browser will speak again when it has the latest
        with self._guarded():
            self._stepped()
            self._update()
            if self._film != self._edition():
                return self._draw()
            if self.step != before or not self._picture.notice:
                self._tell(self._view.sentence(self.step))
            for step in message["want"]:
                self._picture.frame = self._frame(step)

    def _edition(self) -> Hashable:
        return self._view, self._view.scene(), self._view.edition(), self._width

    def _order(self) -> dict[str, Any]:
        view, now = self._view, {"step": self.step, "playing": self.playing}
        if self._film != self._edition():
            self._film, self._films = self._edition(), self._films + 1
        moves = {name: value for name, value in now.items() if value != self._known.get(name)}
        if view.aside() or moves.get("playing") is False:  # the browser may have played on
            moves = now
        self._known, self._moved = dict(now), self._orders if moves else self._moved
        timeline = {"steps": self.n_steps, "phases": [*map(list, view.phases)]}
        return {**timeline, **now, "moves": [*moves], "aside": view.aside()}

    def _fail(self, message: str) -> None:
        self.playing = False
        super()._fail(message)

    def _draw(self) -> None:
        if self._view is not self._timeline:
            self._keep_place()
        super()._draw()

    def _keep_place(self) -> None:
        """After a change of settings, stay at the start, at the end, or as far into the phase."""
        old, new, step = self._timeline, self._view, self.step
        marks = [[0, *(first for _, first in view.phases), view.n_steps - 1] for view in (old, new)]
        if len(marks[0]) != len(marks[1]):
            marks = [[0, old.n_steps - 1], [0, new.n_steps - 1]]
        self._timeline = new
        self.set_trait("n_steps", new.n_steps)
        self.step = round(float(np.interp(step, marks[0], marks[1]))) if step else 0


def _chosen(steps: Iterable[int] | None, total: int) -> list[int]:
    """The checked steps of an export, from a timeline of `total` steps."""
    steps = range(total) if steps is None else steps
    chosen = [check_int("step", step, 0, total - 1) for step in steps]
    if not 1 <= len(chosen) <= export.MAX_FRAMES:
        raise ValueError(
            f"An export holds 1 to {export.MAX_FRAMES} steps, not {len(chosen)}. "
            f"Choose some, for example steps=range(0, {total}, {total // export.MAX_FRAMES + 1})."
        )
    return chosen
