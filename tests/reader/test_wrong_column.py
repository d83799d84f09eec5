"""Units, durations, preambles, footers and encodings: no column is chosen for want of another."""

import ast
import re
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from kmodal._reader import Ambiguous

from .asking import every_reading, read

RNG = np.random.default_rng(3)
X = RNG.uniform(11, 58, 24).round(1).tolist()
IDS = {"id": range(1, 25), "bib": RNG.permutation(900)[:24], "runner": RNG.permutation(24) + 101}


def table(delimiter=",", **columns):
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    cells = [
        [f'"{c}"' if delimiter in str(c) != delimiter != " " else str(c) for c in r] for r in rows
    ]
    return "".join(delimiter.join(row) + "\n" for row in cells)


@pytest.mark.parametrize(
    ("form", "unit"),
    [("{} mm", "mm"), ("{}kg", "kg"), ("{} °C", "°C"), ("{}\u00a0µg/m³", "µg/m³"), ("{} m", "m")]
    + [("{} km/h", "km/h"), ("{} sq ft", "sq ft"), ("{} furlongs", "furlong"), ("USD {}", "USD")]
    + [("{} ms", "ms"), ("{} мм", "мм")],
)
@pytest.mark.parametrize(("delimiter", "mark"), [",.", ",,", ";,", "\t."])
def test_a_column_with_one_unit_is_numeric(form, unit, delimiter, mark):
    cells = [form.format(str(x).replace(".", mark)) for x in X]
    names = [f"Site {i}" for i in range(24)]
    for others in [{}, {"site": names}, *({name: ids} for name, ids in IDS.items())]:
        reading = read(table(delimiter if others else ";", **others, size=cells))
        assert (reading.values.tolist(), reading.name) == (X, "size")
        assert f"unit {unit} " in " ".join(reading.notes)
        assert ("Used column 'size'" in " ".join(reading.notes)) == bool(others)


@pytest.mark.parametrize(
    "text",
    [
        "3.5 mm\n1.25 mm\n40 mm",
        "body length\n3.5 mm\n1.25 mm\n40 mm",
        "3.5 mm, 1.25 mm, 40 mm",
        "3.5mm 1.25mm 40mm",
        '["3.5 mm", "1.25 mm", "40 mm"]',
        "id size\n1 3.5 mm\n2 1.25 mm\n3 40 mm",
        "id   size\n1    3.5 mm\n2    1.25 mm\n3    40 mm",
        "2020 sizes\n3.5 mm\nNA\n1.25 mm\n40 mm",
    ],
)
def test_units_in_any_layout(text):
    reading = read(text)
    assert reading.values.tolist() == [3.5, 1.25, 40] and "unit mm" in " ".join(reading.notes)
    assert reading.name != "id"


@pytest.mark.parametrize(
    "write",
    [
        lambda s: str(timedelta(seconds=s)),
        lambda s: str(pd.Timedelta(seconds=s)),
        lambda s: pd.Timedelta(seconds=s).isoformat(),
        lambda s: f"{s // 60}:{s % 60:02}",
        lambda s: f"{s // 60}:{s % 60:02}.0",
        lambda s: f"{s // 60}m {s % 60}s",
        lambda s: f"{s // 60} min {s % 60} sec",
        lambda s: str(timedelta(seconds=s)).removeprefix("0:"),
    ],
)
@pytest.mark.parametrize("longest", [4000, 200_000])
def test_durations_are_read_in_minutes(write, longest):
    seconds = [round(60 * x) for x in X[:-1]] + [longest]
    for others in [{}, {"bib": IDS["bib"]}, {"name": ["Jo Ann"] * 24}]:
        reading = read(table(**others, time=list(map(write, seconds))))
        np.testing.assert_allclose(reading.values * 60, seconds)
        assert "durations in minutes" in " ".join(reading.notes)


def test_short_durations_in_several_units_are_read_in_seconds():
    reading = read("id,wait\n1,250 ms\n2,1.5 s\n3,900 µs\n4,2 s\n5,30 ms")
    np.testing.assert_allclose(reading.values, [0.25, 1.5, 0.0009, 2, 0.03])
    assert "in seconds" in " ".join(reading.notes)


UNREADABLE = {
    "two units": [f"{x} {'mm' if i % 2 else 'cm'}" for i, x in enumerate(X)],
    "errors": [f"{x} ± 0.2" for x in X],
    "feet": [f"5'{i % 12}" for i in range(24)],
    "fractions": [f"{int(x)} 1/2" for x in X],
    "guesses": [f"about {x}" for x in X],
    "prices": [f"Rp {x}" for x in X],
    "bounds": [f"<{x}" for x in X],
    "pressures": [f"{100 + i}/{int(x)}" for i, x in enumerate(X)],
}


@pytest.mark.parametrize("kind", UNREADABLE)
@pytest.mark.parametrize("name", ["id", "age"])
def test_a_column_is_not_chosen_because_the_other_cannot_be_read(kind, name):
    other = list(IDS["id"]) if name == "id" else [int(x) for x in X]
    text = table(**{name: other}, size=UNREADABLE[kind])
    with pytest.raises(Ambiguous, match="'size'"):
        read(text)
    assert [found.values.tolist() for found in every_reading(text)] == [other]
    with pytest.raises(ValueError, match="Line 2|mixes units"):
        read(text, column="size")


@pytest.mark.parametrize("name", IDS)
@pytest.mark.parametrize("cell", ["2024-03-05", "tall", "NA", ""])
def test_ids_are_not_chosen_whatever_stands_beside_them(name, cell):
    with pytest.raises(Ambiguous, match="look like ids"):
        read(table(**{name: IDS[name]}, size=[cell] * 24))


@pytest.mark.parametrize(
    "label",
    ["2024-03-{:02}", "{}/3/2024", "{} Mar", "2024-03-05 10:{:02}:00", "10:{:02}:00", "{}A", "S{}"]
    + ["{} Main Street", "20{:02}-Q1", "20{:02}-99", "{} s", "001-{}", "9:{:02} AM", "2024-{:02}"],
)
def test_dates_codes_and_clocks_beside_a_measurement_raise_no_question(label):
    reading = read(table(when=[label.format(i) for i in range(1, 13)], size=X[:12]))
    assert reading.values.tolist() == X[:12] and reading.notes == ("Used column 'size', of 2.",)


@pytest.mark.parametrize("every", [2, 3])
def test_regular_gaps_do_not_hide_a_unit(every):
    cells = [f"{X[i % 24]} mm" if i % every else "" for i in range(200 * every - 1)]
    assert read(table(id=range(len(cells)), size=cells)).name == "size"


def test_a_unit_beside_another_measurement_is_a_question():
    text = table(mass=X[::-1], size=[f"{x} mm" for x in X])
    assert [found.values.tolist() for found in every_reading(text)] == [X[::-1], X]


@pytest.mark.parametrize("odd", ["2 cm", "2"])
@pytest.mark.parametrize("at", [0, 12, 23])
def test_one_cell_in_another_unit_is_refused(odd, at):
    cells = [f"{x} mm" for x in X]
    cells[at] = odd
    for others in [{}, {"id": IDS["id"]}]:
        with pytest.raises(ValueError, match=f"(?i)line {at + 2}"):
            read(table(**others, size=cells))


@pytest.mark.parametrize(
    "word", ["about 3.6", "ca. 4", "etwa 3.6", "~3", "3.6?", "n.d.", "unknown"]
)
@pytest.mark.parametrize("others", [{}, {"site": "abcdefghijklmnopqrstuvwxy"}, {"id": range(25)}])
def test_text_right_under_the_header_is_refused(word, others):
    text = table(**others, size=[word, *X])
    with pytest.raises(ValueError, match=f"Line 2: {re.escape(repr(word))}"):
        read(text, column="size")
    assert read(text, column="size", missing=word).values.tolist() == X


def follow(content, **options):
    """Read, and do as the errors say, until there are numbers."""
    for _ in range(3):
        try:
            return read(content, **options)
        except Ambiguous:
            raise
        except ValueError as error:
            advice = re.findall(r"(skip|missing)=(\d+|\[.*\]|'[^']*')", str(error))
            assert advice, error
            options[advice[-1][0]] = ast.literal_eval(advice[-1][1])
    raise AssertionError(f"{options} did not help")


PREAMBLES = [
    "Run 7\n\nTolerance|2.5E-04\n\n",
    "gain|2\noffset|0.5\n",
    "Setting|Value\ngain|2\noffset|0.5\n\n",
    "Setting|Value\ngain|2\noffset|0.5\n",
    "Scale 4\n2024|3|5\n\n",
    "24\n",
    "[head]\nrate=50\npoints: 24\nrange|0|100|g\n[data]\n",
    "".join(f"setting{i}|{i / 4}\n" for i in range(70)) + "\n",
    "Source|df|Sum|Mean\nBetween|1|3.5|3.5\nWithin|22|9.1|0.4\n\n",
]


@pytest.mark.parametrize("preamble", PREAMBLES)
@pytest.mark.parametrize("delimiter", [",", ";", "\t", "    "])
@pytest.mark.parametrize("names", [("lot", "mass"), ("lot", "mass", "heat")])
def test_a_preamble_with_numbers_hides_no_column(preamble, delimiter, names):
    columns = dict(zip(names, [[i % 3 for i in range(24)], X, X[::-1]], strict=False))
    text = preamble.replace("|", delimiter) + table(delimiter, **columns)
    with pytest.raises(Ambiguous) as doubt:
        follow(text)
    assert tuple(doubt.value.choices) == names
    assert follow(text, column="mass").values.tolist() == X


def test_a_label_before_the_names_is_no_column():
    rows = "".join(f"{i % 2:>12}{x:>12}\n" for i, x in enumerate(X))
    found = every_reading(f"Spread of all  4.0E-02\n\nData:    lot        mass\n{rows}")
    assert [reading.name for reading in found] == ["lot", "mass"] and found[1].values.tolist() == X


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1250", n) for n in ["Długość", "Výška těla", "Hőmérséklet", "Čas"]]
    + [("cp1251", n) for n in ["Длина", "Вес, кг", "Рост"]]
    + [("cp1252", n) for n in ["Größe", "Durée", "Año", "Høyde", "Área m²", "µg"]],
)
def test_a_guessed_encoding_is_named_when_a_name_depends_on_it(encoding, name):
    data = table(";", **{name: X}).encode(encoding)
    reading = read(data)
    assert "Guessed the encoding cp125" in reading.notes[0]
    assert reading.name == name or name in [
        "Hőmérséklet",
        "Čas",
        "Výška těla",
    ]  # these pass for Western
    assert read(data, encoding=encoding).notes == ()
    with pytest.raises(Ambiguous, match="Guessed the encoding"):
        read(table(";", **{name: X}, other=X).encode(encoding))
    assert "Guessed" not in str(read(table(";", who=[name] * 24, x=X).encode(encoding)).notes)
