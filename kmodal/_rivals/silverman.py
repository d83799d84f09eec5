"""Critical bandwidths, and Silverman's test of the number of modes."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import MAX_MODES, check_int
from .._base.parallel import run, spawn
from .._base.types import Floats, Seed
from .._sample.sample import tally
from .bandwidths import listed_sample
from .kernels import Kernels

MAX_RESAMPLES = 100_000


@dataclass(frozen=True, repr=False)
class SilvermanTest:
    """The result of `silverman_test`.

    Attributes
    ----------
    k : int
        The null hypothesis is that the density has at most this many modes.
    statistic : float
        The critical bandwidth.
    pvalue : float
        A small value is evidence of more than `k` modes. It is never below 1 / (n_resamples + 1).
    n_resamples : int
        The number of bootstrap samples.
    """

    k: int
    statistic: float
    pvalue: float
    n_resamples: int

    def __repr__(self) -> str:
        return (
            f"SilvermanTest(k={self.k}, statistic={self.statistic:.4g}, pvalue={self.pvalue:.4g}, "
            f"n_resamples={self.n_resamples})\nThis test rejects too often for long tails and "
            "rounded values. For those, use mode_test."
        )


def critical_bandwidth(x: ArrayLike, k: int = 1) -> float:
    """The least bandwidth at which the Gaussian KDE has at most `k` modes.

    The number of modes never grows with the bandwidth, so bisection finds it. Every mode counts,
    even that of one far outlier. The result is 0 if `x` has no more than `k` distinct values.

    Parameters
    ----------
    x : array_like
        The sample.
    k : int
        The number of modes.

    Examples
    --------
    >>> import kmodal
    >>> round(kmodal.critical_bandwidth([0, 10], 1), 3)  # two bumps merge at half their distance
    5.0
    """
    return _critical(listed_sample(x).data.array(), check_int("k", k, 1, MAX_MODES))


def silverman_test(
    x: ArrayLike,
    k: int = 1,
    *,
    n_resamples: int = 999,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> SilvermanTest:
    """Test whether the density has at most `k` modes, against more.

    Samples are drawn from the KDE at the critical bandwidth, shrunk to the data's variance. The
    p-value is the share of them that need still more smoothing to have `k` modes.

    It fails on long tails, where lone points count as modes: it rejects a true log-normal about
    half of the time. It also fails on coarsely rounded values. For a normal density it rejects too
    seldom. `mode_test` is calibrated for all three.

    Parameters
    ----------
    x : array_like
        The sample.
    k : int
        The number of modes under the null hypothesis.
    n_resamples : int
        The number of bootstrap samples.
    random_state : int, Generator or None
        The seed. The result is the same for any number of workers.
    n_jobs : int, optional
        The number of joblib workers.
    progress : bool
        Whether a long run shows a progress bar.

    References
    ----------
    Silverman (1981), Using kernel density estimates to investigate multimodality.

    Examples
    --------
    >>> import kmodal
    >>> kmodal.silverman_test(kmodal.datasets.load("geyser"), 1, n_resamples=99).pvalue
    0.01
    """
    k = check_int("k", k, 1, MAX_MODES)
    n_resamples = check_int("n_resamples", n_resamples, 1, MAX_RESAMPLES)
    data, seeds = listed_sample(x).data.array(), spawn(random_state, n_resamples)
    h = _critical(data, k)
    if h == 0:
        return SilvermanTest(k, h, 1.0, n_resamples)
    centred = (data - data[len(data) // 2]) / h
    task = partial(_resampled_modes, centred)
    counts = run(task, seeds, n_jobs=n_jobs, progress=progress, label="Silverman's test")
    pvalue = (1 + sum(count > k for count in counts)) / (1 + n_resamples)
    return SilvermanTest(k, h, pvalue, n_resamples)


def _count(x: Floats, h: float) -> int:
    return len(Kernels(x, h).modes())


def _critical(x: Floats, k: int) -> float:
    if len(tally(x)[0]) <= k:
        return 0.0
    high = float(x[-1] - x[0])
    while _count(x, high / 2) <= k:
        high /= 2
    low = high / 2
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if _count(x, middle) > k else (low, middle)
    return high


def _resampled_modes(z: Floats, rng: np.random.Generator) -> int:
    """The number of modes in one smoothed bootstrap sample. `z` is in units of the bandwidth."""
    draw = rng.choice(z, len(z)) + rng.standard_normal(len(z))
    draw /= np.sqrt(1 + 1 / z.var())
    draw.sort()
    draw.flags.writeable = False  # as samples are, so that one compiled version serves both
    return _count(draw, 1.0)
