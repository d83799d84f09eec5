"""A fit as a distribution, a summary, a picture and a stored object."""

import dataclasses
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import kmodal

X = kmodal.datasets.load("geyser")


@pytest.fixture(scope="module", params=["adjusted_kde", "grenander", "log_concave"])
def fit(request):
    return kmodal.fit(X, 2, fitter=request.param)


def test_cdf_is_the_integral_of_the_pdf(fit):
    t = np.linspace(0, 160, 320_001)
    assert_allclose(fit.cdf(t), integrate.cumulative_trapezoid(fit.pdf(t), t, initial=0), atol=1e-4)
    assert fit.cdf(fit.knots[0]) == pytest.approx(np.mean(fit.knots[0] > X))


def test_ppf_inverts_the_cdf(fit):
    q = np.concatenate(([1e-9], np.linspace(0, 1, 101), [1 - 1e-9]))
    assert_allclose(fit.cdf(fit.ppf(q)), q, atol=1e-11)
    assert np.isnan(fit.ppf([-0.1, 1.1, np.nan])).all()


def test_draws_are_seeded_and_follow_the_cdf(fit):
    draws = fit.rvs(20_000, 0)
    assert_array_equal(draws, fit.rvs(20_000, random_state=np.random.default_rng(0)))
    assert stats.kstest(draws, fit.cdf).pvalue > 1e-3
    assert fit.rvs((2, 3), np.random.RandomState(0)).shape == (2, 3)


def test_methods_keep_the_shape_of_their_argument(fit):
    for method in (fit.pdf, fit.logpdf, fit.cdf, fit.ppf, fit.predict):
        assert np.ndim(method(0.5)) == 0
        assert method(np.full((2, 3), 0.5)).shape == (2, 3)
        assert method([]).shape == (0,)
    assert np.isnan([fit.pdf(np.nan), fit.cdf(np.nan)]).all()
    assert_array_equal(fit.pdf([-np.inf, np.inf]), 0)


def test_clusters_match_the_weights_and_modes(fit):
    assert_allclose(np.bincount(fit.predict(X)) / len(X), fit.weights)
    assert_array_equal(fit.predict([*fit.modes, fit.knots[0]]), [0, 1, 1])
    with pytest.raises(ValueError, match="NaN"):
        fit.predict([np.nan])


def test_the_smooth_fit_is_positive_on_its_whole_support_only():
    assert np.isfinite(kmodal.fit(X, 2).logpdf([-1e6, 1e6])).all()
    bounded = kmodal.fit(X, 2, support=(0, 120))
    assert_array_equal(bounded.pdf([-0.01, 0, 120, 120.01]) > 0, [False, True, True, False])


def test_a_fit_cannot_be_changed(fit):
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.knots = [1]
    with pytest.raises(ValueError, match="read-only"):
        fit.knots[0] = 1


def test_summaries_give_the_numbers(fit):
    for text in (repr(fit), fit._repr_html_()):
        for number in (f"{fit.loglik:.2f}", f"{fit.knots[0]:.1f}", f"{fit.weights[0]:.3f}"):
            assert number in text
    assert "no real peak" not in repr(fit) and len(repr(fit).splitlines()) == 4


def test_summary_tells_of_a_piece_with_no_peak():
    fit = kmodal.fit(stats.norm.ppf(np.linspace(0.001, 0.999, 999)), 2, grid=[1.0], refine=False)
    assert_array_equal(fit.has_peak, [True, False])
    assert "Cluster 1 holds no real peak" in repr(fit)


def test_summary_tells_modes_apart_far_from_zero():
    rows = repr(kmodal.fit(X + 1e12, 2)).splitlines()[2:]
    assert [float(row.split()[3]) - 1e12 for row in rows] == pytest.approx([50, 79], abs=1)


def test_plot_shows_the_histogram_density_knots_and_modes(fit):
    ax = Figure().subplots()
    assert fit.plot(ax) is ax
    lines = {line.get_label(): line for line in ax.lines}
    t, pdf = lines["fit, K = 2"].get_data()
    assert np.trapezoid(pdf, t) == pytest.approx(1, abs=0.01)
    assert lines["knot"].get_xdata()[0] == fit.knots[0]
    assert_array_equal(lines["mode"].get_xdata(), fit.modes)
    heights, edges, _ = ax.patches[0].get_data()
    assert_allclose(heights, np.histogram(X, edges, density=True)[0])


def test_plot_leaves_out_a_far_point_and_says_so():
    ax = kmodal.fit(np.append(X, 1e6), 2).plot(Figure().subplots())
    assert ax.get_xlim()[1] < 200 and "1 far point not shown" in ax.get_xlabel()


def test_modes_are_marked_at_the_top_of_a_step():
    fit = kmodal.fit(kmodal.datasets.load("acidity"), 2, fitter="grenander")
    sides = fit.pdf([fit.modes - 1e-9, fit.modes + 1e-9])
    assert_allclose(fit._tops, sides.max(axis=0))


def test_pickles(fit):
    again = pickle.loads(pickle.dumps(fit))
    assert repr(again) == repr(fit)
    assert_array_equal(again.logpdf(X), fit.logpdf(X))
    assert_array_equal(again.tables.I, fit.tables.I)
