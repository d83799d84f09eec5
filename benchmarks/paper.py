"""The experiments of Arias-Castro and Jiang: the geyser, and both tables on choosing K.

One draw takes about half a second on one core. The tables do not depend on who computes them.
"""

import argparse
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

import numpy as np
from _timing import sweep
from joblib import parallel_config
from threadpoolctl import threadpool_limits

import kmodal
from kmodal._base.parallel import run, spawn
from kmodal.datasets import Mixture, random_mixture

FAMILIES = {"normal": "Gaussian", "laplace": "Laplace"}
TAUS = np.arange(1, 601) / 10_000
GAINS = np.arange(0, 401) / 10_000
PAPER = {  # percent right, of 100 Gaussian and 100 Laplace mixtures
    "ks, tau = 0.01": (76, 66),
    "ks, tau = 0.05": (59, 50),
    "ks, best tau": (78, 68),
    "cv, gain 1%": (66, 53),
    "cv, best gain": (75, 62),
}


def geyser() -> None:
    x = kmodal.datasets.load("geyser")
    fit = kmodal.fit(x, 2, grid=10, refine=15)
    counts = np.unique(x, return_counts=True)[1]
    print(f"Old Faithful, n = {len(x)}{'-loglik':>31}  paper")
    for name, loglik, paper in (
        ("KDE", kmodal.kde(x).loglik, 1160),
        ("two-mode adjusted KDE", kmodal.two_mode_kde(x).loglik, 1167),
        (f"dynamic program, knot at {fit.knots[0]:.1f}", fit.loglik, 944),
        ("the same, without the weights", fit.loglik - fit.counts @ np.log(fit.weights), ""),
        ("best density level within each minute", counts @ np.log(counts / len(x)), ""),
    ):
        print(f"  {name:42} {-loglik:7.1f} {paper:>6}".rstrip())


def one_draw(family: str, rng: np.random.Generator) -> dict[str, Any]:
    """For each rule, the K that it chooses less the true number of modes."""
    truth = random_mixture(family, rng)
    x = truth.rvs(10_000, rng)
    select = partial(kmodal.select, x, k_max=5, grid=lambda k: 5 * k, progress=False)
    with warnings.catch_warnings(), threadpool_limits(1):
        warnings.filterwarnings("ignore", "No K up to|tau = ")
        ks = select("ks", refine=5)
        cv = select("cv", refine=3, fold_grid=lambda k: 5 * k, min_gain="se", n_jobs=1)
        model = sweep(x)
    mixture = Mixture(model.weights_, model.means_.ravel(), model.covariances_.ravel() ** 0.5)
    chosen = {
        "ks, tau = 0.01": ks.k_at(0.01),
        "ks, tau = 0.05": ks.k_at(0.05),
        "ks, best tau": [ks.k_at(tau) for tau in TAUS],
        "cv, gain 1%": cv.k_at(0.01),
        "cv, best gain": [cv.k_at(gain) for gain in GAINS],
        "cv, two standard errors": cv.k,
        "auto": kmodal.select(x).k,
        "mixture sweep": mixture.n_modes,
    }
    return {rule: np.subtract(k, truth.n_modes) for rule, k in chosen.items()}


def table(column: int, draws: list[dict[str, Any]]) -> None:
    """`z` is ours less the paper's, in standard errors of that difference."""
    print(f"  {'rule':26}{'right':>12}{'too few':>9}{'too many':>10}{'paper':>10}{'z':>6}")
    for rule in draws[0]:
        errors, label = np.array([draw[rule] for draw in draws]), rule
        if errors.ndim == 2:  # one column for each threshold
            best = (errors == 0).sum(axis=0).argmax()
            errors = errors[:, best]
            label += f" = {TAUS[best]:g}" if rule.startswith("ks") else f" = {GAINS[best]:.2%}"
        right, few, many = (100 * np.mean(np.sign(errors) == sign) for sign in (0, -1, 1))
        error = standard_error(right, len(draws))
        line = f"  {label:26}{right:6.1f} ±{error:4.1f}{few:9.1f}{many:10.1f}"
        if rule in PAPER:
            paper = PAPER[rule][column]
            theirs = standard_error(paper, 100)
            line += f"{paper:5} ±{theirs:3.1f}{(right - paper) / np.hypot(error, theirs):+6.1f}"
        print(line, flush=True)


def standard_error(percent: float, draws: int) -> float:
    return (percent * (100 - percent) / draws) ** 0.5


@contextmanager
def dask_cluster(workers: int) -> Iterator[None]:
    """Send joblib's work to a new Dask cluster that listens on this computer only."""
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise SystemExit('--dask needs Dask: pip install "dask[distributed]"') from None
    private = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(
        n_workers=workers if workers > 0 else None,
        threads_per_worker=1,
        host="127.0.0.1",
        **private,
    )
    with cluster, Client(cluster) as client, parallel_config("dask"):
        yield
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
        print(f"\nDask workers ran {sorted(done.values())} batches.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=400, help="mixtures of each family (400)")
    parser.add_argument("--seed", type=int, default=2025)
    parser.add_argument("--jobs", type=int, default=-1, help="workers (one for each core)")
    parser.add_argument("--dask", action="store_true", help="run on a local Dask cluster")
    args = parser.parse_args()
    if args.draws < 1 or args.seed < 0 or args.jobs == 0:
        parser.error("--draws must be at least 1, --seed at least 0, and --jobs not 0")

    geyser()
    with dask_cluster(args.jobs) if args.dask else nullcontext():
        for column, (family, name) in enumerate(FAMILIES.items()):
            seeds = spawn(np.random.default_rng([args.seed, column]), args.draws)
            jobs = -1 if args.dask else args.jobs
            draws = run(partial(one_draw, family), seeds, n_jobs=jobs, label=name)
            print(f"\n{name} mixtures, n = 10,000: percent of {args.draws} draws")
            table(column, draws)


if __name__ == "__main__":
    main()
