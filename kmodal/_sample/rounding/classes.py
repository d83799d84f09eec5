"""A binned table: its classes say outright where the points may have come from."""

from typing import NamedTuple

import numpy as np

from ..._base.types import Floats, Ints


class Classes(NamedTuple):
    """The classes that hold points. An open one has been given an end."""

    left: Floats
    right: Floats
    counts: Ints

    @classmethod
    def of(cls, counts: Ints, edges: Floats, support: tuple[float, float]) -> "Classes":
        """Close the open classes, and keep every class within the support."""
        held = np.flatnonzero(counts)
        left, right, counts = edges[held], edges[held + 1], counts[held]
        if right[0] <= support[0] or left[-1] >= support[1]:
            raise ValueError(
                f"The classes run from {left[0]:g} to {right[-1]:g}, outside support="
                f"({support[0]:g}, {support[1]:g}). Widen the support, or remove those classes."
            )
        span = np.ptp(edges[np.isfinite(edges)])
        widths = np.minimum(right - left, span)

        def reach(end: int, inner: int) -> float:
            """Far enough to stand half as high as its neighbour, so that it makes no mode."""
            return min(widths[inner] * max(1, 2 * counts[end] / counts[inner]), 10 * span)

        if np.isinf(left[0]):  # "under 10" seldom means below 0
            left[0] = max(right[0] - reach(0, 1), 0 if right[0] > 0 else -np.inf)
        if np.isinf(right[-1]):
            right[-1] = left[-1] + reach(-1, -2)
        return cls(left.clip(*support), right.clip(*support), counts)

    @property
    def middles(self) -> Floats:
        """What stands for each class's points in a likelihood."""
        return self.left + (self.right - self.left) / 2
