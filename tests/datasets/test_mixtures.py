import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from kmodal.datasets import Mixture, mixture, mixture_names, random_mixture

every_family = pytest.mark.parametrize("family", ["normal", "laplace"])


@pytest.mark.parametrize(
    "family, law, unit", [("normal", stats.norm, 1), ("laplace", stats.laplace, 0.5**0.5)]
)
def test_pdf_cdf_and_draws_agree_with_scipy(family, law, unit):
    truth, t = Mixture([1, 3], [0, 4], [1, 0.5], family), np.linspace(-5, 8, 50)
    parts = law([0, 4], unit * np.array([1, 0.5]))
    assert_allclose(truth.pdf(t), parts.pdf(t[:, None]) @ [0.25, 0.75])
    assert_allclose(truth.cdf(t), parts.cdf(t[:, None]) @ [0.25, 0.75])
    assert stats.kstest(truth.rvs(5000, 0), truth.cdf).pvalue > 0.01
    assert_array_equal(truth.rvs(5, 1), truth.rvs(5, 1))


def test_two_equal_normals_split_at_two_standard_deviations():
    assert [Mixture(1, [0, gap], 1).n_modes for gap in (1.99, 2.01)] == [1, 2]


@every_family
def test_narrow_and_far_components_are_counted(family):
    assert_allclose(Mixture(1, [0, 0.5], [1, 1e-6], family).modes, [0, 0.5], atol=1e-6)
    assert_allclose(Mixture(1, [0, 1000], 0.01, family).valleys, [500])


@every_family
def test_modes_are_those_on_a_fine_grid(family):
    t = np.linspace(-1, 11, 24_001)
    for seed in range(12):
        truth = random_mixture(family, seed)
        rises = np.diff(truth.logpdf(t)) > 0
        assert_allclose(truth.modes, t[1:-1][rises[:-1] & ~rises[1:]], atol=1e-3)


def test_random_mixtures_follow_the_papers_design():
    truths = [random_mixture(random_state=seed) for seed in range(500)]
    assert stats.chisquare(np.bincount([len(t.sds) for t in truths], minlength=6)[1:]).pvalue > 0.01
    assert stats.kstest(np.concatenate([t.sds for t in truths]), "expon").pvalue > 0.01
    centres = np.concatenate([t.centres for t in truths])
    assert stats.kstest(centres, "uniform", (0, 10)).pvalue > 0.01


def test_named_mixtures_have_the_modes_that_they_promise():
    several = {"three_normals": 3, "claw": 5, "bimodal": 2, "weak_mode": 2, "narrow_and_wide": 2}
    for name in mixture_names():
        assert mixture(name).n_modes == several.get(name, 1)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([1, 1], [0, 1, 2], 1), "one finite number per component"),
        ((1, [0, np.nan], 1), "one finite number per component"),
        ((1, [], 1), "one finite number per component"),
        ((1, 0, 0), "sd must be above 0"),
        (([1, -1], [0, 1], 1), "weights at least 0"),
        ((1, 0, 1, "cauchy"), "'normal', 'laplace'"),
    ],
)
def test_bad_mixtures(arguments, message):
    with pytest.raises(ValueError, match=message):
        Mixture(*arguments)
