"""Sliders whose range changes with their value, with the two in either order in the message."""

import re
from collections.abc import Iterator
from typing import Any

import pytest
from playwright.sync_api import expect

import kmodal

# ipywidgets leaves the order to a set, and so to the kernel's hash seed. This settles it.
ORDER = """
import ipywidgets, unittest.mock
def ordered(self, *args, get=ipywidgets.Widget.get_state, **more):
    state = get(self, *args, **more)
    keys = sorted(state, key=lambda key: (key in ("value", "index")) != {value_first})
    return {{key: state[key] for key in keys}}
order = unittest.mock.patch.object(ipywidgets.Widget, "get_state", ordered)
order.start();
"""


@pytest.fixture(params=[True, False], ids=["value first", "range first"])
def ordered(lab: Any, request: pytest.FixtureRequest) -> Iterator[Any]:
    lab.open(lab.scratch)
    lab.run(ORDER.format(value_first=request.param))
    yield lab
    lab.run("order.stop();")


def agrees(lab: Any, shown: Any, label: str, name: str) -> None:
    """The slider on the screen is where the kernel has it."""
    value = lab.run(f"print(w.{name})")
    expect(shown.slider(label)).to_have_attribute("aria-valuenow", re.compile(rf"^{value}(\.0)?$"))


def test_new_data_do_not_move_the_knot(ordered: Any) -> None:
    lab, ranges = ordered, []
    shown = lab.show("DataLab(k=2)")
    shown.more()
    for name in ("acidity", "geyser"):
        ranges.append(int(lab.run("print(w._place.max)")))
        with shown.changes():
            shown.menu("Data").select_option(label=name)
        shown.settle()
        knots = kmodal.fit(kmodal.datasets.load(name), 2).knots.tolist()
        assert lab.run("print(w.knots, w.by_hand.knots.tolist())") == f"None {knots}"
        agrees(lab, shown, "Position", "_place.value")
        place = int(shown.value("Position"))
        assert (place > ranges[-1]) == (name == "acidity")  # beyond the end that the slider had
        with shown.changes():  # it still answers the user, and from the right place
            shown.slider("Position").press("ArrowRight")
        assert lab.run("print(w._place.value, w.knots is None)") == f"{place + 1} False"


def test_the_player_stays_at_the_end_of_a_longer_and_a_shorter_timeline(ordered: Any) -> None:
    lab = ordered
    shown = lab.show("DPExplorer(grid=4, step=-1)")
    for cells in (7, 3):
        with shown.changes():
            shown.type("Cells M", cells)
        shown.settle()
        assert lab.run("print(w.grid, w.n_steps - w.step)") == f"{cells} 1"
        agrees(lab, shown, "Step", "step")


def test_a_size_that_the_slider_lacks_is_kept(ordered: Any) -> None:
    lab = ordered
    shown = lab.show("SpikeExplorer()")
    with shown.changes():
        lab.run("w.n = 777")
    shown.settle()
    expect(shown.root.locator(".widget-readout", has_text="777")).to_be_visible()
    assert lab.run("print(w.n)") == "777"
