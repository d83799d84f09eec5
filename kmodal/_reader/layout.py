"""Rows to a table: where the names are, and where the data start and stop."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .classes import bounds, holds_classes
from .numbers import (
    Cell,
    as_text,
    is_mistyped,
    is_number,
    is_text,
    readings,
)
from .options import Ambiguous, Options, positions, quote
from .other_rows import check_widths, drop_footer, drop_repeated_header, note_subtotals
from .table import PROBE, Row, Sheet, Table, cells_of, used
from .units import with_units

_NO_NAME = re.compile(
    r"[a-z.]+ \d+[.,]\d+|n\.?d\.?|bdl|tb[cd]|unknown|pending|trace|failed|not (known|measured).*"
)


def find_table(sheet: Sheet, options: Options) -> Table:
    """Separate the data from the titles, names and totals around them."""
    if not sheet.rows:
        raise ValueError("There is nothing to read: the data are empty. Give a column of numbers.")
    if sheet.is_list:
        return _as_list(sheet, 0, [""])
    if 2 <= len(sheet.rows) <= 4 and 2 < len(sheet.rows[-2]) == len(sheet.rows[-1]):
        across = list(zip(*sheet.rows[-2:], strict=True))  # the classes may lie along a row
        if holds_classes(sheet.rows[-2]) and sum(bool(bounds(pair[0])) for pair in across) > 2:
            sheet = Sheet(sheet.delimiter, rows=across, lines=sheet.lines[-1:] * len(across))
    _mark_units(sheet.rows)
    notes: list[str] = []
    if options.header is None and (top := _preamble(sheet, options)):
        notes.append(f"Left out the rows above the names on line {sheet.lines[top]}.")
        sheet = replace(sheet, rows=sheet.rows[top:], lines=sheet.lines[top:])
    numeric, width = _numeric_columns(sheet.rows[:PROBE], options)
    if options.header is None:
        start = _first_data_row(sheet, numeric, width, options, notes)
    else:
        start = int(options.header)
    if start == len(sheet.rows):
        last = quote(" ".join(map(as_text, sheet.rows[-1])))
        raise ValueError(f"There are no numbers in or under {last}. Give a column of numbers.")
    if start == len(sheet.rows) - 1 and (name := _list_name(sheet, start, options)) is not None:
        return _as_list(sheet, start, [name])
    table = Table(sheet.rows[start:], sheet.lines[start:], [], sheet.delimiter, notes)
    table.headers = _headers(sheet, start, width, options)
    drop_footer(table, numeric, options)
    drop_repeated_header(table, sheet.rows[start - 1] if start else ())
    check_widths(table, options)
    note_subtotals(table)
    table.first_line = sheet.lines[start - 1] + 1 if start else table.lines[0]
    table.other_rows = _other_rows(sheet, table)
    hidden = [
        line
        for line, row in sheet.comments.items()
        if line >= table.first_line and any(is_number(row[j]) for j in numeric if j < len(row))
    ]
    if hidden:
        notes.append(f"Left out {len(hidden)} commented row(s), the first on line {hidden[0]}.")
    return table


def _other_rows(sheet: Sheet, table: Table) -> dict[int, Row]:
    """The rows under the names that are not data, without the blank lines at the end."""
    others = dict(sheet.other_rows)
    if len(sheet.rows) - sheet.lines.index(table.lines[0]) > len(table.rows):
        data = set(table.lines)
        others |= {n: row for n, row in zip(sheet.lines, sheet.rows, strict=True) if n not in data}
    return {
        line: row
        for line, row in others.items()
        if line >= table.first_line and (row or line < sheet.lines[-1])
    }


def _mark_units(rows: list[Row]) -> None:
    """From here on, '20 mm' in a column of such cells counts as a number."""
    if len(rows) <= 2:  # the values lie along one row
        rows[-1] = tuple(with_units(rows[-1]))
    for j in range(min(len(rows[len(rows) // 2]), PROBE)):
        if (marked := with_units(cells := cells_of(rows, j))) is not cells:
            for i, cell in enumerate(marked):
                if cell is not cells[i]:
                    rows[i] = (*rows[i][:j], cell, *rows[i][j + 1 :])


def _preamble(sheet: Sheet, options: Options) -> int:
    """Where the table starts, if settings such as 'year, 2024' stand above its names; else 0."""
    rows, top = sheet.rows[:PROBE], 0
    shapes = [tuple(j for j, cell in enumerate(row) if is_number(cell)) for row in rows]
    for i, row in enumerate(rows):
        above, below = (list(filter(None, part)) for part in (shapes[top:i], shapes[i:]))
        if shapes[i] or not (above and below) or row in rows[:i] or not any(shapes[i : i + 3]):
            continue
        shape = Counter(below).most_common(1)[0][0]
        names = row[shape[0] : shape[-1] + 1]
        if len(row) <= shape[-1] - (len(row) > 1) or any(map(is_mistyped, names)):
            continue
        if any(not is_text(row[j], options) for j in shape if j < len(row) and (j or not row[1:])):
            continue
        first = next(k for k in range(top, i) if shapes[k])
        is_headed = first > 0 and used(rows[first - 1]) >= used(rows[first])
        after_gap, is_longer = sheet.lines[i] > sheet.lines[i - 1] + 1, len(below) > len(above)
        if len(row) == 1:
            is_names = after_gap and is_longer and not is_headed
        elif shape not in above:
            is_names = is_longer or len(shape) > max(map(len, above))
        else:
            is_names = len(below) > 3 * len(above) and after_gap if is_headed else is_longer
        asked = [bool(positions(str(options.column), [*map(as_text, r)])) for r in rows[: i + 1]]
        if (
            asked[-1]
            and not any(asked[:-1])
            or is_names
            and not (is_headed and asked[first - 1] and not asked[-1])
        ):
            top = i
    return top


def _is_values(sheet: Sheet, named: list[int], cells: list[Cell], options: Options) -> bool:
    """Whether the last row of text above the numbers holds faulty values, and not their names."""
    words = [as_text(cell) for cell in cells]
    if sheet.lines[named[-1]] > sheet.lines[named[-2]] + 1 or positions(str(options.column), words):
        return all(map(is_mistyped, words))
    return all(is_mistyped(word) or _NO_NAME.fullmatch(word) for word in words)


def _numeric_columns(rows: list[Row], options: Options) -> tuple[list[int], int]:
    """The columns that hold mostly numbers, and the usual width of the rows that have one."""
    data = [row for row in rows if any(map(is_number, row))]
    if not data:
        return [], len(rows[-1])
    balance: Counter[int] = Counter()
    for row in data:
        balance.update({j: is_number(c) - is_text(c, options) for j, c in enumerate(row)})
    width = Counter(map(len, reversed(data))).most_common(1)[0][0]
    return [j for j, count in balance.items() if count > 0 and j < width], width


def _first_data_row(
    sheet: Sheet, numeric: list[int], width: int, options: Options, notes: list[str]
) -> int:
    rows = sheet.rows[:PROBE]
    cells = [[row[j] if j < len(row) else "" for j in numeric] for row in rows]
    texts = [sum(is_text(cell, options) for cell in row) for row in cells]
    numbers = [any(map(is_number, row)) for row in cells]
    if not any(numbers):
        return int(any(is_text(cell, options) for cell in rows[0]))
    start = numbers.index(True)
    named = [i for i in range(start) if texts[i] and used(rows[i]) >= max(numeric)]
    while len(named) > 1 and _is_values(sheet, named, cells[named[-1]], options):
        named.pop()
    if named and (width == 1 or used(rows[named[-1]]) > 1 or len(rows[start]) != width):
        start = named[-1] + 1  # rows of NA under the names are data
        name, line = as_text(cells[start - 1][0]), sheet.lines[start - 1]
        is_second = len(named) > 1 and sheet.lines[named[-2]] == line - 1
        if is_second and not any(map(is_number, name.split())):  # a unit, or a word for a value
            is_second = used(rows[named[-2]]) == used(rows[start - 1]) and name[:1].islower()
        if is_mistyped(name) or (is_second and not positions(options.column or "", [name])):
            notes.append(f"Took {quote(name)} on line {line} for a name: correct it if a value.")
        if width > 1 and used(rows[start - 1]) >= width - 1 and len(rows[start]) == width:
            return start
    if named and texts[start] and not numbers[start]:
        return start  # a mistyped first value, which is reported as any other
    if start < len(rows) - 1 and _is_names(rows[start], rows[start + 1 :], texts[start], options):
        return start + 1
    if not named and _is_column_numbers(rows[start], rows[start + 1 :], notes):
        return start + 1
    while start and not texts[start - 1] and len(rows[start - 1]) == width:
        if width > 1 and not any(cells[start - 1]):
            break
        start -= 1  # missing values at the top
    return start


def _is_names(row: Row, below: list[Row], texts: int, options: Options) -> bool:
    """Whether a first row that holds numbers is a header, such as 'id,2023,2024' or ',0'."""
    words = [as_text(cell) for cell in row]
    texts -= sum(bool(bounds(word)) for word in words[:1]) * bool(texts)
    if texts or (words[0] == "" and len(row) > 1 and numbers_the_rows(below, 0)):
        return True
    if isinstance(options.column, str):
        found = positions(options.column, words)
        if found and not re.fullmatch(r"\d\d?", options.column):
            return True
    for j, word in enumerate(words):
        rest = [max(readings(r[j]).values()) for r in below if j < len(r) and is_number(r[j])]
        if re.fullmatch(r"(19|20)\d\d", word) and len(rest) >= 3:
            low, high = min(rest), max(rest)
            if max(low - int(word), int(word) - high) > 3 * (high - low):
                raise Ambiguous(
                    f"The first row holds {word}, which could be a name or a value.",
                    {"it holds names": {"header": True}, "it holds data": {"header": False}},
                )
    return False


def _is_column_numbers(row: Row, below: list[Row], notes: list[str]) -> bool:
    """Whether a first row is the '0' or '0,1,2' that pandas writes over columns with no names.

    It is, if the numbers below it are all written with a decimal mark, or are far from it.
    """
    if [*map(as_text, row)] != [*map(str, range(len(row)))] or len(below) < 3:
        return False
    is_spelled_apart, is_far = [], []
    for j in range(len(row)):
        cells = [cell for cell in cells_of(below, j) if is_number(cell)]
        values = [max(readings(cell).values()) for cell in cells] or [np.inf]
        low, high = min(values), max(values)
        is_spelled_apart.append(all(isinstance(c, str) and re.search("[.,]", c) for c in cells))
        is_far.append(max(low - j, j - high) > 2 * (high - low) / len(values) ** 0.5)
    text = quote(",".join(map(as_text, row)))
    if any(is_spelled_apart) or all(is_far):
        notes.append(f"Took the first row, {text}, for names. If it is data, pass header=False.")
        return True
    notes.append(f"Read the first row, {text}, as data. If it holds names, pass header=True.")
    return False


def numbers_the_rows(rows: Sequence[Row], *starts: int) -> bool:
    """Whether the first column numbers the rows, as pandas does from 0 and R from 1."""
    labels = [as_text(row[0]) for row in rows]
    return any(labels == [str(i + first) for i in range(len(rows))] for first in starts)


def _list_name(sheet: Sheet, start: int, options: Options) -> str | None:
    """If the one data row is the whole sample, its name or ''. Otherwise None."""
    row = sheet.rows[start]
    if len(row) == 1 or (start and used(sheet.rows[start - 1]) == used(row)):
        return None
    if is_text(row[0], options) and not is_mistyped(row[0]):
        sheet.rows[start] = row[1:]
        return as_text(row[0]).rstrip(":")
    return " ".join(map(as_text, sheet.rows[start - 1])).strip() if start else ""


def _as_list(sheet: Sheet, start: int, names: list[str]) -> Table:
    rows = [row[: used(row)] for row in sheet.rows[start:]]
    lines = [line for line, row in zip(sheet.lines[start:], rows, strict=True) for _ in row]
    cells = with_units([cell for row in rows for cell in row])
    return Table(
        [(cell,) for cell in cells], lines, [names], sheet.delimiter, first_line=sheet.lines[-1] + 1
    )


def _headers(sheet: Sheet, start: int, width: int, options: Options) -> list[list[str]]:
    """The rows above the data that could name its columns, the likeliest first."""
    above = sheet.rows[max(0, start - 3) : start]
    if options.header is None:  # numpy writes its header as a comment
        comments = [row for n, row in sheet.comments.items() if n < sheet.lines[start]]
        above = [row for row in comments[-1:] if len(row) == width] + above
    data = sheet.rows[start : start + PROBE]
    headers = []
    for row in reversed(above):
        names = [" ".join(as_text(cell).split()) for cell in row]
        if sheet.delimiter == " " and width == 1:
            names = [" ".join(names)]
        if len(names) == width + 1 and names[0].endswith(":"):  # as in 'Data:  batch  mass'
            del names[0]
        if len(names) == width - 1 and _has_row_names(data, sheet.delimiter):
            names.insert(0, "")
        covers = len(names) == width or len(names) >= max(map(used, data))
        if covers or (used(row) > 1 and sheet.delimiter != " "):
            headers.append(names)
    is_numbered = numbers_the_rows(data, 0, 1)

    def merit(names: list[str]) -> tuple[bool, int]:
        """The row of names has more different plain words than a title or a row of units."""
        words = {name for name in names if name and name[0] not in "(["}
        return used(tuple(names)) <= width, len(words) + (is_numbered and not names[0])

    headers.sort(key=merit, reverse=True)
    if not headers or sheet.delimiter is None:
        width = max(map(len, [*sheet.rows[start:], *headers]))
        headers = [names + [""] * (width - len(names)) for names in headers or [[]]]
    return headers


def _has_row_names(data: list[Row], delimiter: str | None) -> bool:
    """Whether the one cell more than there are names is a row label, and not half of '3,6'."""
    if delimiter is None or len({row[0] for row in data}) < len(data):
        return False
    if not any(is_number(cell) for row in data for cell in row[1:] if row[-1] != ""):
        return False
    return (
        delimiter != ","
        or len(data[0]) == 2
        or not all(
            re.search(r"(^|,)-?\d+,\d+(,|$)", ",".join(map(as_text, row[1:]))) for row in data
        )
    )
