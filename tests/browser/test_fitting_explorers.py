"""The explorers of the dynamic program, refinement, the spike and the adjustment, in use."""

import re

import pytest
from playwright.sync_api import expect

import kmodal

GEYSER = kmodal.datasets.load("geyser")


def score(**options):
    return f"{-kmodal.fit(GEYSER, **options).loglik:.1f}"


def click(lab, explorer, box):
    """Click the middle of a box, given as Python for the kernel."""
    left, top, width, height = map(float, lab.run(f"print(*{box})").split())
    lab.page.mouse.click(*explorer.at(left + width / 2, top + height / 2))


def test_the_dynamic_program_by_keyboard(lab):
    explorer = lab.show("DPExplorer()")
    with explorer.changes():
        explorer.button("Step forward").press("Enter")
    explorer.slider("Step").press("ArrowRight")
    explorer.says("S[1, 2]")
    explorer.button("Step back").press("Space")
    explorer.says("S[1, 1]")
    explorer.button("Result").press("Enter")
    explorer.says(score(k=2, grid=10, refine=False))
    explorer.slider("Modes K").press("ArrowRight")
    explorer.says("with 3 pieces")
    explorer.type("Cells M", 2)
    expect(explorer.root.get_by_role("alert")).to_contain_text("Raise M, or lower K")
    explorer.type("Cells M", 6)
    explorer.says(f"D[6, 3] = −{score(k=3, grid=6, refine=False)}")
    explorer.more()
    explorer.menu("Fitter").press("ArrowDown")
    explorer.says(score(k=3, grid=6, refine=False, fitter="grenander"))
    explorer.button("Play").press("x")  # the notebook's key for cutting a cell
    explorer.menu("Inspect").press("ArrowDown")
    explorer.says("S[1, 6] = ")
    explorer.menu("row").press("ArrowDown")
    explorer.says("S[2, 6] = ")
    with explorer.changes():
        explorer.menu("Data").press("ArrowDown")
    assert lab.run("print(w.x, w.step == w.n_steps - 1)") == f"{kmodal.datasets.names()[1]} True"


def test_clicking_cells_and_taking_the_quiz(lab):
    explorer = lab.show("DPExplorer(grid=6)")
    click(lab, explorer, "w._view.tables['S'].at(1, 3)")
    explorer.says("S[2, 4] = ")
    click(lab, explorer, "w._view.tables['D'].at(4, 1)")
    explorer.says("wins: D[5, 2]")
    explorer.menu("Speed").select_option(label="16×")
    explorer.button("Backtrack from here").click()
    explorer.says("The best fit to cells 1–5")

    I = kmodal.fit(GEYSER, 2, grid=6, refine=False).tables.I
    explorer.checkbox("Quiz me").check()
    explorer.says("which candidate wins D[3, 2]?")
    explorer.menu("Winner").select_option(index=int(I[2, 1] - 1))
    explorer.button("Check").click()
    explorer.says("Right (1 of 1")
    explorer.button("Next question").click()
    explorer.says("which candidate wins D[4, 2]?")
    click(lab, explorer, f"w._view.hotspots(w.step)[{2 + I[3, 1]}][0]")
    explorer.says("Right (2 of 2")


def test_refinement(lab):
    explorer = lab.show("RefinementExplorer('geyser', rounds=1)")
    explorer.type("Cells M", 4)
    explorer.says("M = 4 cells")
    explorer.type("Candidates L", 5)
    explorer.menu("Speed").select_option(label="16×")
    explorer.button("Play").click()
    explorer.says(f"moves the knot to {kmodal.fit(GEYSER, 2, grid=4, refine=5).knots[0]:.1f}")
    explorer.button("Round 1").click()
    explorer.says("Round 1 opens")
    explorer.more()
    expect(explorer.checkbox("Default r")).to_be_checked()
    explorer.type("Radius r", 4)
    explorer.says("r = 4 ")
    explorer.slider("Rounds").press("ArrowRight")
    explorer.button("Round 2").click()
    explorer.says("Round 2 opens a window of radius r = 2 ")
    explorer.slider("Modes K").press("ArrowRight")
    explorer.says("around the knots")
    with explorer.changes():
        explorer.menu("Data").select_option(label="acidity")
    expect(explorer.checkbox("Default r")).to_be_checked()
    assert lab.run("print(w.radius)") == "None"


def test_the_spike(lab):
    explorer = lab.show("SpikeExplorer()")
    for action in (explorer.button("Resample").click, explorer.checkbox("Log scale").check):
        with explorer.changes():
            action()
    with explorer.changes():
        explorer.slider("Distance").press("ArrowLeft")
    with explorer.changes():
        explorer.slider("n").press("ArrowRight")
    distance, *others = lab.run("print(w.distance, w.n, w.seed, w.log)").split()
    assert (float(distance), others) == (pytest.approx(0.02 / 10**0.1), ["100", "1", "True"])
    explorer.root.get_by_role("button", name="Pool", exact=True).click()
    explorer.says("Merge 1 of")
    explorer.menu("Speed").select_option(label="16×")
    explorer.button("Grow n").click()
    explorer.button("Play").click()
    explorer.says("At n = 30,000")
    assert explorer.slider("n").is_hidden()  # at once: it would say 100
    assert "n = 30,000" in explorer.root.aria_snapshot().split("Resample")[0]
    explorer.button("Compare").click()
    expect(explorer.slider("n")).to_be_visible()
    with explorer.changes():
        lab.run("w.n = 50_000")  # not one of the slider's stops
    explorer.settle()
    assert lab.run("print(w.n)") == "50000"


def test_the_adjustment(lab):
    explorer = lab.show("AdjustmentExplorer()")
    explorer.drag((330, 150), (176, 150))
    explorer.says(re.compile(r"mode at 5[45]\.\d.* times the least cost"))
    expect(explorer.checkbox("Cheapest mode")).not_to_be_checked()
    explorer.type("Mode", 90)
    explorer.says("mode at 90.0")
    explorer.slider("Mode").press("ArrowRight")
    explorer.says("mode at 91.0")
    explorer.checkbox("Cheapest mode").press("Space")
    explorer.says("This is the cheapest mode")
    explorer.type("Bandwidth", 15)
    explorer.says("needs no adjustment")
    explorer.menu("Data").select_option(label="galaxies")
    explorer.says("With bandwidth 1,002")
    explorer.settle()
    assert lab.run("print(w.bandwidth, w.mode)") == "nrd0 None"


def test_the_focus_moves_on_when_a_button_gives_way(lab):
    explorer = lab.show("DPExplorer(grid=4, quiz=True)")
    for pressed, focused in [
        ("Check", explorer.button("Next question")),
        ("Next question", explorer.menu("Winner")),
        ("Check", explorer.button("Start again")),
    ]:
        explorer.button(pressed).press("Enter")
        expect(focused).to_be_focused()
    explorer.says("The quiz is over")
    explorer.more()
    explorer.menu("Inspect").select_option(label="D")
    explorer.button("Backtrack from here").press("Enter")
    expect(explorer.root.locator("[name=play]")).to_be_focused()


def test_a_typed_number_is_neither_moved_nor_given_an_exponent(lab):
    explorer = lab.show("AdjustmentExplorer()")
    readout = explorer.root.get_by_label("Bandwidth, as a number")
    for data, typed, shown in ("geyser", "3", "3.00"), ("galaxies", "1,000", "1000"):
        explorer.menu("Data").select_option(label=data)
        lab.run("pass")
        explorer.type("Bandwidth", typed)
        explorer.says(f"With bandwidth {typed} ")
        expect(readout).to_have_text(shown)
    explorer.type("Bandwidth", "wide")
    expect(readout).to_have_text("1000")
    explorer.type("Mode", 20150)
    explorer.says("the mode at 20150")
    expect(explorer.root.get_by_label("Mode, as a number")).to_have_text("20150")
    assert lab.run("print(w.bandwidth, w.mode)") == "1000 20150"
