from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from kmodal._sample.histogram import Bins, best_heights, bin_sample, pooled, valleys
from kmodal._sample.sample import Sample
from kmodal.datasets import mixture


def count_modes(heights):
    steps = np.diff(heights)
    signs = np.concatenate(([1], np.sign(steps[np.abs(steps) > 1e-12]), [-1]))
    return int((np.diff(signs) < 0).sum())


def brute_force(counts, widths, k):
    """The optimum is level on runs of bins, at each run's own frequency. Try every set of runs."""
    best = -np.inf
    for breaks in product([0, 1], repeat=len(counts) - 1):
        run = np.cumsum([0, *breaks])
        heights = (np.bincount(run, counts) / np.bincount(run, widths))[run] / counts.sum()
        if count_modes(heights) <= k:
            best = max(best, counts @ np.log(heights))
    return best


@given(st.lists(st.tuples(st.integers(1, 30), st.integers(1, 5)), min_size=1, max_size=8))
def test_best_heights_equal_brute_force(pairs):
    counts, widths = np.array(pairs, dtype=float).T.copy()
    for k, heights in enumerate(best_heights(Bins(widths.cumsum()[:-1], counts, widths), 4), 1):
        assert count_modes(heights) <= k
        assert heights @ widths == pytest.approx(1)
        assert counts @ np.log(heights) == pytest.approx(brute_force(counts, widths, k))


def test_one_mode_pools_the_valley_with_the_lower_peak():
    one, two = best_heights(Bins(np.arange(3.0), np.array([9.0, 1, 7, 3]), np.ones(4)), 2)
    assert_allclose(20 * one, [9, 4, 4, 3])
    assert_allclose(20 * two, [9, 1, 7, 3])
    assert pooled(one).tolist() == [False, True, False]


@pytest.mark.parametrize("by_width", [0, 0.25, 1])
@pytest.mark.parametrize("digits", [0, 1, 12])
def test_bins_hold_what_lies_between_their_cuts(digits, by_width):
    x = (3 * np.random.default_rng(0).standard_t(3, 500)).round(digits)
    sizes = np.array([1.0, 7, 40])
    for size, bins in zip(sizes, bin_sample(Sample.of(x), sizes, by_width), strict=True):
        assert len(bins.counts) <= size and bins.counts.min() > 0
        assert_array_equal(bins.counts, np.histogram(x, [-np.inf, *bins.cuts, np.inf])[0])
        assert_allclose(bins.widths[1:-1], np.diff(bins.cuts))
        assert not np.isin(bins.cuts, x).any()


def test_bins_are_equal_in_count_or_in_width():
    sample = Sample.of(np.linspace(0, 1, 1000) ** 2)
    assert_array_equal(bin_sample(sample, np.array([10.0]))[0].counts, 100)
    assert_allclose(bin_sample(sample, np.array([10.0]), 1)[0].widths, 0.1, atol=0.002)


def test_each_integer_keeps_its_rounding_interval():
    (bins,) = bin_sample(Sample.of(np.repeat([1, 2, 3], [5, 9, 6])), np.array([20.0]))
    assert (bins.cuts.tolist(), bins.widths.tolist()) == ([1.5, 2.5], [1, 1, 1])


def test_valleys_are_those_of_the_density():
    sample = Sample.of(mixture("three_normals").rvs(5000, 0))
    assert_allclose(valleys(sample, 3), [2.5, 7.5], atol=0.5)
    assert len(valleys(sample, 1)) == 0
