"""Record the explorers of a lesson, by running its own cells."""

import copy
import json
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import kmodal_widgets
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

PLAYERS = [
    name for name in kmodal_widgets.__all__ if hasattr(getattr(kmodal_widgets, name), "save_html")
]
EMBEDDED = Path(__file__).with_name("embedded.js")
PAGE = "application/x-kmodal-page+json"

# Runs ahead of the lesson. From then on, a player that is shown sends its page in place of itself.
RECORDER = f"""
def _record(player):
    import pathlib, IPython.display
    from kmodal_widgets._kit.lifetime import parts
    player.save_html("_player.html")
    found = {{
        "page": pathlib.Path("_player.html").read_text(encoding="utf-8"),
        "step": getattr(player, "step", 0),
        "live": [getattr(part, "description", "") for part in parts(player)],
    }}
    IPython.display.display({{{PAGE!r}: found}}, raw=True)

for _name in {PLAYERS}:
    _player = getattr(__import__("kmodal_widgets"), _name)
    get_ipython().display_formatter.ipython_display_formatter.for_type(_player, _record)
"""


class Recording(NamedTuple):
    """A page, the step at which it opens, and the labels of the live explorer's controls."""

    page: str
    step: int
    live: list[str]

    def labels(self) -> set[str]:
        """Those of the page's own controls."""
        film = json.loads(re.search(r"^const film = (.*);$", self.page, re.M)[1])
        return {control["label"] for control in film["controls"]}


def explorer_in(output: NotebookNode) -> str | None:
    """The name of the explorer whose still picture a stored output is, if it is one."""
    data = output.get("data", {})
    name = re.match(r"<?(\w*)", data.get("text/plain", ""))[1]
    is_still = "image/png" in data and "text/html" not in data
    return name if is_still and name in PLAYERS else None


def record(lesson: NotebookNode) -> list[Recording]:
    """A recording of each explorer in a lesson's stored outputs, in their order."""
    shown = [
        index
        for index, cell in enumerate(lesson.cells)
        for output in cell.get("outputs", ())
        if explorer_in(output)
    ]
    if not shown:
        return []
    run = new_notebook()
    run.cells = [new_code_cell(RECORDER), *copy.deepcopy(lesson.cells[: shown[-1] + 1])]
    # This interpreter's kernel, whatever others are installed.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory() as folder:
        quiet = ["--IPKernelApp.log_level=ERROR"]
        client = NotebookClient(run, kernel, store_widget_state=False, extra_arguments=quiet)
        try:
            client.execute(cwd=folder, cleanup_kc=True)
        except CellExecutionError as error:
            raise ValueError(f"A cell failed with {error.ename}: {error.evalue}") from None
        except DeadKernelError:
            raise ValueError("The kernel died.") from None
    recorded = [
        (index, output.data[PAGE])
        for index, cell in enumerate(run.cells[1:])
        for output in cell.get("outputs", ())
        if PAGE in output.get("data", {})
    ]
    if [index for index, _ in recorded] != shown:
        raise ValueError("Its stored outputs show other players than its code. Run: make notebooks")
    script = f"<script>\n{EMBEDDED.read_text(encoding='utf-8')}</script>\n"
    return [Recording(one["page"] + script, one["step"], one["live"]) for _, one in recorded]
