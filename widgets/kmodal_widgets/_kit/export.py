"""Pictures that need no kernel: the still and the GIF."""

import io
import os
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from PIL import Image
from scipy.spatial import KDTree

from kmodal import COLORS

from .canvas import WIDTH, Box, Canvas, Pixels, View
from .draw import boxes, tint
from .text import Label, text_width, write

MAX_FRAMES = 1000
EXACT = 64  # colours of a palette
STILL = "This is a still picture. To make it move, run this cell in Jupyter (Shift+Enter)."


class _Caption(View):
    """The sentences of another view, as a strip to put under its frames."""

    height = 52

    def __init__(self, view: View) -> None:
        self.view = view

    def background(self, sheet: Axes) -> None:
        pass

    def foreground(self, sheet: Axes, step: int) -> None:
        lines = [""]
        for word in self.view.sentence(step).split():
            if text_width(lines[-1] + word, 12.5) > WIDTH - 50:
                lines.append("")
            lines[-1] += word + " "
        write(sheet, [Label(12, 10 + 16 * i, line, size=12.5) for i, line in enumerate(lines)])


class _Banner(View):
    """The strip above a still, so that nobody takes it for the explorer."""

    height = 30

    def background(self, sheet: Axes) -> None:
        boxes(sheet, [Box(0, 0, WIDTH, self.height - 4)], tint(COLORS["grenander"], 0.3))
        write(sheet, [Label(12, 13, STILL, size=13.5, bold=True)])


class _Captioned:
    def __init__(self, canvas: Canvas, view: View) -> None:
        self._layers = (canvas, view), (Canvas(), _Caption(view))

    def frame(self, step: int) -> Pixels:
        return np.vstack([canvas.paint(view, step) for canvas, view in self._layers])


def still(canvas: Canvas, view: View, step: int) -> bytes:
    """A small PNG of one step and its sentence, under a line that says how to make it move."""
    return _png(np.vstack([Canvas().paint(_Banner(), 0), _Captioned(canvas, view).frame(step)]))


def gif(
    canvas: Canvas, view: View, steps: list[int], seconds: float, path: str | os.PathLike[str]
) -> None:
    """Write a GIF. With one palette for all frames, each stores only the pixels that changed."""
    film = _Captioned(canvas, view)
    samples = [film.frame(steps[round(i)]) for i in np.linspace(0, len(steps) - 1, 8)]
    palette = _Palette(np.vstack(samples))
    frames = (palette.apply(film.frame(step)) for step in steps)
    times = [max(20, round(1000 * seconds * view.pace(step))) for step in steps]
    times[-1] += 2000
    file = io.BytesIO()
    duration = times if len(times) > 1 else times[0]
    next(frames).save(file, "gif", save_all=True, append_images=frames, duration=duration, loop=0)
    Path(path).write_bytes(file.getvalue())


class _Palette:
    """At most 255 colours for some frames. The commonest are kept exactly, so pale fills stay."""

    def __init__(self, pixels: Pixels) -> None:
        image = Image.fromarray(pixels).convert("RGB")
        counted = sorted(image.getcolors(pixels.size) or [], reverse=True)
        others = image.quantize(255 - EXACT, Image.Quantize.FASTOCTREE).getpalette() or []
        colours = [*(colour for _, colour in counted[:EXACT]), *np.reshape(others, (-1, 3))]
        self._colours = np.unique(np.array(colours, np.uint8), axis=0)

    def apply(self, pixels: Pixels) -> Image.Image:
        codes = pixels.view(np.uint32).ravel()
        runs = np.flatnonzero(np.append(True, codes[1:] != codes[:-1]))
        found, which = np.unique(codes[runs], return_inverse=True)
        nearest = KDTree(self._colours).query(found.view(np.uint8).reshape(-1, 4)[:, :3])[1]
        indices = nearest.astype(np.uint8)[which].repeat(np.diff(runs, append=len(codes)))
        image = Image.fromarray(indices.reshape(pixels.shape[:2]))
        image.putpalette(self._colours.tobytes())
        return image


def _png(pixels: Pixels) -> bytes:
    file = io.BytesIO()
    _Palette(pixels).apply(pixels).save(file, "png")
    return file.getvalue()
