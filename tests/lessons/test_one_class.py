"""The single class: its slides and times, and every answer that its notes give."""

import math
import re
from itertools import pairwise

import nbformat
import numpy as np
from kmodal_widgets import LineupExplorer

import kmodal

from .predicting import WAITS
from .reading import FOLDER

CELLS = nbformat.read(FOLDER / "one_class.ipynb", as_version=4).cells
TEXT = "\n".join(cell.source for cell in CELLS).replace("−", "-")


def kind(cell):
    return cell.metadata.get("slideshow", {}).get("slide_type")


def test_the_notes_fill_fifty_minutes_and_are_on_no_slide():
    notes = [cell for cell in CELLS if cell.source.startswith("**Notes")]
    assert notes == [cell for cell in CELLS if kind(cell) == "notes"]
    times = [re.match(r"\*\*Notes, minutes (\d+)–(\d+)", cell.source).groups() for cell in notes]
    assert (times[0][0], times[-1][1]) == ("0", "50")
    assert all(before[1] == after[0] for before, after in pairwise(times))


def test_each_explorer_has_a_slide_with_alt_text_and_a_caption():
    pictures = [(cell, below) for cell, below in pairwise(CELLS) if cell.get("outputs")]
    assert len(pictures) == 4
    for number, (cell, below) in enumerate(pictures, 1):
        assert kind(cell) == "slide" and kind(below) == "skip"
        assert cell.metadata.mystnb.image.alt and below.source.startswith(f"**Figure {number}.**")


def test_the_table_by_hand():
    rows = [re.findall(r"-\d+", row) for row in re.findall(r"^\| from \d.*", TEXT, re.MULTILINE)]
    assert rows[:4] == rows[4:]  # it is on two slides
    S = np.array([[-np.inf] * (4 - len(row)) + [*map(int, row)] for row in rows[:4]])
    D, I = kmodal.textbook.fill_tables(S, 3)
    answers = re.findall(r"^\| \$D\[(\d), (\d)\]\$ \|(.*)\| (-\d+) \| cell (\d)", TEXT, re.M)
    assert len(answers) == 3
    for m, k, sums, best, start in answers:
        m, k = int(m) - 1, int(k) - 1
        assert (D[m, k], I[m, k] + 1) == (int(best), int(start))
        candidates = (f"{D[i, k - 1]:g} - {-S[i + 1, m]:g}" for i in range(k - 1, m))
        assert sums.strip() == ", or ".join(candidates)
    totals = [S[0, i] + S[i + 1, j] + S[j + 1, 3] for i, j in ((0, 1), (0, 2), (1, 2))]
    assert "the totals {:g}, {:g} and {:g}.".format(*totals) in TEXT
    assert f"about {math.comb(99, 7) / 1e9:.0f} billion" in TEXT
    assert sum(m - k for k in range(7) for m in range(k, 100)) < 40_000


def test_the_answers_on_the_geyser():
    best = kmodal.fit(WAITS, 2)
    assert best.loglik - kmodal.fit(WAITS, 2, grid=best.knots + 5, refine=False).loglik < 1
    assert kmodal.fit(WAITS, 2, grid=[52.5, 60.5, 74.5, 82.5], refine=False).knots == best.knots
    assert np.mean(WAITS[1:][WAITS[:-1] < 66] > 66) > 0.95


def test_the_answers_on_the_line_up():
    names = {}
    exec(next(cell.source for cell in CELLS if cell.cell_type == "code"), names)
    explorer = LineupExplorer(names["two_groups"])
    assert f"is in panel {explorer._view.lineup.real_panel}," in TEXT
    assert f"Here it is {explorer.pvalue:.2f}." in TEXT
