"""The lessons' own code, and what they say of it, on other data than they show."""

import numpy as np
import pytest
from scipy.stats import kstest

import kmodal
from kmodal.datasets import load, mixture, random_mixture

from .reading import defined


def drawn(seed, n):
    rng = np.random.default_rng(seed)
    return random_mixture("normal", rng).rvs(n, rng)


@pytest.mark.parametrize("seed", range(8))
def test_lesson_6_has_the_default_rule(seed):
    x = drawn(seed, [30, 100, 400, 1500][seed % 4])
    k, gains, needed = defined(6)["default_rule"](x, 4)
    choice = kmodal.select(x, k_max=4, refine=False)
    assert k == choice.k
    assert gains == pytest.approx([choice.gains[mode] for mode in (2, 3, 4)], abs=1e-6)
    assert needed == pytest.approx([choice.thresholds[mode] for mode in (2, 3, 4)])


def test_lesson_6_has_the_ks_distance():
    x = drawn(0, 200)
    fit = kmodal.fit(x, 2)
    assert defined(6)["ks_distance"](fit, x) == pytest.approx(kstest(x, fit.cdf).statistic)


@pytest.mark.parametrize("seed", range(6))
def test_lesson_9_has_the_default_grid(seed):
    x, k, lesson = drawn(seed, [40, 150, 300][seed % 3]), 2 + seed % 2, defined(9)
    expected = kmodal.fit(x, k, refine=False).grid
    assert lesson["default_grid"](lesson["Column"](x), k) == pytest.approx(expected)


def test_lesson_9_meets_its_target_on_a_column_that_it_does_not_show():
    x, lesson = (3 * mixture("bimodal").rvs(120, 7)).round(), defined(9)
    _, _, nats, area = lesson["compare"](lesson["Column"](x), 2)
    assert abs(nats) < 0.5 and area < 0.01


def test_lesson_9_makes_one_peak_of_needles_that_no_bumps_can_level():
    x, lesson = np.random.default_rng(0).normal([0] * 90 + [30] * 10, 0.01), defined(9)
    t, f = lesson["piece"](lesson["Column"](x), -np.inf, np.inf)
    assert (np.diff(f[: f.argmax() + 1]) >= 0).all() and (np.diff(f[f.argmax() :]) <= 0).all()
    assert len(t) < 1300 and (np.interp(x, t, f) > 0).all()


def test_lesson_0_the_geysers_knot_is_on_the_default_grid_and_clusters_ignore_the_unit():
    assert kmodal.fit(load("geyser"), 2, refine=False).knots == pytest.approx([60.5])
    for x in map(load, kmodal.datasets.names()):
        assert kmodal.fit(2.54 * x, 2).counts.tolist() == kmodal.fit(x, 2).counts.tolist()


def test_lessons_1_and_7_say_what_sizer_backs():
    waits, galaxies = load("geyser"), load("galaxies")
    assert kmodal.sizer(waits, bandwidths=[5]).counts[0] == kmodal.sizer(waits).counts.max() == 2
    assert (abs(kmodal.kde(galaxies, 700).modes - 21_000) < 3000).sum() == 2
    assert kmodal.sizer(galaxies, bandwidths=[700]).counts[0] == 1


def test_lesson_3_a_wide_kernel_needs_no_adjustment_and_large_units_mislead_the_solver():
    waits, adjust = load("geyser"), defined(3)["adjust"]
    assert kmodal.steps.adjustment(waits, bandwidth=9).cost == 0
    usual, huge = (unit * adjust(unit * waits, 4 * unit, 79 * unit)[2] for unit in (1, 10**6))
    assert np.abs(usual - huge).sum() * 4 / 3 > 0.05
