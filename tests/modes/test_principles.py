"""What must hold of any answer: no mode in a gap, outside the data, or from one stray point."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import kmodal
from kmodal._sample.bins import roughness
from kmodal._sample.sample import Sample

from ..awkward import FITTERS, SAMPLES, cases, draw, every_fitter

SEPARATED = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "_separated.py")
seeds = st.integers(0, 2**32 - 1)
units = st.sampled_from([1e-6, 0.3, 1, 2540])


def even_groups(seed, k=3, distance=20):
    rng = np.random.default_rng(seed)
    return rng.normal(distance * rng.integers(k, size=1000), 0.5).round()


def test_separated_groups_are_found_in_any_spacing_rounding_and_unit():
    rng, right = np.random.default_rng(17), 0
    for _ in range(150):
        x, centres, distance = SEPARATED["separated_groups"](rng)
        right += SEPARATED["finds_them"](kmodal.find_modes(x).modes, centres, distance)
    assert right >= 144


@given(seeds, st.integers(2, 7), st.integers(8, 200), units)
def test_no_point_is_spread_into_an_empty_stretch(seed, k, distance, unit):
    sample = Sample.of(unit * even_groups(seed, k, distance))
    middles = unit * distance * (np.arange(k - 1) + 0.5)
    assert np.abs(np.subtract.outer(sample.points.values, middles)).min() > unit
    below = [
        np.interp(middles + way * unit, sample.slots.places, sample.slots.below) for way in (-1, 1)
    ]
    assert_allclose(*below, atol=1)


def test_a_point_mass_stays_where_it_is_beside_a_thin_tail():
    x = np.append(np.zeros(2000), stats.norm(50, 10).ppf(np.arange(1, 2001) / 2001))
    assert np.abs(Sample.of(x).points[np.array([0, 1999])]).max() < 0.1


@given(seeds, st.integers(2, 7), st.integers(6, 200))
def test_real_peaks_are_not_roughness(seed, k, distance):
    assert roughness(Sample.of(even_groups(seed, k, distance))) < 2.5  # as noise they would give 80


@every_fitter
def test_fit_and_select_find_three_even_groups(fitter):
    choice = kmodal.select(even_groups(0), fitter=fitter, refine=3)
    assert_allclose(choice.fit.modes, [0, 20, 40], atol=0.51)
    assert choice.fit.pdf([10, 30]).max() < 1e-3


@given(cases(SAMPLES), st.sampled_from([None, 1, 3]), st.sampled_from(FITTERS))
def test_every_mode_lies_within_the_data(case, k, fitter):
    x = draw(*case)
    for modes in kmodal.find_modes(x, k).modes, kmodal.fit(x, 1, fitter=fitter).modes:
        assert x.min() <= modes.min() and modes.max() <= x.max()


@given(seeds, st.floats(0.05, 0.95), st.sampled_from([1.5, 4, 12]), units)
def test_one_point_off_the_grid_leaves_the_model_as_it_was(seed, off, sd, unit):
    rng = np.random.default_rng(seed)
    x = rng.normal(0, sd, 600).round()
    before, after = (Sample.of(unit * y) for y in (x, np.append(x, np.median(x) // 1 + off)))
    assert after.resolution == pytest.approx(before.resolution)
    assert (after.rounding.spread is None) == (before.rounding.spread is None)
    assert_allclose(after.slots.below, before.slots.below, atol=2)


RECORDINGS = {
    "logarithms": lambda rng, x: np.log(x.round()),
    "squares": lambda rng, x: x.round() ** 2,
    "heaps": lambda rng, x: np.where(rng.random(len(x)) < 0.3, 5 * (x / 5).round(), x.round()),
}


@given(seeds, st.sampled_from(list(RECORDINGS)), st.lists(st.floats(0.05, 0.95), max_size=3))
def test_a_few_stray_points_move_no_others_on_any_grid(seed, recording, offsets):
    rng = np.random.default_rng(seed)
    x = RECORDINGS[recording](rng, rng.normal(60, 8, 5000))
    values = np.unique(x)
    at = values.searchsorted(np.median(x)) + 4 * np.arange(-1, len(offsets) - 1)
    strays = values[at] + np.multiply(offsets, values[at + 1] - values[at])
    before, after = Sample.of(x).slots, Sample.of(np.append(x, strays)).slots
    assert_allclose(after.places, before.places)
    assert_allclose(after.below, before.below, atol=3 * len(offsets))


@given(seeds, st.integers(3, 7), units)
def test_groups_that_lie_almost_on_one_value_each_are_kept_apart(seed, k, unit):
    rng = np.random.default_rng(seed)
    centres = rng.integers(20, 60, k).cumsum()
    beside = rng.choice(centres, 2, replace=False) + 1  # only these show the step
    x = np.append(centres.repeat(rng.integers(200, 600, k)), beside.repeat(3))
    assert_allclose(kmodal.find_modes(unit * x).modes / unit, centres, atol=1)


@given(seeds, st.sampled_from([0.3, 0.6]))
def test_no_heap_is_spread_into_an_empty_stretch(seed, share):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 40, 4000) + 100 * (rng.random(4000) < 0.2)
    sample = Sample.of(np.where(rng.random(4000) < share, 10 * (x / 10).round(), x.round()))
    assert len(sample.rounding.heaps.values) > 2
    assert np.ptp(sample.points.rank(np.array([41.0, 99.0]))) == 0


@pytest.mark.parametrize("code", [-3.4028235e38, 9.97e36, 2147483647])
@pytest.mark.parametrize("times", [1, 3])
def test_a_few_huge_values_leave_the_rest_as_it_was_and_get_a_note(code, times):
    rng = np.random.default_rng(0)
    x = np.append(rng.normal(30, 3, 150), rng.normal(60, 3, 150)).round(1)
    for estimate in kmodal.find_modes, kmodal.fit:
        before, after = estimate(x), estimate(np.append(x, [code] * times))
        assert_allclose(after.modes, before.modes, atol=0.7)
        assert after.counts.min() == 150 and np.isfinite(after.loglik)
        assert [f"{code:.7g}" in note for note in after.notes] == [True]


def test_a_table_with_logarithmic_classes_keeps_its_second_mode():
    rng = np.random.default_rng(0)
    x = np.append(rng.lognormal(-3, 1, 70_000), rng.lognormal(3, 1, 30_000))
    found = kmodal.find_modes(np.histogram(x, np.append(0, np.logspace(-3, 3, 25))))
    assert found.k == 2 and found.modes[1] == pytest.approx(np.exp(2), rel=0.4)


def test_a_very_narrow_class_needs_few_nodes():
    counts = np.array([5, 10, 20, 8, 3, 6, 2]) * 10**6
    found = kmodal.find_modes((counts, [0, 1e-6, 10, 20, 50, 100, 200, 500]))
    assert found.modes[0] <= 1e-6 and 10 < found.modes[1] < 20
    assert len(found._density._nodes) < 3000


def test_a_note_on_heaps_names_only_what_was_spread():
    rng = np.random.default_rng(0)
    assert not any("heap" in note for note in kmodal.find_modes(even_groups(0, 5)).notes)
    x = rng.normal(500, 60, 20_000).round()
    x[:3000] = rng.choice([412, 466, 501, 534, 577], 3000)
    assert not any("multiples" in note for note in kmodal.find_modes(x).notes)


@given(seeds, st.sampled_from([200, 2000]), st.sampled_from([0, 2, 9]), st.booleans())
def test_the_curve_stops_where_the_data_stop(seed, n, digits, mirrored):
    x = np.random.default_rng(seed).exponential(10, n).round(digits) * (-1) ** mirrored
    found = kmodal.find_modes(x, 1)
    assert abs(found.cdf(0) - mirrored) < 0.005 and abs(found.modes[0]) < 6
    assert np.isfinite(found.logpdf([-1e3, 1e3])).all()


def test_a_uniform_has_square_shoulders_and_a_normal_keeps_its_tails():
    rng = np.random.default_rng(0)
    flat = kmodal.find_modes(rng.uniform(18, 65, 20_000))
    assert_allclose(47 * flat.pdf([17.9, 18.1, 40, 64.9, 65.1]), [0, 1, 1, 1, 0], atol=0.1)
    bell = kmodal.find_modes(rng.normal(size=1000))
    assert bell.pdf(bell.data[-1] + 0.1) > 0.5 * bell.pdf(bell.data[-1])


@pytest.mark.parametrize("seed", range(4))
def test_a_given_k_keeps_the_groups_that_matter_most(seed):
    rng = np.random.default_rng(seed)
    speck = np.concatenate(
        [rng.normal(0, 1, 1000), rng.normal(3.5, 1, 900), rng.normal(12, 0.03, 60)]
    )
    assert 1 < kmodal.find_modes(speck, 2).knots[0] < 2.5
    assert kmodal.find_modes(speck, 1).modes[0] < 5
    assert kmodal.find_modes(np.append(rng.normal(5, 1, 6), [199, 201]), 2).counts.tolist() == [
        6,
        2,
    ]
    trials = rng.poisson(12, 20_000) + 1
    rates = np.where(rng.random(20_000) < 0.3, rng.beta(0.5, 12, 20_000), rng.beta(8, 1.2, 20_000))
    assert 0.2 < kmodal.find_modes(rng.binomial(trials, rates) / trials, 2).knots[0] < 0.6


@given(seeds, st.sampled_from([350, 650]), st.sampled_from([0, 2]), st.sampled_from([1, -1]))
def test_a_pile_at_an_edge_is_weighed_like_any_other_group(seed, zeros, digits, side):
    hump = np.random.default_rng(seed).normal(10, 2, 1000 - zeros).round(digits)
    (mode,) = side * kmodal.find_modes(side * np.append(np.zeros(zeros), hump), 1).modes
    assert mode == pytest.approx(0 if zeros > 500 else 10, abs=2)


def test_room_for_two_modes_seldom_cuts_one_normal():
    samples = np.random.default_rng(0).normal(size=(30, 10_000))
    assert sum(kmodal.find_modes(x, 2).weights.max() > 0.95 for x in samples) >= 26


def test_a_few_levels_are_modes_if_they_are_uneven_or_k_asks_for_all():
    assert_allclose(
        kmodal.find_modes(np.repeat([10, 80, 200], [700, 200, 90])).modes, [10, 80, 200], atol=2
    )
    even = np.repeat([0, 128, 255], [700, 200, 90])
    assert kmodal.find_modes(even).k == 1
    assert_array_equal(kmodal.find_modes(even, 3).counts, [700, 200, 90])


def plot(x, inches=7, **options):
    ax = kmodal.find_modes(x, **options).plot(Figure(figsize=(inches, 3)).subplots())
    ax.figure.draw_without_rendering()
    return ax


def test_a_steep_first_bar_is_not_cut_short():
    ax = plot(np.random.default_rng(0).lognormal(0, 2, 300))
    assert ax.patches[0].get_data().values.max() < ax.get_ylim()[1]


@pytest.mark.parametrize("inches", [3, 7])
def test_tick_labels_stand_apart_and_valley_lines_end_below_the_legend(inches):
    ax = plot(12_345 * (even_groups(0) + 3), inches)
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert all(a.x1 < b.x0 for a, b in zip(boxes, boxes[1:], strict=False))
    tops = [line.get_window_extent().y1 for line in ax.lines if line.get_linestyle() == "--"]
    assert len(tops) == 2 and max(tops) <= ax.get_legend().get_window_extent().y0


@pytest.mark.parametrize("inches", np.arange(11, 15, 0.5))
def test_tick_labels_stand_apart_after_a_layout_widens_the_axis(inches):
    figure = Figure(figsize=(inches, 2), layout="constrained")
    axes = figure.subplots(1, 4, subplot_kw={"yticks": []})
    ax = kmodal.find_modes(280 * (even_groups(0) + 3)).plot(axes[1])
    ax.get_legend().remove()
    figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert all(a.x1 < b.x0 for a, b in zip(boxes, boxes[1:], strict=False))


def test_a_fit_can_be_drawn_on_an_axis_that_is_already_logarithmic():
    ax = Figure().subplots(subplot_kw={"xscale": "log"})
    assert kmodal.find_modes(even_groups(0) + 50).plot(ax).get_xscale() == "log"


def test_a_named_series_names_the_axis_as_plain_text():
    assert plot(pd.Series(even_groups(0), name=r"$\price$")).get_xlabel() == r"$\price$"
