"""Lines of text to rows of cells, once the delimiter is known.

A `#` may start a comment or a label, and a `"` may start a quoted cell or mean "same as above".
One rule decides both: a line that has the same fields as the other rows is a row.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from .numbers import is_missing, is_mistyped, is_number
from .options import Options
from .table import PROBE, Row

ALIGNED = "  "  # stands for columns lined up by two or more spaces, whose names may hold one
WORDS = {
    " ": re.compile(r'"([^"]*)"|(#\s.*)|([^ \t]+)'),
    ALIGNED: re.compile(r'"([^"]*)"|(#\s.*)|([^ \t]+(?: [^ \t]+)*)'),
}
COMMENT = re.compile(r"\s*(?:#+|//|%(?=\s)|%%+)\s*")
LABEL = re.compile(r"\s*#(\w|\s\d)")  # such as '#12', '#ff0000' or '# 2 pond'


class Shape(NamedTuple):
    """The fields of a typical row: how many there are, and which of them hold numbers."""

    width: int
    numeric: tuple[int, ...]

    def fits(self, row: Row, options: Options) -> bool:
        """Whether a row has these fields. Its numbers may be missing or mistyped."""
        if len(row) != self.width:
            return False
        cells = [row[j] for j in self.numeric if row[j] != '"']
        return all(is_number(c) or is_missing(c, options) or is_mistyped(c) for c in cells)


def shape_of(lines: Iterable[str], delimiter: str) -> Shape:
    """The commonest shape among the first lines that hold a number and are surely whole rows."""
    rows = [cut_line(line, delimiter) for line in islice(_whole_rows(lines, delimiter), PROBE)]
    shapes = [Shape(len(r), tuple(j for j, c in enumerate(r) if is_number(c))) for r in rows]
    common = Counter(shape for shape in shapes if shape.numeric).most_common(1)
    return common[0][0] if common else Shape(0, ())


def _whole_rows(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    """The lines that have no stray quotes, and are not inside a quoted cell of several lines."""
    is_inside = False
    for line in lines:
        if is_inside:
            is_inside = line.count('"') % 2 == 0
        elif _has_stray_quotes(line, delimiter):
            is_inside = line.count('"') % 2 == 1
        elif line and not (delimiter and '"' in map(str.strip, line.split(delimiter))):
            yield line


def cut_line(line: str, delimiter: str) -> tuple[str, ...]:
    """The cells of one line on its own. A quotation mark that does not close is kept as text."""
    if not delimiter:
        return ('"',) if line.strip() == '"' else (line.strip().strip('"').strip(),)
    if delimiter in WORDS:
        words = WORDS[delimiter].findall(line)
        return tuple((quoted or bare).strip() for quoted, comment, bare in words if not comment)
    line = line[:100_000]
    if _has_stray_quotes(line, delimiter):
        return _cut_literally(line, delimiter)
    return _cut_as_csv(line, delimiter)


def _cut_as_csv(line: str, delimiter: str) -> tuple[str, ...]:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return tuple(map(str.strip, cells))


def _cut_literally(line: str, delimiter: str) -> tuple[str, ...]:
    """Take a lone quotation mark for a cell. If the others do not pair up, they are text too."""
    cells = line[:100_000].split(delimiter)
    escaped = delimiter.join('""""' if cell.strip() == '"' else cell for cell in cells)
    if _is_well_quoted(escaped, delimiter):
        return _cut_as_csv(escaped, delimiter)
    return tuple(map(str.strip, cells))


def _has_stray_quotes(line: str, delimiter: str) -> bool:
    """Whether a quotation mark opens a cell and does not close it, or several stand alone."""
    if '"' not in line or not delimiter or delimiter in WORDS:
        return False
    is_alone = [cell.strip() == '"' for cell in line.split(delimiter)]
    return sum(is_alone) > 1 or not _is_well_quoted(line, delimiter)


def _is_well_quoted(line: str, delimiter: str) -> bool:
    mark = re.escape(delimiter)
    cell = rf'(?: *+"(?:[^"]|"")*+" *+|(?! *")[^{mark}]*+)'
    return bool(re.fullmatch(rf"{cell}(?:{mark}{cell})*+", line))


def find_comments(lines: Sequence[str], options: Options) -> list[int]:
    """The positions of the lines that start like a comment. '#N/A' is a missing value."""
    marked = [i for i, line in enumerate(lines) if COMMENT.match(line)]
    return [i for i in marked if not is_missing(re.split(r"[,;|\s]", lines[i].strip())[0], options)]


def labelled_rows(
    lines: Sequence[str], marked: list[int], delimiter: str, options: Options
) -> set[int]:
    """Those of the `marked` lines that are rows of data, whose label starts with '#'."""
    labelled = [i for i in marked if LABEL.match(lines[i])]
    if not labelled:
        return set()
    left_out = set(marked)
    plain = [i for i, line in enumerate(lines) if line.strip() and i not in left_out]
    rows = {i: cut_line(lines[i], delimiter) for i in plain[:PROBE]}
    has_data = any(is_number(cell) for row in [*rows.values()][1:] for cell in row)
    shape = shape_of((lines[i] for i in (plain if has_data else labelled)), delimiter)
    above = -1  # the last line of titles or names
    for i, row in rows.items():
        if shape.fits(row, options):
            break
        above = i
    labels = {row[0] for row in rows.values() if row}  # '#north' among 'north' is commented out
    found = {i: cut_line(lines[i], delimiter) for i in labelled if i > above}
    return {
        i
        for i, row in found.items()
        if shape.fits(row, options) and COMMENT.sub("", row[0], 1) not in labels
    }


def cut_lines(lines: Sequence[str], delimiter: str, options: Options) -> Iterator[tuple[int, Row]]:
    """Each row with the number of its first line. A quoted cell may span lines."""
    if delimiter in ("", *WORDS):
        yield from ((n, cut_line(line, delimiter)) for n, line in enumerate(lines, 1))
        return
    shape, done = shape_of(lines, delimiter), 0
    while done < len(lines):
        line, used = lines[done], 1
        if '"' not in line:
            row = tuple(map(str.strip, line.split(delimiter)))
        else:
            row, used = _quoted_row(lines, done, delimiter, shape, options)
        yield done + 1, row
        done += used


def _quoted_row(
    lines: Sequence[str], start: int, delimiter: str, shape: Shape, options: Options
) -> tuple[tuple[str, ...], int]:
    """The row that starts on a line with quotation marks, and the number of lines that it takes."""

    def read(strict: bool) -> tuple[tuple[str, ...], int]:
        rest = (f"{lines[i]}\n" for i in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=strict)
        return tuple(map(str.strip, next(reader))), reader.line_num

    def is_row(line: str) -> bool:
        row = _cut_literally(line, delimiter)
        return shape.fits(row, options) and ('"' in row or any(map(is_number, row)))

    try:
        row, used = read(strict=False)
        if used > 1:
            row, used = read(strict=True)
        swallows_rows = used > 1 and sum(map(is_row, lines[start : start + used])) > 1
        if not swallows_rows and (len(row) == shape.width or not is_row(lines[start])):
            return row, used
    except csv.Error:
        if not is_row(lines[start]):
            raise ValueError(
                f"Line {start + 1} opens a quotation mark that is not closed, or holds a cell too "
                "long to be data. Correct that line."
            ) from None
    return _cut_literally(lines[start], delimiter), 1
