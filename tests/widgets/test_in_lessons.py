"""The explorers as the lessons call them. tests/browser/test_every_lesson.py tries their menus."""

import re
import tomllib

import numpy as np
import pytest
from kmodal_widgets import SelectionExplorer
from kmodal_widgets._kit import question

from .in_lessons import CALLS
from .using import control, controls, pixels, printed_sums

TABLES = [name for name in CALLS if "DPExplorer(" in name]


def test_the_lessons_have_explorers_to_try():
    assert len(CALLS) > len(TABLES) > 1


@pytest.mark.parametrize("name", TABLES)
def test_other_data_get_even_cells_and_the_lessons_data_get_their_knots_back(name):
    explorer = CALLS[name].make()
    menu, first, edges = control(explorer, "Data"), pixels(explorer), explorer._view.program.edges
    own, menu.value = menu.index, "galaxies"
    cuts = explorer._view.program.edges[1:-1]
    assert len(cuts) == len(edges) - 2
    assert np.diff(cuts) == pytest.approx(np.ptp(explorer._view.data.x) / (len(cuts) + 1), rel=0.05)
    menu.index = own
    assert np.array_equal(pixels(explorer), first)


@pytest.mark.parametrize("name", TABLES)
def test_the_printed_sums_add_up(name):
    view = CALLS[name].make()._view
    sums = [terms for step in range(view.n_steps) for terms in printed_sums(view.sentence(step))]
    assert bool(sums) == ("D" in view.panels)
    assert [a + b for a, b, _ in sums] == [total for *_, total in sums]


def hints():
    """Each question's advice on how to see its answer, if that names a control."""
    for path in sorted(question.LESSONS.glob("*.toml")):
        for name, parts in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if "**" in parts.get("see", ""):
                yield pytest.param(path.stem, parts["see"], id=f"{path.stem} {name}")


def offered(explorer):
    shown = controls(explorer)
    if isinstance(explorer, SelectionExplorer):  # simulated data have more controls
        explorer.x = "claw"
        shown += controls(explorer)
    return {"Play", *dict(explorer._view.phases), *(control.description for control in shown)}


@pytest.mark.parametrize(("lesson", "see"), list(hints()))
def test_a_question_names_only_controls_that_its_explorer_shows(lesson, see):
    """The question names its figure, or else it must hold for the lesson's first explorer."""
    calls = [call for call in CALLS.values() if call.lesson == lesson]
    figure = re.search(r"Figure \d+", see)
    call = next(call for call in calls if not figure or call.figure == figure[0])
    assert set(re.findall(r"\*\*(.+?)\*\*", see)) <= offered(call.make())
