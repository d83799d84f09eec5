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


def finds_them(modes: Any, centres: Any, distance: float) -> bool:
    return len(modes) == len(centres) and bool(np.abs(modes - centres).max() < distance / 3)


def with_a_stray(x: Any, rng: np.random.Generator) -> Any:
    """One more point, between a typical value and the next one."""
    values = np.unique(x)
    i = min(values.searchsorted(rng.choice(x)), len(values) - 2)
    return np.append(x, values[i] + rng.uniform(0.05, 0.95) * (values[i + 1] - values[i]))
