"""Fast text. Each string is rasterised once and then stamped; it is never read as mathtext."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.transforms import Transform
from PIL import Image, ImageDraw, ImageFont

from .canvas import Pixels

INK = "#1F2328"
FAINT = "#5F6670"
DIGIT = 0.57  # the width of a tight digit, relative to its size
MARGIN = 2


class Label(NamedTuple):
    """One line of text, centred vertically on `y` and moved by `dx`, `dy` pixels (y is down)."""

    x: float
    y: float
    text: str
    ha: str = "left"
    size: float = 12
    color: str = INK
    bold: bool = False
    dx: float = 0
    dy: float = 0
    upright: bool = False  # turned to read upwards
    backed: bool = False  # on a white patch, for text over curves
    tight: bool = False  # with the digits closer together, for a table


def text(ax: Axes, x: float, y: float, s: str, transform: Any = None, **style: Any) -> None:
    """Write `s` on `ax`, in data coordinates by default. `style` takes the fields of `Label`."""
    write(ax, [Label(x, y, s, **style)], transform)


def write(ax: Axes, labels: Iterable[Label], transform: Transform | None = None) -> None:
    """Write many labels as one artist."""
    artist = _Labels(list(labels))
    artist.set_transform(transform or ax.transData)
    ax.add_artist(artist)


def text_width(s: str, size: float = 12, bold: bool = False) -> float:
    """The width of `s` in pixels. Letters snap to whole pixels, so take the wider of two scales."""
    return max(sum(_glyph(c, k * size, bold)[1] for c in s) / k for k in (1, 2))


def shorten(s: str, width: float, size: float = 12) -> str:
    """`s` on one line, cut with an ellipsis if it is wider than `width`."""
    s = " ".join(s.split())[:200]
    while len(s) > 1 and text_width(s, size) > width:
        s = s[:-2] + "…"
    return s


def number(value: float, decimals: int = 1) -> str:
    """A score, with a true minus sign."""
    if np.isinf(value):
        return "−∞" if value < 0 else "∞"
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def summands(values: Iterable[float], decimals: int) -> list[str]:
    """The terms of a sum, each rounded up or down so that they add up to the rounded total."""
    return [number(term, decimals) for term in np.diff(np.cumsum([0, *values]).round(decimals))]


def position(value: float, span: float) -> str:
    """A place on an axis of length `span`, to three digits of that length."""
    last = int(np.floor(np.log10(span))) - 2
    if np.isinf(value) or (last >= -6 and abs(value) < 1e9):
        return number(value, max(0, -last))
    digits = int(np.log10(max(abs(value), span))) - last + 1
    return f"{value:.{min(max(digits, 3), 17)}g}".replace("-", "−")


def places(values: Iterable[float], span: float) -> str:
    """Positions as a list in words."""
    return " and ".join(", ".join(position(value, span) for value in values).rsplit(", ", 1))


def rough(value: float) -> str:
    """A height, width or cost, to about three digits."""
    if 100 <= value < 1e6:
        return f"{value:,.0f}"
    return f"{value:.3g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class _Labels(Artist):
    zorder = 10

    def __init__(self, labels: list[Label]) -> None:
        super().__init__()
        self.labels = labels

    def draw(self, renderer: Any) -> None:
        places = np.reshape([label[:2] for label in self.labels], (-1, 2))
        stamp(renderer, self.labels, self.get_transform().transform(places))


def stamp(renderer: Any, labels: Iterable[Label], places: Any) -> None:
    """Put labels at `places`, in the renderer's pixels. None is allowed to leave the picture."""
    scale, gc = renderer.dpi / 72, renderer.new_gc()
    for label, (x, y) in zip(labels, places, strict=True):
        if not label.text or not np.isfinite(x + y):
            continue
        size = round(2 * label.size * scale) / 2
        image = _raster(label.text, size, label.color, label.bold, label.backed, label.tight)
        if label.upright:
            image = np.rot90(image, -1)
        height, width, _ = image.shape
        share = {"left": 0, "center": 0.5, "right": 1}[label.ha]
        x += label.dx * scale - MARGIN - (width - 2 * MARGIN) * share
        x = max(0, min(x, renderer.width - width))
        renderer.draw_image(gc, round(x), round(y - label.dy * scale - height / 2), image)


@lru_cache(maxsize=32)
def _font(size: float, bold: bool) -> ImageFont.FreeTypeFont:
    path = Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' * bold}.ttf")
    return ImageFont.truetype(str(path), size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=2048)
def _glyph(letter: str, size: float, bold: bool) -> tuple[Pixels, float]:
    """The coverage of one letter, with MARGIN pixels on each side, and its advance."""
    font = _font(size, bold)
    advance = font.getlength(letter)
    image = Image.new("L", (int(advance) + 2 * MARGIN, round(1.25 * size)))
    ImageDraw.Draw(image).text((MARGIN, round(0.97 * size)), letter, 255, font, anchor="ls")
    return np.asarray(image), advance


@lru_cache(maxsize=256)
def _raster(s: str, size: float, color: str, bold: bool, backed: bool, tight: bool) -> Pixels:
    """The RGBA image of `s`, bottom row first."""
    glyphs = [_glyph(letter, size, bold) for letter in s]
    digit = round(DIGIT * size)
    advances = [digit if tight and c.isdigit() else a for c, (_, a) in zip(s, glyphs, strict=True)]
    starts = np.cumsum([0, *advances]).round().astype(int)
    cover = np.zeros((len(glyphs[0][0]), starts[-1] + round(size) + 2 * MARGIN), np.uint8)
    for (glyph, _), start in zip(glyphs, starts, strict=False):
        part = cover[:, start : start + glyph.shape[1]]
        np.maximum(part, glyph, out=part)
    cover = cover[::-1, : starts[-1] + 2 * MARGIN]
    ink, image = 255 * np.array(to_rgb(color)), np.empty((*cover.shape, 4), np.uint8)
    image[..., :3] = 255 + (ink - 255) * (cover[..., None] / 255) if backed else ink
    image[..., 3] = np.maximum(cover, 225) if backed else cover
    return image
