"""Pasting earns at most a quarter of the points for code. pasting.py has the method."""

import pytest

from .pasting import PASTES, attempt, points
from .running import is_check, run
from .students import A3, H1, H2, H3, H4, NEW, has, solved, source

EARNED = {H1: 3, H2: 1, H3: 3, H4: 2, A3: 6}  # the figures in docs/teaching.md


@pytest.mark.parametrize("name", PASTES)
def test_the_score_for_pasting(name):
    results = [pair for paste in PASTES[name] for pair in attempt(name, paste).items()]
    # A paste must get as far as a wrong answer. If it crashes, it measures nothing.
    assert not [pair for pair in results if not isinstance(pair[1], AssertionError | None)]
    earned = points(name, {check for check, error in results if error is None})
    assert earned == EARNED[name]
    if name in NEW:
        assert {check for check, _ in results} == {c.id for c in source(name).cells if is_check(c)}
    assert (earned <= points(name) / 4) == (name in NEW)


@pytest.mark.parametrize("name", NEW)
def test_a_right_answer_that_calls_kmodal_earns_nothing(name):
    notebook = solved(name)
    for answer in notebook.cells:
        if has(answer, "solution") and answer.source.startswith("def "):
            answer.source = answer.source.replace("### BEGIN SOLUTION", "kmodal.datasets.names()")
    checks = [c.id for c in notebook.cells if is_check(c) and not c.id.endswith("by-hand")]
    _, failures = run(notebook)
    assert list(failures) == checks
    assert all("calls kmodal" in str(error) for error in failures.values())


@pytest.mark.parametrize("name", NEW)
def test_the_visible_answers_learnt_by_heart_earn_nothing(name):
    """Each function returns what it returned in the visible checks, and fails on anything else."""
    notebook, seen = solved(name), {}

    def learning(function):
        def learn(*arguments):
            key = function.__name__, repr([a for a in arguments if not callable(a)])
            if key not in seen and not studying:
                raise LookupError("never seen")
            seen[key] = True
            return function(*arguments)

        return learn

    for answer in notebook.cells:
        if has(answer, "solution"):
            answer.source = ("\n" + answer.source).replace("\ndef ", "\n@learning\ndef ")
    studying = True
    assert not run(notebook, names={"learning": learning})[1]
    studying = False
    _, failures = run(notebook, tests=source(name), names={"learning": learning})
    checks = [c.id for c in notebook.cells if is_check(c) and not c.id.endswith("by-hand")]
    assert list(failures) == checks
