import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from kmodal._fitters import log_concave
from kmodal._fitters.log_concave import LogConcave
from kmodal._sample.piece import Piece
from kmodal._sample.sample import Sample


def fitted(x, resolution="auto"):
    return LogConcave().fit(Sample.of(x, resolution=resolution).piece(-np.inf, np.inf))


@pytest.mark.parametrize("name", ["geyser", "faithful_eruptions", "galaxies", "acidity"])
def test_likelihood_equals_logcondens(reference, name):
    x = reference[name]["sample"]
    assert fitted(x, resolution=0).logpdf(x).sum() == pytest.approx(
        reference[name]["log_concave_loglik"], abs=0.01
    )


@pytest.mark.parametrize("family", ["normal", "exponential", "standard_cauchy"])
def test_equals_the_convex_program(family):
    import cvxpy as cp

    x = np.sort(getattr(np.random.default_rng(1), family)(size=25))
    u, weights = np.polynomial.legendre.leggauss(12)
    logs, gaps = cp.Variable(len(x)), np.diff(x)
    mass = sum(
        w / 2 * gaps @ cp.exp((1 - a) * logs[:-1] + a * logs[1:])
        for a, w in zip((u + 1) / 2, weights, strict=True)
    )
    concave = cp.diff(cp.multiply(cp.diff(logs), 1 / gaps)) <= 0
    cp.Problem(cp.Maximize(cp.sum(logs) - len(x) * mass), [concave]).solve(cp.CLARABEL)
    assert_allclose(fitted(x).logpdf(x), logs.value, atol=5e-3)


@given(st.integers(0, 2**32 - 1), st.integers(2, 400), st.sampled_from([0.3, 1, 5]))
def test_meets_the_conditions_that_characterise_the_maximiser(seed, n, shape):
    """It is log-concave, has the sample's mean, and E(X - t)+ is nowhere above the sample's."""
    x = np.sort(np.random.default_rng(seed).gamma(shape, size=n))
    density = fitted(x)
    t = np.linspace(x[0], x[-1], 20_001)
    assert np.diff(density.logpdf(t[1:-1]), 2).max() < 1e-9
    above = 1 - density.cdf((t[1:] + t[:-1]) / 2)
    excess = (above[::-1].cumsum()[::-1] * (t[1] - t[0]))[::100]
    observed = np.maximum(x - t[:-1:100, None], 0).mean(axis=1)
    assert excess[0] == pytest.approx(observed[0], rel=1e-4)
    assert (excess <= observed + 1e-5 * np.ptp(x)).all()


def test_thinning_a_large_sample_costs_little(monkeypatch):
    x = np.random.default_rng(0).gamma(3, size=10_000)
    thinned = fitted(x).logpdf(x).sum()
    monkeypatch.setattr(log_concave, "_MAX_NODES", len(x))
    assert 0 < fitted(x).logpdf(x).sum() - thinned < 0.1


def test_two_points_give_the_uniform_density():
    density = fitted([1, 5])
    assert_allclose(density.pdf([0.9, 1, 3, 5, 5.1]), [0, 0.25, 0.25, 0.25, 0])
    assert density.mode == 3


def test_a_single_tied_value_fills_its_rounding_interval():
    density = LogConcave().fit(Piece(np.full(9, 4.0), -np.inf, 7.0, 2.0))
    assert_allclose(density.pdf([2.9, 3.1, 4, 4.9, 5.1]), [0, 0.5, 0.5, 0.5, 0])


def test_a_knot_in_rounded_data_leaves_no_empty_step():
    sample = Sample.of(np.repeat(np.arange(100), 20))
    density = LogConcave().fit(sample.piece(29.5, 69.5))
    assert_allclose(density.pdf([29.6, 50, 69.4]), 1 / 40, rtol=1e-6)


@pytest.mark.parametrize("outlier", [1e6, -1e6])
def test_a_wild_outlier_leaves_the_bulk_alone(outlier):
    x = np.random.default_rng(0).normal(size=199)
    density = fitted(np.append(x, outlier))
    assert_allclose(density.pdf(x), fitted(x).pdf(x) * 199 / 200, rtol=1e-4)
    assert density.pdf(outlier) == pytest.approx(1 / 200 / 1e6, rel=1e-4)
