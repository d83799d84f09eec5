"""Each prediction is worked out here, and must be the answer that its question calls right."""

import itertools

import diptest
import numpy as np
import pytest
from kmodal_widgets import DataLab, RefinementExplorer
from scipy.stats import norm

import kmodal
from kmodal.datasets import Mixture, load, mixture, random_mixture

from .reading import LESSONS, defined, opening

WAITS, GALAXIES, ERUPTIONS = load("geyser"), load("galaxies"), load("faithful_eruptions")
WORDS = {1: "One", 2: "Two", 3: "Three", 5: "Five"}
rng = np.random.default_rng


def nearest(value, choices):
    """The choice that is nearest to `value`, by ratio."""
    return choices[min(choices, key=lambda size: abs(np.log(size / value)))]


def cut(x, *knots):
    return kmodal.fit(x, len(knots) + 1, grid=knots, refine=False)


def five_minutes():
    best = kmodal.fit(WAITS, 2)
    assert 5 < best.loglik - cut(WAITS, 79.5).loglik < 20
    return "Less than 1" if best.loglik - cut(WAITS, best.knots[0] + 5).loglik < 1 else None


def third_piece():
    def gain(x, **options):
        return kmodal.fit(x, 3, **options).loglik - kmodal.fit(x, 2, **options).loglik

    on_noise = sum(gain(rng(seed).normal(size=100)) > 0 for seed in range(10))
    on_show = gain(WAITS, grid=[52.5, 60.5, 74.5, 82.5], refine=False)
    return "Rise, which proves nothing" if on_show > 0 and on_noise >= 8 else None


def narrow():
    assert len(np.unique(WAITS)) == 52 and len(kmodal.kde(WAITS, 10).modes) == 1
    return nearest(len(kmodal.kde(WAITS, 1).modes), {2: "Still 2", 10: "About 10", 300: None})


def new_peak():
    counts = [len(kmodal.kde(WAITS, h).modes) for h in np.geomspace(0.8, 20, 60)]
    return "No, never" if (np.diff(counts) <= 0).all() else None


def far_peak():
    *_, peak = kmodal.kde(WAITS, 3).modes
    return WORDS[int((abs(WAITS - peak) < 9).sum())]


def two_groups():
    assert norm.pdf(0.75) / norm.pdf(0) == pytest.approx(0.75, abs=0.01)
    return WORDS[Mixture(1, [0, 1.5], 1).n_modes]


def more_data():
    fitter = kmodal.Grenander(mode=0)
    fits = [kmodal.fit(rng(seed).normal(size=4000), 1, fitter=fitter) for seed in range(15)]
    peak = np.median([fit.pdf([-1e-12, 1e-12]).max() for fit in fits])
    return "Stay far too high" if peak > 2 * 0.4 else None


def merge():
    pooling = kmodal.steps.pooling(opening(2)["bell"], 0)
    changes = np.diff([pooling.step(i).loglik for i in range(pooling.n_steps)])
    return "Lowers it" if (changes < 0).all() else None


def closer():
    x = opening(2)["bell"]
    fitters = [kmodal.Grenander(np.sort(x)[20] + 10.0**-power) for power in (5, 6, 7, 8)]
    gains = np.diff([kmodal.fit(x, 1, fitter=fitter).loglik for fitter in fitters])
    return "It gains the same amount each time" if np.allclose(gains, 2.3, atol=0.01) else None


def cut_or_fill():
    best = kmodal.steps.adjustment(WAITS)
    peak, valley = np.interp([53, 65], best.t, best.adjustment)
    return "Some of each" if 0.5 < -peak / valley < 2 and valley > 0 else None


def other_peak():
    ratio = kmodal.steps.adjustment(WAITS, mode=53).cost / kmodal.steps.adjustment(WAITS).cost
    return "More than 10" if ratio > 10 else None


def dips():
    costs = kmodal.steps.mode_costs(ERUPTIONS).costs
    count = ((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:])).sum()
    return "Two, one under each peak" if count == 2 else None


def edge():
    heights = [kmodal.kde(rng(seed).exponential(size=1000)).pdf(0) for seed in range(10)]
    return "A little under a half" if 0.35 < np.mean(heights) < 0.5 else None


def tiny_tables(k):
    return kmodal.fit(opening(4)["tiny"], k, grid=[5, 10, 15, 20], refine=False).tables


def fits():
    return str(np.isfinite(tiny_tables(3).S).sum())


def one_more():
    return "None" if np.array_equal(tiny_tables(3).S, tiny_tables(4).S) else None


def smaller_problem():
    S = tiny_tables(3).S
    pairs = itertools.combinations(range(4), 2)
    i, j = max(pairs, key=lambda c: S[0, c[0]] + S[c[0] + 1, c[1]] + S[c[1] + 1, 4])
    assert j == 2
    return "No" if i == max((0, 1), key=lambda c: S[0, c] + S[c + 1, 2]) else None


def finer():
    x = rng(0).random(1000)
    few, many = (np.isfinite(kmodal.fit(x, 3, grid=M, refine=False).tables.S) for M in (5, 50))
    return nearest(many.sum() / few.sum(), {10: None, 100: "About 100", 1000: None})


def one_round():
    (done,) = kmodal.steps.refinement(opening(5)["x"], 3, grid=8, size=9).rounds
    return nearest(done.n_fits, {30: None, 100: "About 100", 240: None})


def small_window():
    explorer = RefinementExplorer("three_normals", k=3, grid=8, size=9, rounds=3)
    explorer.radius = explorer._radius.min
    return "No" if explorer._view.rounds[-1].knots[0] > 3 else None


def wander():
    found = [kmodal.fit(mixture("three_normals").rvs(2000, seed), 3) for seed in range(100, 115)]
    knots, modes = (np.std([getattr(f, name) for f in found], 0) for name in ("knots", "modes"))
    return "The knots" if knots.min() > modes.max() else "The modes"


def mystery():
    names = opening(6)
    assert kmodal.fit(names["unknown"], 3).has_peak.all()
    return WORDS[len(names["hidden"].weights)]


def tolerance():
    strict, loose = (
        kmodal.select(WAITS, "ks", k_max=3, tau=t, progress=False) for t in (0.02, 0.05)
    )
    return "Fewer" if loose.k < strict.k else None


def hours():
    ks = {kmodal.select(x, "cv", k_max=2, progress=False).k for x in (WAITS, WAITS / 60)}
    return "No" if len(ks) == 2 else None


def claw():
    assert kmodal.select(mixture("claw").rvs(10_000, 0), refine=False).k == 5
    ks = [kmodal.select(mixture("claw").rvs(100, seed), refine=False).k for seed in range(15)]
    return WORDS[np.median(ks)]


def errors():
    truths = [random_mixture(random_state=seed) for seed in range(20)]
    ks = [kmodal.select(t.rvs(1000, i), k_max=5, refine=False).k for i, t in enumerate(truths)]
    misses = np.subtract(ks, [truth.n_modes for truth in truths])
    return "Too few modes" if (misses < 0).sum() > 2 * (misses > 0).sum() else None


def backed():
    assert len(kmodal.kde(GALAXIES, 1500).modes) == 3
    return WORDS[kmodal.sizer(GALAXIES, bandwidths=[1500]).counts[0]]


def dip():
    return "No, not nearly" if diptest.diptest(GALAXIES)[1] > 0.3 else None


def species():
    x, names = load("penguins"), kmodal.datasets.penguin_species()
    assert [round(x[names == name].std()) for name in np.unique(names)] == [7, 7, 6]
    return WORDS[kmodal.find_modes(x).k]


def log_concave():
    before, after = (DataLab(ERUPTIONS, k=2, fitter=f).fit for f in ("adjusted_kde", "log_concave"))
    assert before.knots[0] < 2.5 and abs(after.counts - before.counts).max() < 10
    return "Further into the gap" if 2.8 < after.knots[0] < 3.3 else None


def best_score():
    fitters = {"adjusted_kde": None, "log_concave": None, "grenander": "Grenander's"}
    return fitters[max(fitters, key=lambda name: kmodal.fit(ERUPTIONS, 2, fitter=name).loglik)]


def bandwidths():
    short = WAITS[kmodal.fit(WAITS, 2).knots[0] > WAITS]
    assert len(short) == 82 and round(kmodal.bandwidth(short), 1) == 1.5
    return (
        "Less than half of that" if kmodal.bandwidth(short) < kmodal.bandwidth(WAITS) / 2 else None
    )


def same_knot():
    lesson = defined(9)
    ours = lesson["refine"](lesson["Column"](WAITS), [62.5])
    return "No" if abs(ours - kmodal.fit(WAITS, 2, grid=10).knots) > 1 else None


def comb():
    values, counts = np.unique(load("heights"), return_counts=True)
    return "A habit of recording" if (values[counts.argsort()[-9:]] % 1 == 0).all() else None


def zeros():
    found = kmodal.find_modes(load("work_hours"))
    noted = "43% of the values are exactly 0." in found.notes
    return "Keep them, and say so" if noted and abs(found.modes[0]) < 10 else None


def cap():
    return WORDS[kmodal.find_modes(rng(0).normal(650, 100, 700).clip(max=800).round()).k]


def logarithm():
    depths = load("quake_depths")
    assert kmodal.find_modes(depths).modes == pytest.approx([50, 580], abs=5)
    return "No" if kmodal.find_modes(np.log(depths)).k != 2 else None


def classes():
    counts = [1456, 1073, 1079, 2130]
    found = []
    for edges in ([0, 6, 7, 8, 16], [0, 1, 2, 3, 4]):
        x = rng(0).uniform(np.repeat(edges[:-1], counts), np.repeat(edges[1:], counts))
        found.append(kmodal.select(x, k_max=2).k)
    return "We cannot tell" if found == [1, 2] else None


def cut_point():
    resamples = rng(1).choice(WAITS, (30, len(WAITS)))
    knots, valleys = (
        np.ptp(np.quantile([f(x, 2, resolution=1).knots[0] for x in resamples], [0.1, 0.9]))
        for f in (kmodal.fit, kmodal.find_modes)
    )
    return "The valley of `find_modes`" if valleys < knots / 2 else None


QUESTIONS = {name: table for lesson in LESSONS for name, table in lesson.questions.items()}


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_answer_is_what_happens(name):
    assert globals()[name]() == QUESTIONS[name]["answer"]


def test_no_two_questions_share_a_name_and_no_place_is_a_safe_guess():
    assert len(QUESTIONS) == sum(len(lesson.questions) for lesson in LESSONS)
    places = [list(q["choices"]).index(q["answer"]) for q in QUESTIONS.values()]
    assert np.bincount(places).max() <= len(places) / 2
