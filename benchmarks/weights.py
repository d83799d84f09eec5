"""How often the default rule errs on weighted data. About a minute."""

from collections.abc import Callable
from typing import Any

import numpy as np

from kmodal._modes import rule
from kmodal._sample.sample import Sample

DRAWS = 300
WEIGHTS: dict[str, Callable[[Any, np.random.Generator], Any]] = {
    "equal": lambda x, rng: np.ones(len(x)),
    "log-normal, sd 0.5": lambda x, rng: rng.lognormal(0, 0.5, len(x)),
    "log-normal, sd 1": lambda x, rng: rng.lognormal(0, 1, len(x)),
    "a tenth weigh 20": lambda x, rng: np.where(rng.random(len(x)) < 0.1, 20, 1),
}


def biased(x: Any, chance: Any, rng: np.random.Generator) -> tuple[Any, Any]:
    """Keep each of `x` with its own chance, and weight it by the inverse."""
    kept = rng.random(len(x)) < chance
    return x[kept], 1 / chance[kept]


def draw(design: str, gap: float, n: int, rng: np.random.Generator) -> tuple[Any, Any]:
    """Two normals `gap` apart, which is one normal if it is 0."""
    size = n if design in WEIGHTS else 2 * n
    x = rng.normal(size=size) + gap * rng.choice([-0.5, 0.5], size)
    if design == "right side undersampled":
        return biased(x, np.where(x > 0.5, 0.1, 0.8), rng)
    if design == "tails undersampled":
        return biased(x, np.exp(-np.abs(x)).clip(0.05), rng)
    return x, WEIGHTS[design](x, rng)


def main() -> None:
    rng = np.random.default_rng(2026)
    print(f"Percent of {DRAWS} samples, of about n points, with more than one mode")
    print(f"{'':26}{'one normal':>16}{'4 sd apart':>16}\n{'n':26}" + f"{300:8}{3000:8}" * 2)
    for design in [*WEIGHTS, "right side undersampled", "tails undersampled"]:
        rates = []
        for gap, n in (0, 300), (0, 3000), (4, 300), (4, 3000):
            draws = (draw(design, gap, n, rng) for _ in range(DRAWS))
            found = [rule.evidence(Sample.of(x, weights=w), 2).k > 1 for x, w in draws]
            rates.append(100 * np.mean(found))
        print(f"{design:26}" + "".join(f"{rate:8.0f}" for rate in rates), flush=True)


if __name__ == "__main__":
    main()
