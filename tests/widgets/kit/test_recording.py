"""A recording must show what the live explorer shows for the same settings."""

import json
import re
from base64 import b64decode

import numpy as np
import pytest
from kmodal_widgets import (
    AdjustmentExplorer,
    DataLab,
    DPExplorer,
    KnotGame,
    ScaleSpaceExplorer,
    SelectionExplorer,
    SpikeExplorer,
)
from kmodal_widgets._kit import recording

from ..using import EXPLORERS, click, pixels, send, unpack

X = np.random.default_rng(0).normal([0] * 20 + [6] * 20).round(1)


@pytest.fixture
def record(tmp_path, monkeypatch):
    """Save an explorer, with its frames at the live size and its sliders cut to a few stops."""
    slider = recording.Control.slider
    monkeypatch.setattr(recording, "PIXELS", 940)

    def short(label, values, now, name):
        values = list(values)
        return slider(label, values[:: -1 - len(values) // 4], now, name)

    def record(explorer):
        explorer.save_html(tmp_path / "a.html")
        page = (tmp_path / "a.html").read_text(encoding="utf-8")
        film, image = json.loads(re.search(r"const film = (.*);", page)[1]), None
        for frame in film["frames"]:
            frame["image"] = image = unpack(frame | {"data": b64decode(frame["data"])}, image)
        return film

    monkeypatch.setattr(recording.Control, "slider", short)
    return record


def poses(film):
    return [frame for frame in film["frames"] if "stops" in frame]


@pytest.mark.parametrize(
    ("make", "settings"),
    [
        (lambda: ScaleSpaceExplorer(X, bandwidth=1, panels=("tree",)), ["bandwidth"]),
        (lambda: AdjustmentExplorer(X, bandwidth=1), ["bandwidth", "mode"]),
        (lambda: SelectionExplorer(X, k_max=2, folds=2), ["k", "tau", "min_gain"]),
        (lambda: SpikeExplorer(X[:6], log=True), ["distance"]),
    ],
)
def test_each_position_of_the_controls_is_the_live_picture(record, make, settings):
    explorer = make()
    film = record(explorer)
    assert np.array_equal(film["frames"][0]["image"], pixels(explorer))
    words = {"cheapest": None, "1% better": 0.01, "0.1% better": 0.001, "any better": 0}
    words["2 standard errors"] = "se"
    for frame in poses(film)[::2]:
        for name, control, stop in zip(settings, film["controls"], frame["stops"], strict=True):
            text = control["stops"][stop].replace("−", "-")
            setattr(explorer, name, words[text] if text in words else json.loads(text))
        assert frame["sentence"] == explorer.sentence
        assert np.abs(frame["image"].astype(int) - pixels(explorer)).mean() < 0.01
    for j, control in enumerate(film["controls"]):
        reached = {frame["stops"][j] for frame in poses(film)} | {control["start"]}
        assert reached == set(range(len(control["stops"])))


def test_every_explorer_can_be_recorded():
    assert all(issubclass(kind, recording.RecordableExplorer) for kind in EXPLORERS)


@pytest.mark.parametrize("make", [KnotGame, DataLab])
def test_a_drag_reaches_the_same_knot_as_in_the_live_explorer(record, make):
    explorer = make(X)
    film = record(explorer)
    box, _, targets = film["controls"][0]["areas"][0]
    assert len(poses(film)) > 2
    for frame in poses(film):
        send(explorer, "down", x=targets[frame["stops"][0]][0], y=box[1] + 5)
        assert frame["sentence"] == explorer.sentence
    if make is KnotGame:
        assert any("matched the machine" in frame["sentence"] for frame in film["frames"])
        assert film["narrow"]["tiles"][0][2] < 420


def test_a_click_on_each_entry_shows_what_it_does_in_the_live_tables(record):
    explorer = DPExplorer(X, grid=3)
    film = record(explorer)
    (control,), behind = film["controls"], {f["stops"][0]: f["image"] for f in poses(film)}
    assert len(control["areas"]) == 6 + 5 + 5
    for box, _, ((*_, stop),) in control["areas"]:
        click(explorer, recording.Box(*box))
        assert np.array_equal(behind[stop], pixels(explorer))


@pytest.mark.parametrize("make", EXPLORERS)
def test_a_phones_tiles_leave_out_no_ink(make):
    explorer = make()
    explorer.step = 10**6
    left_out = pixels(explorer).copy()
    for left, top, width, height in np.round(explorer._view.tiles()).astype(int):
        left_out[top : top + height, left : left + width] = 255
    assert left_out.min() == 255


def test_round_numbers():
    assert recording.round_numbers(0.06, 0.3, (1, 3, 7)) == [0.07, 0.1, 0.3]
