"""The data of one modal interval, as a fitter gets them."""

from functools import cached_property
from typing import NamedTuple

from .._base.types import Floats
from .points import Points


class _Fields(NamedTuple):
    x: Floats
    lower: float
    upper: float
    resolution: float
    spacing: float = 0.0


class Piece(_Fields):
    """What a fitter is given: the data of one modal interval, as a named tuple.

    Attributes
    ----------
    x : ndarray
        The points in the interval, sorted and read-only. They may all be equal. Heaped or
        unevenly rounded values come spread over the intervals that they stand for, and counted
        values come repeated. Weighted data, and counts that add up to more than 20 million, come
        as even quantiles: as many as the data are worth, up to 20,000.
    lower, upper : float
        The ends of the interval. Either may be infinite.
    resolution : float
        The whole sample's finest step, above 0. Detail finer than this is not in the data.
    spacing : float
        The whole sample's median gap between neighbouring points; 0 if most are tied.
    """

    _rounded = True  # False if the points stand for no intervals: they are exact, or spread already

    @cached_property
    def _points(self) -> Points:
        """`x` as distinct values with counts, which is what kmodal's own fitters read."""
        return Points.of(self.x)

    def _with_points(self, points: Points, rounded: bool) -> "Piece":
        """This piece, with its counted points known already."""
        vars(self).update(_points=points, _rounded=rounded)
        return self
