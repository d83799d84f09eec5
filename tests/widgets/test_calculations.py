"""What the explorers work out for themselves: knots placed by hand, errors and best chains."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kmodal_widgets._kit.by_hand import REMEMBERED, ByHand
from kmodal_widgets._refinement.price import best_so_far
from kmodal_widgets._spike.estimates import spike

import kmodal


def test_the_spikes_error_is_the_area_between_the_curves():
    truth = kmodal.datasets.mixture("normal")
    found, t = spike(truth.rvs(40, 0), 0.2, truth), np.linspace(-8, 8, 400_001)
    for estimate in found.grenander, found.adjusted:
        area = np.abs(estimate.density.pdf(t) - truth.pdf(t)).mean() * 16
        assert estimate.error == pytest.approx(area, abs=0.002)


def test_the_best_chain_so_far_equals_brute_force():
    rng = np.random.default_rng(0)
    links = tuple(rng.normal(size=shape) for shape in [(1, 3), (3, 4), (4, 2), (2, 1)])
    totals = [
        [links[0][0, a] + links[1][a, b] + links[2][b, c] for c in range(2)]
        for a, b in itertools.product(range(3), range(4))
    ]
    assert best_so_far(links)[-1] == pytest.approx(np.max(totals, axis=0))


@given(st.integers(0, 999), st.sampled_from([0, 1, 9]), st.floats(-30, 30), st.integers(0, 1))
def test_a_knot_moved_by_hand_always_gives_a_fit_and_splits_no_tie(seed, digits, target, which):
    x = np.random.default_rng(seed).normal(0, 5, 40).round(digits)
    hand = ByHand(kmodal.fit(x, 3, refine=False), "adjusted_kde")
    before = hand.scramble(seed)
    knots = hand.move(before, which, target)
    assert knots[1 - which] == before[1 - which]
    assert abs(knots[which] - target) <= abs(before[which] - target)
    assert hand.fit(knots).loglik == kmodal.fit(x, 3, grid=knots, refine=False).loglik
    if len(set(x)) < len(x):
        assert np.abs(x[:, None] - knots).min() > 0.49 * 10.0**-digits


def test_a_long_drag_keeps_a_bounded_number_of_fits():
    x = np.random.default_rng(0).normal(size=50)
    hand = ByHand(kmodal.fit(x, 2), "grenander")
    for knot in np.linspace(-0.5, 0.5, REMEMBERED):
        hand.fit([knot])
    assert len(hand._scores._scores) < 1.1 * REMEMBERED
