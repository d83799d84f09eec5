"""The part in the browser: it plays frames, and reports its step and the pointer."""

from pathlib import Path
from typing import NamedTuple

import anywidget
import traitlets
from matplotlib.axes import Axes

from .canvas import WIDTH

SCRIPTS = "screen.js", "player.js", "feed.js", "controls.js", "picture.js"


def asset(*names: str) -> str:
    """The text of one or more files in `static/`."""
    folder = Path(__file__).with_name("static")
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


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
    """The player, the sentence and the picture. `picture.js` is its other half.

    All that the kernel says is a trait, because only changes of state reach a browser in order.
    """

    _esm = traitlets.Unicode(asset(*SCRIPTS)).tag(sync=True)
    _css = traitlets.Unicode(asset("player.css", "style.css")).tag(sync=True)

    value = traitlets.Any().tag(sync=True)  # the last whole frame to show; a new output opens on it
    frame = traitlets.Any().tag(sync=True)  # the last of the other frames
    notice = traitlets.Any().tag(sync=True)  # what is said in place of the sentence
    heard = traitlets.Any().tag(sync=True)  # the last message that has been dealt with
    tips = traitlets.Dict().tag(sync=True)  # by label: ipywidgets 7 shows none on a checkbox
    typed = traitlets.Dict().tag(sync=True)  # by label, the settings that take any typed number
    busy = traitlets.Bool().tag(sync=True)
