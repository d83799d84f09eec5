"""Lesson 1: each prediction is worked out, and each claim is tried on other data."""

import diptest
import numpy as np
import pytest
from numpy.random import default_rng as rng
from scipy.signal import lfilter
from scipy.stats import norm

import kmodal
from kmodal.datasets import Mixture

from .predicting import WAITS, WORDS, nearest
from .reading import LESSONS, defined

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


def test_the_geysers_waits_are_not_independent():
    assert np.corrcoef(WAITS[:-1], WAITS[1:])[0, 1] == pytest.approx(-0.70, abs=0.005)
    assert WAITS[1:][WAITS[:-1] < 66].min() > 66


def test_neighbours_that_are_alike_make_a_test_find_modes_that_are_not_there():
    def false_alarms(correlation):
        noise = rng(0).normal(size=(60, 800))
        series = lfilter([1], [1, -correlation], noise)[:, 500:]  # each value is still normal
        return np.mean([diptest.diptest(x)[1] < 0.05 for x in series])

    assert false_alarms(0) < 0.05 and false_alarms(0.995) > 0.1


@pytest.mark.parametrize("t", [0, 2])
def test_the_formulas_for_the_bias_and_the_variance(t):
    """Against the exact values for normal data, whose kernels have normal integrals."""
    h, n = 0.02, 1000
    mean = norm.pdf(t, scale=np.hypot(1, h))
    square = norm.pdf(t, scale=np.sqrt(1 + h**2 / 2)) / (2 * np.sqrt(np.pi) * h)
    assert mean - norm.pdf(t) == pytest.approx(h**2 / 2 * (t**2 - 1) * norm.pdf(t), rel=0.01)
    variance = norm.pdf(t) / (2 * np.sqrt(np.pi) * n * h)
    assert (square - mean**2) / n == pytest.approx(variance, rel=0.03)


def test_thirty_two_times_the_points_halve_the_best_bandwidth_and_quarter_the_error():
    def best(n):
        h = np.geomspace(0.01, 1, 2000)
        mean = norm.pdf(0, scale=np.hypot(1, h))
        square = norm.pdf(0, scale=np.sqrt(1 + h**2 / 2)) / (2 * np.sqrt(np.pi) * h)
        error = np.sqrt((mean - norm.pdf(0)) ** 2 + (square - mean**2) / n)
        return np.array([h[error.argmin()], error.min()])

    assert best(10**5) / best(32 * 10**5) == pytest.approx([2, 4], rel=0.03)


def test_two_equal_normals_have_two_modes_from_two_standard_deviations():
    t, count_peaks = np.linspace(-3, 3, 2001), defined(1)["count_peaks"]
    assert [count_peaks(norm.pdf(t, -a) + norm.pdf(t, a)) for a in (0.99, 1.01)] == [1, 2]
