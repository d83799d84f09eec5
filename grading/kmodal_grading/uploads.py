"""What to upload to Canvas, Moodle or Blackboard, under which name, and in which order."""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from .course import Work
from .roster import Roster
from .rows import Row

_STEPS = {
    "canvas": (
        "In Grades, choose Import, and upload {marks}.",
        "On the assignment's page, choose Re-Upload Submissions, and upload {feedback}.",
    ),
    "moodle": (
        "First the marks: choose Upload grading worksheet, and upload {marks}. If you have "
        "uploaded feedback before, allow it to update records that were modified more recently.",
        "Then the feedback: choose Upload multiple feedback files in a zip, and upload {feedback}. "
        "In the other order, Moodle skips the marks.",
    ),
    "blackboard": (
        "In the Grade Center, choose Work Offline, then Upload, and upload {marks}.",
        "Attach each page in {feedback} to the student's attempt.",
    ),
}


def entry(
    row: Row, roster: Roster | None, html: bytes, notebook: Callable[[], bytes]
) -> tuple[str, bytes] | None:
    """A row's file in feedback.zip. None if the system cannot be trusted to deliver it."""
    works = sorted(row.case.works, key=lambda work: work.sender.attempt, reverse=True)
    work = next((w for w in (row.case.work, *works) if w.sender.feedback and w.file), None)
    if work is None or work.sender.anonymous:
        return None
    if work.sender.system == "canvas":
        return _for_canvas(work, html, notebook)
    # Some versions of Moodle read the number in a folder's name as a group's, some as a student's.
    on_worksheet = roster and roster.system == "moodle" and work.sender.id != row.case.person.id
    if work.sender.system == "moodle" and (row.case.members or on_worksheet):
        return None
    return work.sender.feedback, html


def _for_canvas(work: Work, html: bytes, notebook: Callable[[], bytes]) -> tuple[str, bytes] | None:
    """Canvas names the feedback after the student's own file, so it must be of the same kind."""
    start = work.sender.feedback.removesuffix("feedback.html")
    name = next((part for part in work.file.split("/") if part.startswith(start)), "")
    if re.search(r"\.(ipynb|json|ipynb\.txt)$", name, re.IGNORECASE):
        return name, notebook()
    if re.search(r"\.html?$", name, re.IGNORECASE):
        return name, html
    if name.lower().endswith(".zip"):
        return name, zipped({"feedback.html": html})
    return None


def zipped(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def steps(
    system: str, marks: Path | None, feedback: Path | None, zeros: list[str], by_hand: list[Path]
) -> list[str]:
    """Numbered lines. `marks` and `feedback` are None if there is nothing to upload."""
    first, second = _STEPS.get(system, ("The marks are in {marks}.", "Send out {feedback}."))
    none = "Run this again with --gradebook and your export, or enter the marks by hand."
    todo = [first.format(marks=marks) if marks else none]
    if zeros:
        advice = "Moodle may skip a 0, so check these" if system == "moodle" else "These get 0"
        todo.append(f"{advice}: {'; '.join(zeros)}.")
    if feedback:
        todo.append(second.format(feedback=feedback))
    if by_hand:
        names = ", ".join(path.name for path in by_hand)
        todo.append(f"Attach or send these yourself, from {by_hand[0].parent}: {names}.")
    title = f"What to do in {system.title()}:" if system in _STEPS else "What to do:"
    return [title, *(f"  {n}. {text}" for n, text in enumerate(todo, 1))]
