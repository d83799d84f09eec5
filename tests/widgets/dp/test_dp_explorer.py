import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kmodal_widgets import DPExplorer
from kmodal_widgets._dp.printed import as_printed
from kmodal_widgets._dp.story import Story
from kmodal_widgets._dp.working import candidate_rows

import kmodal

from ..using import (
    click,
    control,
    controls,
    go,
    jump,
    numbers,
    pixels,
    play_on,
    printed_sums,
    shown,
    written,
)

GEYSER = kmodal.datasets.load("geyser")


def sentences(explorer):
    return [explorer._view.sentence(step) for step in range(explorer.n_steps)]


def go_to(explorer, opening):
    explorer.step = next(i for i, s in enumerate(sentences(explorer)) if s.startswith(opening))


def colour(explorer, table, row, column):
    """The fill of a cell, counted from 1, taken beside its number."""
    box = explorer._view.tables[table].at(row - 1, column - 1)
    return tuple(pixels(explorer)[int(box.top + 6), int(box.left + box.width / 2)].tolist())


def by_hand(tables):
    """The tables that a student gets from the printed entries of S, by the plain recursion."""
    S, D = tables.S.round(1), np.full(tables.D.shape, -np.inf)
    D[:, 0] = S[0]
    for k, m in zip(*np.triu_indices(D.shape[1], m=len(D)), strict=True):
        if k:
            D[m, k] = max(D[i - 1, k - 1] + S[i, m] for i in range(k, m + 1))
    return S, D.round(1), tables.I


def is_grey(rgb):
    return max(rgb) - min(rgb) < 14


@pytest.mark.parametrize("fitter", ["adjusted_kde", "grenander", "log_concave"])
def test_the_sentences_tell_every_cell_and_candidate_with_the_cores_numbers(fitter):
    fit = kmodal.fit(GEYSER, 3, grid=6, refine=False, fitter=fitter)
    S, D, I = by_hand(fit.tables)
    told = iter(sentences(DPExplorer(GEYSER, 3, grid=6, fitter=fitter))[1:])
    for i, j in itertools.combinations_with_replacement(range(6), 2):
        assert next(told).startswith(f"S[{i + 1}, {j + 1}] = {shown(S[i, j])}:")
    for k, m in zip(*np.triu_indices(3, m=6), strict=True):
        if k == 0:
            assert f"D[{m + 1}, 1] = S[1, {m + 1}] = {shown(S[0, m])}" in next(told)
            continue
        for i in range(k, m + 1):
            terms = f"D[{i}, {k}] + S[{i + 1}, {m + 1}] = {shown(D[i - 1, k - 1])} + "
            assert f"{terms}({shown(S[i, m])}) = {shown(D[i - 1, k - 1] + S[i, m])}" in next(told)
        won = next(told)
        assert won.startswith(f"i = {I[m, k]} wins: D[{m + 1}, {k + 1}] = ")
        assert numbers(won)[3] == round(D[m, k], 1)
        assert won.endswith(f"I[{m + 1}, {k + 1}] = {I[m, k] + 1}.")
    *walk, end = told
    assert [numbers(s)[0] for s in walk[1:4:2]] == pytest.approx(fit.knots[::-1], abs=0.06)
    assert numbers(end)[:4] == pytest.approx([3, *fit.knots, D[-1, -1]], abs=0.06)
    assert numbers(end)[-1] == round(fit.loglik, 1)


def test_the_default_tables_show_every_number_at_a_legible_size():
    explorer = DPExplorer(step=-1)
    S, D, I = by_hand(kmodal.fit(GEYSER, 2, grid=10, refine=False).tables)
    tables = explorer._view.tables
    for name, values in (("S", S), ("D", D), ("I", I + 1)):
        for label in tables[name].labels:
            cell = tables[name].find(label.x, label.y)
            assert label.text.replace("–", "−") == shown(values[cell], 0)
            assert label.size >= 11
    assert [len(table.labels) for table in tables.values()] == [55, 19, 19]
    assert f"–{-D[-1, -1]:.0f}" in written(explorer)


def test_cells_fill_one_at_a_time():
    explorer = DPExplorer(grid=4)
    S = kmodal.fit(GEYSER, 2, grid=4, refine=False).tables.S
    go_to(explorer, "S[1, 3]")
    assert [f"–{-score:.1f}" in written(explorer) for score in S[0]] == [True, True, True, False]


def test_large_tables_fall_back_to_colour():
    explorer = DPExplorer(grid=24, step=-1)
    assert not explorer._view.tables["S"].labels
    box = explorer._view.tables["S"].at
    high, low = (pixels(explorer)[int(b.top + 6), int(b.left + 6)] for b in (box(5, 6), box(1, 20)))
    assert high.sum() < low.sum() - 100  # a short piece scores higher, and is darker


def test_a_candidates_two_cells_light_up_in_their_tables_colours():
    explorer = DPExplorer(grid=5)
    go_to(explorer, "For D[4, 2], try i = 2")
    red, green, blue = colour(explorer, "D", 2, 1)
    assert red > blue > green
    red, green, blue = lit = colour(explorer, "S", 3, 4)
    assert blue > green > red
    assert sum(lit) < sum(colour(explorer, "S", 2, 4))  # a rival is paler
    assert is_grey(colour(explorer, "S", 3, 3))
    assert colour(explorer, "D", 4, 2) == (255, 255, 255)


def test_backtracking_lights_its_path_and_then_drops_the_knot():
    explorer = DPExplorer()
    fit = kmodal.fit(GEYSER, 2, grid=10, refine=False)
    knot, row = shown(fit.knots[0]), fit.tables.I[-1, -1]
    jump(explorer, "3 Backtrack")
    assert knot not in written(explorer)
    assert not is_grey(colour(explorer, "I", 10, 2))
    assert is_grey(colour(explorer, "I", row, 1))
    explorer.step += 2
    assert knot in written(explorer)
    assert not is_grey(colour(explorer, "I", row, 1))


@pytest.mark.parametrize(("table", "row", "column"), [("S", 2, 4), ("D", 4, 2), ("I", 3, 1)])
def test_a_cell_is_inspected_by_click_or_by_menu(table, row, column):
    by_click, by_menu = DPExplorer(grid=5), DPExplorer(grid=5)
    click(by_click, by_click._view.tables[table].at(row - 1, column - 1))
    for label, value in (("Inspect", table), ("row", row), ("column", column)):
        control(by_menu, label).value = value
    assert f"{table}[{row}, {column}] = " in by_click.sentence
    assert np.array_equal(pixels(by_click), pixels(by_menu))
    go(by_click, 1)
    assert by_click.sentence.startswith("S[1, 1]")


def test_backtracking_from_any_cell_finds_the_best_cut_of_its_cells():
    explorer = DPExplorer(k=3, grid=7)
    fit = kmodal.fit(GEYSER, 3, grid=7, refine=False)
    scores = {cut: fit.tables.S[0, cut - 1] + fit.tables.S[cut, 4] for cut in range(1, 5)}
    best, whole = max(scores, key=scores.get), explorer.n_steps
    click(explorer, explorer._view.tables["D"].at(4, 1))
    control(explorer, "Backtrack from here").click()
    play_on(explorer)
    assert "to cells 1–5 with 2 pieces" in explorer.sentence
    told = numbers(explorer.sentence)
    assert [told[3], told[-1]] == pytest.approx([fit.grid[best - 1], scores[best]], abs=0.06)
    explorer.step = 0
    assert explorer.n_steps == whole


def test_the_quiz_hides_the_sums_and_marks_the_answers():
    S, D, I = by_hand(kmodal.fit(GEYSER, 2, grid=5, refine=False).tables)
    explorer = DPExplorer(grid=5, quiz=True)
    assert "which candidate wins D[3, 2]?" in explorer.sentence
    assert shown(D[2, 1]) not in written(explorer)
    control(explorer, "Winner").index = int(I[2, 1] - 1)
    control(explorer, "Check").click()
    assert explorer.sentence.startswith("Right (1 of 1 right so far)")
    assert shown(D[2, 1]) in written(explorer)

    control(explorer, "Next question").click()
    sums = D[:3, 0] + S[1:4, 3]
    click(explorer, candidate_rows(explorer._view.moment(explorer.step).choice)[sums.argmin()])
    verdict = f"No, i = {sums.argmin() + 1} gives {shown(sums.min())} (1 of 2 right so far)"
    assert explorer.sentence.startswith(f"{verdict}. i = {I[3, 1]} wins")

    explorer.playing = True
    play_on(explorer)
    assert "which candidate wins D[5, 2]?" in explorer.sentence


def test_only_the_first_answer_counts_and_the_quiz_ends():
    explorer = DPExplorer(grid=4, quiz=True)
    first, choice = explorer.step, explorer._view.moment(explorer.step).choice
    right = int((choice.before + choice.after).argmax())
    for row in 1 - right, right:
        explorer.step = first
        click(explorer, candidate_rows(choice)[row])
    assert explorer.step == first
    assert "Check" not in [c.description for c in controls(explorer)]
    control(explorer, "Next question").click()
    choice = explorer._view.moment(explorer.step).choice
    click(explorer, candidate_rows(choice)[(choice.before + choice.after).argmax()])
    assert explorer.sentence.startswith("Right. The quiz is over: you got 1 of 2 right.")
    control(explorer, "Start again").click()
    assert (explorer.step, explorer.sentence[:9]) == (first, "Your turn")


def test_an_export_is_the_same_after_a_quiz_a_click_and_a_partial_backtrack(tmp_path):
    clean, used = DPExplorer(grid=3), DPExplorer(grid=3, quiz=True)
    control(used, "Check").click()
    click(used, used._view.tables["D"].at(1, 0))
    control(used, "Backtrack from here").click()
    click(used, used._view.tables["S"].at(0, 0))
    said = used.sentence
    for kind in "gif", "html":
        for name, explorer in ("clean", clean), ("used", used):
            getattr(explorer, f"save_{kind}")(tmp_path / f"{name}.{kind}")
        assert (tmp_path / f"used.{kind}").read_bytes() == (tmp_path / f"clean.{kind}").read_bytes()
    assert used.sentence == said


@given(st.integers(0, 10**6), st.integers(2, 4))
def test_every_printed_sum_adds_up_and_stays_close_to_the_exact_one(seed, k):
    program = kmodal.steps.dynamic_program(np.random.default_rng(seed).random(60), k, grid=6)
    story = Story(as_printed(program), 1, ("S", "D", "I"))
    sums = [terms for moment in story.moments for terms in printed_sums(story.sentence(moment))]
    assert sums
    assert all(a + b == total for a, b, total in sums)
    np.testing.assert_allclose(story.program.tables.D, program.tables.D, atol=0.05 * k)


def test_a_quiz_needs_a_choice():
    assert "nothing to choose" in DPExplorer(k=1, grid=3, quiz=True).sentence


def test_too_few_cells_are_explained_and_can_be_mended_by_either_slider():
    explorer = DPExplorer(k=3, grid=4, step=-1)
    good = explorer._picture.value
    control(explorer, "Cells M").value = 2
    assert explorer.error == "K = 3 pieces need at least 3 cells. Raise M, or lower K."
    assert explorer._picture.value == good
    control(explorer, "Modes K").value = 2
    assert "with 2 pieces" in explorer.sentence


def test_the_default_grid_grows_with_k_and_given_knots_are_counted():
    explorer = DPExplorer()
    explorer.k = 4
    assert control(explorer, "Cells M").value == 12
    explorer.grid = [55, 65, 75, 85]
    assert control(explorer, "Cells M").value == 5
    assert "M = 5 cells" in explorer.sentence


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"k": 11}, "at most 10"), ({"grid": 61}, "at most 60"), ({"fitter": "?"}, "fitter")],
)
def test_bad_arguments(options, cause):
    with pytest.raises(ValueError, match=cause):
        DPExplorer(**options)


@pytest.mark.parametrize(
    "x", [np.append(GEYSER, 1e6), GEYSER * 1e-12, 1e16 + 2 * GEYSER], ids=["outlier", "tiny", "far"]
)
def test_awkward_data_keep_the_knot_between_the_peaks(x):
    explorer = DPExplorer(x, step=-1)
    (knot,) = explorer._view.program.fit.knots
    assert np.quantile(x, 0.2) < knot < np.quantile(x, 0.5)
    assert numbers(explorer.sentence)[1] == pytest.approx(knot, abs=np.ptp(x[:299]) / 100)


@pytest.mark.parametrize("panels", ["", "S", "D", "I", "SD", "SI", "DI"])
def test_the_timeline_and_the_controls_cover_only_the_panels_on_show(panels):
    explorer = DPExplorer(grid=3, panels=tuple(panels), step=-1)
    told, labels = " ".join(sentences(explorer)), [c.description for c in controls(explorer)]
    choosing = bool({"D", "I"} & {*panels})
    assert [name for name in "SDI" if name in written(explorer)] == list(panels)
    assert told.count("under one unimodal fit") == 6 * ("S" in panels)
    assert told.count("try i =") == 3 * choosing
    assert ("I[" in told) == ("A knot drops" in told) == ("I" in panels)
    assert ("Quiz me" in labels, "Modes K" in labels) == (choosing, panels != "S")
    for step in range(explorer.n_steps):
        explorer.step = step
        assert not explorer.error
    for name in panels:
        assert [value for _, value in control(explorer, "Inspect").options] == ["", *panels]
        click(explorer, explorer._view.tables[name].at(1, 1))
        assert f"{name}[2, 2] = " in explorer.sentence
        walks = "Backtrack from here" in [c.description for c in controls(explorer)]
        assert walks == (name != "S" and "I" in panels)


def test_panels_can_be_added_later():
    explorer = DPExplorer(grid=3, panels="S", step=-1)
    explorer.panels = ("I", "D", "S")
    assert np.array_equal(pixels(explorer), pixels(DPExplorer(grid=3, step=-1)))
    with pytest.raises(ValueError, match="panels must be one of"):
        DPExplorer(panels=("S", "T"))
