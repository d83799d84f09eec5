"""Rows of a table that are not data: totals, remarks, repeated names, and misshapen ones."""

import re
from collections import Counter
from dataclasses import replace

from .numbers import (
    Cell,
    as_text,
    is_date,
    is_missing,
    is_mistyped,
    is_number,
    is_text,
)
from .options import Ambiguous, Options, quote
from .summaries import find_summary
from .table import MOST_FOOTER_ROWS, PROBE, Row, Table, used

_TOTAL = r"(grand |sub-?)?totals?|sum|summe|gesamt|mean|average"
_SUMMARY = re.compile(
    rf"({_TOTAL}|avg|median|std|sd|st\.? ?dev\.?|min(imum)?|max(imum)?|count)\s*:?"
    r"|(source|notes?|name|dtype)\s*:.*",
    re.IGNORECASE,
)


def _is_footer(
    row: Row, left: int, numeric: list[int], labels: set[Cell], options: Options
) -> bool:
    """Whether a closing row is a total or a remark, by its words.

    A row is data if it holds a mistyped number, or one of the `labels` that the data use.
    """
    words = [as_text(cell) for cell in row if is_text(cell, options)]
    if not words or (row[left] if is_text(row[left], options) else words[0]) in labels:
        return False
    if _SUMMARY.fullmatch(words[0]):
        return True
    if words[0] != row[left] or is_mistyped(words[0]):
        return False
    has_number = any(is_number(row[j]) for j in numeric if j < len(row))
    is_remark = used(row) == left + 1 and len(words[0].split()) > 2
    return not has_number and (left in numeric or is_remark)


def drop_footer(table: Table, numeric: list[int], options: Options) -> None:
    """Take remarks, totals and other statistics off the end."""
    end = len(table.rows)
    left = 0  # a sheet's table may start in any column
    while table.delimiter is None and all(row[left] == "" for row in table.rows):
        left += 1
    labels = {cell for row in table.rows[: min(PROBE, end // 2)] for cell in row} - {""}
    least = max(1, end - MOST_FOOTER_ROWS)
    while end > least and _is_footer(table.rows[end - 1], left, numeric, labels, options):
        end -= 1
    gaps = [i for i in range(1, len(table.rows)) if table.lines[i] > table.lines[i - 1] + 1]
    for i in [i for i in gaps[:4] if i >= max(least, len(table.rows) // 2)][::-1]:
        rows = table.rows[i:end]  # a block apart from the rest, in which every row has words
        words = [next((as_text(c) for c in row if is_text(c, options)), "") for row in rows]
        is_data = [all(j < len(row) and is_number(row[j]) for j in numeric) for row in rows]
        is_faulty = any(
            is_mistyped(word) and len(word.split()) < 3 and not is_date(word) for word in words
        )
        if rows and all(words) and not is_faulty and not labels & {*words}:
            end = i if any(map(_SUMMARY.match, words)) or not any(is_data) else end
    data = replace(table, rows=table.rows[:end], lines=table.lines[:end])
    end = find_summary(data, numeric, options)
    if end < len(table.rows):
        text = " ".join(as_text(cell) for cell in table.rows[end] if cell != "")
        table.notes.append(
            f"Left out {len(table.rows) - end} closing row(s) of text or statistics, "
            f"from line {table.lines[end]}: {quote(text)}."
        )
        table.rows, table.lines = table.rows[:end], table.lines[:end]


def note_subtotals(table: Table) -> None:
    """A row within the table may be a total, or a case that happens to have that label."""
    is_total = re.compile(_TOTAL, re.IGNORECASE).fullmatch
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) > 1 and is_total(as_text(row[0])):
            table.notes.append(f"Read {quote(row[0])} on line {line} as data: remove any totals.")
            return


def drop_repeated_header(table: Table, header: Row) -> None:
    """Files that were joined end to end repeat their names."""
    if header in table.rows and not all(map(is_number, header)):
        kept = [i for i, row in enumerate(table.rows) if row != header]
        table.notes.append(f"Left out {len(table.rows) - len(kept)} repeat(s) of the header.")
        table.rows, table.lines = [table.rows[i] for i in kept], [table.lines[i] for i in kept]


def check_widths(table: Table, options: Options) -> None:
    """Refuse a row with too many cells, or too few between spaces: its numbers would shift."""
    width = len(table.names)
    if table.delimiter is None or options.column == "*":
        return
    if not any(table.names):
        width = Counter(map(len, table.rows)).most_common(1)[0][0]
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) == width or all(is_missing(cell, options) for cell in row):
            continue
        if used(row) > width or (len(row) < width and table.delimiter == " "):
            problem = f"Line {line} has {len(row)} cell(s), where the table has {width}."
            if not any(table.names):
                raise Ambiguous(problem, {"all the numbers are one sample": {"column": "*"}})
            raise ValueError(
                f"{problem} Fill its gaps with NA, and put quotes around any value that holds "
                "the delimiter; or name another, as in delimiter=';'; or, if the table starts "
                f"further down, pass skip={line - (not any(map(is_number, row)))}."
            )
