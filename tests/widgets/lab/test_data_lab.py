"""DataLab's two answers, knots, mixtures and Python lines."""

import html
import re
from dataclasses import replace

import numpy as np
import pytest
from kmodal_widgets import DataLab
from kmodal_widgets._lab.story import cuts
from scipy import stats

import kmodal

from ..using import control, controls, numbers, pixels, send, shown, written

GEYSER = kmodal.datasets.load("geyser")


class Normal:
    def fit(self, piece):
        centre, sd = piece.x.mean(), piece.x.std() + piece.resolution
        return stats.truncnorm((piece.lower - centre) / sd, (piece.upper - centre) / sd, centre, sd)


def drag(lab, start, *stops):
    for kind, t in ("down", start), *(("move", stop) for stop in stops):
        low, high = lab._view.top.get_xlim()
        box = lab._view.fit_box
        send(lab, kind, x=box.left + box.width * (t - low) / (high - low), y=box.top + 20)


def test_it_opens_with_the_default_fit_and_its_clusters():
    lab, fit = DataLab(), kmodal.fit(GEYSER)
    left = int((fit.knots[0] > GEYSER).sum())
    assert lab.by_hand is lab.fit
    assert numbers(lab.sentence) == [1, fit.knots[0], left, 299 - left, round(fit.loglik, 2)]
    table = [shown(fit.modes[1]), shown(1 - left / 299, 3), str(299 - left)]
    assert "|".join(table) in "|".join(written(lab))


def finding(lab):
    return html.unescape(lab._finding.value)


def test_it_shows_the_modes_and_valleys_above_the_fit():
    lab, found = DataLab(), kmodal.find_modes(GEYSER)
    assert repr(lab.modes) == repr(found)
    k, *modes, cut = numbers(finding(lab).partition("Evidence")[0])
    assert f"mode 3: p = {kmodal.mode_test(GEYSER, 2).pvalue:.2g}" in finding(lab)
    assert [k, *modes] == [2, *found.modes.round(1)]
    assert cut == pytest.approx(found.knots[0], abs=0.05)
    assert finding(lab).count("<p>") == 1  # a clean sample has no notes
    left = int((found.knots[0] > GEYSER).sum())
    table = [f"{cut}", shown(found.modes[0]), shown(left / 299, 3), str(left)]
    assert "|".join(table) in "|".join(written(lab))


@pytest.mark.parametrize("knot", [65.9996, 66.004, 66, 66.5])
def test_a_printed_cut_puts_every_value_on_its_true_side(knot):
    answer = replace(kmodal.find_modes(GEYSER), knots=np.array([knot]))
    (cut,) = map(float, cuts(answer, 60))
    assert np.array_equal(cut <= GEYSER, answer.predict(GEYSER))
    assert (cut == 66) == (knot == 66)


def test_a_close_call_is_named_and_its_other_side_is_drawn():
    lab = DataLab("acidity")
    other = re.search(r"close call.*? K = (\d)", finding(lab))[1]
    assert f"if K = {other}" in written(lab)


def test_the_log_scale_reaches_find_modes_and_leaves_the_fit_alone():
    hump = stats.norm.ppf(np.arange(1, 101) / 101)
    x = np.exp(np.append(hump, 6 + hump))
    lab = DataLab(x, 2)
    control(lab, "Scramble").click()
    before = lab.by_hand.loglik
    control(lab, "Log scale").value = True
    assert repr(lab.modes) == repr(kmodal.find_modes(x, 2, log=True))
    assert numbers(finding(lab))[1:4] == pytest.approx(np.exp([0, 6, 3]), rel=0.15)
    assert lab.by_hand.loglik == before
    assert "k=2, log=True" in lab._take_modes.listing.value
    assert lab.clusters_csv(modes=True).count(",0\n") == 100
    lab.x = np.append(x, [0, -1, -2])
    assert "“Log scale” needs values above 0" in lab.error and "2 negative" in lab.error
    control(lab, "Log scale").value = False
    assert not lab.error


def test_k_reaches_find_modes_but_knots_and_fitters_do_not():
    def upper():
        return pixels(lab)[: lab._view.fit_box.top - 40]

    lab = DataLab()
    before = upper()
    drag(lab, 61, 80)
    assert np.array_equal(upper(), before)
    control(lab, "Fitter").value = "grenander"
    assert np.array_equal(upper(), before)
    control(lab, "Modes K").value = 1
    assert lab.modes.k == 1
    assert not np.array_equal(upper(), before)


def test_a_pile_gets_a_note_and_a_valley_that_is_told_from_its_mode():
    lab = DataLab(
        np.append(np.zeros(200), 100 + 300 * stats.beta(3, 3).ppf(np.arange(1, 601) / 601))
    )
    assert "25% of the values are exactly 0." in finding(lab)
    _, mode, _, valley, *_ = numbers(finding(lab))
    assert mode < valley < 100
    lab.x = "geyser"
    assert "exactly" not in finding(lab)


def test_notes_stay_text(monkeypatch):
    found = replace(kmodal.find_modes(GEYSER), _caveats=("<b>a</b> & b",))
    monkeypatch.setattr(kmodal, "find_modes", lambda x, k, log: found)
    assert "<p>&lt;b&gt;a&lt;/b&gt; &amp; b</p>" in DataLab()._finding.value


def test_a_far_group_is_brought_into_view_or_else_owned_up_to():
    hump = stats.norm.ppf(np.arange(1, 1001) / 1001)
    lab = DataLab(np.append(hump, 30 + hump[::25]), 2)
    assert lab._view.top.get_xlim()[1] > 31
    assert "far" not in finding(lab)
    lab.x = np.append(hump, 3000 + hump[::25])
    assert "(1 far mode not shown)" in finding(lab)
    assert "x (40 far points not shown)" in written(lab)


def test_a_dragged_knot_scores_as_two_separate_fits_do():
    lab = DataLab()
    drag(lab, 61, 70, 74.4)
    assert lab.knots == (74.5,)  # it does not split the 74s
    score = sum(
        kmodal.fit(x, 1, support=ends).loglik + len(x) * np.log(len(x) / 299)
        for x, ends in (
            (GEYSER[GEYSER < 74.5], (-np.inf, 74.5)),
            (GEYSER[GEYSER > 74.5], (74.5, np.inf)),
        )
    )
    *_, mine, short, best = numbers(lab.sentence)
    assert (mine, best) == (round(score, 2), round(lab.fit.loglik, 2))
    assert short == pytest.approx(best - mine)
    assert lab._view._trail[74.5] == pytest.approx(score - lab.fit.loglik)
    control(lab, "The DP's knots").click()
    assert lab.by_hand is lab.fit


def test_the_dp_can_be_beaten_between_its_candidates():
    lab = DataLab("bimodal", n=100)
    hand = lab._view.hand
    best = max(hand.allowed(lab.fit.knots, 0), key=lambda knot: hand.fit([knot]).loglik)
    drag(lab, best)
    assert "beat the DP by" in lab.sentence
    lead = lab.by_hand.loglik - lab.fit.loglik
    assert numbers(lab.sentence)[-1] == pytest.approx(lead, abs=0.01)
    drag(lab, best + 1)
    assert shown(hand.fit([best]).loglik, 2) in written(lab)  # the record stands


def test_the_nearest_knot_is_taken_and_stops_at_its_neighbour():
    lab = DataLab("three_normals", n=200)
    first, second = lab.fit.knots
    drag(lab, second, -100)
    assert (lab.error, control(lab, "Knot").value, lab.knots[0]) == ("", 2, first)
    assert 4 <= lab.by_hand.counts[1] < 8
    slider, stop = control(lab, "Position"), control(lab, "Position").value
    slider.value = 0
    assert slider.value == stop


def test_the_controls_do_what_a_drag_does():
    lab = DataLab(knots=[65.5])
    control(lab, "Position").value += 1
    assert lab.knots == (66.5,)
    tried = set()
    for _ in range(4):
        control(lab, "Scramble").click()
        tried.add(lab.knots)
    assert len(tried) > 2
    control(lab, "Fitter").value = "grenander"
    assert lab.knots is None
    control(lab, "Modes K").value = 1
    assert lab.by_hand.loglik == kmodal.fit(GEYSER, 1, fitter="grenander").loglik
    assert "Position" not in [c.description for c in controls(lab)]


def test_knots_set_in_python_settle_k_or_are_refused():
    lab = DataLab()
    lab.knots = [90.5, 65.5]
    assert (lab.k, lab.fit.k, lab.by_hand.knots.tolist()) == (3, 3, [65.5, 90.5])
    lab.knots = [65.5, 200]
    assert "fewer than 5 points" in lab.error
    assert lab.by_hand.knots.tolist() == [65.5, 90.5]
    with pytest.raises(ValueError, match="Leave k out"):
        DataLab(k=3, knots=[60])
    with pytest.raises(ValueError, match="finite"):
        DataLab(knots=[np.nan])


def test_a_cluster_that_is_only_a_slope_is_pointed_out():
    lab = DataLab(stats.norm.ppf(np.linspace(0.005, 0.995, 200)), knots=[1])
    assert "Cluster 1 holds no real peak" in lab.sentence
    assert "no peak" in written(lab)


def test_the_sliders_build_the_mixture_that_is_drawn_from():
    lab = DataLab("mixture", n=100)
    control(lab, "Add").click()
    control(lab, "Centre").value, control(lab, "Sd").value = 12.5, 0.3
    control(lab, "Component").value = 1
    assert control(lab, "Weight").value == pytest.approx(1.5)
    control(lab, "Remove").click()
    control(lab, "Weight").value, control(lab, "Shape").value = 2, "laplace"
    control(lab, "New sample").click()
    x = kmodal.datasets.Mixture([2, 1], [4, 12.5], [1, 0.3], "laplace").rvs(100, 1)
    assert np.array_equal(lab.fit.data, np.sort(x))
    control(lab, "Data").value = "geyser"
    control(lab, "Data").value = "mixture"
    assert np.array_equal(lab.fit.data, np.sort(x))


@pytest.mark.parametrize(
    ("x", "fitter"),
    [
        ("galaxies", "log_concave"),
        ("weak_mode", "grenander"),
        (kmodal.datasets.Mixture([1, 3], [-7.123, 2], [0.01, 1], "laplace"), "adjusted_kde"),
        (1e-9 * GEYSER / 3, kmodal.AdjustedKDE("sj")),
        (GEYSER[:40], Normal()),
    ],
)
def test_the_python_lines_give_both_fits_exactly(x, fitter):
    lab = DataLab(x, 2, fitter=fitter, n=200, seed=7)
    control(lab, "Scramble").click()
    names = {"fitter": fitter} if isinstance(fitter, Normal) else {}
    exec(lab.code.removesuffix("by_hand.plot()"), names)
    for name in ("fit", "by_hand"):
        assert names[name].loglik == getattr(lab, name).loglik
        assert np.array_equal(names[name].knots, getattr(lab, name).knots)
