"""Lesson 10: each prediction is worked out, and each claim is tried on other data."""

import numpy as np
import pytest
from numpy.random import default_rng as rng

import kmodal
from kmodal.datasets import load

from .predicting import WAITS, WORDS
from .reading import LESSONS

QUESTIONS = LESSONS[10].questions


def comb():
    values, counts = np.unique(load("heights"), return_counts=True)
    return "A habit of recording" if (values[counts.argsort()[-9:]] % 1 == 0).all() else None


def zeros():
    found = kmodal.find_modes(load("work_hours"))
    noted = "43% of the values are exactly 0." in found.notes
    return "Keep them, and say so" if noted and abs(found.modes[0]) < 10 else None


def cap():
    return WORDS[kmodal.find_modes(rng(0).normal(650, 100, 700).clip(max=800).round()).k]


def logarithm():
    depths = load("quake_depths")
    assert kmodal.find_modes(depths).modes == pytest.approx([40, 580], abs=5)
    return "No" if kmodal.find_modes(depths, log=True).k != 2 else None


def classes():
    counts = [1456, 1073, 1079, 2130]
    found = []
    for edges in ([0, 6, 7, 8, 16], [0, 1, 2, 3, 4]):
        x = rng(0).uniform(np.repeat(edges[:-1], counts), np.repeat(edges[1:], counts))
        found.append(kmodal.select(x, k_max=2).k)
    return "We cannot tell" if found == [1, 2] else None


def cut_point():
    resamples = rng(1).choice(WAITS, (30, len(WAITS)))
    knots, valleys = (
        np.ptp(np.quantile([f(x, 2, resolution=1).knots[0] for x in resamples], [0.1, 0.9]))
        for f in (kmodal.fit, kmodal.find_modes)
    )
    return "The valley of `find_modes`" if valleys < knots / 2 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_the_logarithm_turns_the_shallow_earthquakes_into_a_plateau():
    depths = load("quake_depths")
    counts = np.histogram(depths, np.geomspace(39.5, 700, 17))[0]
    assert counts[:9].max() < 1.5 * counts[:9].min()  # up to 200 km
    logged = kmodal.find_modes(depths, log=True)
    assert logged.modes == pytest.approx([580], abs=10)
    assert any("close call" in note and "K = 2" in note for note in logged.notes)


def test_no_density_is_drawn_beyond_the_cap():
    (cell,) = (cell for cell in LESSONS[10].code if "sat_scores" in cell.source)
    names = {"kmodal": kmodal, "np": np}
    exec(cell.source, names)
    assert [names[fit].cdf(800) for fit in ("simulated", "real")] == pytest.approx([1, 1])
    assert (names["simulated"].k, names["real"].k) == (2, 1)
    top = np.sum(load("sat_scores") == 800)
    assert any(f"cap: it occurs {top} times" in note for note in names["real"].notes)


def test_the_codes_pull_the_long_mode_down():
    durations = load("geyser_durations")
    coded, timed, other = (
        kmodal.find_modes(x).modes[1]
        for x in (durations, durations[durations % 1 > 0], load("faithful_eruptions"))
    )
    highest = kmodal.bootstrap(durations, n_boot=50).modes[1, 1]
    assert 4 < coded < 4.2 and highest < 4.35 < min(timed, other) <= max(timed, other) < 4.45
