"""The timeline, the exports, and an explorer's life."""

import json
import re
from base64 import b64decode
from types import SimpleNamespace

import ipywidgets
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from kmodal_widgets import DPExplorer
from kmodal_widgets._kit import lifetime
from kmodal_widgets._kit.frames import RUN, Stream
from PIL import Image

from ..using import ANIMATED, click, connected, control, controls, go, jump, pixels, send, unpack


@pytest.fixture
def explorer():
    return DPExplorer(grid=3)


def watch(explorer):
    """Open the explorer as a browser would. Return the list that its frames will arrive in."""
    frames = [explorer._picture.value]
    explorer._picture.observe(lambda change: frames.append(change["new"]), ["value", "frame"])
    send(explorer, "opened", id=1, last=frames[0]["id"])
    return frames


@pytest.mark.parametrize("make", ANIMATED)
def test_differences_rebuild_every_picture_exactly_and_are_small(make):
    explorer = make()
    steps, frames = [*range(1, 12), explorer.n_steps - 1, 0], watch(explorer)
    go(explorer, 0, want=steps)
    assert [frame["step"] for frame in frames[1:]] == steps
    image, whole = None, 0
    for frame in frames:
        image, painted = unpack(frame, image), explorer._canvas.paint(explorer._view, frame["step"])
        whole += len(Stream().pack(painted)["data"])
        assert np.array_equal(image, painted[..., :3])
        assert frame["sentence"] == explorer._view.sentence(frame["step"])
    assert sum(len(frame["data"]) for frame in frames) < whole / 2


@given(arrays(np.uint8, st.tuples(st.just(RUN + 3), *[st.integers(1, 5)] * 2, st.just(4))))
def test_any_pictures_survive_packing_and_no_chain_is_long(pictures):
    pictures[..., 3], stream, image, whole = 255, Stream(), None, []
    for picture in pictures:
        frame = stream.pack(picture)
        image, whole = unpack(frame, image), [*whole, frame["whole"]]
        assert np.array_equal(image, picture[..., :3])
    assert np.flatnonzero(whole).tolist() == [0, RUN]


def test_python_follows_the_browser_without_drawing(explorer):
    frames, seen = watch(explorer), []
    explorer.observe(lambda change: seen.append(change["new"]), "step")
    go(explorer, 3, playing=True)
    assert (seen, explorer.playing, len(frames)) == ([3], True, 1)
    assert explorer.sentence.startswith("S[1, 3]")


def test_python_overrules_the_browser_only_in_what_it_changes(explorer):
    frames = watch(explorer)
    go(explorer, 3, playing=True)
    send(explorer, "width", pixels=1000)
    explorer.step = 1
    explorer.playing = False
    assert [f["order"]["moves"] for f in frames[1:]] == [[], ["step"], ["step", "playing"]]
    send(explorer, "at", order=explorer._orders - 1, step=5, playing=True, want=[6])  # overtaken
    assert (explorer.step, explorer.playing, len(frames)) == (1, False, 4)


def test_an_observer_can_stop_playback(explorer):
    frames = watch(explorer)
    go(explorer, 1, playing=True)
    explorer.observe(lambda _: setattr(explorer, "playing", False), "step")
    go(explorer, 2, playing=True)
    assert not explorer.playing
    assert (frames[-1]["step"], frames[-1]["order"]["playing"]) == (2, False)


def test_the_browser_keeps_its_frames_until_they_would_be_stale(explorer):
    frames = watch(explorer)
    explorer.step = 2
    click(explorer, explorer._view.tables["S"].at(0, 0))
    assert frames[-1]["order"]["aside"]
    go(explorer, 2, want=[3])
    assert frames[-1]["sentence"].startswith("S[1, 3]")
    assert len({frame["film"] for frame in frames}) == 1
    for name, value in (("quiz", True), ("fitter", "grenander"), ("panels", ("S", "D"))):
        before = frames[-1]["film"]
        setattr(explorer, name, value)
        assert frames[-1]["film"] > before


def test_a_browser_that_has_missed_frames_gets_a_whole_one(explorer):
    frames = watch(explorer)
    go(explorer, 2, want=[2, 3])
    send(explorer, "opened", id=2, last=frames[0]["id"])
    assert (frames[-1]["whole"], frames[-1]["step"]) == (True, 2)
    assert frames[-1]["order"]["moves"] == ["step", "playing"]


def test_a_browser_that_returns_keeps_its_place_unless_python_has_moved(explorer):
    frames = watch(explorer)
    go(explorer, 2)
    obeyed = frames[-1]["order"]["number"]
    send(explorer, "width", pixels=1000)  # a frame that is lost, but moves nothing
    send(explorer, "opened", id=1, order=obeyed)
    assert (frames[-1]["whole"], frames[-1]["order"]["moves"]) == (True, [])
    obeyed = frames[-1]["order"]["number"]
    explorer.step = 5
    send(explorer, "opened", id=1, order=obeyed)
    assert (frames[-1]["step"], frames[-1]["order"]["moves"]) == (5, ["step", "playing"])


def test_steps_stay_on_the_timeline(explorer):
    explorer.step = -1
    assert explorer.step == 0
    explorer.step = 10**6
    assert explorer.step == explorer._picture.value["step"] == explorer.n_steps - 1


@pytest.mark.parametrize("phase", ["1 Fill S", "2 Fill D, I", "3 Backtrack", "Result"])
def test_a_new_setting_keeps_the_phase(explorer, phase):
    jump(explorer, phase)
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
        assert gif.info["duration"] == pytest.approx(2000 * frames[0]["seconds"])
        image = None
        for i, frame in enumerate(frames):
            gif.seek(i)
            explorer.step = steps[i]
            send(explorer, "width", pixels=940)
            assert frame["sentence"] == explorer.sentence
            assert difference(np.asarray(gif.convert("RGB")), pixels(explorer)) < 0.3
            send(explorer, "width", pixels=1410)
            image = unpack(frame | {"data": b64decode(frame["data"])}, image)
            assert np.array_equal(image, pixels(explorer))


def difference(exported, live):
    return np.abs(exported[: len(live)].astype(int) - live).mean()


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
    control(explorer, "Cells M").value = 4
    assert explorer.sentence.startswith("S[1, ")
    assert explorer.grid == 4
