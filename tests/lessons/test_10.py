"""Lesson 10: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from numpy.random import default_rng as rng

import kmodal
from kmodal.datasets import load

from .predicting import WAITS, WORDS
from .reading import LESSONS

QUESTIONS = LESSONS[10].questions


def comb():
    values, counts = np.unique(load("heights"), return_counts=True)
    return "A habit of recording" if (values[counts.argsort()[-9:]] % 1 == 0).all() else None


def zeros():
    found = kmodal.find_modes(load("work_hours"))
    noted = "43% of the values are exactly 0." in found.notes
    return "Keep them, and say so" if noted and abs(found.modes[0]) < 10 else None


def cap():
    return WORDS[kmodal.find_modes(rng(0).normal(650, 100, 700).clip(max=800).round()).k]


def logarithm():
    depths = load("quake_depths")
    assert kmodal.find_modes(depths).modes == pytest.approx([50, 580], abs=5)
    return "No" if kmodal.find_modes(np.log(depths)).k != 2 else None


def classes():
    counts = [1456, 1073, 1079, 2130]
    found = []
    for edges in ([0, 6, 7, 8, 16], [0, 1, 2, 3, 4]):
        x = rng(0).uniform(np.repeat(edges[:-1], counts), np.repeat(edges[1:], counts))
        found.append(kmodal.select(x, k_max=2).k)
    return "We cannot tell" if found == [1, 2] else None


def cut_point():
    resamples = rng(1).choice(WAITS, (30, len(WAITS)))
    knots, valleys = (
        np.ptp(np.quantile([f(x, 2, resolution=1).knots[0] for x in resamples], [0.1, 0.9]))
        for f in (kmodal.fit, kmodal.find_modes)
    )
    return "The valley of `find_modes`" if valleys < knots / 2 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]
