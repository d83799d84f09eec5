"""What the explorers draw of heaped values, tall piles and far points."""

import numpy as np
import pandas as pd
import pytest
from kmodal_widgets import LineupExplorer, SpikeExplorer
from matplotlib.patches import StepPatch
from scipy import stats

from ..using import EXPLORERS, numbers, written
from .test_every_explorer import QUICK

HUMP = stats.norm(50, 10).ppf(np.arange(1, 2001) / 2001)
WITH_BARS = [kind for kind in EXPLORERS if kind not in (SpikeExplorer, LineupExplorer)]


def make(kind, x):
    return kind(x, **QUICK.get(kind.__name__, {}))


def histograms(explorer):
    """The heights and edges of each histogram, and the top of its panel."""
    found = [
        (*patch.get_data()[:2], ax.get_ylim()[1])
        for ax in explorer._canvas._figure.axes
        for patch in ax.patches
        if isinstance(patch, StepPatch)
    ]
    assert found
    return found


@pytest.mark.parametrize("kind", WITH_BARS)
@pytest.mark.parametrize("steps", [[5], [1, 1, 5]], ids=["fives", "ones and fives"])
def test_a_rounded_hump_is_drawn_without_a_comb(kind, steps):
    step = np.resize(steps, len(HUMP))
    for heights, edges, _ in histograms(make(kind, step * np.round(HUMP / step))):
        truth = np.diff(stats.norm(50, 10).cdf(edges)) / np.diff(edges)
        assert np.abs(heights - truth).max() < 0.15 * truth.max()


@pytest.mark.parametrize("kind", WITH_BARS)
def test_a_pile_is_cut_short_and_its_height_is_given(kind):
    explorer = make(kind, np.append(np.zeros(2000), HUMP))
    said = {s for s in written(explorer) if "← bar" in s}
    for heights, edges, top in histograms(explorer):
        assert 0.25 * top < heights[edges[:-1] > 10].max() < top < heights.max()
        assert (heights * np.diff(edges))[heights > top].sum() == pytest.approx(0.5)
        assert [numbers(s) for s in said] == [[pytest.approx(heights.max(), rel=0.01)]]


@pytest.mark.parametrize("kind", EXPLORERS)
def test_far_points_are_counted_however_long_the_name(kind):
    x = pd.Series(np.append(HUMP[::10], [-1e4, 1e4, 1e5]), name="a long name " * 20)
    assert [s for s in written(make(kind, x)) if s.endswith("… (3 far points not shown)")]
