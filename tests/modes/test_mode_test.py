"""`mode_test`, close calls and `log=True`. benchmarks/testing.py measures the rates precisely."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import kmodal
from kmodal._modes.testing import p_value
from kmodal.datasets import Mixture, load

from ..awkward import SAMPLES, cases, draw

SHAPES = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "_shapes.py")
GROUPS = np.exp(Mixture(1, [0, 5], 1).rvs(600, 0))


@pytest.mark.parametrize("name", SHAPES["HELD_OUT"])
def test_shapes_that_it_was_not_calibrated_on_are_seldom_rejected(name):
    rng, shape, draws = np.random.default_rng(0), SHAPES["HELD_OUT"][name], 60
    rejected = sum(kmodal.mode_test(shape(rng, 200)).pvalue < 0.05 for _ in range(draws))
    assert rejected <= stats.binom.ppf(0.999, draws, 0.05)


def test_the_table_fits_the_rule():
    """On the hardest shape the test is nearly exact. After a change to the rule it would not be."""
    rng, shape = np.random.default_rng(1), SHAPES["CALIBRATION"]["70% spike inside"]
    pvalues = np.array([kmodal.mode_test(shape(rng, 100)).pvalue for _ in range(1000)])
    assert 0.025 < np.mean(pvalues < 0.05) < 0.07 and 0.1 < np.mean(pvalues < 0.2) < 0.24


def test_it_finds_a_small_far_group_and_not_a_third():
    samples = Mixture([19, 1], [0, 8], 1).rvs((100, 300), 0)
    assert np.mean([kmodal.mode_test(x).pvalue < 0.05 for x in samples]) > 0.55
    assert np.mean([kmodal.mode_test(x, 2).pvalue < 0.05 for x in samples]) < 0.05


@given(st.integers(2, 10**9), st.integers(1, 9), st.floats(0, 200), st.floats(0, 5))
def test_a_larger_margin_has_a_smaller_p_value(n, k, gain, more):
    assert 0 < p_value(gain + more, gain + more - 3, n, k) <= p_value(gain, gain - 3, n, k) <= 1


@given(cases(SAMPLES), st.sampled_from([None, 2]))
def test_find_modes_gives_the_p_value_of_each_further_mode(case, k):
    found = kmodal.find_modes(x := draw(*case), k)
    assert_allclose(found.pvalues, [kmodal.mode_test(x, j + 1).pvalue for j in range(found.k)])


def test_it_prints_a_sentence_and_reaches_the_p_values_that_a_scan_needs():
    assert kmodal.mode_test(load("faithful_eruptions")).pvalue < 0.05 / 20_000
    assert repr(kmodal.mode_test(load("geyser"))).startswith(
        "There is evidence of more than one mode"
    )
    assert "no evidence at the 5% level of more than 2" in repr(kmodal.mode_test(load("geyser"), 2))
    assert "mode 3: p = " in repr(kmodal.find_modes(load("geyser")))


def test_counts_that_rise_and_fall_once_give_no_evidence_at_all():
    assert kmodal.mode_test(np.arange(7), counts=[3, 80, 420, 1070, 650, 90, 4]).pvalue == 1


def test_counts_weights_and_tables():
    values, counts = np.unique(load("geyser"), return_counts=True)
    plain = kmodal.mode_test(load("geyser"))
    assert kmodal.mode_test(values, counts=counts) == plain
    assert kmodal.mode_test(load("geyser"), weights=np.full(299, 7)) == plain
    assert kmodal.mode_test(np.histogram(load("geyser"), 12)).pvalue < 0.01


@pytest.mark.parametrize(("seed", "other"), [(None, 1), (0, 2)])
def test_a_close_call_names_the_alternative_and_draws_its_mode(seed, other):
    x = load("acidity")
    if seed is not None:  # without some point, the same data fall just short
        x = next(y for i in range(len(x)) if kmodal.find_modes(y := np.delete(x, i)).k == 1)
    found = kmodal.find_modes(x)
    assert f"close call: a slightly different sample could give K = {other}" in found.notes[-1]
    ax = found.plot(Figure().subplots())
    (doubtful,) = (line for line in ax.lines if line.get_label() == "doubtful mode")
    assert doubtful.get_xdata() == pytest.approx([6.3], abs=0.4)
    assert kmodal.find_modes(load("faithful_eruptions")).notes == ()


def test_log_finds_the_modes_of_the_logarithm_in_the_unit_of_the_data():
    found, logged = kmodal.find_modes(GROUPS, log=True), kmodal.find_modes(np.log(GROUPS))
    assert_allclose(np.log([*found.modes, *found.knots]), [*logged.modes, *logged.knots])
    assert_array_equal(found.data, np.sort(GROUPS))
    assert_array_equal(found.predict(GROUPS), logged.predict(np.log(GROUPS)))
    assert found.pvalues[0] == kmodal.mode_test(GROUPS, log=True).pvalue and not found.notes
    t = np.geomspace(1e-4, 1e6, 20_000)
    assert_allclose(integrate.cumulative_trapezoid(found.pdf(t), t), found.cdf(t[1:]), atol=1e-4)
    assert found.pdf([-1, 0]).tolist() == found.cdf([-1, 0]).tolist() == [0, 0]
    assert_allclose(found.cdf(found.ppf([0.1, 0.8])), [0.1, 0.8])
    assert found.loglik == pytest.approx(logged.loglik - np.log(GROUPS).sum())


def test_log_plots_and_bootstraps_on_a_log_axis():
    result = kmodal.bootstrap(GROUPS, log=True, n_boot=20)
    assert (result.modes[:, 0] < result.fit.modes).all() and (
        result.fit.modes < result.modes[:, 1]
    ).all()
    ax = result.plot(Figure().subplots())
    (dots,) = (line for line in ax.lines if line.get_label() == "mode")
    assert ax.get_xscale() == "log" and dots.get_xdata() == pytest.approx(result.fit.modes)


def test_log_takes_a_step_and_a_table_in_the_unit_of_the_data():
    whole = np.ceil(10 * GROUPS)
    table = np.histogram(whole, np.append(0, 2.0 ** np.arange(1, 17)))
    for found in (
        kmodal.find_modes(whole, log=True, resolution=1),
        kmodal.find_modes(table, log=True),
    ):
        assert_allclose(np.log(found.modes / 10), [0, 5], atol=0.6)


def test_log_counts_the_values_that_have_none():
    with pytest.raises(ValueError, match=r"2 zeros and 1 negative value\. .*x\[x > 0\].* x \+ 4"):
        kmodal.find_modes([-3, 0, 0, 1, 5], log=True)
