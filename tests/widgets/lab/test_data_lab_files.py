"""What goes into DataLab as text or a file, and what comes out."""

import csv
import gzip
import html
import io
import re
from itertools import product
from pathlib import Path
from unittest import mock

import numpy as np
import openpyxl
import pandas as pd
import pytest
from kmodal_widgets import DataLab

import kmodal

from ..using import control, controls, pixels, written

X = kmodal.datasets.load("faithful_eruptions")[:60]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def upload(lab, name, content, size=None):
    """Send a file as the browser does, in two parts, and leave it beside the notebook."""
    content = content.encode() if isinstance(content, str) else content
    Path(name).write_bytes(content)
    button, file = control(lab, "Upload a file"), {"name": name, "size": size or len(content)}
    button._handle_custom_msg({**file, "start": 0, "last": False}, [memoryview(content[:9])])
    assert "Uploading" in button.description
    button._handle_custom_msg({**file, "start": 9, "last": True}, [memoryview(content[9:])])


def download(lab, label):
    button = control(lab, label)
    with mock.patch.object(button, "send") as send:
        button._handle_custom_msg({"id": 1}, [])
    reply, (content,) = send.call_args.args
    Path(reply["name"]).write_bytes(content)
    return reply["name"]


def assert_holds(lab, x):
    """The picture has these numbers, and the Python lines give them and the same fit."""
    names = {}
    exec(lab.code.removesuffix("fit.plot()"), names)
    assert not lab.error
    assert np.array_equal(names["x"], x)
    assert np.array_equal(lab.fit.data, np.sort(x))
    assert names["fit"].loglik == lab.fit.loglik


def test_pasted_numbers_are_fitted_and_kept_through_a_mistake():
    lab = DataLab("paste")
    assert lab.sentence.startswith("Paste a list")
    assert not lab._picture.notice["alert"]
    control(lab, "Numbers").value = str(X.tolist())
    assert_holds(lab, X)
    good, typo = pixels(lab), "1\n2\n3\n4\n5x\n6"
    control(lab, "Numbers").value = typo
    assert "'5x' is not a finite number" in lab.error
    assert np.array_equal(pixels(lab), good)
    assert control(lab, "Download clusters (paper's fit)").disabled
    assert control(lab, "Download clusters (find_modes)").disabled
    control(lab, "Data").value = "geyser"
    control(lab, "Data").value = "paste"
    assert control(lab, "Numbers").value == typo


def test_each_doubt_becomes_a_menu_and_nothing_is_guessed():
    lab = DataLab()
    upload(
        lab,
        "two.txt",
        "id\tmass\n" + "".join(f"{i}\t{x:.3f}\n" for i, x in enumerate(X)).replace(".", ","),
    )
    assert lab.error.startswith("2 columns hold numbers")
    assert control(lab, "Column").options[1:] == ("id", "mass")
    control(lab, "Column").value = "mass"
    assert "decimals or thousands" in lab.sentence
    assert len(lab.fit.data) == 299
    found = []
    for choice in (1, 2):
        control(lab, "Decimal").index = choice
        found.append(lab.fit.data.max())
        assert_holds(lab, X if found[-1] < 10 else (1000 * X).round())
    assert sorted(found) == [X.max(), round(1000 * X.max())]
    control(lab, "Column").value = "id"
    assert_holds(lab, np.arange(60))
    assert "Decimal" not in [c.description for c in controls(lab)]


def test_a_workbook_asks_for_its_sheet():
    book, file, lab = openpyxl.Workbook(), io.BytesIO(), DataLab("upload")
    for sheet, x in (book.active, -X), (book.create_sheet("June"), X):
        for value in ["length", *x]:
            sheet.append([value])
    book.save(file)
    upload(lab, "book.xlsx", file.getvalue())
    control(lab, "Sheet").value = "June"
    assert_holds(lab, X)


@pytest.mark.filterwarnings("ignore:Skipped")
def test_the_readers_advice_can_be_followed_with_the_controls():
    lab = DataLab()
    upload(lab, "~$low.csv", "\n".join(["Länge", *map(str, X), "<1", "-999"]).encode("utf-16"))
    assert "missing='<1'" in lab.error
    for encoding in ("nonsense", "hex", "ascii"):
        control(lab, "encoding").value = encoding
        assert encoding in lab.error
        assert "Error" not in lab.error
    control(lab, "encoding").value = ""
    control(lab, "missing").value = "<1; -999"
    assert_holds(lab, X)
    assert (
        "Read 60 numbers from ~$low.csv, column “Länge”. Skipped 2" in lab._document._report.value
    )


@pytest.mark.parametrize(
    ("content", "size", "cause"),
    [(b"", None, "numbers"), (b"PK\x03\x04 broken", None, "bad.csv"), (b"", 10**9, "100 MB")],
)
def test_a_useless_file_gets_a_sentence(content, size, cause):
    lab = DataLab(X)
    good = pixels(lab)
    upload(lab, "bad.csv", content, size)
    assert cause in lab.error
    assert "Error" not in lab.error
    assert np.array_equal(pixels(lab), good)


def test_names_stay_text_everywhere():
    file, column = "<b>$a$'\"\n.csv", "=1+<b>$\\no{$;\"'"
    lab = DataLab()
    upload(lab, file, pd.DataFrame({"id": range(60), column: X}).to_csv(index=False))
    control(lab, "Column").value = column
    assert_holds(lab, X)
    assert {column, "<b>$a$'\" .csv, n = 60"} < {*written(lab)}
    assert html.escape(column) in lab._document._report.value
    assert "<b>" not in lab._document._report.value
    assert "<b>" not in lab._take_fit.listing.value + lab._take_modes.listing.value
    for table, modes in product((lab.density_csv, lab.clusters_csv), (False, True)):
        assert next(csv.reader(io.StringIO(table(modes=modes))))[0] == f"'{column}"


def test_the_downloads_describe_the_fit_in_the_picture():
    lab = DataLab(pd.Series(X, name="cluster"), knots=[3])
    clusters = pd.read_csv(download(lab, "Download clusters (paper's fit)"))
    assert clusters.to_dict("list") == {"cluster (data)": [*X], "cluster": [*(X > 3)]}
    t, density, cdf, cluster = (
        pd.read_csv(download(lab, "Download density (paper's fit)")).to_numpy().T
    )
    assert np.trapezoid(density, t) == pytest.approx(cdf[-1] - cdf[0], abs=0.002)
    assert cdf[-1] - cdf[0] > 0.99
    assert cdf[t == 3] == pytest.approx((X < 3).mean())
    assert np.array_equal(cluster, t >= 3)


def test_the_lines_for_a_long_sample_read_its_download():
    x = np.random.default_rng(0).normal(size=2001)
    lab = DataLab(pd.Series(x, name="-2,5 µm"), 1)
    assert len(lab.code) < 300
    download(lab, "Download clusters (paper's fit)")
    assert_holds(lab, x)


def test_the_downloads_of_find_modes_ignore_the_knots_placed_by_hand():
    lab, found = DataLab(pd.Series(X, name="minutes"), knots=[4.2]), kmodal.find_modes(X, 2)
    (valley,) = found.knots
    names = [download(lab, f"Download {what} (find_modes)") for what in ("clusters", "density")]
    assert names == ["kmodal-modes-clusters.csv", "kmodal-modes-density.csv"]
    clusters, curve = map(pd.read_csv, names)
    assert clusters.to_dict("list") == {"minutes": [*X], "cluster": [*(valley <= X)]}
    assert [*curve] == ["minutes", "density", "cdf", "cluster"]
    t, density, cdf, cluster = curve.to_numpy().T
    assert np.trapezoid(density, t) == pytest.approx(cdf[-1] - cdf[0], abs=0.002)
    between = (t >= found.modes[0]) & (t <= found.modes[1])
    assert t[between][density[between].argmin()] == pytest.approx(valley)
    assert np.array_equal(cluster, t >= valley - 1e-12)
    assert lab.clusters_csv() != lab.clusters_csv(modes=True)


@pytest.mark.parametrize(
    ("x", "k"),
    [("galaxies", None), ("claw", 3), (X, 1), (np.random.default_rng(0).normal(size=2001), None)],
)
def test_the_lines_of_find_modes_give_its_answer(x, k):
    lab, names = DataLab(x, k), {}
    download(lab, "Download clusters (find_modes)")
    code = html.unescape(re.search("<pre.*?>(.*)</pre>", lab._take_modes.listing.value, re.S)[1])
    exec(code.removesuffix("found.plot()"), names)
    assert repr(names["found"]) == repr(lab.modes)
    assert names["found"].loglik == lab.modes.loglik


VALUES, TIMES = np.unique(kmodal.datasets.load("geyser"), return_counts=True)


def assert_fits(lab, **table):
    """Both answers are those of these arguments, and so are those of the Python lines."""
    assert not lab.error
    assert repr(lab.modes) == repr(kmodal.find_modes(**table, k=lab.k))
    assert lab.fit.loglik == kmodal.fit(**table, k=lab.k).loglik
    code = html.unescape(re.search("<pre.*?>(.*)</pre>", lab._take_modes.listing.value, re.S)[1])
    for lines in lab.code, code:
        exec(lines.rpartition("\n")[0], names := {})
        if "found" in names:
            assert names["found"].loglik == lab.modes.loglik
        else:
            assert names.get("by_hand", names["fit"]).loglik == lab.by_hand.loglik


@pytest.mark.parametrize("pasted", [False, True])
def test_values_with_counts_are_offered_as_a_frequency_table(pasted):
    text = pd.DataFrame({"wait": VALUES, "count": TIMES * 10**7}).to_csv(index=False)
    lab = DataLab("paste", 2)
    if pasted:
        control(lab, "Numbers").value = text
    else:
        upload(lab, "waits.csv.gz", gzip.compress(text.encode()))
    assert "could be a frequency table" in lab.sentence
    control(lab, "Column").index = 1
    lab.knots = [70.5]
    assert_fits(lab, x=VALUES, counts=TIMES * 10**7)
    assert any(words.endswith("n = 2,990,000,000") for words in written(lab))
    assert "Read 2,990,000,000 numbers" in lab._document._report.value
    rows = pd.read_csv(download(lab, "Download clusters (paper's fit)")).to_dict("list")
    assert rows == {"wait": [*VALUES], "count": [*TIMES * 10**7], "cluster": [*(VALUES > 70.5)]}


def test_any_other_numeric_column_can_weigh_the_rows():
    weights, lab = np.random.default_rng(0).uniform(1, 3, len(X)).round(2), DataLab(k=2)
    upload(lab, "survey.json", pd.DataFrame({"x": X, "w": weights}).to_json(orient="records"))
    control(lab, "Column").value = "x"
    assert_holds(lab, X)
    control(lab, "Count each row").value = "by its count in w"
    assert "must be a whole number" in lab.error
    control(lab, "Count each row").value = "by its weight in w"
    assert_fits(lab, x=X, weights=weights)
    assert "weighted by “w”" in lab._document._report.value
    control(lab, "Column").value = "w"
    assert_holds(lab, weights)


@pytest.mark.filterwarnings("ignore:Read column")
def test_classes_need_no_question_and_their_download_can_be_read_again():
    counts, edges = [9, 40, 12, 0, 30, 55, 8], [0, 10, 20, 30, 40, 60, 80, np.inf]
    labels = ["0-10", "10-20", "20-30", "30-40", "40-60", "60-80", "80+"]
    text = pd.DataFrame({"size": labels, "n": counts}).to_csv(index=False)
    lab = DataLab("paste", 2)
    control(lab, "Numbers").value = text
    assert_fits(lab, x=(counts, edges))
    upload(lab, "sizes.csv", text)
    assert_fits(lab, x=(counts, edges))
    rows = pd.read_csv(name := download(lab, "Download clusters (find_modes)"))
    assert rows.groupby("cluster")["n"].sum().tolist() == lab.modes.counts.tolist()
    Path(again := "again.csv").write_text(lab.clusters_csv(modes=True))
    for file in name, again:
        assert [part.tolist() for part in kmodal.read_table(file)["x"]] == [counts, edges]
    t, density = pd.read_csv(download(lab, "Download density (find_modes)")).to_numpy().T[:2]
    assert np.trapezoid(density, t) == pytest.approx(1, abs=0.01)


def test_counts_weights_and_histograms_from_python():
    lab = DataLab(pd.Series(VALUES, name="wait"), 2, counts=TIMES)
    assert_fits(lab, x=np.repeat(VALUES, TIMES))
    lab.x = np.histogram(X, 12)
    assert_fits(lab, x=np.histogram(X, 12))
    with pytest.raises(ValueError, match="differ in length"):
        DataLab(X, weights=[1, 2])
    x, weights = np.random.default_rng(0).uniform(1, 2, (2, 2001))
    lab = DataLab(x, 1, weights=weights)
    assert len(lab.code) < 300
    for method in "paper's fit", "find_modes":
        download(lab, f"Download clusters ({method})")
    assert_fits(lab, x=x, weights=weights)


@pytest.mark.filterwarnings("ignore:Skipped")
@pytest.mark.parametrize("pasted", [False, True])
def test_the_downloads_are_the_users_own_rows(pasted):
    x = np.where(np.arange(2100) % 50 == 3, np.nan, np.tile(X, 35))
    frame = pd.DataFrame({"id": [f"{i:05}" for i in range(len(x))], "x": x, "note": "a, b"})
    lab = DataLab("paste", 2)
    if pasted:
        control(lab, "Numbers").value = frame.to_csv(index=False, sep="\t")
        Path("pasted.txt").write_text(control(lab, "Numbers").value)
    else:
        upload(lab, "a.csv", frame.to_csv(index=False))
    control(lab, "Column").value = "x"
    assert_holds(lab, x[~np.isnan(x)])
    lab.knots = [4.2]
    for method, cut in ("find_modes", lab.modes.knots[0]), ("paper's fit", 4.2):
        rows = pd.read_csv(download(lab, f"Download clusters ({method})"), dtype={"id": str})
        clusters = np.where(np.isnan(x), np.nan, x >= cut)
        pd.testing.assert_frame_equal(rows, frame.assign(cluster=clusters))
    assert lab.clusters_csv().count("\n") == 1 + np.isfinite(x).sum()


def test_the_options_of_one_paste_do_not_reach_the_next():
    lab = DataLab("paste", 1)
    control(lab, "Numbers").value = "\n".join(map(str, [1, 2, *X]))
    control(lab, "Reading options").value = True
    control(lab, "skip").value = 2
    control(lab, "Reading options").value = False
    assert_holds(lab, X)
    assert "Ignored the first 2 lines" in lab._document._report.value
    control(lab, "Numbers").value = "\n".join(map(str, 2 * X))
    assert_holds(lab, 2 * X)


@pytest.mark.filterwarnings("ignore:Left out", "ignore:Skipped")
@pytest.mark.parametrize("typed", [None, "''", '""', "missing=''", "-1; ''", "['', 'a;b']"])
def test_the_advice_for_an_empty_weight_works_by_button_and_when_typed(typed):
    weights, lab = np.append(np.nan, np.arange(1, 60) % 3 + 0.5), DataLab(k=1)
    upload(lab, "a.csv", pd.DataFrame({"x": X, "w": weights}).to_csv(index=False))
    control(lab, "Column").value = "x"
    control(lab, "Count each row").value = "by its weight in w"
    assert "missing=''" in lab.error
    if typed:
        control(lab, "missing").value = typed
    else:
        control(lab, "Leave out empty cells").click()
    control(lab, "header").value = True  # another option keeps it
    assert_fits(lab, x=X[1:], weights=weights[1:])


@pytest.mark.filterwarnings("ignore:Skipped")
def test_a_button_leaves_out_text_and_then_a_code():
    lab = DataLab(k=1)
    upload(lab, "a.csv", "\n".join(map(str, ["x", *X[:9], "<1", 999, 999, *X[9:]])))
    control(lab, "Leave out <1").click()
    control(lab, "Leave out 999").click()
    assert_holds(lab, X)
    assert not [c for c in controls(lab) if c.description.startswith("Leave out")]


def test_another_sheet_keeps_the_column_and_ids_get_a_warning():
    ids, lab = np.arange(60), DataLab(k=1)
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        pd.DataFrame({"length": X}).to_excel(book, sheet_name="May", index=False)
        pd.DataFrame({"tag": ids, "length": 2 * X}).to_excel(book, sheet_name="June", index=False)
        july = pd.DataFrame({"length": 3 * X, "depth": -X, "tag": ids})
        july.to_excel(book, sheet_name="July", index=False)
    upload(lab, "book.xlsx", file.getvalue())
    for times, sheet in enumerate(["May", "June", "July"], 1):
        control(lab, "Sheet").value = sheet
        assert lab.fit.data == pytest.approx(np.sort(times * X))
        assert not lab.error and "ids" not in lab._document._report.value
    control(lab, "Column").value = "tag"
    control(lab, "Sheet").value = "June"
    assert_holds(lab, ids)
    assert "looks like ids" in lab._document._report.value
