"""The log-concave maximum-likelihood fit, and what it takes to use it on real data."""

from dataclasses import dataclass

import numpy as np

from .._base.types import Floats
from .._sample.piece import Piece
from .._sample.points import Points
from .active_set import concave_logs
from .density import Density
from .widening import half_step, sliver_pad

_MAX_NODES = 600  # a larger piece may bend at about this many of its points
_FENCE = 50  # in interdecile ranges: no log-concave density puts a point this far out
_COARSE = 4  # rounding matters once the standard deviation is below this many steps


@dataclass(frozen=True)
class LogConcave:
    """The log-concave maximum-likelihood fit. It needs no bandwidth, and has no spike.

    Its logarithm is concave, and linear between data points. It is 0 outside the data's range.

    Notes
    -----
    The fit is the exact maximiser, with three exceptions.

    - Above 600 points the logarithm may bend only at a subset of them, which bounds the work.
    - Tied values are spread over their rounding intervals if the rounding is coarse (a standard
      deviation below 4 steps) or the piece ends within a step of the data. Otherwise the fit
      would pile up on a tie, or gain from the empty step at each knot. So are a few
      points that fall close together by chance and have a piece to themselves.
    - Points more than 50 interdecile ranges beyond the outer deciles get a low flat tail, and the
      log-concave part is fitted to the rest. One such point would otherwise flatten the whole fit.

    Examples
    --------
    >>> import kmodal
    >>> x = kmodal.datasets.load("geyser")
    >>> round(kmodal.fit(x, 1, fitter=kmodal.LogConcave()).loglik, 2)
    -1169.26
    """

    def fit(self, piece: Piece) -> Density:
        """The log-concave density of greatest likelihood on one piece."""
        x, origin = piece._points, float(piece._points[len(piece._points) // 2])
        lower, upper = piece.lower - origin, piece.upper - origin
        before, bulk, after = x.split(_fences(x, piece.resolution))
        nodes = _nodes(bulk, origin)
        weights = bulk.shares(origin, nodes)
        pad = sliver_pad(piece)
        if _rounding_matters(nodes, weights, lower, upper, piece.resolution):
            pad = max(pad, half_step(piece._replace()._with_points(bulk, piece._rounded)))
        if pad:
            nodes, weights = _spread(nodes, weights, lower, upper, pad)
        width = nodes[-1] - nodes[0]
        logs, bends = concave_logs((nodes - nodes[0]) / width, weights / bulk.mass)
        nodes, logs = nodes[bends], logs[bends] + np.log(bulk.mass / width)
        top = nodes[logs > logs.max() - 1e-6]
        nodes, logs = _with_shelf(nodes, logs, x.values[0] - origin, before.mass)
        nodes, logs = _with_shelf(-nodes[::-1], logs[::-1], origin - x.values[-1], after.mass)
        mode = min(max(origin + (top[0] + top[-1]) / 2, piece.lower), piece.upper)
        return Density(-nodes[::-1], logs[::-1].copy(), origin, _mode=mode)


def _fences(x: Points, resolution: float) -> Floats:
    """The points outside these two are wild outliers."""
    low, high = x[len(x) // 10], x[-1 - len(x) // 10]
    reach = (_FENCE + 1e-3) * max(high - low, resolution)  # rounded data never sit on the fence
    return np.array([low - reach, np.nextafter(high + reach, np.inf)])


def _nodes(x: Points, origin: float) -> Floats:
    """The points at which the logarithm may bend: all, or evenly many with extra in the tails."""
    n = len(x)
    if max(n, len(x.values)) <= _MAX_NODES:
        return _apart(x.values - origin)
    even = np.arange(_MAX_NODES) * (n - 1) // (_MAX_NODES - 1)
    tail = (1.3 ** np.arange(np.log(n / 100) / np.log(1.3))).astype(np.int64)
    return _apart(x[np.sort(np.concatenate((even, tail, n - 1 - tail)))] - origin)


def _apart(x: Floats) -> Floats:
    """Sorted `x` without ties and near-ties. Both ends stay."""
    kept = x[np.append(True, np.diff(x) > 1e-9 * (x[-1] - x[0]))]
    kept[-1] = x[-1]
    return kept


def _rounding_matters(
    nodes: Floats, weights: Floats, lower: float, upper: float, step: float
) -> bool:
    shares = weights / weights.sum()
    deviation = np.sqrt(shares @ (nodes - shares @ nodes) ** 2)
    clearance = min(nodes[0] - lower, upper - nodes[-1])
    return bool(deviation < (_COARSE - 1e-3) * step or clearance < 0.99 * step)


def _spread(
    values: Floats, weights: Floats, lower: float, upper: float, pad: float
) -> tuple[Floats, Floats]:
    """Spread each value's weight over its rounding interval, by the trapezoid rule."""
    starts, stops = np.maximum(values - pad, lower), np.minimum(values + pad, upper)
    segments = 8 if len(values) <= _MAX_NODES // 8 else 2
    points = np.linspace(starts, stops, segments + 1).ravel()
    shares = np.outer([0.5, *[1] * (segments - 1), 0.5], weights / segments).ravel()
    order = points.argsort()
    nodes = _apart(points[order])
    return nodes, Points(points[order], masses=shares[order]).shares(0.0, nodes)


def _with_shelf(nodes: Floats, logs: Floats, first: float, count: float) -> tuple[Floats, Floats]:
    """Add a flat tail on the left, reaching to `first`, that holds `count` points."""
    if count == 0 or first >= nodes[0]:
        return nodes, logs
    level = min(np.log(count / (nodes[0] - first)), logs[0])
    return np.append([first, nodes[0]], nodes), np.append([level, level], logs)
