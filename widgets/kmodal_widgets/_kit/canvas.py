"""Views, which draw one step with matplotlib, and the canvas that makes their frames cheap."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from numpy.typing import NDArray

WIDTH = 940  # of every view, in CSS pixels: the notebook's width on a 1366-pixel screen

Pixels = NDArray[np.uint8]


class Box(NamedTuple):
    """A rectangle in a view's pixels, measured from its top left corner."""

    left: float
    top: float
    width: float
    height: float

    def holds(self, x: float, y: float) -> bool:
        return 0 <= x - self.left < self.width and 0 <= y - self.top < self.height


class View:
    """Draws plain data. The live widget, the still picture and the exports all come from here.

    Both drawing methods use matplotlib as usual. What `background` draws is cached. What
    `foreground` adds to the axes is painted over it and then removed. Sizes and line widths are
    in pixels.
    """

    height = 400
    n_steps = 1
    poster = 0  # the step that stands for the animation in a stored notebook
    phases: Sequence[tuple[str, int]] = ()  # names and first steps

    def background(self, sheet: Axes) -> None:
        """Make the panels and draw what stays. `sheet` covers the view and counts in pixels."""
        raise NotImplementedError

    def foreground(self, sheet: Axes, step: int) -> None:
        """Draw what changes."""

    def sentence(self, step: int) -> str:
        """Say in plain text what the picture shows."""
        raise NotImplementedError

    def scene(self) -> Hashable:
        """Whatever mutable state the background depends on. It is redrawn when this changes."""
        return None

    def pace(self, step: int) -> float:
        """How long playback rests on a step, relative to the usual."""
        return 1.0

    def edition(self) -> Hashable:
        """Whatever other mutable state the steps depend on. Browsers keep them until it changes."""
        return None

    def aside(self) -> bool:
        """Whether the view shows something off its timeline for now, whatever the step."""
        return False

    def waits(self, step: int) -> bool:
        """Whether playback stops when it comes to a step."""
        return False

    def overrides(self, step: int) -> dict[str, str]:
        """The sliders that do not hold at a step, by label, and what to say in their place."""
        return {}

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        """Where the picture takes clicks and drags, each place with the name of a CSS cursor."""
        return ()

    # Only recordings use the rest.

    def tiles(self) -> Sequence[Box]:
        """The parts that a phone shows one under another. Each is best at most 400 pixels wide."""
        return [Box(0, 0, WIDTH, self.height)]

    def make_narrow(self) -> bool:
        """Lay out again any panel that is too wide for a tile. Return whether there was one."""
        return False

    def trace(self) -> tuple[float, float, str] | None:
        """The place and the colour of a dot that stays in the picture once this frame was shown."""
        return None


def to_pixels(ax: Axes, x: float, y: float) -> tuple[float, float]:
    """Where a point in the data coordinates of `ax` is, in the view's pixels."""
    whole = ax.figure.bbox
    scale = whole.width / WIDTH
    across, up = ax.transData.transform((x, y))
    return float(across / scale), float((whole.height - up) / scale)


class Canvas:
    """One figure, with the background of the last view that it painted."""

    def __init__(self) -> None:
        self._figure = Figure(facecolor="white", frameon=True)
        self._figure.set_layout_engine(PlaceHolderLayoutEngine(True, True))
        self._key: object = None

    def paint(self, view: View, step: int, width: int = WIDTH) -> Pixels:
        """The RGBA pixels of one step, `width` across. They last until the next call."""
        key = (view, view.scene(), width)
        if key != self._key:
            self._key = None
            self._paint_background(view, width)
            self._key = key
        self._renderer.restore_region(self._background)
        try:
            view.foreground(self._sheet, step)
        finally:
            added = [a for ax in self._figure.axes for a in ax.get_children()]
            added = [a for a in added if a not in self._kept]
            try:
                for artist in sorted(added, key=lambda a: a.get_zorder()):
                    artist.draw(self._renderer)
            finally:
                for artist in added:
                    artist.remove()
        return np.asarray(self._renderer.buffer_rgba())

    def _paint_background(self, view: View, width: int) -> None:
        figure, scale = self._figure, width / WIDTH
        for ax in figure.axes:
            figure.delaxes(ax)
        height = round(view.height * scale)
        figure.set_dpi(72 * scale)  # so that a point is one CSS pixel
        figure.set_size_inches(WIDTH / 72, height / scale / 72)
        self._sheet = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(view.height, 0))
        self._sheet.set_axis_off()
        self._sheet.set_title("", y=1)  # a fixed place spares matplotlib a search for one
        self._sheet.set_zorder(1)
        view.background(self._sheet)
        for ax in figure.axes:
            ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())  # axes never jump between frames
        self._renderer = RendererAgg(width, height, figure.dpi)
        figure.draw(self._renderer)
        self._background = self._renderer.copy_from_bbox(figure.bbox.padded(1))
        self._kept = {a for ax in figure.axes for a in ax.get_children()}

    def release(self) -> None:
        """Free the pixels and the axes. The next `paint` makes them again."""
        if self._key is not None:
            del self._renderer, self._background, self._kept, self._sheet
            self._figure.clear()
            self._key = None
