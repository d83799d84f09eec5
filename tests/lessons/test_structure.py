"""What every lesson must have, read from the stored notebooks without running them."""

import ast
import re
from pathlib import Path

import kmodal_widgets
import nbformat
import pytest

FOLDER = Path(__file__).parents[2] / "notebooks"
LESSONS = sorted(FOLDER.glob("0[0-8]*.ipynb"))
CODE = re.compile(r"```python\n(.*?)```", re.DOTALL)
DECIMAL = re.compile(r"(?<![\w.])\d+\.\d+")


class Lesson:
    def __init__(self, path):
        self.path, self.notebook = path, nbformat.read(path, as_version=4)
        self.cells = self.notebook.cells
        self.code = [cell for cell in self.cells if cell.cell_type == "code"]
        self.outputs = [output for cell in self.code for output in cell.outputs]
        self.text = "\n\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")
        self.programs = [cell.source for cell in self.code] + CODE.findall(self.text)


@pytest.fixture(scope="module", params=LESSONS, ids=lambda path: path.stem)
def lesson(request):
    return Lesson(request.param)


def test_the_map_lists_every_lesson_with_its_own_title_and_minutes():
    tour, *rest = map(Lesson, LESSONS)
    assert [path.name[:2] for path in LESSONS] == [f"0{i}" for i in range(9)]
    for lesson in rest:
        title, minutes = re.match(r"# (.*)\n\n\*\*(\d+) minutes", lesson.text).groups()
        assert 20 <= int(minutes) <= 40
        row = rf"\| \[{re.escape(title)}\]\({lesson.path.name}\) \|.*\| {minutes} \|"
        assert re.search(row, tour.text)


def test_every_explorer_opens_some_lesson():
    shown = {re.search(r"import (\w+)", Lesson(path).cells[1].source)[1] for path in LESSONS}
    assert shown == set(kmodal_widgets.__all__)


def test_it_opens_with_objectives_an_explorer_and_questions(lesson):
    heading, explorer, questions = lesson.cells[0], lesson.cells[1], lesson.text
    assert "You will learn to" in heading.source
    assert len(heading.source) < 280, "a longer opening pushes the explorer off the first screen"
    assert set(explorer.outputs[0].data) == {"text/plain", "image/png"}
    asked, answered = re.search(
        r"## Predict, then try(.*?)<b>Answers</b>(.*?)</details>", questions, re.DOTALL
    ).groups()
    numbers = [re.findall(r"^\d\.", part, re.MULTILINE) for part in (asked, answered)]
    assert numbers[0] == numbers[1] and len(numbers[0]) >= 2


def test_it_ends_with_exercises_a_summary_and_references(lesson):
    headings = re.findall(r"^## (.*)", lesson.text, re.MULTILINE)
    assert headings[-3:] == ["Exercises", "Summary", "References"]
    starts = [i for i, cell in enumerate(lesson.cells) if cell.source.startswith("### Exercise")]
    assert len(starts) >= 3
    for i in starts:
        room, fold = lesson.cells[i + 1 : i + 3]
        assert room.cell_type == "code"
        assert fold.source.startswith("<details>\n<summary><b>Solution</b></summary>\n\n")
        assert fold.source.endswith("\n\n</details>")
        (solution,) = CODE.findall(fold.source)
        assert any(isinstance(node, ast.Assert) for node in ast.walk(ast.parse(solution)))


def test_every_cell_was_run_in_order_so_that_nbval_compares_it(lesson):
    assert [cell.execution_count for cell in lesson.code] == list(range(1, len(lesson.code) + 1))
    assert not any(cell.metadata for cell in lesson.cells)
    assert "NBVAL" not in "".join(lesson.programs)


def test_what_is_stored_is_small_and_holds_nothing_of_one_machine(lesson):
    nbformat.validate(lesson.notebook)
    assert lesson.path.stat().st_size < 250_000
    assert set(lesson.notebook.metadata) == {"kernelspec", "language_info"}
    for output in lesson.outputs:
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert not re.search(r"(^|\s)/\w+/|\w:\\", printed(output))


def test_it_uses_public_names_only(lesson):
    for program in lesson.programs:
        assert not re.search(r"(\.|import )_\w", program)


def test_its_links_lead_somewhere(lesson):
    for target in re.findall(r"\]\(([^)]+\.\w+)\)", lesson.text):
        assert (FOLDER / target).exists()


def test_the_decimals_in_the_prose_are_those_of_the_outputs(lesson):
    """After a refresh changes a number, this points to the sentences that still quote the old."""
    sources = [*lesson.programs, *map(printed, lesson.outputs)]
    known = [float(number) for source in sources for number in DECIMAL.findall(source)]
    prose = re.sub(r"## Predict, then try.*?</details>", "", lesson.text, flags=re.DOTALL)
    prose = re.sub(r"^#.*", "", CODE.sub("", prose), flags=re.MULTILINE)

    def is_known(quoted):
        half_a_digit = 0.5001 * 10.0 ** -len(quoted.split(".")[1])
        return any(abs(float(quoted) - value) <= half_a_digit for value in known)

    assert [quoted for quoted in DECIMAL.findall(prose) if not is_known(quoted)] == []


def printed(output):
    return output.get("text") or output.get("data", {}).get("text/plain", "")
