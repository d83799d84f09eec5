"""`find_modes`. benchmarks/real_columns.py and valleys.py measure it on many more draws."""

import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

import kmodal
from kmodal.datasets import Mixture, load, mixture

from ..awkward import ALL, SAMPLES, cases, draw

KINDS = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "_recorded.py")["KINDS"]
TWO = Mixture(1, [0, 4], 1)


@pytest.mark.parametrize("kind", KINDS)
def test_recorded_columns_are_right_in_most_draws(kind):
    rng = np.random.default_rng(0)
    columns = [KINDS[kind](rng) for _ in range(9)]
    answers = [kmodal.find_modes(column.x) for column in columns]
    assert sum(c.agrees(a.modes, a.knots) for c, a in zip(columns, answers, strict=True)) >= 5


def test_the_geysers_valley_is_where_r_has_it():
    assert kmodal.find_modes(load("geyser")).knots == pytest.approx([65.4], abs=1)  # multimode


def test_the_penguins_second_mode_is_the_gentoos():
    x, species = load("penguins"), kmodal.datasets.penguin_species()
    assert kmodal.find_modes(x).modes[1] == pytest.approx(np.median(x[species == "Gentoo"]), abs=2)


@pytest.mark.parametrize(
    "truth", [TWO, Mixture([3, 7], [0, 5], [0.15, 1.5]), mixture("three_normals"), mixture("claw")]
)
def test_it_nears_the_true_density_modes_and_valleys(truth):
    found = kmodal.find_modes(truth.rvs(20_000, 0))
    t = np.linspace(found.data[0], found.data[-1], 5000)
    assert integrate.trapezoid(np.abs(found.pdf(t) - truth.pdf(t)), t) < 0.06
    assert_allclose(truth.cdf(found.knots), truth.cdf(truth.valleys), atol=0.015)
    modes = kmodal.find_modes(truth.rvs(200_000, 0)).modes  # with fewer, noise alone may exceed 3%
    assert_allclose(truth.pdf(modes), truth.pdf(truth.modes), rtol=0.03)


@given(cases(ALL), st.sampled_from([None, 1, 3]), st.booleans(), st.sampled_from(["auto", 0]))
def test_any_sample_gives_a_density_that_turns_only_at_its_modes_and_knots(case, k, tight, step):
    x = draw(*case)
    support = (x.min(), x.max()) if tight else (-np.inf, np.inf)
    found = kmodal.find_modes(x, k, support=support, resolution=step)
    assert found.k <= (k or 8) and found.counts.min() > 0 and np.isfinite(found.loglik)
    assert_allclose(found.cdf(support), [0, 1], atol=1e-9)
    assert_array_equal(np.bincount(found.predict(x)), found.counts)
    if np.ptp(x) > 1e-6 * np.abs(x).max():  # else there are too few floats to draw a curve on
        turns = np.insert(found.modes, np.arange(1, found.k), found.knots)
        t = np.union1d(found.ppf(np.linspace(1e-4, 1 - 1e-4, 999)), turns)
        rising = turns.searchsorted(t[1:]) % 2 == 0
        assert (np.where(rising, 1, -1) * np.diff(found.logpdf(t)) > -1e-6).all()


def test_the_density_is_continuous_and_its_cdf_is_its_integral():
    found = kmodal.find_modes(load("penguins"))
    t = np.linspace(120, 290, 100_001)
    assert np.abs(np.diff(found.pdf(t))).max() < 1e-3 * found.pdf(t).max()
    area = integrate.cumulative_trapezoid(found.pdf(t), t)
    assert_allclose(area, found.cdf(t[1:]) - found.cdf(t[0]), atol=1e-6)
    assert_allclose(found.cdf(found.ppf([0.01, 0.5, 0.9])), [0.01, 0.5, 0.9])


@given(cases(SAMPLES), st.sampled_from([1e-12, 0.37, 6e7]), st.integers(-9, 9))
def test_same_answer_after_shifting_scaling_and_shuffling(case, scale, shift):
    x = draw(*case)
    unit = np.abs(x - np.median(x)).mean() if case[0] == "tiny scale" else 1
    moved = scale * (np.random.default_rng(0).permutation(x) + 1.7 * shift * unit)
    before, after = kmodal.find_modes(x), kmodal.find_modes(moved)
    assert_array_equal(after.counts, before.counts)
    assert after.loglik + len(x) * np.log(scale) == pytest.approx(before.loglik, abs=0.01 * len(x))


def test_its_modes_are_the_ones_that_earned_k():
    # A shoulder on the big group holds more points than the small far group that the rule counts.
    for seed in range(5):
        x = Mixture([70, 29, 1], [0, 2.4, 12], [1, 1, 0.5]).rvs(3000, seed)
        found = kmodal.find_modes(x)
        assert found.k == kmodal.select(x).k and found.modes[-1] == pytest.approx(12, abs=0.5)


def test_the_support_is_a_hard_edge():
    x = np.random.default_rng(0).exponential(size=20_000)
    found = kmodal.find_modes(x, support=(0, np.inf))
    assert found.pdf([-1e-9, 0]) == pytest.approx([0, 1], abs=0.1) and found.modes[0] < 0.1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "at least 1"),
        ({"resolution": -1}, "resolution"),
        ({"support": (0, 1)}, "support"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        kmodal.find_modes(TWO.rvs(50, 0), **options)


def test_missing_values_are_refused_or_left_out():
    x = TWO.rvs(200, 0)
    with pytest.raises(ValueError, match="nan_policy"):
        kmodal.find_modes([*x, np.nan])
    assert kmodal.find_modes([*x, np.nan], nan_policy="omit").loglik == kmodal.find_modes(x).loglik


def test_it_pickles_with_its_notes():
    found = kmodal.find_modes(TWO.rvs(40, 0), 3, support=(-9, 20), resolution=0.5)
    assert found.notes and repr(pickle.loads(pickle.dumps(found))) == repr(found)


def test_the_bootstrap_covers_the_true_modes_and_valley():
    places = np.append(TWO.modes, TWO.valleys)
    results = [kmodal.bootstrap(TWO.rvs(400, seed), n_boot=30, level=0.9) for seed in range(8)]
    low, high = np.transpose([np.vstack((r.modes, r.knots)) for r in results], (2, 0, 1))
    assert ((low < places) & (places < high)).mean() >= 0.75 and (high - low).mean() < 1
    assert isinstance(results[0].fit, kmodal.Modes) and "valley 1" in repr(results[0])
    assert results[0].plot(Figure().subplots()).collections


def test_the_bootstrap_keeps_the_options_of_a_result():
    found = kmodal.find_modes(TWO.rvs(300, 0), 1, support=(-5, 9))
    result = pickle.loads(pickle.dumps(kmodal.bootstrap(found, n_boot=5)))
    assert result.mode_draws.shape == (5, 1) and not result.band[result.t > 9].any()
    with pytest.raises(TypeError, match="to find_modes"):
        kmodal.bootstrap(found, 2)
    with pytest.raises(TypeError, match="no option 'grid'"):
        kmodal.bootstrap(found.data, grid=4)
