"""Lesson 1: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from scipy.stats import norm

import kmodal
from kmodal.datasets import Mixture

from .predicting import WAITS, WORDS, nearest
from .reading import LESSONS

QUESTIONS = LESSONS[1].questions


def narrow():
    assert len(np.unique(WAITS)) == 52 and len(kmodal.kde(WAITS, 10).modes) == 1
    return nearest(len(kmodal.kde(WAITS, 1).modes), {2: "Still 2", 10: "About 10", 300: None})


def new_peak():
    counts = [len(kmodal.kde(WAITS, h).modes) for h in np.geomspace(0.8, 20, 60)]
    return "No, never" if (np.diff(counts) <= 0).all() else None


def far_peak():
    *_, peak = kmodal.kde(WAITS, 3).modes
    return WORDS[int((abs(WAITS - peak) < 9).sum())]


def two_groups():
    assert norm.pdf(0.75) / norm.pdf(0) == pytest.approx(0.75, abs=0.01)
    return WORDS[Mixture(1, [0, 1.5], 1).n_modes]


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_sizer_backs_two_peaks_and_never_three():
    assert kmodal.sizer(WAITS, bandwidths=[5]).counts[0] == kmodal.sizer(WAITS).counts.max() == 2
