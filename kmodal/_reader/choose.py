"""Which column holds the sample, and which, if any, says how often each value was seen."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .classes import holds_classes
from .frequencies import ID, Choice, frequency_tables, is_counts, is_shares, spans
from .layout import numbers_the_rows
from .numbers import (
    CONVERT_DATES,
    Measured,
    as_text,
    is_date,
    is_mistyped,
    is_number,
    is_text,
    pick_evenly,
    unit,
)
from .options import Ambiguous, Options, as_position, loose_name, positions, quote
from .table import Table

_CODE = re.compile(r"\d+[^\W\d]*([-_][\w-]+|[^\W\d]\d\w*|[A-Z]|st|nd|rd|th)|\d+( [^\W\d]\S*){2,}")


def choose(table: Table, options: Options) -> Choice:
    """Follow the options, and work out the rest. Anything that was not asked for is noted."""
    keyword = "weights" if options.counts is None else "counts"
    j, tally = find_column(table, options.column, "column"), find_tally(table, options)
    if j is not None and j == tally:
        raise ValueError(f"Column {table.title(j)} cannot hold both the values and the {keyword}.")
    if j is not None and tally is not None:
        return Choice(j, tally, keyword == "counts" and tally != j + 1 and spans(table, j))
    if len(table.names) == 1 and tally is None:
        return Choice(0)
    if j == 0 and is_row_labels(table):
        table.notes.append("Column 0 looks like row numbers: the data start at column=1.")
    is_plain = j is not None and not holds_classes(table.column(j))
    if j is not None and is_plain and not any(map(is_counts, table.names)):
        return Choice(j)
    filled = [i for i in range(len(table.names)) if any(c != "" for c in table.column(i))]
    numeric = [i for i in filled if i != tally and is_numeric(table, i, options)]
    if len(numeric) > 1 and numeric[0] == 0 and is_row_labels(table):
        del numeric[0]
    offers = frequency_tables(table, filled if j is None or is_plain else [j], numeric, tally)
    if j is not None and is_plain:
        for offer in [offer for offer in offers if j in offer[:2] and len(numeric) < 4][:1]:
            way = ", ".join(f"{name}={key!r}" for name, key in _way(table, offer).items())
            table.notes.append(f"If this is a frequency table, pass {way}.")
        return Choice(j)
    if sum(offers.values()) == 1:
        return max(offers, key=offers.__getitem__)
    if offers and tally is None:
        label = "a frequency table: {}, counted by {}".format
        ways = {label(table.title(o.values), table.title(o.tally)): _way(table, o) for o in offers}
        plain = _choices(table, [i for i in numeric if i != j])
        is_likely = any(o.values not in numeric for o in offers) or any(map(is_counts, table.names))
        question = "This could be a frequency table, or separate measurements."
        raise Ambiguous(question, ways | plain if is_likely else plain | ways)
    if j is None:
        j = _only_numeric(table, numeric, [i for i in filled if i != tally], options)
        table.notes += [f"Used column {table.title(j)}, of {len(filled)}."] * (len(filled) > 1)
    return Choice(j, tally)


def find_tally(table: Table, options: Options) -> int | None:
    """The position of the column of counts or weights, if the options name one."""
    if options.counts is None:
        return find_column(table, options.weights, "weights")
    return find_column(table, options.counts, "counts")


def _way(table: Table, offer: Choice) -> dict[str, Any]:
    return {"column": table.key(offer.values), "counts": table.key(offer.tally or 0)}


def _choices(table: Table, columns: Sequence[int], keyword: str = "column") -> dict[str, Any]:
    choices: dict[str, Any] = {}
    for j in columns:
        key, first = table.key(j), next((cell for cell in table.column(j) if cell != ""), "")
        label = f"{table.names[j] or 'column'} {j}, starting {quote(as_text(first))}"
        choices[key if isinstance(key, str) else label] = {keyword: key}
    if keyword == "column" and len(columns) > 1 and not any(table.names):
        choices["all the numbers are one sample"] = {"column": "*"}
    return choices


def find_column(table: Table, key: str | int | None, keyword: str) -> int | None:
    """The position of the column that the option `keyword` names."""
    if key is None:
        return None
    width = len(table.names)
    searches = [positions(key, names[:width]) for names in table.headers]
    found = next(filter(None, searches), positions(as_position(key), table.names))
    if len(found) == 1:
        return found[0]
    problem = "Several columns match" if found else "There is no column"
    raise Ambiguous(f"{problem} {key!r}.", _choices(table, found or range(width), keyword))


def _only_numeric(table: Table, numeric: list[int], filled: list[int], options: Options) -> int:
    """The one column of measurements. Ask if the user may want another, which cannot be read."""
    others = [j for j in filled if j not in numeric]
    if any(is_number(c) and unit(c) for j in numeric for c in table.column(j)[:200]):
        numeric = [j for j in numeric if not _is_index(table, j, numeric)] or numeric
    if len(numeric) > 1:
        raise Ambiguous(f"{len(numeric)} columns hold numbers.", _choices(table, numeric))
    unread = [j for j in others if _looks_measured(table, j, options)]
    if not numeric and len(unread) == 1:
        return unread[0]  # reading it will raise an error that names its first faulty cell
    if not numeric:
        raise no_numbers(table, filled)
    (j,) = numeric
    doubt = f"Only column {table.title(j)} holds numbers"
    if table.delimiter == " " and not any(table.names) and j < len(table.names) - 1:
        doubt = "Words follow the numbers, and may be units that differ."
    elif any(is_shares(table, j, i) for i in others):
        doubt += ", and they may be the frequencies of classes. A frequency table needs whole "
        doubt += "counts, and classes such as '10-14' or '(0, 3]'."
    elif unread or (looks_like_ids(table, j) and (others or sum(map(bool, table.names)) > 1)):
        doubt += ", and they look like ids." if looks_like_ids(table, j) else "."
        for i in unread[:1]:
            cell = quote(next(cell for cell in table.column(i) if is_text(cell, options)))
            doubt += f" If you want {table.title(i)}, rewrite cells such as {cell} as numbers."
    else:
        return j
    raise Ambiguous(doubt, {f"use column {table.title(j)} all the same": {"column": table.key(j)}})


def no_numbers(table: Table, filled: list[int]) -> ValueError:
    """The error for a table that has no column of numbers."""
    first = [table.column(j)[0] for j in filled[:5]]
    cure = "Check the file" + ", or name its delimiter, as in delimiter=';'" * bool(table.delimiter)
    return ValueError(
        f"No column holds numbers: {table.place} {table.lines[0]} reads "
        f"{', '.join(map(quote, first))}. "
        + (CONVERT_DATES if any(is_date(as_text(cell)) for cell in first) else f"{cure}.")
    )


def is_numeric(table: Table, j: int, options: Options) -> bool:
    """Whether a column holds numbers. Many typing errors are allowed, so that they get reported."""
    probe = pick_evenly([cell for cell in table.column(j) if cell != ""], 2000)
    return 4 * sum(map(is_number, probe)) >= max(1, sum(is_text(c, options) for c in probe))


def _looks_measured(table: Table, j: int, options: Options) -> bool:
    """Whether text is like '20 ± 1', '<5' or a formula, and unlike a date, a code or a group."""
    probe = [as_text(c) for c in pick_evenly(table.column(j), 200) if is_text(c, options)]
    like = [c for c in probe if is_mistyped(c) and not (_CODE.fullmatch(c) or is_date(c))]
    like += [cell for cell in probe if re.match(r"=|\D{1,5}[ =]\d+[.,]\d+$", cell)]
    is_label = _is_groups(probe) or holds_classes(probe)
    return 2 * len(like) > len(probe) and not (is_label and like[0][0] != "=")


def _is_groups(cells: Sequence[object]) -> bool:
    return len(set(cells)) <= min(6, len(cells) / 3)


def looks_like_ids(table: Table, j: int) -> bool:
    values = table.first_numbers(j)
    is_dense = len({*values}) == len(values) >= 10 and np.ptp(values) < 1.2 * len(table.lines)
    is_named = ID.fullmatch(loose_name(re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", table.names[j])))
    is_whole = not (values % 1).any() and not any(map(unit, table.column(j)[:20]))
    return bool(is_whole and (is_dense or is_named))


def _is_index(table: Table, j: int, numeric: list[int]) -> bool:
    """Whether a column only says which row this is: an id, equal steps, a dose or a time stamp."""
    steps, last = np.diff(table.first_numbers(j)), table.column(j)[-1]
    if looks_like_ids(table, j) or (len(steps) > 1 and np.isclose(steps, steps[0]).mean() > 0.9):
        return True
    if ":" in as_text(last) and len(steps) and (steps >= 0).mean() > 0.95:
        return any((table.first_numbers(i) % 1).any() for i in numeric if i != j)
    return isinstance(last, Measured) and _is_groups(pick_evenly(table.column(j), 2000))


def is_row_labels(table: Table) -> bool:
    """Whether column 0 holds the row labels that R and pandas write."""
    if loose_name(table.names[0]) not in ("", "unnamed: 0", "rownames") or not any(table.names[1:]):
        return False
    labels = [as_text(cell) for cell in table.column(0)]
    if len(table.names) == 2 and is_counts(table.names[1]):
        return numbers_the_rows([(label,) for label in labels], 0, 1)  # or else they are the values
    return all(map(str.isdecimal, labels)) and len(set(labels)) == len(labels)
