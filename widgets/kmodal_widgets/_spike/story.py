"""The sentences for the finished fit, for each merge, and for the growing sample."""

import numpy as np

from kmodal import Density
from kmodal._base.types import Floats
from kmodal.steps._pooling import PoolStep

from .._kit.text import number, plural, position, rough
from .estimates import Spike


def staircase(spike: Spike) -> tuple[Floats, Floats, Floats]:
    """The edges, heights and cdf of the finished fit."""
    density = spike.grenander.density
    assert isinstance(density, Density)
    edges = density._origin + np.append(density._nodes[::2], density._nodes[-1])
    return edges, np.exp(density._logs[::2]), density.cdf(edges)


def comparing(spike: Spike) -> str:
    edges, heights, _ = staircase(spike)
    sliver = spike.mode - spike.point
    opening = f"The mode is {sliver:.2g} from a data point"
    if np.isclose(np.diff(edges)[heights.argmax()], sliver, rtol=1e-3, atol=0):
        opening += ", whose probability is squeezed into that sliver"
    else:
        opening += ", too far for that point to make a spike by itself"
    return f"{opening}. So Grenander's peak is {_peaks(spike)}."


def merging(blocks: PoolStep, done: int, total: int, mode: float, span: float) -> str:
    if blocks.pair is None or blocks.pooled is None:
        return (
            f"After {plural(total, 'merge')}, the {plural(len(blocks.heights), 'block')} left "
            "rise up to the mode and fall after it. This is Grenander's estimate, with "
            f"log-likelihood {number(blocks.loglik)}."
        )
    first, second = map(rough, blocks.heights[blocks.pair : blocks.pair + 2])
    border = blocks.edges[blocks.pair + 1]
    rule = "rise before" if border < mode else "fall after"
    opening = "Start with one block for each value. " * (done == 0)
    return (
        f"{opening}Merge {done + 1:,} of {total:,}: the density must {rule} the mode, but at "
        f"{position(border, span)} it goes from {first} to {second}. The two "
        f"blocks are pooled at height {rough(blocks.pooled)}."
    )


def growing(spike: Spike) -> str:
    return (
        f"At n = {len(spike.x):,} Grenander's peak is {_peaks(spike)}. Each point weighs less as n "
        "grows, but the gaps shrink just as fast, so the peak never settles on the truth."
    )


def _peaks(spike: Spike) -> str:
    truth = f" and {rough(spike.truth.peak)} for the truth" if spike.truth else ""
    adjusted = f"{rough(spike.adjusted.peak)} for the adjusted KDE"
    return f"{rough(spike.grenander.peak)}, against {adjusted}{truth}"
