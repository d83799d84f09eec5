"""Two reasons why a fitter widens each point into a short interval."""

import numpy as np

from .._sample.piece import Piece


def half_step(piece: Piece) -> float:
    """Half the rounding step if the piece holds ties, or values as good as tied; otherwise 0."""
    x, step = piece._points, piece.resolution
    repeated = x.repeats is not None and x.repeats.max() > 1
    if len(x.values) == 1 or (piece._rounded and (repeated or x.least_gap < 0.7 * step)):
        return step / 2
    return 0.0


def least_half_width(piece: Piece) -> float:
    """Half of the least width that a piece between knots is given.

    A spare knot would cut out a few points that fell close together by chance, and gain from their
    spike. Many close points are no accident, so the width asked of them shrinks.
    """
    if np.isinf(piece.lower) and np.isinf(piece.upper):
        return 0.0
    return 2 * piece.spacing * min(1, 10 / piece._points.mass)


def sliver_pad(piece: Piece) -> float:
    """What the piece's points lack of that width, on each side. It is 0 for nearly every piece."""
    values = piece._points.values
    return max(0.0, least_half_width(piece) - float(values[-1] - values[0]) / 2)
