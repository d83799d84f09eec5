"""Multi-grid refinement: a fine local grid around each knot, and a second dynamic program.

Each piece's score depends on two neighbouring knots only. So the best of the L^(K-1) combinations
is the best path through a chain, which takes (K - 2) L^2 + 2 L fits.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._sample.sample import Sample
from .dp import TIE
from .scores import Scores


class Chain(NamedTuple):
    """One round. `links[p][a, b]` scores piece p from candidate a of one knot to b of the next."""

    radius: float
    candidates: list[Floats]
    links: list[Floats]
    knots: Floats


def refine_knots(scores: Scores, knots: Floats, size: int, radius: float | None) -> Chain:
    """The best knots among `size` candidates within `radius` of each of the current ones."""
    sample = scores.sample
    if radius is None:  # the widest windows that leave a gap between neighbours
        closest = np.diff([sample.data.values[0], *knots, sample.data.values[-1]]).min()
        radius = float(closest * (1 / 2 - 1 / (2 * size)))
    # An even size has no middle, so it drops one end: the current knot must stay a candidate.
    offsets = radius * (np.arange(size) - size // 2) / max(1, size // 2)
    edges = scores.edges(knots)
    candidates = [_window(sample, offsets, *edges[j : j + 3]) for j in range(len(knots))]

    stations = [[sample.support[0]], *(c.tolist() for c in candidates), [sample.support[1]]]
    links = [
        np.array([[scores.score(a, b) if a < b else -np.inf for b in right] for a in left])
        for left, right in pairwise(stations)
    ]
    path, total = best_path(links)
    current = sum(scores.score(a, b) for a, b in pairwise(edges))
    if total > current + TIE * (len(links) + 1):
        knots = np.array([c[i] for c, i in zip(candidates, path, strict=True)])
    return Chain(radius, candidates, links, knots)


def _window(sample: Sample, offsets: Floats, lower: float, knot: float, upper: float) -> Floats:
    """The places tried for the knot between the pieces that start at `lower` and end at `upper`."""
    places = knot + offsets[offsets != 0]
    places = sample.between_points(
        places[(places > sample.data.values[0]) & (places < sample.data.values[-1])]
    )
    places = places[places < sample.support[1]]
    left, right = sample.recorded(lower, knot).values, sample.recorded(knot, upper).values
    if right[0] - left[-1] > min(left[-1] - left[0], right[-1] - right[0]):
        # In a gap wider than a group, a knot would hug the group just to trim its kernel's tail.
        places = places[(places <= left[-1]) | (places > right[0])]
    return np.unique([knot, *places])


def best_path(links: list[Floats]) -> tuple[list[int], float]:
    """The candidate to take at each knot so that the links add up to the most, and that sum."""
    best, came_from = np.zeros(1), []
    for link in links:
        totals = best[:, None] + link
        best = totals.max(axis=0)
        came_from.append((totals >= best - TIE).argmax(axis=0))
    path = [0]
    for choice in reversed(came_from[1:]):
        path.append(int(choice[path[-1]]))
    return path[:0:-1], float(best[0])
