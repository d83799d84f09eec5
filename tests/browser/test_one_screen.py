"""Every explorer on a laptop's screen, in a narrow window, and in the dark."""

import re

import pytest

from ..widgets.using import EXPLORERS
from .driver import CLIPPED, TALLEST

CONTROLS = ":is(button, select, input, textarea, [role=slider]):not(:disabled):visible"
LONG = [
    "DPExplorer('galaxies', k=3, quiz=True)",
    "RefinementExplorer(rounds=4, size=3, step=-1)",
    "SelectionExplorer('claw', n=200, k=2, k_max=3, folds=2, tau=0.001, reveal=True)",
]


def fits(explorer):
    assert explorer.root.bounding_box()["height"] <= TALLEST
    assert explorer.root.evaluate(CLIPPED) == []


@pytest.mark.parametrize("name", [explorer.__name__ for explorer in EXPLORERS])
def test_it_fits_and_tab_reaches_every_named_control(lab, name):
    explorer = lab.show(f"{name}()")
    fits(explorer)
    assert explorer.picture.bounding_box()["width"] > 900  # not shrunk to fit
    assert explorer.sentence.bounding_box()["y"] < explorer.picture.bounding_box()["y"]
    with lab.window(1366):
        fits(explorer)
    with lab.window(800):
        fits(explorer)
        assert explorer.picture.bounding_box()["width"] > 660

    if explorer.checkbox("More").count():
        explorer.more()
    assert explorer.root.evaluate(CLIPPED) == []
    roles = "button|combobox|slider|checkbox|textbox"
    assert not re.findall(rf'- (?:{roles})(?! ".*\w)', explorer.root.aria_snapshot())
    controls = explorer.root.locator(CONTROLS)
    controls.evaluate_all(
        "all => all.forEach(c => c.addEventListener('focus', () => c.dataset.reached = 1))"
    )
    controls.first.focus()
    for _ in range(controls.count() + explorer.root.locator(".widget-readout, pre").count()):
        lab.page.keyboard.press("Tab")
    assert controls.evaluate_all("all => all.filter(c => !c.dataset.reached).length") == 0


@pytest.mark.parametrize("call", LONG)
def test_long_sentences_and_extra_controls_fit_too(lab, call):
    fits(lab.show(call))


def test_a_dense_screen_and_the_dark_theme(lab):
    explorer = lab.show("DPExplorer(grid=4)")
    with lab.density(2):
        explorer.sharpen()
        assert explorer.picture.evaluate("image => image.width") > 1800
    with lab.dark():
        for part in (explorer.picture, explorer.sentence, explorer.button("Result")):
            paper, ink = explorer.shades(part)
            assert paper < (30 if part is explorer.picture else 50)
            assert ink > 180
