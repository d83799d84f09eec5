"""Use a lesson's recordings and questions in a browser, as a reader would."""

from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urldefrag

from playwright.sync_api import Error, Frame, Locator, Page, expect

from .browser import SCREENS

SMALLEST_TABLE = 0.85  # of its size on a laptop, below which a phone's digits are too small

# Where on the page a pixel of the picture is, whether in the whole picture or in a tile.
LOCATE = """([x, y]) => {
    const { film } = recording, boxes = [[0, 0, ...film.size], ...film.tiles];
    const canvases = [...document.querySelectorAll("canvas")];
    const i = boxes.findIndex(([l, t, w, h], i) =>
        canvases[i].offsetWidth && x >= l && x < l + w && y >= t && y < t + h);
    const scale = canvases[i].offsetWidth / boxes[i][2];
    return { tile: i, scale, x: (x - boxes[i][0]) * scale, y: (y - boxes[i][1]) * scale };
}"""
SHOWN = "recording.player.shown && recording.player.shown === recording.player.wanted"


def use_recordings(tab: Page) -> Iterator[str]:
    """Play and drag each recording of the page, on a phone and on a laptop. Yield what fails."""
    boxes = tab.locator("iframe.player").all()
    for box in boxes:
        if box.get_attribute("src") and box.bounding_box()["y"] > 2 * tab.viewport_size["height"]:
            yield f"{box.get_attribute('data-src')} is fetched before it comes into view"
    for screen in "phone", "laptop":
        tab.set_viewport_size(SCREENS[screen])
        for box in boxes:
            try:
                _use(opened(box), first=screen == "phone")
            except (AssertionError, Error) as error:
                name = box.get_attribute("data-src").split("/")[-1]
                yield f"{name} fails on a {screen}: {str(error).splitlines()[0]}"
    tab.set_viewport_size(SCREENS["phone"])


def opened(box: Locator) -> Frame:
    """Scroll to a recording, and wait for its picture."""
    box.scroll_into_view_if_needed()
    expect(box.content_frame.locator("canvas[data-frame]")).to_be_attached()
    frame = box.element_handle().content_frame()
    frame.wait_for_function("document.documentElement.scrollHeight <= innerHeight")
    return frame


def _use(frame: Frame, first: bool) -> None:
    film = frame.evaluate("({steps: recording.film.steps, controls: recording.film.controls})")
    assert film["steps"] or film["controls"], "nothing in it moves"
    if film["steps"] and first:
        _play(frame)
    for control in film["controls"]:
        widget = frame.get_by_label(control["label"], exact=True)
        widget.press("Home")
        with _changes(frame, f"the key End on {control['label']}"):
            widget.press("End")
        for area in control["areas"][:: max(1, len(control["areas"]) // 3)]:
            _drag(frame, widget, control["label"], *area)


def _play(frame: Frame) -> None:
    slider = frame.get_by_role("slider", name="Step")
    expect(slider).to_have_value(urldefrag(frame.url)[1])
    slider.press("Home")
    expect(slider).to_have_value("0")
    with _changes(frame, "Play"):
        frame.get_by_role("button", name="Play").click()
        moved = "slider => slider.value >= Math.min(2, slider.max)"  # some have only two steps
        frame.wait_for_function(moved, arg=slider.element_handle())
    slider.press("Home")


def _drag(frame: Frame, widget: Locator, label: str, box: list, cursor: str, targets: list) -> None:
    """Drag from the middle of an area to one of its stops. The control must go there too."""
    left, top, width, height = box
    middle = left + width / 2, top + height / 2
    places = [
        (middle[0] if x is None else x, middle[1] if y is None else y, stop)
        for x, y, stop in targets
    ]
    places = [p for p in places if left < p[0] < left + width and top < p[1] < top + height]
    *goal, stop = places[len(places) // 4]
    start, end = (frame.evaluate(LOCATE, list(place)) for place in (middle, goal))
    if label == "Inspect" and start["tile"]:
        assert start["scale"] >= SMALLEST_TABLE, "a table is too small to read"
    widget.press("Home" if stop else "End")
    canvas, mouse = frame.locator("canvas").nth(start["tile"]), frame.page.mouse
    with _changes(frame, f"a drag of {label}"):
        canvas.hover(position={"x": start["x"], "y": start["y"]})
        mouse.down()
        corner = canvas.bounding_box()
        mouse.move(corner["x"] + end["x"], corner["y"] + end["y"], steps=3)
        mouse.up()
    assert widget.input_value() == str(stop), f"a drag does not take {label} to its stop"


@contextmanager
def _changes(frame: Frame, action: str) -> Iterator[None]:
    """Fail unless the pixels that the reader sees are different after the block."""

    def pixels() -> list[str]:
        frame.wait_for_function(SHOWN)
        return frame.locator("canvas:visible").evaluate_all("all => all.map(c => c.toDataURL())")

    before = pixels()
    yield
    assert pixels() != before, f"{action} leaves the picture as it was"


def go_back(tab: Page, elsewhere: str) -> Iterator[str]:
    """Move the page's first timeline, leave the page, and come back by the Back button."""
    for box in tab.locator("iframe.player").all():
        slider = opened(box).get_by_role("slider", name="Step")
        if slider.count():
            slider.press("End")
            here = tab.url
            tab.goto(elsewhere)
            tab.go_back()
            if tab.url != here:
                yield "the Back button does not lead back to it"
                return
            frame = opened(box)
            frame.wait_for_load_state()
            frame.wait_for_function(SHOWN)
            step = frame.locator("canvas").first.get_attribute("data-step")
            if {frame.input_value(f"[name={name}]") for name in ("step", "number")} != {step}:
                yield "after the Back button, a slider and its picture disagree"
            return


def answer_questions(tab: Page, count: int) -> Iterator[str]:
    """Commit to the first choice of each of `count` questions."""
    forms = tab.locator(".kmodal-question").all()
    if len(forms) != count:
        yield f"{count - len(forms)} of its questions take no choice"
    for form in forms:
        reply = form.get_by_role("status")
        before = reply.text_content()
        form.get_by_role("radio").first.check()
        form.get_by_role("button", name="Commit").click()
        if before or not reply.text_content().startswith(("Right.", "Tempting, but no.")):
            yield "a question gives its answer too early, or not at all"
