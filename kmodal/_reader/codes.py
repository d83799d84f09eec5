"""Numbers that probably stand for a missing value, such as 9999 or -3.4e38.

Such a code is far outside the other values, and is made of nines or is the limit of a number type.
"""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._base.types import Floats
from .numbers import Cell, value
from .options import Options

MIN_VALUES = 8  # fewer do not show what "far outside" means
MOST_CODES = 4  # that are looked for at each end of the data
HUGE = 1e18  # a larger code is often written with fewer digits, as -3.4e38 for -3.4028235e38

_WHOLE_NINES = re.compile(r"9|9+[789]")  # surveys also use 97 and 98, as for "refused"
_OTHER_NINES = re.compile(r"9\.9+0*e\+\d+")
_LIMITS = [2.0**bits for bits in (7, 8, 15, 16, 31, 32)]
_HUGE_LIMITS = [2.0**63, 2.0**64, 9.96921e36, 3.4028235e38, 1.7976931e308]  # the third is netCDF's


def note_codes(values: Floats, cells: Sequence[Cell]) -> list[str]:
    """A warning that names the likely codes, and says how to leave them out. NaN is passed over."""
    distinct, first, counts = np.unique(values, return_index=True, return_counts=True)
    size = int(np.isfinite(distinct).sum())
    if counts[:size].sum() < MIN_VALUES:
        return []
    low = _count_codes(distinct[:size])
    high = size - _count_codes(distinct[low:size][::-1])
    if high - low < 2:
        return []
    found = [
        i
        for i in [*range(low), *range(high, size)]
        if _is_far(float(distinct[i]), counts[i], float(distinct[low]), float(distinct[high - 1]))
    ]
    if not found:
        return []
    marks = [_as_option(cells[first[i]], float(distinct[i])) for i in found]
    listed = " and ".join(
        f"{mark} ({'once' if counts[i] == 1 else f'{counts[i]:,} times'})"
        for mark, i in zip(marks, found, strict=True)
    )
    return [
        f"Read {listed} as data, far from the other values. If that is a code for a missing "
        f"value, pass missing={marks if marks[1:] else marks[0]!r}."
    ]


def is_declared(values: Floats, decimal: str, options: Options) -> NDArray[np.bool_]:
    """Which of the values the option `missing` names, however it spells them."""
    named = np.zeros(len(values), dtype=bool)
    for mark in options.missing:
        code = value(mark, decimal)
        if (code := value(mark, ".") if code is None else code) is None:
            continue
        if abs(code) > HUGE:
            named |= abs(values / code - 1) < 0.01 if np.isfinite(code) else False
        else:
            named |= values == code
            if code % 1:  # as an array of single precision stores it
                named |= values == float(np.float32(code))
    return named


def _count_codes(ends: Floats) -> int:
    """How many of the first few values look like codes."""
    looks = [_looks_like_a_code(abs(float(number))) for number in ends[:MOST_CODES]]
    return [*looks, False].index(False)


def _looks_like_a_code(size: float) -> bool:
    if size > HUGE and any(abs(size / limit - 1) < 0.01 for limit in _HUGE_LIMITS):
        return True
    if any(limit - size in (0, 1) for limit in _LIMITS):
        return True
    is_whole = size % 1 == 0
    if is_whole and _WHOLE_NINES.fullmatch(f"{size:.0f}"):
        return True
    # 99.9 and 9.99e9 are codes, but 9990 is an ordinary round number
    return (size > 1e9 or not is_whole) and bool(_OTHER_NINES.fullmatch(f"{size:.6e}"))


def _is_far(code: float, count: int, low: float, high: float) -> bool:
    """Whether a value is far from the range of the rest. A single one must be farther."""
    is_only_negative = code < 0 <= low and (count > 1 or code <= -99)
    distance = max(low - code, code - high)
    return is_only_negative or distance > max(1, (high - low) * (0.5 if count > 1 else 3))


def _as_option(cell: Cell, number: float) -> str | float:
    """What to pass as `missing`: the number, or the cell's text if that has a decimal comma."""
    if isinstance(cell, str) and value(cell, ".") != number:
        return str(cell)
    return int(number) if number % 1 == 0 and abs(number) < 1e15 else float(f"{number:.8g}")
