"""Turn a notebook into what its page shows: buttons, players, and a line on each still."""

import re
from html import escape
from pathlib import PurePosixPath
from urllib.parse import quote

import kmodal_widgets
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from . import players
from .repository import Repository

# A notebook saved from JupyterLab names its widgets, which went with their kernel.
WIDGET = "application/vnd.jupyter.widget-view+json"


def adapt(notebook: NotebookNode, path: str, repository: Repository | None) -> dict[str, str]:
    """Change a notebook in place. Return the pages of its players, by their paths on the site."""
    stem, run_it = PurePosixPath(path).stem, _how_to_run(path, repository)
    recorded, pages = iter(players.record(notebook)), {}

    def shown(output: NotebookNode) -> list[NotebookNode]:
        name = players.explorer_in(output)
        if name in players.PLAYERS:
            place = f"players/{stem}-{len(pages) + 1}.html"
            pages[place], step = next(recorded)
            source = f"{_to_root(path)}{quote(place)}#{step}"
            frame = f'<iframe class="player" title="{name}" src="{source}"></iframe>'
            line = f"A recording of this cell. To change its settings or click in it, {run_it}."
            return [_html(f'{frame}<p class="how-to-run">{line}</p>')]
        output.get("data", {}).pop(WIDGET, None)
        line = f'<p class="how-to-run">This is a still picture. To use {name}, {run_it}.</p>'
        return [_html(line), output] if name else [output]

    for cell in notebook.cells:
        if cell.cell_type == "code":
            names = " and ".join(filter(None, map(players.explorer_in, cell.outputs)))
            alt = f"A still picture of {names}" if names else "The figure that this cell draws"
            cell.metadata.setdefault("mystnb", {"image": {"alt": alt}})
            if _only_asks(cell):
                cell.metadata.setdefault("tags", []).append("remove-input")
            cell.outputs = [new for output in cell.outputs for new in shown(output)]
    notebook.metadata.pop("widgets", None)  # for these, myst-nb would load scripts from a CDN
    _put_under_title(notebook, _buttons(path, repository), stem)
    return pages


def _only_asks(cell: NotebookNode) -> bool:
    """Whether a cell is one call of a widget that stores itself as text, such as a question."""
    call = re.fullmatch(r"(\w+)\([^()]*\)", cell.source.strip())
    is_text = any("text/html" in output.get("data", {}) for output in cell.outputs)
    return bool(call) and is_text and call[1] in kmodal_widgets.__all__


def _how_to_run(path: str, repository: Repository | None) -> str:
    at_home = (
        f'<a download href="{quote(PurePosixPath(path).name)}">download the notebook</a> and run '
        f'it with <a href="{_to_root(path)}docs/install.html">kmodal installed</a>'
    )
    if not repository:
        return at_home
    return f'run it <a href="{escape(repository.binder(path))}">in Binder</a>, or {at_home}'


def _buttons(path: str, repository: Repository | None) -> str:
    links = [f'<a download href="{quote(PurePosixPath(path).name)}">Download notebook</a>']
    if repository:
        links.append(f'<a href="{escape(repository.binder(path))}">Open in Binder</a>')
        if colab := repository.colab(path):
            links.append(f'<a href="{escape(colab)}">Open in Colab</a>')
            links.append(
                "<details><summary>In Colab, run this first</summary>"
                f"<pre>{escape(repository.install())}</pre></details>"
            )
    return f'<div class="launch">{" ".join(links)}</div>'


def _put_under_title(notebook: NotebookNode, html: str, untitled: str) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (title := re.search(r"^# .*", cell.source, re.M)):
            cell.source = f"{cell.source[: title.end()]}\n\n{html}\n\n{cell.source[title.end() :]}"
            return
    notebook.cells.insert(0, new_markdown_cell(f"# {untitled}\n\n{html}"))


def _html(text: str) -> NotebookNode:
    return new_output("display_data", {"text/html": text})


def _to_root(path: str) -> str:
    return "../" * path.count("/")
