import numpy as np

from . import claim, fact, near


def tallies(s, analysis):
    return s.tally(*s.analyses[analysis], s.edges)


def narrow(s):
    """The columns of the table: width, the two rates, and the two log-likelihoods."""
    return np.transpose(s.printed["narrow-band"][1:])


CLAIMS = [
    claim(
        "Neither short cut changes any $d$",
        holds=lambda s: all((tallies(s, a)[0] == tallies(s, "yours")[0]).all() for a in s.analyses),
    ),
    claim(
        "every $d/E$ is too high",
        holds=lambda s: (tallies(s, "only the failed")[1] < tallies(s, "yours")[1]).all(),
    ),
    claim(
        "the chances are far too low",
        holds=lambda s: (s.chances["only the failed"] < s.chances["truth"] / 2).all(),
    ),
    claim(
        "under 0.1 for five years, where the truth is above 0.5",
        holds=lambda s: s.chances["only the failed"][1] < 0.1 and s.chances["truth"][1] > 0.5,
    ),
    claim(
        "Starting all at 0 adds years",
        "all from age 0: chances too high",
        holds=lambda s: (
            (tallies(s, "all from age 0")[1] >= tallies(s, "yours")[1]).all()
            and (s.chances["all from age 0"] > s.chances["truth"]).all()
        ),
    ),
    claim(
        "Its rate and the log-likelihood stay put",
        holds=lambda s: np.ptp(narrow(s)[2]) < 0.002 and np.ptp(narrow(s)[4]) < 0.02,
    ),
]


@claim(
    r"its free rate is $1/(mw)$. So $m = 1/(\text{rate} \times w)$, the same in each row",
    "between 130 and 230",
    r"$m = 1/(\text{rate} \times w)$",
)
def pumps_watched(s):
    watched = ((s.first < s.failure) & (s.failure <= s.last)).sum()
    return near(1 / (narrow(s)[0] * narrow(s)[1]), watched, 0.5) and 130 <= watched <= 230


@fact("more pumps scale $d$ and $E$ alike, and leave the error")
def only_the_right_analysis_converges(s):
    many = s.rerun("records", {"(300)": "(30000)", "600)": "60000)", "=900": "=90000"}).chances
    errors = [
        abs(many[name] - many["truth"]).min() for name in ("only the failed", "all from age 0")
    ]
    return near(many["yours"], many["truth"], 0.015) and min(errors) > 0.1


@fact("lowering its rate gains at most $rE$, which goes to 0 with the width")
def a_dip_gains_little(s):
    d, E = np.array([0]), np.array([0.3])
    gains = [
        s.log_likelihood(d, E, np.array([r])) - s.log_likelihood(d, E, np.array([2.0]))
        for r in (1.0, 0.0)
    ]
    return gains[0] < gains[1] and near(gains[1], 2 * 0.3)


@fact(r"each tenfold narrowing gains $\log 10$", "Also accept a narrow first band")
def a_spike_at_either_end(s):
    last, totals = np.array([1.0, 2, 4, 7]), []
    for width in (1e-5, 1e-6):
        for edges in ([0, 3, 7 - width, 7], [1 - width, 1, 3, 8]):
            d, E = s.tally(np.zeros(4), last, last > 0, np.array(edges))
            totals.append(s.log_likelihood(d, E, s.bathtub_rates(d, E)))
    return near(np.subtract(totals[2:], totals[:2]), np.log(10), 1e-3)
