"""KnotGame: its score is the library's, and it keeps the machine's knot to itself."""

import numpy as np
import pytest
from kmodal_widgets import KnotGame
from kmodal_widgets._dp.game.view import FIT

import kmodal

from ..using import control, numbers, send

WAITS = kmodal.datasets.load("geyser")


def test_the_slider_visits_every_place_and_scores_it_as_fit_does():
    game, best = KnotGame(), kmodal.fit(WAITS, 2).loglik
    slider = control(game, "Knot")
    for index in range(0, slider.max + 1, 9):
        slider.value = index
        fit = kmodal.fit(WAITS, 2, grid=[game.knot], refine=False)
        expected = [game.knot, *fit.counts, fit.loglik, round(best, 2) - round(fit.loglik, 2)]
        assert numbers(game.sentence) == pytest.approx(expected, abs=0.006)
        assert np.abs(WAITS - game.knot).min() > 0.49


def test_a_drag_moves_the_knot_and_the_slider_and_stops_where_the_points_run_out():
    game = KnotGame()
    low, high = game._view.top.get_xlim()
    send(game, "down", x=FIT.left + FIT.width * (70.4 - low) / (high - low), y=100)
    assert game.knot == 70.5 == game._view.game.places[control(game, "Knot").value]
    send(game, "up", x=-500, y=100)
    assert control(game, "Knot").value == 0 and 5 <= (game.knot > WAITS).sum() < 20


def test_the_machines_knot_is_secret_until_the_player_catches_up():
    game = KnotGame()
    assert "60.5" not in game.sentence and not game._view.game.caught_up
    game.knot = 60.5
    assert "You have matched the machine" in game.sentence
    game.knot = 70
    assert game._view.game.caught_up
    game.x = "penguins"
    assert not game._view.game.caught_up and len(game._view.game.tried) == 1


@pytest.mark.parametrize(("name", "beatable"), [("geyser", False), ("galaxies", True)])
def test_the_machine_can_be_beaten_only_where_its_search_missed_a_place(name, beatable):
    explorer = KnotGame(name)
    game = explorer._view.game
    for place in game.places:
        game.move(place)
    explorer.knot = max(game.tried, key=game.tried.get)
    assert ("You beat the machine" in explorer.sentence) == beatable


def test_a_bad_knot_is_refused_and_the_game_goes_on():
    with pytest.raises(ValueError, match="knot"):
        KnotGame(knot=np.nan)
    game = KnotGame(knot=70.3)
    game.knot = "left"
    assert "knot" in game.error
    game.knot = 64.5
    assert not game.error and sorted(game._view.game.tried) == [64.5, 70.5]
