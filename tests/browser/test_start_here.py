import re

import nbformat
from playwright.sync_api import expect

from .driver import Shown

WIDGET = "application/vnd.jupyter.widget-view+json"


def test_the_first_lesson_plays_and_is_still_there_with_a_new_kernel(lab, server):
    notebook = lab.open("00_start_here.ipynb")
    lab.command("notebook:run-all-cells")
    assert not [output for output in lab.outputs() if output["output_type"] == "error"]
    lab.scroll_to_top()
    game = Shown(notebook)
    expect(game.picture).to_be_in_viewport(ratio=1)
    game.drag((580, 100), (340, 100))
    game.says("A knot at 61.5")
    game.slider("Knot").press("ArrowLeft")
    game.says("You have matched the machine")

    lab.scroll_to("panels=")
    tables = Shown(notebook.locator(".jp-Cell", has_text="panels="))
    with tables.changes():
        tables.button("Play").click()
    tables.says("S[1, ")
    tables.button("Pause").click()

    lab.command("docmanager:save")
    assert WIDGET not in (server.folder / "00_start_here.ipynb").read_text(encoding="utf-8")
    lab.command("notebook:shutdown-kernel")
    lab.command("application:close")
    notebook = lab.open("00_start_here.ipynb")
    for code, still in ("KnotGame(", "img"), ("panels=", "img"), ("Question(0", "details"):
        cell = lab.scroll_to(code)
        expect(cell.locator(f".jp-OutputArea {still}")).to_be_visible()
    expect(cell).to_contain_text("Run this cell")
    expect(notebook.get_by_text("model not found")).to_have_count(0)
    cell = lab.scroll_to("KnotGame(")
    lab.command("notebook:run-cell")
    Shown(cell).says("A knot at")
    lab.command("notebook:shutdown-kernel")


def test_a_question_takes_one_answer_by_keyboard_and_only_then_explains(lab):
    notebook = lab.open(lab.scratch)
    lab.run('from kmodal_widgets import Question; w = Question(0, "five_minutes"); w', cell=0)
    form = notebook.locator(".kmodal-question")
    reply, choices = form.get_by_role("status"), form.get_by_role("radio")
    form.get_by_role("button", name="Commit").press("Enter")  # with nothing chosen
    choices.first.press("ArrowDown")
    expect(choices.nth(1)).to_be_checked()
    expect(reply).to_be_empty()
    lab.page.keyboard.press("Tab")
    lab.page.keyboard.press("Enter")
    expect(reply).to_contain_text("Tempting, but no. That is what a really bad knot costs")
    expect(reply).to_contain_text("Less than 1. Few waits")
    expect(choices.first).to_be_disabled()
    assert form.bounding_box()["height"] < 500
    assert lab.run("print(w.chosen)") == "1"


def test_with_no_kernel_the_answer_is_folded(lab):
    notebook = lab.open("01_what_is_a_mode.ipynb", kernel=False)
    answer = notebook.get_by_text("every chance cluster")
    fold = notebook.get_by_text("then unfold the answer").first
    lab.scroll_to("Question(1")
    expect(fold).to_be_visible()
    expect(answer).to_be_hidden()
    fold.click()
    expect(answer).to_be_visible()


def test_a_notebook_that_was_saved_elsewhere_opens_on_its_still(lab, server):
    lab.show("DPExplorer(grid=4)")
    stored = lab.outputs()[0]
    assert WIDGET in stored["data"]
    cell = {"cell_type": "code", "metadata": {}, "source": "w", "execution_count": 1}
    server.write("stored.ipynb", [{**cell, "outputs": [stored]}])
    lab.open("stored.ipynb", kernel=False)
    assert [set(output["data"]) for output in lab.outputs()] == [{"image/png", "text/plain"}]


def test_other_widgets_are_saved_as_they_are(lab, server):
    lab.open(lab.scratch)
    lab.run("import ipywidgets; ipywidgets.IntSlider()")
    lab.command("docmanager:save")
    assert WIDGET in nbformat.read(server.folder / lab.scratch, 4).cells[1].outputs[0].data


def test_a_student_sees_nothing_of_nbgrader(lab):
    commands = lab.page.evaluate("jupyterapp.commands.listCommands()")
    assert "notebook:run-cell" in commands
    assert not [name for name in commands if "nbgrader" in name]
    expect(lab.page.get_by_text(re.compile("nbgrader", re.I))).to_have_count(0)
