"""The picture of refinement: the fit, the magnified windows, the gain and the price."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal._base.types import Floats
from kmodal._display.plot import window
from kmodal.steps import Refinement, Round

from .._kit.canvas import WIDTH, Box, View
from .._kit.controls import Data
from .._kit.densities import data_panel, draw_fit, draw_piece
from .._kit.draw import band, boxes, dots, heading, key, line, panel, rulers, tint, uprights
from .._kit.text import FAINT, Label, position, rough, shorten, summands, text, write
from .price import best_so_far, price
from .story import ZOOM_FRAMES, Stage, sentence, stages

PLOT, CHAIN = Box(56, 28, 564, 104), Box(130, 210, 420, 162)
GAIN, PRICE = Box(704, 28, 222, 132), Box(660, 232, 270, 150)
WINDOW, MIDDLE = COLORS["knot"], CHAIN.left + CHAIN.width / 2
STRIP = tint(WINDOW, 0.16)
WAYS = (
    "refinement, by chains",
    "brute force: fit every combination",
    "one grid as fine as the candidates",
)


class RefinementView(View):
    """All rounds of one refinement."""

    height = 384

    def __init__(self, data: Data, refinement: Refinement, size: int) -> None:
        self.size = size
        self.data, self.refinement, self.span = data, refinement, float(np.ptp(window(data.x)))
        self.stages, self.rounds = stages(refinement), refinement.rounds
        self.n_steps = len(self.stages)
        starts = [i for i, stage in enumerate(self.stages) if stage.kind == "windows"]
        self.phases = [("Coarse", 0), *((f"Round {r + 1}", i) for r, i in enumerate(starts[:4]))]
        self.poster = self.stages.index(Stage("moved"))
        self.fits = [refinement.coarse, *(r.fit for r in self.rounds)]
        self.prices = [price(refinement, r) for r in range(len(self.fits))]
        self.levels = np.linspace(CHAIN.top, CHAIN.top + CHAIN.height, refinement.coarse.k + 1)

    def sentence(self, step: int) -> str:
        return sentence(self.refinement, self.stages[step], self.span, self.size)

    def pace(self, step: int) -> float:
        return {"zoom": 0.2, "links": 3}.get(self.stages[step].kind, 4)

    def tiles(self) -> Sequence[Box]:
        middle = PRICE.left - 14
        return [Box(0, 0, middle, self.height), Box(middle, 0, WIDTH - middle, self.height)]

    def background(self, sheet: Axes) -> None:
        self.ax = data_panel(sheet, PLOT, self.data, shorten(self.data.title, 500), self.fits, 1.35)
        uprights(self.ax, self.fits[0].grid, COLORS["grid"], 1, linestyle=(0, (1, 2)))
        heading(sheet, PLOT.left, CHAIN.top - 24, "The windows, magnified")
        entries = [("link", COLORS["grid"], "-"), ("best link in", COLORS["fit"], "-")]
        key(sheet, 340, CHAIN.top - 24, [*entries, ("best chain", WINDOW, "-")])
        names = [Label(8, y, f"knot {j}", bold=True, size=11.5) for j, y in enumerate(self.levels)]
        ends = [(self.levels[0], "left end"), (self.levels[-1], "right end")]
        write(sheet, names[1:-1] + [Label(8, y, s, size=11.5, color=FAINT) for y, s in ends])

        gain = max(self.fits[-1].loglik - self.fits[0].loglik, 0.1)
        self.gains = panel(sheet, GAIN, "", "round", "log-likelihood gained", ticks="")
        self.gains.set(xlim=(-0.2, len(self.rounds) + 0.3), ylim=(-0.06 * gain, 1.25 * gain))
        rulers(self.gains, whole="x")
        heading(sheet, PRICE.left, 14, "The gain")
        heading(sheet, PRICE.left, PRICE.top - 14, "The price, in unimodal fits")
        write(sheet, [Label(PRICE.left, PRICE.top + 10 + 44 * i, s) for i, s in enumerate(WAYS)])
        text(
            sheet,
            PRICE.left,
            PRICE.top + 141,
            "coarse grid included; bars on a log scale",
            size=11,
            color=FAINT,
        )

    def foreground(self, sheet: Axes, step: int) -> None:
        stage = self.stages[step]
        now, done = self.rounds[stage.round], stage.round + (stage.kind == "moved")
        self._tally(sheet, done)
        draw_fit(self.ax, self.fits[done], shade=0)
        if stage.kind == "coarse":
            return self._coarse(sheet)
        if stage.kind == "links":
            fit, piece = self.fits[done], stage.part
            lower, upper = [-np.inf, *now.centres, np.inf][piece : piece + 2]
            draw_piece(self.ax, fit.pieces[piece], fit.weights[piece], lower, upper, shade=0.35)

        centres, reach = now.centres, _reach(now)
        if stage.kind == "zoom":  # glide from the last round's windows to these
            last, along = self.rounds[stage.round - 1], stage.part / ZOOM_FRAMES
            wide = _reach(last)
            narrow, reach = reach, wide * (reach / wide) ** along
            lag = (reach - narrow) / (wide - narrow) if wide != narrow else 0
            centres = centres + lag * (last.centres - centres)
        for centre, y, target in zip(centres, self.levels[1:-1], now.centres, strict=True):
            band(self.ax, centre - reach, centre + reach, WINDOW, 0.14)
            self._strip(sheet, centre, reach, y, target)
        if stage.kind == "windows":
            self._radius(sheet, now, reach)
        if stage.kind == "zoom":
            for places, centre, y in zip(last.candidates, centres, self.levels[1:-1], strict=True):
                xs = _across(places[np.abs(places - centre) <= reach], centre, reach)
                dots(sheet, xs, np.full(len(xs), y), COLORS["grid"], 8)
        elif stage.kind != "windows":
            self._chain(sheet, now, stage, reach)

    def _coarse(self, sheet: Axes) -> None:
        """Each knot between the neighbouring lines of the coarse grid."""
        coarse = self.fits[0]
        lines = np.unique([coarse.data[0], *coarse.grid, coarse.data[-1]])
        for knot, y in zip(coarse.knots, self.levels[1:-1], strict=True):
            reach = np.sort(np.abs(lines - knot))[1]
            self._strip(sheet, knot, reach, y, knot, "#E9EBEF")
        advice = "The coarse grid tried no other place in these stretches."
        text(sheet, MIDDLE, self.levels[0], advice, ha="center", color=FAINT)

    def _radius(self, sheet: Axes, now: Round, reach: float) -> None:
        ends, y = _across(np.array([0, now.radius]), 0, reach), self.levels[1] - 17
        line(sheet, ends, [y, y], WINDOW, 1.2, marker="|", markersize=7)
        name = f"r = {rough(now.radius)}"
        text(sheet, ends.mean(), y, name, ha="center", color=WINDOW, bold=True, backed=True)

    def _strip(
        self, sheet: Axes, centre: float, reach: float, y: float, knot: float, fill: str = STRIP
    ) -> None:
        """One window with its knot, and its data points if they are few enough to tell apart."""
        boxes(sheet, [Box(CHAIN.left - 8, y - 8, CHAIN.width + 16, 16)], fill)
        line(sheet, [_across(knot, centre, reach)] * 2, [y - 11, y + 11], WINDOW, 2, zorder=3)
        x = self.fits[0].data
        inside = x[x.searchsorted(centre - reach) : x.searchsorted(centre + reach)]
        if 0 < len(inside) <= 150:
            xs = _across(inside, centre, reach)
            dots(sheet, xs, np.full(len(xs), y + 4), FAINT, 7, marker="|", zorder=2)
        low, high = (position(centre + side * reach, 8 * reach) for side in (-1, 1))
        left, right = CHAIN.left - 13, CHAIN.left + CHAIN.width + 13
        write(
            sheet,
            [Label(left, y, low, "right", 11, FAINT), Label(right, y, high, "left", 11, FAINT)],
        )

    def _chain(self, sheet: Axes, now: Round, stage: Stage, reach: float) -> None:
        """The candidates as stations on the way from one end to the other, and their links."""
        stations = [
            _across(c, centre, reach) for c, centre in zip(now.candidates, now.centres, strict=True)
        ]
        stations = [np.array([MIDDLE]), *stations, np.array([MIDDLE])]
        decided = stage.kind in ("chain", "moved")
        scored = len(now.links) if decided else stage.part + 1 if stage.kind == "links" else 0
        before = best_so_far(now.links)
        for piece, (link, best) in enumerate(zip(now.links[:scored], before, strict=False)):
            above, below, ys = *stations[piece : piece + 2], self.levels[piece : piece + 2]
            if not decided and piece == stage.part:
                a, b = np.nonzero(np.isfinite(link))
                _segments(sheet, above[a], below[b], ys, COLORS["grid"], 0.7, alpha=0.5)
            totals = best[:, None] + link
            allowed = np.isfinite(totals.max(axis=0))
            color = tint(COLORS["fit"], 0.4 if decided else 1)
            _segments(sheet, above[totals.argmax(axis=0)][allowed], below[allowed], ys, color, 1.3)
        size = min(9, CHAIN.width / max(map(len, stations)))
        ys = np.repeat(self.levels, [len(s) for s in stations])
        dots(sheet, np.concatenate(stations), ys, FAINT, size)
        uprights(self.ax, np.concatenate(now.candidates), FAINT, 1, 0.08)
        if decided:
            xs = [MIDDLE, *_across(now.knots, now.centres, reach), MIDDLE]
            line(sheet, xs, self.levels, WINDOW, 3, zorder=4)
            dots(sheet, xs, self.levels, WINDOW, 12, zorder=6)
            self._name_links(sheet, now, xs)

    def _name_links(self, sheet: Axes, now: Round, xs: list[float]) -> None:
        """Write the score of each piece on the best chain."""
        picks = [0, *(c.searchsorted(k) for c, k in zip(now.candidates, now.knots, strict=True)), 0]
        style = Label(0, 0, "", size=11, color=WINDOW, bold=True, backed=True, dx=14)
        scores = summands((now.links[p][pair] for p, pair in enumerate(pairwise(picks))), 2)
        labels = [
            style._replace(x=(xs[p] + xs[p + 1]) / 2, y=self.levels[p : p + 2].mean(), text=score)
            for p, score in enumerate(scores)
        ]
        write(sheet, labels)

    def _tally(self, sheet: Axes, done: int) -> None:
        gains = [
            round(fit.loglik, 2) - round(self.fits[0].loglik, 2) for fit in self.fits[: done + 1]
        ]
        line(self.gains, range(done + 1), gains, COLORS["fit"], marker="o", markersize=6)
        if done:
            text(self.gains, done, gains[-1], f"+{gains[-1]:.2f}", ha="center", dy=-13, bold=True)
        counts, most = self.prices[done], max(*self.prices[-1], 10)
        widths = [2 + 175 * np.log(float(count)) / np.log(float(most)) for count in counts]
        bars = [Box(PRICE.left, PRICE.top + 20 + 44 * i, w, 14) for i, w in enumerate(widths)]
        boxes(sheet, bars, [COLORS["fit"], COLORS["grid"], COLORS["grid"]])
        names = [f"{count:,}" if count < 1e9 else f"{count:.1e}" for count in counts]
        write(
            sheet,
            [
                Label(b.left + b.width + 6, b.top + 7, s, bold=True)
                for b, s in zip(bars, names, strict=True)
            ],
        )


def _reach(now: Round) -> float:
    """Half the width to draw: rounded data can push a candidate a little beyond the radius."""
    offsets = [
        np.abs(c - centre).max() for c, centre in zip(now.candidates, now.centres, strict=True)
    ]
    return float(max(now.radius, *offsets))


def _across(places: Any, centre: Any, reach: float) -> Any:
    """Where places on the data's axis are in a magnified window."""
    return MIDDLE + (places - centre) / reach * CHAIN.width / 2


def _segments(
    sheet: Axes,
    tops: Floats,
    bottoms: Floats,
    ys: Floats,
    color: str,
    width: float,
    alpha: float = 1,
) -> None:
    xs = np.column_stack([tops, bottoms, np.full(len(tops), np.nan)])
    line(sheet, xs, np.tile([*ys, np.nan], len(tops)), color, width, alpha=alpha)
