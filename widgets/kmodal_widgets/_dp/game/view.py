"""The data under the player's fit, and below them the score wherever the knot has been."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS

from ..._kit.canvas import Box, View, to_pixels
from ..._kit.controls import Data
from ..._kit.densities import data_panel, draw_fit
from ..._kit.draw import dots, line, panel, uprights
from ..._kit.text import INK, number, position, shorten, text
from .story import Game

FIT = Box(76, 40, 840, 160)
SCORE = Box(76, 226, 840, 74)
NARROW = 320  # the width of both on a phone


class GameView(View):
    """The machine's score shows from the start, but its knot only once the player has caught up."""

    height = 340

    def __init__(self, data: Data, knot: float | None) -> None:
        self.data, self.game = data, Game(data.x, knot)
        self.width = FIT.width

    def background(self, sheet: Axes) -> None:
        game, goal = self.game, self.game.machine.loglik
        upper, lower = (box._replace(width=self.width) for box in (FIT, SCORE))
        self.top = data_panel(sheet, upper, self.data, fits=[game.machine], ticks="y")
        text(sheet, FIT.left, 9, shorten(self.data.title, 0.9 * self.width), size=12.5, bold=True)
        depth = max(2, goal - game.poor)
        xlim, ylim = self.top.get_xlim(), (goal - 1.15 * depth, goal + 0.25 * depth)
        title = "Your score, the log-likelihood: higher is better"
        self.scores = panel(sheet, lower, title, self.top.get_xlabel(), xlim=xlim, ylim=ylim)
        line(self.scores, xlim, [goal, goal], INK, 1, linestyle=":")
        text(self.scores, xlim[1], goal, f"the machine: {number(goal, 2)}", ha="right", dy=-9)

    def foreground(self, sheet: Axes, step: int) -> None:
        game, ax, color = self.game, self.scores, COLORS["knot"]
        knot, top = float(np.clip(game.knot, *ax.get_xlim())), self.top.get_ylim()[1]
        draw_fit(self.top, game.fit)
        dots(self.top, knot, top, color, 14, marker="D")
        name = f"◂ your knot: {position(game.knot, game.span)} ▸"
        text(self.top, knot, top, name, ha="center", bold=True, color=color, dy=-16)

        scores = np.clip([*game.tried.values(), game.fit.loglik], *ax.get_ylim())
        uprights(ax, [knot], color, 1, linestyle=":")
        dots(ax, list(game.tried), scores[:-1], color, 4.5, markeredgewidth=0, clip_on=True)
        dots(ax, knot, scores[-1], color, 11)
        if game.caught_up:
            dots(ax, game.machine.knots, game.machine.loglik, INK, 7, marker="^", clip_on=True)

    def sentence(self, step: int) -> str:
        return self.game.sentence()

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        return [(Box(FIT.left, 14, self.width, SCORE.top + SCORE.height - 14), "ew-resize")]

    def tiles(self) -> Sequence[Box]:
        return [Box(0, 0, FIT.left + self.width + 20, self.height)]

    def make_narrow(self) -> bool:
        self.width = NARROW
        return True

    def trace(self) -> tuple[float, float, str]:
        knot = np.clip(self.game.knot, *self.scores.get_xlim())
        score = np.clip(self.game.fit.loglik, *self.scores.get_ylim())
        return *to_pixels(self.scores, knot, score), COLORS["knot"]
