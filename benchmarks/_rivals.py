"""What a user would write without kmodal."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.signal import find_peaks
from scipy.stats import gaussian_kde


def scipy_modes(x: Any) -> tuple[Any, Any]:
    """The peaks of SciPy's default KDE with a prominence of 5%, and the lowest places between."""
    t = np.linspace(x.min(), x.max(), 1000)
    values, counts = np.unique(x, return_counts=True)  # the same curve, sooner
    factor = len(x) ** -0.2 * x.std(ddof=1) / np.cov(values, aweights=counts) ** 0.5
    curve = gaussian_kde(values, float(factor), weights=counts)(t)
    peaks = find_peaks(np.pad(curve, 1), prominence=0.05 * curve.max())[0] - 1
    return t[peaks], t[[a + curve[a:b].argmin() for a, b in pairwise(peaks)]]
