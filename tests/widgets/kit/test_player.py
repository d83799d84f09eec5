"""The timeline, the exports, and an explorer's life."""

import json
import re
from base64 import b64decode
from types import SimpleNamespace

import ipywidgets
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances as connected
from kmodal_widgets import DPExplorer
from kmodal_widgets._kit import lifetime
from PIL import Image

from ..using import ANIMATED, click, control, controls, decode, pixels, send


@pytest.fixture
def explorer():
    return DPExplorer(grid=3)


def ask_for_frame(explorer, behind=0):
    send(explorer, "next", frame=explorer._picture.frame - behind)


def test_playback_moves_only_when_the_browser_has_shown_the_last_frame(explorer):
    control(explorer, "Play").click()
    assert explorer.step == 0
    ask_for_frame(explorer)
    ask_for_frame(explorer, behind=1)  # from a second copy on the screen
    assert explorer.step == 1
    control(explorer, "Pause").click()
    ask_for_frame(explorer)  # already on its way
    assert (explorer.step, explorer._picture.rest) == (1, 0)


def test_playback_stops_at_the_end_and_then_starts_again(explorer):
    explorer.step, explorer.playing = explorer.n_steps - 2, True
    ask_for_frame(explorer)
    assert (explorer.step, explorer.playing) == (explorer.n_steps - 1, False)
    control(explorer, "Play").click()
    assert (explorer.step, explorer.playing) == (0, True)


def test_speed_shortens_the_rest(explorer):
    explorer.playing = True
    usual = explorer._picture.rest
    control(explorer, "Speed").value = 4.0
    assert explorer._picture.rest == usual / 4 > 0


def test_steps_stay_on_the_timeline(explorer):
    control(explorer, "Step back").click()
    assert explorer.step == 0
    explorer.step = 10**6
    control(explorer, "Step forward").click()
    assert explorer.step == control(explorer, "Step").value == explorer.n_steps - 1


@pytest.mark.parametrize("phase", ["1 Fill S", "2 Fill D, I", "3 Backtrack", "Result"])
def test_a_new_setting_keeps_the_phase(explorer, phase):
    control(explorer, phase).click()
    explorer.grid = 5
    assert explorer.step == dict(explorer._view.phases)[phase]


def test_an_interrupted_fit_says_so_and_the_next_works(explorer):
    class Endless:
        def fit(self, piece):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        explorer.fitter = Endless()
    assert "interrupted" in explorer.sentence
    assert not explorer._picture.busy
    explorer.fitter = "adjusted_kde"
    assert not explorer.error


@pytest.mark.parametrize("make", ANIMATED)
def test_exports_hold_the_live_frames(make, tmp_path):
    explorer = make()
    steps = [1, explorer.n_steps // 2, explorer.n_steps - 1]
    explorer.save_gif(tmp_path / "a.gif", steps, speed=0.5)
    explorer.save_html(tmp_path / "a.html", steps)
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert not re.search(r"https?:|<script src|<link", page)
    frames = json.loads(re.search(r"const film = (.*);", page)[1])["frames"]
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == len(frames) == 3
        assert gif.info["duration"] == pytest.approx(2000 * frames[0][2])
        for i, (source, sentence, _) in enumerate(frames):
            gif.seek(i)
            explorer.step = steps[i]
            send(explorer, "width", pixels=940)
            assert sentence == explorer.sentence
            assert difference(np.asarray(gif.convert("RGB")), pixels(explorer)) < 0.3
            send(explorer, "width", pixels=1410)
            assert difference(decode(b64decode(source.split(",")[1])), pixels(explorer)) < 1


def difference(exported, live):
    return np.abs(exported[: len(live)].astype(int) - live).mean()


def test_an_export_shows_the_timeline_even_while_a_cell_is_inspected(explorer, tmp_path):
    click(explorer, explorer._view.tables["S"].at(0, 0))
    explorer.save_gif(tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == explorer.n_steps


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"steps": []}, "1 to 1000"), ({"steps": [999]}, "at most"), ({"speed": 0}, "above 0")],
)
def test_a_refused_export_leaves_the_file_alone(explorer, tmp_path, options, cause):
    path = tmp_path / "a.gif"
    path.write_text("mine")
    with pytest.raises(ValueError, match=cause):
        explorer.save_gif(path, **options)
    assert path.read_text() == "mine"


def test_impossible_settings_are_not_exported(explorer, tmp_path):
    explorer.k = 5
    with pytest.raises(ValueError, match="Raise M"):
        explorer.save_html(tmp_path / "a.html")


def test_an_explorer_stays_connected_while_a_cell_or_a_browser_shows_it(monkeypatch):
    def run(cell, count):
        request = {"metadata": {"cellId": cell}, "header": {"msg_id": count}}
        monkeypatch.setattr(lifetime, "get_ipython", lambda: SimpleNamespace(parent_header=request))
        made = DPExplorer(grid=2)
        return made, made._repr_mimebundle_()["application/vnd.jupyter.widget-view+json"][
            "model_id"
        ]

    (_, first), (copied, second) = run("a", 1), run("b", 2)
    send(copied, "opened", id=1)  # "Create New View for Cell Output"
    run("b", 3)
    assert first in connected
    assert second in connected
    send(copied, "closed", id=1)
    run("a", 4)
    assert first not in connected
    assert second not in connected


def test_a_closed_explorer_comes_back_when_shown_in_a_box(explorer):
    explorer.close()
    assert all(widget.comm is None for widget in controls(explorer))
    explorer.step = 2
    (reference,) = ipywidgets.HBox([explorer]).get_state()["children"]
    assert connected[reference.removeprefix("IPY_MODEL_")] is explorer
    assert all(widget.comm for widget in controls(explorer))
    control(explorer, "Step forward").click()
    assert explorer.sentence.startswith("S[1, 3]")
