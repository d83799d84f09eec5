import numpy as np

from . import OFTEN, USUALLY, claim, fact, near


def spike(s):
    """The columns: distance, peak height, log-likelihood."""
    return np.transpose(s.printed["spike"])


def more(s):
    """The columns: n, L1 error, and the three quartiles of the peak over the true peak."""
    return np.transpose(s.printed["more-data"][1:])


CLAIMS = [
    claim(
        "holds 1 of the $n$ points",
        "height is $1/(nd)$: with $n = 30$ and $d = 10^{-5}$ that is 3333",
        "the height $1/(nd)$",
        holds=lambda s: spike(s)[1][0] == 3333 and near(spike(s)[1], 1 / (30 * spike(s)[0]), 1),
    ),
    claim(
        r"gains $\log 10 = 2.30$",
        r"the gain of $\log 10$ a row",
        holds=lambda s: near(np.diff(spike(s)[2]), 2.30, 0.021),
    ),
    claim(
        "it is on offer at every data point",
        holds=lambda s: all(
            near(max(s.unimodal_mle(s.x, at + 1e-9)[1]) * 30e-9, 1, 1e-3) for at in s.x
        ),
    ),
    claim(
        "The $L_1$ error roughly halves each time $n$ grows eightfold, as $n^{-1/3}$ does",
        "the $L_1$ error falls",
        holds=lambda s: near(more(s)[1][1:] / more(s)[1][:-1], 8 ** (-1 / 3), 0.1),
    ),
    claim(
        "The peak stays about three times too high",
        holds=lambda s: near(more(s)[3], 3.25, 1.25),
        share=USUALLY,
    ),
    claim(
        "with a wide spread, at every $n$",
        "the peak ratio does not approach 1",
        holds=lambda s: (more(s)[4] > 1.5 * more(s)[2]).all() and more(s)[3].min() > 1.5,
    ),
    claim("may drift either way", holds=lambda s: more(s)[3][2] > more(s)[3][0], share=OFTEN),
    claim("Its quartiles are noisy", holds=lambda s: more(s)[3][2] < more(s)[3][0], share=OFTEN),
]


@fact(
    "a distance $d$ of order $1/(n f)$",
    "so its step $1/(nd)$ is $f$ times a random factor",
    "its area is of order $1/n$, and the $L_1$ error measures area",
    "of order $1/n$, so $n$ cancels in $1/(nd)$",
    "goes to 0",
)
def the_spike_narrows(s):
    rng, medians = np.random.default_rng(0), []
    for n in (100, 1000):
        rows = []
        for x in s.truth.rvs((150, n), rng):
            edges, heights = s.unimodal_mle(x, s.true_mode)
            area = (heights * np.diff(edges))[heights == heights.max()].sum()
            rows.append([abs(x - s.true_mode).min() * n * s.truth.pdf(s.true_mode), area * n])
        medians.append(np.median(rows, axis=0))
    return near(np.array(medians)[:, 0], np.log(2) / 2, 0.12) and np.max(medians) < 2.5
