"""A control whose range or options change, as the browser sees it.

ipywidgets sends the traits of one message in the order of a set, and the browser reacts to them
one by one. So the messages are replayed here in both orders, whichever this process would give.
"""

from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets
import numpy as np
import pytest
from kmodal_widgets import (
    AdjustmentExplorer,
    DataLab,
    DPExplorer,
    RefinementExplorer,
    ScaleSpaceExplorer,
    SelectionExplorer,
    SpikeExplorer,
)
from kmodal_widgets._kit.controls import set_range

import kmodal

from ..using import control, send

SHAPE = {"min", "max", "step", "_options_labels"}
rng = np.random.default_rng(0)
FINE = np.concatenate([rng.normal(0, 1, 150), rng.normal(8, 1, 50)])
COARSE = FINE.round()  # so few places for a knot that the one in FINE lies beyond them all

Action = Callable[[Any], object]


class Browser:
    """The browser's copy of a control. Only a slider has a handle, which its ends hold in."""

    def __init__(self, widget: Any, value_first: bool) -> None:
        self.widget, self.value_first, self.state = widget, value_first, widget.get_state()
        self.moves = "index" if "index" in self.state else "value"
        self.before = dict(self.state)
        self.shown: list[Any] = []  # the value after each message
        self.reported: list[Any] = []  # to the kernel, as if the user had chosen them
        self.exposed = False  # whether its range changed while it was reporting every move
        widget._send = self.receive

    def ends(self) -> tuple[float, float]:
        if self.moves == "index":
            return 0, len(self.state["_options_labels"]) - 1
        low, high = self.state["min"], self.state["max"]
        return (10**low, 10**high) if "base" in self.state else (low, high)

    def receive(self, message: dict[str, Any], buffers: Any = None) -> None:
        if message["method"] != "update":
            return
        ends, news = self.ends(), message["state"]
        self.state |= news
        live = self.state.get("continuous_update", False)
        for name in sorted(news, key=lambda name: (name == self.moves) != self.value_first):
            if name in SHAPE:
                ends, self.exposed = self.ends(), self.exposed or live
            if live and name in (*SHAPE, self.moves):
                handle = min(max(self.state[self.moves], ends[0]), ends[1])
                if handle != self.state[self.moves]:
                    self.state[self.moves] = handle
                    self.reported.append(handle)
        if news.keys() & {*SHAPE, self.moves}:
            self.shown.append(self.state[self.moves])

    def check(self) -> None:
        assert any(self.state.get(name) != self.before.get(name) for name in SHAPE)
        assert not self.reported
        assert not self.exposed
        assert self.shown == [getattr(self.widget, self.moves)]  # one message, and no stopover
        assert self.state == self.widget.get_state()
        assert self.state.get("continuous_update") == self.before.get("continuous_update")


@pytest.fixture(params=[True, False], ids=["value first", "range first"])
def watch(request: pytest.FixtureRequest) -> Iterator[Callable[[Any], Browser]]:
    watched = []

    def start(widget: Any) -> Browser:
        watched.append(widget)
        return Browser(widget, request.param)

    yield start
    for widget in watched:
        vars(widget).pop("_send", None)


@pytest.mark.parametrize(("old", "new"), [(COARSE, FINE), (FINE, COARSE)], ids=["grow", "shrink"])
def test_new_data_leave_the_knot_where_the_dp_puts_it(watch: Any, old: Any, new: Any) -> None:
    lab = DataLab(old, k=2)
    slider = control(lab, "Position")
    browser = watch(slider)
    lab.x = new
    assert slider.value > browser.before["max"] or browser.before["value"] > slider.max
    for value in browser.reported:
        slider.set_state({"value": value})
    assert lab.knots is None
    assert np.array_equal(lab.by_hand.knots, kmodal.fit(new, 2).knots)
    browser.check()


def setting(name: str, value: Any) -> Action:
    return lambda explorer: setattr(explorer, name, value)


def choosing(label: str, value: Any) -> Action:
    return lambda explorer: setattr(control(explorer, label), "value", value)


def pressing(label: str) -> Action:
    return lambda explorer: control(explorer, label).click()


def made(kind: Any, *actions: Action, **settings: Any) -> Callable[[], Any]:
    def make() -> Any:
        explorer = kind(**settings)
        for action in actions:
            action(explorer)
        return explorer

    return make


def inspecting(row: int, column: int) -> Callable[[], Any]:
    picks = choosing("Inspect", "S"), choosing("row", row), choosing("column", column)
    return made(DPExplorer, *picks, grid=5)


def table(*names: str) -> str:
    rows = [names, *([f"{x + i:.3f}" for i in range(len(names))] for x in FINE)]
    return "\n".join("\t".join(row) for row in rows)


def pasted(*names: str) -> Callable[[], Any]:
    paste = choosing("Numbers", table(*names))
    return made(DataLab, paste, choosing("Column", names[-1]), x="paste", k=2)


KNOTS = made(DataLab, choosing("Knot", 3), x=FINE, k=4)
MIXTURE = made(DataLab, pressing("Add"), x="mixture", k=2, n=100)
SELECTION = made(SelectionExplorer, x=FINE, k=3, k_max=3, folds=2)
REFINEMENT = made(RefinementExplorer, x=FINE, grid=4, size=3, rounds=1)
CHANGES = {
    "more modes than the slider has": (made(DPExplorer, grid=8), "Modes K", setting("k", 7)),
    "more columns": (inspecting(3, 4), "column", choosing("row", 1)),
    "fewer columns": (inspecting(1, 5), "column", choosing("row", 4)),
    "more fits": (SELECTION, "Look at K", setting("k_max", 4)),
    "fewer fits": (SELECTION, "Look at K", setting("k_max", 2)),
    "more knots": (KNOTS, "Knot", setting("k", 5)),
    "fewer knots": (KNOTS, "Knot", setting("k", 2)),
    "more components": (MIXTURE, "Component", pressing("Add")),
    "fewer components": (MIXTURE, "Component", pressing("Remove")),
    "a far component": (made(MIXTURE, pressing("Add")), "Centre", pressing("Add")),
    "more answers": (pasted("a", "b"), "Column", choosing("Numbers", table("a", "b", "c"))),
    "fewer answers": (pasted("a", "b", "c"), "Column", choosing("Numbers", table("a", "b"))),
    "your data in the lab": (made(DataLab, k=2), "Data", setting("x", FINE)),
    "your data": (made(DPExplorer, grid=4), "Data", setting("x", FINE)),
    "an unlisted size": (made(SpikeExplorer), "n", setting("n", 777)),
    "a higher mode": (made(AdjustmentExplorer, x=FINE), "Mode", setting("x", FINE + 100)),
    "a lower mode": (made(AdjustmentExplorer, x=FINE), "Mode", setting("x", FINE - 100)),
    "a wider window": (REFINEMENT, "Radius r", setting("x", FINE * 100)),
    "a narrower window": (REFINEMENT, "Radius r", setting("x", FINE / 100)),
    "a wider kernel": (made(ScaleSpaceExplorer, x=FINE), "Bandwidth", setting("x", FINE * 100)),
    "a narrower kernel": (made(ScaleSpaceExplorer, x=FINE), "Bandwidth", setting("x", FINE / 100)),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_range_and_its_value_arrive_together_and_unheard(watch: Any, change: str) -> None:
    make, label, action = CHANGES[change]
    explorer = make()
    browser = watch(control(explorer, label))
    action(explorer)
    browser.check()


def test_the_next_question_replaces_the_answers_at_once(watch: Any) -> None:
    explorer = DPExplorer(grid=5, quiz=True)
    menu = control(explorer, "Winner")
    menu.index = len(menu.options) - 1
    control(explorer, "Check").click()
    browser = watch(menu)
    control(explorer, "Next question").click()
    browser.check()
    assert menu.index == 0


@pytest.mark.parametrize(
    ("make", "label", "name", "values"),
    [
        (made(SpikeExplorer), "Distance", "distance", [0.03, 1e-8, 0.9]),
        (SELECTION, "KS: τ", "tau", [0.012, 0.9, 1e-5]),
        (made(AdjustmentExplorer), "Bandwidth", "bandwidth", [3.3, 0.7, 40.0]),
        (made(ScaleSpaceExplorer), "Bandwidth", "bandwidth", [3.3, 0.1, 400.0]),
    ],
)
def test_a_logarithmic_slider_shows_any_setting_on_one_of_its_stops(make, label, name, values):
    explorer = make()
    for value in values:
        setattr(explorer, name, value)
        slider = control(explorer, label)
        stops = (np.log10(slider.value) - slider.min) / slider.step
        assert (slider.value, stops) == pytest.approx((value, round(stops)), rel=1e-4, abs=1e-12)


def test_a_slider_that_reports_on_release_stays_so(watch: Any) -> None:
    slider = ipywidgets.IntSlider(5, max=10, continuous_update=False)
    browser = watch(slider)
    set_range(slider, 20, 30, 25)
    browser.check()


@pytest.mark.parametrize(
    ("make", "label", "value", "format_"),
    [
        (made(AdjustmentExplorer), "Bandwidth", 3, ".3r"),
        (made(AdjustmentExplorer, x="galaxies"), "Bandwidth", 1234, ".4r"),
        (made(AdjustmentExplorer), "Mode", 55.5, ".1f"),
        (REFINEMENT, "Radius r", 1.234, ".3f"),
        (SELECTION, "KS: τ", 0.02, ".3r"),
    ],
)
def test_a_typed_number_is_taken_and_shown_in_full(make, label, value, format_):
    explorer = make()
    send(explorer, "typed", label=label, value=value)
    slider = control(explorer, label)
    assert getattr(explorer, explorer._picture.typed[label]) == value
    assert (slider.value, slider.readout_format) == (pytest.approx(value), format_)
