"""Points and comments in nbgrader's database, which the formgrader reads and writes too."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from nbgrader.api import Comment, Grade
from nbgrader.utils import determine_grade

from .answers import data_id, restore, surroundings
from .course import Course, Work, digest
from .elsewhere import ELSEWHERE
from .roster import Person
from .sources import Cell, Notebook, is_written, name_of, read, release, role

EARLIER = "*On an earlier attempt:* "  # starts a comment on an answer that has changed since


class Answer(NamedTuple):
    """Digests of what a mark rests on: a cell's `text`, and the student's text `around` it."""

    text: str
    around: str = ""


def add_assignment(course: Course, source: Path) -> None:
    """Add an assignment, or bring it up to date. Unlike nbgrader, allow its cells to change."""
    name, book, notebook = source.stem, course.book, read(source)
    if notebook == course.notebook("source", name) and name in {a.name for a in book.assignments}:
        return
    blank = release(source)
    book.update_or_create_assignment(name)
    before = {}
    for cell in book.update_or_create_notebook(name, name).grade_cells:
        before[cell.name] = cell.max_score
        cell.max_score = 0  # a cell that was removed keeps its marks, but no longer counts
    for cell in blank.cells:
        place = name_of(cell), name, name
        if role(cell, "grade"):
            worth = cell.metadata.nbgrader.points
            book.update_or_create_grade_cell(*place, max_score=worth, cell_type=cell.cell_type)
        if role(cell, "solution"):
            book.update_or_create_solution_cell(*place)
    stored = book.find_notebook(name, name)
    for submission in stored.submissions:
        for grade in filter(by_hand, submission.grades):  # 4 of 4 is not 4 of 6
            grade.needs_manual_grade |= grade.max_score != before[grade.name]
        for kind, cells, rows in (
            (Grade, stored.grade_cells, submission.grades),
            (Comment, stored.solution_cells, submission.comments),
        ):
            lacking = {cell.id for cell in cells} - {row.cell_id for row in rows}
            book.db.add_all([kind(cell_id=id_, notebook=submission) for id_ in lacking])
    book.db.commit()
    course.write(course.path("release", name), blank)
    course.write(course.path("source", name), notebook)  # last: it says that all this is done


def enrol(course: Course, work: Work, person: Person) -> None:
    """Give a work its place in the database. nbgrader uses ids as patterns, so it is a number."""
    if not work.number:
        number = course.settings["works"] = course.settings.get("works", 0) + 1
        course.book.update_or_create_student(f"{number:03}")
        course.book.update_or_create_submission(work.assignment, f"{number:03}")
        work.number = f"{number:03}"
        course.save([work])
    student = course.book.find_student(work.number)
    student.last_name, student.first_name = person.id, person.name or work.file


def stored(course: Course, work: Work) -> tuple[dict[str, Any], dict[str, Any]]:
    """nbgrader's grades and comments for a work, by the cell's name."""
    if not work.number:
        return {}, {}
    found = course.book.find_submission_notebook(work.assignment, work.assignment, work.number)
    return {g.name: g for g in found.grades}, {c.name: c for c in found.comments}


def score(grade: Any) -> float | None:
    """None while it waits for a person, where nbgrader would say 0."""
    given = grade.auto_score if grade.manual_score is None else grade.manual_score
    return None if given is None else given + (grade.extra_credit or 0)


def by_hand(grade: Any) -> bool:
    return grade.manual_score is not None or bool(grade.extra_credit)


def record(course: Course, work: Work, graded: Notebook) -> float:
    """Store the automatic points, and return them. Marks given by hand stay as they are."""
    scores = {name_of(c): determine_grade(c)[0] for c in graded.cells if role(c, "grade")}
    grades, _ = stored(course, work)
    for name, grade in grades.items():
        grade.auto_score = scores.get(name, 0)
        if not by_hand(grade):
            grade.needs_manual_grade = grade.auto_score is None
    return sum(filter(None, scores.values()))


def answers(course: Course, work: Work) -> dict[str, Answer]:
    """What each mark or comment rests on. Under "" is all the code, for the checks."""
    if not work.entries:
        return {}
    blank = course.notebook("release", work.assignment)
    cells, around = restore(blank, work.entries)[0].cells, surroundings(blank, work.entries)
    code = [_own(cell) for cell in cells if "outputs" in cell and not role(cell, "locked")]
    found = {"": Answer(digest(code))}
    for cell in filter(lambda cell: role(cell, "solution"), cells):
        # The same words about other data are another answer.
        text = digest(_own(cell).strip(), data_id(work.entries) * is_written(cell))
        found[name_of(cell)] = Answer(text, digest(around.get(name_of(cell))))
    return found


def _own(cell: Cell) -> str:
    """A restored cell without what it quotes from other cells."""
    return re.split(f"\n\n(# )?{re.escape(ELSEWHERE.strip())}", cell.source)[0]


def carry_over(course: Course, old: Work, new: Work) -> None:
    """Copy what a person wrote about an earlier attempt. A mark for a changed answer is flagged."""
    for column, text in old.typed.items():
        if column not in new.typed or new.replaced_by:
            new.typed[column] = text
            if column in old.basis:
                new.basis[column] = old.basis[column]
        elif text != new.typed[column]:
            other = f"For {old.file or 'no file'}, {column} was: {text}"
            new.typed["notes"] = f"{new.typed.get('notes', '')} {other}".strip()
    if not (old.number and new.number):
        return
    before, now = answers(course, old), answers(course, new)
    (old_grades, old_comments), (grades, comments) = stored(course, old), stored(course, new)
    for name, grade in grades.items():
        same, given = before.get(name, before[""]) == now.get(name, now[""]), old_grades[name]
        if by_hand(given) and (same or not by_hand(grade)):
            grade.manual_score, grade.extra_credit = given.manual_score, given.extra_credit
            grade.needs_manual_grade = given.needs_manual_grade or not same
    for name, comment in comments.items():
        same, text = before.get(name) == now.get(name), old_comments[name].manual_comment
        if text and (same or not comment.manual_comment):
            earlier = "" if same or text.startswith(EARLIER) else EARLIER
            marked = name in grades and by_hand(grades[name])  # then the mark's flag covers it
            comment.manual_comment = earlier * (not marked) + text
