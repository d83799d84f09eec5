"""What is kept between runs: an nbgrader course, whose database has one table of ours.

Each file that was handed in is a `Work`, and one that is graded is a student of its own to
nbgrader, under a number. Marks stay with the work, so they follow it if its owner is corrected.
"""

import hashlib
import json
import os
import sysconfig
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from filelock import FileLock, Timeout
from nbgrader.api import Gradebook
from sqlalchemy import text
from sqlalchemy.engine import URL
from sqlalchemy.exc import DBAPIError

from .answers import Entry
from .roster import Roster
from .senders import Sender
from .sources import Notebook, read

FORMAT = 2  # format 1 has no groups, and keeps only the rows of grades.csv 2


@dataclass
class Work:
    """A file that was handed in for an assignment. One with no `file` stands for its absence."""

    key: str
    assignment: str
    sender: Sender
    status: str
    file: str = ""
    entries: list[Entry] = field(default_factory=list)  # only of a notebook that can be graded
    notes: list[str] = field(default_factory=list)
    damaged: bool = False
    time: float = 0.0
    arrived: int = 0  # in which run it was first seen
    download: str = ""  # where it was last seen
    withdrawn: bool = False  # it is no longer there
    replaced_by: str = ""  # the key of the work that counts in its place
    number: str = ""  # its student id in nbgrader
    copy: str = ""  # the name of its graded notebook, in the folder beside the CSV file
    ran: str = ""  # a digest of the assignment as it last ran
    timeout: int = 0
    earlier: dict[str, str] = field(default_factory=dict)  # a row with no notebook in this course
    typed: dict[str, str] = field(default_factory=dict)  # into grades.csv, by column
    basis: dict[str, list[str]] = field(default_factory=dict)  # see rows.Row
    confirmed: list[str] = field(default_factory=list)  # the doubts that were dismissed


class Course:
    """The course that belongs to the CSV file `table`. Nothing is kept until `save`."""

    def __init__(self, table: Path, book: Any) -> None:
        self.table, self.root, self.book = table, root_of(table), book
        self.notebooks = table.with_name(f"{table.stem}_notebooks")
        self._sql("CREATE TABLE IF NOT EXISTS kmodal (key TEXT PRIMARY KEY, value TEXT NOT NULL)")
        self._saved = {key: value for key, value in self._sql("SELECT key, value FROM kmodal")}
        self.settings = json.loads(self._saved.get("settings", "{}"))
        if self.settings.setdefault("format", FORMAT) > FORMAT:
            raise ValueError(f"{self.root} was written by a newer kmodal. Install that one.")
        self.settings["format"] = FORMAT
        for name in "rosters", "exports", "due", "owners", "groups", "sources":
            self.settings.setdefault(name, {})
        stored = (json.loads(v) for key, v in self._saved.items() if key.startswith("work "))
        self.works = {fields["key"]: _work(fields) for fields in stored}
        self._read: dict[Path, Notebook] = {}

    def save(self, only: list[Work] | None = None) -> None:
        """Commit the works (all, unless some are named), the settings and the marks together."""
        for work in self.works.values() if only is None else only:
            self.put(f"work {work.key}", vars(work) | {"sender": vars(work.sender)})
        self.put("settings", self.settings)
        self.book.db.commit()

    def get(self, key: str) -> Any:
        return json.loads(self._saved.get(key, "null"))

    def put(self, key: str, value: Any) -> None:
        if (stored := json.dumps(value)) != self._saved.get(key):
            self._sql("REPLACE INTO kmodal VALUES (:key, :value)", key=key, value=stored)
            self._saved[key] = stored

    def roster(self, assignment: str, kind: str = "rosters") -> Roster | None:
        """Under "exports", only one that was given for this assignment: an older one is stale."""
        content = self.settings[kind].get(assignment)
        if content is None:
            return None
        roster = Roster(content.encode("latin-1"))
        given = self.settings["groups"].get(assignment, {})
        roster.groups = {id_: given[id_] for id_ in given if id_ in roster.people} or roster.groups
        return roster

    def path(self, step: str, assignment: str, number: str = "") -> Path:
        """Where nbgrader keeps a notebook: "source", "release", "submitted" or "autograded"."""
        return self.root / step / number / assignment / f"{assignment}.ipynb"

    def notebook(self, step: str, assignment: str) -> Notebook:
        """The "source" or the "release" of an assignment. None if it is not in the course."""
        if (path := self.path(step, assignment)) not in self._read and path.exists():
            self._read[path] = read(path)
        return self._read.get(path)

    def write(self, path: Path, notebook: Notebook) -> None:
        self._read.pop(path, None)
        write_whole(path, nbformat.writes(notebook).encode(errors="replace"))

    def _sql(self, statement: str, **values: str) -> Any:
        return self.book.db.execute(text(statement), values)


def root_of(table: Path) -> Path:
    return table.with_name(f"{table.stem}_course")


def database(root: Path) -> str:
    return URL.create("sqlite", database=str(root / "gradebook.db")).render_as_string()


@contextmanager
def open_course(table: Path, *, create: bool = False) -> Iterator[Course]:
    """One command at a time has the course. The lock goes with the process, even in a crash."""
    root = root_of(table := table.resolve())
    if not create and not (root / "gradebook.db").exists():
        raise ValueError(f"There is no {root.name} beside {table}. Run kmodal grade first.")
    root.mkdir(parents=True, exist_ok=True)
    # To create a database, nbgrader runs `alembic`, even if its venv is not activated.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    try:
        with FileLock(root / "lock", timeout=0), warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="nbgrader|sqlalchemy")
            with Gradebook(database(root)) as book:
                yield Course(table, book)
    except Timeout:
        raise ValueError(
            f"Another command is using {root.name}. If it is kmodal mark, stop it with Ctrl-C."
        ) from None
    except DBAPIError as error:
        raise ValueError(f"{root / 'gradebook.db'} cannot be used: {error.orig}.") from None


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a crash leaves the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def digest(*values: Any) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:16]


def _work(fields: dict[str, Any]) -> Work:
    fields["entries"] = [Entry(*entry) for entry in fields["entries"]]
    fields["sender"] = Sender(**fields["sender"])
    return Work(**fields)
