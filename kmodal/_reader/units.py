"""Columns whose numbers carry a unit, or are durations.

One cell proves nothing, since '2020 sales' may be a name. So a column is judged as a whole.
"""

import re
from collections import Counter
from collections.abc import Sequence

from .numbers import NUMBER, Cell, Measured, is_date, is_number, pick_evenly

_WORD = r"(?:[^\W\d_]|[°%‰/·℃℉])[\w°%/·^.*⁻-]{0,14}"
_UNIT = rf"{_WORD}(?: (?:per |/ )?[^\W\d_]{{1,10}}(?:-\d)?)?"
_CURRENCY = r"[A-Z]{1,2}\$|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|Rs\.?|kr\.?"
_QUANTITY = re.compile(rf"({_CURRENCY})?\s*({NUMBER})\s*({_UNIT}|[\"′″])?")
SUFFIX = re.compile(rf"(?<=\d)[ \u00a0\u202f]?({_UNIT})(?=\"? *(?:[,;|\t]|$))")

_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d|\d(?=:))(?::([0-5]?\d))?([.,]\d+)?")
_SECONDS = {"d": 86400.0, "day": 86400, "h": 3600, "hr": 3600, "hour": 3600, "m": 60, "min": 60}
_SECONDS |= {"minute": 60, "s": 1, "sec": 1, "second": 1, "ms": 1e-3, "µs": 1e-6, "μs": 1e-6}
_SECONDS |= {"us": 1e-6, "ns": 1e-9}
_PART = re.compile(rf"(\d+(?:\.\d+)?) ?({'|'.join(sorted(_SECONDS, reverse=True))})s?(?![a-z]),? ?")


def with_units(cells: Sequence[Cell]) -> Sequence[Cell]:
    """The same cells, as `Measured` if nearly all of them have one unit, or are durations."""
    filled = pick_evenly([cell for cell in cells if cell != ""], 200)
    probe = [c for c in filled if not isinstance(c, str) or re.search(r"\d", c)]
    probe = probe[len(probe) // 4 :]  # titles and names come first
    words = [cell for cell in probe if isinstance(cell, str) and not is_number(cell)]
    if len(words) < 2 or 2 * len(words) <= len(probe):
        return cells
    units = Counter(filter(None, map(unit_of, words)))
    if units and (top := units.most_common(1)[0])[1] >= 0.9 * len(words):
        marked = list(map(_quantity, cells))
        first = next(i for i, cell in enumerate(marked) if cell and cell.unit == top[0])
        return [
            *cells[:first],
            *(m or c for m, c in zip(marked[first:], cells[first:], strict=True)),
        ]
    if 2 * sum(seconds(cell) is not None for cell in words) <= len(words):
        return cells
    unit, size = "minutes", 60
    if all(cell.count(":") == 1 for cell in words):
        unit = "minutes (hours, if they are h:mm)"
    elif not any(re.search(r":|\d ?(?:[dh]|m(?!s))", cell.lower()) for cell in words):
        unit, size = "seconds", 1
    times = zip(cells, map(seconds, cells), strict=True)
    return [c if time is None else Measured(str(c), time / size, unit) for c, time in times]


def unit_of(cell: Cell) -> str:
    """The unit in one cell, or ''. It counts only if the rest of the column has it too."""
    found = _quantity(cell)
    return found.unit if found and not (is_date(found) or is_number(cell)) else ""


def _quantity(cell: Cell) -> Measured | None:
    found = _QUANTITY.fullmatch(cell) if isinstance(cell, str) and len(cell) < 100 else None
    if not found or bool(found[1]) == bool(found[3]) or not is_number(found[2]):
        return None
    unit = (found[1] or found[3]).replace("inches", "inch")
    is_plural = len(unit) > 3 and unit.isalpha()  # so that '1 day' and '2 days' agree
    return Measured(found[0], found[2], unit.removesuffix("s") if is_plural else unit)


def seconds(cell: Cell) -> float | None:
    """The length of '1:23:30', '23:30.5', '2 days 01:23:30', '1h 23m' or 'PT23M30S'."""
    if not isinstance(cell, str) or len(cell) > 100:
        return None
    sign, text = -1 if cell.startswith("-") else 1, cell.removeprefix("-")
    if (clock := _CLOCK.fullmatch(text)) and not (clock[1] and sign < 0):
        days, first, second, third, fraction = clock.groups("")
        hours, minutes, rest = (first, second, third) if third or days else (0, first, second)
        whole = ((int(days or 0) * 24 + int(hours)) * 60 + int(minutes)) * 60
        return sign * (whole + float(f"{rest or 0}{fraction.replace(',', '.')}"))
    if iso := re.fullmatch(r"P(\d+D)?T(\w.*)", text):
        text = "".join(iso.groups("")).lower()
    if not text or _PART.sub("", text):
        return None
    return sign * sum(float(number) * _SECONDS[unit] for number, unit in _PART.findall(text))
