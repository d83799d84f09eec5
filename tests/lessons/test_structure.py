"""What every lesson must have, read from the stored notebooks without running them."""

import ast
import re
from collections import Counter
from pathlib import Path

import kmodal_widgets
import nbformat
import pytest

from .reading import CODE, FOLDER, GLOSSARY, LESSONS, TECHNICAL, is_bold, uses

DECIMAL = re.compile(r"(?<![\w.])\d+\.\d+")


@pytest.fixture(params=LESSONS, ids=lambda lesson: lesson.path.stem)
def lesson(request):
    return request.param


def test_the_map_lists_every_lesson_with_its_own_title_and_minutes():
    tour, *rest = LESSONS
    assert [lesson.number for lesson in LESSONS] == list(range(len(LESSONS)))
    for lesson in rest:
        title, minutes = re.match(r"# (.*)\n\n\*\*(\d+) minutes", lesson.text).groups()
        assert 20 <= int(minutes) <= 60
        row = rf"\| \[{re.escape(title)}\]\({lesson.path.name}\) \|.*\| {minutes} \|"
        assert re.search(row, tour.text)


def test_every_widget_is_shown_in_some_lesson():
    shown = re.findall(r"^<(\w+)", "\n".join(printed(o) for x in LESSONS for o in x.outputs), re.M)
    assert set(shown) - {"Figure"} == set(kmodal_widgets.__all__)


def test_it_opens_with_objectives_one_picture_and_a_prediction(lesson):
    heading, picture, prediction = lesson.cells[0], *lesson.code[:2]
    assert "You will learn to" in heading.source and lesson.cells[1] is picture
    assert len(heading.source) < 280, "a longer opening pushes the picture off the first screen"
    assert ["image/png" in output.data for output in picture.outputs] == [True]
    assert prediction.source.startswith("Question(")


def test_each_question_is_asked_once_by_name_alone_and_stored_with_its_answer_folded(lesson):
    cells = [cell for cell in lesson.code if "Question(" in cell.source]
    calls = [f'Question({lesson.number}, "{name}")' for name in lesson.questions]
    assert [cell.source for cell in cells] == calls and len(calls) >= 2
    for cell, name in zip(cells, lesson.questions, strict=True):
        live, _ = kmodal_widgets.Question(lesson.number, name)._repr_mimebundle_()
        assert cell.outputs[0].data == {kind: live[kind] for kind in ("text/plain", "text/html")}


@pytest.mark.parametrize("term", TECHNICAL)
def test_a_term_is_defined_where_the_course_first_uses_it(term):
    """The objectives, the headings and the map may name what is still to come."""
    texts = (text for lesson in LESSONS for text in lesson.passages[1:])
    texts = (re.sub(r"(?m)^(#|\| \[|Next:).*", "", text) for text in texts)
    first = next(text for text in texts if uses(term, text))
    assert is_bold(term, first), first


def test_the_glossary_is_in_order_and_names_the_lesson_that_defines_each_term():
    assert len(GLOSSARY) > 50
    assert list(GLOSSARY) == sorted(GLOSSARY, key=lambda term: term.strip("$").casefold())
    assert [t for t, number in GLOSSARY.items() if not is_bold(t, LESSONS[number].text)] == []


def test_h_is_always_the_bandwidth(lesson):
    assert not re.search(r"\bh_[{\w]", lesson.text)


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
    assert all(set(cell.metadata) <= {"mystnb", "jupyter", "tags"} for cell in lesson.cells)
    assert "NBVAL" not in "".join(lesson.programs)


def test_what_is_stored_is_small_and_holds_nothing_of_one_machine(lesson):
    nbformat.validate(lesson.notebook)
    repeated = sum(len(output.data["text/html"]) for output in lesson.outputs if is_figure(output))
    assert lesson.path.stat().st_size - repeated < 250_000  # a figure's HTML repeats its picture
    assert set(lesson.notebook.metadata) == {"kernelspec", "language_info"}
    for output in lesson.outputs:
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert not re.search(r"(^|\s)/\w+/|\w:\\", printed(output))


def test_it_uses_public_names_only(lesson):
    for program in lesson.programs:
        assert not re.search(r"(\.|import )_\w", program)


def test_its_links_lead_somewhere(lesson):
    for target in re.findall(r"\]\((?!https:)([^)#]+\.\w+)[)#]", lesson.text):
        assert (FOLDER / target).exists()


def test_the_decimals_in_the_prose_are_those_of_the_outputs(lesson):
    """After a refresh changes a number, this points to the sentences that still quote the old."""
    sources = [*lesson.programs, *map(printed, lesson.outputs)]
    known = [float(number) for source in sources for number in DECIMAL.findall(source)]
    prose = re.sub(r"^#.*", "", CODE.sub("", lesson.text), flags=re.MULTILINE)

    def is_known(quoted):
        half_a_digit = 0.5001 * 10.0 ** -len(quoted.split(".")[1])
        return any(abs(float(quoted) - value) <= half_a_digit for value in known)

    assert [quoted for quoted in DECIMAL.findall(prose) if not is_known(quoted)] == []


def test_no_two_questions_share_a_name_and_no_place_is_a_safe_guess():
    questions = {name: table for lesson in LESSONS for name, table in lesson.questions.items()}
    assert len(questions) == sum(len(lesson.questions) for lesson in LESSONS)
    places = Counter(list(q["choices"]).index(q["answer"]) for q in questions.values())
    assert max(places.values()) <= len(questions) / 2


def test_its_predictions_are_worked_out_in_a_file_of_its_own(lesson):
    tests = Path(__file__).with_name(f"test_{lesson.number:02}.py").read_text(encoding="utf-8")
    assert all(f"def {name}():" in tests for name in lesson.questions)


def test_it_links_to_the_glossary(lesson):
    assert "](glossary.ipynb)" in lesson.text


def test_every_picture_has_alt_text_and_a_numbered_caption(lesson):
    number = 0
    for cell, following in zip(lesson.cells, lesson.cells[1:], strict=False):
        pictures = [o for o in cell.get("outputs", []) if "image/png" in o.get("data", {})]
        if pictures:
            (picture,), number = pictures, number + 1
            assert following.source.startswith(f"**Figure {number}.** "), cell.source
            if is_figure(picture):
                alt = picture.metadata["image/png"]["alt"]
                assert picture.data["image/png"].strip() in picture.data["text/html"]
            else:
                assert "plt." not in cell.source, "End this cell with show_figure(...)."
                alt = cell.metadata["mystnb"]["image"]["alt"]
            assert len(alt.split()) >= 8 and alt not in following.source
    assert lesson.text.count("**Figure ") == number


def test_a_folded_cell_is_folded_on_the_site_too_and_says_what_it_holds(lesson):
    for cell in lesson.code:
        folded = cell.metadata.get("jupyter") == {"source_hidden": True}
        assert folded == (cell.metadata.get("tags") == ["hide-input"])
        assert not folded or cell.source.startswith("# ")


def test_a_rule_says_whose_it_is(lesson):
    for label in re.findall(r"^> \*\*(.*?)\*\*", lesson.text, re.MULTILINE):
        kinds = r"Theorem|Assumption|Definition|The paper's rule|kmodal's rule|On Binder"
        assert re.match(kinds, label), label


def is_figure(output):
    """Whether `show_figure` made this output."""
    return output.get("data", {}).get("text/plain", "").startswith("<Figure: ")


def printed(output):
    return output.get("text") or output.get("data", {}).get("text/plain", "")
