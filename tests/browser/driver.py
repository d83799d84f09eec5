"""Drives a real JupyterLab in Chromium. The browser tests and the widget benchmark share it."""

import io
import json
import os
import secrets
import shutil
import sys
from collections import namedtuple
from contextlib import closing, contextmanager

import numpy as np
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tools._jupyter import running

from .link import Link

PATIENCE = int(os.environ.get("KMODAL_PATIENCE", 120))  # seconds; only a broken run waits that long
NOTEBOOK = "jupyterapp.shell.currentWidget"
TALLEST = 500  # pixels that an explorer may take on a 1366 by 768 screen
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


def find_browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def serve(home):
    """Start JupyterLab as `kmodal lab` does, with all its files in `home`. Yield a Server."""
    folder = home / "notebooks"
    places = ("JUPYTERLAB_WORKSPACES_DIR", "JUPYTERLAB_SETTINGS_DIR", "JUPYTER_RUNTIME_DIR")
    env = os.environ | {name: str(home / name) for name in (*places, "IPYTHONDIR")}
    command = [sys.executable, "-m", "kmodal", "lab", folder]
    command += ["--LabApp.expose_app_in_browser=True", "--NotebookNotary.db_file=:memory:"]
    with visit(command, env, folder) as server:
        yield server


@contextmanager
def visit(command, env, folder):
    """Start a Jupyter server, and a browser that reaches it through a Link. Yield a Server."""
    with (
        running(command, env=env) as jupyter,
        closing(Link(jupyter.port)) as link,
        sync_playwright() as playwright,
    ):
        expect.set_options(timeout=1000 * PATIENCE)
        browser = playwright.chromium.launch(executable_path=find_browser(), args=FLAGS)
        yield Server(browser, link, jupyter.token, folder)
        browser.close()


class Server:
    def __init__(self, browser, link, token, folder):
        self.browser, self.link, self.token, self.folder = browser, link, token, folder
        self.url = f"http://127.0.0.1:{link.port}"

    def lab(self, density=1):
        """A new window on a 1366 by 768 screen, showing a notebook with two empty cells."""
        screen = {"viewport": {"width": 1366, "height": 768}, "device_scale_factor": density}
        page = self.browser.new_context(**screen).new_page()
        page.set_default_timeout(1000 * PATIENCE)
        name = f"scratch-{secrets.token_hex(3)}"
        cell = {"cell_type": "code", "metadata": {}, "source": "", "outputs": []}
        self.write(name + ".ipynb", [{**cell, "execution_count": None}] * 2)
        page.goto(f"{self.url}/lab/workspaces/{name}/tree/{name}.ipynb?token={self.token}")
        lab = Lab(page, name + ".ipynb")
        lab.wait_for_kernel(lab.scratch)
        return lab

    def write(self, name, cells):
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        cells = [{**cell, "id": f"cell{i}"} for i, cell in enumerate(cells)]
        notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": kernel}}
        (self.folder / name).write_text(json.dumps({**notebook, "cells": cells}))


class Lab:
    """One browser window."""

    def __init__(self, page, scratch):
        self.page, self.scratch, self.errors = page, scratch, []
        page.on("pageerror", lambda error: self.errors.append(error))

    def our_errors(self):
        """The errors raised by the explorers' JavaScript, which the page loads as a blob."""
        return [error for error in self.errors if "blob:" in (error.stack or "")]

    def command(self, name, **args):
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(script, [name, args])

    def wait_for_kernel(self, path):
        self.page.wait_for_function(
            f"""path => window.jupyterapp && {NOTEBOOK}?.context?.path === path
                && {NOTEBOOK}.sessionContext.kernelDisplayStatus === 'idle'""",
            arg=path,
        )

    def open(self, path, kernel=True):
        """Bring a notebook to the front, and return the locator of its panel."""
        preference = {"shouldStart": kernel, "canStart": kernel}
        self.command("docmanager:open", path=path, kernelPreference=preference)
        self.page.wait_for_function(f"path => {NOTEBOOK}?.context?.path === path", arg=path)
        if kernel:
            self.wait_for_kernel(path)
        return self.page.locator(f"[id='{self.page.evaluate(NOTEBOOK + '.id')}']")

    def run(self, code, cell=1):
        """Run code in a cell of the notebook in front. Return what it prints."""
        outputs = self.page.evaluate(
            f"""async ([code, index]) => {{
                const notebook = {NOTEBOOK}.content, model = notebook.widgets[index].model;
                notebook.activeCellIndex = index;
                notebook.deselectAll();
                model.sharedModel.setSource(code);
                await jupyterapp.commands.execute('notebook:run-cell');
                return model.outputs.toJSON();
            }}""",
            [code, cell],
        )
        for output in outputs:
            assert output["output_type"] != "error", "\n".join(output["traceback"])
        return "".join("".join(output.get("text", "")) for output in outputs).strip()

    def outputs(self):
        """All outputs of the notebook in front."""
        cells = self.page.evaluate(f"{NOTEBOOK}.content.model.toJSON().cells")
        return [output for cell in cells for output in cell.get("outputs", ())]

    def scroll_to_top(self):
        self.page.evaluate(f"{NOTEBOOK}.content.activeCellIndex = 0")
        self.page.evaluate(f"{NOTEBOOK}.content.scrollToItem(0)")

    def scroll_to(self, code):
        """Select the first code cell that holds `code`, and return its locator."""
        self.page.evaluate(
            f"""async code => {{
                const notebook = {NOTEBOOK}.content;
                notebook.activeCellIndex = notebook.widgets.findIndex(({{model}}) =>
                    model.type === 'code' && model.sharedModel.getSource().includes(code));
                await notebook.scrollToItem(notebook.activeCellIndex, 'start');
            }}""",
            code,
        )
        return self.page.locator(".jp-Cell.jp-mod-active:visible")

    @contextmanager
    def density(self, ratio):
        """Move the window to a screen with `ratio` pixels for each CSS pixel."""
        session = self.page.context.new_cdp_session(self.page)

        def emulate(width, ratio):
            metrics = {"width": width, "height": 768, "mobile": False, "deviceScaleFactor": ratio}
            session.send("Emulation.setDeviceMetricsOverride", metrics)

        emulate(1360, ratio)  # an emulated ratio alone raises no event in the page
        try:
            yield
        finally:
            emulate(1366, 1)

    @contextmanager
    def window(self, width):
        """Give the window this width, and close the file browser."""
        self.page.set_viewport_size({"width": width, "height": 768})
        self.command("application:toggle-left-area")
        try:
            yield
        finally:
            self.page.set_viewport_size({"width": 1366, "height": 768})
            self.command("application:toggle-left-area")

    @contextmanager
    def dark(self):
        def change(theme):
            self.command("apputils:change-theme", theme=theme)
            expect(self.page.locator("body")).to_have_attribute("data-jp-theme-name", theme)
            expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

        change("JupyterLab Dark")
        try:
            yield
        finally:
            change("JupyterLab Light")

    def show(self, call):
        """Display an explorer, such as "DPExplorer(k=3)". The kernel knows it as `w`."""
        notebook = self.open(self.scratch)
        self.run(f"from kmodal_widgets import *; w = {call}; w", cell=0)
        return Shown(notebook.locator(".jp-Cell").first)


class Shown:
    """The first explorer within some part of the page. Controls are found by their labels."""

    def __init__(self, within):
        self.root, self.page = within.locator(".kmodal").first, within.page
        self.picture = self.root.locator(".kmodal-picture canvas")
        self.sentence = self.root.locator(".kmodal-sentence p")
        self.root.scroll_into_view_if_needed()
        self.sharpen()

    def sharpen(self):
        """Wait until the picture has one pixel for each of the screen's."""
        self.page.wait_for_function(
            """image => image.dataset.frame && image.width ===
                Math.round(image.getBoundingClientRect().width * devicePixelRatio)""",
            arg=self.picture.element_handle(),
        )

    def button(self, name):
        return self.root.get_by_role("button", name=name)

    def slider(self, label):
        return self.root.get_by_role("slider", name=label, exact=True)

    def menu(self, label):
        return self.root.get_by_role("combobox", name=label, exact=True)

    def checkbox(self, label):
        return self.root.get_by_role("checkbox", name=label)

    def more(self):
        """Unfold the rarely used settings."""
        self.checkbox("More").check()
        expect(self.root.locator(".kmodal-drawer")).to_be_visible()

    def value(self, label):
        return float(self.slider(label).get_attribute("aria-valuenow"))

    def type(self, label, value):
        """Set a slider by typing in its readout."""
        readout = self.root.get_by_label(f"{label}, as a number", exact=True)
        readout.fill(str(value))
        readout.press("Enter")

    def scrub(self, *shares):
        """Drag the Step slider through some shares of its length, and leave the button down."""
        box = self.slider("Step").bounding_box()
        for i, share in enumerate(shares):
            x, y = box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2
            self.page.mouse.move(x, y, steps=20 if i else 1)
            if not i:
                self.page.mouse.down()

    def record(self):
        """Begin a list of what the page shows whenever it changes. Return what reads the list."""
        seen = self.root.evaluate_handle(RECORD)
        return lambda: [Sight(*sight) for sight in seen.json_value()]

    def says(self, text):
        """Wait until the sentence contains `text`, a string or a pattern."""
        expect(self.sentence).to_contain_text(text)

    def settle(self):
        """Wait until the browser shows the frame of its sentence, and has sent what it had to."""
        expect(self.picture).to_have_attribute("aria-label", self.sentence.text_content())
        self.picture.evaluate("() => new Promise(requestAnimationFrame)")

    def shades(self, part):
        """A part's usual and lightest grey levels, as they appear on the screen."""
        grey = np.asarray(Image.open(io.BytesIO(part.screenshot())).convert("L"))
        return np.median(grey), grey.max()

    def at(self, x, y):
        """Where a pixel of the view is on the page, for `page.mouse`."""
        box = self.picture.bounding_box()
        return box["x"] + x * box["width"] / 940, box["y"] + y * box["width"] / 940

    def drag(self, start, end):
        """Drag with the mouse between two pixels of the view."""
        self.picture.scroll_into_view_if_needed()
        self.page.mouse.move(*self.at(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(*end), steps=8)
        self.page.mouse.up()

    def pixels(self):
        """A checksum of the picture as the browser has decoded it."""
        return self.picture.evaluate(CHECKSUM)

    @contextmanager
    def changes(self):
        """After the block, wait until the picture is different."""
        before = self.pixels()
        yield
        self.page.wait_for_function(
            f"([image, before]) => ({CHECKSUM})(image) !== before",
            arg=[self.picture.element_handle(), before],
            polling=50,
        )


Sight = namedtuple("Sight", "time step slider sentence label")

CLIPPED = """root => {
    const edge = root.closest('.jp-OutputArea, .output').getBoundingClientRect().right;
    const parts = root.querySelectorAll('canvas, button, select, label, .widget-readout, p');
    return [...parts].filter(part => part.offsetParent && (
        part.getBoundingClientRect().right > edge + 1 || part.scrollWidth > part.clientWidth + 1
    )).map(part => part.outerHTML.slice(0, 200));
}"""

RECORD = """root => {
    const seen = [], part = name => root.querySelector(name), canvas = part('canvas');
    new MutationObserver(() => seen.push([
        performance.now() / 1000, +canvas.dataset.step, +part('[name=step]').value,
        part('.kmodal-sentence p').textContent, canvas.ariaLabel,
    ])).observe(part('.kmodal-stage'), {subtree: true, childList: true, attributes: true});
    return seen;
}"""

CHECKSUM = """image => {
    const canvas = new OffscreenCanvas(940, 400).getContext('2d');
    canvas.drawImage(image, 0, 0, 940, 400);
    const words = new Uint32Array(canvas.getImageData(0, 0, 940, 400).data.buffer);
    return words.reduce((sum, word) => (Math.imul(sum, 31) + word) | 0, 0);
}"""
