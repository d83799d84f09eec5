"""DataLab's picture: the modes and valleys, over the paper's fit with its knots and its score."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS, Modes
from kmodal._base.types import Floats
from kmodal._display.clusters import Clusters
from kmodal._display.plot import view, window

from .._kit.by_hand import ByHand
from .._kit.canvas import WIDTH, Box, View
from .._kit.densities import data_panel, draw_knots
from .._kit.draw import RULE, boxes, dots, heading, key, line, panel, rulers, tint, uprights
from .._kit.simulated import draw_truth
from .._kit.text import (
    FAINT,
    INK,
    Label,
    number,
    shorten,
    text,
    text_width,
    write,
)
from . import story
from .clusters import draw_clusters, draw_rival, draw_table
from .sources import Loaded

LEFT, RIGHT = 645, 932  # of the scores and the tables
TALLEST, LOWEST = 364, 316
MARGINS = 152  # the height of the headings, ticks and labels


class LabView(View):
    """One sample and two answers: `found` by `find_modes`, which was given `k`, and the `best` fit.

    `shown` has the user's knots, and `held` is the one in hand. The picture keeps within the
    height `room` if it can stay legible.
    """

    def __init__(
        self, source: Loaded, found: Modes, k: int | None, hand: ByHand, fitter: object, room: int
    ) -> None:
        self.source, self.found, self.k, self.hand, self.fitter = source, found, k, hand, fitter
        self.best = self.shown = hand.best
        self._lay_out(room)
        self.is_log = found._on_log_scale is not None
        self._upper = found._on_log_scale or found  # what the upper panel draws
        ends = [*view(self.best), *(() if self.is_log else view(found))]
        self.xlim = min(ends), max(ends)
        self._upper_xlim = view(self._upper) if self.is_log else self.xlim
        self.held, self.record, self.span = 0, -np.inf, float(np.ptp(window(found._sample.data)))
        self._trail: dict[float, float] = {}  # the scores of the places tried for the held knot
        self._others: tuple[int, list[float]] | None = None
        self._note_score()

    def _lay_out(self, room: int) -> None:
        self.height = max(min(room, TALLEST), LOWEST, 256 + 14 * self.best.k)
        upper, lower = (round(share * (self.height - MARGINS)) for share in (0.48, 0.34))
        self.modes_box, self.fit_box = Box(60, 28, 550, upper), Box(60, upper + 98, 550, lower)
        top = upper + lower + 116
        self.trail_box = Box(60, top, 550, self.height - 36 - top)
        self._modes_table = Box(LEFT, 24, RIGHT - LEFT, upper + 40)
        self._fit_table = Box(LEFT, upper + 146, RIGHT - LEFT, self.height - upper - 147)

    @property
    def moved(self) -> bool:
        return not np.array_equal(self.shown.knots, self.best.knots)

    @property
    def lead(self) -> float:
        """How far the user is ahead of the DP, in the scores as they are printed."""
        return round(self.shown.loglik, 2) - round(self.best.loglik, 2)

    @property
    def _detail(self) -> float:
        """The span for `position` that tells a pile's mode from the valley right beside it."""
        gaps = np.diff(np.sort([*self.found.modes, *self.found.knots]))
        detail = float(np.clip(100 * gaps.min(initial=np.inf), 1e-4 * self.span, self.span))
        return min(detail, self.found.modes[0]) if self.is_log else detail

    def place(self, knots: Floats | None) -> None:
        """Show the fit with these knots, or go back to the DP's."""
        self.shown = self.best if knots is None else self.hand.fit(knots)
        self._note_score()

    def hold(self, which: int) -> None:
        self.held = which
        self._note_score()

    def forget_tries(self) -> None:
        self._trail, self.record = {}, -np.inf

    def _note_score(self) -> None:
        knots = self.shown.knots.tolist()
        if not knots:
            return
        place, lead = knots.pop(self.held), self.shown.loglik - self.best.loglik
        if self._others != (self.held, knots) or len(self._trail) > len(self.hand.places):
            self._others, self._trail = (self.held, knots), {}
        self._trail[place] = lead
        self.record = max(self.record, self.shown.loglik) if self.moved else self.record

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        handles = self.fit_box._replace(top=self.fit_box.top - 12, height=self.fit_box.height + 12)
        return [(handles, "ew-resize"), (self.trail_box, "ew-resize")] * (self.best.k > 1)

    def tiles(self) -> Sequence[Box]:
        """Each answer's picture, and then its table."""
        edge, middle = LEFT - 12, self.fit_box.top - 30
        rows = (0, middle), (middle, self.height - middle)
        columns = (0, edge), (edge, WIDTH - edge)
        return [Box(left, top, width, height) for top, height in rows for left, width in columns]

    def background(self, sheet: Axes) -> None:
        self._draw_found(sheet)
        whole = self.fit_box._replace(
            height=self.trail_box.top + self.trail_box.height - self.fit_box.top
        )  # with no knot, no trail
        self.top = ax = self._data_panel(
            sheet, self.fit_box if self.best.k > 1 else whole, self.best
        )
        heading(sheet, 8, self.fit_box.top - 19, "The paper's fit: cut for the best score")
        if self.best.k > 1:
            self.trail = panel(
                sheet, self.trail_box, "", ax.get_xlabel(), "you − DP", "x", xlim=self.xlim
            )
            marks = [("knot (drag it)", COLORS["knot"], "D"), ("the DP's knot", INK, "^")]
            key(sheet, 385, self.fit_box.top - 19, marks)
        heading(sheet, LEFT, self.fit_box.top - 19, "Its log-likelihood and clusters")

    def _data_panel(self, sheet: Axes, box: Box, answer: Clusters) -> Axes:
        ticks = "y" if box == self.fit_box else "xy"  # the trail under it has the same axis
        room = box.height / (box.height - 20)  # for the clusters' names
        ax = data_panel(
            sheet, box, self.source.data, "", [answer], room, self.xlim, ticks, answer._sample
        )
        if self.source.truth:
            draw_truth(ax, self.source.truth)
        return ax

    def _log_panel(self, sheet: Axes, box: Box, answer: Clusters) -> Axes:
        """A panel over log x, under a logarithmic ruler in the data's own unit."""
        sample, data, xlim = answer._sample, self.source.data, self._upper_xlim
        logs, room = data._replace(x=sample.data.values), box.height / (box.height - 20)
        ax = data_panel(sheet, box, logs, "", [answer], room, xlim, "y", sample)
        label = f"{ax.get_xlabel()}, on a log scale"
        panel(sheet, box, "", label, "", "x", xscale="log", xlim=np.exp(xlim))
        return ax

    def _draw_found(self, sheet: Axes) -> None:
        data, found = self.source.data, self.found
        ax = (self._log_panel if self.is_log else self._data_panel)(
            sheet, self.modes_box, self._upper
        )
        heading(sheet, 8, 12, "find_modes: one curve, cut at its valleys")
        marks = [("mode", COLORS["mode"], "o"), ("valley", COLORS["knot"], "-")]
        marks += [("truth", COLORS["truth"], "-")] * bool(self.source.truth and not self.is_log)
        marks += draw_rival(ax, self._upper)
        key(sheet, 385 - 70 * (len(marks) > 3), 12, marks)
        draw_clusters(ax, self._upper, self.modes_box.width)
        uprights(ax, self._upper.knots, COLORS["knot"], 2, zorder=4)
        size = f", n = {found.counts.sum():,}"
        room = RIGHT - LEFT - text_width(size, 12.5, True)
        heading(sheet, LEFT, 12, shorten(data.title, 0.87 * room, 12.5) + size)
        draw_table(sheet, self._modes_table, found, self._detail)
        line(sheet, [8, RIGHT], [self.fit_box.top - 30] * 2, tint(RULE, 0.5), 1)

    def foreground(self, sheet: Axes, step: int) -> None:
        ax, fit = self.top, self.shown
        (low, high), top = self.xlim, ax.get_ylim()[1]
        draw_clusters(ax, fit, self.fit_box.width)
        draw_knots(ax, fit.knots.tolist())
        dots(ax, self.best.knots.clip(low, high), np.zeros(fit.k - 1), INK, 11, marker="^")
        for i, knot in enumerate(fit.knots.clip(low, high)):
            dots(ax, knot, top, COLORS["knot"], 13 if i == self.held else 9, marker="D")
        if fit.k > 1:
            self._draw_trail(sheet)
        self._draw_scores(sheet)
        draw_table(sheet, self._fit_table, fit, self.span)

    def _draw_trail(self, sheet: Axes) -> None:
        """The score wherever the held knot has been. Its scale grows by doubling, so rarely."""
        ax = self.trail
        places = sorted(self._trail)
        leads = np.array([self._trail[place] for place in places])
        depth = 2 ** np.ceil(np.log2(max(4, -leads.min(initial=0), 4 * leads.max(initial=0))))
        ax.set_ylim(-1.1 * depth, 0.35 * depth)
        rulers(ax, "y")
        title = f"Your score wherever knot {self.held + 1} has been"
        text(sheet, self.trail_box.left + 6, self.trail_box.top + 1, title, size=11, color=FAINT)
        line(ax, ax.get_xlim(), [0, 0], INK, 1, linestyle=":")
        text(ax, ax.get_xlim()[1], 0, "the DP", ha="right", size=11, color=FAINT, dy=-8)
        dots(ax, places, leads, COLORS["knot"], 3.5, markeredgewidth=0, clip_on=True)
        now = self.shown.knots[self.held]
        dots(ax, np.clip(now, *ax.get_xlim()), self._trail[now], COLORS["knot"], 9, marker="D")

    def _draw_scores(self, sheet: Axes) -> None:
        rows = {"One unimodal fit": self.best.loglik}
        if self.best.k > 1:
            mine = self.shown.loglik if self.moved else -np.inf
            rows = {"The DP's knots": self.best.loglik, "Your knots": mine}
            rows["Your best so far"] = self.record
        if self.moved:
            color = COLORS["mode" if self.lead > 0 else "knot"]
            boxes(
                sheet,
                [Box(LEFT - 5, self.fit_box.top + 9, RIGHT - LEFT + 10, 18)],
                tint(color, 0.18),
            )
        labels = []
        for i, (name, score) in enumerate(rows.items()):
            y, value = self.fit_box.top + 18 * i, number(score, 2) if np.isfinite(score) else "–"
            labels.append(Label(LEFT, y, name, size=12))
            labels.append(Label(RIGHT, y, value, "right", 12, bold=True))
        write(sheet, labels)

    def finding(self) -> str:
        (low, high), modes = self._upper_xlim, self._upper.modes
        return story.finding(self.found, int(((modes < low) | (modes > high)).sum()), self._detail)

    def sentence(self, step: int) -> str:
        return story.sentence(self.shown, self.best, self.moved, self.lead, self.span)
