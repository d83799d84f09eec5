"""Grenander's estimate and the adjusted KDE of one sample, each compared with the truth."""

from typing import NamedTuple

import numpy as np

from kmodal._base.checks import check_number
from kmodal._base.types import Floats
from kmodal._fitters.adjusted_kde import AdjustedKDE
from kmodal._fitters.density import Density
from kmodal._fitters.grenander import Grenander
from kmodal._sample.sample import Sample
from kmodal.datasets import Mixture


class Estimate(NamedTuple):
    """A density's height at its mode, its log-likelihood, and its L1 distance from the truth."""

    density: Density | Mixture
    peak: float
    loglik: float
    error: float | None


class Spike(NamedTuple):
    """Both fits of sorted `x`. Grenander's has its mode at `mode`, next to the value `point`."""

    x: Floats
    point: float
    mode: float
    grenander: Estimate
    adjusted: Estimate
    truth: Estimate | None


def spike(x: Floats, distance: float, truth: Mixture | None = None) -> Spike:
    """Put Grenander's mode in the gap that holds the true mode, or else the adjusted KDE's.

    It lies the fraction `distance` of that gap from the gap's left end.
    """
    if not 0 < check_number("distance", distance) < 1:
        raise ValueError(f"distance is a fraction of a gap, between 0 and 1, not {distance}.")
    sample = Sample.of(x)
    x, piece = sample.data.array(), sample.piece(-np.inf, np.inf)
    smooth, piece = AdjustedKDE().fit(piece), piece._replace(x=x)  # the spike needs the very points
    centre = truth.modes[truth.pdf(truth.modes).argmax()] if truth else smooth.mode
    after = np.clip(x.searchsorted(centre), x.searchsorted(x[0], "right"), x.searchsorted(x[-1]))
    point, mode = x[after - 1], x[after - 1] + distance * (x[after] - x[after - 1])
    if not point < mode < x[after]:
        raise ValueError("At this distance the mode is rounded onto a data point. Raise it.")

    def judge(density: Density) -> Estimate:
        error = l1_distance(density, truth) if truth else None
        return Estimate(density, density._peak, density.logpdf(x).sum(), error)

    known = Estimate(truth, truth.pdf(centre), truth.logpdf(x).sum(), 0.0) if truth else None
    return Spike(x, point, mode, judge(Grenander(mode).fit(piece)), judge(smooth), known)


def l1_distance(density: Density, truth: Mixture) -> float:
    """The integral of |density - truth|, summed over cells too narrow to hold a crossing."""
    nodes = density._origin + density._nodes
    t = np.union1d(nodes, density.ppf(np.linspace(0, 1, 1000)[1:-1]))
    return float(np.abs(np.diff([0, *(density.cdf(t) - truth.cdf(t)), 0])).sum())
