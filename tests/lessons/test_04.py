"""Lesson 4: each prediction is worked out, and each claim is tried on other data."""

import itertools

import numpy as np
import pytest
from scipy.stats import iqr, norm

import kmodal
from kmodal import textbook

from .reading import LESSONS, defined, opening

QUESTIONS = LESSONS[4].questions


def tiny_tables(k):
    return kmodal.fit(opening(4)["tiny"], k, grid=[5, 10, 15, 20], refine=False).tables


def fits():
    return str(np.isfinite(tiny_tables(3).S).sum())


def one_more():
    return "None" if np.array_equal(tiny_tables(3).S, tiny_tables(4).S) else None


def smaller_problem():
    S = tiny_tables(3).S
    pairs = itertools.combinations(range(4), 2)
    i, j = max(pairs, key=lambda c: S[0, c[0]] + S[c[0] + 1, c[1]] + S[c[1] + 1, 4])
    assert j == 2
    return "No" if i == max((0, 1), key=lambda c: S[0, c] + S[c + 1, 2]) else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_the_limit_for_small_pieces_decides_the_bandwidth_of_the_first_entry():
    tiny = np.array(opening(4)["tiny"])
    points, spacings = tiny[:3], np.diff(tiny)
    h = 2 * np.quantile(spacings, 0.5, method="lower")
    assert h > max(0.9 * iqr(points) / 1.34 * 3**-0.2, 3 / 5 * spacings.min())
    heights = norm.pdf(points[:, None], [*points, *(2 * 5 - points)], h).sum(axis=1) / 15
    assert tiny_tables(3).S[0, 0] == pytest.approx(np.log(heights).sum(), abs=0.02)


@pytest.mark.parametrize(("n", "needed"), [(50, 3), (400, 5), (5000, 10)])
def test_the_points_that_a_piece_needs(n, needed):
    x = np.sort(np.random.default_rng(0).normal(size=n))
    grid = (x[needed - 2 : needed] + x[needed - 1 : needed + 1]) / 2
    S = kmodal.fit(x, 2, grid=grid, refine=False).tables.S
    assert np.isfinite(S[0, :2]).tolist() == [False, True]


def test_the_textbook_fills_and_backtracks_as_the_lesson_does():
    S, lesson = np.random.default_rng(0).normal(size=(9, 9)), defined(4)
    (D, I), (own_D, own_I) = textbook.fill_tables(S, 4), lesson["fill"](S, 4)
    assert np.array_equal(D, own_D)
    assert textbook.backtrack(I) == lesson["first_cells"](own_I).tolist()
