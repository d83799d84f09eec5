"""Lesson 3: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from numpy.random import default_rng as rng

import kmodal
from kmodal.datasets import load

from .predicting import ERUPTIONS, WAITS
from .reading import LESSONS, defined

QUESTIONS = LESSONS[3].questions


def cut_or_fill():
    best = kmodal.steps.adjustment(WAITS)
    peak, valley = np.interp([53, 65], best.t, best.adjustment)
    return "Some of each" if 0.5 < -peak / valley < 2 and valley > 0 else None


def other_peak():
    ratio = kmodal.steps.adjustment(WAITS, mode=53).cost / kmodal.steps.adjustment(WAITS).cost
    return "More than 10" if ratio > 10 else None


def dips():
    costs = kmodal.steps.mode_costs(ERUPTIONS).costs
    count = ((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:])).sum()
    return "Two, one under each peak" if count == 2 else None


def edge():
    heights = [kmodal.kde(rng(seed).exponential(size=1000)).pdf(0) for seed in range(10)]
    return "A little under a half" if 0.35 < np.mean(heights) < 0.5 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_a_wide_kernel_needs_no_adjustment_and_large_units_mislead_the_solver():
    waits, adjust = load("geyser"), defined(3)["adjust"]
    assert kmodal.steps.adjustment(waits, bandwidth=9).cost == 0
    usual, huge = (unit * adjust(unit * waits, 4 * unit, 79 * unit)[2] for unit in (1, 10**6))
    assert np.abs(usual - huge).sum() * 4 / 3 > 0.05
