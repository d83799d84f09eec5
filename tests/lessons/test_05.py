"""Lesson 5: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from kmodal_widgets import RefinementExplorer
from numpy.random import default_rng as rng
from scipy.stats import norm

import kmodal
from kmodal.datasets import mixture

from .predicting import nearest
from .reading import LESSONS, opening

QUESTIONS, THREE = LESSONS[5].questions, mixture("three_normals")


def finer():
    x = rng(0).random(1000)
    few, many = (np.isfinite(kmodal.fit(x, 3, grid=M, refine=False).tables.S) for M in (5, 50))
    return nearest(many.sum() / few.sum(), {10: None, 100: "About 100", 1000: None})


def one_round():
    (done,) = kmodal.steps.refinement(opening(5)["x"], 3, grid=8, size=9).rounds
    return nearest(done.n_fits, {30: None, 100: "About 100", 240: None})


def small_window():
    explorer = RefinementExplorer("three_normals", k=3, grid=8, size=9, rounds=3)
    assert explorer._view.rounds[0].candidates[0].mean() > 3
    explorer.radius = explorer._radius.min
    return "No" if explorer._view.rounds[-1].knots[0] > 3 else None


def scatter(method):
    """The standard deviations of the knots and of the modes, on samples that the lesson lacks."""
    found = [method(THREE.rvs(2000, seed), 3) for seed in range(100, 115)]
    return [np.std([getattr(f, name) for f in found], 0) for name in ("knots", "modes")]


def wander():
    knots, modes = scatter(kmodal.fit)
    return "The knots" if knots.min() > modes.max() else "The modes"


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_the_knots_vary_because_of_the_estimator_for_valleys_vary_less_than_modes():
    valleys, modes = scatter(kmodal.find_modes)
    assert valleys.mean() < modes.mean() and valleys.max() < scatter(kmodal.fit)[0].min() / 2


def test_the_formula_for_how_much_a_turning_point_varies():
    """With a narrow kernel, against the spread of the KDE's slope over its mean curvature."""
    x, h = THREE.rvs(400_000, 0), 0.2

    def spread(t):
        z = (t - x) / h
        return np.std(z * norm.pdf(z)) / abs(np.mean((z**2 - 1) * norm.pdf(z)))

    assert spread(2.5) / spread(5) == pytest.approx(2 / 3, abs=0.15)
