"""The explorer of the dynamic program: its settings, the cell inspector and the quiz."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import traitlets

import kmodal
from kmodal._base.checks import check_int

from .._kit.controls import (
    FITTERS,
    button,
    cells_of,
    check_grid,
    check_panels,
    checkbox,
    data_menu,
    display_value,
    dropdown,
    load,
    reveal,
    set_options,
    slider,
)
from .._kit.explorer import DataSetting
from .._kit.picture import Pointer
from .._kit.player import AnimatedExplorer
from .._kit.recording import Area, Control
from .._kit.text import number
from .story import bracketed, cell, is_question, totals, winner
from .view import DPView
from .working import candidate_rows

MOST_MODES, MOST_CELLS = 10, 60  # that the tables have room for
NO_TABLE = "click any entry, or choose…", ""


class DPExplorer(AnimatedExplorer):
    """Watch S, D and I fill, and the knots come out of them.

    Parameters
    ----------
    x : array_like or str
        The sample, or the name of a data set.
    k : int
        The number of modal intervals, up to 10.
    grid : int or array_like, optional
        The number M of even cells, up to 60, or the candidate knots. By default M is 10, which
        keeps the numbers legible, or 3k if that is more. Far outliers do not stretch the grid.
    fitter : str or fitter
        As in `kmodal.fit`.
    panels : tuple of "S", "D" and "I"
        The tables to show beside the data. The timeline and the controls cover only these: the
        quiz needs D or I, and the way back needs I.
    quiz : bool
        Ask for the winning candidate before showing it.
    step : int
        The step to begin at; -1 is the last.

    All of these are also attributes that you can set. See `docs/explorers.md` for the others.
    New data replace a list of knots by as many even cells.

    Examples
    --------
    >>> explorer = DPExplorer("geyser", k=2, grid=4)
    >>> explorer.step = 4
    >>> explorer.sentence[:7]
    'S[1, 4]'
    """

    x = DataSetting()
    k = traitlets.Any()
    grid = traitlets.Any()
    fitter = traitlets.Any()
    panels = traitlets.Any()
    quiz = traitlets.Bool()

    _view: DPView

    def __init__(
        self,
        x: Any = "geyser",
        k: int = 2,
        *,
        grid: Any = None,
        fitter: Any = "adjusted_kde",
        panels: Sequence[str] = ("S", "D", "I"),
        quiz: bool = False,
        step: int = 0,
    ) -> None:
        super().__init__(step, x=x, k=k, grid=grid, fitter=fitter, panels=panels, quiz=bool(quiz))
        self._when(self, "panels", lambda: self._refresh(rebuild=True))
        self._tie_to_data(grid=lambda: cells_of(self.grid))
        self._modes = self._bind("k", slider("Modes K", 1, 6))
        self._cells = self._bind("grid", slider("Cells M", 1, 30))
        settings = [
            self._bind("x", data_menu(), other="your data"),
            self._modes,
            self._cells,
        ]
        fitters = self._bind("fitter", dropdown("Fitter", FITTERS), other="your fitter")
        self._table = dropdown("Inspect", [NO_TABLE])
        self._row, self._column = dropdown("row", [1]), dropdown("column", [1])
        for menu in (self._table, self._row, self._column):
            self._when(menu, "value", lambda: self._refresh(self._look_up))
        self._walk = button("Backtrack from here", self._walk_back)
        self._answer = dropdown("Winner", [0])
        self._check = button("Check", lambda: self._grade(self._answer.index))
        self._next = button("Next question", self._ask)
        self._switch = self._bind("quiz", checkbox("Quiz me"), rebuild=False)
        self._when(self, "quiz", lambda: self._ask() if self.quiz else None)
        quizzing = [self._switch, self._answer, self._check, self._next]
        more = [fitters, self._table, self._row, self._column]
        self._start([[*settings, *quizzing, self._walk]], more=more)
        if quiz and not step:
            self._ask()

    def _build(self) -> DPView:
        data, k = load(self.x), check_int("k", self.k, 1, MOST_MODES)
        panels = check_panels(self.panels, "SDI")
        k = 1 if panels == ("S",) else k  # S does not depend on it
        grid = check_grid(data.x, k, self.grid, MOST_CELLS)
        program = kmodal.steps.dynamic_program(data.x, k, fitter=self.fitter, grid=grid)
        return DPView(data, program, panels)

    def _update(self) -> None:
        view = self._view
        view.quiz, moment = self.quiz, view.moment(self.step)
        if not np.isscalar(self.grid):
            display_value(self._cells, view.story.M, "", stretch=True)
        reveal(self._modes, view.panels != ("S",))
        reveal(self._table, bool(view.panels))
        reveal(self._switch, choosing := view.panels not in ((), ("S",)))
        if view.focus is None:
            set_options(self._table, [NO_TABLE, *zip(view.panels, view.panels, strict=True)], 0)
        for menu in (self._row, self._column):
            reveal(menu, view.focus is not None)
        reveal(self._walk, bool(view.focus and view.focus.path) and "I" in view.panels)
        asking = view.asks(self.step)
        finished = 0 < len(view.verdicts) == len(self._questions())
        self._next.description = self._next.tooltip = "Start again" if finished else "Next question"
        reveal(self._answer, asking)
        reveal(self._check, asking)
        reveal(self._next, self.quiz and choosing and not asking)
        if asking and (choice := moment.choice):
            terms = zip(choice.starts, choice.before, choice.after, strict=True)
            options = tuple(f"i = {i}: {number(d)} + {bracketed(s)}" for i, d, s in terms)
            if options != self._answer.options:
                set_options(self._answer, options, 0)

    def _stepped(self) -> None:
        view = self._view
        view.focus = None
        if view.origin and self.step < view.story.turn:
            self._walk_from(None)

    def _controls(self, view: DPView) -> list[Control]:
        """One menu of all entries. An entry of I shows the same as that of D."""
        stops: dict[str, Any] = {NO_TABLE[0]: None}
        areas = []
        for name, table in view.tables.items():
            source = "D" if name == "I" and "D" in view.tables else name
            for place in table.order:
                stops[cell(source, *place)] = source, *place
                areas.append(Area.click(table.at(*place), list(stops).index(cell(source, *place))))
        return [Control("Inspect", stops, 0, areas, menu=True)] if areas else []

    def _pose(self, view: DPView, *values: Any) -> DPView:
        (entry,) = values
        view.focus = view.story.behind(*entry) if entry else None
        return view

    # The inspector

    def _pointer(self, event: Pointer) -> None:
        if event.kind != "down":
            return
        for name, table in self._view.tables.items():
            if found := table.find(event.x, event.y):
                return self._refresh(partial(self._focus, name, *found))
        choice = self._view.moment(self.step).choice
        for j, box in enumerate(candidate_rows(choice) if choice else ()):
            if box.holds(event.x, event.y):
                self._grade(j)

    def _look_up(self) -> None:
        if not self._table.value:
            self._view.focus = None
        elif self._view.focus is None:  # begin with the cell that covers all the data
            M, K = self._view.story.M, self._view.story.K
            self._focus(
                self._table.value, *((0, M - 1) if self._table.value == "S" else (M - 1, K - 1))
            )
        else:
            self._focus(self._table.value, self._row.value - 1, self._column.value - 1)

    def _focus(self, table: str, row: int, column: int) -> None:
        """Show what is behind a cell, or behind the nearest defined one in its row."""
        story = self._view.story
        columns = range(row, story.M) if table == "S" else range(min(row + 1, story.K))
        column = min(max(column, columns[0]), columns[-1])
        self.playing, self._table.value = False, table
        for menu, indices, value in (
            (self._row, range(story.M), row),
            (self._column, columns, column),
        ):
            set_options(menu, (index + 1 for index in indices), indices.index(value))
        self._view.focus = story.behind(table, row, column)

    def _walk_back(self) -> None:
        focus = self._view.focus
        if focus and focus.path:
            with self._quietly():
                self._walk_from((focus.path[0].last, focus.path[0].column))
            self._go(self._view.story.turn)
            self.playing = True

    def _walk_from(self, origin: tuple[int, int] | None) -> None:
        self._view.walk_from(origin)
        self.set_trait("n_steps", self._view.n_steps)

    # The quiz

    def _questions(self) -> list[int]:
        return [i for i, moment in enumerate(self._view.story.moments) if is_question(moment)]

    def _ask(self) -> None:
        """Go to the next question that has not been answered; after the last, start afresh."""
        view, questions = self._view, self._questions()
        if not questions:
            cure = "Raise K or M" if {"D", "I"} & {*view.panels} else "Show the panel D"
            return self._say(f"This setting leaves nothing to choose. {cure} for a quiz.")
        if len(view.verdicts) == len(questions):
            view.verdicts.clear()
        left = [i for i in questions if i + 1 not in view.verdicts]
        self._go(next((i for i in left if i >= self.step), left[0]))

    def _grade(self, picked: int) -> None:
        """Mark an answer. Only the first answer to a question counts."""
        view = self._view
        choice = view.moment(self.step).choice
        if not (choice and view.asks(self.step)):
            return
        sums = totals(choice)
        if picked == winner(choice):
            verdict = "Right"
        elif sums[picked] >= choice.score:
            verdict = "Right, to the digits shown"
        else:
            verdict = f"No, i = {choice.starts[picked]} gives {number(sums[picked])}"
        answers = [*view.verdicts.values(), verdict]
        score = f"{sum(answer.startswith('Right') for answer in answers)} of {len(answers)} right"
        if len(answers) == len(self._questions()):
            view.verdicts[self.step + 1] = f"{verdict}. The quiz is over: you got {score}. "
        else:
            view.verdicts[self.step + 1] = f"{verdict} ({score} so far). "
        self._go(self.step + 1)
