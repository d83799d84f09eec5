"""Growth in n, M and K, peak memory, and the wait for a first fit. About three minutes."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from _timing import cpu_seconds

import kmodal

FITTERS = ("adjusted_kde", "grenander", "log_concave")
TRUTH = kmodal.datasets.mixture("three_normals")
# VmHWM is this process's own peak; getrusage would report the parent's, if that was higher.
MEASURE = """
import time, kmodal
kmodal.fit({arguments})
print(time.process_time(), open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def growth(title: str, jobs: dict[int, Callable[[], Any]]) -> None:
    """Print each job's time, and its ratio to the one before."""
    next(iter(jobs.values()))()
    times = cpu_seconds(*jobs.values(), repeats=3)
    print(title)
    for i, (size, seconds) in enumerate(zip(jobs, times, strict=True)):
        ratio = f"  x {seconds / times[i - 1]:.1f}" if i else ""
        print(f"{size:12,} {seconds * 1e3:8.0f} ms{ratio}")


def fresh_process(title: str, arguments: str, **environment: str) -> float:
    """Print the CPU time and peak memory of a new process that makes one fit. Linux only."""
    command = [sys.executable, "-c", MEASURE.format(arguments=arguments)]
    seconds, kilobytes = subprocess.check_output(command, env=os.environ | environment).split()
    print(f"{title:34} {float(seconds):5.1f} s {int(kilobytes) * 1024 / 1e6:5.0f} MB")
    return float(seconds)


def against_a_sort() -> None:
    """Time as a multiple of one `np.sort`, and the memory added as a multiple of the input."""
    print(f"{'K = 3':24}{'n':>12}{'ms':>8}{'sorts':>8}{'memory':>8}")
    jobs = {name: partial(kmodal.fit, k=3, fitter=name) for name in FITTERS}
    for name, job in (jobs | {"find_modes": partial(kmodal.find_modes, k=3)}).items():
        job(TRUTH.rvs(1000, 0))
        for n in (10**6,) if name == "grenander" else (10**6, 10**7):
            x = TRUTH.rvs(n, 0)
            ours, sort = cpu_seconds(partial(job, x), partial(np.sort, x), repeats=3)
            tracemalloc.start()
            job(x)
            added = tracemalloc.get_traced_memory()[1] / x.nbytes
            tracemalloc.stop()
            print(f"{name:24}{n:12,}{ours * 1e3:8.0f}{ours / sort:8.1f}{added:8.1f}")


def counted() -> None:
    """The same 170 values, with ever larger counts."""
    values = np.arange(-35, 135) / 10
    for name, job in ("fit", kmodal.fit), ("find_modes", kmodal.find_modes):
        tables = {n: (n / 10 * TRUTH.pdf(values)).round() for n in (10**3, 10**6, 10**9, 10**12)}
        jobs = {n: partial(job, values, 3, counts=counts) for n, counts in tables.items()}
        growth(f"counts, with K = 3 and {name}", jobs)


def main() -> None:
    against_a_sort()
    counted()
    samples = {10**power: TRUTH.rvs(10**power, 0) for power in range(3, 7)}
    for fitter in FITTERS:
        jobs = {n: partial(kmodal.fit, x, 3, fitter=fitter) for n, x in samples.items()}
        growth(f"n, with K = 3 and {fitter}", jobs)
    fit = partial(kmodal.fit, samples[10_000])
    growth("M, unrefined", {M: partial(fit, 3, grid=M, refine=False) for M in (15, 30, 60, 120)})
    growth("K, with M = 5 K", {k: partial(fit, k) for k in (2, 4, 8, 16)})

    print("A whole process, from its start to the end of one fit")
    geyser = "kmodal.datasets.load('geyser'), 2"
    million = "kmodal.datasets.mixture('three_normals').rvs(10**6, 0)"
    with tempfile.TemporaryDirectory() as cache:
        cold = fresh_process("geyser, cold cache", geyser, NUMBA_CACHE_DIR=cache)
        warm = fresh_process("geyser, warm cache", geyser, NUMBA_CACHE_DIR=cache)
        print(f"{'cold / warm':34} {cold / warm:5.1f}")
    with tempfile.TemporaryDirectory() as cache:
        fresh_process("n = 10^6, cold cache", f"{million}, 3", NUMBA_CACHE_DIR=cache)
    for fitter in FITTERS:
        fresh_process(f"n = 10^6, {fitter}", f"{million}, 3, fitter={fitter!r}")
    fresh_process("n = 10^6, K chosen", million)


if __name__ == "__main__":
    main()
