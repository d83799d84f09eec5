"""SelectionExplorer and ScaleSpaceExplorer, used with the mouse and the keyboard."""

import re

from kmodal_widgets._scale_space.layout import lay_out
from kmodal_widgets._selection import layout
from playwright.sync_api import expect

DISTANCE = layout.lay_out(layout.RULES)[0]["ks"]
MAP = lay_out(("count", "sizer", "tree"), narrow=False)[0]["sizer"]


def test_selection(lab):
    shown = lab.show("SelectionExplorer(k_max=4, folds=2)")
    shown.says("At K = 2")
    lab.page.mouse.click(*shown.at(590, 50))  # the third of four fits
    shown.says("At K = 3")
    shown.slider("Look at K").press("ArrowRight")
    shown.says("At K = 4")

    x = DISTANCE.left + 100
    shown.drag((x, DISTANCE.top + 90), (x, DISTANCE.top + 2))
    shown.says("the KS rule 1")
    shown.type("KS: τ", 0.02)
    shown.says(re.compile(r"the KS rule 2.*τ = 0.02"))

    shown.menu("Data").select_option(label="simulated:\xa0bimodal")
    expect(shown.checkbox("Reveal the truth")).to_be_visible()
    with shown.changes():
        shown.checkbox("Reveal the truth").press("Space")
        shown.says("The truth has 2 modes")


def test_scale_space(lab):
    shown = lab.show("ScaleSpaceExplorer()")
    shown.says("the KDE has 2 modes")
    with shown.changes():
        shown.drag((200, MAP.top + 80), (200, MAP.top - 30))
    shown.says("the KDE has 1 mode")
    shown.type("Bandwidth", 2.5)
    shown.says("the KDE has 3 modes")
    shown.button("Rule of thumb").press("Enter")
    shown.says("With bandwidth 4 ")
    shown.slider("Bandwidth").press("ArrowRight")
    shown.says("With bandwidth 4.19 ")

    shown.menu("Data").select_option(label="galaxies")
    shown.says("With bandwidth 1,002 ")
    assert lab.run("print(w.bandwidth)") == "nrd0"  # the slider's new range did not move it
