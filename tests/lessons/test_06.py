"""Lesson 6: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from scipy.stats import kstest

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


@pytest.mark.parametrize("seed", range(8))
def test_it_has_the_default_rule(seed):
    x = drawn(seed, [30, 100, 400, 1500][seed % 4])
    k, gains, needed = defined(6)["default_rule"](x, 4)
    choice = kmodal.select(x, k_max=4, refine=False)
    assert k == choice.k
    assert gains == pytest.approx([choice.gains[mode] for mode in (2, 3, 4)], abs=1e-6)
    assert needed == pytest.approx([choice.thresholds[mode] for mode in (2, 3, 4)])


def test_it_has_the_ks_distance():
    x = drawn(0, 200)
    fit = kmodal.fit(x, 2)
    assert defined(6)["ks_distance"](fit, x) == pytest.approx(kstest(x, fit.cdf).statistic)
