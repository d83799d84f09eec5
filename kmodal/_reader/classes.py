"""The labels of a frequency table to the edges of its classes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .numbers import ABOVE, BELOW, NUMBER, Cell, as_text, is_date, is_number, pick_evenly
from .options import quote

_UNIT = r"(?:\s*(?!(?:to|and|or)\b)(?:[^\W\d_]{1,10}\.?|[%°€$£]))"
_LOW, _HIGH = (rf"[$€£]?\s*(?P<{end}>{NUMBER}|[+-]?inf){_UNIT}??" for end in ("low", "high"))
_TO = r"(?:[-–—~]|\.\.\.?|->|(?<= )(?:to|through|and|bis|à|a|tot|do|до))"
_LESS = rf"(?:<=?|≤)\s*[^\W\d]+\s*(?:<=?|≤)|{_TO}?\s*(?:<|under|unter|less than)"
_MORE = "over|above|up|more|older|higher|mehr|plus"
_FORMS = [
    re.compile(rf"(?:[^\W\d_]+:? ){{0,2}}?{form}{_UNIT}{{0,2}}", re.IGNORECASE)
    for form in (
        rf"(?P<exact>[(\[\]])\s*{_LOW}\s*(?:,\s|;|,(?!.*[,;]))\s*{_HIGH}\s*[)\]\[]",
        rf"{_LOW}\s*(?P<exact>{_LESS})\s*{_HIGH}",
        rf">?\s*{_LOW}\s*{_TO}\s*{_HIGH}",
        rf"{_LOW}\s*(?:[-–]$|\+|plus|(?:and|or|&|und|et) (?:{_MORE}))",
        rf"{_HIGH}\s*(?:and|or|&) (?:under|below|less|fewer|younger|lower)",
        rf"(?:{ABOVE})\s*{_LOW}",
        rf"(?:{BELOW})\s*{_HIGH}",
    )
]


class Bounds(NamedTuple):
    """A class's ends as they are written, '' if open. '10-14' is not `exact`: 15 may follow."""

    low: Cell
    high: Cell
    exact: bool = False


def bounds(cell: Cell) -> Bounds | None:
    """The ends of a label such as '10-14', '10 to under 15', '(0, 3]' or '65+'."""
    if not isinstance(cell, str) or len(cell) > 80 or is_number(cell) or is_date(cell):
        return None
    found = next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None)
    if not found:
        return None
    parts = {key: end for key, end in found.groupdict().items() if "inf" not in end.lower()}
    ends = Bounds(parts.get("low", ""), parts.get("high", ""), "exact" in parts)
    written = [end for end in ends[:2] if end]
    return ends if written and all(map(is_number, written)) else None


def holds_classes(cells: Sequence[Cell]) -> bool:
    """Whether the labels are mostly classes, or whole numbers that some classes continue."""
    probe = [cell for cell in [*pick_evenly(cells, 50), *cells[-3:]] if re.search(r"\d", str(cell))]
    found = [ends for ends in map(bounds, probe) if ends]
    singles = sum(as_text(cell).isdecimal() for cell in probe)
    opened = {ends for ends in found if "" in ends}  # '<0.1' and '<0.5' alone are no classes
    is_closed = singles or len(opened) < len(set(found))
    return (
        bool(found and is_closed) and len(opened) < 4 and len(found) + singles > 0.75 * len(probe)
    )


def find_edges(
    labels: Sequence[Cell], ends: Floats, counts: Floats, exact: bool, is_age: bool
) -> tuple[Floats, Floats]:
    """Counts and edges, as `np.histogram` returns them. A gap becomes a class that holds nothing.

    '10-14' before '15-19' holds what rounds to those numbers, so runs from 9.5 to 14.5. An age
    is rounded down, so there it runs from 10 to 15.
    """
    ends, first, which = np.unique(ends, axis=0, return_index=True, return_inverse=True)
    (low, high), names = ends.T.copy(), [as_text(labels[i]) for i in first]
    if len(scales := {"".join(re.findall(r"\d ?([kKMG])\b", name)[-1:]) for name in names}) > 1:
        raise ValueError(f"Only some classes end in {max(scales)}. Write their numbers in full.")
    last_digit = 10.0 ** -max(map(len, ["", *re.findall(r"\d[.,](\d+)", " ".join(names))]))
    gaps, widths = low[1:] - high[:-1], high - low
    is_inner = np.isfinite(widths[1:] + widths[:-1])
    step = 1 if 0 in widths else min(gaps[is_inner], default=gaps.max(initial=0))
    if not exact and (0 in widths or 0 < step <= max(1.001 * last_digit, widths.min() / 4)):
        below = 0 if is_age and step == 1 else step / 2
        low, high = low - below, high + step - below
    # 'under 5' and 'over 64' begin where their neighbours end, on whichever side 5 or 64 falls
    meet = abs(low[1:] - high[:-1]) <= np.where(is_inner, 1e-6, 1.001) * max(step, last_digit)
    low[1:][meet] = high[:-1][meet] = np.where(np.isinf(widths[:-1]), low[1:], high[:-1])[meet]
    for i in np.flatnonzero((low >= high) | np.append(high[:-1] > low[1:], False))[:1]:
        widest = names[i + widths[i : i + 2].argmax()] if widths[i] > 0 else names[i]
        raise ValueError(
            f"The class {quote(widest)} overlaps another, or runs backwards. Correct it, or leave "
            f"it out with missing={widest!r}."
        )
    edges = np.union1d(low, high)
    totals = np.bincount(edges.searchsorted(low)[which.ravel()], counts, len(edges) - 1)
    return totals.astype(float), edges
