"""Two reasons why a maximum-likelihood fitter widens each point into a short interval."""

import numpy as np

from .._sample.piece import Part


def half_step(part: Part) -> float:
    """Half the rounding step if the piece holds ties, or values as good as tied; otherwise 0."""
    x, step = part.x, part.resolution
    repeated = x.repeats is not None and x.repeats.max() > 1
    if len(x.values) == 1 or (part.rounded and (repeated or x.least_gap < 0.7 * step)):
        return step / 2
    return 0.0


def sliver_pad(part: Part) -> float:
    """What a few points that fell close together by chance lack, on each side, of a fair width.

    A spare knot would cut them out and gain from their spike. Many close points are no accident,
    so the width asked of them shrinks. It is 0 for nearly every piece.
    """
    if np.isinf(part.lower) and np.isinf(part.upper):
        return 0.0
    fair = 4 * part.spacing * min(1, 10 / part.x.mass)
    return max(0.0, fair - float(part.x.values[-1] - part.x.values[0])) / 2
