"""xlsx, xls and ods."""

import io
import re
import struct
import zipfile
from datetime import date, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from kmodal._reader import Ambiguous

from .asking import read

X = [3.5, 1.25, 40.0]
COLUMN = [["x"], [3.5], [1.25], [40]]
DATA = Path(__file__).parents[1] / "data"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def edited(data, *changes):
    """The same archive, with each pattern replaced in all of its parts."""
    source = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: source.read(name) for name in source.namelist()}
    for old, new in changes:
        assert any(re.search(old, part) for part in parts.values()), old
        parts = {name: re.sub(old, new, part) for name, part in parts.items()}
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        for name, part in parts.items():
            target.writestr(name, part)
    return stream.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        [["x"], [3.5], [1.25], [40]],
        [["Survey"], [], [None, "day", "x"], *([None, date(2024, 1, 5), v] for v in X)],
        [["x"], ["3,5"], [1.25], ["40"]],
        [["x"], [3.5, None, "check this"], [1.25], [40]],
        [X],
        [["n;x"], ["a;3,5"], ["b;1,25"], ["c;40"]],
    ],
)
def test_workbooks(rows):
    reading = read(workbook(Notes=[["About"]], Data=rows))
    assert reading.values.tolist() == X and all("Used" in note for note in reading.notes)


def test_empty_cells_within_a_lone_column_are_counted():
    reading = read(workbook(Data=[["x"], [3.5], [], [], [1.25], [40]]))
    assert reading.values.tolist() == X
    assert reading.notes == ("Skipped 2 empty cell(s), the first on line 3.",)


def test_sheets_are_chosen_by_name_position_or_column():
    data = workbook(May=[["a"], [1], [2]], June=[["b"], [3], [4]])
    with pytest.raises(Ambiguous, match="sheet='May' or sheet='June'"):
        read(data)
    for options in [{"sheet": " june"}, {"sheet": 1}, {"column": "B"}]:
        assert read(data, **options).values.tolist() == [3, 4]


@pytest.mark.parametrize("cell", [date(2024, 3, 5), True, "=A2*2"])
def test_dates_truths_and_uncomputed_formulas_are_not_numbers(cell):
    with pytest.raises(ValueError, match="Line 3"):
        read(workbook(Data=[["x"], [1], [cell], [2]]))


def test_a_formula_gives_its_stored_result():
    data = edited(workbook(Data=[["x"], [4], ["=A2*2"], [2]]), (rb"<v ?/>|<v></v>", b"<v>8</v>"))
    assert read(data).values.tolist() == [4, 8, 2]


def test_ids_are_not_read_for_want_of_formulas_results():
    with pytest.raises(Ambiguous, match="'=A2"):
        read(workbook(Data=[["mass", "x"], *([v, f"=A{i}*2"] for i, v in enumerate(X, 2))]))


def test_error_cells_are_counted_even_at_the_end():
    reading = read(workbook(Data=[*COLUMN, ["#DIV/0!"], ["#N/A"]]))
    assert reading.values.tolist() == X
    assert reading.notes == ("Skipped 2 missing value(s), the first on line 5.",)


def test_times_and_durations():
    rows = [
        ["bib", "time"],
        [7, time(0, 3, 30)],
        [2, timedelta(seconds=75)],
        [9, timedelta(days=2)],
    ]
    assert read(workbook(Notes=[["About"]], Data=rows)).values.tolist() == [3.5, 1.25, 2880]


STRICT = [
    (rb"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"),
    (rb"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"),
]


@pytest.mark.parametrize(
    "changes",
    [
        STRICT,
        [(rb"<fill>.*?</fill>", b"<fill/>")],
        [
            (
                rb"</sheetData>",
                b"".join(b'<row r="%d"><c r="XFD%d" s="0"/></row>' % (i, i) for i in range(5, 900))
                + b"</sheetData>",
            )
        ],
        [(rb' r="[A-Z]*\d+"', b"")],
        [
            (rb"<(/?)(worksheet|sheetData|row|c|v|is|t)\b", rb"<\1x:\2"),
            (rb"<x:worksheet", rb'<x:worksheet xmlns:x="x"'),
        ],
    ],
    ids=["strict", "empty fill", "formatted to the last column", "no addresses", "prefixes"],
)
def test_what_other_programs_write(changes):
    assert read(edited(workbook(Data=COLUMN), *changes)).values.tolist() == X


def test_a_far_cell_takes_no_room():
    far = b'<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>end</t></is></c></row>'
    data = edited(workbook(Data=COLUMN), (rb"</sheetData>", far + b"</sheetData>"))
    assert read(data).values.tolist() == X  # its corners span 17 billion cells


@pytest.mark.parametrize("margin", [[], [None]])
@pytest.mark.parametrize(
    "footer",
    [
        [["Total", 301.5]],
        [[], ["Mean", 13.2], ["Valid cases", 24], ["Std. error of mean", 0.3]],
        [[], ["Source: survey of 2021"], ["Checked by", "JB"], ["Printed", date(2024, 1, 5)]],
        [[], ["Notes"], ["1) Weighed wet."], ["2) 3 fish escaped."]],
        [[], [None, "n = 24"]],
        [["Exported on 5 January 2024"], ["Page 1 of 1"]],
        [[], ["Total", "=SUM(B2:B25)"], ["Average", "=AVERAGE(B2:B25)"]],
    ],
)
def test_a_footer_is_left_out(footer, margin):
    x = [10 + i / 4 for i in range(24)]
    for labels in [[f"fish {i}" for i in range(24)], range(24)]:
        rows = [["fish", "x"], *zip(labels, x, strict=True), *footer]
        reading = read(workbook(Data=[[*margin, *row] for row in rows]), column="x")
        assert reading.values.tolist() == x and "closing row" in reading.notes[0]


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsx"])
def test_what_libreoffice_writes(kind):
    """Sheet Fish has a title, an error cell, a formula and a footer; Race has durations."""
    data = (DATA / f"libreoffice.{kind}").read_bytes()
    with pytest.raises(Ambiguous, match="sheet='Fish' or sheet='Race'"):
        read(data)
    reading = read(data, column="length")
    assert reading.values.tolist() == [3.5, 3.5, 7, 40]
    assert reading.notes[0] == "Skipped 1 missing value(s), the first on line 6."
    assert read(data, sheet="Race").values.tolist() == [23.5, 15, 1560]


def test_an_ods_formula_with_no_result_is_refused():
    bare = rb'(table:formula="[^"]*") office:value-type="float".*?</table:table-cell>'
    data = edited((DATA / "libreoffice.ods").read_bytes(), (bare, rb"\1/>"))
    with pytest.raises(ValueError, match="Line 7.*no stored result"):
        read(data, column="length")


def test_sheets_that_span_too_much_are_refused_before_they_are_laid_out():
    cell = b'<table:table-cell table:number-columns-repeated="999" office:value-type="float"'
    row = b'<table:table-row table:number-rows-repeated="99999">%b office:value="1"/>' % cell
    ods = (DATA / "libreoffice.ods").read_bytes()
    ods = edited(ods, (rb"</table:table>", row + b"</table:table-row></table:table>"))
    xls = (DATA / "libreoffice.xls").read_bytes()
    corners = b"\0\2\x0e\0" + struct.pack("<IIHH", 0, 65536, 0, 256)
    xls = re.sub(b"\0\2\x0e\0.{12}", lambda _: corners, xls, flags=re.S)
    for data in ods, xls:
        with pytest.raises(ValueError, match="span .* above the limit"):
            read(data)
