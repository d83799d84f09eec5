"""The base of the explorers that animate: one timeline, one player, and the exports."""

import os
from collections.abc import Iterable
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from kmodal._base.checks import check_int, check_number

from . import export
from .controls import button, dropdown, reveal, set_range, slider
from .explorer import Explorer, Rows

SECONDS = 0.5  # a step at normal speed
SPEEDS = {"¼×": 0.25, "½×": 0.5, "1×": 1.0, "2×": 2.0, "4×": 4.0, "16×": 16.0}
MOST_PHASES = 5


class AnimatedExplorer(Explorer):
    """An explorer whose view has steps. The browser sets the pace, by asking for each frame."""

    step = traitlets.Int(0, help="The step on show, from 0 to n_steps - 1.")
    n_steps = traitlets.Int(1, read_only=True, help="The length of the timeline.")
    playing = traitlets.Bool(False, help="Whether the animation is running.")

    def __init__(self, step: int = 0, **settings: Any) -> None:
        first = check_int("step", step, -(10**9))
        super().__init__(**settings)
        self._timeline = self._view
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
            export.gif(self._canvas, self._view, self._chosen(steps), seconds, path)

    def save_html(self, path: str | os.PathLike[str], steps: Iterable[int] | None = None) -> None:
        """Save the animation as one web page with its own player, which needs no kernel or network.

        `path` and `steps` are as in `save_gif`.
        """
        with self._lock:
            name = type(self).__name__
            export.page(self._canvas, self._view, self._chosen(steps), SECONDS, name, path)

    def _chosen(self, steps: Iterable[int] | None) -> list[int]:
        if self.error:
            raise ValueError(f"The present settings cannot be exported. {self.error}")
        self._go(self.step)  # stops playback, and leaves any detour from the timeline
        steps = range(self.n_steps) if steps is None else steps
        chosen = [check_int("step", step, 0, self.n_steps - 1) for step in steps]
        if not 1 <= len(chosen) <= export.MAX_FRAMES:
            raise ValueError(
                f"An export holds 1 to {export.MAX_FRAMES} steps, not {len(chosen)}. "
                f"Choose some, for example steps=range(0, {self.n_steps}, "
                f"{self.n_steps // export.MAX_FRAMES + 1})."
            )
        return chosen

    def _waits(self) -> bool:
        """Whether playback stops at the present step."""
        return self.step == self.n_steps - 1

    def _start(self, above: Rows, below: Rows = ()) -> None:
        self._play = button("Play", self._toggle, icon="play").add_class("kmodal-play")
        self._slider = slider("Step", 0, 1)
        self._when(self._slider, "value", lambda: self._go(self._slider.value))
        self._speed = dropdown("Speed", SPEEDS)
        self._speed.value = 1.0
        self._speed.observe(lambda _: self._pace(), "value")
        self._jumps = [self._jump_button(phase) for phase in range(MOST_PHASES)]
        player = [
            button("", lambda: self._go(self.step - 1), "Step back", "step-backward"),
            self._play,
            button("", lambda: self._go(self.step + 1), "Step forward", "step-forward"),
            self._slider,
            ipywidgets.HBox(self._jumps).add_class("kmodal-phases"),
            self._speed,
        ]
        self._when(self, "step", lambda: self._refresh(self._stepped))
        self.observe(lambda _: self._pace(), "playing")
        super()._start([*above, player], below)
        self.children[len(above)].add_class("kmodal-player")

    def _jump_button(self, phase: int) -> ipywidgets.Button:
        return button("Phase", lambda: self._go(self._view.phases[phase][1]))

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

        self._refresh(move)

    def _toggle(self) -> None:
        if not self.playing and self.step == self.n_steps - 1:
            self.step = 0
        self.playing = not self.playing

    def _pace(self) -> None:
        rest = SECONDS * self._view.pace(self.step) / self._speed.value
        self._picture.rest = rest if self.playing else 0
        name = "Pause" if self.playing else "Play"
        self._play.description, self._play.tooltip, self._play.icon = name, name, name.lower()

    def _receive(self, message: dict[str, Any]) -> None:
        if message["kind"] != "next":
            super()._receive(message)
            if message["kind"] == "closed" and self._lifetime and not self._lifetime.views:
                self.playing = False
        elif self.playing and message["frame"] == self._picture.frame:
            self.step += 1
            if self._waits() or message["frame"] == self._picture.frame:
                self.playing = False

    def _fail(self, message: str) -> None:
        self.playing = False
        super()._fail(message)

    def _draw(self) -> None:
        if self._view is not self._timeline:
            self._keep_place()
        phases = [*self._view.phases, ("", self.n_steps)]
        set_range(self._slider, 0, self.n_steps - 1, self.step)
        for index, jump in enumerate(self._jumps):
            reveal(jump, index < len(phases) - 1)
            if index < len(phases) - 1:
                (name, first), (_, stop) = phases[index : index + 2]
                jump.description, jump.tooltip = name, f"Jump to: {name}"
                current = first <= self.step < stop
                (jump.add_class if current else jump.remove_class)("kmodal-current")
        self._pace()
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
