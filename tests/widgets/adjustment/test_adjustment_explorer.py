import numpy as np
import pytest
from kmodal_widgets import AdjustmentExplorer
from kmodal_widgets._adjustment.view import COST, FIT
from scipy import stats

import kmodal

from ..using import control, numbers, send

GEYSER = kmodal.datasets.load("geyser")


@pytest.mark.parametrize("mode", [None, 55.0])
def test_the_cost_is_the_squared_distance_from_the_kde_to_the_fit(mode):
    explorer = AdjustmentExplorer(bandwidth=3, mode=mode)
    fit = kmodal.fit(GEYSER, 1, fitter=kmodal.AdjustedKDE(3, mode))
    t = np.linspace(20, 130, 1101)
    pilot = stats.norm.pdf(t[:, None], GEYSER, 3).mean(axis=1)
    bandwidth, at, cost, *_ = numbers(explorer.sentence)
    assert (bandwidth, at) == (3, round(fit.modes[0], 1))
    assert cost == pytest.approx(0.1 * ((fit.pdf(t) - pilot) ** 2).sum(), rel=0.05)
    now = explorer._view.shown
    assert np.interp(t, now.t, now.pilot) == pytest.approx(pilot, abs=0.02 * pilot.max())


def test_the_marked_constraints_lie_on_the_level_stretch_that_fills_the_valley():
    view = AdjustmentExplorer()._view
    marked = view.shown.active & (view.shown.t > 43) & (view.shown.t < 95)
    assert marked.sum() >= 4
    assert 48 < view.shown.t[marked].min() < view.shown.t[marked].max() < 72
    assert np.ptp(view.shown.result[marked]) < 0.02 * view.shown.result.max()


def test_another_mode_is_priced_on_the_curve_and_against_the_cheapest():
    explorer = AdjustmentExplorer()
    _, best, least, _ = numbers(explorer.sentence)
    control(explorer, "Mode").value = 55
    _, _, cost, _, times, found = numbers(explorer.sentence)
    curve = explorer._view.costs
    assert cost == pytest.approx(np.interp(55, curve.modes, curve.costs), rel=0.03)
    assert (times, found) == pytest.approx((cost / least, best), rel=0.01)
    control(explorer, "Cheapest mode").value = True
    assert "This is the cheapest mode" in explorer.sentence


def test_a_wide_kernel_needs_no_adjustment():
    assert "needs no adjustment" in AdjustmentExplorer(bandwidth=15).sentence


@pytest.mark.parametrize("box", [FIT, COST])
def test_a_drag_moves_the_mode_and_stops_at_the_panels_edge(box):
    explorer = AdjustmentExplorer()
    low, high = explorer._view.xlim
    send(explorer, "down", x=box.left + box.width / 4, y=box.top + 9)
    assert explorer.mode == pytest.approx(low + (high - low) / 4)
    send(explorer, "move", x=5000, y=-20)
    assert (explorer.mode, explorer.error) == (high, "")


def test_new_data_reset_the_settings_that_have_a_unit():
    explorer = AdjustmentExplorer(bandwidth=3, mode=55)
    control(explorer, "Data").value = "galaxies"
    assert (explorer.bandwidth, explorer.mode) == ("nrd0", None)
    expected = kmodal.bandwidth(kmodal.datasets.load("galaxies"))
    assert numbers(explorer.sentence)[0] == round(expected)


def test_mending_a_bad_mode_also_applies_the_bandwidth_set_meanwhile():
    explorer = AdjustmentExplorer()
    explorer.mode = "left"
    explorer.bandwidth = 2
    assert "mode must be a number" in explorer.error
    explorer.mode = 60
    assert numbers(explorer.sentence)[:2] == [2, 60]
