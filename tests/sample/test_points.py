"""Counted points and their sums, against the plain array that they stand for."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import kmodal
from kmodal._base.search import first_at_least, long_steps
from kmodal._sample.points import Points
from kmodal._sample.rounding import is_fine
from kmodal._sample.sample import Sample

seeds = st.integers(0, 2**32 - 1)


def counted(rng, size):
    values = np.unique(rng.standard_cauchy(size))
    counts = rng.integers(1, rng.choice([2, 9]), len(values))
    start, stop = np.sort(rng.choice(len(values) + 1, 2, replace=False)).tolist()
    return Points(values, counts).cut(start, stop), values[start:stop].repeat(counts[start:stop])


@given(seeds, st.integers(2, 3000))
def test_points_are_indexed_like_their_array(seed, size):
    points, x = counted(rng := np.random.default_rng(seed), size)
    assert len(points) == len(x)
    assert_array_equal(points[np.arange(-len(x), len(x))], np.tile(x, 2))
    assert_array_equal(points.rank(t := rng.normal(size=9)), x.searchsorted(t))
    assert_array_equal(points.mirrored().array(), -x[::-1])
    keep = int(rng.integers(1, len(x) + 1))
    ranks = (2 * np.arange(keep) + 1) * len(x) / (2 * keep)
    thinned = points.thinned(keep).array()
    assert (x[np.ceil(ranks).astype(int) - 1] <= thinned).all()
    assert (thinned <= x[ranks.astype(int)]).all()


@given(seeds, st.integers(2, 3000), st.sampled_from([0, -1e100, 1e16]))
def test_sums_by_blocks_are_those_of_the_points(seed, size, outlier):
    rng = np.random.default_rng(seed)
    x = np.sort(np.append(rng.normal(size=size).round(3), outlier))
    near = Points.of(x).split(np.array([-9, 9]))[1]
    nodes = np.unique([-9, 9, *rng.choice(near.values, 4)])
    inside = x[np.abs(x) < 9]
    cell = nodes.searchsorted(inside, "right") - 1
    u = (inside - nodes[cell]) / np.diff(nodes)[cell]
    expected = [np.bincount(cell, u**power, len(nodes) - 1) for power in range(3)]
    assert_allclose(near.moments(0.0, nodes)[:3], expected, rtol=1e-11, atol=1e-12)


@pytest.mark.parametrize("fitter", ["adjusted_kde", "grenander", "log_concave"])
@pytest.mark.parametrize("twist", ["plain", "offset", "outlier", "far group"])
def test_scores_are_sums_over_the_points(fitter, twist):
    x = kmodal.datasets.mixture("bimodal").rvs(4000, 1)
    x = {
        "plain": x,
        "offset": 1e16 + 1e5 * x,
        "outlier": np.append(x, -1e100),
        "far group": np.append(x, x + 1e11),
    }[twist]
    fit = kmodal.fit(x, 2, fitter=fitter, refine=False)
    assert fit.tables.D[-1, -1] == pytest.approx(fit.logpdf(x).sum(), rel=1e-12)


@given(seeds, st.integers(1, 40_000))
def test_searches_by_formula_agree_with_numpy(seed, size):
    rng = np.random.default_rng(seed)
    x = np.sort(rng.standard_cauchy(size).round(1))
    targets = np.append(rng.choice(x, 5), [-np.inf, np.inf, 0.05])
    assert_array_equal(first_at_least(x.take, size, targets), x.searchsorted(targets))
    assert_array_equal(long_steps(x.take, size, 3), np.flatnonzero(np.diff(x) > 3))


def test_a_large_sample_is_studied_only_if_its_ties_could_show():
    x = np.random.default_rng(0).normal(size=200_000)
    assert is_fine(Sample.of(np.append(x, x[:3])).data)
    assert is_fine(Sample.of(x.astype(np.float32)).data)
    assert not is_fine(Sample.of(np.append(x, np.zeros(500))).data)
    assert Sample.of(x.round(1) + 1e-10 * x[::-1]).resolution == pytest.approx(0.1)
