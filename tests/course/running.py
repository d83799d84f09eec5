"""An assignment's cells, run in this process with no kernel."""

import io
import re
from contextlib import redirect_stdout
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np

from .students import cell, has, source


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


def experiments(name, student_id, without=()):
    """What a student with this id, and the right code, has after running all but the checks.

    These are the notebook's names, and `rows`: for each cell, the numbers in each printed line
    that has any.
    """
    names, rows = {"__name__": "__main__"}, {}
    for current in source(name).cells:
        if current.cell_type == "code" and not is_check(current) and current.id not in without:
            text = current.source.replace('"practice"', repr(student_id))
            with redirect_stdout(io.StringIO()) as printed:
                exec(text.replace("plt.show()", ""), names)
            plt.close("all")
            lines = printed.getvalue().splitlines()
            found = [re.findall(r"-?(?:\d+\.?\d*(?:e-?\d+)?|\binf\b)", line) for line in lines]
            rows[current.id] = [np.array(row, dtype=float) for row in found if row]
    return SimpleNamespace(**names | {"rows": rows})
