import numpy as np

from . import SOMETIMES, claim, fact, near, ring_peaks


def cuts(s):
    return {hour: s.errors[f"cut at {hour}:00"] for hour in (0, 6, 12, 18)}


def apart(a, b):
    return abs((a - b + 12) % 24 - 12)


CLAIMS = [
    claim("The true trough is near noon", holds=lambda s: apart(s.t[s.truth.argmin()], 12) < 1.2),
    claim(
        "the cut at 12:00 is about as good as the circle",
        holds=lambda s: abs(cuts(s)[12] - s.errors["on the circle"]) < 0.03,
    ),
    claim(
        "a cut at 6:00 or 18:00 is best",
        holds=lambda s: cuts(s)[12] > min(cuts(s).values()),
        share=SOMETIMES,
    ),
    claim(
        "The cut at 0:00 is worst, with more than twice the error of any other",
        holds=lambda s: cuts(s)[0] > 2 * max(cuts(s)[hour] for hour in (6, 12, 18)),
    ),
    claim(
        "spread into a plateau",
        holds=lambda s: np.ptp(s.curves["cut at 0:00"][24:48]) < 0.1 * s.truth.max(),
    ),
    claim(
        "The times are near 0 and near 24, so their mean is between 8 and 16",
        holds=lambda s: np.median(apart(s.calls, 0)) < 4 and 8 < s.calls.mean() < 16,
    ),
    claim(
        "all its falling, or all its rising, in 20 minutes. Bumps an hour wide cannot do that",
        holds=lambda s: near(s.t[1] * 60, 20) and s.trough_costs[1] == s.trough_costs[71] == np.inf,
    ),
    fact(
        "The rings $(4, 0, 2, 3)$ and $(4, 3, 2, 0)$ are unimodal",
        "their average $(4, 1.5, 2, 1.5)$ has a second peak",
        holds=lambda s: (
            [*map(ring_peaks, ([4, 0, 2, 3], [4, 3, 2, 0], [4, 1.5, 2, 1.5]))] == [1, 1, 2]
            and near(np.mean([[4, 0, 2, 3], [4, 3, 2, 0]], axis=0), [4, 1.5, 2, 1.5])
        ),
    ),
]


@claim("so there is one peak, and the trough is at the cut")
def the_cut_is_the_trough(s):
    rolled = [np.roll(s.curves[f"cut at {hour}:00"], -3 * hour) for hour in cuts(s)]
    return all(ring_peaks(f) == 1 and near(f.min(), min(f[0], f[-1])) for f in rolled)


@claim("Cut at the pilot's lowest point instead, which moves with the clock")
def the_lowest_point_turns(s):
    lowest = [s.wrapped(s.t[:, None] - s.calls - by, 1).mean(axis=1).argmin() for by in (0, 5)]
    return near(apart(s.t[lowest[1]], s.t[lowest[0]] + 5), 0)


@claim("the pilot's kernels sit between the centres, so it is not a sum of our bumps")
def bumps_cannot_cancel_the_pilot(s):
    def left_over(calls):
        bumps, pilot = s.wrapped(s.t[:, None] - s.t[::3], 1), s.wrapped(s.t[:, None] - calls, 1)
        return np.linalg.lstsq(bumps, pilot.mean(axis=1))[1][0] ** 0.5

    return left_over(s.calls) > 1e-6 > 1e-12 > left_over(s.calls.round())


@fact(
    r"72 check points, so $72 \times 71 = 5112$ ordered pairs",
    r"$144 \times 143 = 20592$, four times as many",
    "5112 and 20592, or the squares 5184 and 20736",
)
def pairs(s):
    sizes = np.array([len(s.check_points(h)) for h in (1, 1 / 2)])
    return [*sizes, *sizes * (sizes - 1), *sizes**2] == [72, 144, 5112, 20592, 5184, 20736]
