"""Present one_class.ipynb in JupyterLab, and use each explorer: python tools/check_slides.py

It needs Chromium and the extras `test` and `slides`. Name a folder to keep a picture of each slide.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import nbformat
from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tests.browser import driver  # noqa: E402

NAME = "one_class.ipynb"


def use(explorer: driver.Shown, source: str) -> None:
    """Do what the slide asks for. The picture must change."""
    with explorer.changes():
        if "KnotGame" in source:
            explorer.drag((600, 100), (400, 100))
        elif "SpikeExplorer" in source:
            explorer.type("Distance", 0.0001)
        elif "LineupExplorer" in source:
            explorer.drag((400, 330), (400, 330))
            explorer.says("Right!")
        else:
            explorer.button("Play").click()


def present(lab: driver.Lab, pictures: Path | None) -> int:
    """Go through the slides with the forward arrow. Return their number."""
    cells = nbformat.read(ROOT / "notebooks" / NAME, as_version=4).cells
    slides = [c for c in cells if c.metadata.get("slideshow", {}).get("slide_type") == "slide"]
    notebook = lab.open(NAME)
    lab.command("notebook:run-all-cells")
    lab.wait_for_kernel(NAME)
    lab.scroll_to_top()
    notebook.locator("[data-command='deck:toggle']").click()
    shown = notebook.locator(".jp-Cell:visible")
    for number, slide in enumerate(slides):
        if number:
            lab.page.locator(".jp-deck-mod-direction-forward").click()
        expect(shown.first).to_contain_text(slide.source.splitlines()[0].lstrip("# "))
        expect(shown.filter(has_text="Notes, minutes")).to_have_count(0)
        expect(shown.last).to_be_in_viewport(ratio=0.99)
        if slide.cell_type == "code":
            use(driver.Shown(shown.first), slide.source)
        if pictures:
            lab.page.screenshot(path=pictures / f"slide_{number:02}.png")
    assert not lab.our_errors()
    return len(slides)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", nargs="?", type=Path)
    pictures = parser.parse_args().pictures
    with tempfile.TemporaryDirectory() as home, driver.serve(Path(home)) as server:
        count = present(server.lab(), pictures)
    print(f"All {count} slides fit the screen, and every explorer answered.")


if __name__ == "__main__":
    main()
