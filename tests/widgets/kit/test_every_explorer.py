"""What all explorers promise."""

import base64
import gc
import sys
import threading
import weakref
from functools import partial
from unittest import mock

import ipywidgets
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from kmodal_widgets._kit import text

from ..using import EXPLORERS, connected, control, controls, decode, pixels, send, written

rng = np.random.default_rng(0)
SMALL = np.concatenate([rng.normal(0, 1, 40), rng.normal(6, 1, 40)])
QUICK = {
    "DPExplorer": {"grid": 4},
    "RefinementExplorer": {"grid": 4, "size": 3, "rounds": 1},
    "SelectionExplorer": {"k_max": 2, "folds": 2},
}


@pytest.fixture(scope="module", params=EXPLORERS)
def kind(request):
    return request.param


@pytest.fixture(scope="module")
def make(kind):
    return partial(kind, **QUICK.get(kind.__name__, {}))


@pytest.fixture(scope="module")
def explorer(make):
    """One explorer for all tests that leave its data as they found them."""
    return make(SMALL)


def positions(widget):
    """A trait of a control, and the values to try: both ends of its travel."""
    if hasattr(widget, "options"):
        return "index", [len(widget.options) - 1, 0]
    if isinstance(widget, ipywidgets.FloatLogSlider):
        return "value", [10**widget.min, 10**widget.max]
    if hasattr(widget, "min"):
        return "value", [widget.min, widget.max]
    return "value", [not widget.value] if isinstance(widget, ipywidgets.Checkbox) else []


def nudge(explorer):
    """Show another frame: half the timeline on, or the next notch of the last slider."""
    if hasattr(explorer, "step"):
        explorer.step = (explorer.step + explorer.n_steps // 2) % explorer.n_steps
        return
    *_, slider = (c for c in controls(explorer) if "Slider" in type(c).__name__)
    if hasattr(slider, "options"):
        slider.index = (slider.index + 1) % len(slider.options)
    else:
        slider.value *= 1.05


def test_every_control_is_labelled_and_works_at_both_ends(make):
    explorer = make(SMALL)
    for widget in controls(explorer):
        label = widget.description or widget.tooltip
        assert label
        if isinstance(widget, ipywidgets.Button):
            for action in widget._click_handlers.callbacks:  # `click` would only log an error
                action(widget)
            assert not explorer.error
        elif hasattr(widget, "value") and label != "Data" and widget in controls(explorer):
            name, values = positions(widget)
            before = getattr(widget, name)
            for value in values:
                setattr(widget, name, value)
                assert "Error" not in explorer.error  # a refusal is a sentence; a fault is named
            setattr(widget, name, before)
            assert not explorer.error, label


def test_the_data_menu_changes_the_picture_and_keeps_your_data(explorer):
    menu, yours = control(explorer, "Data"), pixels(explorer)
    place, menu.index = menu.index, 0
    assert not explorer.error
    assert not np.array_equal(pixels(explorer), yours)
    menu.index = place
    assert np.array_equal(pixels(explorer), yours)


def test_a_failure_is_a_sentence_and_the_last_picture_stays(explorer, monkeypatch):
    good = explorer._picture.value

    def fail():
        assert explorer._picture.busy
        raise ZeroDivisionError("<b>oops</b>")

    with monkeypatch.context() as patch:
        patch.setattr(explorer, "_build", fail)
        explorer.x = SMALL + 1
    assert explorer.error == "ZeroDivisionError: <b>oops</b>"
    assert explorer._picture.notice["alert"]
    assert explorer._picture.notice["text"].startswith(explorer.error)
    assert explorer._picture.value == good
    assert not explorer._picture.busy
    explorer.x = SMALL
    assert not explorer.error
    assert "oops" not in explorer.sentence


@pytest.mark.parametrize(
    ("x", "cause"),
    [([], "empty"), ([1, 1], "constant"), ([1, np.nan, 2], "missing"), ("?", "one of")],
)
def test_bad_data_are_refused_and_leave_no_widget(make, x, cause):
    before = len(connected)
    with pytest.raises(ValueError, match=cause):
        make(x)
    assert len(connected) == before


def test_the_output_carries_a_still_picture_made_without_pyplot(kind, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    explorer = kind()
    with mock.patch.object(text, "_raster", wraps=text._raster) as raster:
        bundle = explorer._repr_mimebundle_()
    png = base64.b64decode(bundle["image/png"])
    assert bundle["application/vnd.jupyter.widget-view+json"]["model_id"] in connected
    assert bundle["text/plain"] == f"<{kind.__name__}: run this cell to use it>"
    assert len(png) < 60_000
    if hasattr(explorer, "step"):
        explorer.step = explorer._view.poster
    live, (banner, still) = pixels(explorer), np.split(decode(png), [30])
    assert any(call.args[0].startswith("This is a still") for call in raster.call_args_list)
    assert banner.min() < 100
    assert np.abs(still[: len(live)].astype(int) - live).mean() < 0.3
    assert still[len(live) :].min() < 100  # the sentence


def test_instances_share_nothing(make):
    x = SMALL.copy()
    first, second = make(x), make(x)
    before, sentence = pixels(second), second.sentence
    x[:] = 0
    nudge(first)
    assert not np.array_equal(pixels(first), before)
    second._refresh(rebuild=True)
    assert np.array_equal(pixels(second), before)
    assert second.sentence == sentence
    assert not {*map(id, controls(first))} & {*map(id, controls(second))}


def test_frames_leave_nothing_behind(explorer):

    def census():
        figure = explorer._canvas._figure
        return [len(ax.get_children()) for ax in figure.axes], len(connected), plt.get_fignums()

    explorer._refresh()  # a newer explorer may have parked this one, which frees its axes
    before = census()
    for _ in range(4):
        nudge(explorer)
    assert census() == before


def test_rerunning_a_cell_frees_the_last_explorer(make):
    old = make(SMALL)
    old._repr_mimebundle_()
    count, old = len(connected), weakref.ref(old)
    make(SMALL)._repr_mimebundle_()
    gc.collect()
    assert old() is None
    assert len(connected) == count


def test_it_draws_the_same_while_another_cell_plots_in_another_style(explorer):
    stop, plotted = threading.Event(), threading.Event()
    explorer._refresh(rebuild=True)
    expected = pixels(explorer)

    def plot():
        while not stop.is_set():
            figure, ax = plt.subplots(figsize=(2, 2))
            ax.set_title(r"$\alpha^2$")
            figure.canvas.draw()
            plt.close(figure)
            plotted.set()
            stop.wait(0.05)

    style = {"lines.marker": "s", "axes.grid": True, "figure.dpi": 200, "figure.autolayout": True}
    with plt.style.context(["ggplot", "dark_background", style]):
        settings, cell = dict(matplotlib.rcParams), threading.Thread(target=plot)
        cell.start()
        try:
            assert plotted.wait(60)
            explorer._refresh(rebuild=True)
        finally:
            stop.set()
            cell.join()
        assert dict(matplotlib.rcParams) == settings
    assert not explorer.error
    assert np.array_equal(pixels(explorer), expected)


def test_a_columns_name_stays_text(make):
    name = r"<i>$\no{$</i>"
    explorer = make(pd.Series(SMALL, name=name))
    assert name in written(explorer)
    assert not explorer.error
    pages = [w.value for w in connected.values() if isinstance(w, ipywidgets.HTML)]
    assert not [page for page in pages if "<i>" in page]


def test_a_dense_screen_gets_one_pixel_for_each_of_its_own(explorer):
    usual = pixels(explorer)
    send(explorer, "width", pixels=1880)
    dense = pixels(explorer)
    send(explorer, "width", pixels=940)
    assert dense.shape == (2 * len(usual), 1880, 3)
    assert np.abs(dense[::2, ::2].astype(int) - usual).mean() < 12
