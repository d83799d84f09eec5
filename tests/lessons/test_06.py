"""Lesson 6: each prediction is worked out, and each claim is tried on other data."""

import cvxpy as cp
import numpy as np
import pytest
from scipy.stats import kstest, kstwo

import kmodal
from kmodal.datasets import mixture, random_mixture

from .predicting import WAITS, WORDS, drawn
from .reading import LESSONS, defined, opening

QUESTIONS = LESSONS[6].questions


def mystery():
    names = opening(6)
    assert kmodal.fit(names["unknown"], 3).has_peak.all()
    return WORDS[len(names["hidden"].weights)]


def tolerance():
    strict, loose = (
        kmodal.select(WAITS, "ks", k_max=3, tau=t, progress=False) for t in (0.02, 0.05)
    )
    return "Fewer" if loose.k < strict.k else None


def hours():
    ks = {kmodal.select(x, "cv", k_max=2, progress=False).k for x in (WAITS, WAITS / 60)}
    return "No" if len(ks) == 2 else None


def claw():
    assert kmodal.select(mixture("claw").rvs(10_000, 0), refine=False).k == 5
    ks = [kmodal.select(mixture("claw").rvs(100, seed), refine=False).k for seed in range(15)]
    return WORDS[np.median(ks)]


def errors():
    truths = [random_mixture(random_state=seed) for seed in range(20)]
    ks = [kmodal.select(t.rvs(1000, i), k_max=5, refine=False).k for i, t in enumerate(truths)]
    misses = np.subtract(ks, [truth.n_modes for truth in truths])
    return "Too few modes" if (misses < 0).sum() > 2 * (misses > 0).sum() else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_it_has_the_ks_distance():
    x = drawn(0, 200)
    cdf = kmodal.fit(x, 2).cdf
    assert defined(6)["ks_distance"](cdf, x) == pytest.approx(kstest(x, cdf).statistic)


def test_the_true_cdf_fails_the_papers_tolerance_as_often_as_it_says():
    assert kstwo.sf(0.01, 300) > 0.999 and kstwo.sf(0.01, 10_000) == pytest.approx(0.27, abs=0.005)


@pytest.mark.parametrize("seed", range(5))
def test_its_pooling_finds_the_most_likely_histogram_with_its_mode_at_the_highest_bin(seed):
    counts, expected = np.random.default_rng(seed).integers(1, 40, 5), cp.Variable(5)
    likelihood = cp.Maximize(counts @ cp.log(expected))
    shape = cp.multiply(np.where(np.arange(4) < counts.argmax(), 1, -1), cp.diff(expected)) >= 0
    best = cp.Problem(likelihood, [shape, sum(expected) == sum(counts)]).solve()
    gain = defined(6)["gain"]
    assert gain(counts) == pytest.approx(counts @ np.log(counts) - best, abs=1e-4)
    assert gain(10 * counts) == pytest.approx(10 * gain(counts))


def test_the_worked_table_is_the_geysers():
    counts = np.histogram(WAITS, np.arange(39.5, 110, 10))[0]
    text = LESSONS[6].text.replace("**", "")
    one_mode = defined(6)["best_one_mode"](counts)
    for name, row in (("counted", counts), ("two modes", counts), ("one mode", one_mode)):
        assert f"{name} | " + " | ".join(f"{count:g}" for count in row) in text


def test_the_smooth_fits_gain_more_than_the_histograms_even_with_one_true_mode():
    def gains(x):
        smooth = kmodal.fit(x, 2).loglik - kmodal.fit(x, 1).loglik
        return smooth, kmodal.select(x, k_max=2, refine=False).gains[2]

    smooth, binned = gains(WAITS)
    assert round(smooth) == 18 and 4.3 < binned < 9
    smooth, binned = gains(opening(6)["unknown"])
    assert smooth > 6 > 2 * binned
