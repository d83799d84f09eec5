"""From each system's download to its gradebook: real kernels, and the formgrader in a browser."""

import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import nbformat
import pytest
from kmodal_grading import execute
from playwright.sync_api import expect, sync_playwright

from ..browser import driver
from .made_up import ENDLESS, SECRETS, SYSTEMS, WORDS, WRONG, content, formgrade, odd, pasted, tiny

SCRIPT = "<script>window.ran = 1</script> <img src=x onerror='window.ran = 1'> <i id=essay>"
NOSY = f"""def double(x):
    print("given", x)
    if x < 0:
        raise ValueError(x)
    return 2 * x
from IPython.display import HTML, Javascript, display
display(HTML("<table><tr><td>{SCRIPT}"), Javascript("window.ran = 1"))"""


@pytest.fixture(scope="module")
def browser():
    if driver.find_browser() is None:
        stop = pytest.fail if os.environ.get("KMODAL_REQUIRE_BROWSER") == "1" else pytest.skip
        stop("No Chromium on PATH (apt install chromium).")
    # Playwright keeps an event loop running in its thread, and the browser tests may have one here.
    with ThreadPoolExecutor(1) as thread:
        playwright = thread.submit(lambda: sync_playwright().start()).result()
        options = {"executable_path": driver.find_browser(), "args": driver.FLAGS}
        chromium = thread.submit(playwright.chromium.launch, **options).result()

        def visit(steps):
            context, elsewhere = chromium.new_context(), []
            away = re.compile(r"^https?://(?!127\.0\.0\.1:)")
            context.route(away, lambda route: (elsewhere.append(route.request.url), route.abort()))
            context.set_default_timeout(1000 * driver.PATIENCE)
            expect.set_options(timeout=1000 * driver.PATIENCE)
            try:
                steps(page := context.new_page())
                assert page.evaluate("window.ran") is None and not elsewhere
            finally:
                context.close()

        yield lambda steps: thread.submit(visit, steps).result()
        thread.submit(lambda: (chromium.close(), playwright.stop())).result()


@contextmanager
def formgrader():
    command = [sys.executable, "-m", "kmodal", "mark", "--no-browser", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\S+", server.stdout.readline())[0], server
        finally:
            server.send_signal(signal.SIGINT)
            server.communicate()
    assert server.returncode == 0


def open_work(page, address, student):
    page.goto(address)
    page.goto(address.split("/formgrader")[0] + link_to(page, student))
    page.wait_for_function("MathJax.loaded && formgrader.comments.loaded")


def link_to(page, student):
    return page.locator("a.name-shown", has_text=student).get_attribute("href")


@pytest.fixture
def real_kernels(real_desk, monkeypatch):
    """Only the cell that never ends has the short limit, so a busy machine fails no other."""
    start = execute.GuardedExecute.__init__

    def with_patience(self, stop, timeout):
        start(self, stop, lambda cell: timeout(cell) if cell.source == ENDLESS else 900)

    monkeypatch.setattr(execute.GuardedExecute, "__init__", with_patience)
    return real_desk


def is_saved(page):
    page.wait_for_function("!unsaved.size")


@pytest.mark.parametrize("name", SYSTEMS)
def test_from_the_download_to_the_gradebook(request, name):
    real = name == "canvas"  # the systems differ in their files, not in how notebooks run
    desk = request.getfixturevalue("real_kernels" if real else "desk")
    system, files = SYSTEMS[name], {}

    def hand_in(n, file, item, **how):
        files.update({system.name(n, file, **how): item} | system.extras(n, **how))

    nosy = tiny(second=NOSY, essay=f"It is $x + x$. {SCRIPT}", who="student01")
    nosy.cells[-1] = tiny(first="print(In)").cells[2] | {"id": "mine", "metadata": {}}
    hand_in(1, "tiny.ipynb", nosy, late=True)
    hand_in(2, "tiny.ipynb", tiny(first="one = 0", second=WRONG, who="student02"))
    hand_in(2, "tiny (1).zip", {"a/b.ipynb": tiny(second=WRONG, who="student02")}, attempt=2)
    hand_in(3, "tiny.ipynb", content(tiny())[:200])
    stuck = tiny(first=ENDLESS if real else "one = 0", essay="Not marked.", who="student04")
    hand_in(4, "tiny.ipynb.json", stuck)
    roster = desk.roster(system.gradebook(6, {}, late=[1]))
    flags = roster, "--timeout=5", "--due=2027-03-01"
    rows = desk.grade(files, *flags, download="download.zip")

    def shown(*columns):
        rows = desk.rows
        return [tuple(rows[system.id(n)][column] for column in columns) for n in range(1, 7)]

    assert len(rows) == 6 and shown("status", "auto_points", "written_points", "review") == [
        ("graded", "1", "", ""),
        ("graded", "1", "0", ""),
        ("unreadable", "", "", ""),
        ("timeout" if real else "graded", "2", "", ""),
        ("missing", "0", "0", ""),
        ("missing", "0", "0", ""),
    ]
    assert [bool(late) for (late,) in shown("late")] == [True] + [False] * 5

    def mark(page):
        open_work(page, address, system.id(1))
        expect(page.locator("#essay")).to_be_focused()
        expect(page.locator("blockquote", has_text="names the sum").locator("math")).to_be_visible()
        expect(page.get_by_text("window.ran = 1</script>").last).to_be_visible()
        page.fill("#essay", "3")
        page.fill("#essay-comment", "Name the *sum*.")
        is_saved(page)
        api = address.split("/gradebook")[0] + "/api"
        answer = page.evaluate("url => $.post(url)", f"{api}/assignment/tiny/generate_feedback")
        assert not answer["success"] and "hand-back" in answer["error"]
        page.context.clear_cookies()
        assert page.request.get(f"{api}/students", max_redirects=0).status in (302, 403)

    if real:
        browser = request.getfixturevalue("browser")
        with formgrader() as (address, _):
            browser(mark)
            assert "stop it with Ctrl-C" in desk.run("hand-back", status=1)
        assert shown("written_points", "total_points")[0] == ("3", "4")
    else:
        formgrade(desk, system.id(1), 3, "Name the *sum*.")

    hand_in(5, "tiny.ipynb", tiny(essay="A sum.", who="student05"))
    desk.type(system.id(4), comment="See me.")
    desk.grade(files, *flags, download="again.zip")
    assert re.findall(r"\[\d+/\d+\]", desk.said) == ["[1/1]"]
    desk.type(system.id(5), written_points="3,5")

    sent = desk.hand_back()
    assert desk.gradebook == system.gradebook(6, {1: 4, 2: 1, 5: 6.5, 6: 0}, late=[1])
    names = [system.feedback(1, "tiny.ipynb", late=True), system.feedback(2, "tiny (1).zip", 2)]
    names += map(system.feedback, (3, 4, 5), ("tiny.ipynb", "tiny.ipynb.json", "tiny.ipynb"))
    assert sorted(sent) == sorted(names) and f"What to do in {name.title()}" in desk.said
    folder = desk.home / "grades_hand_back/tiny/feedback"
    pages = [(folder / f"{system.id(n)}.html").read_text("utf-8") for n in range(1, 6)]
    assert not [s for s in SECRETS for page in (*pages, *sent.values()) if s in page]
    for first, second, third, fourth, _ in pages, map(sent.get, names):
        assert "not on the other inputs" in first and "essay: 3 of 4" in first
        assert "Twice 2 is 4." in second and "damaged" in third
        assert "Not fully marked" in fourth and "See me." in fourth
        assert not real or "ran out of time" in fourth and "STUDENT_ID" in first.split("3 of 4")[-1]
    assert "<b>4</b> of 7" in pages[0] and "Name the <em>sum</em>" in pages[0]
    assert "<b>6.5</b> of 7" in pages[4]
    assert re.search(r"3 marked, 2 left blank.*median 4,.*check-two +2 of 4", desk.said, re.S)
    if not real:
        assert list(map(sent.get, names)) == pages
        return
    cells = nbformat.reads(sent[names[0]], 4).cells
    assert "**4** of 7" in cells[0].source
    assert not [c for c in cells if c.cell_type == "markdown" and re.search(r"<\S", c.source)]
    assert {output.output_type for c in cells for output in c.get("outputs", [])} == {"stream"}

    def read(page):  # even without its policy, which a system that shows the page may drop
        page.set_content(re.sub(r"<meta http-equiv[^>]*>", "", pages[0]))
        expect(page.locator(".answer", has_text="It is")).to_contain_text(SCRIPT)

    browser(read)


def test_the_formgrader_saves_what_is_typed_or_says_that_it_did_not(desk, browser):
    desk.grade({"ann/a.ipynb": pasted("![a](attachment:image.png)"), "bo/a.ipynb": odd("above")})

    def mark(page):
        open_work(page, address, "ann")
        picture, warning = page.locator(".nbgrader_cell img"), page.locator("#not-saved")
        assert picture.evaluate("picture => picture.naturalWidth") == 40
        page.keyboard.type("0,5")
        here = page.url
        with page.expect_navigation(url=lambda url: url.split("?")[0] not in here):
            page.keyboard.press("Control+.")
        open_work(page, address, "bo")
        expect(page.locator(".nbgrader_cell", has_text="in other cells")).to_contain_text(WORDS)
        page.keyboard.type("2")
        page.focus("#essay-comment")
        page.keyboard.type("Never left.")
        page.locator("#essay").select_text()
        page.keyboard.type("15")
        expect(warning).to_contain_text('"15" for essay is not a number from 0 to 4')
        page.focus("#second-comment")
        page.keyboard.type("Still in the field.")
        is_saved(page)
        server.send_signal(signal.SIGINT)
        expect(warning).to_contain_text("kmodal mark is not running")
        expect(page.locator("#essay-comment")).not_to_be_editable()
        server.wait()

    with formgrader() as (address, server):
        browser(mark)
    assert [row["written_points"] for row in desk.rows.values()] == ["0.5", "2"]
    page = desk.hand_back()["bo.html"]
    assert "Never left." in page and "Still in the field." in page
