import numpy as np

from . import claim, fact, near


def sizes(s):
    """The points in each piece, with weights and without."""
    return [row[2:5] for row in s.printed["weights"][:2]]


CLAIMS = [
    claim(
        "each of the three pieces has area 1, so the curve has area 3",
        "the area is 3, not 1",
        holds=lambda s: near(
            s.printed["weights"][1][5]
            - s.score_matrix(s.x, np.array([-np.inf, *s.knots, np.inf]), s.smooth).trace(),
            -sizes(s)[1] @ np.log(sizes(s)[1] / 500),
            0.06,
        ),
    ),
    claim(
        r"a bonus of up to $500 \log 3 = 549$",
        holds=lambda s: (
            round(len(s.x) * np.log(3)) == 549
            and 0 < s.printed["weights"][1][5] - s.printed["weights"][0][5] < 549
        ),
    ),
    claim(
        "The knots therefore leave the valleys and slice the large group",
        "the omission favours equal counts",
        holds=lambda s: max(sizes(s)[0]) > 350 > max(sizes(s)[1]),
    ),
    fact(
        r"The weights add $n_1 \log p + n_2 \log(1 - p)$",
        "The derivative $n_1/p - n_2/(1 - p)$ is 0 at $p = n_1/(n_1 + n_2)$",
        holds=lambda s: (
            max(range(1, 100), key=lambda p: 30 * np.log(p / 100) + 70 * np.log(1 - p / 100)) == 30
        ),
    ),
]


@fact(
    r"S needs $50 \times 51 / 2 = 1275$ fits",
    r"$(50 - k)(51 - k)/2$ candidates, which for $k = 1, \dots, 5$ makes",
    "$1225 + 1176 + 1128 + 1081 + 1035 = 5645$",
    "S takes about 1.3 s and the tables about 6 ms",
    "1275 fits, and 5645 candidates or an estimate of order $KM^2/2$",
)
def work(s):
    class Counted(np.ndarray):
        def __getitem__(self, index):
            reads.append(index)
            return np.asarray(self)[index]

    fits, candidates = [], []
    S = s.score_matrix(np.arange(50) + 0.5, np.arange(51), lambda *piece: fits.append(piece) or 0)
    for K in range(1, 7):
        reads = []
        s.fill(S.view(Counted), K)
        candidates.append(sum(isinstance(index, tuple) for index in reads))
    counts = [len(fits), *np.diff(candidates), candidates[-1]]
    times = round(len(fits) * 1e-3, 1), round(candidates[-1] * 1e-3)
    return counts == [1275, 1225, 1176, 1128, 1081, 1035, 5645] and times == (1.3, 6)


@fact("their scores are in the last row of D, and backtracking can start from any column")
def smaller_k_are_free(s):
    D, I = s.fill(s.SMALL, 4)
    own = [s.fill(s.SMALL, K) for K in (1, 2, 3)]
    return all(near(d[-1], D[-1, : len(d[0])]) and near(i, I[:, : len(i[0])]) for d, i in own)


@fact("The best cut of cells 0 to $i$ may end at a height that suits the last piece badly")
def the_swap_fails(s):
    def worth(counts, ends):
        heights = np.add.reduceat(counts[: ends[-1]], ends[:-1]) / np.diff(ends)
        return heights * np.diff(ends) @ np.log(heights) - np.abs(np.diff(heights)).sum() / 5

    def first_wins(counts, *last):
        return worth(counts, [0, 1, 3, *last]) > worth(counts, [0, 2, 3, *last])

    tables = np.random.default_rng(0).integers(1, 40, (20, 4))
    return any(first_wins(counts) != first_wins(counts, 4) for counts in tables)
