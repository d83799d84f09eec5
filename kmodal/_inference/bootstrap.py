"""How far the knots, the modes and the density move when the data are resampled."""

import textwrap
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import MAX_MODES, check_int, check_number
from .._base.parallel import run, spawn
from .._base.types import Floats, Seed
from .._core.result import Fit
from .._display.plot import window
from .._display.style import COLORS, legend_on_top
from .._modes import Modes, find_modes, modes_of
from .._modes.find import K_MAX
from .._modes.rule import evidence
from .._sample.sample import Sample
from .recipe import Recipe
from .resample import Resampler

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_RESAMPLES = 20_000
FIND_OPTIONS = {"log", "support", "nan_policy", "resolution", "counts", "weights"}
Refit = Callable[[Sample], Fit | Modes | None]


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap:
    """Percentile intervals around a fit, as `kmodal.bootstrap` returns them.

    Attributes
    ----------
    fit : Fit or Modes
        The fit to the data themselves.
    level : float
        The share of the resamples that each interval holds.
    knot_draws, mode_draws : ndarray, shapes (n_boot, k - 1) and (n_boot, k)
        The knots and the modes of each resample.
    t, band : ndarray, shapes (m,) and (m, 2)
        Places along the data, and an interval for the density at each one by itself.
    skipped : int
        How many resamples could not hold k pieces, or showed fewer modes. They are left out
        of the intervals and the band.
    k_counts : dict
        From each number of modes to the resamples in which the default rule chose it. Resampling
        adds noise of its own, so a large K recurs more often than it would in new samples.
    """

    fit: Fit | Modes
    level: float
    knot_draws: Floats
    mode_draws: Floats
    t: Floats
    band: Floats
    skipped: int
    k_counts: dict[int, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for array in (self.knot_draws, self.mode_draws, self.t, self.band):
            array.flags.writeable = False

    @property
    def knots(self) -> Floats:
        """The lower and upper end of the interval for each knot, shape (k - 1, 2)."""
        return _intervals(self.knot_draws, self.level)

    @property
    def modes(self) -> Floats:
        """The lower and upper end of the interval for each mode, shape (k, 2)."""
        return _intervals(self.mode_draws, self.level)

    @property
    def notes(self) -> tuple[str, ...]:
        """Those of `fit`."""
        return self.fit.notes

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fit with its band, and the intervals as bars. Return the axes."""
        ax = self.fit.plot(ax)
        label = f"{100 * self.level:g}% band"
        # On a log axis, the picture shows the density of log x.
        shown, scale = self.fit._on_log_scale or self.fit, self.t if self.fit._on_log_scale else 1
        band = self.band.T * scale
        ax.fill_between(self.t, *band, color=COLORS["fit"], alpha=0.25, lw=0, label=label)
        top = ax.get_ylim()[1]
        top = float(np.clip(1.2 * band.max(), top, 2 * top))
        ax.hlines(shown._tops, *self.modes.T, color=COLORS["mode"], lw=2.5)
        rows = top * (0.04 + 0.03 * (np.arange(self.fit.k - 1) % 2))  # neighbours may overlap
        ax.hlines(rows, *self.knots.T, color=COLORS["knot"], lw=2.5)
        ax.set_ylim(0, top)
        legend_on_top(ax)
        return ax

    def __repr__(self) -> str:
        spread = np.diff(self.modes).min() or np.ptp(self.fit._sample.data.values)
        digits = 1 - int(np.floor(np.log10(spread)))  # two that matter, in the narrowest interval
        lines = [f"{100 * self.level:g}% bootstrap intervals from {len(self.mode_draws)} resamples"]
        cut = self.fit._words[1]
        for i in range(2 * self.fit.k - 1):
            name = "knot" if i % 2 else "mode"
            values = getattr(self.fit, name + "s")[i // 2], *getattr(self, name + "s")[i // 2]
            at, low, high = (f"{value:z.{max(0, digits)}f}" for value in values)
            word = cut if i % 2 else "mode"
            lines.append(f"  {word:{len(cut)}} {i // 2 + 1}  {at:>8}  from {low} to {high}")
        if self.skipped:
            lacked = "could not hold {} pieces" if isinstance(self.fit, Fit) else "lacked {} modes"
            lines.append(f"{self.skipped} more {lacked.format(self.fit.k)}.")
        if total := sum(self.k_counts.values()):
            shares = (f"K = {k} in {count / total:.0%}" for k, count in self.k_counts.items())
            lines.append(f"The default rule chose {', '.join(shares)}.")
        return "\n".join([*lines, *(textwrap.fill(note, 100) for note in self.notes)])


def bootstrap(
    x: ArrayLike | Modes,
    k: int | None = None,
    *,
    n_boot: int = 200,
    level: float = 0.95,
    random_state: Seed = 0,
    n_jobs: int | None = None,
    progress: bool = True,
    counts: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    **options: Any,
) -> Bootstrap:
    """Intervals for the knots and the modes, and a band for the density, from `n_boot` refits.

    They show sampling noise for the given `k`. They include neither doubt about `k` nor the bias
    of smoothing, so the band runs low at a sharp peak.

    Parameters
    ----------
    x : array_like, shape (n,), or Modes
        The sample, a binned table as in `fit`, or what `find_modes` returned for it.
    k : int, optional
        The number of modal intervals of `fit`. Without it, the intervals are for the modes and
        valleys of `find_modes`, which looks for as many in each resample as it found in the data.
    n_boot : int
        The number of resamples, at most 20,000.
    level : float
        The share of the resamples that each interval holds, between 0 and 1.
    random_state : int, Generator or None
        Seeds the resamples.
    n_jobs : int, optional
        The number of joblib workers. The result does not depend on it.
    progress : bool
        Whether a job that takes more than two seconds shows a bar.
    counts, weights : array_like, shape (n,), optional
        As in `fit`. Points are resampled one by one, and each keeps its weight.
    **options
        With `k`, those of `fit`. Without it, those of `find_modes`.

    Returns
    -------
    Bootstrap

    Examples
    --------
    >>> import kmodal
    >>> result = kmodal.bootstrap(kmodal.datasets.load("geyser"), k=2, n_boot=20)
    >>> result.knots.shape, result.modes.shape
    ((1, 2), (2, 2))
    >>> found = kmodal.find_modes(kmodal.datasets.load("geyser"))
    >>> kmodal.bootstrap(found, n_boot=20).fit is found
    True
    """
    n_boot = check_int("n_boot", n_boot, 2, MAX_RESAMPLES)
    if not 0 < check_number("level", level) < 1:
        raise ValueError(f"level must lie between 0 and 1, such as 0.95, not {level}.")
    generators = spawn(random_state, n_boot)
    amounts = {"counts": counts, "weights": weights}
    options |= {name: given for name, given in amounts.items() if given is not None}
    fit, refit = _estimator(x, k, options)
    drawn = fit._on_log_scale or fit  # the answer on the scale that it was found on
    resampler, span = Resampler(drawn._sample), window(drawn._sample.data)
    # Evenly spaced for the picture, and at quantiles so that a narrow peak is not stepped over.
    t = np.union1d(np.linspace(*span, 300), drawn.ppf(np.linspace(0.005, 0.995, 100)))
    job = partial(_draw, refit, resampler, t)
    done = run(job, generators, n_jobs=n_jobs, progress=progress, label="resamples")
    draws = [draw for _, draw in done if draw is not None]
    if 2 * len(draws) < n_boot:
        lack = "have too few different values" if isinstance(fit, Fit) else "show too few modes"
        raise ValueError(
            f"Most resamples of these {resampler.n:,} points {lack} for k = {fit.k}. "
            "Use a smaller k, or more data."
        )
    knots, modes, curves = (np.array(column) for column in zip(*draws, strict=True))
    if drawn is not fit:
        knots, modes, t = np.exp(knots), np.exp(modes), np.exp(t)
        curves = curves / t
    band, chosen = _intervals(curves, level), dict(sorted(Counter(k for k, _ in done).items()))
    return Bootstrap(fit, float(level), knots, modes, t, band, n_boot - len(draws), chosen)


def _estimator(x: Any, k: int | None, options: dict[str, Any]) -> tuple[Fit | Modes, Refit]:
    """The answer for the data, and the function that gives it for a resample."""
    if isinstance(x, Modes):
        if k is not None or options:
            raise TypeError("Give k and the other options to find_modes, whose result keeps them.")
    elif k is None:
        if other := options.keys() - FIND_OPTIONS:
            raise TypeError(f"find_modes has no option {min(other)!r}. To bootstrap fit, give k.")
        x = find_modes(x, **options)
    else:
        k = check_int("k", k, 1, MAX_MODES)
        recipe = Recipe.of(x, k, **options)
        return recipe.fit(k), partial(_fit_again, recipe, k)
    return x, partial(_find_again, x.k, (x._on_log_scale or x)._sharp)


def _fit_again(recipe: Recipe, k: int, resample: Sample) -> Fit | None:
    return replace(recipe, sample=resample).try_fit(k)


def _find_again(k: int, sharp: tuple[bool, bool], resample: Sample) -> Modes | None:
    found = modes_of(resample, k, sharp)  # a resample's ties would make false edges
    return found if found.k == k else None


def _draw(
    refit: Refit, resampler: Resampler, t: Floats, rng: np.random.Generator
) -> tuple[int, tuple[Floats, Floats, Floats] | None]:
    """The default rule's K for one resample, and the knots, modes and density of its refit."""
    resample = resampler.take(resampler.resample(rng))
    if resample is None:
        return 1, None
    fit, k = refit(resample), evidence(resample, K_MAX).k
    return k, None if fit is None else (fit.knots, fit.modes, fit.pdf(t))


def _intervals(draws: Floats, level: float) -> Floats:
    return np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0).T
