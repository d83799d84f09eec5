"""Whether a table holds values, or classes, with how often each was seen."""

import re
from typing import NamedTuple

import numpy as np

from .classes import bounds, holds_classes
from .numbers import Measured, as_text, is_date, pick_evenly
from .options import loose_name
from .table import Table

ID = re.compile(
    r"(.*[ .])?(id|index|idx|no\.?|nr\.?|#)|bib|row|rownames|rank|serial|subject|participant"
    r"|unnamed: 0"
)
_COUNT = re.compile(
    r"^(n|f|no\.?|number|total)$|counts?\b(?<!account)(?<!discount)|\bfreq|\b(number|no\.?) of"
    r"|tally|occurrences|population|people|persons|cases|anzahl|häufigkeit|effectif|frecuencia"
)
_SHARE = re.compile(r"\bcum|\brel|%|percent|share|proportion|fraction|density")
_MOST_COLUMNS = 30


class Choice(NamedTuple):
    """The positions of the values, and of their counts or weights.

    If `spans`, the values are the lower ends of classes, and the next column has the upper ends.
    """

    values: int
    tally: int | None = None
    spans: bool = False


def frequency_tables(
    table: Table, columns: list[int], numeric: list[int], tally: int | None
) -> dict[Choice, bool]:
    """Each way to read the table as values with counts, and whether it is certain."""
    columns, numeric = columns[:_MOST_COLUMNS], numeric[:_MOST_COLUMNS]
    classes = [j for j in columns if j != tally and holds_classes(table.column(j))]
    pairs = [j for j in columns if {j, j + 1} <= {*numeric} and spans(table, j)]
    if tally is not None:
        return {Choice(j, tally, j in pairs): True for j in classes or pairs}
    offers = {}
    distinct = [j for j in columns if len({*(c := table.column(j)[:2000])}) == len(c)]
    for k in numeric:
        name = loose_name(table.names[k])
        counts = (
            table.first_counts(k) if classes or pairs or is_counts(name) else table.first_numbers(k)
        )
        if (counts < 0).any() or (counts % 1).any() or isinstance(table.column(k)[-1], Measured):
            continue
        named = is_counts(name)
        for j in classes or pairs:
            if k not in (j, j + (j in pairs)) and (named or j in distinct):
                is_sure = j in distinct and (named or not (name or j in numeric))
                offers[Choice(j, k, j in pairs)] = is_sure
        for j in [] if classes or pairs else [j for j in distinct if j != k and j in numeric]:
            steps = np.diff(table.first_numbers(j))
            is_sorted = (steps > 0).all() or (steps < 0).all() or (np.diff(counts) <= 0).all()
            is_bare = len(numeric) == 2 and len(steps) > 3 and ":" not in str(table.column(j)[0])
            is_likely = named or (is_bare and is_sorted and not ID.fullmatch(name))
            if is_likely and not ID.fullmatch(loose_name(table.names[j])):
                offers[Choice(j, k)] = False
    return offers


def is_counts(name: str) -> bool:
    return bool(_COUNT.search(loose_name(name))) and not _SHARE.search(loose_name(name))


def is_shares(table: Table, j: int, labels: int) -> bool:
    """Whether column j may hold frequencies, though they or their `labels` cannot be read so."""
    cells = [as_text(cell) for cell in pick_evenly(table.column(labels), 200)]
    ranges = {cell for cell in cells if len(re.findall(r"\d+", cell)) > 1 and not is_date(cell)}
    name = loose_name(table.names[j])
    if not holds_classes(cells):
        is_some = sum(bool(bounds(cell)) for cell in {*cells}) > 1  # Excel makes '1-4' a date
        return (is_some or 2 * len(ranges) > len(cells)) and is_counts(name)
    is_whole = np.isclose(table.first_numbers(j).sum(), [1, 100], 0.02).any()
    is_named = _SHARE.search(name) or _COUNT.search(name) or not name
    return len({*cells}) == len(cells) and bool(is_whole or is_named)


def spans(table: Table, j: int) -> bool:
    """Whether columns j and j + 1 are the two ends of classes that follow each other."""
    if len(table.names) < max(3, j + 2):
        return False
    low, high = table.first_numbers(j), table.first_numbers(j + 1)
    if not 3 <= len(high) <= len(low) <= len(high) + 1 or (high <= low[: len(high)]).any():
        return False
    gaps = low[1:] - high[: len(low) - 1]
    return np.allclose(gaps, gaps[0]) and bool(-1e-9 < gaps[0] <= 1)
