"""The data of one modal interval: as a user's fitter gets them, and as kmodal's own do."""

from typing import NamedTuple

from .._base.types import Floats
from .points import Points


class Piece(NamedTuple):
    """What a fitter is given: the data of one modal interval.

    Attributes
    ----------
    x : ndarray
        The points in the interval, sorted and read-only. They may all be equal. Heaped or
        unevenly rounded values come spread over the stretches that they stand for, and counted
        values come repeated. Weighted data, and counts that add up to more than 20 million, come
        as even quantiles: as many as the data are worth, up to 20,000.
    lower, upper : float
        The ends of the interval. Either may be infinite.
    resolution : float
        The whole sample's finest step, above 0. Detail finer than this is not in the data.
    spacing : float
        The whole sample's median gap between neighbouring points; 0 if most are tied.
    """

    x: Floats
    lower: float
    upper: float
    resolution: float
    spacing: float = 0.0


class Part(NamedTuple):
    """A `Piece` whose points are counted, not listed.

    `rounded` is False if its points are known to stand for no intervals: exact, or spread already.
    """

    x: Points
    lower: float
    upper: float
    resolution: float
    spacing: float
    rounded: bool = True

    @classmethod
    def of(cls, piece: "Piece | Part") -> "Part":
        """Count the points, if that is still to do."""
        return piece if isinstance(piece, Part) else cls(Points.of(piece.x), *piece[1:])
