"""A sum of Gaussian kernels: its height, slope and modes. There is no grid for outliers to ruin."""

import math

import numpy as np

from .._base.jit import jit
from .._base.types import Floats
from .._fitters.density import Distribution

_POOL = 0.0499  # in bandwidths; pooling this closely narrows the kernel by about 0.01%
_REACH = 7.5  # in bandwidths; beyond this a kernel is below 1e-12 of its peak
_SCAN = 0.25  # in bandwidths: the step of the search for modes
_FLAT = 1e-9  # a smaller slope of the logarithm, per bandwidth, is rounding error


class Kernels(Distribution):
    """The Gaussian KDE of sorted `x` with bandwidth `h`.

    If there are more than `exact_up_to` points, those within h / 20 of one another are pooled at
    their mean. An evaluation then costs 300 kernels at most, whatever the sample size.
    """

    def __init__(self, x: Floats, h: float, exact_up_to: int = 500) -> None:
        self.h, self.n, self.origin = h, len(x), float(x[len(x) // 2])
        width = _POOL if len(x) > exact_up_to else 0.0
        self.centres, self.counts = _pool(x, self.origin, h, width)

    def moments(self, t: Floats) -> Floats:
        """Three rows: log sum(w), and the w-weighted means of z and of z^2.

        Here z = (x - t) / h and w = exp(-z^2 / 2). The mean of z is h times the slope of log pdf.
        """
        return _all_moments(self.centres, self.counts, (t - self.origin) / self.h)

    def modes(self) -> Floats:
        """The local maxima, from left to right."""
        # Kernels 40 bandwidths apart do not feel each other, so longer gaps are shortened to that.
        packed = np.append(0.0, np.minimum(np.diff(self.centres), 40).cumsum())
        peaks = _peaks(packed, self.counts)
        near = np.minimum(packed.searchsorted(peaks - 2), len(packed) - 1)
        return self.origin + self.h * (self.centres[near] + (peaks - packed[near]))

    def _logpdf(self, t: Floats) -> Floats:
        return self.moments(t)[0] - math.log(self.n * self.h * math.sqrt(2 * math.pi))

    def _cdf(self, t: Floats) -> Floats:
        below = np.append(0.0, self.counts.cumsum())
        return _cumulative(self.centres, below, (t - self.origin) / self.h) / self.n

    def _ppf(self, q: Floats) -> Floats:
        holder = self.centres[self.counts.cumsum().searchsorted(q * self.n)]
        low, high = (self.origin + self.h * (holder + way * _REACH) for way in (-1, 1))
        for _ in range(48):
            middle = (low + high) / 2
            short = self._cdf(middle) < q
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(q == 0, -np.inf, np.where(q == 1, np.inf, high))


@jit
def _pool(x: Floats, origin: float, h: float, width: float) -> tuple[Floats, Floats]:
    """The mean and size of each run of points no wider than `width`, in bandwidths from origin."""
    centres, counts = np.empty(len(x)), np.empty(len(x))
    start = size = 0
    while start < len(x):
        stop, total = start, 0.0
        while stop < len(x) and x[stop] - x[start] <= width * h:
            total += x[stop] - x[start]
            stop += 1
        centres[size] = (x[start] - origin + total / (stop - start)) / h
        counts[size] = stop - start
        start, size = stop, size + 1
    return centres[:size].copy(), counts[:size].copy()


@jit
def _rank(centres: Floats, t: float) -> int:
    """The number of centres below t."""
    return int(np.searchsorted(centres, t))


@jit
def _moments(centres: Floats, counts: Floats, t: float) -> tuple[float, float, float]:
    """See `Kernels.moments`. Weights are relative to the nearest kernel's, so none underflows."""
    j = _rank(centres, t)
    gap = min(abs(centres[max(j - 1, 0)] - t), abs(centres[min(j, len(centres) - 1)] - t))
    if not gap < 1e150:
        return -gap * gap, np.nan, np.nan
    total = first = second = 0.0
    for i, way in ((j - 1, -1), (j, 1)):
        while 0 <= i < len(centres):
            z = centres[i] - t
            excess = (z - gap) * (z + gap)
            if excess > _REACH**2:
                break
            weight = counts[i] * math.exp(-0.5 * excess)
            total += weight
            first += weight * z
            second += weight * z * z
            i += way
    return math.log(total) - 0.5 * gap * gap, first / total, second / total


@jit
def _all_moments(centres: Floats, counts: Floats, t: Floats) -> Floats:
    result = np.empty((3, len(t)))
    for i in range(len(t)):
        result[0, i], result[1, i], result[2, i] = _moments(centres, counts, t[i])
    return result


@jit
def _cumulative(centres: Floats, below: Floats, t: Floats) -> Floats:
    result = np.empty(len(t))
    for i in range(len(t)):
        start, stop = _rank(centres, t[i] - _REACH), _rank(centres, t[i] + _REACH)
        result[i] = np.nan if math.isnan(t[i]) else below[start]
        for j in range(start, stop):
            result[i] += (below[j + 1] - below[j]) * math.erfc((centres[j] - t[i]) / 2**0.5) / 2
    return result


@jit
def _peaks(centres: Floats, counts: Floats) -> Floats:
    """Scan for the places where the slope turns from positive to negative.

    A mode that has only just appeared can hide between two steps. The slope then has an extremum
    between them, so it is looked at there as well.
    """
    peaks, found = np.empty(len(centres)), 0
    t, bend, rising = centres[0] - 1, -1.0, centres[0] - 1
    while t < centres[-1] + _SCAN:
        j = min(_rank(centres, t - 1), len(centres) - 1)
        ahead = max(t + _SCAN, centres[j] - 1)  # every mode is within a bandwidth of a centre
        _, slope, square = _moments(centres, counts, ahead)
        next_bend = square - slope * slope - 1  # the derivative of that slope
        turn, turn_slope = ahead, 0.0
        if bend * next_bend < 0:
            turn = t + (ahead - t) * bend / (bend - next_bend)
            turn_slope = _moments(centres, counts, turn)[1]
        for place, value in ((turn, turn_slope), (ahead, slope)):
            if value > _FLAT:
                rising = place
            elif value < -_FLAT and not math.isnan(rising) and found < len(peaks):
                peaks[found] = _summit(centres, counts, rising, place)
                found, rising = found + 1, np.nan
        t, bend = ahead, next_bend
    return peaks[:found]


@jit
def _summit(centres: Floats, counts: Floats, low: float, high: float) -> float:
    """The zero of the slope between `low` and `high`: Newton, or by bisection if it strays."""
    t = (low + high) / 2
    for _ in range(50):
        _, slope, square = _moments(centres, counts, t)
        if abs(slope) <= _FLAT:
            break
        low, high = (t, high) if slope > 0 else (low, t)
        t -= slope / (square - slope * slope - 1)
        if not low < t < high:
            t = (low + high) / 2
    return t
