"""The stored lessons: their text, their questions, and the functions that they define."""

import ast
import re
import tomllib
from functools import cache
from pathlib import Path

import nbformat
from kmodal_widgets._kit import question

FOLDER = Path(__file__).parents[2] / "notebooks"
CODE = re.compile(r"```python\n(.*?)```", re.DOTALL)


class Lesson:
    def __init__(self, path):
        self.path, self.notebook = path, nbformat.read(path, as_version=4)
        self.number, self.cells = int(path.name[:2]), self.notebook.cells
        self.code = [cell for cell in self.cells if cell.cell_type == "code"]
        self.outputs = [output for cell in self.code for output in cell.outputs]
        self.text = "\n\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")
        self.programs = [cell.source for cell in self.code] + CODE.findall(self.text)
        bank = question.LESSONS / f"{self.number:02}.toml"
        self.questions = tomllib.loads(bank.read_text(encoding="utf-8"))

    @property
    def passages(self):
        """The prose and the questions, in the order of reading."""
        asked = {f'Question({self.number}, "{name}")': str(q) for name, q in self.questions.items()}
        return [
            CODE.sub("", cell.source)
            if cell.cell_type == "markdown"
            else asked.get(cell.source, "")
            for cell in self.cells
        ]


LESSONS = [Lesson(path) for path in sorted(FOLDER.glob("[0-9][0-9]_*.ipynb"))]
_TERMS = nbformat.read(FOLDER / "glossary.ipynb", as_version=4).cells[0].source
# For each term, the lesson that defines it.
GLOSSARY = {
    term: int(number) for term, number in re.findall(r"(?m)^\| \*\*(.+?)\*\*.*\| (\d+) \|$", _TERMS)
}
EVERYDAY = {"fold", "gain", "level", "note", "power", "size"}  # these also have their usual sense
TECHNICAL = [term for term in GLOSSARY if term not in EVERYDAY]


def uses(term, text):
    return bool(re.search(rf"(?<!\w){re.escape(term)}s?(?!\w)", text, re.IGNORECASE))


def is_bold(term, text):
    """Whether the text defines the term, which it shows by bold type."""
    return bool(re.search(rf"\*\*(the )?{re.escape(term)}s?\*\*", text, re.IGNORECASE))


@cache
def defined(number):
    """The lesson's own imports, functions and classes, with none of its examples run."""
    kinds = ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef
    nodes = [node for cell in LESSONS[number].code for node in ast.parse(cell.source).body]
    names = {}
    exec(ast.unparse([node for node in nodes if isinstance(node, kinds)]), names)
    return names


def opening(number):
    """The variables of the lesson's first cell, without the picture on its last line."""
    names = {}
    exec(ast.unparse(ast.parse(LESSONS[number].code[0].source).body[:-1]), names)
    return names
