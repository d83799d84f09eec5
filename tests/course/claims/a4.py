from functools import cache

import numpy as np

import kmodal

from . import OFTEN, SOMETIMES, USUALLY, claim, fact

UNUSED = ["explore"]


def rounds(s):
    """The columns: L, gain, fits."""
    return np.transpose(s.printed["rounds"][1:])[:3]


@cache
def default_k(s):
    return kmodal.select(s.lengths, k_max=5, refine=False).k


def errors_gained(s):
    """What each further mode gains on held-out points, in standard errors."""
    gains = np.diff(s.held_out, axis=0)
    return gains.sum(axis=1) / (gains.std(axis=1, ddof=1) * np.sqrt(s.n))


def validated_k(s):
    return 1 + np.append(errors_gained(s) > 2, False).argmin()


CLAIMS = [
    claim("the best chain scores at least as much", holds=lambda s: min(rounds(s)[1]) >= 0),
    claim(
        "The fits grow as $2L^2 + 2L$, from 24 to 612",
        holds=lambda s: (
            [*rounds(s)[2]] == [*2 * rounds(s)[0] * (rounds(s)[0] + 1)] == [24, 60, 180, 612]
        ),
    ),
    claim(
        "Most of the gain usually comes with $L = 3$ or 5",
        holds=lambda s: max(rounds(s)[1][:2]) >= max(rounds(s)[1]) / 2,
        share=USUALLY,
    ),
    claim(
        "the gain usually levels off",
        holds=lambda s: rounds(s)[1][3] - max(rounds(s)[1][:3]) < 3,
        share=USUALLY,
    ),
    claim(
        "Gains need not rise with $L$", holds=lambda s: min(np.diff(rounds(s)[1])) < 0, share=OFTEN
    ),
    claim(
        "The lake holds 3 to 5 broods, each smaller than the last",
        holds=lambda s: 3 <= s.broods <= 5 and (np.diff(s.lake.weights) < 0).all(),
    ),
    claim("and usually closer", holds=lambda s: (np.diff(s.means, 2) < 0).all(), share=USUALLY),
    claim(
        "the data usually support 2 or 3 modes",
        holds=lambda s: default_k(s) in (2, 3) and validated_k(s) in (2, 3),
        share=USUALLY,
    ),
    claim(
        "the held-out gain is several standard errors up to some $K$ and within noise after it",
        holds=lambda s: (
            errors_gained(s)[0] > 3 and max(errors_gained(s)[validated_k(s) - 1 :], default=0) <= 2
        ),
        share=USUALLY,
    ),
    claim(
        "The default rule sometimes accepts one mode more than those gains do",
        holds=lambda s: default_k(s) == validated_k(s) + 1,
        share=SOMETIMES,
    ),
    claim(
        r"$\tau = 0.01$ is below the sampling noise of 600 points",
        "so that it picks too many modes or none",
        holds=lambda s: (s.smallest_k(s.distances, 0.01) or 9) > s.lake.n_modes and s.n == 600,
        share=USUALLY,
    ),
    claim(
        r"$1/\sqrt n$ tends to overlook the small groups",
        holds=lambda s: (s.smallest_k(s.distances, s.n**-0.5) or 9) < s.lake.n_modes,
        share=USUALLY,
    ),
    claim("modes give only a lower bound on broods", holds=lambda s: s.lake.n_modes <= s.broods),
    claim(
        "small or overlapping broods may make no peak",
        holds=lambda s: s.lake.n_modes < s.broods,
        share=SOMETIMES,
    ),
]


@fact("bootstrap intervals, which are wide in a shallow valley")
def shallow_valleys(s):
    samples = [kmodal.datasets.Mixture(1, [0, gap], 1).rvs(600, 0) for gap in (2.5, 5)]
    rng = np.random.default_rng(0)
    spreads = [
        np.std([kmodal.fit(rng.choice(x, 600), 2, refine=False).knots for _ in range(30)])
        for x in samples
    ]
    return spreads[0] > 1.3 * spreads[1]
