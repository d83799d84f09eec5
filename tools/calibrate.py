"""Simulate the table behind `mode_test`'s p-values. About ten minutes on one core.

For each sample size and each level, the table holds the largest margin that any shape in
`benchmarks/_shapes.py` reaches with that chance. Run this after any change to the default rule.
"""

import argparse
import json
import runpy
from pathlib import Path

import numpy as np

import kmodal
from kmodal._base.parallel import run

SHAPES = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "_shapes.py"))
TABLE = Path(kmodal.__file__).parent / "_modes" / "null_table.json"
DRAWS = {20: 2000, 50: 4000, 100: 3000, 300: 3000, 1000: 2000, 10_000: 600, 100_000: 150}
LEVELS = [1, 0.75, 0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.008]
TAIL = 1.4  # beyond the last level, p falls by e in so many nats; a plain likelihood ratio has 1


def quantiles(job: tuple[int, int, int]) -> list[float]:
    """The margins that one shape with k modes exceeds with each chance in LEVELS."""
    k, n, index = job
    shape = list(SHAPES["CALIBRATION" if k == 1 else "CALIBRATION_TWO"].values())[index]
    rng, margins = np.random.default_rng(job), []
    for _ in range(DRAWS[n]):
        margins.append(kmodal.mode_test(shape(rng, n), k).statistic)
    return np.quantile(margins, 1 - np.array(LEVELS)).tolist()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    workers, margins = parser.parse_args().jobs, []
    for k, name in (1, "CALIBRATION"), (2, "CALIBRATION_TWO"):
        jobs = [(k, n, index) for n in DRAWS for index in range(len(SHAPES[name]))]
        done = run(quantiles, jobs, n_jobs=workers, label=f"k = {k}")
        worst = np.reshape(done, (len(DRAWS), -1, len(LEVELS))).max(axis=1)
        margins.append((worst + 1e-3 * np.arange(len(LEVELS))).round(3).tolist())  # strictly rising
    table = {"sizes": list(DRAWS), "levels": LEVELS, "tail": TAIL, "margins": margins}
    TABLE.write_text(json.dumps(table).replace("], [", "],\n[").replace(', "', ',\n"') + "\n")


if __name__ == "__main__":
    main()
