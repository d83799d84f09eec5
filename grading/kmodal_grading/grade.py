"""`kmodal grade`: collect a download, run what is new, and write grades.csv."""

from datetime import datetime
from pathlib import Path

from . import marks
from .collect import collect, take_in
from .course import open_course, root_of
from .earlier import take_up
from .edits import read_sheet
from .files import walk
from .groups import read_groups
from .report import ANONYMOUS, advice, report
from .roster import Roster, fold
from .sources import (
    CHECKOUT,
    SOURCES,
    find_sources,
    read,
)
from .update import bring_up_to_date


def grade(
    download: Path,
    table: Path,
    *,
    source: Path | None = None,
    assignment: str | None = None,
    roster: Path | None = None,
    groups: Path | None = None,
    separator: str | None = None,
    due: datetime | None = None,
    timeout: int = 60,
    jobs: int | None = None,
    force: bool = False,
) -> None:
    _check_places(download, table)
    if timeout < 1:
        raise ValueError("--timeout must be at least 1 second.")
    listed = roster.read_bytes() if roster else None
    if listed is not None and not Roster(listed).people:
        raise ValueError(f"{roster} lists no student.")
    grouped = groups.read_bytes() if groups else None
    files = walk(download)
    has_notebook = any(file.entries or file.damaged for file in files)
    if not root_of(table).exists():  # a mistaken first command leaves nothing behind
        _sources(source, assignment)
        if not has_notebook:
            raise ValueError(f"{download} holds no notebook.")
        if grouped is not None:
            read_groups(grouped, None if listed is None else Roster(listed))

    with open_course(table, create=True) as course:
        settings = course.settings
        source = source or settings.get("source") and Path(settings["source"])
        paths = _sources(source, assignment)
        if source and not source.resolve().is_relative_to(course.root):  # that is for one run
            settings["source"] = str(source.resolve())
        if separator:
            settings["separator"] = separator
        text = settings.get("roster") if listed is None else listed.decode("latin-1")
        people = Roster(text.encode("latin-1")) if text else None
        members = None if grouped is None else read_groups(grouped, people)
        ids = {fold(w.sender.id) for w in course.works.values() if w.sender.system != "file"}

        def known(id_: str) -> bool:
            return bool(people.with_id(id_)) if people else fold(id_) in ids

        sources = {name: read(path) for name, path in paths.items()}
        before = {work.assignment for work in course.works.values()} & set(paths)
        works = collect(files, sources, assignment, known, before)
        if not has_notebook and all(w.sender.plain and not known(w.sender.id) for w in works):
            raise ValueError(f"{download} holds no notebook.")
        if any(work.sender.anonymous for work in works):
            print(ANONYMOUS, flush=True)
        strangers = read_sheet(course)
        names = {work.assignment for work in works} | ({assignment} if assignment else set())
        for name in sorted((names | {row.get("assignment", "") for row in strangers}) & set(paths)):
            marks.add_assignment(course, paths[name])
            settings["sources"][name] = str(paths[name].resolve().parents[1])
        for name in names:
            if listed is not None:
                settings["rosters"][name] = settings["roster"] = settings["exports"][name] = text
            elif people and people.system != "moodle":  # a worksheet is for one assignment
                settings["rosters"].setdefault(name, text)
            if members is not None:
                settings["groups"][name] = members
            if due:
                settings["due"][name] = due.timestamp()
        settings["latest"] = sorted(names - {""})
        take_in(course, works, str(download.resolve()), assignment)
        take_up(course, strangers)
        for work in course.works.values():
            again = force or work.status == "timeout" and timeout > work.timeout
            if again and work.assignment in names:
                work.ran = ""
        rows = bring_up_to_date(course, timeout, jobs)
        report(table, rows, advice(course, [row for row in rows if row.case.assignment in names]))


def _sources(folder: Path | None, assignment: str | None) -> dict[str, Path]:
    if folder is None and not (CHECKOUT / SOURCES).is_dir():
        raise ValueError(
            "The wheel holds no solutions. Give the sources with --source: in the repository, "
            f"they are in {SOURCES.as_posix()}."
        )
    paths = find_sources(folder or CHECKOUT / SOURCES)
    if assignment not in (None, *paths):
        raise ValueError(f"--assignment must be one of {', '.join(paths)}.")
    return paths


def _check_places(download: Path, table: Path) -> None:
    if not download.exists():
        raise ValueError(f"{download} is not a folder or a zip. Name the submissions.")
    if table.suffix.lower() != ".csv" or table.is_dir():
        raise ValueError(f"{table} is not a name for a CSV file. Use one such as grades.csv.")
    download, table = download.resolve(), table.resolve()
    ours = root_of(table), table.with_name(f"{table.stem}_notebooks")
    if table.is_relative_to(download) or any(map(download.is_relative_to, ours)):
        raise ValueError("The results would be mixed with the submissions. Put the CSV elsewhere.")
