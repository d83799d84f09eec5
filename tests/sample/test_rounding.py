"""How a value was recorded is not a mode, for any fitter, rule or histogram."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import kmodal
from kmodal._display.plot import bars, window
from kmodal._sample.rounding import merge_noise
from kmodal._sample.sample import Sample

from ..awkward import ALL, cases, draw, every_fitter

TRUTH = stats.norm(70, 12)


def heaped(n=4000, seed=0):
    rng = np.random.default_rng(seed)
    steps = rng.choice([1, 5, 10], n, p=[0.5, 0.3, 0.2])
    return steps * (TRUTH.rvs(n, rng) / steps).round()


@every_fitter
@pytest.mark.parametrize("k", [1, 3])
def test_every_fitter_sees_the_density_under_the_heaps(fitter, k):
    t = np.linspace(20, 120, 1001)
    error = kmodal.fit(heaped(), k, fitter=fitter).pdf(t) - TRUTH.pdf(t)
    assert np.abs(error).sum() * 0.1 < 0.2  # the frequencies themselves are 0.8 away


@pytest.mark.parametrize("method", ["auto", "ks", "cv"])
def test_every_rule_sees_one_mode_under_the_heaps(method):
    assert kmodal.select(heaped(), method, 3, tau=0.025).k == 1


def test_resolution_0_takes_the_heaps_literally_and_a_step_is_believed():
    assert kmodal.select(heaped(), resolution=0, refine=False).k > 4
    x = np.repeat([0, 1, 2, 3], [100, 300, 300, 100])
    assert kmodal.find_modes(x).k == 1
    assert_allclose(kmodal.find_modes(x, resolution=0.1).modes, [0, 1, 2, 3], atol=0.05)


@given(st.integers(0, 999), st.floats(10, 1000), st.booleans())
def test_float_noise_is_merged(seed, offset, single):
    rng = np.random.default_rng(seed)
    tenths, before = rng.normal(20, 6, 1000).round(), rng.normal(offset, 5, 1000).round(1)
    x = (before + tenths / 10).round(1) - before
    x[::2] = x[::2].astype(np.float32 if single else float)
    _, counts = merge_noise(*np.unique(x, return_counts=True))
    assert_array_equal(counts, np.unique(tenths, return_counts=True)[1])


@pytest.mark.parametrize("sd", [0.7, 2, 3, 30])
def test_the_peak_of_a_large_rounded_sample_is_no_heap(sd):
    sample = Sample.of(np.random.default_rng(0).normal(0, sd, 10**6).round())
    assert sample.points is sample.data and sample.resolution == 1


@given(cases(ALL), st.sampled_from(["auto", 0]))
def test_slots_and_spread_points_hold_every_point_in_order(case, resolution):
    sample = Sample.of(x := draw(*case), resolution=resolution)
    assert_array_equal(sample.data.array(), np.sort(x))
    assert len(sample.points) == len(x) and (np.diff(sample.points.array()) >= 0).all()
    assert sample.slots.below[[0, -1]] == pytest.approx([0, len(x)])
    assert (np.diff(sample.slots.below) > -1e-9).all() and (np.diff(sample.slots.edges) >= 0).all()


def test_more_pieces_than_there_are_gaps_between_heaps():
    x = heaped(3000)
    k = len(Sample.of(x).gaps[0]) + 2
    assert kmodal.fit(x, k, refine=False).k == k


@pytest.mark.parametrize(
    "x", [heaped(), (0.0254 * TRUTH.rvs(4000, 0).round()).round(2), np.log(heaped())]
)
def test_the_bars_show_no_comb(x):
    edges, heights = bars(Sample.of(x), window(x))
    low, high = edges.searchsorted(np.quantile(x, [0.1, 0.9]))
    bulk = heights[low:high]
    assert len(bulk) > 5 and (bulk[1:-1] > 0.7 * np.minimum(bulk[:-2], bulk[2:])).all()


def test_a_pile_and_a_far_tail_do_not_flatten_the_plot_and_are_named():
    x = np.concatenate((np.zeros(3000), TRUTH.rvs(3000, 0), [1e5, 1e6]))
    ax = kmodal.find_modes(x).plot(Figure().subplots())
    assert ax.get_ylim()[1] < 4 * TRUTH.pdf(70) / 2 and ax.get_xlim()[1] < 200
    assert "2 far points not shown" in ax.get_xlabel() and "cut off" in ax.get_ylabel()


@pytest.mark.parametrize("factor", [1.15, 1.6, 2.5, 3.3, 7.3])
def test_stretched_levels_get_the_evidence_of_the_levels(factor):
    levels = np.random.default_rng(0).normal(100, 15, 20_000).round()
    x = (factor * levels).round()
    before, after = (kmodal.select(each, k_max=2, refine=False) for each in (levels, x))
    assert after.k == 1 and after.gains[2] == pytest.approx(before.gains[2], abs=0.1)


@pytest.mark.parametrize("mean", [3, 10, 40])
def test_logarithms_of_counts_are_not_taken_for_stretched_levels(mean):
    x = np.log1p(np.random.default_rng(0).negative_binomial(3, 3 / (3 + mean), 20_000))
    values = np.unique(x)[:mean]
    assert_allclose(Sample.of(x).slots.places[1:mean], (values[:-1] + values[1:]) / 2)


def test_close_pairs_in_continuous_data_are_no_float_noise():
    samples = np.random.default_rng(0).normal(size=(500, 300))
    assert not any(Sample.of(x).rounding.tied for x in samples)


@pytest.mark.parametrize("fine", [0.1, 0.001])
def test_heaps_do_not_hide_a_shallow_valley(fine):
    rng = np.random.default_rng(0)
    x = rng.normal(size=5000) + 3 * rng.integers(2, size=5000)
    steps = np.where(rng.random(5000) < 0.3, 1, fine)
    assert kmodal.find_modes(steps * np.round(x / steps)).k == 2


def test_weak_heaps_in_a_small_sample_seldom_make_a_mode():
    rng = np.random.default_rng(0)
    steps = np.where(rng.random((400, 100)) < 0.3, 5, 1)
    samples = steps * np.round(rng.normal(0, 10, steps.shape) / steps)
    assert np.mean([kmodal.find_modes(x).k > 1 for x in samples]) < 0.1


def test_a_pile_at_an_end_is_not_spread_towards_values_that_are_no_heaps():
    ages = np.arange(81)
    counts = 2 + np.round(3000 * stats.norm.pdf(ages, 25, 6)).astype(int)
    counts[[0, 60, 70]] = 60, 20, 20
    slots = Sample.of(ages, counts=counts).slots
    assert slots.below[1] == pytest.approx(60) and np.diff(slots.below)[60] < 10


def test_heaps_at_the_ends_of_a_large_level_sample_make_no_modes():
    rng = np.random.default_rng(0)
    steps = np.where(rng.random(300_000) < 0.4, 5, 1)
    assert kmodal.find_modes(steps * np.round(rng.uniform(20, 65, 300_000) / steps)).k == 1
