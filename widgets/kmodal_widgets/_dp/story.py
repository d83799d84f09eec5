"""The dynamic program as a timeline of moments, and the sentence for each.

Indices count from 0 here, as in `kmodal.steps`, and from 1 in all that is shown.
"""

from typing import NamedTuple

import numpy as np

from kmodal.steps import BackStep, ChoiceStep, Program, ScoreStep, backtracking

from .._kit.text import number, places, plural, position


class Moment(NamedTuple):
    """What one frame is about.

    `kind` is "start", "score" (a cell of S), "try" (one candidate), "write" (the winner), "read"
    (a look-up in I), "drop" (its knot and piece land) or "done". `scored` and `written` count the
    filled cells of S and of D.
    """

    kind: str
    scored: int = 0
    written: int = 0
    score: ScoreStep | None = None
    choice: ChoiceStep | None = None
    candidate: int = -1  # a position in `choice.starts`
    path: tuple[BackStep, ...] = ()  # as far as it has been walked


def cell(table: str, row: int, column: int) -> str:
    return f"{table}[{row + 1}, {column + 1}]"


def cells(first: int, last: int) -> str:
    return f"cell {first + 1}" if first == last else f"cells {first + 1}–{last + 1}"


def totals(choice: ChoiceStep) -> list[float]:
    return (choice.before + choice.after).round(1).tolist()


def winner(choice: ChoiceStep) -> int:
    """The position of the winning candidate, or -1."""
    return choice.start - int(choice.starts[0]) if choice.start >= 0 else -1


def is_question(moment: Moment) -> bool:
    """Whether all candidates are on show, and at least two of them are allowed."""
    choice = moment.choice
    if choice is None or moment.kind != "try" or moment.candidate < len(choice.starts) - 1:
        return False
    return int(np.isfinite(totals(choice)).sum()) > 1


class Story:
    """The moments of one run that concern the tables in `panels`.

    The way back needs I, and begins at the cell `origin` of D.
    """

    def __init__(
        self,
        program: Program,
        span: float,
        panels: tuple[str, ...],
        origin: tuple[int, int] | None = None,
    ) -> None:
        self.program, self.span, self.panels = program, span, panels
        self.n = len(program.fit.data)
        self.M, self.K = program.tables.D.shape
        self.pieces = {(s.first, s.last): s for s in program.scores}
        self.choices = {(c.last, c.column): c for c in program.choices}
        self.full = scored, written = len(program.scores), len(program.choices)

        self.moments = [Moment("start")]
        self.phases: list[tuple[str, int]] = []
        if "S" in panels:
            self._begin("Fill S")
            self.moments += [Moment("score", i + 1, 0, s) for i, s in enumerate(program.scores)]
        if filled := [name for name in panels if name != "S"]:
            self._begin(f"Fill {', '.join(filled)}")
            for i, choice in enumerate(program.choices):
                tried = range(len(choice.starts) if choice.column else 0)
                self.moments += [Moment("try", scored, i, None, choice, j) for j in tried]
                self.moments.append(Moment("write", scored, i + 1, None, choice, winner(choice)))
        self.turn = len(self.moments)  # the first step of the way back
        path = backtracking(program.tables.I, *origin) if origin else program.path
        if "I" in panels:
            self._begin("Backtrack")
            for i in range(1, len(path) + 1):
                self.moments += [Moment(k, *self.full, path=path[:i]) for k in ("read", "drop")]
        if "I" in panels or not panels:
            self.phases.append(("Result", len(self.moments)))
            self.moments.append(Moment("done", scored, written, path=path))

    def _begin(self, phase: str) -> None:
        self.phases.append((f"{len(self.phases) + 1} {phase}", len(self.moments)))

    def behind(self, table: str, row: int, column: int) -> Moment:
        """The fit or the choice behind one cell, with all tables full."""
        if table == "S":
            return Moment("score", *self.full, self.pieces[row, column])
        choice, path = self.choices[row, column], backtracking(self.program.tables.I, row, column)
        return Moment("write", *self.full, None, choice, winner(choice), path)

    def place(self, edge: int) -> str:
        """Where cell `edge` begins."""
        return position(self.program.edges[edge], self.span)

    def sentence(self, moment: Moment, quiz: bool = False) -> str:
        if moment.score:
            return self._scoring(moment.score)
        if moment.choice and moment.kind == "write":
            return self._writing(moment.choice)
        if moment.choice and quiz and is_question(moment):
            target = cell("D", moment.choice.last, moment.choice.column)
            return (
                f"Your turn: which candidate wins {target}? Find the i whose two scores have the "
                "highest sum. Click its row, or choose it as Winner and press Check."
            )
        if moment.choice:
            return self._trying(moment.choice, moment.candidate, quiz)
        if moment.kind == "read":
            return self._reading(moment.path[-1], first=len(moment.path) == 1)
        if moment.path:
            return self._dropping(moment.path[-1]) if moment.kind == "drop" else self._end(moment)
        question = (
            "How well does a density with one mode fit each run of cells?"
            if self.panels == ("S",)
            else f"Which way of joining the cells into K = {plural(self.K, 'piece')}, each with "
            "one mode, fits the data best?"
        )
        return (
            f"The grid cuts {plural(self.n, 'point')} into M = {plural(self.M, 'cell')}. "
            f"{question} Press Play, or go step by step."
        )

    def _scoring(self, step: ScoreStep) -> str:
        name, which = cell("S", step.first, step.last), cells(step.first, step.last)
        stretch = f"{which} ({self.place(step.first)} to {self.place(step.last + 1)})"
        if step.density is None:
            return f"{name} = −∞: {plural(step.count, 'point')} in {stretch}, too few to fit."
        return (
            f"{name} = {number(step.score)}: the log-likelihood of the {step.count:,} points in "
            f"{stretch} under one unimodal fit, scaled by their share {step.count:,}/{self.n:,}."
        )

    def _terms(self, choice: ChoiceStep, j: int) -> str:
        start = int(choice.starts[j])
        return (
            f"{cell('D', start - 1, choice.column - 1)} + {cell('S', start, choice.last)} = "
            f"{number(choice.before[j])} + {bracketed(choice.after[j])}"
        )

    def _trying(self, choice: ChoiceStep, j: int, quiz: bool) -> str:
        start, sums = int(choice.starts[j]), totals(choice)
        opening = (
            f"For {cell('D', choice.last, choice.column)}, try i = {start}, with "
            f"{plural(choice.column, 'piece')} on {cells(0, start - 1)}, then one on "
            f"{cells(start, choice.last)}. {self._terms(choice, j)}"
        )
        if quiz:
            return opening + "."
        best = max(sums[:j], default=-np.inf)
        verdict = "the best so far" if sums[j] > best else f"no better than {number(best)}"
        return f"{opening} = {number(sums[j])}, {'ruled out' if np.isinf(sums[j]) else verdict}."

    def _writing(self, choice: ChoiceStep) -> str:
        D, I = (cell(table, choice.last, choice.column) for table in "DI")
        noted = "I" in self.panels
        if choice.start < 0:
            return (
                f"{D} = −∞{f' and {I} stays empty' * noted}: there are too few points in "
                f"{cells(0, choice.last)} to make {plural(choice.column + 1, 'piece')}."
            )
        if not choice.column:
            return (
                f"One piece leaves no choice: {D} = {cell('S', 0, choice.last)} = "
                f"{number(choice.score)}.{f' The piece starts at cell 1, so {I} = 1.' * noted}"
            )
        note = f" The last piece starts at cell i + 1, so {I} = {choice.start + 1}."
        close = sum(total >= choice.score for total in totals(choice)) > 1
        return (
            f"i = {choice.start} wins: {D} = {self._terms(choice, winner(choice))} = "
            f"{number(choice.score)}.{' No sum is larger before rounding.' * close}{note * noted}"
        )

    def _reading(self, step: BackStep, first: bool) -> str:
        opening = "D tells how good the best fit is, and I tells how to build it. " * first
        return (
            f"{opening}{cell('I', step.last, step.column)} = {step.start + 1}: piece "
            f"{step.column + 1} starts at cell {step.start + 1}, so it covers "
            f"{cells(step.start, step.last)}."
        )

    def _dropping(self, step: BackStep) -> str:
        fit = f"the fit behind {cell('S', step.start, step.last)}"
        if not step.column:
            return f"The first piece is {fit}. No cells are left, so the walk ends."
        return (
            f"A knot drops at {self.place(step.start)}, and {fit} goes on its right. That leaves "
            f"{plural(step.column, 'piece')} for {cells(0, step.start - 1)}: go to "
            f"{cell('I', step.start - 1, step.column - 1)}."
        )

    def _end(self, moment: Moment) -> str:
        last, column = moment.path[0].last, moment.path[0].column
        knots = [self.program.edges[step.start] for step in moment.path[-2::-1]]
        where = f"{'a knot' if column == 1 else 'knots'} at {places(knots, self.span)}"
        extent = "on this grid" if last == self.M - 1 else f"to {cells(0, last)}"
        name = f"{cell('D', last, column)} = " * ("D" in self.panels)
        score, exact = (number(p.tables.D[last, column]) for p in (self.program, self.program.fit))
        if not self.panels:
            score = exact
        elif score != exact:
            score += f" ({exact} if the scores are not rounded first)"
        return (
            f"The best fit {extent} with {plural(column + 1, 'piece')} has "
            f"{where if knots else 'no knot'}, and log-likelihood {name}{score}."
        )


def bracketed(value: float) -> str:
    """A term that follows a plus sign."""
    return f"({number(value)})" if value < 0 else number(value)
