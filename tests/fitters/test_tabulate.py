import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import kmodal
from kmodal._fitters.tabulate import tabulate

X = np.sort(np.random.default_rng(0).uniform(0.05, 2.95, 60))
LINE = kmodal.Piece(X, -np.inf, np.inf, 1e-3)


class TruncatedNormal:
    def fit(self, piece):
        normal = stats.norm(piece.x.mean(), max(piece.x.std(), piece.resolution))
        mass = normal.cdf(piece.upper) - normal.cdf(piece.lower)
        return lambda t: normal.pdf(t) / mass


@pytest.mark.parametrize(
    "truth",
    [
        stats.norm(1, 0.5),
        stats.cauchy(1, 0.01),
        stats.laplace(1.234, 2),
        stats.norm(0, 1e4),
        stats.gamma(0.5),
        stats.uniform(-1, 5),
        stats.triang(0.3, 0, 3),
        stats.truncnorm(0, 3),
        stats.rv_histogram(([1, 4, 9, 9, 2], [0, 0.3, X[20], 1.7, 2.2, 3]), density=True),
    ],
)
def test_table_follows_the_pdf(truth):
    density = tabulate(truth, kmodal.Piece(X, *map(float, truth.support()), 1e-3))
    q = np.linspace(0.001, 0.999, 777)
    assert_allclose(density.logpdf(X), truth.logpdf(X), atol=1e-3)
    assert_allclose(density.pdf(truth.ppf(q)), truth.pdf(truth.ppf(q)), rtol=1e-3)
    assert_allclose(density.cdf(truth.ppf(q)), q, atol=1e-4)


def test_a_formula_that_overflows_far_out_is_accepted():
    density = tabulate(lambda t: np.exp(t) / (1 + np.exp(t)) ** 2, LINE)
    assert_allclose(density.cdf(X), stats.logistic.cdf(X), atol=1e-4)
    assert density.mode == pytest.approx(0, abs=0.03)


def test_a_students_fitter_runs_in_the_dynamic_program(reference):
    x = np.array(reference["geyser"]["sample"], dtype=float)
    fit = kmodal.fit(x, 2, fitter=TruncatedNormal())
    knot, direct = fit.knots[0], 0.0
    for lower, upper in ((-np.inf, knot), (knot, np.inf)):
        part = x[(x >= lower) & (x < upper)]
        pdf = TruncatedNormal().fit(kmodal.Piece(part, lower, upper, 1.0))
        direct += np.log(pdf(part) * len(part) / len(x)).sum()
    assert 60 < knot < 72
    assert fit.loglik == pytest.approx(direct, abs=0.02)


@pytest.mark.parametrize(
    ("result", "error", "message"),
    [
        (None, TypeError, "returned None"),
        (np.ones(3), TypeError, "ndarray.*function pdf"),
        (lambda t: None, TypeError, "pdf returned None"),
        (lambda t: t + 0j, TypeError, "complex"),
        (lambda t: math.exp(-t), TypeError, "must take a NumPy array"),
        (lambda t: 0.5, ValueError, r"shape \(\) for points of shape \(60,\)"),
        (lambda t: np.sqrt(1 - t), ValueError, "is NaN at 1"),
        (stats.norm.logpdf, ValueError, "is negative at.*logarithm"),
        (lambda t: 1 / (t - X[0]), ValueError, "is infinite at"),
        (lambda t: 2 * stats.norm.pdf(t), ValueError, "its integral is 2. Divide"),
        (np.ones_like, ValueError, "does not integrate to 1"),
        (stats.uniform(0, 2), ValueError, "is 0 at the data point 2"),
        (np.zeros_like, ValueError, "is 0 at the data point"),
        (
            lambda t: (stats.norm.pdf(t, 1, 0.2) + stats.norm.pdf(t, 2.5, 0.2)) / 2,
            ValueError,
            r"more than one peak, near (0\.99|1).* and 2\.[45].*dip at 1\.7",
        ),
    ],
)
def test_errors_say_what_is_wrong(result, error, message):
    with pytest.raises(error, match=message):
        tabulate(result, LINE)


def test_forgetting_to_truncate_reports_the_integral():
    with pytest.raises(ValueError, match=r"\[0, inf\].*integral is 0\.8413.*cdf\(upper\)"):
        tabulate(stats.norm(1), LINE._replace(lower=0.0))
