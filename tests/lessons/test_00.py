"""Lesson 0: each prediction is worked out, and each claim is tried on other data."""

import re

import pytest
from numpy.random import default_rng as rng

import kmodal
from kmodal.datasets import load

from .predicting import WAITS
from .reading import GLOSSARY, LESSONS, TECHNICAL, is_bold, uses

QUESTIONS = LESSONS[0].questions


def cut(x, *knots):
    return kmodal.fit(x, len(knots) + 1, grid=knots, refine=False)


def five_minutes():
    best = kmodal.fit(WAITS, 2)
    assert 5 < best.loglik - cut(WAITS, 79.5).loglik < 20
    return "Less than 1" if best.loglik - cut(WAITS, best.knots[0] + 5).loglik < 1 else None


def third_piece():
    def gain(x, **options):
        return kmodal.fit(x, 3, **options).loglik - kmodal.fit(x, 2, **options).loglik

    on_noise = sum(gain(rng(seed).normal(size=100)) > 0 for seed in range(10))
    on_show = gain(WAITS, grid=[52.5, 60.5, 74.5, 82.5], refine=False)
    return "Rise, which proves nothing" if on_show > 0 and on_noise >= 8 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_the_geysers_knot_is_on_the_default_grid_and_clusters_ignore_the_unit():
    assert kmodal.fit(load("geyser"), 2, refine=False).knots == pytest.approx([60.5])
    for x in map(load, kmodal.datasets.names()):
        assert kmodal.fit(2.54 * x, 2).counts.tolist() == kmodal.fit(x, 2).counts.tolist()


def test_it_gives_one_answer_for_the_geyser():
    assert not re.search(r"find_modes|select\(", "".join(LESSONS[0].programs))


@pytest.mark.parametrize(
    ("route", "words"),
    [((1, 4), "read lessons 1 and 4"), ((1, 8), "lesson 1 and part 1 of lesson 8")],
)
def test_a_short_route_needs_no_term_of_the_lessons_that_it_skips(route, words):
    assert words in LESSONS[0].text
    skipped = [term for term in TECHNICAL if GLOSSARY[term] not in (0, *route)]
    for number in route:
        text = re.split(r"## (?:Part 2|Exercises)", LESSONS[number].text)[0]
        text = re.sub(r"(?s)<details>.*?</details>", "", text)  # folded notes are optional
        assert [term for term in skipped if uses(term, text) and not is_bold(term, text)] == []
