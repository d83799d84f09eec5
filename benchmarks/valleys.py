"""How close `find_modes` and `fit` come to a known density, given its K. About two minutes."""

import argparse
from functools import partial
from typing import Any

import numpy as np
from _rivals import scipy_modes
from _timing import cpu_seconds
from scipy.stats import gaussian_kde

import kmodal
from kmodal.datasets import Mixture

# Numbers 2, 4 and 6 to 10 of Marron and Wand (1992), then three with groups of unlike widths.
SHAPES = {
    "skewed": Mixture([1, 1, 3], [0, 1 / 2, 13 / 12], [1, 2 / 3, 5 / 9]),
    "kurtotic": Mixture([2, 1], [0, 0], [1, 0.1]),
    "bimodal": Mixture(1, [-1, 1], 2 / 3),
    "separated": Mixture(1, [-1.5, 1.5], 0.5),
    "skewed bimodal": Mixture([3, 1], [0, 1.5], [1, 1 / 3]),
    "trimodal": Mixture([9, 9, 2], [-1.2, 1.2, 0], [0.6, 0.6, 0.25]),
    "claw": Mixture([5, 1, 1, 1, 1, 1], [0, -1, -0.5, 0, 0.5, 1], [1, *[0.1] * 5]),
    "4 sd apart": Mixture(1, [0, 4], 1),
    "narrow and wide": Mixture([3, 7], [0, 5], [0.15, 1.5]),
    "three widths": Mixture([3, 4, 3], [0, 2, 9], [0.1, 0.5, 2]),
}
METHODS = "find_modes", "fit", "SciPy"


def one_sample(truth: Mixture, x: Any) -> Any:
    """For each method: squared error, probability misassigned, and whether a mode is on a knot."""
    t = np.linspace(x.min() - x.std(), x.max() + x.std(), 2000)
    true, k = truth.pdf(t), truth.n_modes
    answers = [(r.pdf(t), r.modes, r.knots) for r in (kmodal.find_modes(x, k), kmodal.fit(x, k))]
    answers.append((gaussian_kde(x)(t), *scipy_modes(x)))
    rows = []
    for pdf, modes, knots in answers:
        wrong = np.searchsorted(knots, t) != np.searchsorted(truth.valleys, t)
        on_knot = np.abs(np.subtract.outer(modes, knots)).min(initial=np.inf) < 0.01 * x.std()
        rows.append([np.trapezoid((pdf - true) ** 2, t), true @ wrong / true.sum(), on_knot])
    return np.vstack((rows, [np.trapezoid((kmodal.kde(x, "sj").pdf(t) - true) ** 2, t), 0, 0]))


def accuracy(seed: int, draws: int) -> None:
    print(f"{draws} samples each. Squared error over the Sheather-Jones KDE's; percent misassigned")
    print(f"{'':16}{'n':>6}" + "".join(f"{name:>18}" for name in METHODS))
    rng, table = np.random.default_rng(seed), []
    for name, truth in SHAPES.items():
        for n in 300, 3000:
            means = np.mean([one_sample(truth, truth.rvs(n, rng)) for _ in range(draws)], axis=0)
            cells = means[:3] * [1 / means[3, 0], 100, 100]
            table.append(cells if truth.n_modes > 1 else cells * [1, np.nan, np.nan])
            print(f"{name:16}{n:6}" + "".join(f"{a:12.2f}{b:6.1f}" for a, b, _ in cells))
    errors, wrong, on_knot = np.moveaxis(table, 2, 0)
    for label, row in (
        ("error: geometric mean", np.exp(np.log(errors).mean(axis=0))),
        ("error: worst", errors.max(axis=0)),
        ("misassigned, if K > 1", np.nanmean(wrong, axis=0)),
        ("mode on knot, if K > 1", np.nanmean(on_knot, axis=0)),
    ):
        print(f"{label:22}" + "".join(f"{value:12.2f}{'':6}" for value in row))


def speed(seed: int) -> None:
    print("CPU time of find_modes over that of fit\n" + f"{'':16}{'n':>10}  K given  K chosen")
    for name in "skewed", "4 sd apart", "claw":
        for n in 300, 10_000, 1_000_000:
            x, ratios = SHAPES[name].rvs(n, seed), ""
            for k in SHAPES[name].n_modes, None:
                jobs = partial(kmodal.find_modes, x, k), partial(kmodal.fit, x, k)
                ours, theirs = cpu_seconds(*jobs, repeats=5)
                ratios += f"{ours / theirs:9.2f}"
            print(f"{name:16}{n:10,}{ratios}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--draws", type=int, default=60)
    args = parser.parse_args()
    accuracy(args.seed, args.draws)
    speed(args.seed)
