"""The paper's two rules, and what all three share."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import kmodal
from kmodal._inference.selection import cv
from kmodal.datasets import load, mixture

from ..awkward import ALL, FITTERS, assert_valid, draw, two_groups

every_method = pytest.mark.parametrize("method", ["auto", "ks", "cv"])
TWO = two_groups(np.random.default_rng(0), 200)


def quick(x, method, k_max=3, **options):
    return kmodal.select(x, method, k_max, **{"refine": False, "tau": 0.05, "folds": 3} | options)


class Level:
    """A level density over the piece's points."""

    def fit(self, piece):
        low = max(piece.lower, piece.x[0] - 0.01)
        return stats.uniform(low, min(piece.upper, piece.x[-1] + 0.01) - low)


@pytest.mark.parametrize("sign", [1, -1])  # the largest gap is before a jump, or after it
def test_ks_distances_equal_scipys(sign):
    choice = quick(sign * TWO, "ks")
    for k, distance in choice.scores.items():
        assert distance == pytest.approx(stats.kstest(sign * TWO, choice.fit_for(k).cdf).statistic)
        assert distance == np.abs(choice.cdf_gap(k)[1]).max()


def test_ks_is_fair_to_rounded_data():
    x = np.random.default_rng(0).normal(0, 2, 10_000).round()
    choice = quick(x, "ks", tau=0.02)
    steps = np.arange(x.min() - 0.5, x.max() + 1)
    gaps = choice.fit.cdf(steps) - stats.ecdf(x).cdf.evaluate(steps)
    assert choice.k == 1 and choice.scores[1] == pytest.approx(np.abs(gaps).max())
    assert stats.kstest(x, choice.fit.cdf).statistic > 0.09


def test_ks_takes_the_smallest_k_within_tau_by_any_distance():
    choice = quick(TWO, "ks", 4, tau=0.5, distance=lambda fit, x: [9, 0.5, 0.6, 0.1][fit.k - 1])
    assert choice.scores == {1: 9, 2: 0.5, 3: 0.6, 4: 0.1}
    assert [choice.k, choice.k_at(0.4), choice.k_at(10)] == [2, 4, 1]


def test_ks_warns_when_tau_is_below_the_noise():
    with pytest.warns(UserWarning, match="No K up to 3 comes within.*noise alone is about 0.029"):
        assert kmodal.select(load("geyser"), "ks", 3).k == 2
    with pytest.warns(UserWarning, match="too strict.*K = 2 is already that close"):
        assert kmodal.select(load("geyser"), "ks", 3, tau=0.0135).k == 3
    assert kmodal.select(load("geyser"), "ks", 3, tau=0.02).note == ""


@pytest.mark.parametrize("criterion", ["loglik", "ise"])
def test_cv_scores_equal_a_plain_loop(criterion):
    x, t = np.sort(TWO), np.linspace(-15, 25, 40_001)
    choice = quick(x, "cv", 2, folds=4, criterion=criterion, fold_grid=6, random_state=5)
    points = np.empty((2, len(x)))
    for fold, part in enumerate(np.split(np.random.default_rng(5).permutation(len(x)), 4)):
        for k in (1, 2):
            fit = kmodal.fit(np.delete(x, part), k, grid=6, refine=False)
            pdf = fit.pdf(x[part])
            points[k - 1, part] = (
                np.trapezoid(fit.pdf(t) ** 2, t) - 2 * pdf
                if criterion == "ise"
                else np.log((199 * pdf + 1 / np.ptp(x)) / 200)
            )
            assert choice.fold_scores[k][fold] == pytest.approx(points[k - 1, part].mean(), 1e-3)
    assert_allclose(list(choice.scores.values()), points.mean(axis=1), rtol=1e-3)
    assert choice.errors[2] == pytest.approx(stats.sem(points[1] - points[0]), 1e-2)
    assert choice.k == 2


def test_cv_stops_at_the_first_small_gain(monkeypatch):
    means = np.array([-2, -1.9, -1.89, -1])
    scores = cv.Validation(means[None], means, np.array([0.06, 0.001, 0.001]))
    monkeypatch.setattr(cv, "validate", lambda *_: scores)
    assert [quick(TWO, "cv", 4, min_gain=g).k for g in (0.001, 0.01, 0.06, "se")] == [4, 2, 1, 1]
    assert [quick(TWO, "cv", 4).k_at(g) for g in (0.001, 0.01, 0.06)] == [4, 2, 1]


def test_cv_is_seeded():
    first, again, other = (quick(TWO, "cv", random_state=seed).scores for seed in (1, 1, 2))
    assert first == again != other


def test_a_share_of_the_loglik_depends_on_the_unit_and_standard_errors_do_not():
    assert [quick(unit * TWO, "cv", min_gain=0.02).k for unit in (1, 1e30)] == [2, 1]
    assert [quick(unit * TWO, "cv", min_gain="se").k for unit in (1, 1e30)] == [2, 2]


def test_a_held_out_point_outside_the_fit_does_not_decide():
    assert kmodal.fit(TWO, 2, fitter="log_concave").logpdf(30) == -np.inf
    choice = quick(np.append(TWO, 30), "cv", fitter="log_concave", min_gain="se")
    assert choice.k == 2 and np.isfinite(list(choice.scores.values())).all()


def test_cv_chooses_on_the_coarse_grid_and_fits_on_the_fine_one():
    coarse, fine = (quick(TWO, "cv", fold_grid=lambda k: 2 * k, grid=m) for m in (4, 12))
    assert coarse.scores == fine.scores
    assert fine.fit.tables.S.shape == (12, 12)


@every_method
@pytest.mark.parametrize("fitter", [*FITTERS, Level()])
def test_every_fitter_finds_two_groups(fitter, method):
    x = np.random.default_rng(0).random(600) + 3 * (np.arange(600) % 2)
    options = {"fitter": fitter, "grid": 4, "refine": 3}
    choice = quick(x, method, fold_grid=4, min_gain="se", **options)
    assert choice.k == 2 and list(choice.scores) == [1, 2, 3][: len(choice.scores)]
    assert choice.fit.loglik == kmodal.fit(x, 2, **options).loglik


@pytest.mark.filterwarnings("ignore:No K up to", "ignore:tau = ")
@pytest.mark.parametrize("name", ALL)
def test_awkward_samples(name):
    x = draw(name, 200)
    groups = 2 if name in ("rounded", "outlier", "narrow", "tiny scale", "huge offset") else 1
    for fitter in FITTERS:
        choices = [quick(x, method, 2, fitter=fitter) for method in ("auto", "ks", "cv")]
        for choice in choices:
            assert_valid(choice.fit, x)
            assert np.isfinite(list(choice.scores.values())).all()
    assert kmodal.select(x, support=(x.min(), x.max())).k == groups


@every_method
@pytest.mark.filterwarnings("ignore:No K up to", "ignore:tau = ")
def test_tiny_samples(method):
    for n in range(2, 11):
        x = np.random.default_rng(n).normal(size=n)
        if (method, n) == ("cv", 2):
            with pytest.raises(ValueError, match="Use method='auto'"):
                kmodal.select(x, method)
        else:
            assert_valid(kmodal.select(x, method).fit, x)


@pytest.mark.parametrize(
    "options, error, message",
    [
        ({"method": "bic"}, ValueError, "'auto', 'ks', 'cv'"),
        ({"k_max": 0}, ValueError, "k_max must be at least 1"),
        ({"k_max": 10**9}, ValueError, "at most 50"),
        ({"k_max": 2.5}, TypeError, "whole number"),
        ({"tau": 0}, ValueError, "tau must be finite and above 0"),
        ({"folds": 1}, ValueError, "folds must be at least 2"),
        ({"min_gain": -1}, ValueError, "at least 0, or 'se'"),
        ({"min_gain": "1%"}, TypeError, "must be a number"),
        ({"criterion": "mse"}, ValueError, "'loglik', 'ise'"),
        ({"distance": "l1"}, TypeError, "must be a function"),
        ({"method": "ks", "distance": lambda fit, x: np.nan}, ValueError, "distance.* finite"),
        ({"method": "cv", "n_jobs": 0}, ValueError, "n_jobs"),
        ({"method": "cv", "random_state": -1}, ValueError, "random_state"),
        ({"bandwidth": 1}, TypeError, "no option 'bandwidth'"),
        ({"k": 2}, TypeError, "no option 'k'"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        kmodal.select(TWO, **options)


def test_missing_values_are_refused_or_omitted():
    x = np.append(TWO, np.nan)
    with pytest.raises(ValueError, match="nan_policy"):
        kmodal.select(x)
    assert kmodal.select(x, nan_policy="omit").scores == kmodal.select(TWO).scores


@every_method
def test_it_pickles(method):
    choice = quick(TWO, method, grid=lambda k: 5 * k)
    copy = pickle.loads(pickle.dumps(choice))
    assert repr(copy) == repr(choice)
    assert_array_equal(copy.fit_for(3).knots, choice.fit_for(3).knots)


@every_method
@pytest.mark.filterwarnings("ignore:No K up to")
@pytest.mark.parametrize("k_max", [1, 4])
def test_table_and_plot_show_the_scores(k_max, method):
    choice = quick(mixture("three_normals").rvs(900, 0), method, k_max, tau=0.02)
    assert choice.k == min(3, k_max)
    (marked,) = (row for row in repr(choice).splitlines() if row.endswith("<- chosen"))
    assert marked.split()[0] == str(choice.k)
    ax = choice.plot(Figure().subplots())
    if method == "auto":
        assert [bar.get_height() for bar in ax.patches] == list(choice.gains.values())
    else:
        assert list(ax.lines[0].get_ydata()) == list(choice.scores.values())
    assert ax.get_title().endswith(f"K = {choice.k}")
