"""The range of bandwidths, and the axes, that the SiZer map and the mode tree share."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Floats
from .._display.plot import window
from .._fitters.bandwidth import FLOOR
from .._sample.sample import Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_BANDWIDTHS = 500


def listed_sample(x: Any) -> Sample:
    """The sample of single values that a kernel estimate needs."""
    sample = Sample.of(x)
    if sample.table is not None:
        raise ValueError(
            "This method needs the values themselves, and x is a binned table. It would make a "
            "mode of each class. Give the table to find_modes or fit."
        )
    return sample


def check_scale(sample: Sample, h: float) -> None:
    """Refuse a bandwidth so far from the data's scale that squared distances overflow."""
    if not 1e-100 < h / float(sample.data[-1] - sample.data[0]) < 1e100:
        raise ValueError(
            f"A bandwidth of {h:g} is out of all proportion to data that run from "
            f"{sample.data[0]:g} to {sample.data[-1]:g}. Give it in the unit of the data."
        )


def bandwidth_range(sample: Sample, given: Any) -> Floats:
    """The given bandwidths in ascending order, or 60 from 1% to 40% of the plotted stretch."""
    if given is None:
        low, high = window(sample.data)
        least = max((high - low) / 100, FLOOR * sample.resolution)
        result = np.geomspace(least, max(0.4 * (high - low), 4 * least), 60)
    else:
        try:
            result = np.array(given, dtype=float)
        except (TypeError, ValueError):
            raise TypeError(f"bandwidths must be a list of numbers, not {given!r}.") from None
        if result.ndim != 1 or not 1 <= result.size <= MAX_BANDWIDTHS:
            raise ValueError(
                f"bandwidths must be a flat list of 1 to {MAX_BANDWIDTHS} numbers, such as "
                "np.geomspace(0.5, 20, 60)."
            )
        if not (np.isfinite(result) & (result > 0)).all():
            raise ValueError("bandwidths must all be finite and above 0.")
        result = np.unique(result)
        for h in result[[0, -1]].tolist():
            check_scale(sample, h)
    result.flags.writeable = False
    return result


def row_edges(bandwidths: Floats) -> Floats:
    """The borders of a band around each bandwidth, halfway to the next on a logarithmic axis."""
    logs = np.log(bandwidths)
    half = np.diff(logs) / 2 if len(logs) > 1 else np.array([0.5])
    return np.exp(np.append(logs[0] - half[0], logs + np.append(half, half[-1])[: len(logs)]))


def label_axes(ax: "Axes", span: tuple[float, float], bandwidths: Floats) -> None:
    """Values across, and bandwidths up a logarithmic axis with plain numbers for ticks."""
    from matplotlib import ticker

    low, high = row_edges(bandwidths)[[0, -1]]
    ax.set(yscale="log", xlim=span, ylim=(low, high), xlabel="value", ylabel="bandwidth")
    ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 1e3 * low else (1,)))
    ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_formatter(ticker.NullFormatter())
