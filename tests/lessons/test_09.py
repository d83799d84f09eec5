"""Lesson 9: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest

import kmodal
from kmodal.datasets import mixture

from .predicting import WAITS, drawn
from .reading import LESSONS, defined

QUESTIONS = LESSONS[9].questions


def bandwidths():
    short = WAITS[kmodal.fit(WAITS, 2).knots[0] > WAITS]
    assert len(short) == 82 and round(kmodal.bandwidth(short), 1) == 1.5
    return (
        "Less than half of that" if kmodal.bandwidth(short) < kmodal.bandwidth(WAITS) / 2 else None
    )


def same_knot():
    lesson = defined(9)
    ours = lesson["refine"](lesson["Column"](WAITS), [62.5])
    return "No" if abs(ours - kmodal.fit(WAITS, 2, grid=10).knots) > 1 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


@pytest.mark.parametrize("seed", range(6))
def test_it_has_the_default_grid(seed):
    x, k, lesson = drawn(seed, [40, 150, 300][seed % 3]), 2 + seed % 2, defined(9)
    expected = kmodal.fit(x, k, refine=False).grid
    assert lesson["default_grid"](lesson["Column"](x), k) == pytest.approx(expected)


def test_it_meets_its_target_on_a_column_that_it_does_not_show():
    x, lesson = (3 * mixture("bimodal").rvs(120, 7)).round(), defined(9)
    _, _, nats, area = lesson["compare"](lesson["Column"](x), 2)
    assert abs(nats) < 0.5 and area < 0.01


def test_it_makes_one_peak_of_needles_that_no_bumps_can_level():
    x, lesson = np.random.default_rng(0).normal([0] * 90 + [30] * 10, 0.01), defined(9)
    t, f = lesson["piece"](lesson["Column"](x), -np.inf, np.inf)
    assert (np.diff(f[: f.argmax() + 1]) >= 0).all() and (np.diff(f[f.argmax() :]) <= 0).all()
    assert len(t) < 1300 and (np.interp(x, t, f) > 0).all()
