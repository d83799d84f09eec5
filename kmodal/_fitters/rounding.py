"""Two reasons why a maximum-likelihood fitter widens each point into a short interval."""

import numpy as np

from .._base.sample import Piece


def half_step(piece: Piece) -> float:
    """Half the rounding step if the piece holds ties, or values as good as tied; otherwise 0."""
    tied = len(piece.x) == 1 or np.diff(piece.x).min() < 0.7 * piece.resolution
    return piece.resolution / 2 if tied else 0.0


def sliver_pad(piece: Piece) -> float:
    """What a few points that fell close together by chance lack, on each side, of a fair width.

    A spare knot would cut them out and gain from their spike. Many close points are no accident,
    so the width asked of them shrinks. It is 0 for nearly every piece.
    """
    if np.isinf(piece.lower) and np.isinf(piece.upper):
        return 0.0
    fair = 4 * piece.spacing * min(1, 10 / len(piece.x))
    return max(0.0, fair - float(piece.x[-1] - piece.x[0])) / 2
