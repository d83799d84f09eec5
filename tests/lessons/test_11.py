"""Lesson 11: each prediction is worked out, and each claim is tried on other data."""

import re

import numpy as np
import pytest
from diptest import dipstat, diptest
from numpy.random import default_rng as rng
from scipy.optimize import linprog
from scipy.stats import false_discovery_control, kstwo

import kmodal
from kmodal.datasets import Mixture

from .predicting import drawn, nearest
from .reading import LESSONS, defined, opening

QUESTIONS = LESSONS[11].questions


def luck():
    dips = np.array([dipstat(row) for row in rng(0).random((8000, 30))]).reshape(-1, 20)
    return nearest(
        np.mean(dips.argmax(axis=1) == 0), {0.01: None, 0.05: "1 time in 20", 0.25: None}
    )


def band():
    lesson, x = defined(11), opening(11)["x"]
    assert opening(11)["truth"].n_modes == 2 and 0.09 < lesson["dkw"](len(x)) < 0.1
    return {1: "At least 1 mode"}.get(lesson["fewest_modes"](x, lesson["dkw"](len(x))))


def wrong_null():
    normal, uniform = (
        np.array([dipstat(row) for row in draw(size=(500, 200))])
        for draw in (rng(1).normal, rng(2).random)
    )
    assert np.mean(normal > np.quantile(uniform, 0.95)) < 0.02
    return "Far more often than 5%" if np.mean(uniform > np.quantile(normal, 0.95)) > 0.2 else None


def thousand():
    alarms = sum(diptest(row)[1] <= 0.05 for row in rng(3).random((900, 200)))
    return nearest(alarms, {20: None, 45: "About 45", 100: None})


def coverage():
    lesson, draws = defined(11), rng(4)
    low, high = np.transpose(
        [
            lesson["bootstrap_interval"](x, lambda r: lesson["kde_peak"](r, 0.8), draws, 40)
            for x in draws.gamma(2, size=(20, 500))
        ]
    )
    assert np.median(low - 1) > 0 and np.median((low + high) / 2 - 1) > np.median(high - low)
    return "Fewer than 20" if np.mean((low <= 1) & (high >= 1)) < 0.2 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


@pytest.mark.parametrize("n", [5, 200, 20_000])
def test_the_band_holds_the_truth_at_least_95_times_in_100(n):
    assert 0.95 <= kstwo.cdf(defined(11)["dkw"](n), n) < 0.98


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_is_never_above_the_truth_when_the_band_holds_it(seed):
    lesson, truth = defined(11), kmodal.datasets.random_mixture(random_state=seed)
    x = truth.rvs(3000, seed)
    distance = np.abs(truth.cdf(np.sort(x)) - np.arange(0.5, 3000) / 3000).max() + 0.5 / 3000
    assert lesson["fewest_modes"](x, distance) <= truth.n_modes


@pytest.mark.parametrize("seed", range(4))
def test_the_string_gains_its_second_mode_at_the_dip(seed):
    x, fewest = Mixture([1, 1 + seed], [0, 5], 1).rvs(400, seed), defined(11)["fewest_modes"]
    assert fewest(x, 1.01 * dipstat(x)) == 1 < fewest(x, 0.85 * dipstat(x))


def test_no_cdf_in_the_band_has_fewer_modes_than_the_string():
    """A linear program looks for two modes, with the turns near those of the three groups."""
    lesson, x = defined(11), Mixture(1, [0, 6, 12], 1).rvs(3000, 0)
    t, string = lesson["taut_string"](x, 0.02)
    assert lesson["fewest_modes"](x, 0.02) == 3
    empirical = (x <= t[:, None]).mean(axis=1)
    assert np.abs(string - empirical).max() < 0.02 + 1e-6
    bends = np.diff(np.eye(len(t)), 2, axis=0)

    def exists(turns):
        signs = (-1.0) ** np.searchsorted(turns, t[1:-1])
        limits = np.c_[empirical - 0.02, empirical + 0.02]
        return linprog(0 * t, -signs[:, None] * bends, 0 * signs, bounds=limits).success

    assert exists([0, 3, 6, 9, 12])
    assert not any(map(exists, ([0, 3, 6], [0, 3, 9], [0, 3, 12], [0, 9, 12], [3, 9, 12])))


def excess_mass(x):
    """By its definition: the best two intervals less the best one, at the best height."""
    x, n = np.sort(x), len(x)
    i, j = np.triu_indices(n)
    mass, length = (j - i + 1) / n, x[j] - x[i]
    best = 0
    for height in np.geomspace(0.01, 10, 1500) / np.ptp(x):
        one = mass - height * length
        best = max(best, (one[:, None] + one)[j[:, None] < i].max() - one.max())
    return best


@pytest.mark.parametrize("seed", range(3))
def test_the_excess_mass_is_twice_the_dip(seed):
    x = drawn(seed, 12)
    assert excess_mass(x) == pytest.approx(2 * dipstat(x), rel=0.01)


def test_what_it_says_of_the_table_of_size_and_power():
    (table,) = (o.text for o in LESSONS[11].outputs if "rejections in 100" in o.get("text", ""))
    rows = np.array([re.findall(r" (\d+)(?= |$)", row) for row in table.splitlines()[1:]], int)
    normal_null, dip, excess, silverman, mode_test = rows.T
    assert normal_null[1] > 20 and normal_null[3] > 75
    assert dip[:3].max() <= 10 and dip[4] <= 5
    assert excess[3] > dip[3] and excess[:3].sum() > dip[:3].sum()
    assert silverman[4] > 90 and min(silverman[1:3]) > 15
    assert mode_test[:3].max() <= 10 and dip[4] < mode_test[4] < 50
    assert abs(mode_test[3] - excess[3]) <= 10  # the noise of such a count


@pytest.mark.parametrize("seed", range(5))
def test_its_benjamini_hochberg_is_scipys(seed):
    p = rng(seed).random(60) ** (1 + seed)
    found = defined(11)["benjamini_hochberg"](p)
    assert found.tolist() == (false_discovery_control(p) <= 0.05).tolist()


def test_the_q_values_of_scan_give_its_discoveries():
    table = {f"x{d}": Mixture(1, [0, d], 1).rvs(200, 0) for d in np.linspace(2, 5, 12).round(1)}
    result = kmodal.scan(table).to_pandas()
    found = defined(11)["benjamini_hochberg"](result.pvalue.to_numpy())
    assert found.tolist() == (result.qvalue <= 0.05).tolist() and 0 < found.sum() < 12


def test_its_fast_kde_has_the_peak_of_the_exact_one():
    x, t = rng(5).gamma(2, size=500), np.linspace(0, 4, 801)
    for h in (0.3, 0.8):
        exact = t[np.exp(-(((t[:, None] - x) / h) ** 2) / 2).sum(axis=1).argmax()]
        assert defined(11)["kde_peak"](x, h) == pytest.approx(exact, abs=0.05)
