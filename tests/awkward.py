"""Samples that break naive estimators, and what any fit of them must satisfy."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

FITTERS = ["adjusted_kde", "grenander", "log_concave"]
every_fitter = pytest.mark.parametrize("fitter", FITTERS)


def two_groups(rng, n):
    return rng.normal(size=n) + 8 * (np.arange(n) % 2)


SAMPLES = {
    "ones and twos": lambda rng, n: np.append(np.ones(n), np.full(1 + n // 20, 2.0)),
    "half zeros": lambda rng, n: np.append(np.zeros(n // 2), rng.exponential(size=n // 2)),
    "zeros inside": lambda rng, n: np.append(np.zeros(n // 2), rng.normal(size=n // 2)),
    "integers": lambda rng, n: np.append(rng.poisson(4, n), [2.0, 5.0]),
    "rounded": lambda rng, n: two_groups(rng, n).round(1),
    "outlier": lambda rng, n: np.append(two_groups(rng, n), 1e6),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "lognormal": lambda rng, n: rng.lognormal(0, 3, n),
    "narrow": lambda rng, n: np.append(rng.normal(0, 1, n // 2), rng.normal(5, 1e-3, n // 2)),
    "tiny scale": lambda rng, n: 1e-12 * two_groups(rng, n),
}
FEW_BITS = {  # a shift or a scaling would round these to other samples
    "last bit": lambda rng, n: 1 + np.append(rng.integers(0, 2, n), [0, 1]) * 2.0**-52,
    "last bits of ties": lambda rng, n: 0.1 * rng.integers(0, 4, n) + 0.1 * (np.arange(n) % 5),
    "huge offset": lambda rng, n: 1e16 + 4 * two_groups(rng, n),
}
ALL = SAMPLES | FEW_BITS


def draw(name, n=400, seed=0):
    return ALL[name](np.random.default_rng(seed), n)


def assert_valid(fit, x):
    logs = fit.logpdf(x)
    assert np.isfinite(logs).all()
    assert fit.loglik == pytest.approx(logs.sum(), rel=1e-9, abs=1e-9)
    assert fit.weights.sum() == pytest.approx(1)
    assert_allclose(fit.cdf(fit.support), [0, 1], atol=1e-9)
    edges = [fit.support[0], *fit.knots, fit.support[1]]
    for piece, mode, (lower, upper) in zip(fit.pieces, fit.modes, pairwise(edges), strict=True):
        assert lower <= mode <= upper and lower < upper
        t = np.concatenate((x, piece.ppf(np.linspace(0.001, 0.999, 300))))
        pdf = piece.pdf(np.sort(t[(t >= lower) & (t <= upper)]))
        top = pdf.argmax()
        assert (np.diff(pdf[: top + 1]) >= -1e-9 * pdf[top]).all()
        assert (np.diff(pdf[top:]) <= 1e-9 * pdf[top]).all()
    if np.ptp(x) > 1e-6 * np.abs(x).max():  # else there are too few floats to integrate over
        assert area(fit) == pytest.approx(1, abs=2e-3)


def area(fit):
    """The integral of the pdf by Gauss's rule, on cells between the tables' nodes."""
    q = stats.logistic.cdf(np.linspace(-14, 14, 100))
    t = np.unique(np.concatenate([[*(p._origin + p._nodes), *p.ppf(q)] for p in fit.pieces]))
    u, w = np.polynomial.legendre.leggauss(4)
    return np.diff(t) @ fit.pdf(t[:-1, None] + np.diff(t)[:, None] * (u + 1) / 2) @ w / 2


def cases(names):
    sizes = st.sampled_from([4, 7, 12, 40, 150, 700])
    return st.tuples(st.sampled_from(list(names)), sizes, st.integers(0, 2**32 - 1))
