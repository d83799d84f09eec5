"""Both dynamic programs against brute force, and the steps that they report."""

from collections import Counter
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import kmodal
from kmodal._core.refine import best_path

seeds = st.integers(0, 2**32 - 1)
fitters = st.sampled_from(["adjusted_kde", "grenander", "log_concave"])


def groups(seed, n=120):
    rng = np.random.default_rng(seed)
    return rng.normal(size=n) + 4 * rng.integers(0, 3, n)


def loglik_at(x, knots, fitter):
    """The likelihood with exactly these knots, from the finished density and not from S."""
    try:
        fit = kmodal.fit(x, len(knots) + 1, fitter=fitter, grid=list(knots), refine=False)
    except ValueError as error:
        assert "too many" in str(error)
        return -np.inf
    return fit.logpdf(x).sum()


@given(seeds, st.integers(1, 7), st.floats(0, 0.6))
def test_every_entry_of_d_and_i_equals_brute_force(seed, M, forbidden):
    rng = np.random.default_rng(seed)
    S = rng.integers(-5, 5, (M, M)).astype(float)  # whole numbers, so that there are ties
    S[(rng.random((M, M)) < forbidden) | (np.tri(M, k=-1) > 0)] = -np.inf
    _, D, I = kmodal.dp_tables(S, M)

    def total(starts, last):
        return sum(S[a, b - 1] for a, b in pairwise([*starts, last + 1]))

    for m, k in product(range(M), repeat=2):
        ways = [total((0, *rest), m) for rest in combinations(range(1, m + 1), k)]
        assert D[m, k] == max(ways, default=-np.inf)
        if D[m, k] == -np.inf:
            assert I[m, k] == -1
        else:
            starts = kmodal.backtrack(I[: m + 1, : k + 1])
            assert starts[-1] == I[m, k] and total(starts, m) == D[m, k]


@given(seeds, st.lists(st.integers(1, 4), min_size=1, max_size=4))
def test_best_chain_equals_brute_force(seed, sizes):
    rng = np.random.default_rng(seed)
    links = [rng.normal(size=shape) for shape in pairwise([1, *sizes, 1])]

    def total(path):
        return sum(link[step] for link, step in zip(links, pairwise([0, *path, 0]), strict=True))

    path, score = best_path(links)
    assert tuple(path) == max(product(*map(range, sizes)), key=total)
    assert score == pytest.approx(total(path))


@given(seeds, st.integers(2, 3), fitters)
def test_coarse_fit_equals_brute_force(seed, k, fitter):
    x = groups(seed)
    fit = kmodal.fit(x, k, fitter=fitter, grid=6, refine=False)
    best = max(loglik_at(x, knots, fitter) for knots in combinations(fit.grid, k - 1))
    assert fit.loglik == pytest.approx(best, abs=1e-7)
    assert fit.tables.D[-1, -1] == pytest.approx(best, abs=1e-7)


@given(seeds, st.integers(2, 4), st.integers(1, 4), fitters)
def test_refinement_equals_brute_force_and_never_loses(seed, k, size, fitter):
    x = groups(seed)
    story = kmodal.steps.refinement(x, k, fitter=fitter, grid=6, size=size, rounds=2)
    first, second = story.rounds
    best = max(loglik_at(x, knots, fitter) for knots in product(*first.candidates))
    assert first.loglik == pytest.approx(best, abs=1e-7)
    assert story.coarse.loglik <= first.loglik <= second.loglik
    assert all(c in near for c, near in zip(first.centres, first.candidates, strict=True))
    assert_array_equal(first.knots, kmodal.fit(x, k, fitter=fitter, grid=6, refine=size).knots)


@pytest.mark.parametrize("radius", [0.01, 3, 1e6])
def test_overlapping_windows_keep_the_knots_in_order(radius):
    x = groups(0)
    coarse, fine = (kmodal.fit(x, 4, refine=size, radius=radius) for size in (False, 8))
    assert (np.diff(fine.knots) > 0).all() and fine.loglik >= coarse.loglik


def test_default_radius_is_the_papers():
    x = groups(1)
    first = kmodal.steps.refinement(x, 3, grid=6, size=5).rounds[0]
    shortest = np.diff([x.min(), *first.centres, x.max()]).min()
    assert first.radius == pytest.approx(shortest * (1 / 2 - 1 / 10))


def test_no_interval_is_fitted_twice():
    asked = Counter()

    class Counting:
        def fit(self, piece):
            asked[piece.lower, piece.upper] += 1
            return kmodal.AdjustedKDE().fit(piece)

    M, K, L = 6, 3, 5
    kmodal.fit(groups(2, 2000), K, fitter=Counting(), grid=M, refine=L)
    assert set(asked.values()) == {1}
    assert len(asked) == M * (M + 1) // 2 + (K - 2) * L**2 + 2 * L - K  # K are on both grids


def test_tables_have_the_documented_layout():
    x = groups(3, 600)
    fit = kmodal.fit(x, 3, grid=6)
    S, D, I = fit.tables
    assert (S.shape, D.shape, I.shape) == ((6, 6), (6, 3), (6, 3))
    assert_array_equal(np.isneginf(S), np.tri(6, k=-1))
    assert_array_equal(np.isneginf(D), 1 - np.tri(6, 3))
    assert_array_equal(I == -1, np.isneginf(D))
    assert_allclose(fit.grid, np.linspace(x.min(), x.max(), 7)[1:-1])
    assert kmodal.fit(x, 3).tables.S.shape == (15, 15)


def test_reported_steps_rebuild_the_tables():
    x = groups(4)
    program = kmodal.steps.dynamic_program(x, 3, grid=7)
    S, D, I = program.tables
    for step in program.scores:
        inside = x[(x >= step.lower) & (x < step.upper)]
        assert step.count == len(inside) and step.score == S[step.first, step.last]
        if step.density:
            weighted = step.density.pdf(inside) * len(inside) / len(x)
            assert step.score == pytest.approx(np.log(weighted).sum())
    for step in program.choices:
        totals = step.before + step.after
        assert step.score == totals.max() == D[step.last, step.column]
        if step.score > -np.inf:
            assert step.start == step.starts[totals.argmax()] == I[step.last, step.column]
    starts = [step.start for step in reversed(program.path)]
    assert_array_equal(program.edges[starts[1:]], program.fit.knots)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kmodal.dp_tables([[1, 2]], 1), "square"),
        (lambda: kmodal.dp_tables([[np.nan]], 1), "NaN"),
        (lambda: kmodal.dp_tables([[0]], 2), "at most 1"),
        (lambda: kmodal.backtrack([[0.5]]), "whole numbers"),
        (lambda: kmodal.backtrack([[0, -1], [0, 99]]), "no way to cut"),
        (lambda: kmodal.steps.backtracking(np.zeros((2, 1), int), 2, 0), "outside I"),
    ],
)
def test_bad_tables(call, message):
    with pytest.raises(ValueError, match=message):
        call()
