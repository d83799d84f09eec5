"""Every entry of every menu, in each explorer as a lesson calls it.

That takes over a minute, so by default it tries one entry of each menu. `.ci/run` tries them all,
by setting KMODAL_EVERY_ENTRY=1.
"""

import os

import pytest
from playwright.sync_api import expect

from ..widgets.in_lessons import CALLS

ENTRIES = slice(None if os.environ.get("KMODAL_EVERY_ENTRY") == "1" else 1)

# Chooses an entry, and reports what the explorer says once the kernel has dealt with that.
CHOOSE = """async (menu, index) => {
    const stage = menu.closest(".kmodal").querySelector(".kmodal-stage");
    menu.selectedIndex = index;
    menu.dispatchEvent(new Event("change", { bubbles: true }));
    do await new Promise(requestAnimationFrame); while ("held" in stage.dataset);
    const said = stage.querySelector(".kmodal-sentence p");
    return said.role === "alert" ? `${menu.value}: ${said.textContent}` : null;
}"""

LISTEN = """from kmodal_widgets._kit.lifetime import parts
heard = []
for part in parts(w):
    part.observe(heard.append, "index")"""


@pytest.mark.parametrize("name", CALLS)
def test_every_entry_of_every_menu_works_and_the_first_restores_the_lesson(lab, name):
    call = CALLS[name]
    lab.open(lab.scratch)
    lab.run(call.setup)
    explorer = lab.show(call.code)
    lab.run(LISTEN)
    if explorer.checkbox("More").count():
        explorer.more()
    first, errors = explorer.sentence.text_content(), []
    menus = explorer.root.locator(".widget-dropdown select:visible").element_handles()
    for menu in menus:
        own, count = menu.evaluate("menu => [menu.selectedIndex, menu.length]")
        for index in [*[i for i in range(count) if i != own][ENTRIES], own]:
            errors.append(menu.evaluate(CHOOSE, index))
        expect(explorer.sentence).to_have_text(first)
    assert not any(errors), list(filter(None, errors))
    assert int(lab.run("print(len(heard))")) >= len(errors)  # no choice was skipped
