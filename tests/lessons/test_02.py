"""Lesson 2: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from numpy.random import default_rng as rng
from scipy.optimize import isotonic_regression

import kmodal

from .reading import LESSONS, defined, opening

QUESTIONS = LESSONS[2].questions


def more_data():
    fitter = kmodal.Grenander(mode=0)
    fits = [kmodal.fit(rng(seed).normal(size=4000), 1, fitter=fitter) for seed in range(15)]
    peak = np.median([fit.pdf([-1e-12, 1e-12]).max() for fit in fits])
    return "Stay far too high" if peak > 2 * 0.4 else None


def merge():
    pooling = kmodal.steps.pooling(opening(2)["bell"], 0)
    changes = np.diff([pooling.step(i).loglik for i in range(pooling.n_steps)])
    return "Lowers it" if (changes < 0).all() else None


def closer():
    x = opening(2)["bell"]
    fitters = [kmodal.Grenander(np.sort(x)[20] + 10.0**-power) for power in (5, 6, 7, 8)]
    gains = np.diff([kmodal.fit(x, 1, fitter=fitter).loglik for fitter in fitters])
    return "It gains the same amount each time" if np.allclose(gains, 2.3, atol=0.01) else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


@pytest.mark.parametrize("n", [1, 3, 200])
def test_for_uniform_data_the_spike_is_over_c_with_chance_one_over_c(n):
    x = np.sort(rng(n).random((10_000, n)))
    peaks = (np.arange(1, n + 1) / (n * x)).max(axis=1)
    assert peaks[:5] == pytest.approx([defined(2)["falling_density"](row)[1][0] for row in x[:5]])
    for c in (1.5, 2, 10):
        assert (peaks > c).mean() == pytest.approx(1 / c, abs=0.02)


def test_the_error_and_the_width_of_a_block_shrink_like_the_cube_root():
    """On a triangular density, with SciPy's pooling, at sizes that the lesson does not show."""
    random = rng(0)

    def error_and_width(n):
        x = np.sort(random.triangular(0, 0, 1, n))
        spacings = np.diff(x, prepend=0)
        f = isotonic_regression(1 / (n * spacings), weights=spacings, increasing=False).x
        height = f[x.searchsorted(0.5)]
        return abs(height - 1), spacings[f == height].sum()

    few, many = (np.mean([error_and_width(n) for _ in range(300)], axis=0) for n in (200, 12_800))
    assert np.log(many / few) / np.log(64) == pytest.approx([-1 / 3, -1 / 3], abs=0.05)
