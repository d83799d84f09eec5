"""A static server on loopback, and a Chromium that may not leave it."""

import re
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Page, Route, expect, sync_playwright

SCREENS = {
    "laptop": {"width": 1366, "height": 768},
    "tablet": {"width": 800, "height": 600},
    "phone": {"width": 375, "height": 667},
}
PATIENCE = 120_000  # milliseconds; only a broken site waits that long
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


@contextmanager
def served(site: Path) -> Iterator[str]:
    """Serve a folder under its name, as GitHub Pages does, so that absolute links break."""
    handler = partial(_Quiet, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.handle_error = lambda *_: None  # a page that is left drops its connections
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        finally:
            server.shutdown()


def find() -> str | None:
    names = "chromium", "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def watched(base: str, problems: list[str]) -> Iterator[Page]:
    """A tab that adds its script errors, missing files and outside requests to `problems`."""

    def note(problem: str) -> None:
        problems.append(f"{tab.url.removeprefix(base)}: {problem}")

    def stop(route: Route) -> None:
        note(f"it asks for {route.request.url}, outside the site")
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find(), args=FLAGS)
        tab = browser.new_page(viewport=SCREENS["phone"], reduced_motion="reduce")
        tab.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        tab.context.route(re.compile(f"^(?!{re.escape(base)}|blob:|data:)"), stop)
        tab.on("pageerror", lambda error: note(f"a script failed: {error.message}"))
        tab.on("response", lambda got: got.status >= 400 and note(f"{got.url} is missing"))
        yield tab
        browser.close()
