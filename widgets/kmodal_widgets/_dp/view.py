"""The picture of the dynamic program: the data on the left, and S, D and I on the right."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal._display.plot import window
from kmodal.steps import ChoiceStep, Program, backtracking

from .._kit.canvas import Box, View
from .._kit.controls import Data
from .._kit.densities import data_panel, draw_knots, draw_modes, draw_piece
from .._kit.draw import band, dots, heading, uprights
from .._kit.text import FAINT, Label, position, shorten, write
from .story import Moment, Story, is_question
from .tables import ROLES, lay_out, numbered
from .working import candidate_rows, draw_working

PLOT = Box(56, 44, 318, 146)
TABLES = Box(404, 58, 534, 324)


class DPView(View):
    """One run of the dynamic program. `focus` shows a cell instead of the timeline's moment."""

    def __init__(self, data: Data, program: Program) -> None:
        self.data, self.program = data, program
        self.tables = lay_out(program, TABLES)
        self.focus: Moment | None = None
        self.quiz = False
        self.verdicts: dict[int, str] = {}  # said before the sentence of a step
        self.walk_from(None)

    def walk_from(self, origin: tuple[int, int] | None) -> None:
        """End the timeline with the way back from this cell of D, or from the last one."""
        self.origin = origin
        self.story = Story(self.program, float(np.ptp(window(self.data.x))), origin)
        self.n_steps, self.phases = len(self.story.moments), self.story.phases
        self.poster = self.phases[2][1] - 1

    def moment(self, step: int) -> Moment:
        return self.focus or self.story.moments[step]

    def sentence(self, step: int) -> str:
        verdict = self.verdicts.get(step, "") if self.quiz and not self.focus else ""
        return verdict + self.story.sentence(self.moment(step), self.quiz)

    def pace(self, step: int) -> float:
        moment = self.story.moments[step]
        contest = moment.choice is not None and moment.choice.column > 0
        paces = {"score": 0.7, "write": 2.5 if contest else 0.8, "read": 4, "drop": 4}
        return paces.get(moment.kind, 1)

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        spots, moment = [table.box for table in self.tables.values()], self.moment(step)
        if self.quiz and moment.choice and is_question(moment):
            spots += candidate_rows(moment.choice)
        return [(box, "pointer") for box in spots]

    def background(self, sheet: Axes) -> None:
        self.ax = ax = data_panel(sheet, PLOT, self.data, fits=[self.program.fit], room=1.15)
        heading(sheet, 8, 14, shorten(self.data.title, 320))
        uprights(ax, self.program.edges[1:-1], COLORS["grid"], 1, linestyle=(0, (1, 2)))
        edges = np.clip(self.program.edges, *ax.get_xlim())
        middles, M = (edges[:-1] + edges[1:]) / 2, self.story.M
        pitch = PLOT.width * np.median(np.diff(edges)) / np.ptp(ax.get_xlim())
        labels = [
            Label(middles[m], 1, str(m + 1), "center", 11, FAINT, dy=-9)
            for m in numbered(M, pitch, 16)
        ]
        labels.append(Label(edges[0], 1, "cell", "right", 11, FAINT, dx=-6, dy=-9))
        write(ax, labels, ax.get_xaxis_transform())

        S, D, I = self.tables.values()
        S.draw_frame(sheet, "score of one piece on cells i to j", "last cell j", "i")
        D.draw_frame(sheet, "best total", "pieces k", "m")
        I.draw_frame(sheet, "start", "k", "")
        if M >= 8 and all(table.texts for table in (S, D, I)):
            rule = "D[m, k] = the largest, over i, of", "D[i, k − 1] + S[i + 1, m]"
            x, y = S.box.left, S.box.top + S.box.height - 24
            write(sheet, [Label(x, y + 17 * i, s, color=FAINT) for i, s in enumerate(rule)])
        for i, table in enumerate(t for t in (I, D, S) if not t.texts):
            table.draw_scale(sheet, S.box.left + 28, S.box.top + S.box.height - 10 - 17 * i)

    def foreground(self, sheet: Axes, step: int) -> None:
        moment, (S, D, I) = self.moment(step), self.tables.values()
        S.draw_cells(sheet, moment.scored)
        D.draw_cells(sheet, moment.written)
        I.draw_cells(sheet, moment.written)
        hiding = self.quiz and moment.kind == "try"
        draw_working(sheet, self.story, moment, hiding)
        if moment.score:
            S.light(sheet, [(moment.score.first, moment.score.last)])
            self._piece(moment.score.first, moment.score.last, "S", banded=True)
        elif moment.choice:
            asking = hiding and is_question(moment)
            self._choice(sheet, moment.choice, -1 if asking else moment.candidate)
            if moment.kind == "write":
                I.light(sheet, [(moment.choice.last, moment.choice.column)])
        elif moment.path:
            self._assembly(sheet, moment)
        if moment.path:
            visited = [(s.last, s.column) for s in moment.path]
            I.light(sheet, visited)
            newest = moment.path[-1]
            if newest.column and moment.kind == "drop":
                visited.append((newest.start - 1, newest.column - 1))
            I.draw_path(sheet, visited)

    def _piece(self, first: int, last: int, role: str, banded: bool = False) -> None:
        step = self.story.pieces[first, last]
        if banded:
            band(self.ax, step.lower, step.upper, ROLES[role], 0.1)
        if step.density is not None:
            weight = step.count / self.story.n
            draw_piece(self.ax, step.density, weight, step.lower, step.upper, ROLES[role])

    def _choice(self, sheet: Axes, choice: ChoiceStep, candidate: int) -> None:
        S, D, _ = self.tables.values()
        last, column, starts = choice.last, choice.column, choice.starts.tolist()
        S.light(sheet, [(start, last) for start in starts], strong=False)
        D.light(sheet, [(start - 1, column - 1) for start in starts if start], strong=False)
        D.mark(sheet, (last, column))
        edges = self.program.edges
        if candidate < 0:
            band(self.ax, edges[0], edges[last + 1], COLORS["grid"])
            self._number_cuts(starts if column else [])
            return
        start = starts[candidate]
        S.light(sheet, [(start, last)])
        self._piece(start, last, "S", banded=True)
        if column:
            D.light(sheet, [(start - 1, column - 1)])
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
        ax, (S, D, _), edges = self.ax, self.tables.values(), self.program.edges
        newest, landed = moment.path[-1], moment.path[: -1 if moment.kind == "read" else None]
        S.light(sheet, [(step.start, step.last) for step in landed])
        D.mark(sheet, (moment.path[0].last, moment.path[0].column))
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
                free = knot + (high - low) * 8.5 * len(name) / PLOT.width
        write(ax, labels, ax.get_xaxis_transform())

    def _knot_heads(self, knots: list[float], level: float) -> None:
        (low, high), along = self.ax.get_xlim(), self.ax.get_xaxis_transform()
        seen = [knot for knot in knots if low < knot < high]
        dots(self.ax, seen, [level] * len(seen), COLORS["knot"], 12, marker="v", transform=along)
