"""What the tests of the single lessons share."""

import numpy as np

from kmodal.datasets import load, random_mixture

WAITS, GALAXIES, ERUPTIONS = load("geyser"), load("galaxies"), load("faithful_eruptions")
WORDS = {1: "One", 2: "Two", 3: "Three", 5: "Five"}


def nearest(value, choices):
    """The choice that is nearest to `value`, by ratio."""
    return choices[min(choices, key=lambda size: abs(np.log(size / value)))]


def drawn(seed, n):
    rng = np.random.default_rng(seed)
    return random_mixture("normal", rng).rvs(n, rng)
