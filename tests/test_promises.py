"""A program that was written against a release keeps working.

`data/signatures_*.json` hold what each release offered. After a release, add its file with
`python tools/signatures.py`.
"""

import dataclasses
import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import kmodal

HERE = Path(__file__).parent
TOOL = runpy.run_path(HERE.parent / "tools" / "signatures.py")
X = kmodal.datasets.load("geyser")


@pytest.fixture(scope="module")
def today():
    return TOOL["offered"]()


@pytest.mark.parametrize("file", sorted(HERE.glob("data/signatures_*.json")), ids=lambda f: f.stem)
def test_all_that_a_release_offered_is_still_there(file, today):
    assert TOOL["broken"](json.loads(file.read_text()), today) == []


@pytest.mark.parametrize(
    "now", [None, ["b", "a="], ["a"], ["a", "b"], ["a", "b=", "c"], ["a", "*", "b="]]
)
def test_a_break_is_noticed(now):
    assert TOOL["broken"]({"f": ["a", "b="]}, {} if now is None else {"f": now})


def test_a_fit_can_be_made_from_its_parts_and_replaced():
    fit = kmodal.fit(X, 2)
    made = kmodal.Fit(fit.data, fit.support, fit.knots, fit.pieces, fit.grid, fit.tables, "Mine")
    assert made.loglik == fit.loglik and "(Mine)" in repr(made)
    assert dataclasses.replace(fit, support=(0, 200)).support == (0, 200)
    assert dataclasses.replace(fit, data=fit.data[::2]).counts.sum() == 150
    weighted = kmodal.fit(X, 2, weights=X)
    assert_array_equal(dataclasses.replace(weighted, support=(0, 200)).weights, weighted.weights)


def test_a_fit_cannot_be_changed():
    fit = kmodal.fit(X, 2)
    for part, name in (fit, "knots"), (fit, "support"), (fit.pieces[0], "mode"):
        with pytest.raises(AttributeError):
            setattr(part, name, 0)


@pytest.mark.parametrize("kind", [kmodal.AdjustedKDE, kmodal.Grenander, kmodal.LogConcave])
def test_a_subclass_or_a_wrapper_fits_as_the_fitter_itself_does(kind):
    class Same(kind):
        pass

    class Wrapper:
        def fit(self, piece):
            assert isinstance(piece, tuple) and len(piece.x) == len(piece[0]) > 2
            return kind().fit(piece)

    x = kmodal.datasets.load("heights")
    logliks = {kmodal.fit(x, 2, fitter=f, refine=3).loglik for f in (kind(), Same(), Wrapper())}
    assert len(logliks) == 1


@pytest.mark.parametrize("scale", [1e-10, 1e-200, 1e9])
def test_the_path_does_not_depend_on_the_unit_of_the_scores(scale):
    S = kmodal.fit(X, 3).tables.S
    assert_array_equal(kmodal.dp_tables(scale * S, 3).I, kmodal.dp_tables(S, 3).I)


def test_a_grid_may_be_a_function_of_a_given_k():
    assert kmodal.fit(X, 2, grid=lambda k: 5 * k).loglik == kmodal.fit(X, 2, grid=10).loglik


@pytest.mark.parametrize("name", ["kde", "two_mode_kde", "sizer", "mode_tree", "silverman_test"])
def test_the_kernel_methods_refuse_a_binned_table(name):
    with pytest.raises(ValueError, match="binned table.*find_modes"):
        getattr(kmodal, name)(np.histogram(X))
