"""A test of the number of modes: the default rule's gain, looked up in a simulated table."""

import json
import math
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import MAX_MODES, check_int
from .._base.types import Floats
from .._display.summary import p_in_words
from .._sample.sample import Sample
from .logs import on_log_scale
from .rule import Evidence, evidence

FLAT, HIGH, LOW = 3.0, 1.0, 15.0  # nats; after a change, run tools/calibrate.py
LEAST_P = 1e-300


@dataclass(frozen=True, repr=False)
class ModeTest:
    """The result of `mode_test`. Printing it gives a sentence for a report.

    Attributes
    ----------
    k : int
        The null hypothesis is that the density has at most this many modes.
    statistic : float
        The nats that mode k + 1 gains, less an allowance for the bumps that noise makes.
    pvalue : float
        A small value is evidence of more than `k` modes. A large one does not show that there are
        only `k`: the sample may be too small.
    n : int
        The sample size; with weights, the effective one.
    """

    k: int
    statistic: float
    pvalue: float
    n: int

    def __repr__(self) -> str:
        verdict = "evidence" if self.pvalue < 0.05 else "no evidence at the 5% level"
        modes = "one mode" if self.k == 1 else f"{self.k} modes"
        return (
            f"There is {verdict} of more than {modes} (likelihood-ratio test on histograms, "
            f"n = {self.n:,}, statistic = {self.statistic:.2f}, {p_in_words(self.pvalue)})."
        )


def mode_test(
    x: ArrayLike,
    k: int = 1,
    *,
    log: bool = False,
    support: tuple[float, float] = (-np.inf, np.inf),
    nan_policy: str = "raise",
    resolution: float | str = "auto",
    counts: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> ModeTest:
    """Test whether the density has at most `k` modes, against more.

    The p-value is the largest that any of a set of simulated densities with `k` modes gives. That
    is a simulation and no theorem: the manual lists the shapes. The result is deterministic.

    Parameters
    ----------
    x : array_like, shape (n,)
        The sample of independent points, or a binned table as in `fit`.
    k : int
        The number of modes under the null hypothesis, at most 50.
    log, support, nan_policy, resolution, counts, weights
        As in `find_modes`.

    Returns
    -------
    ModeTest

    Examples
    --------
    >>> import kmodal
    >>> x = kmodal.datasets.load("geyser")
    >>> kmodal.mode_test(x).pvalue < 0.01, kmodal.mode_test(x, 2).pvalue > 0.1
    (True, True)
    """
    k = check_int("k", k, 1, MAX_MODES)
    sample = Sample.of(x, support, nan_policy, resolution, counts, weights)
    sample = on_log_scale(sample) if log else sample
    found, n = evidence(sample, k + 1), len(sample.data)
    return ModeTest(k, margins(found).item(-1), p_values(found, n, k).item(-1), n)


def margins(found: Evidence) -> Floats:
    """The gain of each further mode, less an allowance for the bumps that noise makes.

    The allowance has the parts of the default rule's. It weighs them so that the hardest shapes all
    give about the same margins, which lets one table serve them all with little loss of power.
    """
    low_bump = found.pooled**2 * (1 - found.ratios)
    return found.gains - (FLAT * found.flat + HIGH * found.ratios + LOW * low_bump)


def p_values(found: Evidence, n: int, k: int) -> Floats:
    """The p-value of each mode from 2 to k + 1."""
    pairs = zip(found.gains[:k].tolist(), margins(found)[:k].tolist(), strict=True)
    return np.array([p_value(*pair, n, fewer) for fewer, pair in enumerate(pairs, 1)])


def p_value(gain: float, margin: float, n: int, k: int) -> float:
    """The chance that mode k + 1 has such a margin, for the worst simulated shape with k modes.

    It is never below that of the gain itself, for a valley whose place was named in advance.
    """
    logs, reached, scale = _null(n, min(k, 2))
    beyond = max(0.0, margin - reached.item(-1)) / scale  # the tail is exponential
    simulated = math.exp(np.interp(margin, reached, logs) - beyond)
    return max(simulated, math.erfc(gain**0.5), LEAST_P)  # twice the gain is then chi-squared


@lru_cache(256)
def _null(n: int, k: int) -> tuple[Floats, Floats, float]:
    """Logarithms of p, the margin that has each, and the nats in which p then falls by e."""
    table = _table()
    rows, sizes = np.array(table["margins"][k - 1]), np.log(table["sizes"])
    reached = np.array([np.interp(np.log(n), sizes, column) for column in rows.T])
    return np.log(table["levels"]), reached, table["tail"]


@cache
def _table() -> dict[str, Any]:
    return json.loads(files(__package__).joinpath("null_table.json").read_text())
