"""What a cell holds, and the value of a number in either convention for its marks."""

import re
from collections.abc import Iterable, Sequence

from .options import Ambiguous, Options, quote

Cell = str | float  # text files have no floats

NUMBER = r"[-+−]?(?:\d+(?:[.,'’ \u00a0\u202f]\d+)*|\.\d+)(?:[eE][-+]?\d+)?"  # loosely
BELOW = r"<=?|≤|under|below|less than|fewer than|up to|at most|unter|bis|moins de"
ABOVE = r">=?|≥|over|above|more than|greater than|at least|über|ab|plus de"
_ROUGHLY = r"≈|~|about|approx\.?|approximately|around|roughly|nearly|almost|circa|ca?\.|ca|est\.?"
_MISTYPED = re.compile(
    rf"(?:{BELOW}|{ABOVE}|{_ROUGHLY})?[(+-]*\s*(?:[.,$€£]?\d|inf(inity)?$|∞)", re.IGNORECASE
)
_DATE = re.compile(
    r"\d{4}([-/.])\d\d?\1\d\d?(?!\d)|\d\d?([-/.])\d\d?\2\d\d"
    r"|(19|20)\d\d(-\d\d|/\d+|[ -]?[WQM]\d+)$|\d\d?/\d{4}$|.*\d ?[ap]m$"
    r"|(.*[\d\s-])?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?(?![a-z])",
    re.IGNORECASE,
)

CONVERT_DATES = (
    "To fit dates, load the table with pandas and convert their column to days since 1970: "
    "x = (pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz='UTC')) / pd.Timedelta(days=1)"
)

_LONGEST = 1000  # characters; a longer cell is no number, and would be slow to clean

_MISSING = {"", "-", "--", "---", "\u2013", "\u2014", ".", "..", "?", "*", "\\n"}
_MISSING |= {"na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "nil", "missing"}
_MISSING |= {"#n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#null!", "#name?"}

_SPELLING = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '")
_SPELLING |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width forms
_WRAPPING = re.compile(r"""^(?:="|')|["']$|\s+#.*""")  # a spreadsheet's text marks, or a comment
_UNIT = re.compile(r"\s*([$€£¥₹%°])\s*")


def _grammar(point: str, groups: str) -> re.Pattern[str]:
    """Digits, grouped by threes or in the Indian way, then a fraction and an exponent."""
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{groups}])(?:\d{{3}}(?P=by))*\d{{3}}"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if "," in groups else ""
    mantissa = rf"(?:\d+|{grouped}{indian})(?:[{point}]\d*)?|[{point}]\d+"
    return re.compile(rf"[+-]?(?:{mantissa})(?:[eE][+-]?\d+|[dD][+-]\d+)?")


_GRAMMAR = {".": _grammar(".", ",' "), ",": _grammar(",", ".' ")}
_TO_PYTHON = {".": str.maketrans("dD", "ee", ",' "), ",": str.maketrans(",dD", ".ee", ".' ")}
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?")


class Measured(str):
    """A cell's text, with its `number` and the `unit` that its whole column has."""

    __slots__ = "number", "unit"
    number: Cell
    unit: str

    def __new__(cls, text: str, number: Cell, unit: str) -> "Measured":
        self = super().__new__(cls, text)
        self.number, self.unit = number, unit
        return self


def pick_evenly(cells: Sequence[Cell], count: int) -> list[Cell]:
    """At most `count` cells, from all along a column."""
    return list(cells[:: len(cells) // count + 1])


def is_missing(cell: Cell, options: Options) -> bool:
    word = as_text(cell).casefold()
    return word in _MISSING or word in options.missing


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_PLAIN.fullmatch(cell) or readings(cell))


def is_text(cell: Cell, options: Options) -> bool:
    return not is_number(cell) and not is_missing(cell, options)


def is_mistyped(cell: Cell) -> bool:
    """Whether text is more like a number than a word: '<0.1', 'about 3', '12 kg', 'inf'."""
    return bool(_MISTYPED.match(as_text(cell)))


def is_date(text: str) -> bool:
    return bool(_DATE.match(text[:60]))


def unit(cell: Cell) -> str:
    """The unit of a number, or its currency, percent or degree sign."""
    if isinstance(cell, Measured):
        return cell.unit
    found = _UNIT.search(cell) if isinstance(cell, str) else None
    return found[1] if found else ""


def value(cell: Cell, decimal: str) -> float | None:
    """The number in a cell, or None if it holds none that is written with this decimal mark."""
    if isinstance(cell, Measured):
        cell = cell.number
    if not isinstance(cell, str) or (decimal == "." and _PLAIN.fullmatch(cell)):
        return float(cell)
    if len(cell) > _LONGEST:
        return None
    if not _GRAMMAR[decimal].fullmatch(cell):
        cell = _WRAPPING.sub("", cell.translate(_SPELLING))
        sign = _UNIT.search(cell)
        if sign and (cell[: sign.start()] in ("", "-", "+") or sign.end() == len(cell)):
            cell = cell[: sign.start()] + cell[sign.end() :]
        if not _GRAMMAR[decimal].fullmatch(cell):
            return None
    return float(cell.translate(_TO_PYTHON[decimal]))


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that suits it."""
    return {mark: number for mark in ".," if (number := value(cell, mark)) is not None}


def find_decimal(cells: Sequence[Cell], elsewhere: str, delimiter: str | None) -> str:
    """The decimal mark of a column, from its cells or else the mark `elsewhere` in its table."""
    cells = [cell.number if isinstance(cell, Measured) else cell for cell in cells]
    if mark := proven_decimal(cells):
        return mark
    doubtful = [cell for cell in cells if isinstance(cell, str) and not cell.isdecimal()]
    doubtful = [cell for cell in doubtful if len(set(readings(cell).values())) == 2]
    if not doubtful:
        return "."
    example = as_text(doubtful[0])
    has_comma = any("," in as_text(cell) for cell in doubtful)
    # Other columns can confirm a decimal mark. They never turn one into a thousands mark, since
    # tables are pasted together from several sources.
    if all(elsewhere and elsewhere in as_text(cell) for cell in doubtful):
        return elsewhere
    if not (has_comma or elsewhere or delimiter == ";" or _like_thousands(cells, doubtful)):
        return "."
    raise Ambiguous(f"{quote(example)} could have decimals or thousands.", decimal_choices(example))


def decimal_choices(example: str) -> dict[str, dict[str, str]]:
    return {
        f"{example} means {number:.15g}": {"decimal": mark}
        for mark, number in readings(example).items()
    }


def proven_decimal(cells: Iterable[Cell]) -> str:
    """The mark shown by the first cell that can be read in only one way, or ''."""
    for cell in cells:
        if isinstance(cell, str) and not cell.isdecimal() and len(marks := readings(cell)) == 1:
            return next(iter(marks))
    return ""


def _like_thousands(cells: Sequence[Cell], dotted: Sequence[Cell]) -> bool:
    """Whether 1.250 stands among whole numbers in a way that no decimal format would print."""
    whole = [abs(readings(cell).get(".", 0)) for cell in cells if "." not in as_text(cell)]
    if not any(whole):
        return False
    largest = max(abs(readings(cell)["."]) for cell in dotted)
    return max(whole) > largest or any(as_text(cell).endswith("0") for cell in dotted)
