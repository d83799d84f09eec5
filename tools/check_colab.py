"""Install kmodal over Colab's versions, and use every explorer under Notebook 6 in Chromium.

It fails if pip replaces one of those packages. This is not Colab, which has its own front end.
"""

import argparse
import base64
import io
import json
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from _venvs import ROOT, environment, find_python, require, run, uv
from PIL import Image
from playwright.sync_api import expect

sys.path += [str(ROOT), str(ROOT / "tests")]
from browser import driver  # noqa: E402

# What kmodal needs or could disturb, from pip-freeze.txt in Google's googlecolab/backend-info.
PYTHON = "3.13"
COLAB = """
anywidget==0.9.21 charset-normalizer==3.4.9 cvxpy==1.6.7 httpx==0.28.1 ipykernel==6.17.1
ipython==7.34.0 ipywidgets==7.7.1 joblib==1.6.0 jupyter-client==7.4.9 jupyter-core==5.9.1
jupyter-server==2.20.0 jupyterlab-widgets==3.0.17 matplotlib==3.10.0 nbclassic==1.3.3
nbformat==5.11.1 notebook==6.5.7 numba==0.61.2 numpy==2.1.3 openpyxl==3.1.5 pandas==2.2.3
pillow==11.3.0 pytest==8.4.2 pyzmq==27.0.2 requests==2.32.4 scikit-learn==1.6.1 scipy==1.16.3
setuptools==80.10.2 tornado==6.6 tqdm==4.67.3 traitlets==5.7.1 widgetsnbextension==3.6.10
"""
NAMES = """
import kmodal_widgets as k
print(*(name for name in k.__all__ if issubclass(getattr(k, name), k._kit.explorer.Explorer)))
"""
RESET = [("bandwidth", "nrd0"), ("mode", None), ("radius", None), ("knots", None)]  # by new data
MOVED = "getattr(w, name, usual) != usual"
RUN = """([code, index]) => new Promise(done => {
    const cell = Jupyter.notebook.get_cell(index);
    Jupyter.notebook.events.one('finished_execute.CodeCell', () => done(cell.output_area.outputs));
    cell.set_text(code);
    cell.execute();
})"""


def install(folder: Path) -> None:
    """Colab's packages, and then kmodal by pip, as the documented cell installs it."""
    python = folder / "venv/bin/python"
    uv("venv", "--seed", "--allow-existing", "-p", find_python(PYTHON), folder / "venv")
    uv("pip", "install", "-p", python, *COLAB.split())
    before = _installed(python)
    run(python, "-m", "pip", "install", "-q", ROOT)
    after = _installed(python)
    replaced = [name for name in before if after.get(name) != before[name] and name != "kmodal"]
    require(not replaced, f"installing kmodal replaces {replaced}")
    print("pip replaces nothing. It adds:", *sorted(after.keys() - before.keys()))


def _installed(python: Path) -> dict[str, str]:
    listing = run(python, "-m", "pip", "list", "--format=json", capture_output=True).stdout
    return {package["name"]: package["version"] for package in json.loads(listing)}


class Notebook:
    """Notebook 6, open on two cells."""

    def __init__(self, server: driver.Server) -> None:
        cell = {"cell_type": "code", "metadata": {}, "source": "", "outputs": []}
        server.write("try.ipynb", [{**cell, "execution_count": None}] * 2)
        self.page = server.browser.new_page(viewport={"width": 1366, "height": 768})
        self.page.set_default_timeout(1000 * driver.PATIENCE)
        self.errors: list[Any] = []
        self.page.on("pageerror", lambda error: self.errors.append(error))
        self.page.goto(f"{server.url}/notebooks/try.ipynb?token={server.token}")
        self.page.wait_for_function(
            "window.Jupyter?.notebook?.kernel?.widget_manager && Jupyter.notebook.kernel.info_reply"
            "?.status"
        )

    def run(self, code: str, cell: int = 1) -> list[dict[str, Any]]:
        outputs = self.page.evaluate(RUN, [code, cell])
        faults = [output for output in outputs if output["output_type"] == "error"]
        require(not faults, "\n".join(line for fault in faults for line in fault["traceback"]))
        return outputs

    def ask(self, code: str) -> str:
        return "".join(output.get("text", "") for output in self.run(code)).strip()

    def show(self, name: str) -> driver.Shown:
        (output,) = self.run(f"from kmodal_widgets import *; w = {name}(); w", cell=0)
        require("image/png" in output["data"], f"{name} has no still picture")
        still = Image.open(io.BytesIO(base64.b64decode(output["data"]["image/png"])))
        require(still.width == 940, f"the still of {name} is {still.size}")
        return driver.Shown(self.page.locator(".cell").first)


def use(notebook: Notebook, name: str, pictures: Path | None) -> None:
    """Show an explorer, move each of its sliders, play it, and change its data."""
    shown = notebook.show(name)
    height = shown.root.bounding_box()["height"]
    if pictures:
        notebook.page.screenshot(path=pictures / f"{name}.png")
    require(height <= driver.TALLEST, f"{name} is {height:.0f} px tall")
    if shown.checkbox("More").count():
        shown.more()
        expect(shown.checkbox("More")).to_have_attribute("title", re.compile(" "))  # not its label
    require(not (clipped := shown.root.evaluate(driver.CLIPPED)), f"{name} clips {clipped}")
    unnamed = r'- (?:button|combobox|slider|checkbox|textbox)(?! ".*\w)'
    require(not re.search(unnamed, shown.root.aria_snapshot()), f"{name} has an unnamed control")

    if shown.button("Play").count():
        shown.menu("Speed").select_option(label="16×")
        shown.button("Play").click()
        last = notebook.ask("print(w.n_steps - 1)")
        expect(shown.picture).to_have_attribute("data-step", last)
        require(notebook.ask("print(w.step, w.playing)") == f"{last} False", f"{name} lags")
    handles = shown.root.locator(".ui-slider-handle:visible")
    labels = handles.evaluate_all("all => all.map(handle => handle.ariaLabel)")
    for label in labels:
        with shown.changes():
            shown.slider(label).press("ArrowRight")
        notebook.ask("pass")  # waits for any work that follows the first frame
    if shown.menu("Data").count():
        with shown.changes():
            shown.menu("Data").select_option(index=1)
        chosen = notebook.ask(f"print([name for name, usual in {RESET} if {MOVED}])")
        require(chosen == "[]", f"a slider of {name} took its new range for a move: {chosen}")
    require(not (error := notebook.ask("print(w.error)")), f"{name} says: {error}")
    shown.says(notebook.ask("print(w.sentence)"))
    print(f"{name}: {height:.0f} px; moved {', '.join(labels) or 'no slider'}", flush=True)


def use_the_rest(notebook: Notebook) -> None:
    """A question, the pointer, a rerun, and the kernel's end."""
    notebook.run("question = Question(0, 'five_minutes'); question", cell=0)
    notebook.page.get_by_role("radio").last.check()
    notebook.page.get_by_role("button", name="Commit").click()
    require(int(notebook.ask("print(question.chosen)")) > 0, "the kernel did not get the answer")
    shown = notebook.show("AdjustmentExplorer")
    shown.drag((330, 150), (176, 150))
    shown.says("times the least cost")
    notebook.run("old = w; old.close()")
    notebook.run("old", cell=0)
    shown = driver.Shown(notebook.page.locator(".cell").first)
    shown.type("Mode", 90)
    shown.says("mode at 90.0")
    notebook.page.evaluate("Jupyter.notebook.session.delete()")
    expect(shown.root.locator(".kmodal-stopped")).to_contain_text("This explorer has stopped")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder to keep the venv and screenshots in")
    keep = parser.parse_args().keep
    require(driver.find_browser(), "there is no Chromium on PATH")
    with tempfile.TemporaryDirectory(prefix="kmodal-") as scratch:
        folder = Path(keep or scratch).resolve()
        (work := folder / "work").mkdir(parents=True, exist_ok=True)
        install(folder)
        command = [folder / "venv/bin/jupyter-notebook", "--allow-root", f"--notebook-dir={work}"]
        with driver.visit(command, environment(folder), work) as server:
            notebook = Notebook(server)
            for name in notebook.ask(NAMES).split():
                use(notebook, name, keep)
            use_the_rest(notebook)
            ours = [error.stack for error in notebook.errors if "blob:" in (error.stack or "")]
            require(not ours, f"errors in the widgets' JavaScript: {ours}")
    print("Every explorer works on Colab's versions.")


if __name__ == "__main__":
    main()
