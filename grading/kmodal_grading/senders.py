"""Who sent each file, as far as the names in a download tell."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from datetime import datetime
from os.path import commonprefix
from pathlib import PurePosixPath

from .answers import data_id
from .files import File, Parts
from .roster import squash

_MOODLE = re.compile(
    r"(?P<slot>(?P<name>.*?)(_(?P<id>\d+))?)_assignsubmission_[a-z]+(?P<tail>_.*)?"
)
_BLACKBOARD = re.compile(r"(?P<head>.+?_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(?P<tail>_.*|\.txt)")
_CANVAS = re.compile(
    r"(?P<slot>((?P<name>.*?)_)??((?P<late>LATE|late)_)?(?P<id>anon_[^\W_]+|(?<=_)\d+))"
    r"_((?P<attempt>\d+)_.+|(text|link)\.html)"
)
_COPY = r"(\s*\(\d\d?\)|[ _-]+(v\d\d?|final|copy|resubmission|resubmitted))+$"
_WRAPPERS = {"submissions", "submitted", "download", "downloads", "late"}


@dataclass(frozen=True)
class Sender:
    """`system` is "canvas", "moodle" or "blackboard", or "folder" or "file" for a plain name."""

    system: str
    id: str
    name: str = ""
    attempt: int = 0  # a later one is greater
    late: bool = False
    sent: float = 0.0  # when, if the system says
    feedback: str = ""  # the name under which the system takes feedback
    box: str = ""  # the folder or zip that the system made

    @property
    def plain(self) -> bool:
        return self.system in ("folder", "file")

    @property
    def anonymous(self) -> bool:
        return self.system == "canvas" and self.id.startswith("anon_")


class Senders:
    """Reads one download's names. `known` tells whether an id is that of a student."""

    def __init__(
        self,
        files: list[File],
        assignments: Collection[str],
        default_ids: Collection[str],
        known: Callable[[str], bool],
    ) -> None:
        self.files, self.assignments, self.known = files, assignments, known
        self.default_ids = {"", *default_ids}
        self.below: dict[Parts, dict[str, list[File]]] = defaultdict(lambda: defaultdict(list))
        self.canvas_names: dict[str, set[str]] = defaultdict(set)
        self.canvas_ids: dict[Parts, set[str]] = defaultdict(set)
        self.heads: dict[Parts, set[str]] = defaultdict(set)
        self.groups: dict[Parts, bool] = {}
        for file in files:
            for depth, part in enumerate(file.parts):
                folder = file.parts[:depth]
                self.below[folder][part].append(file)
                if match := _BLACKBOARD.fullmatch(part):
                    self.heads[folder].add(match["head"])
                elif match := _CANVAS.fullmatch(part):
                    self.canvas_names[match["id"]].add(match["name"] or "")
                    self.canvas_ids[folder].add(match["id"])
                if match or _MOODLE.fullmatch(part):
                    break  # what lies further in was named by a student

    def of(self, file: File) -> Sender | None:
        """The outermost name that tells. None for a folder that only holds others."""
        for depth, part in enumerate(file.parts):
            folder = file.parts[:depth]
            sender = moodle(part) or self._blackboard(folder, part) or self._canvas(folder, part)
            if sender:
                return replace(sender, box="/".join(folder))
            if self.known(name := self._person(part)):
                return self._plain(file, depth, name)
        for depth, part in enumerate(file.parts):
            if not self._is_group(file.parts[: depth + 1]):
                return self._plain(file, depth, self._person(part))
        return None

    def _plain(self, file: File, depth: int, name: str) -> Sender:
        part = file.parts[depth]
        is_folder = depth < len(file.parts) - 1 or not (file.entries or file.fault)
        sent = 0.0
        for stamp in self.below[file.parts[:-1]].get("timestamp.txt", []):  # nbgrader's
            text = stamp.text.strip().replace(" UTC", "+00:00")
            if re.fullmatch(r"\d{4}-\d\d-\d\d[ T][\d:.]+([+-]\d\d:\d\d)?", text):
                sent = _seconds(text, None)
        if is_folder and not part.lower().endswith(".zip"):
            return Sender("folder", name if self.known(name) else part, sent=sent)
        return Sender("file", name)

    def _person(self, part: str) -> str:
        """A name without the assignment's: "student01_a1_pooling (1).ipynb" is student01's."""
        if self.known(part):
            return part
        stem = re.sub(
            r"(\.(ipynb|json|zip|pdf|html?|docx?|py|txt|tar|gz|rar|7z))+$", "", part, flags=re.I
        )
        name = re.sub(_COPY, "", stem, flags=re.I)
        for assignment in sorted(self.assignments, key=len, reverse=True):
            pattern = rf"[ _-]*{re.escape(assignment)}(-\d$)?[ _-]*"
            name = re.sub(pattern, " ", name, flags=re.I).strip()
        # An id such as s1234567 is no accident, wherever it stands in the name.
        words = {word for word in re.split(r"[\W_]+", name) if len(word) > 4 and not word.isalpha()}
        ids = [word for word in words if self.known(word)]
        return ids[0] if len(ids) == 1 and not self.known(name) else name or stem

    def _is_group(self, folder: Parts) -> bool:
        """Whether a folder holds the work of several people, and so is not one student's."""
        if folder not in self.groups:
            self.groups[folder] = bool(self.below.get(folder)) and self._holds_several(folder)
        return self.groups[folder]

    def _holds_several(self, folder: Parts) -> bool:
        children = self.below[folder]
        if PurePosixPath(folder[-1]).stem.lower() in _WRAPPERS or folder[-1] in self.assignments:
            return True
        if self.heads[folder] or len(self.canvas_ids[folder]) > 1 or any(map(moodle, children)):
            return True
        if any(self.known(self._person(name)) for name in children):
            return True
        ids = [
            {data_id(f.entries) for f in files} - self.default_ids for files in children.values()
        ]
        if len({min(found) for found in ids if found}) > (1 if self._alone(folder) else 2):
            return True
        if len(children) == 1:
            inner = (*folder, *children)
            return inner[-1] not in self.assignments and self._is_group(inner)
        # A folder with nothing beside it is the download's own, if names in it tell people apart.
        names = {
            squash(self._person(name))
            for name, files in children.items()
            if any(file.entries for file in files)
            and ((*folder, name) in self.below or any(a in name for a in self.assignments))
        }
        return self._alone(folder) and len(names - set(map(squash, self.assignments))) > 1

    def _alone(self, folder: Parts) -> bool:
        return all(file.parts[: len(folder)] == folder for file in self.files if file.entries)

    def _canvas(self, folder: Parts, part: str) -> Sender | None:
        """A student may call a file stat_101_3_pooling.ipynb, so one such name is not enough."""
        match = _CANVAS.fullmatch(part)
        if not match or len(self.canvas_names[match["id"]]) > 1:
            return None
        id_, attempt = match["id"], match["attempt"]
        alone = not folder or self._alone(folder) and self._is_group(folder)
        if not (alone or match["late"] or len(self.canvas_ids[folder]) > 1 or self.known(id_)):
            return None
        feedback = f"{match['slot']}_{attempt}_feedback.html" if attempt else ""
        name, late = match["name"] or "", bool(match["late"])
        return Sender("canvas", id_, name, int(attempt or 0), late, feedback=feedback)

    def _blackboard(self, folder: Parts, part: str) -> Sender | None:
        """Both the title and the username before "_attempt_" may hold underscores."""
        if not (match := _BLACKBOARD.fullmatch(part)):
            return None
        head, heads = match["head"], self.heads[folder]
        title = commonprefix([other.rpartition("_")[0] + "_" for other in heads | {head}])
        shortest = head[title.rfind("_") + 1 :]
        tails = [head[i + 1 :] for i, c in enumerate(head) if c == "_"]
        slot = f"{head}_attempt_{match['time']}"
        receipts = self.below[folder].get(f"{slot}.txt", [])
        said = (
            re.match(r"[^:\n]*: *(.*) \((.+)\)\s*$", receipts[0].text, re.M) if receipts else None
        )
        if said and said[2] in tails:
            name, id_ = said[1], said[2]
        else:
            name, id_ = "", next(filter(self.known, tails), shortest)
            id_ = id_ if "_" not in title or len(id_) >= len(shortest) else shortest
        sent = _seconds(match["time"], "%Y-%m-%d-%H-%M-%S")
        attempt = int(match["time"].replace("-", ""))
        return Sender("blackboard", id_, name, attempt, False, sent, f"{slot}_feedback.html")


def moodle(part: str) -> Sender | None:
    if not (match := _MOODLE.fullmatch(part)):
        return None
    slot, tail = f"{match['slot']}_assignsubmission_file", match["tail"] or ""
    feedback = f"{slot}_feedback.html" if len(tail) > 1 else f"{slot}{tail}/feedback.html"
    id_ = match["id"] or match["name"]  # the students who are in no group share a folder with none
    return Sender("moodle", id_, match["name"], feedback=feedback)


def is_receipt(file: File) -> bool:
    """What a system adds by itself, with nothing of the student's in it."""
    name = file.parts[-1]
    if "_assignsubmission_onlinetext" in file.path and name.endswith("onlinetext.html"):
        return file.size < 10**5 and not re.sub(r"<[^>]*>|&nbsp;", "", file.text).strip()
    return name == "timestamp.txt"


def is_blackboard_receipt(file: File) -> bool:
    match = _BLACKBOARD.fullmatch(file.parts[-1])
    return bool(match and match["tail"] == ".txt")


def _seconds(text: str, form: str | None) -> float:
    try:
        return (datetime.strptime(text, form) if form else datetime.fromisoformat(text)).timestamp()
    except (ValueError, OverflowError, OSError):
        return 0.0
