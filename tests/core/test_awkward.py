"""Samples that break naive estimators, for every fitter."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import kmodal
from kmodal._core.fit import TooManyModes

from ..awkward import ALL, FITTERS, SAMPLES, assert_valid, cases, draw, every_fitter


def fit_or_refuse(x, k, **options):
    """The fit, or None if there are too few points or values for `k`, as the error must say."""
    try:
        return kmodal.fit(x, k, **options)
    except TooManyModes as error:
        assert k > 1 and "Use k =" in str(error)
        return None


@every_fitter
@pytest.mark.parametrize("name", ALL)
def test_gives_a_valid_density(name, fitter):
    x = draw(name)
    for k in (1, 2, 3)[: len(np.unique(x))]:
        assert_valid(kmodal.fit(x, k, fitter=fitter, refine=5), x)


@every_fitter
@pytest.mark.parametrize("n", range(2, 11))
def test_tiny_samples(n, fitter):
    x = np.random.default_rng(n).normal(size=n)
    most = max(1, n // 3)
    for k in range(1, most + 1):
        assert_valid(kmodal.fit(x, k, fitter=fitter), x)
    with pytest.raises(ValueError, match=f"Use k = {most} or less"):
        kmodal.fit(x, most + 1, fitter=fitter)


@every_fitter
def test_more_modes_than_values_is_a_clear_error(fitter):
    with pytest.raises(ValueError, match="Use k = 2 or less"):
        kmodal.fit(draw("ones and twos"), 3, fitter=fitter)


@every_fitter
@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("name", ["ones and twos", "integers", "last bits of ties"])
def test_no_spike_on_a_tie_and_no_dip_between_ties(name, k, fitter):
    step = 0.1 if name == "last bits of ties" else 1
    x = draw(name, 2000)
    values, counts = np.unique((x / step).round(), return_counts=True)
    fit = kmodal.fit(x, k, fitter=fitter)
    t = step * np.arange(values[0] - 1, values[-1] + 1, 0.01)
    assert fit.pdf(t).max() < 1.4 * counts.max() / len(x) / step
    # No density that is level within each rounding step beats the frequencies themselves.
    assert fit.loglik < counts @ np.log(counts / len(x) / step) + 0.1 * len(x)
    common = values[counts > 0.02 * len(x)] * step
    for side in (-0.45, 0.45):
        assert (fit.pdf(common + side * step) > 0).all()


@every_fitter
@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_pile_of_zeros_gets_a_bounded_peak(k, fitter):
    x = draw("half zeros")
    assert kmodal.fit(x, k, fitter=fitter).pdf(0) < 0.5 / np.quantile(x[x > 0], 0.01)


@every_fitter
@pytest.mark.parametrize("n", [30, 100])
def test_spare_knots_find_no_sliver(n, fitter):
    for x in np.random.default_rng(n).normal(size=(8, n)):
        assert kmodal.fit(x, 4, fitter=fitter, refine=3).pdf(x).max() < 25 * stats.norm.pdf(0)


@every_fitter
@pytest.mark.parametrize("side", [1, -1])
def test_two_groups_are_resolved_beside_an_outlier(side, fitter):
    fit = kmodal.fit(side * draw("outlier"), 2, fitter=fitter)
    assert 2 < side * fit.knots[0] < 6
    assert_allclose(np.sort(side * fit.modes), [0, 8], atol=1)
    t = np.linspace(-5, 13, 1801)
    truth = (stats.norm.pdf(t) + stats.norm.pdf(t, 8)) / 2
    assert np.abs(fit.pdf(side * t) - truth).sum() * 0.01 < 0.25


@every_fitter
def test_a_narrow_component_is_resolved(fitter):
    fit = kmodal.fit(draw("narrow"), 2, fitter=fitter)
    assert fit.modes[1] == pytest.approx(5, abs=1e-3)
    assert fit.cdf(5.002) - fit.cdf(4.998) == pytest.approx(0.477, abs=0.05)


@pytest.mark.parametrize("fitter", FITTERS[:2])  # no log-concave density is near these
@pytest.mark.parametrize("truth", [stats.cauchy(), stats.lognorm(1.5)])
def test_heavy_tails_leave_the_bulk_resolved(truth, fitter):
    fit = kmodal.fit(truth.rvs(2000, random_state=0), 1, fitter=fitter)
    q = np.linspace(0.2, 0.9, 8)
    assert_allclose(fit.cdf(truth.ppf(q)), q, atol=0.05)


@every_fitter
@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("name", ["half zeros", "integers", "cauchy", "ones and twos", "last bit"])
def test_data_on_both_edges_of_the_support(name, k, fitter):
    x = draw(name)
    fit = fit_or_refuse(x, k, fitter=fitter, support=(x.min(), x.max()), refine=5)
    if fit is None:
        assert name == "last bit"  # no float lies between the ends, to be a knot
    else:
        assert_valid(fit, x)
        assert not fit.pdf([x.min() - 1e-6, x.max() + 1e-6]).any()


@pytest.mark.parametrize("kind", [kmodal.AdjustedKDE, kmodal.Grenander, kmodal.LogConcave])
def test_a_reused_fitter_remembers_nothing(kind):
    x, fitter = draw("rounded"), kind()
    narrow, wide = (kmodal.fit(scale * x, 2, fitter=fitter) for scale in (1, 10))
    assert wide.loglik == kmodal.fit(10 * x, 2, fitter=kind()).loglik
    assert_allclose(wide.knots, 10 * narrow.knots)


@pytest.mark.parametrize("name", ALL)
def test_the_rival_methods_cope(name):
    x = draw(name)
    for estimate in (kmodal.kde(x), kmodal.two_mode_kde(x)):
        assert np.isfinite(estimate.loglik) and len(estimate.modes) >= 1
        assert_allclose(estimate.cdf([-np.inf, np.inf]), [0, 1])
    assert len(estimate.modes) <= 2
    assert (np.diff(kmodal.mode_tree(x).counts) <= 0).all()
    assert kmodal.sizer(x).counts.max() <= 3
    assert 0 < kmodal.silverman_test(x, n_resamples=5).statistic <= np.ptp(x) / 1.999


@every_fitter
@given(cases(ALL), st.integers(1, 3), st.booleans())
def test_any_such_sample_gives_a_valid_density(fitter, case, k, tight):
    x = draw(*case)
    support = (x.min(), x.max()) if tight else (-np.inf, np.inf)
    if fit := fit_or_refuse(x, k, fitter=fitter, support=support, refine=3):
        assert_valid(fit, x)


@every_fitter
@given(
    cases(SAMPLES), st.integers(1, 3), st.sampled_from([1e-12, 0.37, 1, 6e7]), st.integers(-9, 9)
)
def test_same_answer_after_shifting_scaling_and_shuffling(fitter, case, k, scale, shift):
    x = draw(*case)
    unit = np.abs(x - np.median(x)).mean() if case[0] == "tiny scale" else 1
    moved = scale * (x + 1.7 * shift * unit)
    shuffled = np.random.default_rng(0).permutation(x)
    fit, same, other = (fit_or_refuse(y, k, fitter=fitter, refine=3) for y in (x, shuffled, moved))
    assert (fit is None) == (same is None) == (other is None)
    if fit:
        assert same.loglik == fit.loglik
        assert_array_equal(same.knots, fit.knots)
        for before, after in ((fit.knots, other.knots), (fit.modes, other.modes)):
            assert_allclose(after / scale - 1.7 * shift * unit, before, rtol=1e-5, atol=1e-5 * unit)
        assert other.loglik + len(x) * np.log(scale) == pytest.approx(fit.loglik, abs=1e-3)
