"""Grenander's estimator: the unimodal density of greatest likelihood.

Left of the mode it is the slope of the greatest convex minorant of the empirical cdf. The right
side is the mirror image, so one routine, in `minorant`, serves both.
"""

from dataclasses import dataclass

import numpy as np

from .._base.checks import check_number
from .._base.types import Floats, Ints
from .._sample.piece import Piece
from .._sample.points import Points
from .density import Density
from .minorant import Side, widest_gaps
from .widening import half_step, sliver_pad

_TIE = 1e-6  # closer contests go to the first candidate, so that rounding error decides nothing


@dataclass(frozen=True)
class Grenander:
    """The unimodal maximum-likelihood fit: a step function, found in O(n).

    Parameters
    ----------
    mode : float, optional
        A known mode. The fit is then the exact maximiser for the piece's points, whose spike grows
        without bound as the mode nears one. By default the mode is the best of about 2 sqrt(n)
        candidates, each in the middle of the widest gap among a run of neighbouring points.

    Notes
    -----
    Tied values are read as rounded, each standing for its whole rounding interval, unless the
    mode is given. A mode given exactly on a data point has no maximiser, so the values are read
    as rounded then too. A piece that does not contain the given mode is monotone towards it.
    Heaped or unevenly rounded values reach every fitter spread out, unless ``resolution=0``.

    Examples
    --------
    >>> import kmodal
    >>> fit = kmodal.fit([0, 2, 4, 5], 1, fitter=kmodal.Grenander(mode=2.5))
    >>> fit.pdf([1, 2.25, 3]).round(3).tolist()
    [0.125, 0.5, 0.2]
    """

    mode: float | None = None

    def __post_init__(self) -> None:
        if self.mode is not None:
            object.__setattr__(self, "mode", check_number("mode", self.mode))

    def fit(self, piece: Piece) -> Density:
        """The step density of greatest likelihood on one piece."""
        if self.mode is None:
            return _with_best_mode(piece)
        return _with_known_mode(piece, self.mode)


def _with_best_mode(piece: Piece) -> Density:
    x, origin = piece._points, float(piece._points[len(piece._points) // 2])
    pad = max(half_step(piece), sliver_pad(piece))
    modes, index = _candidates(x, origin, piece.lower - origin, piece.upper - origin, pad)
    nodes, logs, mode = _steps(piece, origin, pad, modes, x.ranks[index])
    return Density(nodes, logs, origin, _mode=min(max(origin + mode, piece.lower), piece.upper))


def _with_known_mode(piece: Piece, wanted: float) -> Density:
    mode = min(max(wanted, piece.lower), piece.upper)
    x, lower, upper = piece._points.values - mode, piece.lower - mode, piece.upper - mode
    pad = 0.0
    if mode != wanted:  # the top is at a knot, which must gain nothing by hugging a point
        pad = max(half_step(piece), sliver_pad(piece))
        before, after = _margins(piece._points, pad)
        x = np.maximum(x, before) if wanted < mode else np.minimum(x, -after)
    moved = Points(x, masses=piece._points.masses)
    n_left, n_not_right = moved.ranks[[x.searchsorted(0.0), x.searchsorted(0.0, "right")]]
    if n_left < n_not_right:
        pad = piece.resolution / 2
        middle = n_left + (n_not_right - n_left) // 2
        n_left = 0.0 if lower == 0 else moved.mass if upper == 0 else middle
    piece = piece._replace(lower=lower, upper=upper)._with_points(moved, piece._rounded)
    nodes, logs, _ = _steps(piece, 0.0, pad, np.zeros(1), np.array([n_left]))
    return Density(nodes, logs, mode, _mode=mode)


def _run_length(x: Points) -> int:
    """How many neighbouring gaps compete to hold one candidate mode."""
    return max(4, int(x.mass**0.5 / 2))


def _margins(x: Points, pad: float) -> tuple[float, float]:
    """How far before the first point, and after the last, a monotone fit puts its mode."""
    margins = []
    for side in x, x.mirrored():
        gaps = np.diff(side.values[: side.ranks.searchsorted(side.ranks[0] + _run_length(x) + 1)])
        tied = not gaps.size or side.counts[0] > 1 or gaps[0] <= _TIE * pad
        margins.append(pad if tied else max(pad, gaps.max() / 2))
    return margins[0], margins[1]


def _candidates(
    x: Points, origin: float, lower: float, upper: float, pad: float
) -> tuple[Floats, Ints]:
    """A grid of modes that follows the data and keeps clear of every point.

    Also returns the number of values on the left of each.
    """
    n, first, last = len(x), x.values[0] - origin, x.values[-1] - origin
    least = max(1e-4 * (x[-1 - n // 4] - x[n // 4]) / n, _TIE * pad)  # narrower is a near-tie
    before, after = _margins(x, pad)
    before, after = first - (first - before), (last + after) - last  # 0 if floats are too coarse
    index = widest_gaps(x.values, x.ranks, _run_length(x), least, 1 + _TIE)
    modes = x.values[index - 1] - origin + (x.values[index] - x.values[index - 1]) / 2
    clear = (modes - lower > 0.9 * pad) & (upper - modes > 0.9 * pad)
    modes, index = modes[clear], index[clear]
    if min(before, first - lower) > max(0.9 * before, least / 2):
        modes, index = np.append(max(first - before, lower), modes), np.append(0, index)
    if min(after, upper - last) > max(0.9 * after, least / 2):
        modes, index = np.append(modes, min(last + after, upper)), np.append(index, len(x.values))
    if not modes.size:
        modes = np.array([(max(first - pad, lower) + min(last + pad, upper)) / 2])
        index = (x.values - origin).searchsorted(modes)
    order = index.argsort()
    return modes[order], index[order]


def _steps(
    piece: Piece, origin: float, pad: float, modes: Floats, ranks: Floats
) -> tuple[Floats, Floats, float]:
    """The table of the fit at the best of the sorted `modes`, and that mode.

    `ranks` says which points lie on the left of each, on the scale of `Points.ranks`.
    """
    x = piece._points
    left = Side(x, origin, pad, piece.lower - origin, modes, ranks)
    right = Side(x.mirrored(), -origin, pad, origin - piece.upper, -modes[::-1], -ranks[::-1])
    scores = left.scores + right.scores[::-1]
    best = int(np.argmax(scores >= scores.max() - _TIE * x.mass**0.5))
    (starts, rising), (stops, falling) = left.blocks(best), right.blocks(-1 - best)
    edges = np.concatenate((starts, [modes[best]], -stops[::-1]))
    logs = np.concatenate((rising, falling[::-1]))
    return edges.repeat(2)[1:-1], logs.repeat(2), float(modes[best])
