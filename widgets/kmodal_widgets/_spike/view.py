"""The picture of Grenander's spike: densities, cdfs, a readout, and the peak as n grows."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal._base.types import Floats
from kmodal.steps import pooling
from kmodal.steps._pooling import PoolStep

from .._kit.canvas import WIDTH, Box, View
from .._kit.draw import area, band, dots, heading, key, line, panel, uprights
from .._kit.text import FAINT, Label, rough, text, write
from . import story
from .estimates import Spike
from .working import ORANGE, ORANGE_TEXT, draw_merge, draw_readout

DENSITY, CDF, GROWTH = Box(56, 50, 276, 296), Box(388, 50, 250, 296), Box(712, 170, 212, 176)
MOST_POOLING_STEPS = 100
HULLS = "left of the mode:", "convex minorant", "right of the mode:", "concave majorant"


class SpikeView(View):
    """Step 0 is the finished fit. Pooling then builds it, and lastly the sample grows."""

    height = 384

    def __init__(
        self, sample: Spike, growth: Sequence[Spike], xlim: tuple[float, float], label: str
    ) -> None:
        self.sample, self.growth, self.xlim, self.label = sample, growth, xlim, label
        self.log = False
        self.pooling = pooling(sample.x, sample.mode)
        total = self.pooling.n_steps - 1
        self.merges = np.linspace(0, total, min(total, MOST_POOLING_STEPS) + 1).round().astype(int)
        self.grows = 1 + len(self.merges)  # the first step of the last phase
        self.n_steps = self.grows + len(growth)
        self.phases = [("Compare", 0), ("Pool", 1), ("Pooled", self.grows - 1)]
        self.phases += [("Grow n", self.grows)] * bool(growth)

    def scene(self) -> bool:
        return self.log

    def pace(self, step: int) -> float:
        return 1 if 1 < step < self.grows - 1 else 3

    def overrides(self, step: int) -> dict[str, str]:
        return {"n": f"n = {len(self.spike(step).x):,}, growing"} if step >= self.grows else {}

    def tiles(self) -> Sequence[Box]:
        edges = 0, CDF.left - 48, CDF.left + CDF.width + 12, WIDTH
        return [Box(left, 0, right - left, self.height) for left, right in pairwise(edges)]

    def spike(self, step: int) -> Spike:
        return self.growth[step - self.grows] if step >= self.grows else self.sample

    def blocks(self, step: int) -> PoolStep | None:
        return self.pooling.step(int(self.merges[step - 1])) if 0 < step < self.grows else None

    def background(self, sheet: Axes) -> None:
        truth = self.sample.truth
        peak = (truth or self.sample.adjusted).peak
        tallest = max(s.grenander.peak for s in (self.sample, *self.growth))
        self.left = ax = panel(sheet, DENSITY, "", self.label, "density", xlim=self.xlim)
        ax.set(ylim=(0, 2.2 * peak))
        if self.log:
            ax.set(ylim=(peak / 500, 8 * max(tallest, peak)), yscale="log")
        heading(sheet, DENSITY.left, 14, "Density")
        curves = [("Grenander", ORANGE, "-"), ("adjusted KDE", COLORS["fit"], "-")]
        key(sheet, DENSITY.left, 36, curves + [("truth", COLORS["truth"], "-")] * bool(truth))
        if truth:
            t = np.linspace(*self.xlim, 601)
            line(ax, t, truth.density.pdf(t), COLORS["truth"], 1.3)

        self.middle = panel(sheet, CDF, "", self.label, "cdf", xlim=self.xlim, ylim=(0, 1.02))
        heading(sheet, CDF.left, 14, "Its cdf hugs the data's")
        key(sheet, CDF.left, 36, [("data", COLORS["grid"], "-"), ("Grenander", ORANGE, "-")])
        if self.growth:
            self.right = ax = panel(sheet, GROWTH, "", "sample size n", "peak ÷ true peak")
            heading(sheet, 664, GROWTH.top - 18, "More data do not remove the spike")
            sizes = [len(s.x) for s in self.growth]
            ax.set(xlim=(7, 1.5 * max(*sizes, len(self.sample.x))), xscale="log")
            ax.set(ylim=(0.3, max(10, 2 * tallest / peak)), yscale="log")
            line(ax, ax.get_xlim(), [1, 1], COLORS["truth"], 1.3)
            for name, color in (("grenander", ORANGE), ("adjusted", COLORS["fit"])):
                ratios = [getattr(s, name).peak / peak for s in self.growth]
                line(ax, sizes, ratios, color, 1.5, marker="o", markersize=4)
        else:
            advice = "Choose a simulated density to see", "the errors, and what more data do."
            write(sheet, [Label(664, 140 + 17 * i, s, color=FAINT) for i, s in enumerate(advice)])

    def foreground(self, sheet: Axes, step: int) -> None:
        spike, blocks, ax = self.spike(step), self.blocks(step), self.left
        edges, heights, cdf = (
            story.staircase(spike) if blocks is None else (blocks.edges, blocks.heights, blocks.cdf)
        )
        floor, top = ax.get_ylim()
        t, y = _thinned(edges, np.minimum(heights, 2 * top), self.xlim, floor)
        area(ax, t, y, ORANGE, 0.15, floor)
        line(ax, t, y, ORANGE, 2 if len(heights) < 300 else 1, zorder=3)
        t = np.linspace(*self.xlim, 301)
        line(ax, t, spike.adjusted.density.pdf(t), COLORS["fit"], alpha=0.35 if blocks else 1)
        if len(spike.x) <= 500:
            uprights(ax, spike.x, FAINT, 1, 0.025)
        at = edges[heights.argmax()]
        if heights.max() > top and self.xlim[0] < at < self.xlim[1]:
            dots(ax, at, top, ORANGE, 11, marker="^")
            side, dx = (
                ("left", 10) if at < np.average(self.xlim, weights=(2, 3)) else ("right", -10)
            )
            name = f"reaches {rough(heights.max())}"
            text(ax, at, top, name, ha=side, dx=dx, dy=8, color=ORANGE_TEXT, bold=True, backed=True)

        self._cdfs(spike, edges, cdf, finished=blocks is None or blocks.pair is None)
        if blocks and blocks.pair is not None and blocks.pooled is not None:
            ends = [blocks.pair, blocks.pair + 2]
            for each in (ax, self.middle):
                band(each, edges[ends[0]], edges[ends[1]], COLORS["other"], 0.25)
                uprights(each, edges[ends], COLORS["other"], 0.8)
            line(ax, edges[ends], [blocks.pooled] * 2, COLORS["other"], 3, zorder=4)
            line(self.middle, edges[ends], cdf[ends], COLORS["other"], 3, zorder=4)
            draw_merge(sheet, blocks, spike.mode)
        elif spike.truth and self.growth:
            ratios = [e.peak / spike.truth.peak for e in (spike.grenander, spike.adjusted)]
            for ratio, color in zip(ratios, (ORANGE, COLORS["fit"]), strict=True):
                dots(self.right, len(spike.x), max(ratio, 0.3), color, 11)
        draw_readout(sheet, spike, blocks)

    def _cdfs(self, spike: Spike, edges: Floats, cdf: Floats, finished: bool) -> None:
        ax, n = self.middle, len(spike.x)
        ranks = np.unique(np.linspace(0, n - 1, 400).astype(int))
        t, below = [self.xlim[0], *spike.x[ranks], self.xlim[1]], [0, *((ranks + 1) / n), 1]
        line(ax, t, below, COLORS["grid"], 1.3, drawstyle="steps-post")
        few = np.unique(np.linspace(0, len(edges) - 1, 800).astype(int))
        line(ax, edges[few], cdf[few], ORANGE, zorder=3)
        uprights(ax, spike.mode, COLORS["mode"], 1.2)
        text(ax, spike.mode, 0.03, "mode", dx=4, size=11, color=COLORS["mode"])
        if finished:
            late = spike.mode > np.average(self.xlim, weights=(2, 3))  # which corner is free
            x, y, side = (0.03, 0.96, "left") if late else (1, 0.34, "right")
            labels = [
                Label(x, y, s, side, 11, ORANGE_TEXT if i % 2 else FAINT, dy=14 * i + 6 * (i // 2))
                for i, s in enumerate(HULLS)
            ]
            write(ax, labels, ax.transAxes)

    def sentence(self, step: int) -> str:
        blocks = self.blocks(step)
        if blocks is None:
            return (story.growing if step >= self.grows else story.comparing)(self.spike(step))
        done, total = int(self.merges[step - 1]), int(self.merges[-1])
        return story.merging(blocks, done, total, self.sample.mode, self.xlim[1] - self.xlim[0])


def _thinned(
    edges: Floats, heights: Floats, xlim: tuple[float, float], floor: float
) -> tuple[Floats, Floats]:
    """The outline of blocks. Of those that share a pixel, the lowest and highest are kept."""
    columns = ((edges[:-1] - xlim[0]) / np.ptp(xlim) * DENSITY.width).clip(-1, DENSITY.width) // 1
    starts = np.flatnonzero(np.diff(columns, prepend=-2))
    lasts = np.append(starts[1:], len(heights)) - 1
    high, low = (reduce.reduceat(heights, starts) for reduce in (np.maximum, np.minimum))
    t = np.column_stack([edges[starts], edges[starts], edges[lasts], edges[lasts + 1]])
    y = np.column_stack([low, high, heights[lasts], heights[lasts]])
    return np.r_[edges[0], t.ravel(), edges[-1]], np.r_[floor, y.ravel(), floor]
