"""Samples that are drawn from a known mixture."""

from typing import Any

import ipywidgets
import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal._base.checks import check_int
from kmodal.datasets import Mixture, mixture, mixture_names

from .controls import Data, load
from .draw import line
from .explorer import DataSetting

SIZES = (20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
MOST_POINTS = 1_000_000


class SourceSetting(DataSetting):
    """A data setting that also takes a mixture, and the explorer's own `words`."""

    words: tuple[str, ...] = ()

    def validate(self, obj: Any, value: Any) -> Any:
        special = isinstance(value, Mixture) or (isinstance(value, str) and value in self.words)
        return value if special else super().validate(obj, value)


def truth_of(x: Any) -> Mixture | None:
    """The mixture that `x` is or names, if any."""
    if isinstance(x, str) and x in mixture_names():
        return mixture(x)
    return x if isinstance(x, Mixture) else None


def draw(truth: Mixture, n: int, seed: int) -> Data:
    x = truth.rvs(check_int("n", n, 2, MOST_POINTS), check_int("seed", seed, 0))
    return load(x)._replace(title="A simulated sample")


def size_slider() -> ipywidgets.SelectionSlider:
    options = [(f"{n:,}", n) for n in SIZES]
    return ipywidgets.SelectionSlider(description="n", options=options, continuous_update=False)


def draw_truth(ax: Axes, truth: Mixture) -> None:
    t = np.union1d(np.linspace(*ax.get_xlim(), 400), truth.modes)
    line(ax, t, np.minimum(truth.pdf(t), 50 * ax.get_ylim()[1]), COLORS["truth"], 1.2, zorder=3.5)
