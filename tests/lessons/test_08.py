"""Lesson 8: each prediction is worked out, and each claim is tried on other data."""

import pytest
from kmodal_widgets import DataLab

import kmodal

from .predicting import ERUPTIONS
from .reading import LESSONS

QUESTIONS = LESSONS[8].questions


def log_concave():
    before, after = (DataLab(ERUPTIONS, k=2, fitter=f).fit for f in ("adjusted_kde", "log_concave"))
    assert before.knots[0] < 2.5 and abs(after.counts - before.counts).max() < 10
    return "Further into the gap" if 2.8 < after.knots[0] < 3.3 else None


def best_score():
    fitters = {"adjusted_kde": None, "log_concave": None, "grenander": "Grenander's"}
    return fitters[max(fitters, key=lambda name: kmodal.fit(ERUPTIONS, 2, fitter=name).loglik)]


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]
