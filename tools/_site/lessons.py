"""Turn a notebook into what its page shows: buttons, recordings and questions."""

import json
import re
from collections.abc import Callable
from functools import partial
from html import escape
from pathlib import PurePosixPath
from urllib.parse import quote

from kmodal_widgets._kit import question as questions
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from . import players, prose
from .repository import Repository

# A notebook saved from JupyterLab names its widgets, which went with their kernel.
WIDGET = "application/vnd.jupyter.widget-view+json"


def adapt(notebook: NotebookNode, path: str, repository: Repository | None) -> dict[str, str]:
    """Change a notebook in place. Return its recordings' pages, by their paths on the site."""
    stem, run_it = PurePosixPath(path).stem, _how_to_run(path, repository)
    recordings, pages = players.record(notebook), {}
    missing = {name for one in recordings for name in one.live}
    missing -= {name for one in recordings for name in one.labels()}
    link = f'<a class="in-jupyter" href="{_to_root(path)}docs/install.html">In Jupyter:</a>'
    label = partial(prose.labelled, missing=missing, label=link)

    def shown(output: NotebookNode, alt: str) -> list[NotebookNode]:
        name = players.explorer_in(output)
        if name:
            recording, place = recordings[len(pages)], f"players/{stem}-{len(pages) + 1}.html"
            pages[place] = recording.page
            source = f"{_to_root(path)}{quote(place)}#{recording.step}"
            frame = f'<iframe class="player" title="{escape(alt)}" data-src="{source}"></iframe>'
            line = f"A recording of {name}. For other data and more controls, {run_it}."
            return [_html(f'{frame}<p class="how-to-run">{line}</p>')]
        output.get("data", {}).pop(WIDGET, None)
        return [output]

    for cell in notebook.cells:
        if cell.cell_type == "code" and (question := _question(cell, label)):
            cell.metadata.setdefault("tags", []).append("remove-input")
            cell.outputs = [_html(question)]
        elif cell.cell_type == "code":
            names = " and ".join(filter(None, map(players.explorer_in, cell.outputs)))
            alt = f"The picture of {names}" if names else "The figure that this cell draws"
            image = cell.metadata.setdefault("mystnb", {}).setdefault("image", {})
            alt = image.setdefault("alt", alt)
            cell.outputs = [new for output in cell.outputs for new in shown(output, alt)]
    _label_prose(notebook, "assignments/" in path, label, run_it)
    notebook.metadata.pop("widgets", None)  # for these, myst-nb would load scripts from a CDN
    _put_under_title(notebook, _buttons(path, repository), stem)
    return pages


def _question(cell: NotebookNode, label: Callable[[str], str]) -> str | None:
    """The HTML of a cell that only asks a question of the lessons. site.js makes it work."""
    call = re.fullmatch(r"""Question\((\d+), ["'](\w+)["']\)""", cell.source.strip())
    if not call:
        return None
    parts = questions.read(int(call[1]), call[2])
    parts |= {"see": label(parts["see"]), "reasons": list(map(label, parts["reasons"]))}
    data = escape(json.dumps(parts))
    return f'<div class="question" data-parts="{data}">{questions.folded(**parts)}</div>'


def _label_prose(
    notebook: NotebookNode, all_tasks: bool, label: Callable[[str], str], run_it: str
) -> None:
    """Say what needs a kernel: once for an assignment or a list of exercises, else by sentence."""
    note = f'\n\n<p class="how-to-run">To do these tasks, {run_it}.</p>\n'
    heading = re.compile(r"^# .*$", re.M) if all_tasks else prose.EXERCISES
    in_tasks = False
    for cell in notebook.cells:
        if cell.cell_type != "markdown":
            continue
        sections = re.split(r"(?m)^(?=## )", cell.source)
        for i, section in enumerate(sections):
            found = None if in_tasks and all_tasks else heading.match(section)
            if found or (section.startswith("## ") and not all_tasks):
                in_tasks = bool(found)
            if found:
                sections[i] = found[0] + note + section[found.end() :]
            elif not in_tasks:
                sections[i] = label(section)
        cell.source = "".join(sections)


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
