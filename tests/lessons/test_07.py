"""Lesson 7: each prediction is worked out, and each claim is tried on other data."""

import diptest
import numpy as np
import pytest

import kmodal
from kmodal.datasets import load

from .predicting import GALAXIES, WORDS
from .reading import LESSONS

QUESTIONS = LESSONS[7].questions


def backed():
    assert len(kmodal.kde(GALAXIES, 1500).modes) == 3
    return WORDS[kmodal.sizer(GALAXIES, bandwidths=[1500]).counts[0]]


def dip():
    return "No, the p-value is large" if diptest.diptest(GALAXIES)[1] > 0.3 else None


def species():
    x, names = load("penguins"), kmodal.datasets.penguin_species()
    assert [round(x[names == name].std()) for name in np.unique(names)] == [7, 7, 6]
    return WORDS[kmodal.find_modes(x).k]


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_sizer_does_not_back_the_split_of_the_central_group():
    assert (abs(kmodal.kde(GALAXIES, 700).modes - 21_000) < 3000).sum() == 2
    assert kmodal.sizer(GALAXIES, bandwidths=[700]).counts[0] == 1


def test_the_methods_agree_on_the_penguins():
    flippers, species = load("penguins"), kmodal.datasets.penguin_species()
    smooth, pieces = kmodal.find_modes(flippers), kmodal.fit(flippers, 2)
    assert abs(smooth.knots[0] - pieces.knots[0]) < 1.5
    gentoo = flippers[species == "Gentoo"].mean()
    assert [smooth.modes[1], pieces.modes[1]] == pytest.approx([gentoo, gentoo], abs=3)
