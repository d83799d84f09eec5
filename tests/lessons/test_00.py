"""Lesson 0: each prediction is worked out, and each claim is tried on other data."""

import pytest
from numpy.random import default_rng as rng

import kmodal
from kmodal.datasets import load

from .predicting import WAITS
from .reading import LESSONS

QUESTIONS = LESSONS[0].questions


def cut(x, *knots):
    return kmodal.fit(x, len(knots) + 1, grid=knots, refine=False)


def five_minutes():
    best = kmodal.fit(WAITS, 2)
    assert 5 < best.loglik - cut(WAITS, 79.5).loglik < 20
    return "Less than 1" if best.loglik - cut(WAITS, best.knots[0] + 5).loglik < 1 else None


def third_piece():
    def gain(x, **options):
        return kmodal.fit(x, 3, **options).loglik - kmodal.fit(x, 2, **options).loglik

    on_noise = sum(gain(rng(seed).normal(size=100)) > 0 for seed in range(10))
    on_show = gain(WAITS, grid=[52.5, 60.5, 74.5, 82.5], refine=False)
    return "Rise, which proves nothing" if on_show > 0 and on_noise >= 8 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_the_geysers_knot_is_on_the_default_grid_and_clusters_ignore_the_unit():
    assert kmodal.fit(load("geyser"), 2, refine=False).knots == pytest.approx([60.5])
    for x in map(load, kmodal.datasets.names()):
        assert kmodal.fit(2.54 * x, 2).counts.tolist() == kmodal.fit(x, 2).counts.tolist()
