import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import kmodal
from kmodal.datasets import Mixture

TRUTH = Mixture(1, [0, 5], 1)
X = TRUTH.rvs(300, 0)


def quick(x=X, k=2, **options):
    return kmodal.bootstrap(x, k, **{"n_boot": 10, "grid": 4, "refine": False} | options)


@pytest.fixture(scope="module")
def result():
    return quick(n_boot=21, level=0.9, grid=None)


def test_it_equals_a_plain_loop():
    x = np.sort(X).round(1)  # the step is given, so that a resample's ties tell nothing new
    found = quick(x, n_boot=5, level=0.5, random_state=3, resolution=0.1)
    resamples = [x[rng.integers(300, size=300)] for rng in np.random.default_rng(3).spawn(5)]
    fits = [kmodal.fit(y, 2, grid=4, refine=False, resolution=0.1) for y in resamples]
    assert_allclose(found.knot_draws, [fit.knots for fit in fits])
    assert_allclose(found.modes, np.sort([fit.modes for fit in fits], axis=0)[[1, 3]].T)
    assert_allclose(found.band, np.sort([fit.pdf(found.t) for fit in fits], axis=0)[[1, 3]].T)


def test_it_is_seeded():
    first, again, other = (quick(random_state=seed).mode_draws for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_intervals_cover_the_true_modes_and_shrink_with_n():
    found = [quick(TRUTH.rvs(300, seed), n_boot=40, level=0.9).modes for seed in range(12)]
    low, high = np.transpose(found, (2, 0, 1))
    assert np.mean((low <= TRUTH.modes) & (TRUTH.modes <= high)) >= 0.75  # 0.9 less 2.5 errors
    large = quick(TRUTH.rvs(30_000, 0), n_boot=20, level=0.9)
    assert np.diff(large.modes).mean() < 0.6 * (high - low).mean()


def test_the_plot_has_the_band_and_the_intervals(result):
    band, modes, knots = result.plot(Figure().subplots()).collections
    assert band.get_label() == "90% band"
    corners = set(map(tuple, band.get_paths()[0].vertices))
    assert all(set(zip(result.t, edge, strict=True)) <= corners for edge in result.band.T)
    assert_allclose(np.array(modes.get_segments())[:, :, 0], result.modes)
    assert_allclose(np.array(knots.get_segments())[:, :, 0], result.knots)


@pytest.mark.parametrize("inches", [3.5, 5, 9])
def test_legends_stay_within_their_axes(result, inches):
    for drawn in result, result.fit, kmodal.find_modes(X), kmodal.sizer(X):
        ax = drawn.plot(Figure(figsize=(inches, 3)).subplots())
        ax.figure.draw_without_rendering()
        box = ax.get_legend().get_window_extent()
        assert ax.bbox.x0 <= box.x0 < box.x1 <= ax.bbox.x1


def test_it_prints_and_pickles(result):
    heading, *rows, counted = repr(pickle.loads(pickle.dumps(result))).splitlines()
    assert heading == "90% bootstrap intervals from 21 resamples"
    assert counted.startswith("The default rule chose K = ") and sum(result.k_counts.values()) == 21
    ends = [[float(word) for word in row.split()[-3::2]] for row in rows]
    assert_allclose(ends, [result.modes[0], result.knots[0], result.modes[1]], atol=0.05)


def test_resamples_that_cannot_hold_k_are_counted_or_refused():
    found = quick([1, 1, 1, 1, 2, 2, 2, 2], n_boot=40)
    assert found.skipped == 40 - len(found.mode_draws) > 0
    assert f"{found.skipped} more could not hold 2" in repr(found)
    with pytest.raises(ValueError, match="Use a smaller k"):
        quick(np.repeat(np.arange(5), 3), 5, n_boot=20, grid=None)


@pytest.mark.parametrize(
    "options, error, message",
    [
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"n_boot": 1}, ValueError, "n_boot must be at least 2"),
        ({"n_boot": 10**9}, ValueError, "at most 20,000"),
        ({"level": 95}, ValueError, "such as 0.95"),
        ({"random_state": "a"}, TypeError, "random_state"),
        ({"alpha": 0.05}, TypeError, "no option 'alpha'"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        quick(**options)


def test_it_counts_how_often_each_k_recurs_and_keeps_the_notes():
    sure, close = (
        kmodal.bootstrap(kmodal.datasets.load(name), n_boot=40)
        for name in ("faithful_eruptions", "acidity")
    )
    assert 1 not in sure.k_counts and max(sure.k_counts, key=sure.k_counts.get) == 2
    assert 4 <= close.k_counts[1] <= 36 and sum(close.k_counts.values()) == 40
    assert close.notes == close.fit.notes and "close call" in repr(close)
