"""An explorer as a web page that needs no kernel. `recording.js` is the other half.

A recording holds a frame for each step of the timeline, and one for each position of a few
controls. The browser only chooses among these frames.
"""

import base64
import itertools
import json
import math
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .canvas import WIDTH, Box, Canvas, View, to_pixels
from .explorer import Explorer
from .frames import Frame, Stream, describe
from .picture import asset

PIXELS = 3 * WIDTH // 2  # across each frame, so that it stays sharp on a dense screen
# The leading digits of the round numbers on a logarithmic slider.
FINE = 1, 1.1, 1.2, 1.3, 1.5, 1.7, 2, 2.2, 2.5, 2.7, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9
COARSE = 1, 1.5, 2, 3, 5, 7


class Area(NamedTuple):
    """A part of the picture in which the pointer moves a control to the nearest of `targets`.

    A target is (x, y, the index of a stop), in pixels. A coordinate that is None does not count.
    """

    box: Box
    cursor: str
    targets: Sequence[tuple[float | None, float | None, int]]

    @classmethod
    def click(cls, box: Box, stop: int) -> "Area":
        """A click anywhere in `box` chooses one stop."""
        return cls(box, "pointer", [(None, None, stop)])


class Control(NamedTuple):
    """A slider or a menu of a recording. `stops` has the name and the value of each position.

    The stop at index `start` is the explorer's own setting. Controls are recorded in every
    combination, but one that is `alone` only with the others at their start.
    """

    label: str
    stops: dict[str, Any]
    start: int = 0
    areas: Sequence[Area] = ()
    menu: bool = False
    alone: bool = False

    @classmethod
    def slider(
        cls, label: str, values: Iterable[float], now: float, name: Callable[[Any], str]
    ) -> "Control":
        """A slider over `values` and the present setting. Values with one name share a stop."""
        named = {name(value): value for value in [*values, now]}
        stops = dict(sorted(named.items(), key=lambda stop: stop[1]))
        return cls(label, stops, list(stops).index(name(now)))

    def dragged(self, box: Box, ax: Axes, axis: str) -> "Control":
        """The same control, which a drag in `box` now moves along the "x" or "y" axis of `ax`."""
        places = [to_pixels(ax, value, value) for value in self.stops.values()]
        if axis == "x":
            area = Area(box, "ew-resize", [(x, None, i) for i, (x, _) in enumerate(places)])
        else:
            area = Area(box, "ns-resize", [(None, y, i) for i, (_, y) in enumerate(places)])
        return self._replace(areas=[*self.areas, area])


def round_numbers(low: float, high: float, digits: Sequence[float] = FINE) -> list[float]:
    """The numbers from `low` to `high` that are one of `digits` times a power of ten."""
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    numbers = (float(f"{digit}e{power}") for power in powers for digit in digits)
    return [number for number in numbers if low <= number <= high]


class RecordableExplorer(Explorer):
    """An explorer that can save itself as a web page. A subclass says which controls that has."""

    # For subclasses to define

    def _controls(self, view: Any) -> list[Control]:
        """The controls of a recording of `view`, which has been drawn once."""
        return []

    def _pose(self, view: Any, *values: Any) -> View:
        """The view for one value of each control. It may be `view` itself, changed."""
        raise NotImplementedError

    def _fresh_view(self) -> View:
        """A view of the present settings, with no trace of what the user has clicked."""
        return self._build()

    # The machinery

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """Save the explorer as one web page, which needs no kernel or network.

        The page has the explorer's main controls, which the mouse and the keyboard can move.

        Parameters
        ----------
        path : str or path
            The file to write.
        """
        with self._lock:
            self._write_page(path, self._exported(), [], controlled=True)

    def _exported(self) -> View:
        if self.error:
            raise ValueError(f"The present settings cannot be exported. {self.error}")
        return self._fresh_view()

    def _write_page(
        self, path: str | os.PathLike[str], view: View, steps: list[int], controlled: bool
    ) -> None:
        film = self._record(view, steps, controlled)
        film["narrow"] = self._record(view, steps, controlled) if view.make_narrow() else None
        parts = {
            "title": type(self).__name__,
            "style": asset("player.css", "recording.css"),
            "player": asset("screen.js", "player.js", "recording.js"),
            "film": json.dumps(film, ensure_ascii=False, default=float).replace("<", "\\u003c"),
        }
        Path(path).write_text(Template(asset("page.html")).substitute(parts), encoding="utf-8")

    def _record(self, view: View, steps: list[int], controlled: bool) -> dict[str, Any]:
        """All that the page's script needs. With no `steps` the picture has no timeline."""
        canvas, stream = Canvas(), Stream(effort=9)

        def shoot(view: View, step: int) -> Frame:
            frame = describe(view, step) | stream.pack(canvas.paint(view, step, PIXELS))
            data = base64.b64encode(frame["data"]).decode()
            return frame | {"data": data, "hotspots": [], "trace": view.trace()}

        def posed(stops: Sequence[int]) -> View:
            values = (list(c.stops.values())[i] for c, i in zip(controls, stops, strict=True))
            return self._pose(view, *values)

        frames = [shoot(view, step) | {"step": i} for i, step in enumerate(steps or [0])]
        controls = self._controls(view) if controlled else []
        frames += [shoot(posed(stops), 0) | {"stops": stops} for stops in _positions(controls)]
        if controls:
            posed([control.start for control in controls])
        phases = [
            [name, int(np.argmax(np.array(steps) >= first))]
            for name, first in view.phases
            if first <= max(steps, default=-1)
        ]
        return {
            "steps": len(steps),
            "phases": phases,
            "size": [WIDTH, view.height],
            "tiles": view.tiles(),
            "controls": [c._asdict() | {"stops": list(c.stops)} for c in controls],
            "frames": frames,
        }


def _positions(controls: Sequence[Control]) -> list[tuple[int, ...]]:
    """Every recorded combination of stops, apart from the start."""
    start = tuple(control.start for control in controls)
    together = ([c.start] if c.alone else range(len(c.stops)) for c in controls)
    found = list(itertools.product(*together))
    for j, control in enumerate(controls):
        if control.alone:
            found += [(*start[:j], i, *start[j + 1 :]) for i in range(len(control.stops))]
    return [stops for stops in found if stops != start]
