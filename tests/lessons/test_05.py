"""Lesson 5: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from kmodal_widgets import RefinementExplorer
from numpy.random import default_rng as rng

import kmodal
from kmodal.datasets import mixture

from .predicting import nearest
from .reading import LESSONS, opening

QUESTIONS = LESSONS[5].questions


def finer():
    x = rng(0).random(1000)
    few, many = (np.isfinite(kmodal.fit(x, 3, grid=M, refine=False).tables.S) for M in (5, 50))
    return nearest(many.sum() / few.sum(), {10: None, 100: "About 100", 1000: None})


def one_round():
    (done,) = kmodal.steps.refinement(opening(5)["x"], 3, grid=8, size=9).rounds
    return nearest(done.n_fits, {30: None, 100: "About 100", 240: None})


def small_window():
    explorer = RefinementExplorer("three_normals", k=3, grid=8, size=9, rounds=3)
    explorer.radius = explorer._radius.min
    return "No" if explorer._view.rounds[-1].knots[0] > 3 else None


def wander():
    found = [kmodal.fit(mixture("three_normals").rvs(2000, seed), 3) for seed in range(100, 115)]
    knots, modes = (np.std([getattr(f, name) for f in found], 0) for name in ("knots", "modes"))
    return "The knots" if knots.min() > modes.max() else "The modes"


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]
