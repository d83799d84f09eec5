"""Closing rows that hold the mean, the sum or another statistic of the rows above them.

They are recognised by their values, so their labels may be in any language, or absent. A real
value can equal the mean by chance, so we estimate that chance and require it to be small.
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._base.types import Floats
from .numbers import Cell, Measured, as_text, is_mistyped, is_number, is_text, value
from .options import Options
from .table import PROBE, Row, Table, cells_of

MOST_ROWS = 12  # of statistics under one table
MOST_COLUMNS = 20  # whose labels and digits are compared
MIN_DATA_ROWS = 3
NEIGHBOURS = 5  # values that estimate the density of a column at one place
# The largest chance of a coincidence at which rows are left out. It depends on how many of two
# signs set them apart from the data: a blank line above them, and their labels or their digits.
MAX_CHANCE = 1e-4, 0.03, 0.5
# The same for a warning: with no sign, with only a label that is new, and with a sign.
MAX_CHANCE_TO_WARN = 0.002, 0.02, 0.3


def find_summary(table: Table, numeric: list[int], options: Options) -> int:
    """The position of the first closing row of statistics, or the number of rows if there is none.

    A last row that may be a statistic, but may also be data, gets a note.
    """
    size = len(table.rows)
    if size <= MIN_DATA_ROWS:
        return size
    decimal = options.decimal or table.decimal or "."
    column = cache(lambda j: _floats(table, j, decimal))

    def chance(i: int, start: int, is_apart: bool) -> float | None:
        """That row i matches the statistics of the rows above `start`. None if it does not."""
        row, product = table.rows[i], 1.0
        for j in [j for j in numeric if j < len(row) and value(row[j], decimal) is not None]:
            factor = _chance(column(j)[:start], column(j)[i], _step(row[j], decimal), is_apart)
            if factor is None:
                return None
            product *= factor
        return product

    step = cache(lambda cell: _step(cell, decimal) if is_number(cell) else np.inf)
    sure, doubts = [], []
    for start in range(max(MIN_DATA_ROWS, size - MOST_ROWS), size):
        data, rows = table.rows[max(0, start - PROBE) : start], table.rows[start:]
        odd_labels = _odd_labels(data, rows, numeric, options)
        is_unlike = (odd_labels | _more_decimals(data, rows, numeric, step)).all()
        has_gap = _follows_a_gap(table, start)
        signs = int(is_unlike) + has_gap
        # Equal rows are a run of one value, as in a sorted column, and not different statistics.
        if not is_unlike and (_repeats(rows, numeric) or chance(size - 1, start, has_gap) is None):
            continue
        chances = [chance(i, start, signs > 0) for i in range(start, size)]
        matched = [c for c in chances if c is not None]
        # Under labels of their own, a few rows may hold statistics that we do not compute.
        if len(matched) == len(rows) or (is_unlike and 2 * len(matched) > len(rows)):
            has_new_label = any(is_text(c, options) for c in set(rows[0]).difference(*data))
            if (joint := np.prod(matched)) < MAX_CHANCE[signs]:
                sure.append((signs, -joint, start))
            elif joint < MAX_CHANCE_TO_WARN[2 if signs else has_new_label]:
                doubts.append((start, "equal the sum, the mean or another statistic of the rest"))
        elif odd_labels.all() and (has_gap or (2 <= len(rows) <= 4 and start > MOST_ROWS)):
            doubts.append((start, "look unlike the rest"))  # the data may have been edited since
    if sure:
        return max(sure)[2]
    for start, why in doubts[:1]:
        table.notes.append(
            f"Read the rows from line {table.lines[start]} on as data, though they {why}. If they "
            "are a summary, delete them."
        )
    return size


def _repeats(rows: list[Row], numeric: list[int]) -> bool:
    numbers = [tuple(row[j] for j in numeric if j < len(row)) for row in rows]
    return len(set(numbers)) < len(numbers)


def _floats(table: Table, j: int, decimal: str) -> Floats:
    cells = table.column(j)
    if decimal == ".":
        try:
            return np.array(cells, dtype=float)  # many times as fast, if all are plain numbers
        except ValueError:
            pass
    return np.array([value(cell, decimal) for cell in cells], dtype=float)


def _step(cell: Cell, decimal: str) -> float:
    """The place value of the last digit that is written: 0.01 for '49.90'."""
    cell = cell.number if isinstance(cell, Measured) else cell
    mark = decimal if isinstance(cell, str) else "."
    digits = re.search(rf"\d*(?:[{mark}](\d*))?(?:[eE]([-+]?\d{{1,3}}))?\D*$", as_text(cell)[-60:])
    assert digits is not None
    return float(f"1e{int(digits[2] or 0) - len(digits[1] or '')}")


def _chance(data: Floats, number: float, step: float, is_apart: bool) -> float | None:
    """The chance of a coincidence as rare as `number`, or None if that equals no statistic."""
    data = data[np.isfinite(data)]
    if len(data) < MIN_DATA_ROWS or max(abs(data).max(), abs(number), step) > 1e100:
        return None
    step = max(step, 1e-9 * abs(number), 1e-100)  # other programs round their sums differently
    sd, n = data.std(ddof=1), len(data)
    statistics = np.array([data.sum(), data.mean(), sd, data.std(), sd**2, data.var(), sd / n**0.5])
    if is_apart:  # elsewhere these would too often be real values
        quartiles = np.quantile(data, [0, 0.25, 0.5, 0.75, 1])
        statistics = np.append(statistics, [*quartiles, np.ptp(data), n])
    if abs(statistics - number).min() > 0.501 * step:
        return None
    own = _probability(data, number, step)
    places = np.unique(np.round(statistics / step)) * step
    others = [_probability(data, place, step) for place in places if abs(place - number) > step / 2]
    return min(1.0, own + sum(other for other in others if other <= own))


def _probability(data: Floats, place: float, step: float) -> float:
    """That one more value is written as `place`, estimated from its nearest neighbours."""
    distances = abs(data - place)
    rank = min(NEIGHBOURS, len(data)) - 1 if data.min() <= place <= data.max() else 0
    reach = max(np.partition(distances, rank)[rank], step / 2)
    estimate = float((distances <= reach).mean() * step / (2 * reach))
    # A small number with few digits, such as a count of 2, is never a rare value.
    return estimate if place > data.max() else max(estimate, step / (2 * (abs(place) + step)))


def _follows_a_gap(table: Table, i: int) -> bool:
    """Whether a blank line is above row i, in a table that has few of them."""
    gaps = np.diff(table.lines[max(0, i - PROBE) : i + 1]) > 1
    return bool(gaps[-1] and gaps[:-1].mean() < 0.25)


def _more_decimals(
    data: list[Row], rows: list[Row], numeric: list[int], step: Callable[[Cell], float]
) -> NDArray[np.bool_]:
    """For each of `rows`, whether it has a number with more decimals than any of the `data`."""
    found = np.zeros(len(rows), dtype=bool)
    for j in numeric[:MOST_COLUMNS]:
        finest = min(map(step, cells_of(data, j)))
        found |= [step(cell) < finest < np.inf for cell in cells_of(rows, j)]
    return found


def _odd_labels(
    data: list[Row], rows: list[Row], numeric: list[int], options: Options
) -> NDArray[np.bool_]:
    """For each of `rows`, whether it has a label of a kind that the `data` do not have."""
    found = np.zeros(len(rows), dtype=bool)
    for j in range(min(len(data[-1]), MOST_COLUMNS)):
        if j in numeric:
            found |= [is_text(c, options) and not is_mistyped(c) for c in cells_of(rows, j)]
        else:
            found |= _new_labels(cells_of(data, j), cells_of(rows, j))
    return found


def _new_labels(above: list[Cell], below: list[Cell]) -> list[bool]:
    """Which labels are of a new kind: empty, without the usual digits, or none of the usual few."""
    counts = Counter([*above, *below])
    all_have_digits = all(re.search(r"\d", as_text(label)) for label in set(above))
    repeat = 2 * len(set(above)) <= len(above)
    return [
        "" not in above
        if label == ""
        else counts[label] == 1
        and (repeat or (all_have_digits and not re.search(r"\d", str(label))))
        for label in below
    ]
