"""Lesson 9: each prediction is worked out, and its code is that of `kmodal.textbook`."""

import ast
import inspect

import numpy as np
import pytest

import kmodal
from kmodal import textbook
from kmodal.datasets import Mixture

from .predicting import nearest
from .reading import LESSONS, defined, opening

QUESTIONS = LESSONS[9].questions


def bandwidths():
    x, target = map(opening(9).get, ("x", "target"))
    assert round(kmodal.bandwidth(x)) == 4
    ratio = kmodal.bandwidth(x[x < target.knots[0]]) / kmodal.bandwidth(x)
    return nearest(ratio, {0.25: None, 0.5: "About half of that", 1: "About the same"})


def same_knot():
    """Scores that differ by a fraction of a nat are enough to move the best knot."""
    x, places = Mixture([2, 1], [0, 5.5], 1).rvs(2000, 3), np.linspace(2, 4, 15)
    totals = np.array([kmodal.fit(x, 2, grid=[place], refine=False).loglik for place in places])
    return "No" if np.ptp(places[totals > totals.max() - 0.3]) > 0.25 else None


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def functions(source):
    """The arguments and the statements of each function, apart from types and imports."""
    return {
        node.name: (
            [argument.arg for argument in node.args.args],
            [ast.unparse(default) for default in node.args.defaults],
            [ast.unparse(line) for line in node.body if not isinstance(line, ast.Import)],
        )
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef)
    }


def test_it_builds_every_step_of_the_textbook_line_for_line():
    lesson = functions("\n".join(cell.source for cell in LESSONS[9].code))
    steps = functions(inspect.getsource(textbook))
    del steps["fit"]
    assert {name: lesson.get(name) for name in steps} == steps


def test_its_density_is_the_textbooks_on_other_data():
    x, knots, t = Mixture(1, [0, 4, 8], 1).rvs(90, 0), np.array([2, 6]), np.linspace(-5, 13, 200)
    expected = textbook.Estimate(x, knots, np.nan).pdf(t)
    assert defined(9)["pdf"](x, knots, t) == pytest.approx(expected)
