"""Make a saved notebook show each kmodal widget's still picture or question, and not an error.

A widget's output holds the still and a reference to the widget, which lives only as long as its
kernel. Later, JupyterLab shows "model not found" for that reference and ignores the still. So the
server drops the reference whenever it saves or opens a notebook.

Jupyter runs this file when it starts. It does not import kmodal, so a copy works in any server.
"""

import re
from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager

WIDGET = "application/vnd.jupyter.widget-view+json"
OURS = re.compile(r"<\w+.*: run this cell to \w+ it>")  # the plain text of a kmodal widget


def keep_stills(model: dict[str, Any]) -> dict[str, Any]:
    """Drop the references to kmodal's widgets from a file's model. Other widgets keep theirs."""
    if model.get("type") == "notebook" and model.get("content"):
        for cell in model["content"].get("cells", ()):
            for output in cell.get("outputs", ()):
                data = output.get("data", {})
                if OURS.fullmatch("".join(data.get("text/plain", ""))):
                    data.pop(WIDGET, None)
    return model


class StillKeepingFileManager(AsyncLargeFileManager):
    """Opening matters too: a notebook may have been saved elsewhere, or by the browser."""

    async def get(self, *args: Any, **options: Any) -> Any:
        return keep_stills(await super().get(*args, **options))

    async def save(self, model: dict[str, Any], path: str = "") -> Any:
        return await super().save(keep_stills(model), path)


c = get_config()  # type: ignore[name-defined]  # noqa: F821  (Jupyter defines it)
c.ServerApp.contents_manager_class = StillKeepingFileManager
