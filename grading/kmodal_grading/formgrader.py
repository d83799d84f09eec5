"""`kmodal mark`: nbgrader's formgrader on loopback, with the rubrics in view."""

import asyncio
import contextlib
import html
import logging
import secrets
import signal
import webbrowser
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import DictLoader
from jupyter_server.serverapp import ServerApp
from nbconvert.exporters import HTMLExporter
from nbformat.v4 import new_markdown_cell, new_output
from nbgrader.server_extensions.formgrader import load_jupyter_server_extension
from tornado import web
from traitlets.config import Config

from . import safe
from .course import Course, database, open_course
from .report import report
from .rows import OVER, POINTS, RAN, RESOLVE, Row
from .sources import is_written, read
from .update import bring_up_to_date, check_source, refresh, with_rubrics

# The page's place for MathJax, which is not needed, takes our script and style.
_HEAD = """{% macro mathjax(url="") %}
<script>{% raw %}SCRIPT{% endraw %}</script>
<style>
img { border: none !important; max-width: 100%; }
#not-saved { position: fixed; top: 52px; left: 0; right: 0; z-index: 2000; padding: 0.8em 2em; }
#not-saved { background: #a33c00; color: white; font-size: 16px; font-weight: bold; }
input.invalid { outline: 3px solid #a33c00 !important; }
.nbgrader_cell .rendered_html blockquote { background: #f3f3f3; border-color: #767676; }
div.prompt { min-width: 0 !important; width: 0; overflow: hidden; padding: 0; }
.rendered_html blockquote { margin: 0; font-size: inherit; background: #fff8e5; }
.rendered_html blockquote { padding: 0.5em 1em; border-left: 5px solid #e69f00; }
.rendered_html p { text-align: left; }
</style>
{% endmacro %}""".replace("SCRIPT", Path(__file__).with_name("formgrader.js").read_text("utf-8"))
_OWN_STEPS = (
    r"/formgrader/api/(assignment|submission)/.+/"
    r"(autograde|assign|collect|\w*release\w*|generate_feedback)"
)


def mark(table: Path, port: int | None, browser: bool) -> None:
    with open_course(table) as course:
        rows = [row for row in bring_up_to_date(course) if row.case.work.number]
        if not rows:
            raise ValueError(f"No notebook in {table} could be graded, so there is none to mark.")
        for name in sorted({row.case.assignment for row in rows}):
            check_source(course, name, refuse=False)
        with contextlib.chdir(course.root):  # nbgrader looks for its course here
            _serve(course, rows, port, browser)
        course.book.db.expire_all()
        report(table, refresh(course), [])


class _Pages:
    """Stands in for the formgrader's exporter, and prepares each notebook for it."""

    def __init__(self, course: Course, rows: list[Row], config: Config) -> None:
        self.course, self.rows = course, {row.case.work.number: row for row in rows}
        self.exporter = HTMLExporter(
            config=config,
            filters={"markdown2html": safe.markdown},
            extra_loaders=[DictLoader({"mathjax.html.j2": _HEAD})],
        )

    def from_filename(self, filename: str, resources: dict[str, Any]) -> Any:
        row = self.rows[resources["student"]]
        source = self.course.notebook("source", row.case.assignment)
        notebook = with_rubrics(read(Path(filename)), source)
        for cell in filter(lambda cell: "outputs" in cell, notebook.cells):
            pieces = [{"text/html": safe.output(output)} for output in cell.outputs]
            cell.outputs = [new_output("display_data", data=piece) for piece in pieces]
        told = [text for key, text in row.doubts.items() if key.startswith((RESOLVE, OVER))]
        told += [*row.case.work.notes, row.cells["late"] and f"Late: {row.cells['late']}."]
        for column in filter(row.case.work.typed.get, POINTS):
            told += [f"`{column}` is {row.cells[column]} in the CSV file, and that counts."]
        if told := [f"> {text}" for text in told if text]:
            first = next((i for i, cell in enumerate(notebook.cells) if is_written(cell)), 0)
            notebook.cells.insert(first, new_markdown_cell("\n>\n".join(told)))
        names = {key: html.escape(resources[key] or "") for key in ("first_name", "last_name")}
        return self.exporter.from_notebook_node(notebook, resources | names)


class _Refusal(web.RequestHandler):
    """nbgrader's own run is not guarded, and its own feedback shows the hidden tests."""

    def post(self, *_: str) -> None:
        self.write({"success": False, "log": "", "error": "Use kmodal grade or kmodal hand-back."})


def _serve(course: Course, rows: list[Row], port: int | None, browser: bool) -> None:
    waiting = [row for row in rows if row.cells["status"] in RAN and row.total is None]
    name = quote((waiting or rows)[0].case.assignment)
    page, token = f"/formgrader/gradebook/{name}/{name}", secrets.token_hex(24)
    root = str(course.root)
    options = {"ip": "127.0.0.1", "root_dir": root, "default_url": page, "allow_root": True}
    options |= {} if port is None else {"port": port, "port_retries": 0}
    config = {
        "ServerApp": options | {"log_level": logging.ERROR},
        # nbgrader's pages would set the login cookie for their own folder alone.
        "IdentityProvider": {"token": token, "cookie_options": {"path": "/"}},
        "CourseDirectory": {"root": root, "db_url": database(course.root)},
        "Exchange": {"root": root},  # never used, but nbgrader complains if there is none
    }
    (course.root / "nbgrader_config.py").touch()  # the same
    server = ServerApp.instance(config=Config(config))
    server.load_config_file = lambda *_, **__: None  # type: ignore[method-assign]
    server.initialize([], find_extensions=False)
    to_page = web.RedirectHandler, {"url": page, "permanent": False}
    ours = [(_OWN_STEPS, _Refusal), (r"/formgrader(?:/manage_assignments)?/?", *to_page)]
    server.web_app.add_handlers(".*$", ours)
    load_jupyter_server_extension(server)
    settings = server.web_app.settings
    settings["nbgrader_exporter"] = _Pages(course, rows, settings["nbgrader_formgrader"].config)

    def stop(*_: object) -> None:
        asyncio.get_event_loop().call_soon_threadsafe(server.io_loop.stop)

    address = f"http://127.0.0.1:{server.port}{page}?token={token}"
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, stop)
    print(
        f"Mark at {address}\nMarks and comments are saved as you type. Stop with Ctrl-C.",
        flush=True,
    )
    if browser:
        server.io_loop.run_in_executor(None, webbrowser.open, address)
    server.start_ioloop()
    signal.signal(signal.SIGINT, signal.default_int_handler)
