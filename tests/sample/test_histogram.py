from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from kmodal._fitters.histogram import best_heights, dips, valleys
from kmodal._sample.bins import Histograms, bin_sample
from kmodal._sample.sample import Sample
from kmodal.datasets import mixture


def fitted(counts, widths, k_max):
    """The best heights of one histogram, for each number of modes."""
    return best_heights(Histograms.single(counts, np.append(0, widths.cumsum())), k_max)[0]


def one_histogram(x, size, by_width=0.0):
    """Its edges and its counts."""
    bins = bin_sample(Sample.of(x), np.array([float(size)]), by_width)
    return bins.edges_of(0), bins.counts[0, : bins.sizes[0]]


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
    for k, heights in enumerate(fitted(counts, widths, 4), 1):
        assert count_modes(heights) <= k
        assert heights @ widths == pytest.approx(1)
        assert counts @ np.log(heights) == pytest.approx(brute_force(counts, widths, k))


@given(st.lists(st.integers(1, 3), min_size=1, max_size=9), st.sampled_from([1, 0.1, 0.7]))
def test_level_bars_do_not_hide_the_best_turn(counts, width):
    counts, edges = np.array(counts, dtype=float), width * np.arange(len(counts) + 1)
    for k, heights in enumerate(best_heights(Histograms.single(counts, edges), 3)[0], 1):
        assert counts @ np.log(heights) == pytest.approx(brute_force(counts, np.diff(edges), k))


def test_one_mode_pools_the_valley_with_the_lower_peak():
    one, two = fitted([9, 1, 7, 3], np.ones(4), 2)
    assert_allclose(20 * one, [9, 4, 4, 3])
    assert_allclose(20 * two, [9, 1, 7, 3])
    assert np.ravel(dips(two)).tolist() == [0, 1] and not np.size(dips(one))


@pytest.mark.parametrize("by_width", [0, 0.25, 1])
@pytest.mark.parametrize("digits", [0, 1, 12])
def test_bins_hold_what_lies_between_their_cuts(digits, by_width):
    x = (3 * np.random.default_rng(0).standard_t(3, 500)).round(digits)
    for size in 1, 7, 40:
        edges, counts = one_histogram(x, size, by_width)
        assert len(counts) <= size and not np.isin(edges, x).any()
        assert_allclose(counts, np.histogram(x, edges)[0], atol=1e-9)


def test_bins_are_equal_in_count_or_in_width():
    x = np.linspace(0, 1, 1000) ** 2
    assert_array_equal(one_histogram(x, 10)[1], 100)
    assert_allclose(np.diff(one_histogram(x, 10, 1)[0]), 0.1, atol=0.002)


def test_each_integer_keeps_its_rounding_interval():
    assert one_histogram(np.repeat([1, 2, 3], [5, 9, 6]), 20)[0].tolist() == [0.5, 1.5, 2.5, 3.5]


def test_an_empty_stretch_has_a_bin_to_itself_however_few_the_bins():
    edges, counts = one_histogram(np.repeat([0, 1, 2, 50, 51, 52], [20, 60, 20] * 2), 1)
    assert edges.tolist() == [-0.5, 2.5, 49.5, 52.5] and counts.round().tolist() == [100, 0, 100]


def test_valleys_are_those_of_the_density():
    sample = Sample.of(mixture("three_normals").rvs(5000, 0))
    assert_allclose(valleys(sample, 3), [2.5, 7.5], atol=0.5)
    assert len(valleys(sample, 1)) == 0
