import functools
import io
import traceback
import zipfile

import nbgrader.api
import pytest
from kmodal_grading import execute
from nbformat.v4 import new_output

from kmodal._cli import main

from .made_up import put, read_csv, type_into, write_source

_alembic_version = functools.cache(nbgrader.api.get_alembic_version)  # a process for each course


def _text(content):
    if not content.startswith(b"PK"):
        return content.decode()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read("feedback.html").decode()


class Desk:
    """An instructor's folder, and the commands run in it."""

    def __init__(self, home, capsys):
        self.home, self.capsys, self.table = home, capsys, home / "grades.csv"
        self.source = write_source(home)
        self.ran = []

    def run(self, *arguments, status=0):
        self.capsys.readouterr()
        got = main(list(map(str, arguments)))
        self.said, complaint = self.capsys.readouterr()
        assert got == status and complaint.count("\n") == bool(status), complaint
        return complaint or self.said

    def grade(self, files=(), *flags, download="submissions"):
        """Add files to the submissions, and grade. Return the rows by student."""
        if download.endswith(".zip"):
            put(self.home, {download: files})
        else:
            put(self.home / download, dict(files))
        self.ran.clear()
        self.run("grade", download, self.source, *flags)
        return self.rows

    @property
    def rows(self):
        rows = read_csv(self.table)
        assert len(rows) == len({row["student"] for row in rows})
        return {row["student"]: row for row in rows}

    def roster(self, content):
        put(self.home, {"roster.csv": content})
        return "--roster=roster.csv"

    def type(self, student, **cells):
        type_into(self.table, {student: cells})

    def hand_back(self, *flags):
        """Return the pages in the zip, by name."""
        self.run("hand-back", *flags)
        with zipfile.ZipFile(self.home / "grades_hand_back/tiny/feedback.zip") as archive:
            return {name: _text(archive.read(name)) for name in archive.namelist()}

    @property
    def gradebook(self):
        return (self.home / "grades_hand_back/tiny/gradebook.csv").read_bytes()


@pytest.fixture
def real_desk(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(nbgrader.api, "get_alembic_version", _alembic_version)
    return Desk(tmp_path, capsys)


@pytest.fixture
def desk(real_desk, monkeypatch):
    """The same with no kernels, which cost a second each: the cells run in this process."""

    def run(self, notebook):
        names = {"print": functools.partial(print, file=io.StringIO())}
        for cell in filter(lambda cell: cell.cell_type == "code", notebook.cells):
            try:
                exec(cell.source, names)
            except Exception as error:
                fields = {"ename": type(error).__name__, "evalue": str(error)}
                lines = traceback.format_exception(error)
                cell.outputs = [new_output("error", **fields, traceback=lines)]
        real_desk.ran.append(names.get("STUDENT_ID"))
        return ""

    monkeypatch.setattr(execute.GuardedExecute, "run", run)
    return real_desk
