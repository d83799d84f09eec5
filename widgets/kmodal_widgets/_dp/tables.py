"""S, D and I as pictures of tables."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from numpy.typing import NDArray

from kmodal import COLORS
from kmodal.steps import Program

from .._kit.canvas import Box
from .._kit.draw import boxes, dots, line, tint
from .._kit.text import DIGIT, FAINT, INK, Label, number, text, text_width, write

ROLES = {"S": COLORS["fit"], "D": COLORS["other"], "I": COLORS["knot"]}
EMPTY = "#F3F4F6"
SMALLEST_TEXT = 9.0
Cell = tuple[int, int]


class Table:
    """One table. It shows numbers if they fit at a legible size, and otherwise colours."""

    def __init__(self, name: str, box: Box, values: NDArray[Any], order: Sequence[Cell]) -> None:
        self.name, self.box, self.order, self.shape = name, box, order, values.shape
        self.across, self.down = box.width / values.shape[1], box.height / values.shape[0]
        shown = np.array([values[cell] for cell in order], dtype=float)
        shown = np.where(shown < 0, -np.inf, shown + 1) if name == "I" else shown
        finite = np.isfinite(shown)
        self.range = shown[finite].min(), shown[finite].max()
        self.unit = 1000 ** int(np.log10(max(*np.abs(self.range), 10) / 10) // 3)
        for decimals in (0,) if name == "I" else (1, 0):
            texts = [number(value / self.unit, decimals) for value in shown]
            texts = [s.replace("−∞", "·") if name == "I" else s.replace("−", "–") for s in texts]
            widest = DIGIT * max(map(len, texts))
            self.size = min(12, int(self.down - 1), int(2 * (self.across - 3) / widest) / 2)
            if self.size >= 11.5:
                break
        self.texts = texts if self.size >= SMALLEST_TEXT else []
        self.note = f"× {self.unit:,}" if self.unit > 1 else "rounded" * (not decimals)
        ends = ("#E9EBEF", "#D3D7DE") if self.texts else (tint(ROLES[name], 0.12), ROLES[name])
        self.ramp = LinearSegmentedColormap.from_list(name, ends)
        levels = (shown - self.range[0]) / (np.ptp(self.range) or 1)
        self.fills = self.ramp(np.where(finite, levels, 0))
        self.fills[~finite] = 0.93, 0.93, 0.93, 1
        self.boxes = [self.at(*cell) for cell in order]
        style = Label(0, 0, "", "center", min(self.size, 11 if name == "S" else 12), tight=True)
        self.labels = [
            style._replace(x=b.left + b.width / 2, y=b.top + b.height / 2, text=s, color=ink)
            for b, s, ink in zip(self.boxes, self.texts, np.where(finite, INK, FAINT), strict=False)
        ]

    def at(self, row: int, column: int) -> Box:
        left, top = self.box.left + column * self.across, self.box.top + row * self.down
        return Box(left, top, self.across, self.down)

    def find(self, x: float, y: float) -> Cell | None:
        """The defined cell at a place in the picture."""
        cell = int((y - self.box.top) // self.down), int((x - self.box.left) // self.across)
        return cell if cell in self.order else None

    def draw_frame(self, sheet: Axes, meaning: str, columns: str, rows: str) -> None:
        """The name, the row and column numbers, and the empty cells."""
        left, top, width, height = self.box
        boxes(sheet, [Box(left, 5, 18, 18)], tint(ROLES[self.name], 0.38))
        text(sheet, left + 9, 14, self.name, ha="center", size=13, bold=True)
        if text_width(meaning) < width - 20:
            text(sheet, left + 23, 14, meaning)
        text(sheet, left + width / 2, top - 26, columns, ha="center", size=11, color=FAINT)
        labels = [
            Label(left + (j + 0.5) * self.across, top - 9, str(j + 1), "center", 11, FAINT)
            for j in numbered(self.shape[1], self.across, 16)
        ]
        if rows:
            labels.append(Label(left - 4, top - 9, rows, "right", 11, FAINT, bold=True))
            for i in numbered(self.shape[0], self.down, 13):
                first = self.at(i, i if self.name == "S" else 0)  # S has no cell left of this
                x, y = first.left - 4, first.top + self.down / 2
                labels.append(Label(x, y, str(i + 1), "right", 11, FAINT))
        if self.texts and self.name != "I":
            labels.append(Label(left + width, top + height + 9, self.note, "right", 11))
        write(sheet, labels)
        boxes(sheet, self.boxes, EMPTY, "white", self._gap())

    def draw_scale(self, sheet: Axes, x: float, y: float) -> None:
        """The key to the colours."""
        ramp = [Box(x + 46 + 5 * i, y - 5, 5, 10) for i in range(10)]
        boxes(sheet, ramp, self.ramp(np.linspace(0, 1, 10)))
        low, high = (number(end, 0) for end in self.range)
        write(sheet, [Label(x + 42, y, low, "right", 11), Label(x + 100, y, high, size=11)])
        text(sheet, x - 20, y, self.name, size=11, bold=True)

    def draw_cells(self, sheet: Axes, count: int) -> None:
        """Fill the first `count` cells."""
        boxes(sheet, self.boxes[:count], self.fills[:count], "white", self._gap())
        write(sheet, self.labels[:count])

    def light(self, sheet: Axes, cells: Sequence[Cell], strong: bool = True) -> None:
        """Pick out cells in the table's own colour."""
        color, places = ROLES[self.name], [self.at(*cell) for cell in cells]
        fill = tint(color, 0.38 if strong else 0.2) if self.texts else "none"
        edge = (color if self.texts else INK) if strong else "white" if self.texts else FAINT
        boxes(sheet, places, fill, edge, 2 if strong else self._gap() or 0.5)

    def mark(self, sheet: Axes, cell: Cell) -> None:
        """Frame the cell that is being worked out."""
        boxes(sheet, [self.at(*cell)], "white" if self.texts else "none", INK, 2)

    def draw_path(self, sheet: Axes, cells: Sequence[Cell]) -> None:
        """Join cells by arrows. Each runs up the border between two columns, clear of numbers."""
        for a, b in pairwise(self.at(*cell) for cell in cells):
            color, tip = ROLES["I"] if self.texts else INK, b.top + b.height + 5
            line(sheet, [a.left] * 2, [a.top + a.height / 2, tip], color, 2.5, zorder=4)
            dots(sheet, a.left, tip, color, 9, marker="^", markeredgewidth=0)

    def _gap(self) -> float:
        return 1.5 if self.down > 14 else 0.5 if self.down > 7 else 0


def numbered(count: int, pitch: float, least: float) -> list[int]:
    """The indices that get a number, when they are `pitch` pixels apart and need `least`."""
    stride = next(s for s in (1, 2, 5, 10, 20, 50) if s * pitch >= least or s == 50)
    return list(range(stride - 1, count, stride))


def lay_out(program: Program, area: Box, panels: Sequence[str]) -> dict[str, Table]:
    """The tables in `panels` side by side in `area`, with their rows level."""
    M, K = program.tables.D.shape
    room, alone = area.width - 40, "S" not in panels
    index = min(max(19 * K, 54), 0.2 * room) * ("I" in panels)
    best = min(max((room - index) * K / (M + K), 35 * K, 86), 60 * K + 26, 0.36 * room)
    best = (min(60 * K + 26, room - index - 150) if alone else best) * ("D" in panels)
    widths = {"S": min(room - index - best, 60 * M), "D": best, "I": index}
    pieces = [(step.first, step.last) for step in program.scores]
    choices = [(step.last, step.column) for step in program.choices]
    tables, left = {}, area.left
    for name in panels:
        box = Box(left, area.top, widths[name], min(area.height, 44 * M))
        values = getattr(program.tables, name)
        tables[name] = Table(name, box, values, pieces if name == "S" else choices)
        left += box.width + (28 if name == "S" or "D" not in panels else 12)
    return tables
