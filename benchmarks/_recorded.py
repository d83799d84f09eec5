"""Made-up columns, recorded as people record them, whose modes are known.

Each kind draws its own size, unit and amount of rounding, so that no one setting can be tuned to.
A mode or a valley is right if it lies within the stated interval.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Column(NamedTuple):
    x: Any
    modes: list[tuple[float, float]]
    valleys: list[tuple[float, float]] = []

    def agrees(self, modes: Any, valleys: Any) -> bool:
        found, wanted = [*modes, *valleys], self.modes + self.valleys
        return len(modes) == len(self.modes) and all(
            low <= at <= high for at, (low, high) in zip(found, wanted, strict=True)
        )


KINDS: dict[str, Callable[[np.random.Generator], Column]] = {}


def kind(make: Callable[[np.random.Generator], Column]) -> Any:
    KINDS[make.__name__.replace("_", " ")] = make
    return make


def size(rng, typical):
    return int(typical * 2 ** rng.uniform(-1, 1))


def to_step(x, step):
    return step * np.round(x / step)


def mixed(rng, x, steps, shares):
    """Each value rounded to one of `steps`."""
    return to_step(x, rng.choice(steps, len(x), p=shares))


@kind
def difference_of_readings(rng):
    first = rng.normal(rng.uniform(30, 300), 10, size(rng, 2000)).round(1)
    second = (first + rng.normal(2, 0.6, len(first))).round(1)
    return Column(second - first, [(1.6, 2.4)])


@kind
def partly_through_float32(rng):
    x = rng.normal(37, 0.5, size(rng, 2000)).round(1)
    return Column(np.where(rng.random(len(x)) < 0.5, x.astype(np.float32), x), [(36.7, 37.3)])


@kind
def a_few_with_a_decimal(rng):
    share = rng.uniform(0.01, 0.1)
    x = rng.normal(170, 8, size(rng, 1000))
    return Column(mixed(rng, x, [0.1, 1], [share, 1 - share]), [(164, 176)])


@kind
def ones_and_fives(rng):
    share = rng.uniform(0.15, 0.5)
    x = rng.gamma(9, 4.5, size(rng, 2000))
    return Column(mixed(rng, x, [5, 1], [share, 1 - share]), [(29, 43)])


@kind
def ones_fives_and_tens(rng):
    x = rng.normal(75, 14, size(rng, 4000))
    return Column(mixed(rng, x, [1, 5, 10], rng.dirichlet([8, 5, 4])), [(67, 83)])


@kind
def inches_among_centimetres(rng):
    share = rng.uniform(0.2, 0.6)
    x = rng.normal(172, 9, size(rng, 3000))
    return Column(mixed(rng, x, [2.54, 1], [share, 1 - share]), [(166, 178)])


@kind
def log_of_heaped_incomes(rng):
    x = rng.lognormal(10.4, 0.6, size(rng, 5000))
    x = mixed(rng, x, [1, 1000, 5000], rng.dirichlet([4, 6, 6]))
    return Column(np.log(x[x > 0]), [(10, 10.8)])


@kind
def ratio_of_heaped_values(rng):
    n = size(rng, 4000)
    metres = rng.normal(1.7, 0.09, n)
    kilos = mixed(rng, rng.lognormal(3.2, 0.16, n) * metres**2, [1, 5], [0.6, 0.4])
    return Column(kilos / to_step(metres, 0.0254) ** 2, [(21.5, 26.5)])


@kind
def two_heaped_groups(rng):
    n, share = size(rng, 1000), rng.uniform(0.25, 0.55)
    x = np.append(rng.normal(25, 6, n), rng.normal(55, 8, n))
    return Column(mixed(rng, x, [5, 1], [share, 1 - share]), [(21, 29), (49, 61)], [(34, 44)])


@kind
def heaped_across_a_deep_valley(rng):
    n, share = size(rng, 500), rng.uniform(0.2, 0.5)
    x = np.append(rng.normal(22, 5, 2 * n), rng.normal(50, 6, n))
    x = mixed(rng, x, [5, rng.choice([0.1, 1])], [share, 1 - share])
    return Column(x, [(19, 25), (46, 54)], [(33, 39)])


@kind
def ratios_of_counts(rng):
    trials, chance = 1 + rng.poisson(rng.uniform(20, 50), size(rng, 5000)), rng.uniform(0.35, 0.65)
    return Column(rng.binomial(trials, chance) / trials, [(chance - 0.06, chance + 0.06)])


@kind
def stretched_levels(rng):
    factor = rng.uniform(1.15, 2.8)
    x = np.round(factor * rng.normal(100, 15, size(rng, 20_000)).round())
    return Column(x, [(93 * factor, 107 * factor)])


@kind
def squeezed_levels(rng):
    factor = rng.uniform(0.55, 0.9)
    x = np.round(factor * rng.normal(100, 15, size(rng, 20_000)).round())
    return Column(x, [(93 * factor, 107 * factor)])


@kind
def subjects_on_many_rows(rng):
    x = rng.normal(50, 10, size(rng, 500))
    return Column(np.repeat(x, rng.integers(1, rng.integers(8, 30), len(x))), [(42, 58)])


@kind
def a_balanced_panel(rng):
    return Column(np.repeat(rng.normal(50, 10, size(rng, 400)), rng.integers(3, 12)), [(42, 58)])


@kind
def kmer_spectrum(rng):
    n, depth = size(rng, 12_000), rng.uniform(22, 32)
    repeats = np.floor(2.4 * depth * (1 + rng.pareto(1.2, n // 12)))
    parts = rng.geometric(0.7, 5 * n), rng.poisson(depth, n), rng.poisson(2 * depth, 2 * n), repeats
    modes = [(0.5, 1.6), (depth - 3, depth + 3), (2 * depth - 4, 2 * depth + 4)]
    return Column(np.concatenate(parts), modes, [(6, depth / 2), (1.25 * depth, 1.6 * depth)])


@kind
def a_cap(rng):
    x = np.minimum(rng.gamma(9, 5, size(rng, 10_000)).round(), 75)
    return Column(x, [(35, 45), (74, 76)], [(66, 75)])


@kind
def a_low_cap_among_heaps(rng):
    share = rng.uniform(0.1, 0.3)
    x = mixed(rng, rng.gamma(9, 4.5, size(rng, 20_000)), [5, 1], [share, 1 - share])
    return Column(np.minimum(x, 75), [(30, 42), (74, 76)], [(64, 75)])


@kind
def a_needle_on_a_slope(rng):
    n = size(rng, 18_000)
    x = np.append(rng.lognormal(8.3, 0.9, n), rng.normal(3560, 25, n // 12)).round()
    return Column(x, [(1200, 2500), (3535, 3585)], [(2600, 3540)])


@kind
def log_of_small_counts(rng):
    n = size(rng, 4400)
    reads = rng.negative_binomial(3, 0.5, n), rng.negative_binomial(5, 5 / 205, n // 7)
    return Column(np.log1p(np.concatenate(reads)), [(0.9, 1.9), (4.9, 5.7)], [(2.7, 4)])


@kind
def star_ratings(rng):
    x = rng.choice([1, 2, 3, 4, 5], size(rng, 1000), p=[0.2, 0.06, 0.08, 0.16, 0.5])
    return Column(x, [(0.5, 1.5), (4.5, 5.5)], [(1.5, 3.5)])


@kind
def a_pile_of_zeros(rng):
    x = rng.lognormal(3, 0.4, size(rng, 1500)).round(rng.integers(3))
    x[rng.random(len(x)) < rng.uniform(0.05, 0.5)] = 0
    return Column(x, [(-0.5, 0.5), (14, 21)], [(0, 9)])


@kind
def five_narrow_groups(rng):
    x = rng.normal(3.0 * rng.integers(5, size=size(rng, 500)), 0.15).round(rng.integers(1, 3))
    middles = 3 * np.arange(5)
    valleys = [(at + 0.3, at + 2.7) for at in middles[:-1]]
    return Column(x, [(at - 0.2, at + 0.2) for at in middles], valleys)


@kind
def slightly_stretched_levels(rng):
    factor = rng.uniform(1.01, 1.06)
    x = np.round(factor * rng.normal(120, 20, size(rng, 50_000)).round())
    return Column(x, [(112 * factor, 128 * factor)])
