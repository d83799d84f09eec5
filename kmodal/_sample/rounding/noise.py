"""Values that differ only by the noise of floating point, such as 0.1 + 0.2 and 0.3."""

import numpy as np

from ..._base.types import Floats, Ints
from ..points import Points
from .limits import BAND, FEW_VALUES, NOISE, SURE

MANY = 2**16


def bulk_span(x: Points) -> float:
    """The distance from the 10% to the 90% point, or the range if one value holds both."""
    tenth = len(x) // 10
    return float(x[-1 - tenth] - x[tenth] or x.values[-1] - x.values[0])


def is_fine(x: Points) -> bool:
    """Whether a large sample's ties, true or near, are far too small for any bin or kernel to show.

    Ten million floats have a few by chance, which must not cost a study of every value.
    """
    values, stride = x.values, 1 + len(x.values) // MANY
    if len(values) < MANY or (x.repeats is not None and x.repeats.max() > len(x) ** 0.5 / 10):
        return False
    return _noise(values[1::stride] - values[:-1:stride], bulk_span(x)) == 0


def merge_noise(values: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """Count values that only noise sets apart as the first of them."""
    gaps = np.diff(values)
    last_bits = np.minimum(8 * np.spacing(np.abs(values[1:])), 1e-9 * (values[-1] - values[0]))
    noise = _noise(gaps, bulk_span(Points(values, counts))) if counts.sum() > FEW_VALUES else 0
    real = gaps > np.maximum(last_bits, noise)
    if real.all():
        return values, counts
    starts = np.flatnonzero(np.append(True, real))
    return values[starts], np.add.reduceat(counts, starts)


def _noise(gaps: Floats, span: float) -> float:
    """The widest gap that is noise, or 0.

    A subtraction or a pass through float32 leaves tiny gaps, then none of middling size, then the
    real ones. The close gaps of continuous data come in every size.
    """
    sizes = np.sort(gaps)
    jumps = np.diff(np.log(sizes[: sizes.searchsorted(NOISE * span) + 1]))
    for i in np.flatnonzero(jumps > np.log(BAND))[::-1]:
        tiny, values_left = i + 1, len(gaps) - i
        by_chance = tiny * jumps[i] < 2 * SURE  # each gap had to land below the jump
        far_groups = values_left <= FEW_VALUES and tiny > 2 * values_left  # each with its own shape
        if not by_chance and not far_groups:
            return sizes.item(i)
    return 0.0
