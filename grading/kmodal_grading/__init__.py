"""What `kmodal grade`, `mark`, `hand-back` and `hand-out` run. Nothing here is public.

Start reading at `grade.py`. A download becomes `Work`s (files, senders, collect), which are given
to students (roster, groups, matching), run (update, answers, execute) and kept (course, marks).
grades.csv is a view of the course (rows, sheet), and what was typed into it is read back first
(edits, damage, earlier).
"""

from importlib.util import find_spec

for _name in "nbgrader", "filelock", "latex2mathml", "nh3":
    if find_spec(_name) is None:
        raise ModuleNotFoundError(
            f"Grading needs {_name}. Install kmodal with its grading extra: in the repository, "
            'run pip install ".[grading]"',
            name=_name,
        )
