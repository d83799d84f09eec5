"""A density stored as a table, with its logarithm linear between the nodes.

One form serves every fitter. It is unimodal exactly when its table is, a repeated node makes a
jump, and the cdf and its inverse have closed forms.
"""

from abc import ABC, abstractmethod
from dataclasses import FrozenInstanceError
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import check_places
from .._base.jit import jit
from .._base.types import Floats, Seed
from .._sample.points import Points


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
        t = check_places(t)
        return self._logpdf(t.ravel()).reshape(t.shape)[()]

    def pdf(self, t: ArrayLike) -> Any:
        """The density at `t`."""
        return np.exp(self.logpdf(t))

    def cdf(self, t: ArrayLike) -> Any:
        """The probability of a value at most `t`."""
        t = check_places(t)
        return self._cdf(t.ravel()).reshape(t.shape)[()]

    def ppf(self, q: ArrayLike) -> Any:
        """The inverse of the cdf. As in SciPy, it is NaN for `q` outside [0, 1]."""
        q = check_places(q, "q")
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
    It cannot be changed.
    """

    mode: float
    _nodes: Floats
    _logs: Floats
    _cumulative: Floats
    _origin: float
    _tails: tuple[float, float]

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
        top = int(_logs.argmax())
        logs, cumulative = _normalise(_nodes, _logs, _logs[top], *_tails)
        mode = float(_origin + _nodes[top] if _mode is None else _mode)
        vars(self).update(_nodes=_nodes, _origin=_origin, _tails=_tails)
        vars(self).update(_logs=logs, _cumulative=cumulative, mode=mode)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in vars(self):
            raise FrozenInstanceError(f"cannot assign to {name!r}: a density cannot be changed")
        vars(self)[name] = value

    def _with_mode_within(self, low: float, high: float) -> "Density":
        """The same density, with its `mode` moved no further than it must to lie in that range."""
        moved = object.__new__(type(self))
        vars(moved).update(vars(self), mode=min(max(self.mode, low), high))
        return moved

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
        nodes, logs, (left, right), t = self._nodes, self._logs, self._tails, t - self._origin
        result = np.interp(t, nodes, logs)
        on = np.flatnonzero(nodes[nodes.searchsorted(t).clip(max=len(nodes) - 1)] == t)
        result[on] = np.maximum(result[on], logs[nodes.searchsorted(t[on])])  # the top of a jump
        before, after = t < nodes[0], t > nodes[-1]
        with np.errstate(divide="ignore", over="ignore"):
            result[before] -= (nodes[0] - t[before]) / left
            result[after] -= (t[after] - nodes[-1]) / right
        return result

    def _loglik(self, x: Points) -> float:
        """The sum of `logpdf` over `x`. Between two nodes, it needs only their count and mean."""
        nodes, origin = self._nodes, self._origin
        if x.values.item(0) - origin < nodes.item(0) or x.values.item(-1) - origin > nodes.item(-1):
            return float(self._logpdf(x.values) @ x.masses)
        return x.linear_sum(origin, nodes, self._logs)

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
    """The share of a segment's mass in the first fraction `along` of its width."""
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
def _normalise(
    nodes: Floats, logs: Floats, top: float, left: float, right: float
) -> tuple[Floats, Floats]:
    """Shift `logs` so that the density integrates to 1. Also return the cdf at the nodes."""
    shifted, below = np.empty(len(nodes)), np.empty(len(nodes))
    last = np.exp(logs[0] - top)
    total = below[0] = left * last
    for j in range(1, len(nodes)):
        height, rise = np.exp(logs[j] - top), logs[j] - logs[j - 1]
        # The mean over the segment. For a small rise the difference would lose its digits.
        mean = (height - last) / rise if abs(rise) > 1e-3 else (height + last) / (2 + rise**2 / 6)
        total += (nodes[j] - nodes[j - 1]) * mean
        below[j], last = total, height
    total += right * last
    shift = np.log(total)
    for j in range(len(nodes)):
        shifted[j], below[j] = logs[j] - top - shift, below[j] / total
    return shifted, below


@jit
def add_tails(
    nodes: Floats, values: Floats, lower: float, upper: float
) -> tuple[Floats, Floats, float, float]:
    """Continue the table at a rate of 1 per bandwidth: by a node, or to infinity by a tail."""
    m = len(nodes)
    longer, logs = np.empty(m + 2), np.empty(m + 2)
    for j in range(m):
        longer[j + 1], logs[j + 1] = nodes[j], np.log(max(values[j], 1e-300))
    left, right = nodes[3] - nodes[0], nodes[-1] - nodes[-4]
    longer[0] = nodes[0] if lower == -np.inf else lower
    longer[-1] = nodes[-1] if upper == np.inf else upper
    logs[0] = logs[1] - abs(nodes[0] - longer[0]) / left
    logs[-1] = logs[-2] - abs(longer[-1] - nodes[-1]) / right
    return longer, logs, left if lower == -np.inf else 0.0, right if upper == np.inf else 0.0


@jit
def vertex(nodes: Floats, values: Floats, j: int) -> float:
    """Where the parabola through a peak's or a valley's node and its two neighbours turns."""
    left, right = abs(values[j] - values[j - 1]), abs(values[j] - values[j + 1])
    shift = 0.5 * (left - right) / (left + right + 1e-6 * values[j])
    return nodes[j] + shift * min(nodes[j] - nodes[j - 1], nodes[j + 1] - nodes[j])
