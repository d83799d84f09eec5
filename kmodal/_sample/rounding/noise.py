"""Values that differ only by the noise of floating point, such as 0.1 + 0.2 and 0.3."""

import numpy as np

from ..._base.types import Floats, Ints
from ..points import Points

BAND = 5  # noise is at least this many octaves below every real gap
MANY = 2**16


def bulk_span(x: Points) -> float:
    """The distance from the 10% to the 90% point, or the range if one value holds both."""
    return float(x[-1 - len(x) // 10] - x[len(x) // 10] or x.values[-1] - x.values[0])


def is_fine(x: Points) -> bool:
    """Whether a large sample's ties, true or near, are far too small for any bin or kernel to show.

    Ten million floats have a few by chance, which must not cost a study of every value.
    """
    values, stride = x.values, 1 + len(x.values) // MANY
    if len(values) < MANY or (x.repeats is not None and x.repeats.max() > len(x) ** 0.5 / 10):
        return False
    gaps = values[1::stride] - values[:-1:stride]
    return _noise(gaps, bulk_span(x), len(gaps) + 1) == 0


def merge_noise(values: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """Count values that only noise sets apart as the first of them."""
    gaps = np.diff(values)
    last_bits = np.minimum(8 * np.spacing(np.abs(values[1:])), 1e-9 * (values[-1] - values[0]))
    noise = _noise(gaps, bulk_span(Points(values, counts)), counts.sum())
    real = gaps > np.maximum(last_bits, noise)
    if real.all():
        return values, counts
    starts = np.flatnonzero(np.append(True, real))
    return values[starts], np.add.reduceat(counts, starts)


def _noise(gaps: Floats, span: float, n: int) -> float:
    """A size below which the gaps are noise, or 0.

    A subtraction or a pass through float32 leaves tiny gaps, then none of middling size, then the
    real ones. The close gaps of continuous data come in every size.
    """
    limit = span * (1e-4 if len(gaps) < n / 2 else 1e-6)
    small = gaps[gaps < limit * 2 ** (BAND + 1)]
    octaves = np.unique_counts(np.frexp(small / limit)[1])  # octave 0 ends at the limit
    alone = (np.diff(octaves.values, append=BAND + 2) > BAND) & (octaves.values <= 0)
    if not alone.any():
        return 0.0
    top = np.flatnonzero(alone)[-1]
    tiny = octaves.counts[: top + 1].sum()
    left = len(gaps) + 1 - tiny
    by_chance = tiny <= 4 and len(gaps) + 1 == n
    far_groups = left < 10 and tiny > 3 * left  # a few clusters, each with a shape of its own
    return 0.0 if by_chance or far_groups or left < 2 else limit * 2.0 ** octaves.values[top]
