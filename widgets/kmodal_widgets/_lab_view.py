"""DataLab's picture: the fit with knots to drag, its clusters, and the score against the DP's."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal._plot import window
from kmodal._types import Floats
from kmodal.steps._by_hand import ByHand

from ._canvas import Box, View
from ._densities import data_panel, draw_knots, draw_modes, draw_piece
from ._draw import RULE, boxes, dots, heading, key, line, panel, rulers, tint
from ._lab_sources import Loaded
from ._simulated import draw_truth
from ._text import FAINT, INK, Label, number, plural, position, shorten, text, text_width, write

FIT, TRAIL = Box(60, 56, 550, 176), Box(60, 288, 550, 64)
LEFT, RIGHT = 645, 932  # of the scores and the table
SHADES = (0.16, 0.4)  # of neighbouring clusters
MOST_NAMED = 4  # knots that the sentence lists


class LabView(View):
    """One sample and its best fit. `shown` has the user's knots, and `held` is the one in hand."""

    height = 392

    def __init__(self, source: Loaded, hand: ByHand, fitter: object) -> None:
        self.source, self.hand, self.fitter = source, hand, fitter
        self.best = self.shown = hand.best
        self.held, self.record, self.span = 0, -np.inf, float(np.ptp(window(source.data.x)))
        self._trail: dict[float, float] = {}  # the scores of the places tried for the held knot
        self._others: tuple[int, list[float]] | None = None
        self._note_score()

    @property
    def moved(self) -> bool:
        return not np.array_equal(self.shown.knots, self.best.knots)

    @property
    def lead(self) -> float:
        """How far the user is ahead of the DP, in the scores as they are printed."""
        return round(self.shown.loglik, 2) - round(self.best.loglik, 2)

    def place(self, knots: Floats | None) -> None:
        """Show the fit with these knots, or go back to the DP's."""
        self.shown = self.best if knots is None else self.hand.fit(knots)
        self._note_score()

    def hold(self, which: int) -> None:
        self.held = which
        self._note_score()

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
        handles = FIT._replace(top=FIT.top - 12, height=FIT.height + 12)
        return [(handles, "ew-resize"), (TRAIL, "ew-resize")] * (self.best.k > 1)

    def background(self, sheet: Axes) -> None:
        data, truth = self.source.data, self.source.truth
        whole = FIT._replace(height=TRAIL.top + TRAIL.height - FIT.top)  # with no knot, no trail
        box = FIT if self.best.k > 1 else whole
        self.top = ax = data_panel(sheet, box, data, fits=[self.best], room=1.25)
        heading(sheet, FIT.left, 12, f"{shorten(data.title, 370, 12.5)}, n = {len(data.x):,}")
        marks = [("fit", COLORS["fit"], "-"), ("mode", COLORS["mode"], "o")]
        if self.best.k > 1:
            self.trail = panel(sheet, TRAIL, "", ax.get_xlabel(), "you − DP", "x")
            self.trail.set_xlim(ax.get_xlim())
            ax.set_xlabel("")
            marks += [("knot (drag it)", COLORS["knot"], "D"), ("the DP's knot", INK, "^")]
        if truth:
            draw_truth(ax, truth)
            marks.append(("truth", COLORS["truth"], "-"))
        key(sheet, FIT.left, 33, marks)
        heading(sheet, LEFT, 12, "Log-likelihood")
        heading(sheet, LEFT, 128, "Clusters")

    def foreground(self, sheet: Axes, step: int) -> None:
        ax, fit = self.top, self.shown
        (low, high), top = ax.get_xlim(), ax.get_ylim()[1]
        for i, ends in enumerate(pairwise([-np.inf, *fit.knots, np.inf])):
            draw_piece(ax, fit.pieces[i], fit.weights[i], *ends, shade=SHADES[i % 2])
            left, right = np.clip(ends, low, high)
            room, name = FIT.width * (right - left) / self.span, f"cluster {i}"
            name = name if room > 75 else str(i) * bool(room > 16)
            middle = (left + right) / 2
            text(ax, middle, top, name, ha="center", size=11.5, color=FAINT, dy=10, backed=True)
        draw_knots(ax, fit.knots.tolist())
        real, modes, tops = fit.has_peak, fit.modes, fit._tops
        draw_modes(ax, modes[real].tolist(), tops[real].tolist())
        hollow = {"markeredgecolor": COLORS["mode"], "markeredgewidth": 1.5, "clip_on": True}
        dots(ax, modes[~real], tops[~real], "white", 7, **hollow)
        dots(ax, self.best.knots.clip(low, high), np.zeros(fit.k - 1), INK, 11, marker="^")
        for i, knot in enumerate(fit.knots.clip(low, high)):
            dots(ax, knot, top, COLORS["knot"], 13 if i == self.held else 9, marker="D")
        if fit.k > 1:
            self._draw_trail(sheet)
        self._draw_scores(sheet)
        self._draw_table(sheet)

    def _draw_trail(self, sheet: Axes) -> None:
        """The score wherever the held knot has been. Its scale grows by doubling, so rarely."""
        ax = self.trail
        places = sorted(self._trail)
        leads = np.array([self._trail[place] for place in places])
        depth = 2 ** np.ceil(np.log2(max(4, -leads.min(initial=0), 4 * leads.max(initial=0))))
        ax.set_ylim(-1.1 * depth, 0.35 * depth)
        rulers(ax, "y")
        heading(
            sheet, TRAIL.left, TRAIL.top - 12, f"Your score wherever knot {self.held + 1} has been"
        )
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
            boxes(sheet, [Box(LEFT - 5, 55, RIGHT - LEFT + 10, 22)], tint(color, 0.18))
        labels = []
        for i, (name, score) in enumerate(rows.items()):
            y, value = 42 + 24 * i, number(score, 2) if np.isfinite(score) else "–"
            labels.append(Label(LEFT, y, name, size=13))
            labels.append(Label(RIGHT, y, value, "right", 13, bold=True))
        write(sheet, labels)

    def _draw_table(self, sheet: Axes) -> None:
        fit, columns = self.shown, (LEFT + 14, LEFT + 92, LEFT + 170, LEFT + 228, RIGHT)
        rows = [("", "up to", "mode", "weight", "points")]
        for i, (end, peak) in enumerate(zip([*fit.knots, np.inf], fit.has_peak, strict=True)):
            mode = position(fit.modes[i], self.span) if peak else "no peak"
            share, count = f"{fit.weights[i]:.3f}", f"{fit.counts[i]:,}"
            rows.append((str(i), position(end, self.span), mode, share, count))
        labels = []
        for i, cells in enumerate(rows):
            for x, cell in zip(columns, cells, strict=True):
                size = max(6, min(11.5, 11.5 * 72 / (text_width(cell, 11.5) or 1)))
                labels.append(Label(x, 152 + 22 * i, cell, "right", size, INK if i else FAINT))
        swatches = [Box(LEFT - 2, 165 + 22 * i, 20, 18) for i in range(fit.k)]
        boxes(sheet, swatches, [tint(COLORS["fit"], SHADES[i % 2]) for i in range(fit.k)])
        line(sheet, [LEFT - 2, RIGHT], [162, 162], RULE, 1)
        write(sheet, labels)

    def sentence(self, step: int) -> str:
        fit, best = self.shown, self.best
        places = ", ".join(position(knot, self.span) for knot in fit.knots)
        knots = plural(fit.k - 1, "knot") + f" (at {places})" * (fit.k - 1 <= MOST_NAMED)
        score = number(fit.loglik, 2)
        if fit.k == 1:
            mode = position(fit.modes[0], self.span)
            return f"One mode, at {mode}, scores {score}. Raise K to get knots that you can drag."
        flat = np.flatnonzero(~fit.has_peak).tolist()
        note = f" Cluster {flat[0]} holds no real peak, only a slope or a shoulder." if flat else ""
        if not self.moved:
            sizes = ", ".join(f"{count:,}" for count in fit.counts[:-1])
            return (
                f"With {knots} the DP makes clusters of {sizes} and {fit.counts[-1]:,} points, "
                f"and scores {score}.{note} Drag a knot: can you score higher?"
            )
        opening = f"With {knots} you score {score}"
        if self.lead > 0:
            return (
                f"{opening}, and beat the DP by {self.lead:.2f}! It is the best only among the "
                f"places that it tried, and you have found another.{note}"
            )
        if self.lead < 0:
            theirs = number(best.loglik, 2)
            return f"{opening}, which is {-self.lead:.2f} short of the DP's {theirs}.{note}"
        return f"{opening}, level with the DP.{note}"
