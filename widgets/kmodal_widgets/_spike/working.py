"""The right side of the spike's picture: the readout, and a close look at one merge."""

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal.steps._pooling import PoolStep

from .._kit.canvas import Box
from .._kit.draw import RULE, boxes, heading, line, tint
from .._kit.text import FAINT, Label, number, plural, rough, write
from .estimates import Estimate, Spike

ORANGE, ORANGE_TEXT = COLORS["grenander"], "#9A6700"
LEFT, RIGHT = 664, 932
COVERED, MERGE = Box(LEFT - 8, 122, 290, 262), Box(LEFT, 204, RIGHT - LEFT, 116)


def draw_readout(sheet: Axes, spike: Spike, blocks: PoolStep | None) -> None:
    """The peak, likelihood and error of each density."""
    heading(sheet, LEFT, 14, f"n = {len(spike.x):,}")
    rows = [
        ("Grenander", ORANGE_TEXT, spike.grenander),
        ("adjusted", COLORS["fit"], spike.adjusted),
    ]
    if blocks and blocks.pair is not None:
        so_far = Estimate(spike.grenander.density, blocks.heights.max(), blocks.loglik, None)
        rows[0] = "so far", ORANGE_TEXT, so_far
    if spike.truth:
        rows.append(("truth", COLORS["truth"], spike.truth))
    columns, names = (800, 872, RIGHT), ("peak", "log-lik.", "L1 error")
    labels = [Label(x, 36, s, "right", 11.5, FAINT) for x, s in zip(columns, names, strict=True)]
    line(sheet, [LEFT, RIGHT], [47, 47], RULE, 1)
    for i, (name, color, estimate) in enumerate(rows):
        error = "–" if estimate.error is None else f"{estimate.error:.3f}"
        loglik = number(estimate.loglik, int(abs(estimate.loglik) < 1e4))
        values = rough(estimate.peak), loglik, error
        labels.append(Label(LEFT, 62 + 22 * i, name, color=color, bold=True, size=11.5))
        labels += [Label(x, 62 + 22 * i, s, "right") for x, s in zip(columns, values, strict=True)]
    write(sheet, labels)


def draw_merge(sheet: Axes, blocks: PoolStep, mode: float) -> None:
    """The two blocks that are out of order, to scale, in place of the panel on growing n."""
    assert blocks.pair is not None and blocks.pooled is not None
    both = slice(blocks.pair, blocks.pair + 2)
    edges, heights = blocks.edges[blocks.pair : blocks.pair + 3], blocks.heights[both]
    xs = MERGE.left + MERGE.width * (edges - edges[0]) / np.ptp(edges)
    floor, scale = MERGE.top + MERGE.height, MERGE.height / heights.max()
    tall, level = scale * heights, floor - scale * blocks.pooled
    bars = [Box(xs[j], floor - tall[j], xs[j + 1] - xs[j], tall[j]) for j in (0, 1)]
    boxes(sheet, [COVERED], "white")
    boxes(sheet, bars, tint(ORANGE, 0.25), ORANGE, 1.5)
    line(sheet, [LEFT, RIGHT], [level, level], COLORS["other"], 3)

    heading(sheet, LEFT, 152, "The two blocks, magnified")
    rule = "Left of the mode, no step may go down."
    rule = rule if edges[1] < mode else "Right of the mode, no step may go up."
    labels = [Label(LEFT, 170, rule, size=11.5, color=FAINT)]
    sides = zip((LEFT, RIGHT), ("left", "right"), bars, heights, blocks.counts[both], strict=True)
    for x, side, bar, value, count in sides:
        labels.append(Label(x, bar.top - 9, rough(value), side, color=ORANGE_TEXT, backed=True))
        labels.append(Label(x, floor + 12, plural(count, "point"), side, 11.5, FAINT))
    count, n = blocks.counts[both].sum(), blocks.counts.sum()
    width, height = rough(np.ptp(edges)), rough(blocks.pooled)
    equals = "=" if rough(count / n / float(width.replace(",", ""))) == height else "≈"
    working = f"{count:,} ÷ ({n:,} × {width}) {equals} {height}"
    labels.append(Label(LEFT, floor + 34, "pooled height = points ÷ (n × width)", size=11.5))
    labels.append(Label(LEFT, floor + 52, working, bold=True))
    write(sheet, labels)
