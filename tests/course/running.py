"""An assignment's cells, run in this process with no kernel."""

import copy
import io
import re
from contextlib import redirect_stdout

import matplotlib.pyplot as plt
import numpy as np

from .students import cell, has, source

NUMBER = re.compile(r"-?(?:\d+\.?\d*(?:e-?\d+)?|\binf\b)")


def is_check(cell):
    return has(cell, "grade") and has(cell, "locked")


def run(notebook, tests=None, names=None, until=None):
    """Run the code up to the last check, or to the check `until`, with the checks of `tests`.

    Return the notebook's names, and each failed check's error.
    """
    names, failures = {"__name__": "__main__"} | (names or {}), {}
    code = [c for c in notebook.cells if c.cell_type == "code"]
    while not is_check(code[-1]) or until not in (None, code[-1].id):
        code.pop()
    for current in code:
        if current.id == "rounds":  # an experiment, which no check needs
            continue
        text = cell(tests, current.id).source if tests and is_check(current) else current.source
        try:
            exec(text, names)
        except Exception as error:
            if is_check(current):
                failures[current.id] = error
    return names, failures


class Student:
    """What a student with the right code has after running an assignment's experiments.

    The attributes are the notebook's names, and `printed`: for each cell, the numbers in each
    line of its output that has any.
    """

    def __init__(self, name, student_id, without=()):
        self._notebook, self.printed = source(name), {}
        for current in self._notebook.cells:
            if current.cell_type == "code" and not is_check(current) and current.id not in without:
                self._run(current.id, {'"practice"': repr(student_id)})

    def rerun(self, name, edits=None):
        """A copy of this student, who has changed a cell by {old text: new text} and run it."""
        assert all(old in cell(self._notebook, name).source for old in edits or {})
        other = copy.copy(self)
        other.printed = {}
        other._run(name, edits or {})
        return other

    def _run(self, name, edits):
        text = cell(self._notebook, name).source
        for old, new in (edits | {"plt.show()": ""}).items():
            text = text.replace(old, new)
        with redirect_stdout(io.StringIO()) as output:
            exec(text, vars(self))
        plt.close("all")
        found = map(NUMBER.findall, output.getvalue().splitlines())
        self.printed[name] = [np.array(row, dtype=float) for row in found if row]
