"""Counts are repeats, weights are worth their effective size, and a table is spread out."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.optimize import isotonic_regression

import kmodal

FITTERS = "adjusted_kde", "grenander", "log_concave"
TWO = kmodal.datasets.Mixture(1, [0, 5], 1)
seeds = st.integers(0, 2**32 - 1)


class Normal:
    """A user's fitter, which knows only of `piece.x`."""

    def fit(self, piece):
        x, lower, upper, resolution, _ = piece
        assert type(x) is np.ndarray and len(x) <= 10**6
        normal = stats.norm(x.mean(), max(x.std(), resolution))
        return lambda t: normal.pdf(t) / (normal.cdf(upper) - normal.cdf(lower))


def table(seed):
    """Shuffled rows, with zero counts and repeated values; on a lattice, bent or heaped."""
    rng = np.random.default_rng(seed)
    values = rng.permutation(np.append(np.arange(1.0, 41), [7, 7, 30]))
    means = rng.choice([15, 300, 9000]) * TWO.pdf(values / 4 - 2.5)
    heaping = rng.choice([1, 4]) ** (values % 5 == 0)
    return (np.log(values) if seed % 3 == 0 else values), rng.poisson(means * heaping)


def assert_same(one, other):
    for name in "knots", "modes", "weights", "counts", "data":
        assert_array_equal(getattr(one, name), getattr(other, name))
    assert one.loglik == other.loglik and one.notes == other.notes and repr(one) == repr(other)


@settings(max_examples=20)
@given(seeds, st.sampled_from(FITTERS))
def test_counts_fit_as_repeats_do(seed, fitter):
    values, counts = table(seed)
    x = values.repeat(counts)
    fit = kmodal.fit(values, 2, counts=counts, fitter=fitter, refine=3)
    assert_same(fit, kmodal.fit(x, 2, fitter=fitter, refine=3))
    assert_array_equal(fit.data, np.sort(x))
    assert fit.loglik == pytest.approx(fit.logpdf(x).sum())
    assert_array_equal(fit.counts, np.bincount(fit.predict(x)))
    assert_same(kmodal.find_modes(values, counts=counts), kmodal.find_modes(x))


@settings(max_examples=4)
@given(seeds)
def test_counts_choose_and_resample_as_repeats_do(seed):
    values, counts = table(seed)
    both = (values, {"counts": counts}), (values.repeat(counts), {})
    for method in "auto", "ks", "cv":
        one, other = (kmodal.select(x, method, 2, tau=0.1, refine=3, **more) for x, more in both)
        assert one.scores == other.scores and one.k == other.k
    one, other = (kmodal.bootstrap(x, 2, n_boot=3, refine=False, **more) for x, more in both)
    assert_array_equal(one.band, other.band)


@pytest.mark.parametrize("heaped", [False, True])
def test_a_trillion_points_are_never_written_out(heaped):
    values = np.arange(-12.0, 33)
    counts = (1e11 * TWO.pdf(values / 4) * (1 + heaped * (values % 5 == 0))).round()
    for fitter in (*FITTERS, Normal()):
        fit = kmodal.fit(values, 2, counts=counts, fitter=fitter, grid=4, refine=False)
        assert_allclose(fit.modes, [0, 20], atol=5 if heaped else 1)  # the step of the rounding
        assert fit.counts.sum() == counts.sum()
    found = kmodal.find_modes(values, counts=counts)
    assert_allclose([*found.modes, *found.knots], [0, 20, 10], atol=1)
    assert kmodal.select(values, "cv", 2, folds=2, counts=counts, refine=False).k == 2
    assert np.ptp(kmodal.bootstrap(found, n_boot=3).knots) < 1
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    with pytest.raises(ValueError, match="too many to list"):
        _ = found.data


def test_a_k_mer_spectrum_is_cut_at_its_lowest_count():
    depth = np.arange(1, 200)
    means = 3e8 * depth**-3.5 + 2e8 * stats.nbinom.pmf(depth, 60, 60 / 82)
    found = kmodal.find_modes(depth, counts=np.random.default_rng(0).poisson(means + 1e4 / depth))
    assert found.k == 2 and found.knots[0] == pytest.approx(depth[means[:20].argmin()], abs=0.6)


def test_a_large_resample_varies_as_a_binomial_does():
    values, n = np.arange(12.0), 10**6
    counts = np.array([1, 3, 1, 0, 0, 0, 0, 0, 0, 3, 9, 3]) * n // 20
    result = kmodal.bootstrap(values, 2, counts=counts, fitter="grenander", grid=[6], n_boot=100)
    low, high = result.band[np.abs(result.t - 10).argmin()]
    assert high - low == pytest.approx(2 * 1.96 * (0.45 * 0.55 / n) ** 0.5, rel=0.3)


@settings(max_examples=12)
@given(seeds, st.sampled_from([1e-200, 0.1, 3, 1e200]), st.sampled_from(FITTERS))
def test_the_scale_of_weights_does_not_matter(seed, scale, fitter):
    rng = np.random.default_rng(seed)
    x, w = TWO.rvs(200, rng).round(seed % 3 * 3), rng.integers(0, 5, 200)
    options = {"fitter": fitter, "refine": 3}
    assert_same(*(kmodal.fit(x, 2, weights=w * by, **options) for by in (1, scale)))
    assert_same(*(kmodal.find_modes(x, weights=w * by) for by in (1, scale)))
    equal = kmodal.fit(x, 2, weights=scale * (w > 0), **options)
    assert_same(equal, kmodal.fit(x[w > 0], 2, **options))


@pytest.mark.parametrize("fitter", [*FITTERS, Normal()])
def test_weights_undo_a_biased_sample(fitter):
    rng = np.random.default_rng(0)
    x = np.append(rng.normal(0, 1, 3600), rng.normal(6, 1, 400))
    w = np.repeat([1, 27], [3600, 400])
    fit = kmodal.fit(x, 2, weights=w, fitter=fitter, grid=6, refine=False)
    assert_allclose(fit.weights, np.bincount(fit.predict(x), w) / w.sum())
    assert_allclose(fit.cdf([0, 3, 6]), [0.125, 0.25, 0.625], atol=0.04)
    assert_array_equal(fit.counts, np.bincount(fit.predict(x)))
    effective = w.sum() ** 2 / (w @ w)
    assert fit.loglik == pytest.approx(effective * np.average(fit.logpdf(x), weights=w))
    assert fit.loglik == pytest.approx(fit.tables.D[-1, -1])
    assert f"n = 4,000 (effective {effective:.0f})" in repr(fit)
    assert_same(fit, pickle.loads(pickle.dumps(fit)))


def test_weighted_grenander_is_an_isotonic_regression():
    rng = np.random.default_rng(1)
    x, w = np.sort(rng.exponential(size=300)), rng.lognormal(size=300)
    fit = kmodal.fit(x, 1, weights=w, fitter=kmodal.Grenander(0))
    gaps = np.diff(x, prepend=0)
    heights = isotonic_regression(w / w.sum() / gaps, weights=gaps, increasing=False).x
    assert_allclose(fit.pdf(x - gaps / 2), heights, rtol=1e-8)


def test_a_weighted_log_concave_fit_keeps_the_weighted_mean():
    rng = np.random.default_rng(2)
    x, w = rng.normal(size=300), rng.lognormal(size=300)
    fit = kmodal.fit(x, 1, weights=w, fitter="log_concave")
    mean = fit.ppf((np.arange(10**5) + 0.5) / 10**5).mean()
    assert mean == pytest.approx(np.average(x, weights=w), abs=1e-4)


def test_evidence_follows_the_effective_sample_size():
    rng = np.random.default_rng(3)
    x, w = TWO.rvs(20_000, rng), rng.lognormal(0, 1, 20_000)
    effective = round(w.sum() ** 2 / (w @ w))
    plain = kmodal.select(x[:effective], refine=False).gains[2]
    for method in "auto", "ks", "cv":
        choice = kmodal.select(x, method, 3, tau=0.02, weights=w, refine=False)
        assert choice.k == 2 and f"{effective:,}" in repr(choice)
    assert kmodal.select(x, weights=w, refine=False).gains[2] == pytest.approx(plain, rel=0.2)


def test_heavy_points_in_a_tail_make_no_modes():
    rng, found = np.random.default_rng(4), []
    for _ in range(40):
        x = rng.normal(0, 0.75, 1000)  # weighted up to a standard normal
        found.append(kmodal.find_modes(x, weights=np.exp(x**2 * (1 / 0.75**2 - 1) / 2)).k)
    assert found.count(1) >= 37


def test_weights_widen_the_bootstrap():
    rng = np.random.default_rng(5)
    x, w = TWO.rvs(2000, rng), np.where(rng.random(2000) < 0.1, 100, 1)
    plain, weighed = (kmodal.bootstrap(x, n_boot=30, weights=each) for each in (None, w))
    assert np.diff(weighed.band).max() > 1.5 * np.diff(plain.band).max()
    assert "worth only" in weighed.fit.notes[0] and not plain.fit.notes


@pytest.mark.parametrize("bins", [12, 40, 3000, [-5, -1, -0.5, 0.5, 1, 2, 3, 4, 4.5, 5.5, 7, 11]])
def test_a_binned_table_has_the_modes_of_its_sample(bins):
    counts, edges = np.histogram(TWO.rvs(20_000, 0), bins)
    found = kmodal.find_modes((counts, edges))
    assert_allclose([*found.modes, *found.knots], [0, 5, 2.5], atol=0.45)
    assert not found.notes and found.counts.sum() == counts.sum()
    for fitter in FITTERS:
        fit = kmodal.fit((edges, counts), 2, fitter=fitter, refine=3)
        assert_allclose(fit.modes, [0, 5], atol=0.6)
        if fitter != "log_concave":  # whose shape cannot follow stairs
            assert_allclose(fit.cdf(edges[1:]), counts.cumsum() / counts.sum(), atol=0.03)
    assert_same(fit, pickle.loads(pickle.dumps(fit)))


def test_unequal_classes_go_by_height_and_not_by_count():
    edges = np.append(0, 2.0 ** np.arange(12))
    counts = np.histogram(np.random.default_rng(0).exponential(150, 10**5), edges)[0]
    found = kmodal.find_modes((counts, edges), support=(0, np.inf))
    assert found.k == 1 and found.modes[0] < 16 < edges[counts.argmax()]
    assert_allclose(found.cdf(edges[1:]), counts.cumsum() / 10**5, atol=0.03)


def test_an_open_class_gets_a_note_and_makes_no_mode():
    edges = np.append(np.arange(0, 66, 5), np.inf)
    counts = np.append(np.linspace(900, 600, 13).round(), 2400)
    found = kmodal.find_modes((counts, edges), support=(0, np.inf))
    assert found.k == 1 and "last class is open, so its 2,400 points (20%)" in found.notes[0]
    assert found.plot().patches[0].get_data().values[0] == pytest.approx(900 / 5 / counts.sum())


@pytest.mark.parametrize(
    "function", [kmodal.fit, kmodal.select, kmodal.find_modes, kmodal.bootstrap]
)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": [1, -2, 3]}, "counts holds 1 negative .* position 1"),
        ({"counts": [1, None, 3]}, "counts holds 1 missing"),
        ({"counts": np.ma.array([1, 2, 3], mask=[0, 0, 1])}, "missing .* position 2"),
        ({"counts": [1, 2.5, 3]}, "whole numbers, but position 1 holds 2.5"),
        ({"counts": [1, 2]}, r"differ in length: 3 and 2.*\(counts, edges\)"),
        ({"counts": [0, 0, 0]}, "nothing to fit"),
        ({"counts": [0, 9, 0]}, "constant"),
        ({"counts": [1, 2, 1e16]}, "above the limit"),
        ({"counts": "n"}, "counts must be numbers"),
        ({"weights": [1, np.inf, 3]}, "weights holds 1 infinite"),
        ({"weights": [1, 2, 3, 4]}, "x and weights differ in length"),
        ({"weights": [1, 1, 1e6]}, "effective sample size of 1.00"),
    ],
)
def test_bad_counts_and_weights(function, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        function([1, 2, 4], **options)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (([4, 5], [0, 2, 1]), {}, "edges must rise, but 2 is followed by 1"),
        (([0.4, 0.6], [0, 1, 2]), {}, "Shares and densities"),
        (([4, 0], [0, 1, 2]), {}, "points in two classes"),
        (([4, 5], [0, 1, 2]), {"weights": [1, 2]}, "takes no weights"),
        (([4, 5], [0, 1, 2]), {"support": (1, 9)}, "outside support"),
    ],
)
def test_bad_tables(x, options, message):
    with pytest.raises(ValueError, match=message):
        kmodal.find_modes(x, **options)


def test_a_missing_value_takes_its_count_with_it():
    x, counts = np.array([np.nan, 1, 2, 3, np.nan, 9]), [0, 3, 6, 3, 50, 7]
    with pytest.raises(ValueError, match="1 missing value.*position 4"):
        kmodal.fit(x, 1, counts=counts)
    assert kmodal.fit(x, 1, counts=counts, nan_policy="omit").counts == [19]
    assert kmodal.fit(np.ma.masked_invalid(x), 1, counts=counts).counts == [19]


@pytest.mark.parametrize(
    "t",
    [
        np.datetime64("2020-01-01"),
        np.array([60], "timedelta64[m]"),
        [datetime.timedelta(minutes=60)],
        pd.Series(pd.date_range("2020", periods=2, tz="UTC")),
        pd.to_timedelta([1, 2], "h"),
    ],
)
def test_dates_and_durations_are_refused(t):
    x = kmodal.datasets.load("geyser")
    fit = kmodal.fit(x, 1)
    for method in fit.predict, fit.pdf, fit.logpdf, fit.cdf, fit.ppf, kmodal.kde(x).pdf:
        with pytest.raises(TypeError, match="dates or durations"):
            method(t)


def test_literal_ties_at_the_limits_of_floats():
    far = kmodal.fit([0, 1, 2, 1e90], 1, counts=[9] * 4, fitter="grenander", resolution=0)
    assert far.modes[0] < 3 and np.isfinite(far.loglik)
    tiny = kmodal.find_modes(1e-140 * np.arange(3), counts=[10**9] * 3, resolution=0)
    assert_allclose(1e140 * tiny.modes, [0, 1, 2], atol=0.01)
