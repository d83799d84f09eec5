from functools import cache

import numpy as np

import kmodal

from . import SELDOM, USUALLY, claim, fact, near, ring_peaks

UNUSED = ["geyser"]  # the same for every id: run once, below


@cache
def geyser(s):
    return s.rerun("geyser")


def table(s):
    """The log-likelihoods and the L1 errors of the pilot, adjusted curve, Grenander and truth."""
    return np.transpose(s.printed["rival"][1:5])


CLAIMS = [
    claim(
        "Grenander's fit has the highest log-likelihood",
        holds=lambda s: table(s)[0].argmax() == 2,
    ),
    claim(
        "but usually the largest $L_1$ error",
        holds=lambda s: table(s)[1].argmax() == 2,
        share=USUALLY,
    ),
    claim(
        "In a few samples Grenander's error is not the largest",
        holds=lambda s: table(s)[1].argmax() != 2,
        share=SELDOM,
    ),
    claim(
        "the adjusted curve is about as close as the pilot, or closer",
        holds=lambda s: table(s)[1][1] < table(s)[1][0] + 0.01,
    ),
    claim("has no false peaks in the tail", holds=lambda s: ring_peaks(s.f.round(5)) == 1),
    claim(
        "a large one flattens the peak",
        holds=lambda s: s.pilot(s.x, 3 * s.h, s.t).max() < 0.8 * s.f.max(),
    ),
    fact("The truth is itself unimodal", holds=lambda s: s.truth.n_modes == 1),
    fact(
        r"$(1, 0, 0)$ and $(0, 0, 1)$ are unimodal",
        r"their average $(\frac12, 0, \frac12)$ has two peaks",
        holds=lambda s: (
            [ring_peaks([*row, -1]) for row in ([1, 0, 0], [0, 0, 1], [0.5, 0, 0.5])] == [1, 1, 2]
        ),
    ),
]


@fact("The smaller peak is cut down and the valley is filled, which leaves a level shelf")
def a_shelf(s):
    g = geyser(s)
    f = s.adjust(g.f0, g.B, g.G, s.best_peak(g.f0, g.B, g.G))[0]
    peak, valley = g.t.searchsorted([52, 64])
    return f[peak] < g.f0[peak] and f[valley] > g.f0[valley] and f[valley] < 1.05 * f[peak]


@fact(
    "Near 80, at the cheapest mode",
    "The cost is almost level from 52 to 60 minutes, but it falls at every step",
    "near 80, since the cost falls all the way",
    "the minimum near 80 is cheaper",
)
def downhill_all_the_way(s):
    modes, costs = geyser(s).t[geyser(s).tried], np.array(geyser(s).costs)
    way, level = costs[modes.searchsorted(49) : costs.argmin() + 1], costs[abs(modes - 56) <= 4]
    falls = (np.diff(way) < 0).all()
    return near(modes[costs.argmin()], 80, 1.5) and falls and np.ptp(level) < 0.05 * costs.max()


@fact("the eruption lengths of lesson 3, the smaller peak has a local minimum")
def a_trap(s):
    t, *program = s.ingredients(kmodal.datasets.load("faithful_eruptions"), 0.15)
    left, middle, right, best = (
        s.adjust(*program, t.searchsorted(mode))[1] for mode in (1.6, 1.9, 2.6, 4.4)
    )
    return best < middle < min(left, right)
