"""The thin layer in the browser: it shows frames, says when it has, and reports the pointer."""

from pathlib import Path
from typing import NamedTuple

import anywidget
import traitlets
from matplotlib.axes import Axes

from .canvas import WIDTH


def asset(name: str) -> str:
    """The text of a file in `static/`."""
    return (Path(__file__).with_name("static") / name).read_text(encoding="utf-8")


class Pointer(NamedTuple):
    """A "down", "move" or "up" that began in a hotspot, at a place in the view's pixels."""

    kind: str
    x: float
    y: float

    def on(self, ax: Axes) -> tuple[float, float]:
        """The same place in the data coordinates of `ax`. It may be outside the panel."""
        whole = ax.figure.bbox
        scale = whole.width / WIDTH
        x, y = ax.transData.inverted().transform((self.x * scale, whole.height - self.y * scale))
        return float(x), float(y)


class Picture(anywidget.AnyWidget):
    """An image that stays in place. `picture.js` is its other half."""

    _esm = traitlets.Unicode(asset("picture.js")).tag(sync=True)
    _css = traitlets.Unicode(asset("style.css")).tag(sync=True)

    value = traitlets.Bytes().tag(sync=True)
    frame = traitlets.Int().tag(sync=True)  # counts the frames sent
    size = traitlets.List([WIDTH, 1]).tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    hotspots = traitlets.Any([]).tag(sync=True)  # left, top, width, height and cursor of each
    rest = traitlets.Float().tag(sync=True)  # seconds until the next frame; 0 when paused
    busy = traitlets.Bool().tag(sync=True)
