"""The fast estimator against the plain one. They share no code."""

import ast
import subprocess
import sys
from functools import cache, partial
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kmodal
from kmodal import textbook
from kmodal.datasets import Mixture


def area_between(f, g, x):
    t = np.linspace(x.min() - np.ptp(x), x.max() + np.ptp(x), 30_001)
    return np.trapezoid(np.abs(f(t) - g(t)), t)


@pytest.mark.parametrize(
    ("truth", "n", "k"),
    [
        (Mixture(1, [0, 4], 1), 150, 1),
        (Mixture([2, 1], [0, 5], [1, 0.6]), 400, 2),
        (Mixture([1, 3], [5e6, 5.008e6], [800, 2000]), 80, 2),
    ],
)
def test_fit_agrees_with_the_textbook(truth, n, k):
    """Knots far apart can score almost the same, so compare the scores, and curves at one cut."""
    x = truth.rvs(n, 0)
    plain, fast = textbook.fit(x, k), kmodal.fit(x, k, grid=5 * k)
    assert len(plain.knots) == k - 1
    assert fast.loglik == pytest.approx(plain.loglik, abs=0.5)
    assert plain.loglik == pytest.approx(np.log(plain.pdf(x)).sum())
    assert area_between(plain.pdf, np.zeros_like, x) == pytest.approx(1, abs=1e-3)

    same_cut = kmodal.fit(x, k, grid=plain.knots if k > 1 else None, refine=False)
    assert same_cut.loglik == pytest.approx(fast.loglik, abs=0.3)
    assert area_between(plain.pdf, same_cut.pdf, x) < 0.01


def test_each_step_agrees_for_three_modes():
    x = Mixture(1, [0, 4, 8], 1).rvs(300, 1)
    coarse, fine = (kmodal.fit(x, 3, grid=7, refine=size) for size in (False, 3))
    score, g = cache(partial(textbook.piece_score, x)), np.array([-np.inf, *coarse.grid, np.inf])
    S = textbook.score_table(score, g)
    np.testing.assert_allclose(coarse.tables.S, S, atol=0.5)  # the same half nat as above
    knots = g[textbook.backtrack(textbook.fill_tables(S, 3)[1])[1:]]
    assert textbook.total_score(score, knots) == pytest.approx(coarse.loglik, abs=0.3)
    refined = textbook.refine(score, x, coarse.knots, L=3)
    assert textbook.total_score(score, refined) == pytest.approx(fine.loglik, abs=0.3)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 7), st.data())
def test_the_dynamic_program_finds_the_best_of_all_cuts(seed, M, data):
    S, K = np.random.default_rng(seed).normal(size=(M, M)), data.draw(st.integers(1, M))
    totals = {
        (0, *cuts): sum(S[i, j - 1] for i, j in pairwise([0, *cuts, M]))
        for cuts in combinations(range(1, M), K - 1)
    }
    D, I = textbook.fill_tables(S, K)
    assert D[-1, -1] == pytest.approx(max(totals.values()))
    assert tuple(textbook.backtrack(I)) == max(totals, key=totals.get)


def test_refinement_searches_the_papers_windows():
    def score(a, b):
        return -((b - 5) ** 2) if b < np.inf else 0  # each knot is drawn towards 5

    knots = textbook.refine(score, np.array([0, 10]), np.array([2, 8]))
    assert knots == pytest.approx([2 + 14 / 15, 8 - 14 / 15])  # delta = 2 and L = 15


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_two_narrow_peaks_far_apart_still_give_one_mode():
    x = np.random.default_rng(0).normal([0] * 90 + [30] * 10, 0.01)
    _, f = textbook.unimodal(x, -np.inf, np.inf)
    assert (np.diff(f[: f.argmax() + 1]) >= 0).all() and (np.diff(f[f.argmax() :]) <= 0).all()
    assert np.isfinite(textbook.fit(x, 1).loglik)


@pytest.mark.parametrize(
    ("x", "k", "cause"),
    [
        ([1, 2, np.nan, 4], 1, "finite"),
        ([[1, 2], [3, 4]], 1, "one column"),
        ([7, 7, 7, 7], 1, "distinct"),
        ([1, 2, 3], 0, "at least 1"),
        ([1, 2, 3], 1.5, "whole number"),
        ([1, 2, 3, 4], 2, "cannot be cut into 2"),
    ],
)
def test_bad_input_is_named(x, k, cause):
    with pytest.raises(ValueError, match=cause):
        textbook.fit(x, k)


def test_it_imports_nothing_from_kmodal_and_loads_cvxpy_only_when_it_fits():
    nodes = ast.walk(ast.parse(Path(textbook.__file__).read_text(encoding="utf-8")))
    imports = [ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
    assert not [line for line in imports if "kmodal" in line or line.startswith("from .")]
    check = "import sys, kmodal; kmodal.textbook.fit; assert 'cvxpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True)
