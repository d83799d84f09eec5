"""The sample of log x, for `log=True`."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._base.types import Floats
from .._sample.rounding import Slots
from .._sample.rounding.slots import spread_points
from .._sample.sample import Sample


def on_log_scale(sample: Sample) -> Sample:
    """The natural logarithms of a checked sample. A given step stays in the data's own unit."""
    data, rounding = sample.data, sample.rounding
    _check_positive(sample)
    lower, upper = log_of(np.array(sample.support)).tolist()
    if sample.table is not None:
        counts, edges = sample.table
        first = int(np.flatnonzero(counts)[0])
        return Sample.of((counts[first:], log_of(edges[first:])), (lower, upper))
    given: tuple[Any, ...] = sample.rows or (data.values, data.repeats, None)
    x, counts, weights = given
    step = rounding.given if rounding.given in ("auto", 0) else 0
    logged = replace(
        Sample.of(np.log(x), (lower, upper), "raise", step, counts, weights), name=sample.name
    )
    if step == rounding.given or rounding.slots is None:
        return logged
    edges = np.log(np.maximum(rounding.slots.places, data.values[0] / 2))
    slots = Slots(logged.slots.origin, edges - logged.slots.origin, rounding.slots.below)
    finest = float(np.log1p(rounding.step / data.values[-1]))
    spread = spread_points(slots, logged.data.counts)
    return replace(logged, rounding=replace(rounding, step=finest, slots=slots, spread=spread))


def log_of(t: Floats) -> Floats:
    """The natural logarithm, which is -inf from 0 down."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(t, 0))


def _check_positive(sample: Sample) -> None:
    x = sample.data.unweighted()
    if sample.table is not None:
        if sample.ends[0] < 0:
            raise ValueError(
                f"log=True needs values above 0, but the first class starts at {sample.ends[0]:g}. "
                "Leave out the classes below 0, or add a constant to every edge."
            )
    elif x.values[0] <= 0:
        negative, zeros = int(x.rank(0.0)), int(x.rank(np.nextafter(0, 1)) - x.rank(0.0))
        found = [f"{zeros:,} zero{'s' * (zeros > 1)}"] * bool(zeros)
        found += [f"{negative:,} negative value{'s' * (negative > 1)}"] * bool(negative)
        raise ValueError(
            f"log=True needs values above 0, but the data hold {' and '.join(found)}. "
            "Keep only the positive values, as with x[x > 0], or add a constant, "
            f"as with x + {1 - x.values[0]:g}."
        )
