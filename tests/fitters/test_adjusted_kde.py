"""The adjusted KDE against cvxpy, R, an exhaustive search and the plain formula."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import kmodal
from kmodal._fitters.adjusted_kde import qp_numba
from kmodal._fitters.adjusted_kde.mode_search import cost_bounds, search_mode, signs_for
from kmodal._fitters.adjusted_kde.pilot import make_pilot
from kmodal._sample.sample import Sample

seeds = st.integers(0, 2**32 - 1)
every_sample = pytest.mark.parametrize(
    "name", ["geyser", "faithful_eruptions", "galaxies", "acidity"]
)


def lumpy_piece(seed, bounded):
    rng = np.random.default_rng(seed)
    n = rng.choice([15, 80, 600])
    x = rng.standard_t(4, n) * rng.uniform(0.3, 1) + rng.choice(rng.uniform(0, 12, 3), n)
    return Sample.of(x).piece(*((x.min() - 0.1, x.max() + 0.1) if bounded else (-np.inf, np.inf)))


@every_sample
def test_bandwidths_equal_r(reference, name):
    known = reference[name]
    assert kmodal.bandwidth(known["sample"]) == pytest.approx(known["bw_nrd0"], rel=1e-8)
    # R bins the pair distances and stops its root search early, each good to about half a percent.
    assert kmodal.bandwidth(known["sample"], "sj") == pytest.approx(known["bw_sj"], rel=0.01)


@every_sample
@pytest.mark.parametrize("solver", ["numba", "cvxpy"])
def test_curve_is_near_scdensity(reference, name, solver):
    known = reference[name]
    curve = known["adjusted_kde"]
    fitter = kmodal.AdjustedKDE(known["bw_nrd0"], curve["mode"], solver)
    fit = kmodal.fit(known["sample"], 1, fitter=fitter)
    assert np.trapezoid(np.abs(fit.pdf(curve["t"]) - curve["pdf"]), curve["t"]) < 0.03
    assert fit.modes == pytest.approx([curve["mode"]])


@settings(max_examples=15)
@given(seeds, st.booleans(), st.sampled_from([None, 2.0, 7.0]))
def test_solvers_agree(seed, bounded, mode):
    piece = lumpy_piece(seed, bounded)
    fast, plain = (kmodal.AdjustedKDE(mode=mode, solver=s).fit(piece) for s in ("numba", "cvxpy"))
    t = np.linspace(piece.x[0], piece.x[-1], 500)
    assert_allclose(fast.pdf(t), plain.pdf(t), atol=1e-3 * plain.pdf(t).max())


def test_solvers_choose_the_same_knots():
    x = kmodal.datasets.load("geyser")
    fast, plain = (
        kmodal.fit(x, 2, grid=4, refine=5, fitter=kmodal.AdjustedKDE(solver=solver))
        for solver in ("numba", "cvxpy")
    )
    assert fast.knots == plain.knots
    assert_allclose(fast.tables.S, plain.tables.S, atol=0.01)


@given(seeds, st.booleans())
def test_search_finds_the_cheapest_of_all_modes(seed, bounded):
    pilot = make_pilot(lumpy_piece(seed, bounded), "nrd0")
    m = len(pilot.nodes)
    costs = np.array([qp_numba.solve(pilot, signs_for(m, j))[1] for j in range(m)])
    assert search_mode(pilot, qp_numba.solve)[2] == pytest.approx(costs.min(), rel=1e-4, abs=1e-12)
    assert (cost_bounds(pilot.heights, pilot.jacobian) <= costs * 1.001 + 1e-12).all()


def test_a_unimodal_pilot_is_left_alone_and_reflected_at_a_finite_end():
    x = stats.expon.ppf(np.linspace(0.001, 0.95, 400))
    fit = kmodal.fit(x, 1, fitter=kmodal.AdjustedKDE(0.3), support=(0, np.inf))
    t = np.linspace(0, 3, 50)
    mirrored = stats.norm.pdf(t[:, None], np.append(x, -x), 0.3).sum(axis=1) / len(x)
    assert_allclose(fit.pdf(t), mirrored, rtol=0.02)
    assert fit.modes == [0]


@pytest.mark.parametrize("mode", [None, 0.0, 0.5])
@pytest.mark.parametrize("seed", range(3))
def test_two_needles_far_apart_get_a_plateau_in_a_few_solves(seed, mode, monkeypatch):
    """No combination of bumps levels these, so the program is infeasible for every mode."""
    rng = np.random.default_rng(seed)
    x = rng.normal(0, 1e-4, 300) + (np.arange(300) < 100)
    solves, solve = [], qp_numba._solve
    monkeypatch.setattr(qp_numba, "_solve", lambda *args: solves.append(1) or solve(*args))
    fit = kmodal.fit(x, 1, grid=1, fitter=kmodal.AdjustedKDE("sj", mode))
    assert len(solves) <= 3 and np.isfinite(fit.loglik)
    if mode != 0.5:  # the nearest unimodal curve keeps the larger needle and levels the other
        assert fit.cdf(0.02) == pytest.approx(2 / 3, abs=0.03)
        assert fit.pdf(0.5) == pytest.approx(1 / 3, abs=0.03)


def test_reported_workings_add_up():
    x = kmodal.datasets.load("geyser")
    work, scan = kmodal.steps.adjustment(x), kmodal.steps.mode_costs(x)
    kde = stats.norm.pdf(work.t[:, None], x, work.bandwidth).mean(axis=1)
    assert_allclose(work.pilot, kde, atol=1e-3 * kde.max())
    assert_allclose(work.result, work.density.pdf(work.t), atol=0.01 * kde.max())
    assert np.trapezoid(work.adjustment, work.t) == pytest.approx(0, abs=1e-9)
    on_grid = np.trapezoid(work.adjustment**2, work.t)  # the cost also counts the bumps' tails
    assert 0.99 * work.cost < on_grid <= work.cost
    plateau, peak = np.abs(work.t - 60) < 3, (work.t > 72) & (work.t < 95)
    assert work.active[plateau].any() and not work.active[peak].any()
    assert scan.costs.min() == pytest.approx(work.cost)
    assert abs(scan.modes[scan.costs.argmin()] - work.mode) < work.bandwidth


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"bandwidth": "scott"}, ValueError, "'nrd0', 'sj' or a number"),
        ({"bandwidth": 0}, ValueError, "above 0"),
        ({"bandwidth": None}, TypeError, "must be a number"),
        ({"mode": np.nan}, ValueError, "finite"),
        ({"solver": "osqp"}, ValueError, "'numba', 'cvxpy'"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        kmodal.AdjustedKDE(**options)
