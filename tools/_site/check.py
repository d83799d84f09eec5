"""Open every page of a built site in Chromium, and list what is wrong."""

import gzip
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote, unquote, urldefrag

import nbformat
from playwright.sync_api import Page, expect

from . import browser, reference, using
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
            notebook = (root / page).with_suffix(".ipynb")
            found = [*_faults(survey), *_notebook(tab, survey, notebook, base + "index.html")]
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
    print(
        f"{len(pages)} pages, {formulas} formulas, {len(list(site.glob('players/*')))} recordings"
    )
    weights, heaviest = max((_weights(site, page), page) for page in pages)
    whole, packed, first = (f"{size / 1e6:.1f} MB" for size in weights)
    print(f"The heaviest is {heaviest}: {whole} ({packed} gzipped), {first} without recordings")
    return list(dict.fromkeys(problems))


def _faults(survey: dict) -> Iterator[str]:
    for formula in [*survey["unset"], *TEX.findall(survey["prose"])]:
        yield f"mathematics is not rendered: {formula}"
    if survey["unfolded"]:
        yield "a fold starts open"
    if survey["overflow"] > 0:
        yield f"it is {survey['overflow']} px wider than a phone"


def _notebook(tab: Page, survey: dict, path: Path, home: str) -> Iterator[str]:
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
    lines = tab.locator(".cell_output .how-to-run").all_text_contents()
    for name in PLAYERS:
        if f"{name}(" in code and not any(f"recording of {name}" in line for line in lines):
            yield f"{name} has no recording"
    yield from using.use_recordings(tab)
    yield from using.answer_questions(tab, len(re.findall(r"^Question\(", code, re.M)))
    yield from using.go_back(tab, home)


def _weights(site: Path, page: str) -> tuple[int, int, int]:
    """The bytes of a page with its pictures and recordings, the same gzipped, and without them."""
    text = (site / page).read_text(encoding="utf-8")
    files = {urldefrag(link)[0] for link in re.findall(r'src="([^":]+)"', text)}
    paths = [site / page, *((site / page).parent / unquote(f.split("?")[0]) for f in files)]
    contents = {path: path.read_bytes() for path in paths if path.is_file()}
    first = sum(len(data) for path, data in contents.items() if "players" not in path.parts)
    packed = sum(len(gzip.compress(data, 6)) for data in contents.values())
    return sum(map(len, contents.values())), packed, first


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
        for box in tab.locator("iframe.player").all():
            using.opened(box)
        tab.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        tab.screenshot(full_page=True, path=f"{stem}-{screen}.png", animations="disabled")
