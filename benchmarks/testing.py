"""`mode_test` beside the dip test and Silverman's, on shapes and seeds that did not calibrate it.

About half an hour on one core. `--scale 0.1` makes a tenth of the draws.
"""

import argparse
import warnings
from functools import partial
from typing import Any

import numpy as np
from _public import at_random
from _shapes import HELD_OUT, with_a_far_group
from _timing import cpu_seconds
from diptest import diptest
from scipy.signal import find_peaks
from scipy.stats import gaussian_kde

import kmodal
from kmodal.datasets import Mixture

SEED = 2027
LEVELS = np.array([0.05, 0.01, 0.001])
DRAWS = {50: 2000, 200: 2000, 1000: 1000, 10_000: 200, 100_000: 20}
ALTERNATIVES = {
    "two normals 3 sd apart": (Mixture(1, [0, 3], 1), 300),
    "two normals 4 sd apart": (Mixture(1, [0, 4], 1), 100),
    "5% far off": (Mixture([19, 1], [0, 8], 1), 300),
    "20% at 4 sd": (Mixture([4, 1], [0, 4], 1), 1000),
}


def silverman(x: Any, k: int = 1) -> float:
    """With 39 resamples, the least p-value is 0.025. That is enough for the 5% level."""
    return kmodal.silverman_test(x, k, n_resamples=39, progress=False).pvalue


def false_alarms(scale: float) -> None:
    """Percent rejected. The dip test has the same samples, and Silverman's the first 20 of 200."""
    for k in 1, 2:
        rates: dict[tuple[str, int], dict[str, Any]] = {}
        for i, (name, shape) in enumerate(HELD_OUT.items()):
            rng, draw = np.random.default_rng([SEED, k, i]), shape
            if k == 2:
                draw = with_a_far_group(shape)
            for n, draws in DRAWS.items():
                tests = {"mode_test": lambda x, k=k: kmodal.mode_test(x, k).pvalue}
                tests |= {"dip": lambda x: diptest(x)[1]} if k == 1 else {}
                samples = [draw(rng, n) for _ in range(max(1, int(scale * draws / k)))]
                found = {test: [p_value(x) for x in samples] for test, p_value in tests.items()}
                if n == 200:
                    found["Silverman"] = [silverman(x, k) for x in samples[:20]]
                for test, pvalues in found.items():
                    rejected = (np.array(pvalues)[:, None] <= LEVELS).sum(axis=0)
                    rates.setdefault((test, n), {})[name] = np.append(rejected, len(pvalues))
        print(f"k = {k}: percent rejected at 5%, 1% and 0.1%, by the worst of {i + 1} shapes")
        for (test, n), rows in sorted(rates.items()):
            counts = np.array(list(rows.values()))
            worst = "".join(f"{100 * rate:7.1f}" for rate in counts[:, :3].max(0) / counts[0, 3])
            name = list(rows)[counts[:, 0].argmax()]
            print(f"  {test:10} n = {n:<7} of {counts[0, 3]:<5}{worst}  {name}")
        pooled = sum(np.array(list(rates["mode_test", n].values())) for n in DRAWS)
        worst = "".join(f"{100 * rate:7.2f}" for rate in pooled[:, :3].max(0) / pooled[0, 3])
        print(f"  mode_test  all sizes   of {pooled[0, 3]:<5}{worst}", flush=True)


def power(scale: float) -> None:
    draws, few = int(2000 * scale), int(100 * scale)
    print(f"Percent found at 5%, of {draws} samples; in brackets, of the first {few} of them")
    for name, (truth, n) in ALTERNATIVES.items():
        samples = truth.rvs((draws, n), SEED)
        ours = np.array([kmodal.mode_test(x).pvalue for x in samples]) <= 0.05
        dip = np.array([diptest(x)[1] for x in samples]) <= 0.05
        theirs = np.mean([silverman(x) <= 0.05 for x in samples[:few]])
        pairs = (
            f"{100 * found.mean():3.0f} ({100 * found[:few].mean():.0f})" for found in (ours, dip)
        )
        print(f"  {name:24} n = {n:<5}", "mode_test {}  dip {}".format(*pairs), end="")
        print(f"  Silverman ({100 * theirs:.0f})")


def close_calls(scale: float) -> None:
    rng, rows = np.random.default_rng(SEED), []
    for _, x in at_random(int(400 * scale), SEED):
        found = kmodal.find_modes(x)
        fewer = (rng.permutation(x)[: len(x) - len(x) // 10] for _ in range(20))
        changed = np.mean([kmodal.find_modes(y).k != found.k for y in fewer])
        rows.append((changed, any("close call" in note for note in found.notes)))
    changed, close = np.array(rows).T
    print("Real columns that are called close. A tenth of the rows were dropped, 20 times over.")
    for name, which in ("K changed in 5 or more", changed >= 0.25), ("never", changed == 0):
        print(f"  {name:24}{close[which].sum():4.0f} of {which.sum()}")


def speed(scale: float) -> None:
    def scipy_peaks(x: Any) -> Any:
        return find_peaks(gaussian_kde(x)(np.linspace(x.min(), x.max(), 512)))

    def each(function: Any, samples: Any) -> None:
        for x in samples:
            function(x)

    one = np.random.default_rng(SEED).normal(size=(50, 500))
    three = kmodal.datasets.mixture("three_normals").rvs((50, 500), SEED)
    print("CPU time at n = 500")
    for name, samples, *functions in (
        ("find_modes over SciPy, one normal", one, kmodal.find_modes, scipy_peaks),
        ("find_modes over SciPy, three", three, kmodal.find_modes, scipy_peaks),
        ("mode_test over the dip test", one, kmodal.mode_test, diptest),
    ):
        ours, theirs = cpu_seconds(*(partial(each, f, samples) for f in functions), repeats=11)
        print(f"  {name:36}{ours / theirs:6.2f}  ({20 * ours:.2f} ms and {20 * theirs:.3f} ms)")


def main() -> None:
    studies = {study.__name__: study for study in (false_alarms, power, close_calls, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", choices=studies, help="one study (all of them)")
    parser.add_argument("--scale", type=float, default=1.0)
    args = parser.parse_args()
    warnings.filterwarnings("ignore", module="diptest")  # its table ends at n = 72,000
    for name in [args.study] if args.study else studies:
        studies[name](args.scale)
        print(flush=True)


if __name__ == "__main__":
    main()
