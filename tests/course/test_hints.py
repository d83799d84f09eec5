"""What students are told, and which checks a mistake fails. Cells run here, with no kernel."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmodal
from kmodal import course

from .mistakes import MISTAKES
from .running import is_check, run
from .students import A1, A2, A3, A4, NAMES, NEW, blank, cell, solved, source


@pytest.mark.parametrize("name", NEW + NAMES)
def test_a_blank_copy_says_what_to_do_at_every_check(name):
    notebook = blank(name)
    _, failures = run(notebook)
    assert list(failures) == [c.id for c in notebook.cells if is_check(c)]
    for error in failures.values():
        (line,) = error._render_traceback_()
        assert "Put your code" in line or "Set by_hand" in line


@pytest.mark.parametrize("label", MISTAKES)
def test_a_mistake_gets_its_hint_and_fails_only_its_checks(label):
    name, edits, fails, hint = MISTAKES[label]
    _, failures = run(solved(name, edits), tests=source(name))
    assert " ".join(failures) == fails
    _, seen = run(solved(name, edits), until=fails.split()[0] if name in NEW else None)
    told = " ".join(map(str, seen.values()))
    assert hint.lower() in told.lower() if hint else not seen


@pytest.fixture(scope="module")
def answers():
    results = {name: run(solved(name)) for name in NAMES}
    assert not any(failures for _, failures in results.values())
    return {name: names for name, (names, _) in results.items()}


@given(st.lists(st.integers(0, 30), min_size=2, max_size=25).filter(np.ptp), st.integers(-1, 30))
def test_the_first_solution_is_grenanders_estimator(answers, values, below):
    x, mode = np.array(values, dtype=float), below + 0.5
    edges, heights = answers[A1]["unimodal_mle"](x, mode)
    fit = kmodal.fit(x, 1, fitter=kmodal.Grenander(mode=mode), resolution=0)  # ties as they stand
    assert heights == pytest.approx(fit.pdf(edges[:-1] + np.diff(edges) / 2))
    assert answers[A1]["log_likelihood"](x, mode, edges, heights) == pytest.approx(fit.loglik)


def test_the_second_solution_is_the_adjusted_kde(answers):
    x, own = kmodal.datasets.load("geyser"), answers[A2]
    t, *program = own["ingredients"](x, 3)
    f, _ = own["adjust"](*program, own["best_peak"](*program))
    library = kmodal.fit(x, 1, fitter=kmodal.AdjustedKDE(bandwidth=3))
    assert np.abs(f - library.pdf(t)).sum() * (t[1] - t[0]) < 0.03


def test_the_third_solution_finds_the_librarys_knots_and_needs_the_weights(answers):
    names = answers[A3] | {"STUDENT_ID": "student01"}
    exec(cell(source(A3), "weights").source.split("_, axes")[0], names)
    x, grid = names["x"], names["grid"]
    right, wrong = (
        names["best_knots"](x, names["edges"], 3, names[f]) for f in ("smooth", "unweighted")
    )
    assert right == pytest.approx(kmodal.fit(x, 3, grid=grid, refine=False).knots)
    largest = [np.bincount(knots.searchsorted(x)).max() for knots in (right, wrong)]
    assert largest[0] > 350 > largest[1]


def test_the_fourth_solution_measures_as_scipy_does(answers):
    from scipy import stats

    x = np.random.default_rng(0).normal(size=40)
    wanted = stats.kstest(x, "norm").statistic
    assert answers[A4]["ks_distance"](x, stats.norm.cdf) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("got", "told"),
    [
        (None, "Is a `return`"),
        ("text", "should be made of numbers"),
        ([[1], [1, 2]], "should be made of numbers"),
        (1, r"shape is \(\), and should be \(2,\)"),
        ([1, np.nan], "A nan comes from"),
        ([2, 1], "Hint: Reversed."),
        ([1, 3], r"It is \[1 3\] but should be \[1 1\]$"),
        ([1, 2.5], r"It is \[1.  2.5\] but"),
        ([1, -np.inf], r"It is \[  1. -inf\] but"),
    ],
)
def test_expect_explains_a_wrong_value(got, told):
    with pytest.raises(AssertionError, match=told):
        course.expect("It", got, np.ones(2), {"Reversed.": [2, 1]})


def test_a_students_own_error_keeps_its_traceback():
    tracer = sys.gettrace()
    with pytest.raises(IndexError) as caught, course.check():
        [].pop()
    assert not hasattr(caught.value, "_render_traceback_") and sys.gettrace() is tracer


def test_a_warning_costs_no_points(capsys):
    with course.check():
        print("RuntimeWarning: divide by zero", file=sys.stderr)
    assert capsys.readouterr() == ("RuntimeWarning: divide by zero\nPassed.\n", "")


def test_data_depend_on_the_id_and_the_assignment_only():
    pairs = [("student01", 1), ("student02", 1), ("student01", 2), (1234, 1)]
    draws = [course.rng(*pair).random() for pair in pairs]
    assert len(set(draws)) == 4 and course.rng(" 1234 ", 1).random() == draws[3]
    # A new process has other string hashes, and students have no nbgrader.
    script = (
        "import sys; sys.modules['nbgrader'] = None; from kmodal import course;"
        "print(course.rng('Student01', 1).random())"
    )
    assert float(subprocess.check_output([sys.executable, "-c", script])) == draws[0]


@pytest.mark.parametrize("bad", ["", "  ", None, 1.5])
def test_an_id_is_required(bad):
    with pytest.raises(ValueError, match="Give your id"):
        course.rng(bad, 1)
