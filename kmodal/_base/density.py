"""A density stored as a table, with its logarithm linear between the nodes.

One form serves every fitter. It is unimodal exactly when its table is, a repeated node makes a
jump, and the cdf and its inverse have closed forms.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .jit import jit
from .types import Floats, Seed


class Distribution(ABC):
    """The methods of a frozen SciPy distribution, for numbers or arrays of any shape."""

    @abstractmethod
    def _logpdf(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _cdf(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _ppf(self, q: Floats) -> Floats: ...

    def logpdf(self, t: ArrayLike) -> Any:
        """The logarithm of the density at `t`."""
        t = np.asarray(t, dtype=float)
        return self._logpdf(t.ravel()).reshape(t.shape)[()]

    def pdf(self, t: ArrayLike) -> Any:
        """The density at `t`."""
        return np.exp(self.logpdf(t))

    def cdf(self, t: ArrayLike) -> Any:
        """The probability of a value at most `t`."""
        t = np.asarray(t, dtype=float)
        return self._cdf(t.ravel()).reshape(t.shape)[()]

    def ppf(self, q: ArrayLike) -> Any:
        """The inverse of the cdf. As in SciPy, it is NaN for `q` outside [0, 1]."""
        q = np.asarray(q, dtype=float)
        valid = (q >= 0) & (q <= 1)
        result = np.full(q.shape, np.nan)
        result[valid] = self._ppf(q[valid])
        return result[()]

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Any:
        """Random draws. The same `random_state` gives the same draws."""
        rng: Any = random_state
        if not isinstance(rng, np.random.RandomState):
            rng = np.random.default_rng(rng)
        return self.ppf(rng.random(size))


class Density(Distribution):
    """A tabulated density: one piece of a fit, or a kernel estimate. Fitters build these.

    It has `pdf`, `logpdf`, `cdf`, `ppf` and `rvs`, and `mode`, the place of its highest value.
    """

    def __init__(
        self,
        _nodes: Floats,
        _logs: Floats,
        _origin: float = 0.0,
        _tails: tuple[float, float] = (0.0, 0.0),
        _mode: float | None = None,
    ) -> None:
        # _nodes: sorted, measured from _origin so that data far from 0 keep their digits.
        # _logs: the finite log-density at the nodes, up to a constant. A jump takes its top value.
        # _tails: the scale of an exponential tail beyond each end node, or 0 for no tail.
        self._nodes, self._origin, self._tails = _nodes, _origin, _tails
        self._logs, self._cumulative = _normalise(_nodes, _logs, *_tails)
        self.mode = float(_origin + _nodes[_logs.argmax()] if _mode is None else _mode)

    @property
    def _peak(self) -> float:
        """The highest value. If the mode is on a step, rounding may put `pdf(mode)` below it."""
        return float(np.exp(self._logs.max()))

    def _outline(self, low: float, high: float) -> tuple[Floats, Floats]:
        """Points that trace the density from `low` to `high`, with its jumps and narrow peaks."""
        nodes = self._origin + self._nodes
        t = np.concatenate((np.linspace(low, high, 200), nodes))
        t = np.concatenate((t, np.nextafter(nodes, -np.inf), np.nextafter(nodes, np.inf)))
        t = np.unique(t[(t >= low) & (t <= high)])
        return t, self.pdf(t)

    def __repr__(self) -> str:
        return f"<Density with its mode at {self.mode:.6g}>"

    def _logpdf(self, t: Floats) -> Floats:
        return _interpolate(self._nodes, self._logs, *self._tails, t - self._origin)

    def _cdf(self, t: Floats) -> Floats:
        nodes, logs, below = self._nodes, self._logs, self._cumulative
        t = t - self._origin
        inside = np.clip(t, nodes[0], nodes[-1])
        j = np.clip(nodes.searchsorted(inside, "right") - 1, 0, len(nodes) - 2)
        width = nodes[j + 1] - nodes[j]
        along = (inside - nodes[j]) / np.where(width > 0, width, 1)
        result = below[j] + (below[j + 1] - below[j]) * _share(along, logs[j + 1] - logs[j])
        left, right = self._tails
        before, after = t < nodes[0], t >= nodes[-1]
        with np.errstate(over="ignore"):
            result[before] = below[0] * np.exp((t[before] - nodes[0]) / left) if left else 0
            rest = np.exp((nodes[-1] - t[after]) / right) if right else 0
        result[after] = 1 - (1 - below[-1]) * rest
        return result

    def _ppf(self, q: Floats) -> Floats:
        nodes, logs, below = self._nodes, self._logs, self._cumulative
        j = np.clip(below.searchsorted(q) - 1, 0, len(nodes) - 2)
        mass = below[j + 1] - below[j]
        share = np.clip((q - below[j]) / np.where(mass > 0, mass, 1), 0, 1)
        t = nodes[j] + (nodes[j + 1] - nodes[j]) * _along(share, logs[j + 1] - logs[j])
        left, right = self._tails
        before, after = q < below[0], q > below[-1]
        with np.errstate(divide="ignore"):
            t[before] = nodes[0] + left * np.log(q[before] / below[0])
            t[after] = nodes[-1] - right * np.log((1 - q[after]) / (1 - below[-1]))
        t[q == 0] = -np.inf if left else nodes[0]
        t[q == 1] = np.inf if right else nodes[-1]
        return self._origin + t


def _share(along: Floats, rise: Floats) -> Floats:
    """The share of a cell's mass in the first fraction `along` of its width."""
    fall = -np.maximum(np.abs(rise), 1e-100)  # measure from the high end: exp cannot overflow
    share = np.expm1(fall * along) / np.expm1(fall)
    return np.where(rise > 0, share * np.exp(fall * (1 - along)), share)


def _along(share: Floats, rise: Floats) -> Floats:
    """The inverse of `_share`."""
    fall = -np.maximum(np.abs(rise), 1e-100)
    with np.errstate(divide="ignore"):
        along = np.log1p(np.where(rise > 0, 1 - share, share) * np.expm1(fall)) / fall
    return np.clip(np.where(rise > 0, 1 - along, along), 0, 1)


@jit
def _normalise(nodes: Floats, logs: Floats, left: float, right: float) -> tuple[Floats, Floats]:
    """Shift `logs` so that the density integrates to 1. Also return the cdf at the nodes."""
    logs = logs - logs.max()
    below = np.empty(len(nodes))
    below[0] = left * np.exp(logs[0])
    for j in range(1, len(nodes)):
        fall = -max(abs(logs[j] - logs[j - 1]), 1e-100)
        mean = np.exp(max(logs[j], logs[j - 1])) * np.expm1(fall) / fall
        below[j] = below[j - 1] + (nodes[j] - nodes[j - 1]) * mean
    total = below[-1] + right * np.exp(logs[-1])
    return logs - np.log(total), below / total


@jit
def _interpolate(nodes: Floats, logs: Floats, left: float, right: float, t: Floats) -> Floats:
    """The log-density at `t`. Sorted points cost O(1) each, because the last cell is remembered."""
    result = np.empty(len(t))
    start = stop = level = slope = 0.0
    for i in range(len(t)):
        if start < t[i] < stop:
            result[i] = level + slope * (t[i] - start)
        elif t[i] < nodes[0]:
            result[i] = logs[0] - (nodes[0] - t[i]) / left
        elif t[i] <= nodes[-1]:
            j = np.searchsorted(nodes, t[i])
            if nodes[j] > t[i]:
                start, stop, level = nodes[j - 1], nodes[j], logs[j - 1]
                slope = (logs[j] - level) / (stop - start)
                result[i] = level + slope * (t[i] - start)
            else:
                result[i] = logs[j]
                while j < len(nodes) and nodes[j] == t[i]:
                    result[i] = max(result[i], logs[j])
                    j += 1
        else:  # NaN ends up here too, and stays NaN
            result[i] = logs[-1] - (t[i] - nodes[-1]) / right
    return result


@jit
def add_tails(
    nodes: Floats, values: Floats, lower: float, upper: float
) -> tuple[Floats, Floats, float, float]:
    """Continue the table at a rate of 1 per bandwidth: by a node, or to infinity by a tail."""
    m = len(nodes)
    longer, logs, tails = np.empty(m + 2), np.empty(m + 2), np.zeros(2)
    for j in range(m):
        longer[j + 1], logs[j + 1] = nodes[j], np.log(max(values[j], 1e-300))
    for side, end, new, edge, inner in ((0, lower, 0, 1, 4), (1, upper, m + 1, m, m - 3)):
        width = abs(longer[edge] - longer[inner])
        longer[new] = longer[edge] if np.isinf(end) else end
        logs[new] = logs[edge] - abs(longer[new] - longer[edge]) / width
        tails[side] = width if np.isinf(end) else 0.0
    return longer, logs, tails[0], tails[1]
