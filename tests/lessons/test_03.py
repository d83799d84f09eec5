"""Lesson 3: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from numpy.random import default_rng as rng
from scipy.integrate import quad
from scipy.stats import norm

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


def test_at_an_end_reflection_is_too_low_and_a_linear_boundary_kernel_is_not():
    """The exact means at 0, for the triangular density 2 - 2x."""
    h, m = 0.1, np.sqrt(2 / np.pi)

    def mean(factor):
        return quad(lambda z: factor(z) * norm.pdf(z) * (2 - 2 * h * z), 0, 1 / h)[0]

    assert mean(lambda z: 2) < 1.9
    assert mean(lambda z: 2 * (1 - m * z) / (1 - m**2)) == pytest.approx(2)
    assert "2 * (1 - m * z) / (1 - m**2)" in "".join(LESSONS[3].programs)


def test_the_constraint_on_the_area_hardly_matters_for_the_geyser():
    (code,) = [cell.source for cell in LESSONS[3].code if cell.source.startswith("def adjust")]
    function, names = code.split("\n\n\n")[0], dict(defined(3))
    assert "cp.sum(beta) == 0, " in function
    exec(function.replace("cp.sum(beta) == 0, ", ""), names)
    kept, dropped = (source["adjust"](WAITS, 4, 79)[2] for source in (defined(3), names))
    assert np.abs(kept - dropped).sum() * 4 / 3 < 0.001
