"""The explorers of the lessons, each as the few lines of code that it needs."""

import ast
from pathlib import Path
from typing import NamedTuple

import nbformat

from .using import EXPLORERS

NAMES = {explorer.__name__ for explorer in EXPLORERS}


class Call(NamedTuple):
    """`setup` defines the variables of `code`, which makes the explorer.

    `questions` names those that are asked between this explorer and the lesson's next.
    """

    lesson: str
    setup: str
    code: str
    questions: list[str]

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
    cells = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    lines = [line for cell in cells for line in cell.splitlines() if not line.startswith("%")]
    statements = ast.parse("\n".join(lines)).body
    questions = []
    for i, statement in enumerate(statements):
        for node in ast.walk(statement):
            name = isinstance(node, ast.Call) and getattr(node.func, "id", "")
            if name in NAMES:
                setup, questions = _needed(node, statements[:i]), []
                yield Call(path.name[:2], setup, ast.unparse(node), questions)
            elif name == "Question":
                questions.append(node.args[1].value)


LESSONS = sorted((Path(__file__).parents[2] / "notebooks").glob("[0-9]*.ipynb"))
CALLS = {f"{call.lesson} {call.code}": call for path in LESSONS for call in _calls(path)}
