"""Fill numba's cache, so that no lesson or test waits for the compiler: python -m kmodal._warm."""

import numpy as np

import kmodal


def warm() -> None:
    """Reach every compiled function, with the types of argument that real use gives it."""
    x = kmodal.datasets.load("geyser")
    for fitter in "adjusted_kde", "grenander", "log_concave":
        fit = kmodal.fit(x, 2, fitter=fitter, refine=3)
        fit.pdf(fit.ppf(fit.cdf(fit.data)))
    kmodal.fit(np.log(np.arange(1, 400)), 1)  # enough values for sums by blocks
    kmodal.select(x)
    kmodal.find_modes(x)
    kmodal.find_modes(np.append(x, np.repeat([60.0, 70, 80, 90], 50)))  # heaps
    kmodal.backtrack(kmodal.dp_tables(fit.tables.S, 2).I)
    kmodal.steps.dynamic_program(x, 2, grid=4)
    kmodal.steps.pooling(x, 80.5)
    kmodal.steps.adjustment(x)
    kmodal.kde(x).cdf(np.sort(x))
    kmodal.two_mode_kde(x)
    kmodal.critical_bandwidth(x, 1)
    kmodal.sizer(x)
    kmodal.mode_tree(x)


if __name__ == "__main__":
    warm()
