"""DataLab with the mouse, the keyboard, the clipboard and real files."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import kmodal

from .driver import CLIPPED, TALLEST


def upload(shown, path):
    with shown.page.expect_file_chooser() as chooser:
        shown.button("Upload a file").press("Enter")
    chooser.value.set_files(path)


def download(shown, label, sep=","):
    with shown.page.expect_download() as saved:
        shown.button(label).click()
    return pd.read_csv(saved.value.path(), sep=sep)


def test_knots_mixture_and_clipboard(lab):
    lab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    shown = lab.show("DataLab(knots=[65.5])")
    shown.drag((255, 230), (325, 230))
    shown.says("(at 74.5) you score")
    shown.more()
    shown.slider("Position").press("ArrowRight")
    shown.says("(at 75.5) you score")
    shown.button("Copy code (paper's fit)").click()
    expect(shown.button("Copied")).to_be_visible()
    assert "grid=[75.5]" in lab.page.evaluate("navigator.clipboard.readText()")
    expect(shown.button("Copied")).to_have_count(0)
    shown.button("Copy code (find_modes)").click()
    expect(shown.button("Copied")).to_be_visible()
    assert lab.page.evaluate("navigator.clipboard.readText()").splitlines()[::2] == [
        "import kmodal",
        "found = kmodal.find_modes(x, k=2)",
    ]

    shown.menu("Data").select_option(label="paste\xa0numbers")
    shown.says("Paste a list")
    lab.page.evaluate("navigator.clipboard.writeText('1,5\\n2,25\\n2\\n9,5\\n10\\n11\\n10,5')")
    shown.root.get_by_role("textbox", name="Numbers").press("Control+v")
    shown.button("Fit these numbers").click()
    shown.says("clusters of 3 and 4 points")
    expect(shown.root.locator(".kmodal-finding")).to_contain_text("find_modes finds")

    shown.menu("Data").select_option(label="build\xa0a\xa0mixture")
    shown.menu("Modes K").select_option(index=0)
    shown.button("Add").click()
    shown.says("With 2 knots")
    shown.type("Centre", 4)  # onto its neighbour
    shown.says("With 1 knot")
    assert lab.run("print(w.knots)") == "None"  # no control moved a knot on its own


def test_upload_and_download(lab, tmp_path):
    x, name = kmodal.datasets.load("acidity"), "=<b>pH</b> $x$"
    table = pd.DataFrame({"lake": range(len(x)), name: x, "note": "-" * 70_000 + "x"})
    path = tmp_path / "lakes & $ponds$.csv"
    table.to_csv(path, sep=";", decimal=",", index=False)
    assert path.stat().st_size > 10 * 2**20  # more than a Jupyter server takes in one message

    shown = lab.show("DataLab(k=2)")
    shown.more()
    upload(shown, path)
    shown.says("2 columns hold numbers")
    expect(shown.button("Download density (paper's fit)")).to_be_disabled()
    with shown.changes():
        shown.menu("Column").select_option(index=2)
    expect(shown.root).to_contain_text(f"Read 155 numbers from {path.name}, column “{name}”.")
    expect(shown.root.locator("b, mjx-container")).to_have_count(0)

    fit = kmodal.fit(x, 2)
    clusters = download(shown, "Download clusters (paper's fit)", ";")
    assert [*clusters] == ["lake", f"'{name}", "note", "cluster"]
    assert [*clusters["cluster"]] == [*fit.predict(x)]
    density = download(shown, "Download density (paper's fit)")
    assert np.allclose(density["density"], fit.pdf(density[f"'{name}"]))
    clusters = download(shown, "Download clusters (find_modes)", ";")
    assert [*clusters["cluster"]] == [*(x >= kmodal.find_modes(x, 2).knots[0])]

    with path.open("wb") as file:
        file.truncate(100_000_001)
    upload(shown, path)
    shown.says("above the limit of 100 MB")


def test_notes_forms_and_questions_fit_on_a_laptop(lab, tmp_path):
    def fits():
        assert shown.root.bounding_box()["height"] <= TALLEST
        assert shown.root.evaluate(CLIPPED) == []

    shown = lab.show("DataLab([0] * 100 + [*range(100, 300), *range(150, 250)])")
    expect(shown.root.locator(".kmodal-finding")).to_contain_text("25% of the values are exactly 0")
    fits()
    with shown.changes():
        shown.menu("Data").select_option(label="build\xa0a\xa0mixture")
    fits()

    path = tmp_path / "waits.csv"
    pd.Series(kmodal.datasets.load("geyser"), name="wait").value_counts().to_csv(path)
    upload(shown, path)
    shown.says("could be a frequency table")
    fits()
    with shown.changes():
        shown.menu("Column").select_option(index=1)
    shown.says("clusters of 82 and 217 points")
    fits()
    with lab.window(800):
        shown.sharpen()
        fits()
    assert download(shown, "Download clusters (find_modes)")["count"].sum() == 299


def test_a_button_follows_the_readers_advice(lab, tmp_path):
    x = kmodal.datasets.load("geyser")
    pd.DataFrame({"day": "Monday", "wait": [*x[:9], 999, 999, *x[9:]]}).to_csv(
        path := tmp_path / "waits.csv", index=False
    )
    shown = lab.show("DataLab(k=2)")
    upload(shown, path)
    shown.button("Leave out 999").click()
    expect(shown.root).to_contain_text("Read 299 numbers from waits.csv")
    shown.settle()
    rows = download(shown, "Download clusters (find_modes)")
    assert rows["cluster"].isna().tolist() == (rows["wait"] == 999).tolist()
    assert (len(rows), [*rows]) == (301, ["day", "wait", "cluster"])
