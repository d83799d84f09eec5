"""Open every page of a built site in Chromium, and list what is wrong."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote, unquote, urldefrag

import nbformat
from playwright.sync_api import Error, Frame, Page, expect

from . import browser, reference
from .leaks import leaks, text_of
from .players import PLAYERS

TEX = re.compile(r"\$[^$\s][^$\n]*\$|\\[a-zA-Z]{2,}")

SURVEY = """async () => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const unfolded = all("article details[open]").length;
    for (const fold of all("article details")) fold.open = true;
    document.body.getBoundingClientRect();
    await document.fonts.ready;
    const prose = (document.querySelector("article") ?? document.body).cloneNode(true);
    for (const part of prose.querySelectorAll("pre, code, math, script, style")) part.remove();
    return {
        unfolded,
        links: all("a[href]").map((link) => link.href),
        ids: all("[id]").map((part) => part.id),
        folds: all("article details").length,
        formulas: all(".math").length,
        unset: all(".math").filter((part) => !part.querySelector("math")?.clientWidth)
            .map((part) => part.textContent),
        prose: prose.textContent,
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    };
}"""


def check(root: Path, screenshots: Path | None = None) -> list[str]:
    """What is wrong with the site in `root`/build/site."""
    site = root / "build/site"
    pages = sorted(path.relative_to(site).as_posix() for path in site.rglob("*.html"))
    pages = [page for page in pages if not page.startswith(("players/", "_"))]
    problems, surveys = list(leaks(root)), {}
    with browser.served(site) as base, browser.watched(base, problems) as tab:
        for page in pages:
            tab.goto(base + quote(page))
            surveys[page] = survey = tab.evaluate(SURVEY)
            found = [*_faults(survey), *_notebook(tab, survey, (root / page).with_suffix(".ipynb"))]
            problems += [f"{page}: {fault}" for fault in found]
            if screenshots:
                _photograph(tab, screenshots / page.removesuffix(".html").replace("/", "-"))
        problems += _broken_links(site, base, surveys)
        problems += _search(tab, base, root)
    for notebook in root.glob("notebooks/[0-9]*.ipynb"):
        if f"notebooks/{notebook.stem}.html" not in pages:
            problems.append(f"{notebook.name} has no page")
    for module in reference.public_modules():
        ids = surveys.get(f"reference/{module.__name__}.html", {}).get("ids", ())
        names = (f"{module.__name__}.{name}" for name in reference.public_names(module))
        problems += [f"{name} is not in the reference" for name in names if name not in ids]
    formulas = sum(survey["formulas"] for survey in surveys.values())
    print(f"{len(pages)} pages, {formulas} formulas, {len(list(site.glob('players/*')))} players")
    return list(dict.fromkeys(problems))


def _faults(survey: dict) -> Iterator[str]:
    for formula in [*survey["unset"], *TEX.findall(survey["prose"])]:
        yield f"mathematics is not rendered: {formula}"
    if survey["unfolded"]:
        yield "a fold starts open"
    if survey["overflow"] > 0:
        yield f"it is {survey['overflow']} px wider than a phone"


def _notebook(tab: Page, survey: dict, path: Path) -> Iterator[str]:
    """Compare a page with its notebook, if it has one."""
    if not path.exists():
        return
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download notebook").click()
    if download.value.failure() or Path(download.value.path()).read_bytes() != path.read_bytes():
        yield "its download is not the notebook"
    cells = nbformat.read(path, as_version=4).cells
    if survey["folds"] < sum(c.source.count("<details") for c in cells if "outputs" not in c):
        yield "a fold is missing"
    code = "\n".join(re.sub("#.*", "", cell.source) for cell in cells if "outputs" in cell)
    frames = [frame.content_frame() for frame in tab.query_selector_all("iframe.player")]
    titles = {frame.frame_element().get_attribute("title") for frame in frames}
    for name in PLAYERS:
        if f"{name}(" in code and name not in titles:
            yield f"{name} has no player"
    for frame in frames:
        try:
            _play(frame)
        except (AssertionError, Error) as error:
            yield f"{frame.url.split('/')[-1]} does not play: {str(error).splitlines()[0]}"
    outputs = (output.get("data", {}) for cell in cells for output in cell.get("outputs", ()))
    stills = [d for d in outputs if "image/png" in d and "run this cell" in d.get("text/plain", "")]
    if tab.locator(".cell_output .how-to-run").count() < len(stills):
        yield "a still does not say how to run it"


def _play(frame: Frame) -> None:
    box, slider = frame.frame_element(), frame.get_by_role("slider", name="Step")
    box.scroll_into_view_if_needed()
    picture, first = frame.locator("img:visible, canvas:visible").first, urldefrag(frame.url)[1]
    expect(slider).to_have_value(first)
    slider.press("Home")
    expect(slider).to_have_value("0")
    before = picture.screenshot()
    frame.get_by_role("button", name="Play").click()
    moved = "slider => slider.value >= Math.min(2, slider.max)"  # some have only two steps
    frame.wait_for_function(moved, arg=slider.element_handle())
    assert picture.screenshot() != before, "the picture stays the same"
    frame.wait_for_function("document.documentElement.scrollHeight <= innerHeight")


def _broken_links(site: Path, base: str, surveys: dict[str, dict]) -> Iterator[str]:
    origin = base.rsplit("/", 2)[0] + "/"
    for page, survey in surveys.items():
        for link in survey["links"]:
            if link.startswith(origin):
                path, anchor = map(unquote, urldefrag(link.removeprefix(base)))
                ids = surveys.get(path, {}).get("ids", ())
                if not (site / path).is_file() or (anchor and anchor not in ids):
                    yield f"{page}: the link to {link.removeprefix(base)} is broken"


def _search(tab: Page, base: str, root: Path) -> Iterator[str]:
    """Type the first lesson's title, and a function's name, into the search box."""
    lesson = min(root.glob("notebooks/[0-9]*.ipynb"))
    title = re.search(r"^# (.*)", text_of(lesson), re.M)[1]
    tab.set_viewport_size(browser.SCREENS["laptop"])
    for words, page in (title, f"{lesson.stem}.html"), ("find_modes", "#kmodal.find_modes"):
        tab.goto(base + "index.html")
        tab.locator("input[name=q]").fill(words)
        tab.locator("input[name=q]").press("Enter")
        try:
            expect(tab.locator(".search-summary")).not_to_be_empty()
            assert tab.locator(f"#search-results a[href*='{page}']").count()
        except AssertionError:
            yield f"a search for {words!r} does not find {page}"


def _photograph(tab: Page, stem: Path) -> None:
    tab.reload()
    for screen, size in browser.SCREENS.items():  # the phone comes last, and stays
        tab.set_viewport_size(size)
        tab.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        tab.screenshot(path=f"{stem}-{screen}.png", animations="disabled")
