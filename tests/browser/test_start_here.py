from playwright.sync_api import expect

from .driver import NOTEBOOK, Shown


def test_the_first_lesson_opens_on_the_game_and_then_plays(lab):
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

    lab.page.evaluate(f"{NOTEBOOK}.content.scrollToItem(5)")
    tables = Shown(notebook.locator(".jp-Cell", has_text="panels="))
    with tables.changes():
        tables.button("Play").click()
    tables.says("S[1, ")
    tables.button("Pause").click()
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
    lab.page.evaluate(f"{NOTEBOOK}.content.scrollToItem(3)")
    expect(fold).to_be_visible()
    expect(answer).to_be_hidden()
    fold.click()
    expect(answer).to_be_visible()


def test_a_stored_explorer_shows_its_still_picture_with_no_kernel(lab, server):
    lab.show("DPExplorer(grid=4)")
    stored = lab.outputs()[0]
    cell = {"cell_type": "code", "metadata": {}, "source": "w", "execution_count": 1}
    server.write("stored.ipynb", [{**cell, "outputs": [stored]}])
    still = lab.open("stored.ipynb", kernel=False).locator(".jp-RenderedImage img")
    expect(still).to_have_js_property("naturalWidth", 940)
