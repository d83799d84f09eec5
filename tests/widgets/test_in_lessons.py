"""The explorers as the lessons call them. tests/browser/test_every_lesson.py tries their menus."""

import re

import numpy as np
import pytest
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


def controls_named(call):
    """The bold names in those of its questions that point to the explorer above them."""
    hints = (question.read(int(call.lesson), name)["see"] for name in call.questions)
    return {name for see in hints if "above" in see for name in re.findall("<b>(.+?)</b>", see)}


@pytest.mark.parametrize("name", [name for name in CALLS if controls_named(CALLS[name])])
def test_a_question_names_only_controls_that_the_explorer_above_it_shows(name):
    explorer = CALLS[name].make()
    offered = {"Play", *dict(explorer._view.phases), *(c.description for c in controls(explorer))}
    offered |= {c.description for c in getattr(explorer, "_sampling", ())}  # for simulated data
    assert controls_named(CALLS[name]) <= offered
