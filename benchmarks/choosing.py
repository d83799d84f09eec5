"""The default rule's accuracy and speed, and the bootstrap's coverage. About ten minutes."""

import argparse
from functools import partial
from typing import Any

import numpy as np
from _rivals import scipy_modes
from _shapes import CALIBRATION, HELD_OUT, Shape, blend
from _timing import cpu_seconds, sweep
from diptest import diptest

import kmodal
from kmodal._base.parallel import run
from kmodal._modes import rule
from kmodal._sample.sample import Sample
from kmodal.datasets import Mixture, mixture, random_mixture

SEED = 2026
UNIMODAL = CALIBRATION | HELD_OUT
BIMODAL: dict[str, Shape] = {
    "2 spikes on 30% flat": lambda rng, n: blend(
        rng, 0.3, rng.random(n), rng.normal(rng.choice([0.3, 0.7], n), 0.02)
    ),
}
MULTIMODAL = {
    "two, 3 sd apart": Mixture(1, [0, 3], 1),
    "two, 4 sd apart": Mixture(1, [0, 4], 1),
    "two, 6 sd apart": Mixture(1, [0, 6], 1),
    "5% of points 8 sd off": Mixture([19, 1], [0, 8], 1),
    "three normals": mixture("three_normals"),
    "claw": mixture("claw"),
}


def chosen(x: Any) -> int:
    """`select(x).k`, without the time of the final fit."""
    return rule.evidence(Sample.of(x), 8).k


def by_scipy(x: Any) -> int:
    return len(scipy_modes(x)[0])


def mixtures() -> None:
    """The paper's simulation on ten times the draws of paper.py, which this rule can afford."""
    draws, rng = 4000, np.random.default_rng(SEED)
    print(f"Percent of {draws:,} random mixtures, n = 10,000")
    print(f"{'':8}{'right':>11}{'too few':>9}{'too many':>10}{'SciPy, of 400':>15}")
    for family in ("normal", "laplace"):
        truths = [random_mixture(family, rng) for _ in range(draws)]
        samples = [truth.rvs(10_000, rng) for truth in truths]
        errors = np.sign([chosen(x) - t.n_modes for x, t in zip(samples, truths, strict=True)])
        right, few, many = (100 * np.mean(errors == sign) for sign in (0, -1, 1))
        error = (right * (100 - right) / draws) ** 0.5
        theirs = np.mean([by_scipy(samples[i]) == truths[i].n_modes for i in range(400)])
        print(f"{family:8}{right:6.1f} ±{error:.1f}{few:9.1f}{many:10.1f}{100 * theirs:15.1f}")
        print(f"{'of 400':8}{100 * np.mean(errors[:400] == 0):6.1f}")


def false_alarms() -> None:
    draws = {100: 1000, 300: 1000, 1000: 500, 10_000: 200, 100_000: 50}
    shapes = list((UNIMODAL | BIMODAL).items())

    def row(i: int) -> str:
        name, shape = shapes[i]
        rng, k = np.random.default_rng([SEED, i]), 2 if name in BIMODAL else 1
        samples = {n: [shape(rng, n) for _ in range(draws[n])] for n in draws}
        rates = [np.mean([chosen(x) > k for x in samples[n]]) for n in draws]
        rates.append(np.mean([by_scipy(x) > k for x in samples[300][:100]]))
        return f"{name:34}" + "".join(f"{100 * rate:9.1f}" for rate in rates)

    rows = run(row, range(len(shapes)), n_jobs=1, label="shapes")
    print("Percent of samples given more modes than their density has")
    print(f"{'n':34}" + "".join(f"{n:9,}" for n in draws) + "  SciPy, 300")
    print(f"{'draws':34}" + "".join(f"{count:9}" for count in draws.values()), *rows, sep="\n")


def power() -> None:
    sizes, rng = (50, 100, 300, 1000, 10_000), np.random.default_rng(SEED)
    print("Percent of 1,000 samples with the right K")
    print("In brackets, of 100: the same for SciPy; how often the dip test rejects at 5%")
    print(f"{'n':22}" + "".join(f"{n:15,}" for n in sizes))
    for name, truth in MULTIMODAL.items():
        cells = []
        for n in sizes:
            samples = truth.rvs((1000, n), rng)
            right = np.mean([chosen(x) == truth.n_modes for x in samples])
            dip = np.mean([diptest(x)[1] < 0.05 for x in samples[:100]])
            theirs = np.mean([by_scipy(x) == truth.n_modes for x in samples[:100]])
            cells.append(f"{100 * right:.0f} ({100 * theirs:.0f}; {100 * dip:.0f})".rjust(15))
        print(f"{name:22}" + "".join(cells))


def speed() -> None:
    cases = [("geyser", kmodal.datasets.load("geyser"))]
    for name in ("normal", "three_normals", "claw"):
        cases += [(name, mixture(name).rvs(n, SEED)) for n in (1000, 10_000, 100_000)]
    print(f"CPU time to choose K and fit\n{'':14}{'n':>8}  K  auto ms  sweep ms  auto / sweep")
    for name, x in cases:
        k = kmodal.select(x).k
        ours, theirs = cpu_seconds(partial(kmodal.select, x), partial(sweep, x), repeats=5)
        times = f"{ours * 1e3:9.0f}{theirs * 1e3:10.0f}{ours / theirs:14.2f}"
        print(f"{name:14}{len(x):8,}{k:3}{times}")


def coverage() -> None:
    truth = mixture("bimodal")

    def covers(by_fit: bool, seed: int) -> list[bool]:
        x = truth.rvs(500, np.random.default_rng([SEED, seed]))
        what = (x, 2) if by_fit else (kmodal.find_modes(x, 2),)
        result = kmodal.bootstrap(*what, n_boot=100, random_state=seed, n_jobs=1, progress=False)
        places = np.concatenate((truth.modes, truth.valleys))
        band = np.column_stack([np.interp(places, result.t, edge) for edge in result.band.T])
        low, high = np.vstack((result.modes, result.knots, band)).T
        values = np.concatenate((places, truth.pdf(places)))
        return list((low <= values) & (values <= high))

    print("Percent of 100 samples (n = 500) whose 95% interval holds the truth")
    print(f"{'':20}{'mode 1':>8}{'mode 2':>8}{'valley':>8}")
    for method in "fit", "find_modes":
        held = run(partial(covers, method == "fit"), range(100), n_jobs=1, label="samples")
        for name, row in zip(
            ("place", "density"), np.mean(held, axis=0).reshape(2, 3), strict=True
        ):
            print(f"{method:12}{name:8}" + "".join(f"{100 * rate:8.0f}" for rate in row))


def main() -> None:
    studies = {study.__name__: study for study in (mixtures, false_alarms, power, speed, coverage)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", choices=studies, help="one study (all of them)")
    only = parser.parse_args().study
    for name in [only] if only else studies:
        studies[name]()
        print(flush=True)


if __name__ == "__main__":
    main()
