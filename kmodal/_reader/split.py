"""Text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress, islice, pairwise

from .classes import bounds
from .layout import counts_up
from .numbers import decimal_choices, is_missing, is_number, is_text, readings
from .options import MAX_TABLE_CELLS, Ambiguous, Options, check_cells, fold, quote
from .table import Row, Sheet
from .units import SUFFIX, seconds, unit_of

_PROBE = 300  # lines that decide the delimiter
_COMMENT = re.compile(r"\s*(?:#+|//|%(?=\s)|%%+)\s*")
_BRACKETS = re.compile(r"\s*(?:\w+\s*(?:=|<-)\s*)?[\w.]*[(\[{]+([^()\[\]{}]*)[)\]}]+[;\s]*")
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_CLASS = re.compile(
    r"^ *([(\[][-\w.+]+, ?[-\w.+]+[)\]]|-?[\d.]+ (?:to|[-–]) -?[\d.]+|[\d.]+ (?:and|or) [a-z]+"
    r"|(?:under|over|less than|more than|[<>≤≥]) [\d.]+)(?=([, ]+\d[^\t;|]*)?$)",
    re.IGNORECASE,
)
_PARTS = re.compile(r"\d ?(h|m|min) ?\d+ ?[ms]")  # of one duration, as in '23m 30s'
_ALIGNED = "  "  # columns lined up by two or more spaces, whose names may hold one
_WORDS = {
    " ": re.compile(r'"([^"]*)"|(#\s.*)|([^ \t]+)'),
    _ALIGNED: re.compile(r'"([^"]*)"|(#\s.*)|([^ \t]+(?: [^ \t]+)*)'),
}


def split_text(text: str, options: Options) -> Sheet:
    """Cut text into its rows, leaving out blank lines and setting comments aside."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").replace("\u200b", "")
    check_cells(text.count("\n"))
    text, is_list = _unwrap(_FENCE.sub("", text))
    lines = text.split("\n")
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    delimiter = options.delimiter
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):  # Excel's own hint
        lines[0], delimiter = "", declared[1] if delimiter is None else delimiter
    comments = _take_comments(lines, options)
    if delimiter is None:
        delimiter = _detect(lines, options, is_list)
    elif delimiter == ", ":
        lines, delimiter = [re.sub(r",( +|$)", "\t", line) for line in lines], "\t"
    if delimiter:
        _name_row_numbers(lines, delimiter)
        check_cells(len(lines) + _count_delimiters(lines, delimiter))
    sheet = Sheet(delimiter=delimiter[:1], is_list=is_list)
    for number, row in _rows(lines, delimiter):
        if any(row) or lines[number - 1] == '""':  # pandas writes a lone missing value as ""
            sheet.add(number, row)
    sheet.comments = {n: _cells(line, delimiter) for n, line in comments.items()}
    return sheet


def _detect(lines: list[str], options: Options, is_list: bool) -> str:
    """Find the delimiter, and edit `lines` so that it cuts neither '(0, 3]' nor '20 mm'."""
    probe = [line.strip(" ")[:20_000] for line in islice(filter(str.strip, lines), _PROBE)]
    if 2 * sum(bool(_CLASS.match(line)) for line in probe) > len(probe):
        lines[:], probe = ([_CLASS.sub(r'"\1"', line) for line in part] for part in (lines, probe))
    found = Counter(u for line in probe if not _PARTS.search(line) for u in SUFFIX.findall(line))
    units = {unit for unit, count in found.items() if count > max(1, len(probe) / 3)}
    for names, row in pairwise(map(str.split, probe)):
        is_header = not re.search(r"[\d,;|]", "".join(names))
        if is_header and len(names) == len(row) and row[-1] in units and is_number(row[-2]):
            is_first = fold(names[0]) == fold(str(options.column))
            units -= {row[-1]} if is_first or len(row) > 2 else set()  # it has a column of its own
    probe = [SUFFIX.sub(lambda m: "" if m[1] in units else m[0], line) for line in probe]
    delimiter = _find_delimiter(probe, options, is_list)
    _check_commas(probe, delimiter)
    if delimiter == " " and units:
        lines[:] = [SUFFIX.sub(lambda m: m[m[1] in units], line) for line in lines]
    return delimiter


def _count_delimiters(lines: list[str], delimiter: str) -> int:
    if delimiter in _WORDS:
        gaps = re.finditer(r"\S[ \t]", "\n".join(lines))
        return sum(1 for _ in islice(gaps, MAX_TABLE_CELLS))
    return sum(line.count(delimiter) for line in lines)


def _name_row_numbers(lines: list[str], delimiter: str) -> None:
    """R's write.table puts "1", "2", ... before the rows, and nothing above them."""
    for i, (names, row) in enumerate(pairwise(lines[:_PROBE])):
        from_r = names.startswith('"') and row.startswith(f'"1"{delimiter}')
        if from_r and len(_cells(row, delimiter)) == len(_cells(names, delimiter)) + 1:
            lines[i] = f'""{delimiter}{names}'


def _check_commas(lines: list[str], delimiter: str) -> None:
    """In '1,5, 2,5' the commas without a space may be inside the numbers."""
    if delimiter != "," or any("," in line and re.search("[a-df-z]", line, re.I) for line in lines):
        return
    rows = [re.split(r", +", line[:1000].strip(" ,"))[:20] for line in lines if "," in line]
    joined = [cell for row in rows for cell in row if "," in cell]
    if joined and all(map(is_number, joined)) and any(len(row) > 1 for row in rows):
        raise Ambiguous(
            f"{quote(joined[0])} could be one number or several.",
            {"one number": {"delimiter": ", "}, "separate numbers": {"delimiter": ","}},
        )


def _unwrap(text: str) -> tuple[str, bool]:
    """Strip what Python or R prints around a list, and say whether there was any."""
    if (found := _BRACKETS.fullmatch(text)) and re.search(r"\d", found[1]):
        return found[1], True
    if text.lstrip().startswith("[1] "):
        return _R_INDEX.sub("", text), True
    return text, False


def _take_comments(lines: list[str], options: Options) -> dict[int, str]:
    """Blank the comment lines, and return them by line number. '#N/A' and '#12' are cells."""
    comments = {}
    for i, line in enumerate(lines):
        if mark := _COMMENT.match(line):
            first = re.split(r"[,;|\s]", line.strip(), maxsplit=1)[0]
            if not is_missing(first, options):
                comments[i + 1] = line[mark.end() :]
    tight = [n for n in comments if re.match(r"#\w+[,;|\t]", lines[n - 1])]
    if len(tight) > 1:  # labels such as #12 or #ff0000 in the first column
        for n in tight:
            del comments[n]
    for n in comments:
        lines[n - 1] = ""
    return comments


def _rows(lines: Sequence[str], delimiter: str) -> Iterator[tuple[int, Row]]:
    """Each row with the number of its first line. A quoted cell may span lines."""
    if delimiter in ("", *_WORDS):
        yield from ((n, _cells(line, delimiter)) for n, line in enumerate(lines, 1))
        return
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:  # a stray quote would swallow the lines that follow
                spanned = lines[done : reader.line_num]
                list(csv.reader(spanned, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield done + 1, tuple(map(str.strip, cells))
            done = reader.line_num
    except csv.Error:
        raise ValueError(
            f"Line {done + 1} opens a quotation mark that is not closed, or holds a cell too "
            "long to be data. Correct that line."
        ) from None


def _cells(line: str, delimiter: str) -> tuple[str, ...]:
    """One line on its own."""
    if not delimiter:
        return (line.strip().strip('"').strip(),)
    if delimiter in _WORDS:
        words = _WORDS[delimiter].findall(line)
        return tuple((quoted or bare).strip() for quoted, comment, bare in words if not comment)
    cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
    return tuple(map(str.strip, cells))


def _find_delimiter(lines: list[str], options: Options, is_list: bool) -> str:
    """The delimiter that best turns these lines into a table of numbers; '' for one column."""
    filled = [line for line in lines if re.search(r"\d", line)] or lines
    for mark in "\t;|":  # never part of a number
        rows = [_cells(line, mark) for line in filled]
        split = [row for row in rows if len(row) > 1]
        cells = [cell for row in split for cell in row]
        if 2 * len(split) >= len(rows) and any(map(_is_quantity, cells)):
            return mark
    if is_list or not lines:
        return "," if any("," in line for line in lines) else " "
    marks = ["", ",", " ", _ALIGNED][: 3 + any(re.search(r"  |\t", line) for line in lines)]
    best = max(marks, key=lambda mark: _merit(lines, mark, options))
    whole = [line for line in lines if is_number(line)]
    rest = [line for line in lines if not is_number(line)]
    rest = [line for line in rest if any(map(is_number, _cells(line, best)))]
    bare = [line for line in rest if not any(map(str.isalpha, line))]  # so not a title
    if len(whole) > max(len(rest), 10 * len(bare)):
        for mark in ", ":
            if any(len(_cells(line, mark)) > 1 for line in whole):
                return mark if _separates(mark, lines, whole, options) else ""
    return best


def _merit(lines: list[str], mark: str, options: Options) -> tuple[bool, bool, int]:
    """Do most lines hold a number? Does a header fit them? How many digits are in numbers?"""
    if mark == "," and re.match(r'"[^"]*" +[^ ,]', lines[-1]):  # csv would join '"1" 250'
        return False, False, 0
    rows = [_cells(line, mark) for line in lines]
    numbers = [[cell for cell in row if _is_quantity(cell, len(row) == 1)] for row in rows]
    digits = [sum(map(str.isdigit, "".join(row))) for row in numbers]
    data = [row for row, count in zip(rows, digits, strict=True) if count]
    if not data:
        return False, False, 0
    width = Counter(map(len, data)).most_common(1)[0][0]
    first = next(i for i, row in enumerate(rows) if digits[i] and len(row) == width)
    above = rows[first - 1] if first else ()
    headed = len(above) == width > 1 and any(is_text(cell, options) for cell in above)
    with_digits = sum(1 for line in lines[first:] if re.search(r"\d", line))
    most = 2 * len(data) > with_digits
    # Prose has spaces too, so a header counts for them only if no comma could do the work.
    if mark in _WORDS and all("," in line for line in lines[max(first - 1, 0) :]):
        headed = False
    fitting = [len(row) == width or all(map(is_number, row)) for row in rows]
    return most, most and headed, sum(compress(digits, fitting))


def _is_quantity(cell: str, alone: bool = False) -> bool:
    """A number, duration or class; or a number with a unit, unless that could be a whole row."""
    if not re.search(r"\d", cell):
        return False
    if (
        is_number(cell)
        or seconds(cell) is not None
        or (bounds(cell) and not (alone and "," in cell))
    ):
        return True
    return bool(unit_of(cell)) and not (alone and cell[-1].isalpha())


def _separates(mark: str, lines: list[str], whole: list[str], options: Options) -> bool:
    """Lines such as '3,6' or '1 250' are one number each, or two. Does `mark` separate two?"""
    first = lines.index(whole[0])
    title = lines[first - 1] if first else ""
    names = _cells(title, mark)
    rows = [_cells(line, mark) for line in whole]
    widths = {len(row) for row in rows}
    padded = any(re.match(r"0\d", cell) for row in rows for cell in row[1:])
    is_numbered = len(rows) > 2 and counts_up([row for row in rows if row[0]], 0, 1)
    if mark == "," and options.decimal == ",":
        return False
    if is_numbered and len(rows) >= 10:
        return True
    if isinstance(options.column, str) and title and fold(options.column) == fold(title):
        return False
    fits = len(names) == max(widths)
    is_first = options.column in (None, "*", 0, "0", -1, "-1")  # which one column has, too
    is_phrase = mark == "," and fits and ", " in title and is_first  # as in 'Weight, kg'
    if fits and not is_phrase and (mark == "," or not (padded or len(widths) > 1)):
        return True
    if len(whole) == 1 and not padded and max(widths) > (3 if title or mark == "," else 2):
        return True
    # Wrapped lines of three-digit numbers look just like long numbers with thousands marks.
    wrapped = max(widths) > 4 or all(len(cell) == 3 for row in rows for cell in row)
    like_one = len(widths) > 1 or (title and not is_numbered and not is_phrase)
    if padded or (like_one and not wrapped) or (options.decimal and mark == ","):
        return False
    if not is_first:
        return True
    example = next((line for line in whole if len(readings(line)) == 1), whole[0])
    one = decimal_choices(example) if mark == "," else {"one number a line": {"delimiter": "none"}}
    raise Ambiguous(
        f"A line such as {quote(example)} could be one number or several.",
        {**one, "separate numbers": {"delimiter": "," if mark == "," else "space"}},
    )
