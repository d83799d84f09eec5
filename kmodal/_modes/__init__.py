"""Modes and valleys: smooth the sample piece by piece, and keep the peaks that earned their place.

The likelihood hardly cares where a knot lies, so the knots of `fit` follow noise. Here the knots
only say where one bandwidth gives way to the next, and the valleys are read off the curve.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import MAX_MODES, check_int
from .._base.types import Floats, Ints
from .._display import notes as _notes
from .._fitters.density import Density, add_tails
from .._sample.histogram import dips, sample_roughness
from .._sample.points import Points
from .._sample.sample import Sample
from . import rule
from .result import Modes
from .shape import peaks_of, project, slide, valleys_of
from .smooth import bandwidths, floors, smooth

__all__ = ["Modes", "find_modes", "modes_of"]

K_MAX = 8
NARROW, TRIES = 0.75, 12  # how the bandwidths shrink around a mode that smoothing has hidden


def find_modes(
    x: ArrayLike,
    k: int | None = None,
    *,
    support: tuple[float, float] = (-np.inf, np.inf),
    nan_policy: str = "raise",
    resolution: float | str = "auto",
    counts: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> Modes:
    """Find the modes of a sample, the valleys between them, and a continuous density.

    Parameters
    ----------
    x : array_like, shape (n,)
        The sample. It is never changed. Masked values are left out. Or a binned table, as in `fit`.
    k : int, optional
        The most modes to allow, at most 50. If the data show fewer, so does the answer, with a
        note. By default, the number that the default rule of `select` accepts, up to 8.
    support, nan_policy, resolution, counts, weights
        As in `fit`.

    Returns
    -------
    Modes

    Examples
    --------
    >>> import kmodal
    >>> found = kmodal.find_modes(kmodal.datasets.load("geyser"))
    >>> found.modes.round(), found.knots.round()
    (array([52., 79.]), array([66.]))
    """
    k = None if k is None else check_int("k", k, 1, MAX_MODES)
    return modes_of(Sample.of(x, support, nan_policy, resolution, counts, weights), k)


def modes_of(sample: Sample, k: int | None) -> Modes:
    """`find_modes`, for a checked sample."""
    if k == 1:
        return _trace(sample, 1, _Seeds(np.empty(0), np.empty((0, 2))), sample_roughness(sample))
    evidence = rule.evidence(sample, K_MAX + 1 if k is None else k)
    wanted = min(evidence.k, K_MAX) if k is None else k
    seeds = _seeds(sample, evidence, wanted)
    found = _trace(sample, wanted, seeds, sample_roughness(sample))
    caveats = [] if k else _notes.on_choice(sample)
    if k is None and evidence.k > K_MAX:
        caveats.append(
            f"K reached its upper limit of {K_MAX}. The data show more: give a larger k."
        )
    elif found.k < wanted:
        asked = "allowed" if k else "that the rule counted"
        caveats.append(f"The smoothed data show only {found.k} of the {wanted} modes {asked}.")
    if found.k > evidence.k:
        caveats.append(f"The default rule accepts only {evidence.k} of these {found.k} modes.")
    return replace(found, _caveats=tuple(caveats))


class _Seeds(NamedTuple):
    """The knots to start from, and a row with the two ends of each mode that must be kept."""

    knots: Floats
    earned: Floats


def _seeds(sample: Sample, evidence: rule.Evidence, k: int) -> _Seeds:
    """Read them off the histogram on which the dynamic program shows the modes most clearly."""

    def clearest(k: int) -> tuple[Floats, Floats]:
        sizes = np.array([len(bins.counts) for bins in evidence.histograms])
        clarity = np.log(evidence.each[:, : k - 1] + 0.01).sum(axis=1) - (k - 1) * np.log(sizes) / 4
        best = int(clarity.round(6).argmax())
        ends = sample.cells_at(np.array([0, sample.n_cells])).edges
        edges = np.concatenate((ends[:1], evidence.histograms[best].cuts, ends[1:]))
        return edges, evidence.heights[best][k - 1]

    edges, heights = clearest(k)
    low, high = (edges[side + 1] for side in dips(heights))
    knots = low + (high - low) / 2
    if evidence.k == 1:
        return _Seeds(knots, np.empty((0, 2)))
    edges, heights = clearest(min(k, evidence.k))
    left, right = dips(heights)
    earned = []
    for i, (start, stop) in enumerate(zip([0, *right + 1], [*left + 1, len(heights)], strict=True)):
        level = max(heights[left[max(0, i - 1) : i + 1] + 1], default=0)
        above = start + np.flatnonzero(heights[start:stop] > level)
        earned.append(edges[[above[0], above[-1] + 1]])
    return _Seeds(knots, np.array(earned))


def _trace(sample: Sample, k: int, seeds: _Seeds, roughness: float) -> Modes:
    """Smooth, keep `k` peaks and find their valleys. Then do it again, from those valleys."""
    origin = float(sample.points[len(sample.points) // 2])  # data far from 0 keep their digits
    x, earned, knots = sample.points.shifted(-origin), seeds.earned - origin, seeds.knots - origin
    lower, upper = (end - origin for end in sample.support)
    for _ in range(1 + (k > 1)):
        knots = _with_points_between(x, knots)
        widths = bandwidths(x, knots, sample.resolution, roughness)
        floor = floors(sample, x, knots)
        for _ in range(TRIES):
            nodes, values = smooth(x, knots, widths, lower, upper, floor)
            peaks, lost = _choose(x, nodes, values, earned, k, sample.min_points)
            if not len(lost):
                break
            hidden = knots.searchsorted(lost.mean(axis=1))
            widths[np.unique(np.clip(np.add.outer(hidden, [-1, 0, 1]), 0, len(knots)))] *= NARROW
        values, valleys = project(nodes, values, peaks)
        nodes = slide(nodes, values, np.append(peaks, valleys))
        knots = nodes[valleys]
    table, logs, *tails = add_tails(nodes, values, lower, upper)
    density = Density(table, logs, origin, (tails[0], tails[1]))
    modes = np.clip(origin + nodes[peaks], *sample.support)
    cuts = origin + knots  # far from 0, one that was rounded down might land on a point
    cuts = np.where(cuts - origin < knots, np.nextafter(cuts, np.inf), cuts)
    return Modes(sample, cuts, modes, density)


def _with_points_between(x: Points, knots: Floats) -> Floats:
    """The knots, less any that would leave a piece with fewer than two points."""
    ranks = x.rank(knots)
    return knots[(np.diff(ranks, prepend=0) >= 2) & (ranks <= x.mass - 2)]


def _choose(
    x: Points, nodes: Floats, values: Floats, earned: Floats, k: int, least: int
) -> tuple[Ints, Floats]:
    """At most `k` peaks: the largest within each earned mode, then the largest of the others.

    Also returns the earned modes that hold no peak.
    """
    peaks, areas = peaks_of(nodes, values)
    peaks = peaks[np.argsort(-areas, kind="stable")]
    inside = (nodes[peaks] >= earned[:, :1]) & (nodes[peaks] <= earned[:, 1:])
    held = inside.any(axis=1)
    chosen = np.unique(peaks[inside.argmax(axis=1)[held]]) if held.any() else peaks[:1]
    for peak in peaks[~np.isin(peaks, chosen)]:
        if len(chosen) == k:
            break
        more = np.sort(np.append(chosen, peak))
        cuts = x.rank(nodes[valleys_of(nodes, values, more)])
        if np.diff([0, *cuts, x.mass]).min() >= least:  # a stray point or two make no mode
            chosen = more
    return chosen, earned[~held]
