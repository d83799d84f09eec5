"""The measure of fit: how far a fit's cdf lies from the empirical one."""

import numpy as np

from ..._base.types import Floats
from ..._core.result import Fit
from ..._sample.sample import Sample

# Both over sqrt(n).
NOISE = 0.5  # about the distance that sampling leaves to a fit with the right K
SLACK = 0.25  # distances that differ by less count as equally good


def cdf_gap(fit: Fit, sample: Sample) -> tuple[Floats, Floats]:
    """Places just before and after each jump of the empirical cdf, and fitted minus empirical.

    Tied values stand for intervals, so their cdf is believed only at the edges of their slots.
    Otherwise every density would miss by half of the largest jump, and every heap would count.
    """
    x = sample.data
    if sample.rounding.tied:
        t, below = sample.slots.places, sample.weigh(sample.slots.below)
    else:
        t, below = x.values.repeat(2), x.ranks.repeat(2)[1:-1]
    return t, fit.cdf(t) - below / x.mass


def listed(sample: Sample) -> Floats:
    """The points for a user's own distance. Weights and huge counts become even quantiles."""
    return sample.data.array() if sample.listable else sample.data.quantiles()


def sup_distance(fit: Fit, sample: Sample) -> float:
    """The Kolmogorov-Smirnov distance."""
    return float(np.abs(cdf_gap(fit, sample)[1]).max())


def smallest_within(distances: dict[int, float], tau: float, slack: float) -> int:
    """The smallest K within `tau`. If there is none, the smallest within `slack` of the best."""
    best = min(distances.values())
    limit = tau if best <= tau else best + slack
    return min(k for k, distance in distances.items() if distance <= limit)


def caveat(distances: dict[int, float], k: int, tau: float, n: int | None) -> str:
    """What casts doubt on the choice `k`, if anything. `n` is None for a user's own distance."""
    best, noise = min(distances.values()), NOISE / n**0.5 if n else -np.inf
    scale = f" Sampling noise alone is about {noise:.2g} for {n:,} points." if n else ""
    if best > tau:
        return (
            f"No K up to {max(distances)} comes within tau = {tau:g}; the closest is {best:.3g}."
            f"{scale} K = {k} is the smallest that does about as well. "
            "Raise tau or k_max, or use method='auto'."
        )
    enough = smallest_within(distances, max(tau, noise), 0)
    if enough < k:
        return (
            f"tau = {tau:g} is too strict for this sample.{scale} K = {enough} is already that "
            f"close, so K = {k} may be fitting noise. Raise tau, or use method='auto'."
        )
    return ""
