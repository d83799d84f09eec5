"""From the files of a download to works: whose each is, and for which assignment."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable

from .answers import data_id, entries_of, recognise
from .course import Course, Work, digest
from .files import File
from .senders import Sender, Senders, is_blackboard_receipt, is_receipt
from .sources import Notebook, name_of

_NOBODYS = re.compile(r"(readme|index|roster|gradebook|grades)\b.*", re.IGNORECASE)


def collect(
    files: list[File],
    sources: dict[str, Notebook],
    only: str | None,
    known: Callable[[str], bool],
    graded_before: set[str],
) -> list[Work]:
    """A work for each file. A file that is no assignment counts for each that is due."""
    defaults = {data_id(entries_of(source)) for source in sources.values()}
    senders = Senders(files, sources, defaults, known)
    found: list[tuple[Sender, File, str]] = []
    for file in files:
        if (sender := senders.of(file)) is None:
            continue
        if sender.system == "file" and file.fault and _NOBODYS.fullmatch(file.parts[-1]):
            print(f"Skipped {file.path!r}: not a notebook.")
        else:
            found.append((sender, file, _assignment(file, sources)))

    due = _due(found, only)
    fallback = next((set(names) for names in (graded_before, sources) if len(names) == 1), {""})
    sent = defaultdict(set)
    for sender, file, name in found:
        sent[sender.system, sender.id].add(name if file.entries else "")
    attempts = {(s.id, s.attempt) for s, file, _ in found if not is_blackboard_receipt(file)}
    works = []
    for sender, file, name in found:
        if is_blackboard_receipt(file) and (sender.id, sender.attempt) in attempts:
            continue
        wanted = due["" if sender.plain else sender.box] or set().union(*due.values()) or fallback
        for assignment in sorted(wanted):
            if not (file.entries or file.fault) or is_receipt(file):
                works.append(absence(assignment, sender))
            elif name in ("", assignment):
                works.append(_work(assignment, sender, file, name))
            elif assignment in sent[sender.system, sender.id]:
                continue
            elif not sender.plain or name not in wanted:  # it may be the wrong notebook
                works.append(_work(assignment, sender, file, name))
    return works


def absence(assignment: str, sender: Sender) -> Work:
    return Work(digest(assignment, sender.system, sender.id), assignment, sender, "missing")


def take_in(course: Course, works: list[Work], download: str, only: str | None) -> None:
    """Add what is new to the course. Nothing leaves it, so a later download may be partial."""
    works = sorted(works, key=lambda work: work.time)
    present = {work.key for work in works}
    gone = [w for w in course.works.values() if w.key not in present and not w.earlier]
    # Every download of a system has the same name, and may hold only some of the class.
    assignments = {work.assignment for work in works}
    senders = {(work.assignment, work.sender.system, work.sender.id) for work in works}
    for old in (old for old in gone if old.download == download):
        if old.sender.plain:
            old.withdrawn |= old.assignment in {*assignments, only, ""}
        else:
            old.withdrawn |= (old.assignment, old.sender.system, old.sender.id) in senders
    run = 1 + max((work.arrived for work in course.works.values()), default=0)
    for work in works:
        work.arrived = run
        kept = course.works.setdefault(work.key, work)
        kept.sender, kept.file, kept.time = work.sender, work.file, work.time
        kept.download, kept.withdrawn = download, False
        for old in gone:
            if work.file and _renamed(old, work):
                old.sender, old.withdrawn = work.sender, old.withdrawn or old.sender.anonymous


def _renamed(old: Work, new: Work) -> bool:
    """The same file, now that there is a roster or now that Canvas shows the names."""
    if (old.assignment, old.entries) != (new.assignment, new.entries) and old.assignment:
        return False
    same_upload = old.sender.anonymous and old.sender.attempt == new.sender.attempt != 0
    return old.file == new.file or same_upload and new.sender.system == "canvas"


def _assignment(file: File, sources: dict[str, Notebook]) -> str:
    """By its cells. A file that has few or none of them goes by its name."""
    if name := recognise(file.entries, sources):
        return name
    name = max((name for name in sources if name in file.path), key=len, default="")
    cells = {name_of(cell) for cell in sources[name].cells} if name else set()
    return name if file.fault or cells & {entry.name for entry in file.entries} else ""


def _due(found: list[tuple[Sender, File, str]], only: str | None) -> dict[str, set[str]]:
    """The assignments of each system's download, and under "" those of the plain names.

    A system collects one assignment at a time, so another that few handed in is a mistake.
    """
    senders: dict[str, set[tuple[str, str]]] = defaultdict(set)
    plain = set()
    for sender, file, name in found:
        if name and sender.plain:
            plain.add(name)
        elif name and file.entries:
            senders[sender.box].add((sender.id, name))
    due: dict[str, set[str]] = defaultdict(lambda: {only} if only else set())
    if not only:
        for box, pairs in senders.items():
            counts = Counter(name for _, name in pairs)
            due[box] = {name for name, n in counts.items() if n > max(counts.values()) / 2}
        due[""] |= plain
    return due


def _work(assignment: str, sender: Sender, file: File, name: str) -> Work:
    content = file.entries or (file.parts[-1], file.size, file.fault)
    key = digest(assignment, sender.system, sender.id, sender.attempt, content)
    work = Work(key, assignment, sender, "pending", file.path, time=file.time)
    if file.fault:
        work.status, work.notes, work.damaged = "unreadable", [file.fault], file.damaged
    elif not name:
        work.status, work.notes = "unrecognised", ["It has no cell of an assignment."]
    elif name != assignment:
        work.status, work.notes = "unrecognised", [f"It is the notebook of {name}."]
    else:
        work.entries = file.entries
    return work
