import warnings

import numpy as np
import pytest
from kmodal_widgets import SelectionExplorer
from kmodal_widgets._selection.layout import RULES, lay_out
from kmodal_widgets._selection.view import _extremes
from scipy import stats

import kmodal

from ..using import click, control, controls, numbers, pixels, send, written

EVIDENCE, DISTANCE, GAP = (lay_out(RULES)[0][name] for name in ("auto", "ks", "gap"))
GEYSER = kmodal.datasets.load("geyser")


@pytest.fixture
def explorer():
    return SelectionExplorer(k_max=3, folds=3)


def chosen(method, **options):
    with warnings.catch_warnings(action="ignore"):
        return kmodal.select(GEYSER, method, 3, folds=3, **options).k


def test_each_rule_chooses_as_select_does(explorer):
    seen = set()
    for tau, min_gain in (0.01, 0.01), (0.05, 0.1), (0.0135, "se"):
        explorer.tau, explorer.min_gain = tau, min_gain
        ks, cv = chosen("ks", tau=tau), chosen("cv", min_gain=min_gain)
        assert explorer.choices == {"auto": 2, "ks": ks, "cv": cv}
        assert numbers(explorer.sentence)[:3] == [2, ks, cv]
        assert ("No K is within τ" in explorer.sentence) == (tau == 0.01)
        seen |= {("ks", ks), ("cv", cv)}
    assert len(seen) == 5  # the settings really made a difference
    assert {f"KS distance chooses K = {ks}", f"Cross-validation chooses K = {cv}"} < {
        *written(explorer)
    }


def test_the_gap_is_the_kolmogorov_smirnov_statistic_of_the_fit_on_show():
    x = kmodal.datasets.mixture("bimodal").rvs(500, 3)
    explorer = SelectionExplorer("bimodal", n=500, seed=3, k_max=2, folds=2)
    for k in (1, 2):
        control(explorer, "Look at K").value = k
        statistic = stats.kstest(x, kmodal.fit(x, k).cdf).statistic
        assert f"At K = {k} the largest cdf gap is {statistic:.3g}," in explorer.sentence
        assert np.abs(explorer._view._gaps[k][1]).max() == pytest.approx(statistic)


def test_thinning_a_curve_keeps_its_highest_and_lowest_points():
    y = np.random.default_rng(0).normal(size=10_001)
    t, kept = _extremes(np.arange(len(y)), y)
    assert len(t) <= 800
    assert np.array_equal(y[t], kept)
    assert {y.argmin(), y.argmax()} < {*t}


def test_the_evidence_is_the_default_rules(explorer):
    choice = kmodal.select(GEYSER, k_max=3)
    assert {f"{gain:.1f}" for gain in choice.gains.values()} < {*written(explorer)}
    expected = [choice.gains[2], choice.thresholds[2]]
    assert numbers(explorer.sentence)[-2:] == pytest.approx(expected, abs=0.05)


def test_clicks_choose_the_fit_and_drags_set_tau(explorer):
    click(explorer, explorer._view.card(3))
    assert control(explorer, "Look at K").value == 3
    click(explorer, EVIDENCE._replace(width=40))
    assert "The fit with K = 1" in written(explorer)
    top = explorer._view.distance.get_ylim()[1]
    click(explorer, DISTANCE)
    assert explorer.tau == pytest.approx(top / 2, rel=0.03)
    click(explorer, GAP._replace(top=GAP.top + GAP.height, height=-1e-6))
    assert explorer.tau == pytest.approx(top, rel=0.03)
    send(explorer, "move", x=0, y=-5000)
    assert (explorer.error, explorer.choices["ks"]) == ("", 1)


def test_a_mystery_keeps_its_secret_until_asked_and_hides_the_next():
    explorer = SelectionExplorer("mystery", n=100, seed=4, k_max=2, folds=2)
    hidden = pixels(explorer)
    assert "truth" not in explorer.sentence + "".join(written(explorer))
    control(explorer, "Reveal the truth").value = True
    truth = kmodal.datasets.random_mixture(random_state=4)
    assert f"The truth has {truth.n_modes} mode" in explorer.sentence
    assert not np.array_equal(pixels(explorer), hidden)
    control(explorer, "New sample").click()
    assert explorer._view.truth == kmodal.datasets.random_mixture(random_state=5)
    assert "truth" not in explorer.sentence
    explorer.x = GEYSER
    assert "Reveal the truth" not in [c.description for c in controls(explorer)]


def test_the_fits_show_before_cross_validation_is_done(explorer):
    frames = []
    picture = explorer._picture
    picture.observe(
        lambda _: frames.append(("cross-val" in picture.value["sentence"], picture.busy)), "value"
    )
    explorer.x = "galaxies"
    assert frames == [(False, True), (True, True)]
    assert not picture.busy


def test_a_tiny_sample_shows_what_it_can():
    explorer = SelectionExplorer([1, 2], folds=2)
    assert explorer.choices == {"auto": 1, "ks": 1}
    assert {"too few data", "too few data to hold some out"} < {*written(explorer)}
    control(explorer, "Look at K").value = 2
    assert "too few for K = 2" in explorer.error


@pytest.mark.parametrize(
    "bad", [{"k": 3}, {"k_max": 11}, {"tau": 0}, {"min_gain": -1}, {"folds": 1}, {"n": 1}]
)
def test_an_impossible_setting_is_named(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} "):
        SelectionExplorer("normal", **{"n": 20, "k_max": 2} | bad)


@pytest.mark.parametrize("panels", [("auto",), ("ks",), ("cv",), ("auto", "cv"), ("auto", "ks")])
def test_only_the_chosen_rules_are_drawn_spoken_of_and_controlled(panels):
    explorer = SelectionExplorer(k_max=2, folds=2, panels=panels)
    words, labels = " ".join(written(explorer)), [c.description for c in controls(explorer)]
    assert tuple(explorer.choices) == panels
    for rule, title, said in [
        ("auto", "Default rule", "default rule"),
        ("ks", "KS distance", "KS rule"),
        ("cv", "Cross-validation", "ross-validation"),
    ]:
        assert (title in words) == (said in explorer.sentence) == (rule in panels)
    assert ("KS: τ" in labels, "Folds" in labels) == ("ks" in panels, "cv" in panels)
    assert ("More" in labels) == ("cv" in panels)  # it would open on nothing
    for box, _ in explorer._view.hotspots(0):
        explorer.k, explorer.tau = 2, 0.01
        click(explorer, box._replace(width=10, height=10))
        assert (explorer.k, explorer.tau) != (2, 0.01)
