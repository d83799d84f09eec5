import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, special, stats

import kmodal
from kmodal._fitters.adjusted_kde import qp_cvxpy, qp_numba
from kmodal._fitters.adjusted_kde.pilot import make_pilot
from kmodal._rivals.two_modes import search_turns
from kmodal._sample.sample import Sample

NAMES = ["geyser", "faithful_eruptions", "galaxies", "acidity"]
seeds = st.integers(0, 2**32 - 1)


@pytest.fixture
def geyser(reference):
    return np.array(reference["geyser"]["sample"], dtype=float)


def direct_modes(x, h):
    t = np.linspace(x.min() - h, x.max() + h, 8001)
    logs = special.logsumexp(-0.5 * ((t[:, None] - x) / h) ** 2, axis=1)
    return t[signal.find_peaks(logs)[0]]


@pytest.mark.parametrize("name", NAMES)
def test_kde_and_critical_bandwidths_equal_r(reference, name):
    known = reference[name]
    estimate = kmodal.kde(known["sample"])
    assert estimate.bandwidth == pytest.approx(known["bw_nrd0"])
    assert estimate.loglik == pytest.approx(known["kde_loglik"], abs=1e-6)
    found = [kmodal.critical_bandwidth(known["sample"], k) for k in (1, 2, 3)]
    assert_allclose(found, known["critical_bandwidths"], rtol=1e-3)


@pytest.mark.parametrize(("n", "error"), [(50, 1e-9), (6000, 2e-3)])
def test_kde_equals_the_direct_sum(n, error):
    x = np.random.default_rng(0).lognormal(size=n)
    estimate, t = kmodal.kde(x, 0.3), np.linspace(-0.5, 6, 40)
    assert_allclose(estimate.pdf(t), stats.norm.pdf(t[:, None], x, 0.3).mean(axis=1), rtol=error)
    assert_allclose(estimate.cdf(t), stats.norm.cdf(t[:, None], x, 0.3).mean(axis=1), rtol=error)
    assert_allclose(estimate.cdf(estimate.ppf([0, 0.01, 0.5, 1])), [0, 0.01, 0.5, 1], atol=1e-9)
    far = special.logsumexp(stats.norm.logpdf(-100, x, 0.3)) - np.log(n)
    assert estimate.logpdf(-100) == pytest.approx(far, rel=error)
    assert_array_equal(estimate.pdf([-np.inf, np.nan, np.inf]), [0, np.nan, 0])
    assert_array_equal(estimate.cdf([-np.inf, np.nan, np.inf]), [0, np.nan, 1])


@given(seeds, st.integers(4, 25), st.integers(1, 3))
def test_modes_and_critical_bandwidth_equal_a_search_on_a_fine_grid(seed, n, k):
    x = np.random.default_rng(seed).normal(size=n)
    h = kmodal.critical_bandwidth(x, k)
    above, below = direct_modes(x, 1.005 * h), direct_modes(x, 0.995 * h)
    assert len(above) <= k < len(below)
    assert_allclose(kmodal.kde(x, 0.995 * h).modes, below, atol=1e-3 * np.ptp(x))


def test_critical_bandwidth_with_few_values_and_with_an_outlier():
    assert kmodal.critical_bandwidth([1, 1, 2, 2], 2) == 0
    assert kmodal.silverman_test([1, 1, 2, 2], 2).pvalue == 1
    assert kmodal.critical_bandwidth([0, 2e-12, 1e6], 2) == pytest.approx(1e-12, rel=1e-3, abs=0)


def test_silverman_finds_two_modes_in_the_geyser_and_no_third(geyser):
    one, two = (kmodal.silverman_test(geyser, k, n_resamples=199) for k in (1, 2))
    assert one.statistic == kmodal.critical_bandwidth(geyser, 1)
    assert one.pvalue <= 0.01 and two.pvalue > 0.05


def test_silverman_is_seeded_for_any_workers_and_unit(geyser):
    from joblib import parallel_config

    expected = kmodal.silverman_test(geyser, 2, n_resamples=99).pvalue
    with parallel_config(backend="threading"):
        assert (
            kmodal.silverman_test(geyser * 60 + 5, 2, n_resamples=99, n_jobs=2).pvalue == expected
        )


def test_silverman_seldom_rejects_normal_samples():
    samples = np.random.default_rng(0).normal(size=(40, 100))
    pvalues = np.array([kmodal.silverman_test(x, n_resamples=39).pvalue for x in samples])
    assert (pvalues <= 0.05).sum() <= 4 and (pvalues < 0.5).sum() >= 5


def test_two_mode_kde_keeps_both_of_the_geysers_modes(geyser):
    estimate = kmodal.two_mode_kde(geyser)
    assert_allclose(estimate.modes, kmodal.kde(geyser).modes, atol=0.1)
    assert estimate.loglik == pytest.approx(-1160.8, abs=0.3)


@pytest.mark.parametrize("h", [1, 2, 20])
def test_two_mode_kde_is_a_density_with_the_modes_that_it_reports(geyser, h):
    estimate, t = kmodal.two_mode_kde(geyser, h), np.linspace(-100, 250, 35_001)
    pdf = estimate.pdf(t)
    assert_allclose(t[signal.find_peaks(pdf, prominence=1e-12)[0]], estimate.modes, atol=0.02)
    assert len(estimate.modes) == (1 if h == 20 else 2)
    assert pdf.sum() * 0.01 == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_search_for_two_peaks_equals_brute_force(seed):
    x = np.repeat([0.0, 3.1, 6.3, 9.2], np.random.default_rng(seed).integers(5, 12, 4))
    pilot = make_pilot(Sample.of(x).piece(-1, 10)._replace(resolution=0.1), 1.0)
    m = len(pilot.heights)
    patterns = [
        np.repeat([1.0, -1, 1, -1], np.diff([0, *turns, m + 1]))
        for turns in itertools.combinations(range(1, m + 1), 3)
    ]
    costs = [qp_numba.solve(pilot, signs)[1] for signs in patterns]
    heights, cost = search_turns(pilot)
    assert 0 < cost == pytest.approx(min(costs), rel=1e-4)
    assert_allclose(heights, qp_cvxpy.solve(pilot, patterns[np.argmin(costs)])[0], atol=1e-4)


def test_sizer_equals_the_direct_formula(geyser):
    result = kmodal.sizer(geyser, bandwidths=[5, 1.5], alpha=0.1)
    for h, row in zip([1.5, 5], result.signs, strict=True):
        z = (geyser - result.t[:, None]) / h
        kernel = np.exp(-z * z / 2)
        size, terms = kernel.sum(axis=1), z * kernel
        level = stats.norm.ppf((1 + 0.9 ** (size[size >= 5].mean() / len(geyser))) / 2)
        score = terms.mean(axis=1) / terms.std(axis=1) * len(geyser) ** 0.5
        assert_array_equal(row, np.where(size >= 5, np.sign(score) * (abs(score) > level), np.nan))
    assert result.counts.tolist() == [1, 2]


def test_sizer_finds_two_groups_beside_an_outlier():
    rng = np.random.default_rng(0)
    x = np.concatenate((rng.normal(0, 1, 900), rng.normal(5, 1, 600), [1e6]))
    assert np.median(kmodal.sizer(x).counts) == 2


def test_mode_tree_branches_at_the_critical_bandwidths(reference, geyser):
    tree = kmodal.mode_tree(geyser)
    assert_array_equal(tree.bandwidths, kmodal.sizer(geyser).bandwidths)
    for k, h in enumerate(reference["geyser"]["critical_bandwidths"], 1):
        assert_array_equal(tree.counts <= k, tree.bandwidths >= h)
    for parents, count in zip(tree.parents, tree.counts[1:], strict=True):
        assert np.unique(parents).tolist() == list(range(count))


def test_a_new_mode_hangs_from_the_peak_whose_flank_it_was_on():
    x = np.repeat([0, 5.2, 10], [1000, 1, 3])  # at 5.2, nearer to 10 but in the shadow of 0
    tree = kmodal.mode_tree(x, bandwidths=[0.5, 1.8])
    assert tree.counts.tolist() == [3, 2]
    assert tree.parents[0].tolist() == [0, 0, 1]


@pytest.mark.parametrize("name", ["kde", "two_mode_kde", "sizer", "mode_tree"])
def test_results_plot_pickle_and_are_frozen(geyser, name):
    result = pickle.loads(pickle.dumps(getattr(kmodal, name)(geyser)))
    ax = Figure().subplots()
    assert result.plot(ax) is ax and ax.has_data() and "mode" in repr(result)
    low, high = ax.get_xlim()
    assert low < geyser.min() < geyser.max() < high
    with pytest.raises(AttributeError):
        result.modes = None


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("kde", {"bandwidth": 0}, ValueError, "above 0"),
        ("kde", {"bandwidth": 1e-300}, ValueError, "out of all proportion"),
        ("two_mode_kde", {"bandwidth": "scott"}, ValueError, "nrd0"),
        ("sizer", {"alpha": 5}, ValueError, "between 0 and 1"),
        ("sizer", {"bandwidths": [1, -1]}, ValueError, "above 0"),
        ("sizer", {"bandwidths": "wide"}, TypeError, "list of numbers"),
        ("mode_tree", {"bandwidths": []}, ValueError, "flat list"),
        ("mode_tree", {"bandwidths": 3}, ValueError, "flat list"),
        ("critical_bandwidth", {"k": 0}, ValueError, "at least 1"),
        ("silverman_test", {"n_resamples": 10**9}, ValueError, "limit"),
    ],
)
def test_bad_arguments(geyser, name, options, error, message):
    with pytest.raises(error, match=message):
        getattr(kmodal, name)(geyser, **options)
