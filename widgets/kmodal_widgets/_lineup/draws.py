"""The histograms of a line-up: the real one, and others drawn from the best fit with one mode."""

from typing import NamedTuple

import numpy as np

import kmodal
from kmodal._base.types import Floats
from kmodal._display.plot import bars, window
from kmodal._fitters.histogram import best_heights
from kmodal._sample.bins import Histograms
from kmodal._sample.sample import Sample

PANELS = 20  # so that a blind guess is right 5% of the time
DRAWS = 99  # so that the p-value is a whole percentage


class Lineup(NamedTuple):
    """Row 0 of each array belongs to the real sample, and row i to simulated sample i."""

    null: kmodal.Fit  # the density that the simulated samples come from
    edges: Floats
    counts: Floats
    gains: Floats  # the nats that a second mode gains on each histogram
    real_panel: int  # counted from 1

    def row_in(self, panel: int) -> int:
        """The sample that a panel shows. The simulated ones fill the other panels in order."""
        return 0 if panel == self.real_panel else panel - (panel > self.real_panel)

    def panel_of(self, row: int) -> int:
        """The panel that shows one of the first PANELS samples."""
        return row + (row >= self.real_panel) if row else self.real_panel

    def heights(self, row: int) -> Floats:
        """The bars of one histogram, as a density."""
        return self.counts[row] / (self.counts[row].sum() * np.diff(self.edges))

    def as_large(self, draws: int) -> int:
        """How many of the first simulated samples gain at least as much as the real one."""
        return int((self.gains[1 : draws + 1] >= self.gains[0]).sum())

    def pvalue(self, draws: int = DRAWS) -> float:
        """The share of all samples so far, the real one included, that gain at least as much."""
        return (1 + self.as_large(draws)) / (1 + draws)


def line_up(x: Floats, seed: int) -> Lineup:
    """Fit one mode to `x`, and draw samples of the same size from that fit, on the same bins."""
    sample, null, rng = Sample.of(x), kmodal.fit(x, 1), np.random.default_rng(seed)
    edges, heights = bars(sample, window(x))
    real = (heights * np.diff(edges) * len(x)).round()
    chances = np.diff(null.cdf(edges)).clip(0)
    counts = np.vstack([real, rng.multinomial(int(real.sum()), chances / chances.sum(), DRAWS)])
    fits = [best_histograms(row, edges) for row in counts]
    gains = np.array(
        [row @ np.log(two / one) for row, (one, two) in zip(counts, fits, strict=True)]
    )
    return Lineup(null, edges, counts, gains.round(6).clip(0), int(rng.integers(PANELS)) + 1)


def best_histograms(counts: Floats, edges: Floats) -> Floats:
    """The heights of the most likely histograms with one mode and with at most two."""
    almost_counts = np.maximum(counts, 1e-12)  # the logarithm of an empty bin must be finite
    return best_heights(Histograms.single(almost_counts, edges), 2)[0]
