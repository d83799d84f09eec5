"""The player and the look that all explorers share."""

import re

import kmodal_widgets
import pytest
from playwright.sync_api import expect

from ..widgets.using import EXPLORERS

CONTROLS = ":is(button, select, input, textarea, [role=slider]):not(:disabled):visible"
CLIPPED = """root => {
    const edge = root.closest('.jp-OutputArea').getBoundingClientRect().right;
    const parts = root.querySelectorAll('img, button, select, label, .widget-readout, p');
    return [...parts].filter(part => part.offsetParent && (
        part.getBoundingClientRect().right > edge + 1 || part.scrollWidth > part.clientWidth + 1
    )).map(part => part.outerHTML.slice(0, 200));
}"""


@pytest.mark.parametrize("name", [explorer.__name__ for explorer in EXPLORERS])
def test_nothing_is_clipped_and_tab_reaches_every_named_control(lab, name):
    explorer = lab.show(f"{name}()")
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


def test_pause_stops_at_once_even_when_drawing_is_slower_than_playback(lab):
    explorer = lab.show("DPExplorer()")
    lab.run("import time; w.observe(lambda _: time.sleep(0.1), 'step')")
    explorer.menu("Speed").select_option(label="16×")
    explorer.button("Play").click()
    explorer.says(re.compile(r"^S\[[2-9], "))  # any of many steps: a single one may flash by
    seen = explorer.button("Pause").evaluate(
        """button => {
            button.click();
            return +button.closest('.kmodal').querySelector('img').dataset.frame;
        }"""
    )
    expect(explorer.button("Play")).to_be_visible()
    lab.page.wait_for_timeout(300)
    assert int(lab.run("print(w._picture.frame)")) <= seen + 1  # the one that was being drawn


def test_the_last_slider_position_wins_and_the_rest_are_skipped(lab):
    explorer = lab.show("DPExplorer()")
    lab.run("import time; seen = []; w.observe(lambda _: seen.append(time.sleep(0.3)), 'step')")
    track = explorer.slider("Step").locator("xpath=../..").element_handle()
    box = explorer.slider("Step").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    lab.page.mouse.move(x + 0.4 * track.bounding_box()["width"], y, steps=40)
    lab.page.mouse.up()
    last = int(explorer.value("Step"))
    assert last > 40
    explorer.says(lab.run(f"print(w._view.sentence({last}))"))
    step, drawn = map(int, lab.run("print(w.step, len(seen))").split())
    assert step == last == explorer.value("Step")
    assert drawn < 30


def test_slow_work_shows_that_it_is_busy(lab, tmp_path):
    explorer, flag = lab.show("DPExplorer(grid=2)"), tmp_path / "go"
    lab.run(f"""import os, time
def slow(build=w._build):
    while not os.path.exists({str(flag)!r}): time.sleep(0.01)
    return build()
w._build = slow""")
    explorer.slider("Cells M").press("ArrowRight")
    badge = explorer.root.get_by_role("status")
    try:
        expect(badge).to_have_text("Working…")
        expect(badge).to_have_css("opacity", "1")
    finally:
        flag.touch()
    explorer.says("M = 3 cells")
    expect(badge).to_be_empty()


def test_playback_goes_on_after_another_cell_plots(lab):
    explorer = lab.show("DPExplorer(grid=3, step=-1)")
    end = explorer.pixels()
    explorer.menu("Speed").select_option(label="16×")
    explorer.button("Play").click()
    lab.run("import matplotlib.pyplot as plt; plt.title('$x^2$'); plt.show()")
    assert sum("image/png" in output.get("data", {}) for output in lab.outputs()) == 2
    explorer.says("The best fit")
    explorer.settle()
    assert explorer.pixels() == end


def test_rerunning_a_cell_piles_up_no_widgets(lab):
    counts = []
    for _ in range(4):
        lab.show("DPExplorer(grid=2)")
        counts.append(lab.run("import ipywidgets as i; print(len(i.widgets.widget._instances))"))
    assert int(counts[3]) <= int(counts[1])


def test_a_dense_screen_and_the_dark_theme(lab):
    explorer = lab.show("DPExplorer(grid=4)")
    with lab.density(2):
        explorer.sharpen()
        assert explorer.picture.evaluate("image => image.naturalWidth") > 1800
    with lab.dark():
        paper, ink = explorer.shades()
        assert paper < 30
        assert ink > 180


def test_the_exported_page_plays_by_itself(lab, server, tmp_path):
    kmodal_widgets.DPExplorer(grid=2).save_html(tmp_path / "dp.html")
    page = server.browser.new_page(offline=True)
    page.goto((tmp_path / "dp.html").as_uri())
    page.get_by_role("button", name="Step forward").press("Enter")
    expect(page.locator("#sentence")).to_contain_text("S[1, 1]")
    page.get_by_role("button", name="3 Backtrack").click()
    page.get_by_label("Speed").select_option(label="16×")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#sentence")).to_contain_text("The best fit")
    expect(page.locator("img")).to_have_js_property("naturalWidth", 1410)
    page.close()
