"""Grenander's estimator: the unimodal density of greatest likelihood.

Left of the mode it is the slope of the greatest convex minorant of the empirical cdf. The right
side is the mirror image, so one routine serves both. A single sweep finds the minorant of every
prefix of the data, after which trying a mode costs next to nothing.
"""

from dataclasses import dataclass

import numpy as np

from .._base.checks import check_number
from .._base.density import Density
from .._base.jit import jit
from .._base.sample import Piece
from .._base.types import Floats, Ints
from .rounding import half_step, sliver_pad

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
    origin = float(piece.x[len(piece.x) // 2])
    x, lower, upper = piece.x - origin, piece.lower - origin, piece.upper - origin
    pad = max(half_step(piece), sliver_pad(piece))
    modes = _candidates(x, lower, upper, pad)
    nodes, logs, mode = _steps(x, lower, upper, pad, modes, x.searchsorted(modes))
    return Density(nodes, logs, origin, _mode=min(max(origin + mode, piece.lower), piece.upper))


def _with_known_mode(piece: Piece, wanted: float) -> Density:
    mode = min(max(wanted, piece.lower), piece.upper)
    x, lower, upper = piece.x - mode, piece.lower - mode, piece.upper - mode
    pad = 0.0
    if mode != wanted:  # the top is at a knot, which must gain nothing by hugging a point
        pad = max(half_step(piece), sliver_pad(piece))
        before, after = _margins(x, pad)
        x = np.maximum(x, before) if wanted < mode else np.minimum(x, -after)
    n_left, n_not_right = int(x.searchsorted(0.0)), int(x.searchsorted(0.0, "right"))
    if n_left < n_not_right:
        pad = piece.resolution / 2
        n_left = 0 if lower == 0 else len(x) if upper == 0 else (n_left + n_not_right) // 2
    nodes, logs, _ = _steps(x, lower, upper, pad, np.zeros(1), np.array([n_left]))
    return Density(nodes, logs, mode, _mode=mode)


def _run_length(n: int) -> int:
    """How many neighbouring gaps compete to hold one candidate mode."""
    return max(4, int(n**0.5 / 2))


def _margins(x: Floats, pad: float) -> tuple[float, float]:
    """How far before the first point, and after the last, a monotone fit puts its mode."""
    run = _run_length(len(x))
    first, last = np.diff(x[: run + 1]), np.diff(x[-run - 1 :])[::-1]
    before, after = (
        pad if not gaps.size or gaps[0] <= _TIE * pad else max(pad, gaps.max() / 2)
        for gaps in (first, last)
    )
    return before, after


def _candidates(x: Floats, lower: float, upper: float, pad: float) -> Floats:
    """A grid of modes that follows the data and keeps clear of every point."""
    n = len(x)
    least = max(1e-4 * (x[-1 - n // 4] - x[n // 4]) / n, _TIE * pad)  # narrower is a near-tie
    before, after = _margins(x, pad)
    inner = _widest_gaps(x, _run_length(n), least)
    modes = [inner[(inner - lower > 0.9 * pad) & (upper - inner > 0.9 * pad)]]
    if min(before, x[0] - lower) > max(0.9 * before, least / 2):
        modes.append(np.array([max(x[0] - before, lower)]))
    if min(after, upper - x[-1]) > max(0.9 * after, least / 2):
        modes.append(np.array([min(x[-1] + after, upper)]))
    grid = np.sort(np.concatenate(modes))
    if grid.size:
        return grid
    return np.array([(max(x[0] - pad, lower) + min(x[-1] + pad, upper)) / 2])


def _steps(
    x: Floats, lower: float, upper: float, pad: float, modes: Floats, n_left: Ints
) -> tuple[Floats, Floats, float]:
    """The table of the fit at the best of the sorted `modes`, and that mode.

    Every point first moves away from the mode by `pad`, to the far end of its rounding interval.
    """
    left, right, n_right = x - pad, -pad - x[::-1], len(x) - n_left
    left[: left.searchsorted(lower)] = lower
    right[: right.searchsorted(-upper)] = -upper
    scores = _sweep(left, modes, n_left)[0]
    scores += _sweep(right, -modes[::-1], n_right[::-1].copy())[0][::-1]
    best = int(np.argmax(scores >= scores.max() - _TIE * len(x) ** 0.5))
    mode = float(modes[best])
    starts, rising = _blocks(left, mode, n_left[best])
    stops, falling = _blocks(right, -mode, n_right[best])
    edges = np.concatenate((starts, [mode], -stops[::-1]))
    logs = np.concatenate((rising, falling[::-1]))
    return edges.repeat(2)[1:-1], logs.repeat(2), mode


def _blocks(x: Floats, mode: float, count: int) -> tuple[Floats, Floats]:
    """Where each block on the left of the mode starts, and the logarithm of its height."""
    corners = _sweep(x, np.array([mode]), np.array([count]))[1]
    heights = np.diff(np.append(corners, count)) / np.diff(np.append(x[corners], mode))
    return x[corners], np.maximum.accumulate(np.log(heights))  # level up to the last bit, too


@jit
def _widest_gaps(x: Floats, run: int, least: float) -> Floats:
    """The middle of the widest gap in each run of gaps, if it is wider than `least`."""
    middles = np.empty(len(x) // run + 1)
    found = 0
    for start in range(0, len(x) - 1, run):
        widest = least
        stop = min(start + run, len(x) - 1)
        for i in range(max(0, stop - run), stop):  # the last run overlaps, to be of full length
            if x[i + 1] - x[i] > widest * (1 + _TIE):
                widest = x[i + 1] - x[i]
                middles[found] = x[i] + widest / 2
        found += widest > least
    return middles[:found]


@jit
def _sweep(x: Floats, modes: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """Fit a rising density to the first `counts[m]` points, ending at `modes[m]`, for every m.

    A stack holds the first point of each block: the corners of the convex minorant so far.
    Returns each mode's log-likelihood, up to a constant, and the corners for the last mode.
    """
    corners, totals = np.empty(len(x), np.int64), np.empty(len(x) + 1)
    scores, totals[0] = np.zeros(len(modes)), 0.0
    size = kept = scored = done = 0  # totals[j] is the score of j blocks, known up to j = scored
    for m in range(len(modes)):
        for i in range(done, counts[m] + 1):
            end, kept = x[i] if i < counts[m] else modes[m], size
            while kept > 1:  # the block that stops at `end` absorbs the higher ones before it
                before, start = corners[kept - 2], corners[kept - 1]
                if (start - before) * (end - x[start]) < (i - start) * (x[start] - x[before]):
                    break
                kept -= 1
            if i < counts[m]:  # a mode is only tried, and leaves the stack as it was
                corners[kept], size, scored = i, kept + 1, min(scored, max(kept - 1, 0))
        done = counts[m]
        for j in range(scored, kept - 1):
            count = corners[j + 1] - corners[j]
            totals[j + 1] = totals[j] + count * np.log(count / (x[corners[j + 1]] - x[corners[j]]))
            scored = j + 1
        if kept:
            start = corners[kept - 1]
            count = done - start
            scores[m] = totals[kept - 1] + count * np.log(count / (modes[m] - x[start]))
    return scores, corners[:kept]
