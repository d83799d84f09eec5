from itertools import product

import numpy as np

from . import USUALLY, claim, fact, near


def gains(s):
    return np.diff(s.best_totals)[:2]


def pieces(s, price):
    return len(s.priced_cut(s.flat, np.full(len(s.flat), price))[1])


def jumps(s, strength):
    ends = s.cuts[strength]
    return np.diff(np.log(s.heights[ends[:-1], ends[1:] - 1]))


CLAIMS = [
    claim(
        r"Adding gives $(q - p)(a - b) \ge 0$, so $b \le a$",
        holds=lambda s: (np.diff([*s.pieces_at.values()]) <= 0).all(),
    ),
    claim(
        "Here $G > g$, so no price does both",
        holds=lambda s: gains(s)[1] > gains(s)[0] and 2 not in s.pieces_at.values(),
    ),
    claim(
        "Three pieces tie with one at $p = (g + G)/2$",
        holds=lambda s: [pieces(s, gains(s).mean() + by) for by in (-0.01, 0.01)] == [3, 1],
    ),
    claim(
        "which is usually between 140 and 200",
        holds=lambda s: 140 < gains(s).mean() < 200,
        share=USUALLY,
    ),
    claim(
        "At any price between $g$ and $(g + G)/2$, the classmate stops at one piece",
        holds=lambda s: pieces(s, gains(s)[0] + 0.01) == 3,
    ),
    claim(
        "(a) Two.",
        "$K - 1$ lines",
        holds=lambda s: (abs(s.losses) < 1e-6).sum() == 2 and s.losses.min() > -1e-6,
    ),
    claim(
        "With no charge, two knots sit on the edges of the crowd",
        holds=lambda s: {s.left, s.left + 6} <= {*s.cuts[0]},
    ),
    claim(
        "they usually move close to the edges and make stairs there, so the jumps shrink",
        holds=lambda s: (
            s.left - 3 <= s.cuts[40][1]
            and s.cuts[40][-2] <= s.left + 9
            and (np.diff(np.sign(jumps(s, 40))) <= 0).all()
            and (jumps(s, 40) ** 2).sum() < (jumps(s, 0) ** 2).sum()
        ),
        share=USUALLY,
    ),
    fact(
        "Two jumps of $J/2$ are charged $J^2/2$, half as much as one of $J$",
        holds=lambda s: near(
            [
                sum(s.strength * (J / parts) ** 2 for _ in range(parts))
                for J in (1, 3)
                for parts in (1, 2)
            ],
            s.strength * np.array([1, 1 / 2, 9, 9 / 2]),
        ),
    ),
]


@fact(
    r"three of the 41 edges: $\binom{41}{3} = 10660$",
    "about $M^3/6$",
    "about 8 times the work, against 4 times for `fill`",
    "10660, or about $M^3/6$, with the factors 8 and 4",
)
def work(s):
    def calls(M):
        asked = []
        s.joined_cut(np.zeros((M, M)), 4, lambda *cells: asked.append(cells) or 0)
        return len(asked)

    def candidates(M):
        return sum(m - k + 1 for k in range(1, 4) for m in range(k, M))

    triples = sum(h < i <= j for h, i, j in product(range(len(s.flat)), repeat=3))
    ratios = [calls(80) / calls(40), candidates(80) / candidates(40)]
    return triples == 10660 and near(triples / (40**3 / 6), 1, 0.01) and near(ratios, [8, 4], 0.4)
