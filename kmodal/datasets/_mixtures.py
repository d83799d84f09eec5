"""Mixtures with a known density and known modes, for simulations."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import check_choice
from .._base.types import Floats, Seed

FAMILIES = ("normal", "laplace")


@dataclass(frozen=True, init=False)
class Mixture:
    """A mixture of normal or Laplace components. It may have fewer modes than components.

    Parameters
    ----------
    weights, centres, sds : array_like
        One value for each component, or one for all. The weights are scaled to sum to 1.
        A Laplace component with standard deviation `sd` has scale ``sd / sqrt(2)``.
    family : {"normal", "laplace"}

    Examples
    --------
    >>> Mixture([1, 1], [0, 1.5], [1, 1]).n_modes
    1
    >>> Mixture([1, 1], [0, 4], [1, 1]).valleys.round(6)
    array([2.])
    """

    weights: tuple[float, ...]
    centres: tuple[float, ...]
    sds: tuple[float, ...]
    family: str

    def __init__(
        self, weights: ArrayLike, centres: ArrayLike, sds: ArrayLike, family: str = "normal"
    ) -> None:
        try:
            table = np.array(np.broadcast_arrays(np.atleast_1d(weights), centres, sds), dtype=float)
        except (TypeError, ValueError):
            table = np.empty(0)
        if table.ndim != 2 or table.size == 0 or not np.isfinite(table).all():
            raise ValueError("weights, centres and sds must list one finite number per component.")
        if table[0].min() < 0 or table[0].max() == 0 or table[2].min() <= 0:
            raise ValueError("Every sd must be above 0, and the weights at least 0 and not all 0.")
        table[0] /= table[0].sum()
        for name, row in zip(("weights", "centres", "sds"), table, strict=True):
            object.__setattr__(self, name, tuple(row.tolist()))
        object.__setattr__(self, "family", check_choice("family", family, FAMILIES))

    def logpdf(self, t: ArrayLike) -> Any:
        """The logarithm of the density at `t`."""
        return np.logaddexp.reduce(self._log_terms(self._standardise(t)), axis=-1)

    def pdf(self, t: ArrayLike) -> Any:
        """The density at `t`."""
        return np.exp(self.logpdf(t))

    def cdf(self, t: ArrayLike) -> Any:
        """The probability of a value at most `t`."""
        from scipy.special import ndtr

        z = self._standardise(t)
        if self.family == "normal":
            return ndtr(z) @ self.weights
        tail = np.exp(-np.sqrt(2) * np.abs(z)) / 2
        return np.where(z < 0, tail, 1 - tail) @ self.weights

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Any:
        """Random draws. The same `random_state` gives the same draws."""
        rng = np.random.default_rng(random_state)
        which = rng.choice(len(self.weights), size, p=self.weights)
        z = rng.normal(size=size) if self.family == "normal" else rng.laplace(0, 0.5**0.5, size)
        return np.take(self.centres, which) + np.take(self.sds, which) * z

    @property
    def modes(self) -> Floats:
        """The local maxima of the density, in increasing order."""
        return self._turning_points[::2].copy()

    @property
    def valleys(self) -> Floats:
        """The local minimum between each two modes."""
        return self._turning_points[1::2].copy()

    @property
    def n_modes(self) -> int:
        """The number of modes."""
        return len(self.modes)

    def _standardise(self, t: ArrayLike) -> Floats:
        return (np.asarray(t, dtype=float)[..., None] - self.centres) / self.sds

    def _log_terms(self, z: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            heights = np.log(np.divide(self.weights, self.sds))
            if self.family == "normal":
                return heights - z**2 / 2 - np.log(2 * np.pi) / 2
        return heights - np.sqrt(2) * np.abs(z) - np.log(2) / 2

    def _rising(self, t: Floats) -> Any:
        """Whether the log density rises at `t`. The density itself underflows in deep valleys."""
        z = self._standardise(t)
        terms = self._log_terms(z)
        shares = np.exp(terms - terms.max(axis=-1, keepdims=True))
        pulls = -(z if self.family == "normal" else np.sign(z)) / self.sds
        return (shares * pulls).sum(axis=-1) > 0

    @cached_property
    def _turning_points(self) -> Floats:
        """Modes and valleys in turn: bracketed on a grid around every component, then bisected."""
        reach = np.concatenate((np.geomspace(1e-7, 0.01, 6), np.linspace(0.02, 8, 400)))
        around = np.outer(np.concatenate((-reach, reach)), self.sds) + self.centres
        t = np.union1d(around, np.linspace(around.min(), around.max(), 1000))
        rising = self._rising(t)
        turns = np.flatnonzero(rising[:-1] != rising[1:])
        left, right = t[turns], t[turns + 1]
        for _ in range(50):
            middle = (left + right) / 2
            before = self._rising(middle) == rising[turns]
            left, right = np.where(before, middle, left), np.where(before, right, middle)
        return right


_NAMED = {
    "three_normals": Mixture(1, [0, 5, 10], 1),
    "laplace": Mixture(1, 0, 0.05, "laplace"),
    "claw": Mixture([5, 1, 1, 1, 1, 1], [0, -1, -0.5, 0, 0.5, 1], [1, 0.1, 0.1, 0.1, 0.1, 0.1]),
    "normal": Mixture(1, 0, 1),
    "skewed": Mixture([4, 3, 2, 1], [0, 0.7, 1.8, 3.5], [0.5, 0.8, 1.2, 1.8]),
    "bimodal": Mixture([3, 2], [0, 4], 1),
    "two_components_one_mode": Mixture(1, [0, 1.8], 1),
    "weak_mode": Mixture([9, 1], [0, 2.8], [1, 0.5]),
    "narrow_and_wide": Mixture([4, 1], [0, 2], [1, 0.05]),
}


def mixture_names() -> list[str]:
    """The names that `mixture` knows."""
    return list(_NAMED)


def mixture(name: str) -> Mixture:
    """A named mixture.

    "three_normals" and "laplace" are the two examples of Arias-Castro and Jiang, and "claw" is
    the density with five modes of Marron and Wand (1992). `mixture_names` lists the rest.

    Examples
    --------
    >>> mixture("claw").n_modes
    5
    """
    return _NAMED[check_choice("name", name, mixture_names())]


def random_mixture(family: str = "normal", random_state: Seed = None) -> Mixture:
    """One density of the paper's simulation.

    It has 1 to 5 components of equal weight. The centres are uniform on [0, 10], and the standard
    deviations are exponential with mean 1.

    Examples
    --------
    >>> truth = random_mixture("laplace", random_state=0)
    >>> truth.n_modes <= len(truth.centres) <= 5
    True
    """
    rng = np.random.default_rng(random_state)
    count = rng.integers(1, 6)
    return Mixture(1, rng.uniform(0, 10, count), rng.exponential(1, count), family)
