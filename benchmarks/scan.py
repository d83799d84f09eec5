"""How well and how fast `kmodal.scan` finds the few columns that have two modes.

python benchmarks/scan.py accuracy   2,000 columns, 5% with two modes, beside the dip test
python benchmarks/scan.py speed      two worker processes against one; needs two idle cores
python benchmarks/scan.py dask       the same table from a Dask cluster on this computer
"""

import argparse
import time

import diptest
import joblib
import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control

import kmodal

COLUMNS, ROWS, EVERY = 2000, 500, 20  # every 20th column has two modes
LEVEL = 0.05
ONE_MODE = [
    lambda rng: rng.normal(size=ROWS),
    lambda rng: rng.lognormal(0, rng.uniform(0.3, 1), ROWS),
    lambda rng: rng.gamma(rng.uniform(1, 5), size=ROWS),
    lambda rng: rng.standard_t(3, ROWS),
    lambda rng: rng.uniform(size=ROWS),
    lambda rng: rng.beta(2, 2, ROWS),
    lambda rng: rng.laplace(size=ROWS),
]


def make_table(seed: int, rounded: bool) -> np.ndarray:
    """Two modes are normals 4 to 6 sd apart, the smaller with 20% to 50% of the points.

    If `rounded`, a third of the columns are rounded to a quarter of their standard deviation.
    """
    rng, columns = np.random.default_rng(seed), []
    for j in range(COLUMNS):
        if j % EVERY == 0:
            x = rng.normal(rng.uniform(4, 6) * (rng.random(ROWS) < rng.uniform(0.2, 0.5)))
        else:
            x = ONE_MODE[rng.integers(len(ONE_MODE))](rng)
        columns.append(np.round(4 * x / x.std()) if rounded and j % 3 == 0 else x)
    return np.column_stack(columns)


def accuracy(seeds: list[int]) -> None:
    print(f"At q <= {LEVEL}, over {len(seeds)} tables of {COLUMNS:,} columns and {ROWS} rows")
    has_two = np.tile(np.arange(COLUMNS) % EVERY == 0, len(seeds))
    for rounded in False, True:
        qvalues: dict[str, list[float]] = {"kmodal.scan": [], "dip test": []}
        for seed in seeds:
            table = make_table(seed, rounded)
            qvalues["kmodal.scan"] += [*kmodal.scan(table).to_pandas().sort_values("column").qvalue]
            qvalues["dip test"] += [
                *false_discovery_control([diptest.diptest(x)[1] for x in table.T])
            ]
        for name, q in qvalues.items():
            called = np.array(q) <= LEVEL
            found, false = (called & has_two).sum(), (called & ~has_two).sum()
            print(
                f"{'a third rounded' if rounded else 'not rounded':16} {name:12} found {found} of "
                f"{has_two.sum()}; false {false} of the {called.sum()} called"
            )


def speed(seeds: list[int]) -> None:
    table = make_table(seeds[0], rounded=True)

    def seconds(n_jobs: int, backend: str = "loky") -> float:
        start = time.perf_counter()
        with joblib.parallel_config(backend):
            kmodal.scan(table, n_jobs=n_jobs, progress=False)
        return time.perf_counter() - start

    kmodal.scan(table[:, :50], progress=False)  # loads the compiled code
    first = seconds(2)
    runs = [[seconds(1), seconds(2), seconds(2, "threading")] for _ in range(3)]
    one, two, threads = np.median(runs, axis=0)
    print(f"{COLUMNS:,} columns of {ROWS} rows; medians of three runs")
    print(f"one process               {one:5.1f} s")
    print(f"two, already started      {two:5.1f} s  {one / two:.2f} times as fast")
    print(f"two, with their start-up  {first:5.1f} s  {one / first:.2f} times as fast (one run)")
    print(f"two threads               {threads:5.1f} s  {one / threads:.2f} times as fast")


def dask(seeds: list[int]) -> None:
    from dask.distributed import Client, LocalCluster

    table = make_table(seeds[0], rounded=True)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            remote = kmodal.scan(table, n_jobs=-1).to_pandas()
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    pd.testing.assert_frame_equal(remote, kmodal.scan(table).to_pandas(), check_exact=True)
    print(f"The same {len(remote):,} rows. The workers ran {[*done.values()]} batches.")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (accuracy, speed, dask)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("study", nargs="?", choices=studies, default="accuracy")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    args = parser.parse_args()
    studies[args.study](args.seeds)
