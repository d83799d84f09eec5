"""A tiny assignment, and a class's downloads and gradebooks as the three systems write them."""

import base64
import csv
import io
import json
import zipfile

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell
from nbgrader.api import Gradebook
from PIL import Image

SOLUTION = "return x + x  # the model solution adds it to itself"
HIDDEN = 'assert double(-7919) == -15838, "hidden: negative numbers"'
RUBRIC = "**Model answer.** Since $x + x = 2x$, whatever the sign.\n\n- 4 points: names the sum"
SECRETS = ("model solution", "7919", "15838", "hidden: neg", "whatever the sign", "names the sum")
RIGHT, WRONG = "def double(x):\n    return 2 * x", "def double(x):\n    return 3"
ENDLESS = "import time\nwhile True: time.sleep(0.1)"


def marked(name, text, roles, points=None, new=new_code_cell):
    meta = {role: role in roles for role in ("grade", "solution", "locked", "task")}
    meta |= {"grade_id": name, "schema_version": 3} | ({"points": points} if points else {})
    return new(text, id=name, metadata={"nbgrader": meta})


def tiny(first="one = 1", second=RIGHT, essay="YOUR ANSWER HERE", who="practice", hidden=""):
    """Worth 1 + 2 points for code, and 4 for the essay."""
    cells = [
        new_markdown_cell("# Tiny", id="title"),
        new_code_cell(f'STUDENT_ID = "{who}"', id="student-id"),
        marked("first", first, "solution"),
        marked("check-one", "assert one == 1", "grade locked", 1),
        marked("second", second, "solution"),
        marked("check-two", f'assert double(2) == 4, "Twice 2 is 4."{hidden}', "grade locked", 2),
        new_markdown_cell("## Why?\n\nExplain.", id="question"),
        marked("essay", essay, "grade solution", 4, new_markdown_cell),
        new_markdown_cell("The end.", id="end"),
    ]
    return new_notebook(cells=cells)


def cell(notebook, name):
    return next(cell for cell in notebook.cells if cell.id == name)


def source():
    second = f"def double(x):\n    ### BEGIN SOLUTION\n    {SOLUTION}\n    ### END SOLUTION"
    hidden = f"\n### BEGIN HIDDEN TESTS\n{HIDDEN}\n### END HIDDEN TESTS"
    return tiny(second=second, essay=RUBRIC, hidden=hidden)


def write_source(home, notebook=None, name="tiny"):
    (home / "source" / name).mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook or source(), home / "source" / name / f"{name}.ipynb")
    return f"--source={home / 'source'}"


def content(item):
    """Bytes for a notebook, some text, or a dict of these, which makes a zip."""
    if isinstance(item, nbformat.NotebookNode):
        return json.dumps(item).encode()
    if not isinstance(item, dict):
        return item.encode() if isinstance(item, str) else item
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, inner in item.items():
            archive.writestr(name, content(inner))
    return buffer.getvalue()


def put(folder, files):
    for name, item in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content(item))
    return folder


def read_csv(path, encoding="utf-8-sig", **options):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file, **options))


def type_into(path, edits, encoding="utf-8-sig", **options):
    """Change cells, {student: {column: text}}, and save as a spreadsheet would."""
    rows = read_csv(path)
    assert set(edits) <= {row["student"] for row in rows}
    rows = [row | edits.get(row["student"], {}) for row in rows]
    with path.open("w", encoding=encoding, newline="", errors="replace") as file:
        columns = dict.fromkeys(column for row in rows for column in row)
        writer = csv.DictWriter(file, columns, **options)
        writer.writeheader()
        writer.writerows(reversed(rows))


TWO = {f"{who}/tiny.ipynb": tiny(essay="A sum.", who=who) for who in ("student01", "student02")}


def formgrade(desk, student, score, comment=None, name="essay"):
    """What the formgrader stores when a mark is typed, or Resolve is pressed."""
    number = desk.rows[student]["graded_notebook"].removesuffix(".ipynb").rpartition("-")[2]
    with Gradebook(f"sqlite:///{desk.home}/grades_course/gradebook.db") as book:
        grade = book.find_grade(name, "tiny", "tiny", number)
        grade.manual_score, grade.needs_manual_grade = score, False
        if comment:
            book.find_comment(name, "tiny", "tiny", number).manual_comment = comment
        book.db.commit()


def points(row):
    return row["auto_points"], row["written_points"], row["total_points"]


WORDS = "It adds the number to itself."


def odd(place, words=WORDS):
    notebook = tiny()
    if place == "in the question":
        cell(notebook, "question").source += f" {words}"
    elif place == "over the question":
        cell(notebook, "question").source = words
    elif place == "in a check":
        cell(notebook, "check-two").source += f"\n# {words}"
    else:
        new = {"code": new_code_cell, "raw": new_raw_cell}.get(place, new_markdown_cell)
        notebook.cells.insert({"above": 7, "at the end": 9}.get(place, 8), new(f"# {words}"))
    return notebook


def png(colour="red"):
    Image.new("RGB", (40, 20), colour).save(file := io.BytesIO(), "png")
    return base64.b64encode(file.getvalue()).decode()


def pasted(text, name="image.png"):
    notebook = tiny(essay=text)
    cell(notebook, "essay").attachments = {name: {"image/png": png()}}
    return notebook


class Canvas:
    column = "tiny (5501)"

    def id(self, n):
        return str(1000 + n)

    def name(self, n, file, attempt=1, late=False):
        return f"{n:02}student_{'LATE_' * late}{1000 + n}_{80000 + 100 * attempt + n}_{file}"

    def feedback(self, n, file, attempt=1, late=False):
        return self.name(n, file, attempt, late)

    def extras(self, n, attempt=1, late=False):
        return {}

    def gradebook(self, count, marks, late=()):
        lines = [
            "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5400),tiny (5501),Current Score",
            "    Points Possible,,,,,10.00,7.00,(read only)",
        ]
        for n in range(1, count + 1):
            ids = f"{1000 + n},00{n},student{n:02}"
            lines.append(f'"{n:02}, Studeñt",{ids},"A",9.50,{marks.get(n, "")},95.00')
        return "\n".join([*lines, ""]).encode("utf-8-sig")


class Moodle:
    def id(self, n):
        return str(700 + n)

    def name(self, n, file, attempt=1, late=False):
        return f"Łucja {n:02}_{700 + n}_assignsubmission_file_/{file}"

    def feedback(self, n, file, attempt=1, late=False):
        return self.name(n, "feedback.html")

    def extras(self, n, attempt=1, late=False):
        folder = f"Łucja {n:02}_{700 + n}_assignsubmission_onlinetext_"
        return {f"{folder}/onlinetext.html": "<html><body><p></p></body></html>"}

    def gradebook(self, count, marks, late=()):
        lines = [
            'Identifier,"Full name","Email address",Status,Grade,"Maximum Grade",'
            '"Grade can be changed","Last modified (grade)","Feedback comments"'
        ]
        for n in range(1, count + 1):
            status = "Submitted for grading - 2 hours late" if n in late else "No submission"
            who = f'"Participant {700 + n}","Łucja {n:02}",student{n:02}@example.org'
            lines.append(f'{who},"{status}",{marks.get(n, "")},7.00,Yes,-,"a ""b""\nc"')
        return "\r\n".join([*lines, ""]).encode("utf-8-sig")


class Blackboard:
    def id(self, n):
        return f"student_{n:02}"

    def name(self, n, file, attempt=1, late=False):
        time = f"2027-03-{2 if late else 1:02}-{9 + attempt}-00-00"
        return f"Week_3 tiny_student_{n:02}_attempt_{time}{'' if file == '.txt' else '_'}{file}"

    def feedback(self, n, file, attempt=1, late=False):
        return self.name(n, "feedback.html", attempt, late)

    def extras(self, n, attempt=1, late=False):
        receipt = f"Name: Student {n:02} (student_{n:02})\nAssignment: Week_3 tiny\n"
        return {self.name(n, ".txt", attempt, late): receipt}

    def gradebook(self, count, marks, late=()):
        lines = ['"Last Name"\t"First Name"\t"Username"\t"tiny [Total Pts: 7 Score] |312"']
        for n in range(1, count + 1):
            lines.append(f'"{n:02}"\t"Łucja"\t"student_{n:02}"\t"{marks.get(n, "")}"')
        return "\r\n".join(lines).encode("utf-16")


SYSTEMS = {"canvas": Canvas(), "moodle": Moodle(), "blackboard": Blackboard()}
