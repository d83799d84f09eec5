"""The default rule. benchmarks/choosing.py and paper.py measure its rates on many more draws."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import kmodal
from kmodal._modes import rule
from kmodal._sample.sample import Sample
from kmodal.datasets import load, mixture, random_mixture

from ..awkward import SAMPLES, cases, draw


def chosen(x):
    return rule.evidence(Sample.of(x), 8).k


@pytest.mark.parametrize(
    "name", ["geyser", "faithful_eruptions", "penguins", "galaxies", "acidity"]
)
def test_real_samples_with_two_modes(name):
    assert kmodal.select(load(name)).k == 2


def test_it_is_the_rule_behind_fit():
    x = load("geyser")
    assert_array_equal(kmodal.fit(x).knots, kmodal.fit(x, 2).knots)
    assert kmodal.select(x).fit.loglik == kmodal.fit(x, 2).loglik


def test_the_claw_has_five_modes():
    assert [chosen(mixture("claw").rvs(10_000, seed)) for seed in range(5)] == [5] * 5


@pytest.mark.parametrize("family, target", [("normal", 0.82), ("laplace", 0.74)])
def test_the_papers_simulation(family, target):
    rng, draws = np.random.default_rng(0), 100
    truths = [random_mixture(family, rng) for _ in range(draws)]
    errors = np.array([chosen(truth.rvs(10_000, rng)) - truth.n_modes for truth in truths])
    assert np.mean(errors == 0) > target - 2 * (target * (1 - target) / draws) ** 0.5
    assert np.mean(errors > 0) <= 0.05


@pytest.mark.parametrize(
    "name, arguments",
    [
        ("uniform", (0, 1)),
        ("normal", (0, 1)),
        ("lognormal", (0, 2)),
        ("standard_cauchy", ()),
        ("chisquare", (1,)),
        ("poisson", (5,)),
        ("integers", (0, 30)),
    ],
)
def test_few_false_alarms(name, arguments):
    sampler = getattr(np.random.default_rng(0), name)
    sizes = [50, 300, 2000] * 20 + [30_000]
    assert np.mean([chosen(sampler(*arguments, size=n)) > 1 for n in sizes]) <= 0.05


@pytest.mark.parametrize("share", [0.05, 0.15, 0.3])
def test_a_level_background_under_a_peak_makes_no_modes(share):
    # Few of the bins are flat, but a large sample has many bins.
    rng, n = np.random.default_rng(0), 100_000
    flat = int(share * n)
    draws = (np.append(rng.random(flat), rng.laplace(0.3, 0.02, n - flat)) for _ in range(50))
    assert np.mean([chosen(x) > 1 for x in draws]) <= 0.05 + 2 * (0.05 * 0.95 / 50) ** 0.5


def test_uneven_rounding_makes_no_modes():
    rng = np.random.default_rng(0)
    assert chosen(np.log1p(rng.poisson(20, 20_000))) == 1
    assert chosen([float(f"{value:.2g}") for value in rng.lognormal(2, 1, 20_000)]) == 1


def test_small_samples_and_small_groups():
    rng = np.random.default_rng(0)
    assert chosen(rng.normal(size=30) + 10 * (np.arange(30) % 2)) == 2
    assert chosen(np.append(rng.normal(size=10_000), rng.normal(6, 0.2, 30))) == 2


def test_a_gain_worked_by_hand():
    # Every histogram has the three integers as its bins. One mode pools 100 and 300 points.
    choice = kmodal.select(np.repeat([0, 1, 2], [400, 100, 300]), k_max=3, refine=False)
    gain = 100 * np.log(100 / 200) + 300 * np.log(300 / 200)
    assert choice.gains == pytest.approx({2: gain, 3: 0})
    assert choice.scores == pytest.approx({1: 0, 2: gain, 3: gain})
    # Two modes pool nothing, and one mode pools one bin of three. The new mode is 3/4 as high.
    second = 0.9 + 1.9 * (3 / 4) ** 2 + 6.5 * (1 / 4) ** 2 / 3
    assert choice.thresholds == pytest.approx({2: second, 3: 0.9})
    assert [choice.k, choice.k_at(gain - 1), choice.k_at(gain + 1)] == [2, 2, 1]


def test_the_table_says_how_strong_the_evidence_is():
    for name, word in (("faithful_eruptions", "very strong"), ("acidity", "moderate")):
        rows = repr(kmodal.select(load(name))).splitlines()
        assert word in rows[3] and rows[4].endswith("none")


def test_it_says_when_k_max_or_the_grid_is_in_the_way():
    x = mixture("three_normals").rvs(600, 0)
    capped, coarse = kmodal.select(x, k_max=2), kmodal.select(x, grid=2)
    assert capped.k == 2 and "more modes than k_max = 2" in capped.note
    assert coarse.k == coarse.fit.k == 2 and "found 3 modes" in coarse.note
    assert kmodal.select(x, k_max=3).note == ""


@given(cases(SAMPLES), st.sampled_from([1e-12, 0.37, 6e7]), st.integers(-9, 9))
def test_the_evidence_does_not_depend_on_unit_or_order(case, scale, shift):
    x = draw(*case)
    moved = scale * (np.random.default_rng(0).permutation(x) + 1.7 * shift * np.abs(x).mean())
    before, after = (rule.evidence(Sample.of(y), 4) for y in (x, moved))
    assert_allclose([after.gains, after.required], [before.gains, before.required], atol=1e-3)


def test_a_spike_at_the_end_of_a_level_stretch_is_seldom_given_a_second_mode():
    rng, n = np.random.default_rng(0), 300
    draws = (
        np.where(rng.random(n) < 0.4, rng.exponential(0.05, n), 4 * rng.random(n))
        for _ in range(400)
    )
    assert np.mean([chosen(x) > 1 for x in draws]) < 0.1
