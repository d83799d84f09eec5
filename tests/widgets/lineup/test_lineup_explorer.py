"""The line-up: its numbers against brute force, its secret, and its controls."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kmodal_widgets import LineupExplorer
from kmodal_widgets._lineup.draws import DRAWS, best_histograms, line_up
from kmodal_widgets._lineup.view import SMALL
from scipy.optimize import isotonic_regression
from scipy.special import xlogy
from scipy.stats import chisquare, norm

from kmodal.datasets import Mixture, load

from ..using import click, control, jump, numbers, written

X = Mixture([3, 2], [0, 3.6], 1).rvs(200, 1)


def best_score(counts, modes):
    """Try every way to cut the bins into runs that rise and fall in turn."""

    def score(turns):
        runs = enumerate(np.split(counts, turns))
        fits = [isotonic_regression(run, increasing=i % 2 == 0).x for i, run in runs if len(run)]
        return xlogy(counts, np.concatenate(fits)).sum()

    return max(map(score, combinations_with_replacement(range(len(counts) + 1), 2 * modes - 1)))


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 30), min_size=3, max_size=7).filter(any))
def test_the_histograms_are_the_most_likely(counts):
    counts = np.array(counts, dtype=float)
    found = best_histograms(counts, np.arange(len(counts) + 1.0)) * counts.sum()
    expected = [best_score(counts, 1), best_score(counts, 2)]
    assert xlogy(counts, found).sum(axis=1) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("x", [X, load("geyser")], ids=["untied", "rounded"])
def test_one_histogram_is_the_data_and_the_others_are_as_many_points_from_one_mode(x):
    lineup = line_up(x, 0)
    assert lineup.counts[0].tolist() == np.histogram(x, lineup.edges)[0].tolist()
    assert lineup.counts.sum(axis=1).tolist() == [len(x)] * (DRAWS + 1)
    assert lineup.gains[0] == pytest.approx(
        best_score(lineup.counts[0], 2) - best_score(lineup.counts[0], 1), abs=1e-5
    )
    drawn = np.histogram(lineup.null.rvs(400_000, 0), lineup.edges)[0]
    assert lineup.null.k == 1
    assert lineup.counts[1:].mean(axis=0) / len(x) == pytest.approx(drawn / drawn.sum(), abs=0.01)


@pytest.mark.parametrize("steps", [[5], [1, 1, 5]], ids=["fives", "ones and fives"])
def test_rounding_does_not_give_the_real_histogram_away(steps):
    hump = norm(50, 10).ppf(np.arange(1, 2001) / 2001)
    step = np.resize(steps, len(hump))
    lineup = line_up(step * np.round(hump / step), 0)
    truth = np.diff(norm(50, 10).cdf(lineup.edges)) / np.diff(lineup.edges)
    assert np.abs(lineup.heights(0) - truth).max() < 0.15 * truth.max()
    assert lineup.pvalue() > 0.05


def test_the_real_panel_is_anywhere_and_one_mode_is_seldom_rejected():
    lineups = [line_up(np.random.default_rng(s).normal(size=100), s) for s in range(60)]
    places = np.bincount([(lineup.real_panel - 1) // 4 for lineup in lineups], minlength=5)
    assert chisquare(places).pvalue > 0.01
    assert sum(lineup.pvalue() <= 0.05 for lineup in lineups) <= 7
    for lineup in lineups:
        assert [lineup.row_in(lineup.panel_of(row)) for row in range(20)] == list(range(20))


def test_nothing_gives_the_answer_away_until_a_pick():
    explorer = LineupExplorer(X)
    real = explorer._view.lineup.real_panel
    wrong = real % 20 + 1
    assert not {"real", "real data"} & set(written(explorer))

    click(explorer, SMALL[wrong])
    assert explorer.sentence.startswith(f"You picked panel {wrong},")
    assert f"are in panel {real}." in explorer.sentence
    assert {"real", "your pick"} <= set(written(explorer))
    assert control(explorer, "Your pick").value == wrong
    click(explorer, SMALL[real])  # too late
    assert explorer.pick == wrong

    jump(explorer, "Result")
    control(explorer, "New line-up").click()
    assert (explorer.pick, explorer.step, explorer.seed) == (0, 0, 1)
    assert "real" not in written(explorer)
    control(explorer, "Your pick").value = explorer._view.lineup.real_panel
    assert explorer.sentence.startswith("Right!")


def test_the_sentences_count_the_gains_and_end_with_the_p_value():
    explorer = LineupExplorer(X)
    real, *simulated = explorer._view.lineup.gains
    jump(explorer, "Simulate")
    explorer.step += 40
    reached = sum(gain >= real for gain in simulated[:40])
    expected = [40, simulated[39], real, reached, 40]
    assert numbers(explorer.sentence) == pytest.approx(expected, abs=0.051)

    jump(explorer, "Result")
    pvalue = (1 + sum(gain >= real for gain in simulated)) / 100
    assert explorer.pvalue == pvalue > 0.05
    assert f"= {pvalue:.2f}." in explorer.sentence and "cannot reject" in explorer.sentence
    assert "we reject" in LineupExplorer("faithful_eruptions", step=-1).sentence


@pytest.mark.parametrize("bad", [{"pick": 21}, {"pick": "3"}, {"seed": -1}])
def test_a_bad_setting_is_named(bad):
    with pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        LineupExplorer(X, **bad)
