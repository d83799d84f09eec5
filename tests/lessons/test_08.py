"""Lesson 8: each prediction is worked out, and each claim is tried on other data."""

import re

import numpy as np
import pytest
from kmodal_widgets import DataLab
from numpy.random import default_rng as rng

import kmodal
from kmodal.datasets import mixture

from .predicting import ERUPTIONS, nearest
from .reading import LESSONS

QUESTIONS = LESSONS[8].questions


def resample():
    picked = [len(set(picks)) / 272 for picks in rng(0).integers(272, size=(20, 272))]
    return nearest(np.mean(picked), {1 / 2: None, 2 / 3: "About two thirds", 1: None})


def log_concave():
    before, after = (DataLab(ERUPTIONS, k=2, fitter=f).fit for f in ("adjusted_kde", "log_concave"))
    assert before.knots[0] < 2.5 and abs(after.counts - before.counts).max() < 10
    return "Further into that stretch" if 2.8 < after.knots[0] < 3.3 else None


def best_score():
    fitters = {"adjusted_kde": None, "log_concave": None, "grenander": "Grenander's"}
    return fitters[max(fitters, key=lambda name: kmodal.fit(ERUPTIONS, 2, fitter=name).loglik)]


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_dropping_the_points_where_a_fit_is_zero_favours_the_log_concave_fit():
    """By expected scores, on samples that the lesson does not show."""
    truth, t = mixture("bimodal"), np.linspace(-8, 12, 4001)
    leads = []
    for seed in range(10, 20):
        x = truth.rvs(300, seed)
        f = np.array([kmodal.fit(x, 2, fitter=n).pdf(t) for n in ("log_concave", "adjusted_kde")])
        kept = (f > 0).all(axis=0)
        dropped = np.average(np.log(f[:, kept]), axis=1, weights=truth.pdf(t[kept]))
        corrected = dropped - np.log(f[:, kept].sum(axis=1))
        leads.append([dropped[0] - dropped[1], corrected[0] - corrected[1]])
    dropped, corrected = np.transpose(leads)
    assert (dropped > corrected).all() and (dropped > 0).sum() >= 8
    assert corrected.min() < 0 < corrected.max() and abs(corrected.mean()) < dropped.mean() / 2


def test_the_printed_intervals_hold_the_true_modes_and_valley():
    truth = kmodal.datasets.Mixture([2, 1], [22, 50], [5, 6])
    (table,) = [o.text for o in LESSONS[8].outputs if "bootstrap intervals" in o.get("text", "")]
    low, high = np.array(re.findall(r"from (\S+) to (\S+)", table), dtype=float).T
    places = np.sort([*truth.modes, *truth.valleys])
    assert places.round().tolist() == [22, 36, 50] and ((low < places) & (places < high)).all()
