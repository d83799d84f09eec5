"""`find_modes`: count the modes, draw a curve that has them, and say how sure the count is."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import MAX_MODES, check_int
from .._display import notes
from .._sample.rounding import Rounding
from .._sample.rounding.limits import FEW_VALUES
from .._sample.sample import Sample
from . import rule
from .curve import trace
from .logs import on_log_scale
from .result import Modes
from .seeds import seeds
from .testing import p_values

K_MAX = 8
CLOSE = 1.5  # a call is close if a mode's gain is within this factor of the gain required


def find_modes(
    x: ArrayLike,
    k: int | None = None,
    *,
    log: bool = False,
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
        The most modes to allow, at most 50. If the data show more, those that hold the most points
        above their valleys are kept. If they show fewer, so does the answer, with a note. By
        default, the number that the default rule of `select` accepts, up to 8.
    log : bool
        Whether to find the modes of log x. All values must be above 0. The modes, the knots and
        the distribution are still given in the unit of `x`.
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
    (array([51., 79.]), array([66.]))
    """
    k = None if k is None else check_int("k", k, 1, MAX_MODES)
    sample = Sample.of(x, support, nan_policy, resolution, counts, weights)
    if log:
        return Modes._of_logs(sample, modes_of(on_log_scale(sample), k))
    return modes_of(sample, k)


def modes_of(sample: Sample, k: int | None, sharp: tuple[bool, bool] | None = None) -> Modes:
    """`find_modes`, for a checked sample. `sharp` says which ends are edges, if that is known."""
    most = max(k or 0, K_MAX)
    evidence = tested = rule.evidence(sample, most + 1)
    if k == len(sample.data.values) <= FEW_VALUES and sample.rounding.heaps is not None:
        # As many modes as values were asked for, so the gaps between them are no rounding.
        apart = Rounding.of(sample.data.unweighted(), sample.data.least_gap / 10)
        sample = replace(sample, rounding=apart)
        evidence = rule.evidence(sample, most + 1)
    counted = min(evidence.k, most)
    wanted, rough = k or counted, evidence.histograms.roughness
    curve = trace(sample, rough, wanted, *seeds(sample, evidence, counted, wanted), sharp)
    found, rival = len(curve.modes), None
    caveats = _caveats(sample, k, tested.k, found)
    if k is None and (other := _close_call(evidence, counted)):
        rival = trace(sample, rough, other, *seeds(sample, evidence, other, other))
        caveats.append(
            f"K = {found} is a close call: a slightly different sample could give K = {other}."
        )
    return Modes(sample, *curve, tuple(caveats), p_values(tested, len(sample.data), found), rival)


def _close_call(evidence: rule.Evidence, k: int) -> int | None:
    """The number of modes that the rule nearly chose in place of `k`, if there is one."""
    ratios = (evidence.gains / evidence.required).tolist()
    doubts = {fewer + 1: ratio for fewer, ratio in enumerate(ratios[: k - 1])}
    if k < K_MAX:
        doubts[k + 1] = 1 / max(ratios[k - 1], 1e-9)
    other = min(doubts, key=doubts.__getitem__)
    return other if doubts[other] < CLOSE else None


def _caveats(sample: Sample, k: int | None, accepted: int, found: int) -> list[str]:
    """Notes on the `found` modes, given those asked for and those that the rule `accepted`."""
    caveats = [] if k else notes.on_choice(sample)
    if k is None and accepted > K_MAX:
        caveats.append(
            f"K reached its upper limit of {K_MAX}. The data show more: give a larger k."
        )
    elif found < (k or accepted):
        asked = "allowed" if k else "that the rule counted"
        caveats.append(f"The smoothed data show only {found} of the {k or accepted} modes {asked}.")
    if found > accepted:
        caveats.append(f"The default rule accepts only {accepted} of these {found} modes.")
    return caveats
