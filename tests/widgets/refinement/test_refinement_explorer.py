import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kmodal_widgets import RefinementExplorer
from kmodal_widgets._kit.text import summands

import kmodal

from ..using import control, numbers, shown, written

X = kmodal.datasets.mixture("three_normals").rvs(400, random_state=1)


def go_to(explorer, kind, round=0):
    explorer.step = [stage[:2] for stage in explorer._view.stages].index((kind, round))
    return numbers(explorer.sentence)


def test_the_first_round_is_the_refinement_of_fit():
    explorer = RefinementExplorer(X, 3, grid=4, size=5, rounds=1)
    coarse, fine = (kmodal.fit(X, 3, grid=4, refine=size) for size in (False, 5))
    assert fine.loglik > coarse.loglik + 0.1
    assert numbers(explorer.sentence) == pytest.approx([4, *coarse.knots, coarse.loglik], abs=0.06)
    radius = np.diff([X.min(), *coarse.knots, X.max()]).min() * (1 / 2 - 1 / 10)
    assert go_to(explorer, "windows")[1] == pytest.approx(radius, rel=0.005)
    assert go_to(explorer, "candidates") == [5, 5, 5, 25]
    assert go_to(explorer, "chain") == pytest.approx([*fine.knots, fine.loglik], abs=0.06)
    explorer.step += 1
    assert f"+{round(fine.loglik, 2) - round(coarse.loglik, 2):.2f}" in written(explorer)


def test_the_chain_on_show_is_the_best_combination_and_its_links_add_up():
    explorer = RefinementExplorer(X, 3, grid=7, size=3, radius=0.8, rounds=1)
    first, second = kmodal.fit(X, 3, grid=7, refine=False).knots
    tried = itertools.product(first + np.array([-0.8, 0, 0.8]), second + np.array([-0.8, 0, 0.8]))
    best = max(
        (kmodal.fit(X, 3, grid=pair, refine=False) for pair in tried), key=lambda f: f.loglik
    )
    assert go_to(explorer, "chain")[-1] == round(best.loglik, 2)
    for piece in range(3):
        assert shown(best.logpdf(X[best.predict(X) == piece]).sum(), 2) in written(explorer)


def test_the_price_is_the_number_of_fits_really_made():
    class Counting:
        calls = 0

        def fit(self, piece):
            self.calls += 1
            return kmodal.AdjustedKDE().fit(piece)

    fitter = Counting()
    explorer = RefinementExplorer(X, 3, grid=5, size=7, rounds=1, fitter=fitter, step=-1)
    cells = int(np.ceil(np.ptp(X) / (explorer._view.rounds[0].radius / 3)))
    for count in (fitter.calls, 15 + 3 * 7**2, cells * (cells + 1) // 2):
        assert f"{count:,}" in written(explorer)


def test_later_rounds_zoom_in_and_never_lose():
    explorer = RefinementExplorer(X, 3, size=5, rounds=3)
    radii = [go_to(explorer, "windows", r)[1] for r in range(3)]
    totals = [go_to(explorer, "chain", r)[-1] for r in range(3)]
    assert radii == pytest.approx(radii[0] / np.array([1, 2, 4]), rel=0.01)
    assert totals == sorted(totals)
    assert go_to(explorer, "zoom", 1) == radii[:2]


def test_rounded_data_explain_their_missing_candidates():
    explorer = RefinementExplorer("geyser", grid=[60.5], radius=1.0, size=9, rounds=1)
    assert go_to(explorer, "candidates") == [9, 3]
    assert "rounded" in explorer.sentence


def test_the_radius_follows_its_slider_until_the_default_is_asked_for():
    explorer = RefinementExplorer(X, 3, size=3, rounds=1)
    usual = go_to(explorer, "windows")[1]
    control(explorer, "Radius r").value = 0.5
    assert (numbers(explorer.sentence)[1], control(explorer, "Default r").value) == (0.5, False)
    control(explorer, "Default r").value = True
    assert numbers(explorer.sentence)[1] == usual
    explorer.radius = 0.5
    explorer.x = 1000 * X
    assert explorer.radius is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"k": 1}, "no knot"), ({"radius": -1}, "above 0"), ({"size": 99}, "at most 41")],
)
def test_bad_arguments(options, cause):
    with pytest.raises(ValueError, match=cause):
        RefinementExplorer(X, **options)


def test_windows_that_overlap_are_warned_of_at_every_step_of_their_round():
    explorer = RefinementExplorer(size=3, rounds=1)
    limit = np.diff(explorer._view.refinement.coarse.knots)[0] / 2
    for share in 0.99, 1.01:
        explorer.radius = share * limit
        told = [explorer._view.sentence(step) for step in range(explorer.n_steps)]
        assert {s.startswith("Windows overlap in round 1") for s in told} == {share > 1}
    assert f"Keep r below {limit:.3g}." in explorer.sentence


@given(st.lists(st.floats(-1e4, 0), min_size=1, max_size=6))
def test_the_printed_scores_of_a_chain_add_up_to_its_printed_total(scores):
    terms = numbers(" ".join(summands(scores, 2)))
    assert terms == pytest.approx(scores, abs=0.0101)
    assert sum(terms) == pytest.approx(np.round(np.cumsum(scores)[-1], 2), abs=1e-6)
