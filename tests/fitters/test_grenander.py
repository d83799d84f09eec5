import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import isotonic_regression

import kmodal
from kmodal._fitters.grenander import Grenander, _candidates
from kmodal._sample.piece import Piece
from kmodal._sample.points import Points
from kmodal._sample.sample import Sample
from kmodal.steps._pooling import pooling

seeds = st.integers(0, 2**32 - 1)


def whole(x, support=(-np.inf, np.inf)):
    return Sample.of(x, support).piece(*support)


def isotonic(x, mode):
    """The edges and heights of the unimodal MLE, by SciPy's weighted isotonic regression."""
    values, counts = np.unique(x, return_counts=True)
    edges = np.sort(np.append(values, mode))
    widths = np.diff(edges)
    heights = counts / len(x) / widths
    for side, rising in ((values < mode, True), (values > mode, False)):
        if side.any():
            heights[side] = isotonic_regression(
                heights[side], weights=widths[side], increasing=rising
            ).x
    return edges, heights, counts @ np.log(heights)


def draw(seed, n, tied):
    x = np.random.default_rng(seed).laplace(size=n)
    return np.append(x.round(1) if tied else x, [-1.0, 1.0])


@given(seeds, st.integers(0, 300), st.booleans(), st.integers(-60, 60))
def test_known_mode_equals_isotonic_regression(seed, n, tied, tenths):
    x, mode = draw(seed, n, tied), tenths / 10 + 0.03
    edges, heights, loglik = isotonic(x, mode)
    density = Grenander(mode).fit(whole(x))
    assert density.mode == mode
    assert_allclose(density.pdf((edges[1:] + edges[:-1]) / 2), heights, rtol=1e-9)
    assert density.logpdf(x).sum() == pytest.approx(loglik)


@given(seeds, st.integers(0, 200))
def test_search_finds_the_best_mode_of_a_grid_that_avoids_the_data(seed, n):
    piece = whole(draw(seed, n, False))
    grid = _candidates(Points.of(piece.x), 0.0, -np.inf, np.inf, 0.0)[0]
    density = Grenander().fit(piece)
    assert not np.isin(grid, piece.x).any()
    assert density.logpdf(piece.x).sum() == pytest.approx(isotonic(piece.x, density.mode)[2])
    assert density.logpdf(piece.x).sum() == pytest.approx(
        max(isotonic(piece.x, mode)[2] for mode in grid), abs=1e-4
    )


@given(seeds, st.integers(300, 3000), st.floats(-2, 0.5), st.floats(0.5, 3))
def test_a_piece_of_a_larger_sample_leaps_over_no_corner(seed, n, lower, width):
    piece = Sample.of(draw(seed, n, False), resolution=0).piece(lower, lower + width)
    assume(len(piece.x) >= 20)  # fewer may be widened
    x, density = piece.x, Grenander().fit(piece)
    assert density.logpdf(x).sum() == pytest.approx(isotonic(x, density.mode)[2])


def test_spike_grows_as_the_mode_nears_a_point():
    piece = whole(draw(0, 98, False))
    for distance in (1e-4, 1e-6, 1e-9):
        density = Grenander(piece.x[50] + distance).fit(piece)
        assert density.pdf(piece.x[50]) == pytest.approx(1 / (100 * distance), rel=1e-5)


@pytest.mark.parametrize("mode", [None, 3])
def test_rounded_values_with_unimodal_counts_give_their_histogram(mode):
    counts = np.array([3, 10, 40, 25, 2])
    density = Grenander(mode).fit(whole(np.repeat([1, 2, 3, 4, 5], counts)))
    for offset in (-0.49, 0, 0.49):
        assert_allclose(density.pdf(np.arange(1, 6) + offset), counts / 80)


def test_near_ties_give_no_spike():
    rng = np.random.default_rng(0)
    x = rng.poisson(4, 500) + rng.normal(0, 1e-11, 500)
    assert Grenander().fit(whole(x)).pdf(x).max() < 1


def test_a_single_tied_value_fills_its_rounding_interval():
    density = Grenander().fit(Piece(np.full(9, 4.0), -np.inf, 7.0, 2.0))
    assert_allclose(density.pdf([2.9, 3.1, 4, 4.9, 5.1]), [0, 0.5, 0.5, 0.5, 0])


def test_mode_on_a_tie_at_the_edge_of_the_support():
    density = Grenander(0).fit(whole([0, 0, 0, 1], (0, np.inf)))
    assert_allclose(density.pdf([-0.1, 0, 0.4, 1]), [0, 1.5, 1.5, 0.25])


@pytest.mark.parametrize("sign", [1, -1])
def test_mode_outside_the_piece_makes_it_monotone_with_no_spike_at_the_knot(sign):
    x = np.sort(sign * (1e-12 + np.linspace(0, 1, 50) ** 1.2))
    density = Grenander(-5 * sign).fit(Piece(x, *sorted([0, sign * np.inf]), 0.009))
    heights = density.pdf(sign * np.linspace(0, 1, 500))
    assert density.mode == 0
    assert (np.diff(heights) <= 0).all() and heights[-1] > 0
    assert heights[0] == pytest.approx(2 / 50 / np.abs(x[::sign][1]))  # the first two are pooled


@pytest.mark.parametrize(
    ("mode", "error"), [("0", TypeError), (True, TypeError), (np.nan, ValueError)]
)
def test_bad_mode(mode, error):
    with pytest.raises(error, match="mode must be"):
        Grenander(mode)


def test_fitter_is_frozen_and_pickles():
    assert pickle.loads(pickle.dumps(Grenander(2))) == Grenander(2.0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        Grenander().mode = 1


@given(seeds, st.integers(0, 60), st.booleans(), st.integers(-40, 40))
def test_pooling_merges_violators_and_ends_at_grenander(seed, n, tied, tenths):
    x, mode = draw(seed, n, tied), tenths / 10 + 0.03
    record = pooling(x, mode)
    steps = [record.step(i) for i in range(record.n_steps)]
    for step, following in zip(steps, steps[1:], strict=False):
        j = step.pair
        towards_mode = np.sign(mode - step.edges[j + 1])
        assert towards_mode * (step.heights[j] - step.heights[j + 1]) > -1e-12
        assert following.heights[j] == pytest.approx(step.pooled)
        assert following.edges.tolist() == np.delete(step.edges, j + 1).tolist()
        assert following.loglik <= step.loglik + 1e-9
    literal = Sample.of(x, resolution=0).piece(-np.inf, np.inf)
    last, density = record.step(-1), Grenander(mode).fit(literal)
    assert last.pair is None and last.counts.sum() == len(x)
    assert_allclose(last.heights, density.pdf((last.edges[1:] + last.edges[:-1]) / 2))
    assert_allclose(last.cdf, density.cdf(last.edges), atol=1e-12)
    assert last.loglik == pytest.approx(density.logpdf(x).sum())


def test_pooling_refuses_a_mode_on_a_point_and_a_step_out_of_range():
    with pytest.raises(ValueError, match="is a data point"):
        pooling([1, 2, 3], 2)
    with pytest.raises(ValueError, match="step"):
        pooling([1, 2, 3], 2.5).step(5)


def test_heaped_values_are_not_widened_a_second_time():
    """That dug a hole around the mode, which then fled to where the density is low."""
    values = np.arange(-40.0, 41)
    counts = (1e4 * stats.norm(0, 10).pdf(values) * (1 + (values % 5 == 0))).round()
    assert abs(kmodal.fit(values, 1, counts=counts, fitter="grenander").modes[0]) <= 5
