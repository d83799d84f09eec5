"""Densities with one mode, on which a test should seldom reject, and a way to give them two.

`CALIBRATION` sets the default rule's constants and `mode_test`'s table. `HELD_OUT` checks them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

Shape = Callable[[np.random.Generator, int], Any]


def blend(rng: np.random.Generator, share: float, first: Any, second: Any) -> Any:
    """Each point from `first` with the chance `share`, and otherwise from `second`."""
    return np.where(rng.random(len(second)) < share, first, second)


def spike_at_end(share: float, length: float) -> Shape:
    """An exponential with mean 1 beside a level stretch, as in a histogram of p-values."""
    return lambda rng, n: blend(rng, share, rng.exponential(size=n), length * rng.random(n))


def spike_inside(share: float, at: float, sd: float) -> Shape:
    return lambda rng, n: blend(rng, share, rng.normal(at, sd, n), rng.random(n))


def rounded(shape: Shape, step: float) -> Shape:
    return lambda rng, n: step * np.round(shape(rng, n) / step)


def heaped(shape: Shape, step: float, share: float) -> Shape:
    """Rounded to `step`, and with the chance `share` to five steps."""

    def draw(rng: np.random.Generator, n: int) -> Any:
        steps = blend(rng, share, 5 * step, np.full(n, step))
        return steps * np.round(shape(rng, n) / steps)

    return draw


def with_a_far_group(shape: Shape) -> Shape:
    """A second mode, beyond all doubt: a third of the points make a normal group on the left."""

    def draw(rng: np.random.Generator, n: int) -> Any:
        x = shape(rng, n - n // 3)
        low, high = np.quantile(x, [0.1, 0.9])
        centre = min(x.min(), low) - (high - low or 1)
        return np.append(x, rng.normal(centre, (high - low or 1) / 8, n // 3))

    return draw


def normal(rng: np.random.Generator, n: int) -> Any:
    return rng.normal(size=n)


def uniform(rng: np.random.Generator, n: int) -> Any:
    return rng.random(n)


CALIBRATION: dict[str, Shape] = {
    "normal": normal,
    "uniform": uniform,
    "uniform, 30 levels": lambda rng, n: rng.integers(30, size=n),
    "uniform, 8 levels": lambda rng, n: rng.integers(8, size=n),
    "trapezoid": lambda rng, n: rng.random(n) + 0.3 * rng.random(n),
    "two steps": lambda rng, n: rng.random(n) * rng.choice([1, 3], n),
    "flat-topped mixture": lambda rng, n: rng.normal(size=n) + rng.choice([0, 2], n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "15% spike at an end": spike_at_end(0.15, 100),
    "40% spike at an end": spike_at_end(0.4, 80),
    "70% spike at an end": spike_at_end(0.7, 40),
    "90% spike at an end": spike_at_end(0.9, 60),
    "30% spike at an end, rounded": rounded(spike_at_end(0.3, 50), 2),
    "25% spike at an end": spike_at_end(0.25, 50),
    "8% spike inside": spike_inside(0.08, 0.15, 0.008),
    "15% spike inside": spike_inside(0.15, 0.3, 0.012),
    "30% spike inside": spike_inside(0.3, 0.5, 0.02),
    "70% spike inside": spike_inside(0.7, 0.3, 0.02),
    "90% spike inside": spike_inside(0.9, 0.6, 0.03),
}

CALIBRATION_TWO: dict[str, Shape] = {
    f"{name}, and a far group": with_a_far_group(CALIBRATION[name])
    for name in (
        "uniform",
        "uniform, 8 levels",
        "15% spike at an end",
        "40% spike at an end",
        "8% spike inside",
    )
} | {
    "two level stretches": lambda rng, n: rng.random(n) + rng.choice([0, 2], n),
    "two rows of 8 levels": lambda rng, n: rng.integers(8, size=n) + rng.choice([0, 20], n),
    "a 15% spike at each end": lambda rng, n: (
        rng.choice([-1, 1], n) * (40 - spike_at_end(0.3, 40)(rng, n))
    ),
    "a 30% spike at each end": lambda rng, n: (
        rng.choice([-1, 1], n) * (30 - spike_at_end(0.6, 30)(rng, n))
    ),
    "two spikes inside": lambda rng, n: blend(
        rng, 0.7, rng.normal(rng.choice([0.3, 0.7], n), 0.02), rng.random(n)
    ),
}

HELD_OUT: dict[str, Shape] = {
    "logistic": lambda rng, n: rng.logistic(size=n),
    "Laplace": lambda rng, n: rng.laplace(size=n),
    "t, 2 df": lambda rng, n: rng.standard_t(2, n),
    "triangle": lambda rng, n: rng.triangular(0, 0.2, 1, n),
    "beta(1.2, 1.2)": lambda rng, n: rng.beta(1.2, 1.2, n),
    "beta(0.5, 1)": lambda rng, n: rng.beta(0.5, 1, n),
    "beta(0.8, 1)": lambda rng, n: rng.beta(0.8, 1, n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "log-normal": lambda rng, n: rng.lognormal(0, 1.5, n),
    "Pareto": lambda rng, n: rng.pareto(1, n),
    "chi-squared, 1 df": lambda rng, n: rng.chisquare(1, n),
    "shoulder": lambda rng, n: rng.normal(size=n) + 2.6 * (rng.random(n) < 0.3),
    "three steps": lambda rng, n: rng.random(n) * rng.choice([1, 2, 5], n),
    "20% spike at an end": spike_at_end(0.2, 70),
    "55% spike at an end": spike_at_end(0.55, 150),
    "80% spike at an end": spike_at_end(0.8, 25),
    "12% spike inside": spike_inside(0.12, 0.75, 0.01),
    "50% spike inside": spike_inside(0.5, 0.8, 0.01),
    "25% zeros beside a level stretch": lambda rng, n: blend(rng, 0.25, 0, rng.random(n)),
    "half zeros": lambda rng, n: blend(rng, 0.5, 0, rng.exponential(size=n)),
    "normal, rounded": rounded(normal, 0.1),
    "uniform, rounded": rounded(uniform, 0.1),
    "50% spike at an end, rounded": rounded(spike_at_end(0.5, 60), 1),
    "Poisson(4)": lambda rng, n: rng.poisson(4, n),
    "log of Poisson(20)": lambda rng, n: np.log1p(rng.poisson(20, n)),
    "geometric": lambda rng, n: rng.geometric(0.15, n),
    "a die": lambda rng, n: rng.integers(6, size=n),
    "integers below 100": lambda rng, n: rng.integers(100, size=n),
    "normal, 30% heaped": heaped(normal, 0.1, 0.3),
    "normal, 60% heaped": heaped(normal, 0.07, 0.6),
    "gamma, 25% heaped": heaped(lambda rng, n: rng.gamma(9, 4.5, n), 1, 0.25),
    "uniform, 30% heaped": heaped(uniform, 0.02, 0.3),
}
