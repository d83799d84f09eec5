"""The picture of a line-up: twenty histograms, one of them enlarged, and the null distribution."""

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal._base.types import Floats

from .._kit.canvas import Box, View
from .._kit.draw import RULE, area, boxes, heading, key, line, panel, tint, uprights
from .._kit.text import FAINT, INK, Label, text, write
from . import story
from .draws import DRAWS, PANELS, Lineup, best_histograms

# The first step of each phase. Simulated sample i is drawn at step MEASURE + i.
ASK, MEASURE = 0, 1
RESULT = MEASURE + DRAWS + 1

SMALL = {p + 1: Box(10 + 114 * (p % 4), 28 + 68 * (p // 4), 108, 62) for p in range(PANELS)}
ENLARGED, NULL = Box(544, 48, 380, 100), Box(544, 236, 380, 96)
BARS, REAL, LATEST = "#9A9A9A", COLORS["knot"], COLORS["fit"]
GAIN_BINS = 30


class LineupView(View):
    """The reader picks a panel. Then the gain of a second mode is simulated, a sample a step."""

    height = 376
    n_steps = RESULT + 1
    phases = (("Line-up", ASK), ("Simulate", MEASURE), ("Result", RESULT))

    def __init__(self, lineup: Lineup, label: str) -> None:
        self.lineup, self.label = lineup, label
        self.pick: int | None = None
        self.tallest = max(lineup.heights(row).max() for row in range(DRAWS + 1))
        width = 1.15 * max(lineup.gains.max(), 2) / GAIN_BINS
        first = -np.ceil(lineup.gains[0] / width)  # so that an edge lies on the real gain
        self.gain_edges = lineup.gains[0] + width * np.arange(first, first + GAIN_BINS + 1)

    def asks(self, step: int) -> bool:
        """Whether the real panel is still a secret."""
        return step == ASK and self.pick is None

    def edition(self) -> int | None:
        return self.pick

    def pace(self, step: int) -> float:
        if step == MEASURE:
            return 8
        return 2 if step <= MEASURE + 5 else 0.4  # slowly at first

    def hotspots(self, step: int) -> list[tuple[Box, str]]:
        return [(box, "pointer") for box in SMALL.values() if self.asks(step)]

    def tiles(self) -> list[Box]:
        return [Box(4, 0, 462, self.height), Box(484, 0, 452, self.height)]

    def sentence(self, step: int) -> str:
        if step == ASK:
            return story.asking() if self.pick is None else story.judging(self.lineup, self.pick)
        if step == MEASURE:
            return story.measuring(self.lineup)
        if step == RESULT:
            return story.concluding(self.lineup)
        return story.drawing(self.lineup, step - MEASURE)

    def background(self, sheet: Axes) -> None:
        edges = self.lineup.edges
        heading(sheet, 10, 14, "Which histogram shows the real data?")
        boxes(sheet, list(SMALL.values()), "none", RULE, 0.6)
        for number, box in SMALL.items():
            t, heights = _outline(edges, self.lineup.heights(self.lineup.row_in(number)))
            x = box.left + 2 + (box.width - 4) * (t - edges[0]) / np.ptp(edges)
            floor = box.top + box.height
            area(sheet, x, floor - (box.height - 8) * heights / self.tallest, BARS, 1, floor)
            text(sheet, box.left + 4, box.top + 9, str(number), size=11, color=FAINT)

        self.enlarged = panel(sheet, ENLARGED, "", self.label, "density")
        self.enlarged.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.05 * self.tallest))
        most = np.histogram(self.lineup.gains[1:], self.gain_edges)[0].max()
        self.null = panel(sheet, NULL, "", "gain of a second mode (nats)", "samples")
        self.null.set(xlim=(0, self.gain_edges[-1]), ylim=(0, 1.25 * most))
        heading(sheet, NULL.left, NULL.top - 32, "Null distribution: the gains with one true mode")

    def foreground(self, sheet: Axes, step: int) -> None:
        draws = int(np.clip(step - MEASURE, 0, DRAWS))
        row = 0 if step == RESULT else draws
        if not self.asks(step):
            _mark(sheet, self.lineup.real_panel, "real", REAL)
        if step == ASK and self.pick and self.pick != self.lineup.real_panel:
            _mark(sheet, self.pick, "your pick", INK)
        if 0 < row < PANELS:
            _mark(sheet, self.lineup.panel_of(row), f"sample {row}", LATEST)
        if step == ASK:
            self._draw_source(sheet, with_data=not self.asks(step))
            wait = "The simulation will fill this panel."
            text(sheet, NULL.left + NULL.width / 2, NULL.top + 48, wait, ha="center", color=FAINT)
        else:
            self._draw_gain(sheet, row)
            self._draw_null(sheet, draws, latest=step < RESULT)

    def _draw_source(self, sheet: Axes, with_data: bool) -> None:
        ax, t = self.enlarged, np.linspace(*self.enlarged.get_xlim(), 300)
        heading(sheet, ENLARGED.left, 14, "The simulated samples come from this density")
        entries = [("best fit with one mode", COLORS["fit"], "-")]
        line(ax, t, self.lineup.null.pdf(t), COLORS["fit"])
        if with_data:
            area(ax, *_outline(self.lineup.edges, self.lineup.heights(0)), COLORS["data"], 1)
            entries.append(("real data", COLORS["data"], "box"))
        key(sheet, ENLARGED.left, 34, entries)

    def _draw_gain(self, sheet: Axes, row: int) -> None:
        ax, edges, gain = self.enlarged, self.lineup.edges, self.lineup.gains[row]
        name = f"Simulated sample {row}" if row else "The real data"
        heading(sheet, ENLARGED.left, 14, f"{name}: a gain of {gain:.1f} nats")
        area(ax, *_outline(edges, self.lineup.heights(row)), COLORS["data"], 1)
        one, two = best_histograms(self.lineup.counts[row], edges)
        curves = [("best with two modes", COLORS["fit"], "-"), ("with one", COLORS["other"], "--")]
        for heights, (_, color, style) in zip((two, one), curves, strict=True):
            line(ax, *_outline(edges, heights), color, linestyle=style)
        key(sheet, ENLARGED.left, 34, curves)

    def _draw_null(self, sheet: Axes, draws: int, latest: bool) -> None:
        """A histogram of the simulated gains so far."""
        ax, edges, gains = self.null, self.gain_edges, self.lineup.gains
        simulated = gains[1 : draws + 1]
        area(ax, *_outline(edges, np.histogram(simulated, edges)[0]), COLORS["data"], 1)
        as_large = np.histogram(simulated[simulated >= gains[0]], edges)[0]
        area(ax, *_outline(edges, as_large), tint(REAL, 0.7), 1)
        uprights(ax, gains[0], REAL, 2)
        entries = [("real gain", REAL, "-"), ("at least as large", tint(REAL, 0.7), "box")]
        if draws and latest:
            uprights(ax, gains[draws], LATEST, 2, linestyle="--", clip_on=False)
            entries.append(("this sample", LATEST, "--"))
        key(sheet, NULL.left, NULL.top - 13, entries)
        if not latest:
            result = f"p = {self.lineup.pvalue():.2f}"
            write(ax, [Label(0.5, 0.8, result, "center", 15, bold=True, backed=True)], ax.transAxes)


def _mark(sheet: Axes, number: int, name: str, color: str) -> None:
    """Frame one of the small panels, and name it."""
    box = SMALL[number]
    boxes(sheet, [box], "none", color, 2.5)
    style = {"size": 11, "color": color, "bold": True, "backed": True}
    text(sheet, box.left + box.width - 4, box.top + 10, name, ha="right", **style)


def _outline(edges: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The corners of a histogram's bars."""
    return np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)
