"""LineupExplorer, used with the mouse and the keyboard."""

from kmodal_widgets._lineup.view import SMALL


def test_pick_then_play_to_the_p_value(lab):
    shown = lab.show("LineupExplorer()")
    real = int(lab.run("print(w._view.lineup.real_panel)"))
    wrong = real % 20 + 1
    with shown.changes():
        lab.page.mouse.click(*shown.at(SMALL[wrong].left + 50, SMALL[wrong].top + 30))
    shown.says(f"You picked panel {wrong}, which was simulated")

    shown.button("Play").click()
    shown.says("Simulated sample")
    shown.button("Result").click()
    shown.says("The p-value is")

    shown.button("New line-up").press("Space")
    shown.says("One of these 20 histograms")
    real = lab.run("print(w._view.lineup.real_panel)")
    shown.menu("Your pick").select_option(label=f"panel\xa0{real}")
    shown.says("Right!")
