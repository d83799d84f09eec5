"""Groups that any reader would count: far apart, in any spacing, rounding and unit."""

from typing import Any

import numpy as np


def separated_groups(rng: np.random.Generator) -> tuple[Any, Any, float]:
    """A sample of 2 to 7 normal groups, their centres, and the least distance between two."""
    k, unit = rng.integers(2, 8), 10 ** rng.uniform(-3, 3)
    distances = 2 ** rng.uniform(3, 6) * (1 + rng.integers(2) * rng.uniform(0, 2, k - 1))  # in sd
    step = rng.choice([0, 0.02, 0.1, 0.5, 1, 2, 3])
    centres = np.append(0, distances.cumsum()) + rng.uniform(-50, 200)
    if step and rng.random() < 0.5:
        centres = step * np.round(centres / step)
    sizes = 25 * 2 ** rng.uniform(0, 7) * (1 + rng.integers(2) * rng.uniform(0, 4, k))
    x = rng.normal(centres.repeat(sizes.astype(int)))
    return unit * (step * np.round(x / step) if step else x), unit * centres, unit * distances.min()


SHAPES = [
    lambda rng, n: rng.normal(0, 1, n),
    lambda rng, n: rng.normal(0, 0.3, n),  # coarse rounding puts nearly all on one value
    lambda rng, n: rng.uniform(-1.7, 1.7, n),
    lambda rng, n: rng.laplace(0, 0.6, n),
    lambda rng, n: rng.gamma(4, 0.5, n) - 2,
    lambda rng, n: rng.poisson(4, n) / 2 - 2,
]


def awkward_groups(rng: np.random.Generator) -> tuple[Any, Any, float]:
    """The same, but the groups have other shapes and unequal widths, and may be heaped."""
    k, unit, shape = rng.integers(2, 8), 10 ** rng.uniform(-3, 3), rng.choice(np.array(SHAPES))
    widths, step = 2 ** rng.uniform(-1, 1, k), rng.choice([0, 0.01, 0.1, 0.25, 0.5, 1, 2])
    least = max(2 ** rng.uniform(3.2, 8) * widths.max(), 6 * step)
    distances = least * (1 + rng.integers(2) * rng.uniform(0, 3, k - 1))
    centres = np.append(0, distances.cumsum())
    sizes = 20 * 2 ** rng.uniform(0, 8) * (1 + rng.integers(2) * rng.uniform(0, 8, k))
    group = np.arange(k).repeat(sizes.astype(int))
    x = centres[group] + widths[group] * shape(rng, len(group))
    if step:
        heaped = 0.3 * (step <= 0.25 and rng.random() < 0.2)
        steps = np.where(rng.random(len(x)) < heaped, 5 * step, step)
        x = steps * np.round(x / steps)
    return unit * x, unit * centres, unit * distances.min()


def finds_them(modes: Any, centres: Any, distance: float) -> bool:
    return len(modes) == len(centres) and bool(np.abs(modes - centres).max() < distance / 3)


def with_a_stray(x: Any, rng: np.random.Generator) -> Any:
    """One more point, between a typical value and the next one."""
    values = np.unique(x)
    i = min(values.searchsorted(rng.choice(x)), len(values) - 2)
    return np.append(x, values[i] + rng.uniform(0.05, 0.95) * (values[i + 1] - values[i]))
