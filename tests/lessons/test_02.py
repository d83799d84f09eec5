"""Lesson 2: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from numpy.random import default_rng as rng

import kmodal

from .reading import LESSONS, opening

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
