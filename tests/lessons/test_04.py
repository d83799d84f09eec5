"""Lesson 4: each prediction is worked out, and each claim is tried on other data."""

import itertools

import numpy as np
import pytest

import kmodal

from .reading import LESSONS, opening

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
