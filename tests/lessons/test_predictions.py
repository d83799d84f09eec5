"""The answers to "Predict, then try", tried on the explorer that each lesson opens with."""

import ast
from pathlib import Path

import nbformat
import numpy as np
import pytest

import kmodal

FOLDER = Path(__file__).parents[2] / "notebooks"


def opening(number):
    """Run the lesson's first cell, and return the explorer that it displays."""
    (path,) = FOLDER.glob(f"0{number}_*.ipynb")
    *before, last = ast.parse(nbformat.read(path, as_version=4).cells[1].source).body
    names = {}
    exec("\n".join(map(ast.unparse, before)), names)
    return eval(ast.unparse(last), names)


def after(explorer, **settings):
    """What the explorer draws once these controls are set."""
    for name, value in settings.items():
        setattr(explorer, name, value)
    assert not explorer.error
    return explorer._view


def test_tour_the_knot_follows_cell_3_and_a_third_piece_scores_higher():
    explorer = opening(0)
    two = after(explorer).story.program.fit
    assert two.knots == pytest.approx([62.5]) and two.knots[0] == two.grid[2]
    assert after(explorer, k=3).story.program.fit.loglik > two.loglik


def test_tour_the_knot_of_fit_comes_from_its_uneven_grid():
    coarse = kmodal.fit(kmodal.datasets.load("geyser"), 2, refine=False)
    assert coarse.knots == pytest.approx([60.5]) and np.ptp(np.diff(coarse.grid)) > 2
    assert np.ptp(np.diff(after(opening(0)).story.program.fit.grid)) <= 1  # even, but off the ties


def test_modes_only_vanish_as_the_bandwidth_grows():
    explorer = opening(1)
    assert [len(after(explorer, bandwidth=h).kde.modes) for h in ("nrd0", 1, 10)] == [2, 9, 1]
    view = after(explorer, bandwidth=3)
    assert (np.diff(view.tree.counts) <= 0).all()
    assert view.kde.modes[2] == pytest.approx(108, abs=0.5) and (view.data.x > 100).sum() == 1
    assert np.isnan(view.row.signs[0, view.row.t.searchsorted(108)])


def test_the_spike_grows_tenfold_and_outlives_more_data():
    explorer = opening(2)
    far, near = (after(explorer, distance=d).sample.grenander for d in (0.01, 0.001))
    assert near.peak == pytest.approx(10 * far.peak)
    assert near.loglik - far.loglik == pytest.approx(2.3, abs=0.05)
    assert near.error == pytest.approx(far.error, abs=0.005)
    pooling = after(explorer).pooling
    assert (np.diff([pooling.step(i).loglik for i in range(pooling.n_steps)]) < 0).all()
    large = after(explorer, n=10_000).sample
    assert large.grenander.error < near.error / 2 and large.grenander.peak > 10 * large.truth.peak


def test_the_adjustment_cuts_and_fills_and_its_cost_has_false_minima():
    explorer = opening(3)
    best = after(explorer).shown
    peak, valley = np.interp([53, 65], best.t, best.adjustment)
    assert peak < 0 < valley
    assert after(explorer, mode=53).shown.cost > 10 * best.cost
    assert after(explorer, mode=None, bandwidth=8.1).shown.cost < 1e-6 * best.cost
    costs = after(explorer, x="faithful_eruptions").costs.costs
    assert ((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:])).sum() == 2


def test_the_tiny_program_reuses_its_best_start_and_its_scores():
    explorer = opening(4)
    program = after(explorer).story.program
    assert program.fit.knots.tolist() == [5, 15] and len(program.scores) == 15
    assert program.edges[program.tables.I[2, 1]] == 5
    assert np.array_equal(after(explorer, k=4).story.program.tables.S, program.tables.S)


def test_the_first_round_gains_most_and_a_small_window_traps_a_knot():
    explorer = opening(5)
    view = after(explorer)
    first, second, third = np.diff([fit.loglik for fit in view.fits])
    assert first > third > second == 0
    assert 90 < view.rounds[0].n_fits <= 99
    assert after(explorer, radius=explorer._radius.min).rounds[-1].knots[0] > 3


def test_the_rules_change_their_minds_as_the_answers_say():
    explorer = opening(6)
    assert explorer.choices == {"auto": 2, "ks": 2, "cv": 1}
    held_out = after(explorer, tau=0.05, min_gain=0.001).cv.scores
    assert max(held_out, key=held_out.get) == 2
    assert explorer.choices == {"auto": 2, "ks": 1, "cv": 2}
    assert after(explorer, n=100, x="claw").auto.k == 1
    assert after(explorer, n=10_000).auto.k == 5


def test_on_mysteries_the_default_rule_errs_low():
    truths = [kmodal.datasets.random_mixture(random_state=seed) for seed in range(20)]
    misses = [
        kmodal.select(truth.rvs(1000, seed), k_max=5, refine=False).k - truth.n_modes
        for seed, truth in enumerate(truths)
    ]
    assert sum(miss < 0 for miss in misses) > 2 * sum(miss > 0 for miss in misses)


def test_the_fast_galaxies_are_too_few_for_sizer_and_merge_first():
    explorer = opening(7)
    view = after(explorer, bandwidth=1500)
    assert (len(view.kde.modes), view.row.counts[0]) == (3, 2)
    slow, _ = after(explorer, bandwidth=2600).kde.modes
    assert slow < 12_000 and len(after(explorer, bandwidth=3100).kde.modes) == 1
    view = after(explorer, bandwidth=700)
    assert (abs(view.kde.modes - 21_000) < 3000).sum() == 2 and view.row.counts[0] == 1


def test_the_knot_of_the_eruptions_depends_on_the_fitter():
    lab = opening(8)
    adjusted = lab.fit
    assert lab.modes.k == 2 and adjusted.knots[0] < lab.modes.knots[0] < 3.3
    after(lab, knots=[3.0])
    assert adjusted.knots[0] < 2.5 and 2 < adjusted.loglik - lab.by_hand.loglik < 6
    after(lab, fitter="log_concave")
    concave = lab.fit
    assert 2.8 < concave.knots[0] < 3.3 and abs(concave.counts - adjusted.counts).max() < 10
    after(lab, fitter="grenander")
    assert lab.fit.loglik > max(adjusted.loglik, concave.loglik)
