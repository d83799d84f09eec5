"""The explorers of the lessons, each as the few lines of code that it needs."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import nbformat

from .using import EXPLORERS

NAMES = {explorer.__name__ for explorer in EXPLORERS}


class Call(NamedTuple):
    """`setup` defines the variables of `code`, which makes the explorer.

    `figure` is its name in the caption, such as "Figure 2", if it has one.
    """

    lesson: str
    setup: str
    code: str
    figure: str

    def make(self):
        variables = {}
        exec(self.setup, variables)
        return eval(self.code, variables)


def _names(node, context=ast.Load):
    found = (part for part in ast.walk(node) if isinstance(part, ast.Name))
    return {part.id for part in found if isinstance(part.ctx, context)}


def _defines(statement):
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {alias.asname or alias.name.partition(".")[0] for alias in statement.names}
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    return _names(statement, ast.Store)


def _needed(call, earlier):
    """Those of the earlier statements on which a call depends."""
    wanted, kept = _names(call), []
    for statement in reversed(earlier):
        if wanted & _defines(statement):
            wanted = wanted - _defines(statement) | _names(statement)
            kept.insert(0, statement)
    return "\n".join(map(ast.unparse, kept))


def _calls(path):
    cells, earlier = nbformat.read(path, 4).cells, []
    for cell, after in zip(cells, [*cells[1:], cells[0]], strict=True):
        if cell.cell_type != "code":
            continue
        figure = re.match(r"(?:\*\*(Figure \d+))?", after.source)[1]
        for statement in ast.parse(re.sub(r"(?m)^%.*", "", cell.source)).body:
            for node in ast.walk(statement):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") in NAMES:
                    yield Call(path.name[:2], _needed(node, earlier), ast.unparse(node), figure)
            earlier.append(statement)


LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))
CALLS = {f"{call.lesson} {call.code}": call for path in LESSONS for call in _calls(path)}
