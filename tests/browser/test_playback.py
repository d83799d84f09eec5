"""The player: its clock and frames in the browser, over a slow link, and with no kernel."""

import re
from contextlib import contextmanager

import kmodal_widgets
import pytest
from playwright.sync_api import expect

from .driver import NOTEBOOK, Shown


@contextmanager
def in_step(lab, explorer):
    """Whenever the page changes in the block, picture, sentence and slider are of one step."""
    read = explorer.record()
    yield read
    sights = read()
    sentences = lab.run("print(*map(w._view.sentence, range(w.n_steps)), sep='\\n')").splitlines()
    assert sights
    for sight in sights:
        assert sight.step == sight.slider
        assert sight.sentence == sight.label == sentences[sight.step]


def shows(explorer, step):
    expect(explorer.picture).to_have_attribute("data-step", str(step))


def test_playing_and_scrubbing_over_a_slow_link_and_then_with_none(lab, server):
    explorer = lab.show("DPExplorer(grid=6)")
    last = int(lab.run("print(w.n_steps - 1)"))
    with in_step(lab, explorer) as read:
        with server.link.slow():
            explorer.scrub(0, 0.9, 0)
            lab.page.mouse.up()
            shows(explorer, 0)
            start, begun = explorer.pixels(), len(read())
            explorer.menu("Speed").select_option(label="16×")
            explorer.button("Play").click()
            shows(explorer, last)
        assert {sight.step for sight in read()[begun:]} == set(range(last + 1))
        end = explorer.pixels()
        with server.link.frozen():
            explorer.button("Step back").click()
            shows(explorer, last - 1)
            explorer.scrub(1, 0)
            lab.page.mouse.up()
            shows(explorer, 0)
            assert explorer.pixels() == start
            explorer.button("Play").click()
            shows(explorer, last)
            assert explorer.pixels() == end
            explorer.type("Step", 7)
            shows(explorer, 7)
    assert lab.run("print(w.step, w.playing)") == "7 False"
    patched = explorer.pixels()
    assert lab.show("DPExplorer(grid=6, step=7)").pixels() == patched


def test_pause_stops_at_once_and_python_starts_and_stops_it_too(lab, server):
    explorer = lab.show("DPExplorer()")
    explorer.menu("Speed").select_option(label="4×")
    with in_step(lab, explorer), server.link.slow():
        lab.run("w.playing = True")
        explorer.says(re.compile(r"^S\[[2-9], "))  # any of many steps: a single one may flash by
        seen = explorer.button("Pause").evaluate(
            """button => {
                button.click();
                return button.closest('.kmodal').querySelector('canvas').dataset.step;
            }"""
        )
        assert explorer.button("Play").is_visible()
        assert lab.run("print(w.step, w.playing)") == f"{seen} False"
        assert explorer.picture.get_attribute("data-step") == seen
        explorer.button("Play").click()
        step = lab.run("w.playing = False; print(w.step)")
        expect(explorer.button("Play")).to_be_visible()
        shows(explorer, step)
        lab.run("w.step = 100")
        shows(explorer, 100)


def fetch_every_step(explorer):
    """Play to the end and go back, after which the explorer can play with no kernel."""
    explorer.menu("Speed").select_option(label="16×")
    explorer.button("Play").click()
    explorer.says("The best fit")
    explorer.slider("Step").press("Home")
    shows(explorer, 0)
    explorer.menu("Speed").select_option(label="1×")


def test_a_new_setting_holds_the_clock_and_no_stale_frame_follows(lab, server):
    notebook = lab.open(lab.scratch)
    code = "from kmodal_widgets import *; w = DPExplorer(grid=6); display(w, DPExplorer(grid=6))"
    lab.run(code, cell=0)
    explorer, twin = (Shown(notebook.locator(".jp-OutputArea-child").nth(i)) for i in (0, 1))
    for each in (twin, explorer):
        fetch_every_step(each)
    with server.link.frozen():
        explorer.button("Play").click()
        explorer.says("S[")  # so it does not need the link to move
        explorer.menu("Data").select_option(label="galaxies")
        twin.button("Step forward").click()  # any frame being painted is done before this one
        shows(twin, 1)
        read, before = explorer.record(), explorer.sentence.text_content()
        twin.button("Play").click()  # the same clock, but not held: wait for three of its steps
        expect(twin.picture).to_have_attribute("data-step", re.compile(r"^([5-9]|\d\d)$"))
        expect(explorer.button("Pause")).to_be_visible()
        for each in (explorer, twin):
            each.button("Result").click()
        twin.says("The best fit")
        assert explorer.sentence.text_content() == before
    explorer.says("The best fit")
    explorer.button("1 Fill S").click()
    explorer.says("S[1, 1]")
    fresh = lab.run("print(*map(w._view.sentence, range(w.n_steps)), sep='\\n')").splitlines()
    said = [sight.sentence for sight in read()]
    while said[0] == before:
        said.pop(0)
    assert before not in fresh
    assert set(said) <= set(fresh)


def test_a_slow_kernel_gets_only_the_latest_position_of_a_drag(lab, server):
    explorer = lab.show("DPExplorer()")
    lab.run("seen = []; w.observe(seen.append, 'step')")
    with server.link.frozen():
        explorer.scrub(0, 0.5, 0.8)
        lab.page.mouse.up()
    shows(explorer, round(0.8 * 124))
    assert lab.run("print(w.step, len(seen) <= 2)") == "99 True"

    explorer = lab.show("ScaleSpaceExplorer()")
    lab.run("seen = []; w.observe(seen.append, 'bandwidth')")
    with server.link.frozen():
        explorer.drag((200, 360), (200, 200))
    explorer.says("the KDE has 1 mode")
    assert lab.run("print(len(seen))") == "2"  # where it began and where it ended
    box = explorer.slider("Bandwidth").bounding_box()
    with server.link.frozen():
        lab.page.mouse.move(box["x"] + 5, box["y"] + 5)
        lab.page.mouse.down()
        lab.page.mouse.move(box["x"] - 150, box["y"] + 5, steps=20)
        lab.page.mouse.up()
    explorer.says(re.compile(r"has [2-9] modes|has \d\d modes"))
    assert int(lab.run("print(len(seen))")) <= 5


def test_the_browser_lets_old_frames_go_and_fetches_them_again(lab, server):
    lab.open(lab.scratch)
    lab.run("""from kmodal_widgets._kit import explorer, picture
small = picture.Picture._esm.default_value.replace('MOST_BYTES = 16e6', 'MOST_BYTES = 1e5')
explorer.Picture = lambda: picture.Picture(_esm=small)""")
    try:
        explorer = lab.show("DPExplorer(grid=6)")
    finally:
        lab.run("explorer.Picture = picture.Picture")
    start = explorer.pixels()
    explorer.menu("Speed").select_option(label="16×")
    explorer.button("Play").click()
    explorer.says("The best fit")
    with server.link.frozen():
        explorer.slider("Step").press("Home")
        expect(explorer.root.locator(".kmodal-badge")).to_contain_text("Waiting for the kernel")
        explorer.says("The best fit")
    shows(explorer, 0)
    assert explorer.pixels() == start


@pytest.fixture
def doomed(server):
    """A window that no other test uses, since its kernel will be lost."""
    lab = server.lab()
    yield lab
    lab.page.close()
    assert not lab.our_errors()


def test_it_keeps_its_picture_and_says_why_when_the_kernel_is_gone(doomed, server):
    lab, explorer = doomed, doomed.show("DPExplorer(grid=6)")
    kernel = lab.page.evaluate(f"{NOTEBOOK}.sessionContext.session.kernel.id")
    banner, start = explorer.root.locator(".kmodal-stopped"), explorer.pixels()
    with server.link.cut(kernel):
        expect(banner).to_contain_text("lost the connection")
        explorer.button("Step forward").evaluate(  # as the link returns, before the kernel answers
            """(button, banner) => new MutationObserver((_, observer) => {
                observer.disconnect();
                button.click();
            }).observe(banner, { childList: true })""",
            banner.element_handle(),
        )
    expect(banner).to_be_empty()
    lab.run("pass")  # the kernel has answered by the end of this
    explorer.button("Step forward").click()
    explorer.says("S[1, 2]")

    lab.page.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    expect(banner).to_contain_text("its kernel was shut down or restarted")
    explorer.button("Result").click()
    explorer.button("Step back").click(click_count=2)
    shows(explorer, 0)
    assert explorer.pixels() == start
    assert explorer.root.locator(".kmodal-row").first.evaluate("row => row.inert")

    lab.show("DPExplorer(grid=2)")
    lab.page.request.delete(f"{server.url}/api/kernels/{kernel}?token={server.token}")  # as Binder
    expect(banner).to_contain_text("This explorer has stopped")


def test_slow_work_shows_that_it_is_busy(lab, tmp_path):
    explorer, flag = lab.show("DPExplorer(grid=2)"), tmp_path / "go"
    lab.run(f"""import os, time
def slow(build=w._build):
    while not os.path.exists({str(flag)!r}): time.sleep(0.01)
    return build()
w._build = slow""")
    explorer.slider("Cells M").press("ArrowRight")
    badge = explorer.root.locator(".kmodal-badge")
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


def test_an_error_stays_text(lab):
    explorer = lab.show("DPExplorer(grid=2)")
    lab.run("w.fitter = '<b>bold</b>'")
    expect(explorer.root.get_by_role("alert")).to_contain_text("<b>bold</b>")


def test_the_exported_page_plays_by_itself(lab, server, tmp_path):
    kmodal_widgets.DPExplorer(grid=2).save_html(tmp_path / "dp.html")
    page = server.browser.new_page(offline=True)
    page.goto((tmp_path / "dp.html").as_uri())
    page.get_by_role("button", name="Step forward").press("Enter")
    expect(page.locator("p:visible")).to_contain_text("S[1, 1]")
    page.get_by_role("button", name="3 Backtrack").click()
    page.get_by_label("Speed").select_option(label="16×")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("p:visible")).to_contain_text("The best fit")
    expect(page.locator("canvas:visible")).to_have_js_property("width", 1410)
    page.close()


def test_a_recording_follows_a_finger_and_keeps_its_place_when_the_phone_turns(server, tmp_path):
    kmodal_widgets.KnotGame([1, 2, 3, 4, 11, 12, 13, 14]).save_html(tmp_path / "game.html")
    page = server.browser.new_page(viewport={"width": 375, "height": 667}, has_touch=True)
    page.goto((tmp_path / "game.html").as_uri())
    sentence, picture = page.locator("p:visible"), page.locator("canvas:visible")
    expect(sentence).to_contain_text("5 points on its left")
    place = picture.bounding_box()
    picture.tap(position={"x": 0.56 * place["width"], "y": 100})
    expect(sentence).to_contain_text("4 points on its left")
    assert picture.bounding_box() == place
    page.set_viewport_size({"width": 667, "height": 375})
    expect(picture).to_have_js_property("width", 1410)
    expect(sentence).to_contain_text("4 points on its left")
    page.close()
