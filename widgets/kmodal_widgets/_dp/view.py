"""The picture of the dynamic program: the data on the left, and S, D and I on the right."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal._display.plot import window
from kmodal.steps import ChoiceStep, Program, backtracking

from .._kit.canvas import WIDTH, Box, View
from .._kit.controls import Data
from .._kit.densities import data_panel, draw_knots, draw_modes, draw_piece
from .._kit.draw import band, dots, heading, uprights
from .._kit.text import FAINT, Label, position, shorten, write
from .printed import as_printed
from .story import Moment, Story, is_question
from .tables import ROLES, Cell, lay_out, numbered
from .working import candidate_rows, draw_working

PLOT, WIDE = Box(56, 44, 318, 134), Box(56, 44, 870, 296)  # beside tables, and alone
TABLES = Box(404, 56, 534, 310)


class DPView(View):
    """One run of the dynamic program. `focus` shows a cell instead of the timeline's moment."""

    height = 384

    def __init__(self, data: Data, program: Program, panels: tuple[str, ...]) -> None:
        self.data, self.program, self.panels = data, as_printed(program), panels
        self.plot, self.tables = PLOT if panels else WIDE, lay_out(self.program, TABLES, panels)
        self.focus: Moment | None = None
        self.quiz = False
        self.verdicts: dict[int, str] = {}  # said before the sentence of a step
        self.walk_from(None)

    def walk_from(self, origin: tuple[int, int] | None) -> None:
        """End the timeline with the way back from this cell of D, or from the last one."""
        self.origin = origin
        self.story = Story(self.program, float(np.ptp(window(self.data.x))), self.panels, origin)
        self.n_steps, self.phases = len(self.story.moments), self.story.phases
        self.poster = self.story.turn - 1

    def moment(self, step: int) -> Moment:
        return self.focus or self.story.moments[step]

    def hides(self, step: int) -> bool:
        """Whether the quiz hides the sums at a step. It does until their question is answered."""
        moment = self.moment(step)
        if not (self.quiz and moment.choice and moment.kind == "try"):
            return False
        return step + len(moment.choice.starts) - moment.candidate not in self.verdicts

    def asks(self, step: int) -> bool:
        """Whether the quiz waits for an answer at a step."""
        return self.hides(step) and is_question(self.moment(step))

    def sentence(self, step: int) -> str:
        verdict = self.verdicts.get(step, "") if self.quiz and not self.focus else ""
        return verdict + self.story.sentence(self.moment(step), self.hides(step))

    def pace(self, step: int) -> float:
        moment = self.story.moments[step]
        contest = moment.choice is not None and moment.choice.column > 0
        paces = {"score": 0.7, "write": 2.5 if contest else 0.8, "read": 4, "drop": 4}
        return paces.get(moment.kind, 1)

    def edition(self) -> Hashable:
        return self.origin, self.quiz, tuple(self.verdicts.items())

    def aside(self) -> bool:
        return self.focus is not None

    def waits(self, step: int) -> bool:
        return self.asks(step)

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        spots, moment = [table.box for table in self.tables.values()], self.moment(step)
        if moment.choice and self.asks(step):
            spots += candidate_rows(moment.choice)
        return [(box, "pointer") for box in spots]

    def tiles(self) -> Sequence[Box]:
        """The data, S, then D with I, and last the arithmetic."""
        left = TABLES.left - 20
        tiles = [Box(0, 0, left, self.plot.top + self.plot.height + 38)]
        for names in "S", "DI":
            if tables := [self.tables[name] for name in names if name in self.tables]:
                first, last = tables[0].box, tables[-1].box
                right, bottom = last.left + last.width + 6, last.top + last.height + 18
                if "S" not in self.tables and not all(table.texts for table in tables):
                    right, bottom = WIDTH, self.height  # where the key to the colours is
                tiles.append(Box(first.left - 20, 0, right - first.left + 20, bottom))
        working = Box(0, tiles[0].height, left, self.height - tiles[0].height)
        return [*tiles, working] if self.tables else tiles

    def make_narrow(self) -> bool:
        if not self.tables:
            self.plot = PLOT._replace(height=200)
        return not self.tables

    def background(self, sheet: Axes) -> None:
        self.ax = ax = data_panel(sheet, self.plot, self.data, fits=[self.program.fit], room=1.15)
        heading(sheet, 8, 14, shorten(self.data.title, 320))
        uprights(ax, self.program.edges[1:-1], COLORS["grid"], 1, linestyle=(0, (1, 2)))
        edges = np.clip(self.program.edges, *ax.get_xlim())
        middles, M = (edges[:-1] + edges[1:]) / 2, self.story.M
        pitch = self.plot.width * np.median(np.diff(edges)) / np.ptp(ax.get_xlim())
        labels = [
            Label(middles[m], 1, str(m + 1), "center", 11, FAINT, dy=-9)
            for m in numbered(M, pitch, 16)
        ]
        labels.append(Label(edges[0], 1, "cell", "right", 11, FAINT, dx=-6, dy=-9))
        write(ax, labels, ax.get_xaxis_transform())
        self._frame_tables(sheet)

    def _frame_tables(self, sheet: Axes) -> None:
        legends = {
            "S": ("score of one piece on cells i to j", "last cell j", "i"),
            "D": ("best total", "pieces k", "m"),
            "I": ("start", "k", "" if "D" in self.tables else "m"),
        }
        for name, table in self.tables.items():
            table.draw_frame(sheet, *legends[name])
        coloured = [table for table in self.tables.values() if not table.texts]
        if S := self.tables.get("S"):  # its empty corner has room for notes
            x, y = S.box.left, S.box.top + S.box.height - 7
        else:
            x, y = TABLES.left + TABLES.width - 165, TABLES.top + TABLES.height - 7
        if S and "D" in self.tables and self.story.M >= 8 and not coloured:
            rule = "D[i, k − 1] + S[i + 1, m]", "D[m, k] = the largest, over i, of"
            write(sheet, [Label(x, y - 17 * i, s, color=FAINT) for i, s in enumerate(rule)])
        for i, table in enumerate(coloured[::-1]):
            table.draw_scale(sheet, x + 28, y - 3 - 17 * i)

    def foreground(self, sheet: Axes, step: int) -> None:
        moment = self.moment(step)
        for name, table in self.tables.items():
            table.draw_cells(sheet, moment.scored if name == "S" else moment.written)
        if self.tables:
            draw_working(sheet, self.story, moment, self.hides(step))
        if moment.score:
            self._light(sheet, "S", [(moment.score.first, moment.score.last)])
            self._piece(moment.score.first, moment.score.last, "S", banded=True)
        elif moment.choice:
            self._choice(sheet, moment.choice, -1 if self.asks(step) else moment.candidate)
            if moment.kind == "write":
                self._light(sheet, "I", [(moment.choice.last, moment.choice.column)])
        elif moment.path:
            self._assembly(sheet, moment)
        if moment.path and (I := self.tables.get("I")):
            visited = [(s.last, s.column) for s in moment.path]
            I.light(sheet, visited)
            newest = moment.path[-1]
            if newest.column and moment.kind == "drop":
                visited.append((newest.start - 1, newest.column - 1))
            I.draw_path(sheet, visited)

    def _light(self, sheet: Axes, name: str, cells: list[Cell], strong: bool = True) -> None:
        if name in self.tables:
            self.tables[name].light(sheet, cells, strong)

    def _mark(self, sheet: Axes, cell: Cell) -> None:
        if table := self.tables.get("D") or self.tables.get("I"):
            table.mark(sheet, cell)

    def _piece(self, first: int, last: int, role: str, banded: bool = False) -> None:
        step = self.story.pieces[first, last]
        if banded:
            band(self.ax, step.lower, step.upper, ROLES[role], 0.1)
        if step.density is not None:
            weight = step.count / self.story.n
            draw_piece(self.ax, step.density, weight, step.lower, step.upper, ROLES[role])

    def _choice(self, sheet: Axes, choice: ChoiceStep, candidate: int) -> None:
        last, column, starts = choice.last, choice.column, choice.starts.tolist()
        self._light(sheet, "S", [(start, last) for start in starts], strong=False)
        self._light(sheet, "D", [(i - 1, column - 1) for i in starts if i], strong=False)
        self._mark(sheet, (last, column))
        edges = self.program.edges
        if candidate < 0:
            band(self.ax, edges[0], edges[last + 1], COLORS["grid"])
            self._number_cuts(starts if column else [])
            return
        start = starts[candidate]
        self._light(sheet, "S", [(start, last)])
        self._piece(start, last, "S", banded=True)
        if column:
            self._light(sheet, "D", [(start - 1, column - 1)])
            band(self.ax, edges[0], edges[start], ROLES["D"])
            for step in backtracking(self.program.tables.I, start - 1, column - 1):
                self._piece(step.start, step.last, "D")
            draw_knots(self.ax, [edges[start]])

    def _number_cuts(self, starts: list[int]) -> None:
        """Show where each candidate i would put its knot: at the end of cell i."""
        ax, cuts = self.ax, self.program.edges[starts]
        uprights(ax, cuts, COLORS["knot"], 1)
        if self.story.M <= 16:
            style = Label(0, 1, "", "center", 11, COLORS["knot"], True, dy=10, backed=True)
            labels = [style._replace(x=x, text=str(i)) for x, i in zip(cuts, starts, strict=True)]
            write(ax, labels, ax.get_xaxis_transform())

    def _assembly(self, sheet: Axes, moment: Moment) -> None:
        """The pieces found so far. One that has only been read from I is still in the air."""
        ax, edges = self.ax, self.program.edges
        newest, landed = moment.path[-1], moment.path[: -1 if moment.kind == "read" else None]
        self._light(sheet, "S", [(step.start, step.last) for step in landed])
        self._mark(sheet, (moment.path[0].last, moment.path[0].column))
        for step in landed:
            self._piece(step.start, step.last, "S")
        self._land([edges[step.start] for step in landed[::-1] if step.start])
        if moment.kind == "done":
            pieces = [self.story.pieces[step.start, step.last] for step in landed]
            tops = [
                (p.density.mode, p.density._peak * p.count / self.story.n)
                for p in pieces
                if p.density
            ]
            return draw_modes(ax, *zip(*tops, strict=True))
        piece = self.story.pieces[newest.start, newest.last]
        band(ax, piece.lower, piece.upper, ROLES["I" if moment.kind == "read" else "S"], 0.12)
        if moment.kind == "read":
            self._knot_heads([piece.lower], 0.97)

    def _land(self, knots: list[float]) -> None:
        ax, (low, high) = self.ax, self.ax.get_xlim()
        draw_knots(ax, knots)
        self._knot_heads(knots, 0.04)
        style = Label(0, 1, "", "center", 11, COLORS["knot"], True, dy=9, backed=True)
        labels, free = [], low
        for knot in knots:
            if free <= knot < high:  # no label is written over its neighbour
                name = position(knot, self.story.span)
                labels.append(style._replace(x=knot, text=name))
                free = knot + (high - low) * 8.5 * len(name) / self.plot.width
        write(ax, labels, ax.get_xaxis_transform())

    def _knot_heads(self, knots: list[float], level: float) -> None:
        (low, high), along = self.ax.get_xlim(), self.ax.get_xaxis_transform()
        seen = [knot for knot in knots if low < knot < high]
        dots(self.ax, seen, [level] * len(seen), COLORS["knot"], 12, marker="v", transform=along)
