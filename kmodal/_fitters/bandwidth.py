"""Bandwidth rules for a Gaussian kernel, defined as R defines them."""

from typing import Any

import numpy as np

from .._base.checks import MAX_POINTS, check_choice, check_number
from .._base.jit import jit
from .._base.search import long_steps
from .._base.types import Floats
from .._sample.points import Points
from .._sample.sample import Sample

RULES = ("nrd0", "sj")
# At 0.6 rounding steps, the ripple that rounded data leave in a KDE is 0.2% of its height.
FLOOR = 0.6
ROOT_2_PI = (2 * np.pi) ** 0.5


def bandwidth(x: Any, rule: str = "nrd0") -> float:
    """The bandwidth that `rule` gives the sample `x`, never below 0.6 of its rounding step.

    Parameters
    ----------
    x : array_like
        The sample.
    rule : {"nrd0", "sj"}
        Silverman's rule of thumb, or the solve-the-equation rule of Sheather and Jones (1991).

    Examples
    --------
    >>> import kmodal
    >>> round(kmodal.bandwidth(kmodal.datasets.load("geyser")), 3)
    3.998
    """
    sample = Sample.of(x)
    return choose_bandwidth(sample.data, check_choice("rule", rule, RULES), sample.resolution)


def check_bandwidth(value: Any) -> str | float:
    """Return `value` if it is a rule's name or a positive number."""
    if not isinstance(value, str):
        return check_number("bandwidth", value, positive=True)
    if value not in RULES:
        raise ValueError(f"bandwidth must be 'nrd0', 'sj' or a number above 0, not {value!r}.")
    return value


def choose_bandwidth(x: Points, rule: str | float, resolution: float) -> float:
    """The bandwidth for `x`, by a rule or as given, raised to the floor."""
    if isinstance(rule, str):
        spread = _spread(x)
        n = min(x.mass, MAX_POINTS)  # a finer kernel would gain nothing that shows, and cost much
        rule = 0.9 * spread * n**-0.2 if rule == "nrd0" else _sheather_jones(x, spread)
    return max(rule, FLOOR * resolution)


def _spread(x: Points) -> float:
    """The lesser of sd and IQR / 1.34; the sd alone if the IQR is 0."""
    n, first, last = len(x), x.values.item(0), x.values.item(-1)
    if last - first < 1e-300 or n < 2:
        return 0.0
    sd = x.deviation()
    (i, low), (j, high) = divmod(n - 1, 4), divmod(3 * (n - 1), 4)
    a, b, c, d = x[np.array([i, i + 1, j, j + 1])].tolist()
    iqr = (c - a) + (d - c) * high / 4 - (b - a) * low / 4
    return min(sd, iqr / 1.34) if iqr > 0 else sd


def _sheather_jones(x: Points, spread: float) -> float:
    """Solve for the h that is best if the density's curvature is estimated at a scale tied to h."""
    from scipy.optimize import brentq

    if spread == 0:
        return 0.0
    n = x.mass
    lags, pairs = _pair_distances(x, spread)

    def squared(order: int, scale: float) -> float:
        """The estimated integral of the squared second (order 4) or third (order 6) derivative."""
        total = _sum_over_pairs(lags, pairs, order, scale)
        return total / (n * (n - 1) * scale ** (order + 1) * ROOT_2_PI)

    ratio = squared(4, 1.24 * n ** (-1 / 7)) / squared(6, 1.23 * n ** (-1 / 9))

    def excess(h: float) -> float:
        curvature = squared(4, 1.357 * (ratio * h**5) ** (1 / 7))
        return (2**0.5 * ROOT_2_PI * n * curvature) ** -0.2 - h

    h = 3 * n**-0.2  # above any solution; step down to the largest, since ties add false ones
    while excess(h / 1.5) < 0:
        h /= 1.5
        if h < lags[1]:
            return h * spread
    return spread * (brentq(excess, h / 1.5, h, rtol=1e-10) if excess(h) < 0 else h)


@jit
def _sum_over_pairs(lags: Floats, pairs: Floats, order: int, scale: float) -> float:
    """The sum of the Gaussian kernel's fourth or sixth derivative, up to its sign and a factor."""
    total = 0.0
    for j in range(len(lags)):
        z2 = (lags[j] / scale) ** 2
        if z2 > 100:
            break
        hermite = (z2 - 6) * z2 + 3 if order == 4 else ((15 - z2) * z2 - 45) * z2 + 15
        total += pairs[j] * hermite * np.exp(-z2 / 2)
    return total


def _pair_distances(x: Points, spread: float) -> tuple[Floats, Floats]:
    """Distances in units of `spread`, and the number of ordered pairs at each, by binning."""
    # Points 10 spreads apart no longer interact, so longer gaps are shortened to that.
    far = long_steps(x.values.take, len(x.values), 10 * spread)
    groups = x.split(x.values[far + 1])
    lengths = np.array([group.values[-1] - group.values[0] for group in groups]) / spread
    starts = (lengths + 10).cumsum() - lengths - 10
    step = max(x.mass**-0.2 / 50, (starts[-1] + lengths[-1]) / 2**16)
    size = int((starts[-1] + lengths[-1]) / step) + 2
    counts = np.zeros(size)
    for group, start, length in zip(groups, starts, lengths, strict=True):
        index = np.arange(int(start / step), int((start + length) / step) + 2)
        counts[index] += group.shares(group.values[0], (index * step - start) * spread)
    padded = 1 << (2 * size).bit_length()  # the autocorrelation of the counts, by the FFT
    pairs = np.fft.irfft(np.abs(np.fft.rfft(counts, padded)) ** 2, padded)[:size]
    pairs[1:] *= 2
    return step * np.arange(size), pairs
