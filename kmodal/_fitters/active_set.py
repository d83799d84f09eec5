"""The active-set method for the log-concave MLE (Dümbgen, Hüsler and Rufibach).

Maximise sum(w * f(t)) - integral(exp(f)) over concave f, linear between the nodes t. At the
maximum exp(f) integrates to 1. Few nodes are bends of f, so the method keeps a set of bends,
optimises f there by Newton's method, and adds the bend that helps most until none helps.
"""

import numpy as np

from .._base.jit import jit
from .._base.types import Floats, Ints

_TOLERANCE = 1e-8  # in probability: a bend that would move less than this is not worth adding


def concave_logs(t: Floats, w: Floats) -> tuple[Floats, Ints]:
    """The log-density at nodes `t` from 0 to 1 with weights `w` that sum to 1, and its bends."""
    logs, bends = np.zeros(len(t)), np.zeros(len(t), np.int64)
    bends[1] = len(t) - 1
    return logs, bends[: _solve(t, w, logs, bends)]


@jit
def _solve(t: Floats, w: Floats, logs: Floats, bends: Ints) -> int:
    """Improve `logs` and `bends` in place, from a straight line. Returns the number of bends."""
    size = 2
    for _ in range(2 * len(t) + 20):
        for _ in range(size):
            straightened = _optimise(t, w, logs, bends[:size])
            if straightened < 0:
                break
            size -= 1
            for k in range(straightened, size):
                bends[k] = bends[k + 1]
        new = _best_bend(t, w, logs, bends[:size])
        if new < 0:
            break
        k = size
        while bends[k - 1] > new:
            bends[k] = bends[k - 1]
            k -= 1
        bends[k] = new
        size += 1
    return size


@jit
def _optimise(t: Floats, w: Floats, logs: Floats, bends: Ints) -> int:
    """Maximise over the values at the bends. If a bend straightens first, stop and return it."""
    size = len(bends)
    knots, values, weights = np.zeros(size), np.zeros(size), np.zeros(size)
    weights[0] = w[0]
    for k in range(size):
        knots[k], values[k] = t[bends[k]], logs[bends[k]]
    for k in range(1, size):
        for i in range(bends[k - 1] + 1, bends[k] + 1):
            weights[k - 1] += w[i] * (knots[k] - t[i]) / (knots[k] - knots[k - 1])
            weights[k] += w[i] * (t[i] - knots[k - 1]) / (knots[k] - knots[k - 1])
    straightened = _newton(knots, values, weights)
    logs[0] = values[0]
    for k in range(1, size):
        for i in range(bends[k - 1] + 1, bends[k] + 1):
            along = (t[i] - knots[k - 1]) / (knots[k] - knots[k - 1])
            logs[i] = (1 - along) * values[k - 1] + along * values[k]
    return straightened


@jit
def _newton(knots: Floats, values: Floats, weights: Floats) -> int:
    """Damped Newton steps on `values`, in place, that never leave the concave functions."""
    for _ in range(200):
        step, promise = _direction(knots, values, weights)
        length, straightened = 1.0, -1
        for k in range(1, len(knots) - 1):
            bend, change = max(_bend(knots, values, k), 0.0), _bend(knots, step, k)
            if bend + length * change < 0:
                length, straightened = -bend / change, k
        now = _objective(knots, values, weights, step, 0.0)
        while length * promise > 1e-12:  # a smaller gain is lost in rounding, and safe to take
            if _objective(knots, values, weights, step, length) >= now + length * promise / 4:
                break
            length, straightened = length / 2, -1
        for k in range(len(knots)):
            values[k] += length * step[k]
        if straightened >= 0 or promise < 1e-14:
            return straightened
    return -1


@jit
def _bend(knots: Floats, values: Floats, k: int) -> float:
    """By how much the slope drops at knot k."""
    before = (values[k] - values[k - 1]) / (knots[k] - knots[k - 1])
    return before - (values[k + 1] - values[k]) / (knots[k + 1] - knots[k])


@jit
def _objective(
    knots: Floats, values: Floats, weights: Floats, step: Floats, length: float
) -> float:
    """The objective at values + length * step."""
    right = values[0] + length * step[0]
    total = weights[0] * right
    for k in range(1, len(knots)):
        left, right = right, values[k] + length * step[k]
        to_left, to_right, _ = _moments(left, right)
        total += weights[k] * right - (knots[k] - knots[k - 1]) * (to_left + to_right)
    return total


@jit
def _direction(knots: Floats, values: Floats, weights: Floats) -> tuple[Floats, float]:
    """Newton's step, and the objective's slope along it. The Hessian is tridiagonal."""
    size = len(knots)
    step, diagonal, beside = np.zeros(size), np.zeros(size), np.zeros(size)
    for k in range(size - 1):
        width = knots[k + 1] - knots[k]
        to_left, to_right, cross = _moments(values[k], values[k + 1])
        step[k] -= width * to_left
        step[k + 1] -= width * to_right
        diagonal[k] += width * (to_left - cross)
        diagonal[k + 1] += width * (to_right - cross)
        beside[k] = width * cross
    promise = 0.0
    for k in range(size):
        step[k] += weights[k]
        diagonal[k] += 1e-14 * weights[k]  # keeps the step finite where exp(f) underflows
        if k > 0:
            diagonal[k] -= beside[k - 1] ** 2 / diagonal[k - 1]
            step[k] -= beside[k - 1] * step[k - 1]
        promise += step[k] ** 2 / diagonal[k]
        step[k] /= diagonal[k]
    for k in range(size - 2, -1, -1):
        step[k] -= beside[k] / diagonal[k] * step[k + 1]
    return step, promise


@jit
def _best_bend(t: Floats, w: Floats, logs: Floats, bends: Ints) -> int:
    """The node where raising a tent between the two nearest bends helps most, or -1 for none."""
    surplus = np.zeros(len(t))  # the data's weight at each node, less the density's
    for i in range(len(t) - 1):
        to_left, to_right, _ = _moments(logs[i], logs[i + 1])
        surplus[i] += w[i] - (t[i + 1] - t[i]) * to_left
        surplus[i + 1] -= (t[i + 1] - t[i]) * to_right
    gains = np.zeros(len(t))
    best, most = -1, _TOLERANCE
    for k in range(len(bends) - 1):
        first, last = bends[k], bends[k + 1]
        rising = falling = 0.0
        for i in range(first + 1, last):
            rising += surplus[i] * (t[i] - t[first])
            gains[i] = rising / (t[i] - t[first])
        for i in range(last - 1, first, -1):
            gain = gains[i] + falling / (t[last] - t[i])
            falling += surplus[i] * (t[last] - t[i])
            if gain > most:
                best, most = i, gain
    return best


@jit
def _moments(left: float, right: float) -> tuple[float, float, float]:
    """The integrals of (1 - u) g, u g and u (1 - u) g over [0, 1], log g from left to right."""
    d = abs(right - left)
    if d < 0.01:  # the closed forms cancel: use their series
        near = 1 / 2 - d * (1 / 6 - d * (1 / 24 - d * (1 / 120 - d / 720)))
        far = 1 / 2 - d * (1 / 3 - d * (1 / 8 - d * (1 / 30 - d / 144)))
        cross = 1 / 6 - d * (1 / 12 - d * (1 / 40 - d / 180))
    else:
        drop = np.expm1(-d)
        near = (d + drop) / (d * d)
        far = -drop / d - near
        cross = (near - far) / d
    top = np.exp(max(left, right))
    if left > right:
        return top * near, top * far, top * cross
    return top * far, top * near, top * cross
