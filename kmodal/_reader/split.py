"""Text to rows of cells."""

import re
from collections import Counter
from itertools import compress, islice, pairwise

from .classes import bounds
from .layout import numbers_the_rows
from .lines import ALIGNED, COMMENT, LABEL, WORDS, cut_line, cut_lines, find_comments, labelled_rows
from .numbers import decimal_choices, is_date, is_number, is_text, readings
from .options import MAX_TABLE_CELLS, Ambiguous, Options, check_cells, loose_name, quote
from .table import PROBE, Sheet
from .units import SUFFIX, seconds, unit_of

_BRACKETS = re.compile(r"\s*(?:\w+\s*(?:=|<-)\s*)?[\w.]*[(\[{]+([^()\[\]{}]*)[)\]}]+[;\s]*")
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_CLASS = re.compile(
    r"^ *([(\[][-\w.+]+, ?[-\w.+]+[)\]]|-?[\d.]+ (?:to|[-–]) -?[\d.]+|[\d.]+ (?:and|or) [a-z]+"
    r"|(?:under|over|less than|more than|[<>≤≥]) [\d.]+)(?=([, ]+\d[^\t;|]*)?$)",
    re.IGNORECASE,
)
_PARTS = re.compile(r"\d ?(h|m|min) ?\d+ ?[ms]")  # of one duration, as in '23m 30s'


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
    marked = find_comments(lines, options)
    if delimiter is None:
        delimiter = _detect(lines, _probe(lines, marked), options, is_list)
    elif delimiter == ", ":
        lines, delimiter = [re.sub(r",( +|$)", "\t", line) for line in lines], "\t"
    sheet = Sheet(delimiter=delimiter[:1], is_list=is_list)
    for i in sorted(set(marked) - labelled_rows(lines, marked, delimiter, options)):
        sheet.comments[i + 1] = cut_line(COMMENT.sub("", lines[i], 1), delimiter)
        sheet.other_rows[i + 1], lines[i] = cut_line(lines[i], delimiter), ""
    if delimiter:
        _name_row_numbers(lines, delimiter)
        check_cells(len(lines) + _count_delimiters(lines, delimiter))
    for number, row in cut_lines(lines, delimiter, options):
        if any(row) or lines[number - 1] == '""':  # pandas writes a lone missing value as ""
            sheet.add(number, row)
        else:
            sheet.other_rows.setdefault(number, row if len(row) > 1 else ())
    return sheet


def _probe(lines: list[str], marked: list[int]) -> list[str]:
    """The first lines that are not comments. They decide the delimiter."""

    def without(left_out: set[int]) -> list[str]:
        kept = (line for i, line in enumerate(lines) if line.strip() and i not in left_out)
        return [line.strip(" ")[:20_000] for line in islice(kept, PROBE)]

    probe = without(set(marked))
    if any(re.search(r"\d", line) for line in probe[1:]):
        return probe
    return without({i for i in marked if not LABEL.match(lines[i])})  # each row starts with '#'


def _detect(lines: list[str], probe: list[str], options: Options, is_list: bool) -> str:
    """Find the delimiter, and edit `lines` so that it cuts neither '(0, 3]' nor '20 mm'."""
    if 2 * sum(bool(_CLASS.match(line)) for line in probe) > len(probe):
        lines[:], probe = ([_CLASS.sub(r'"\1"', line) for line in part] for part in (lines, probe))
    found = Counter(u for line in probe if not _PARTS.search(line) for u in SUFFIX.findall(line))
    units = {unit for unit, count in found.items() if count > max(1, len(probe) / 3)}
    for names, row in pairwise(map(str.split, probe)):
        is_header = not re.search(r"[\d,;|]", "".join(names))
        if is_header and len(names) == len(row) and row[-1] in units and is_number(row[-2]):
            is_first = loose_name(names[0]) == loose_name(str(options.column))
            units -= {row[-1]} if is_first or len(row) > 2 else set()  # it has a column of its own
    probe = [SUFFIX.sub(lambda m: "" if m[1] in units else m[0], line) for line in probe]
    delimiter = _find_delimiter(probe, options, is_list)
    _check_commas(probe, delimiter)
    if delimiter == " " and units:
        lines[:] = [SUFFIX.sub(lambda m: m[m[1] in units], line) for line in lines]
    return delimiter


def _count_delimiters(lines: list[str], delimiter: str) -> int:
    if delimiter in WORDS:
        gaps = re.finditer(r"\S[ \t]", "\n".join(lines))
        return sum(1 for _ in islice(gaps, MAX_TABLE_CELLS))
    return sum(line.count(delimiter) for line in lines)


def _name_row_numbers(lines: list[str], delimiter: str) -> None:
    """R's write.table puts "1", "2", ... before the rows, and nothing above them."""
    for i, (names, row) in enumerate(pairwise(lines[:PROBE])):
        from_r = names.startswith('"') and row.startswith(f'"1"{delimiter}')
        if from_r and len(cut_line(row, delimiter)) == len(cut_line(names, delimiter)) + 1:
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


def _find_delimiter(lines: list[str], options: Options, is_list: bool) -> str:
    """The delimiter that best turns these lines into a table of numbers; '' for one column."""
    filled = [line for line in lines if re.search(r"\d", line)] or lines
    for mark in "\t;|":  # never part of a number
        rows = [cut_line(line, mark) for line in filled]
        split = [row for row in rows if len(row) > 1]
        cells = [cell for row in split for cell in row]
        if 2 * len(split) >= len(rows) and any(map(_is_quantity, cells)):
            return mark
    if is_list or not lines:
        return "," if any("," in line for line in lines) else " "
    marks = ["", ",", " ", ALIGNED][: 3 + any(re.search(r"  |\t", line) for line in lines)]
    best = max(marks, key=lambda mark: _delimiter_score(lines, mark, options))
    if not _delimiter_score(lines, best, options)[
        0
    ]:  # no numbers: at least name the columns in the error
        for mark in "\t;|,":
            widths = {len(cut_line(line, mark)) for line in lines}
            if widths != {1} and len(widths) == 1 and any(map(is_date, cut_line(lines[-1], mark))):
                return mark
    whole = [line for line in lines if is_number(line)]
    rest = [line for line in lines if not is_number(line)]
    rest = [line for line in rest if any(map(is_number, cut_line(line, best)))]
    bare = [line for line in rest if not any(map(str.isalpha, line))]  # so not a title
    if len(whole) > max(len(rest), 10 * len(bare)):
        for mark in ", ":
            if any(len(cut_line(line, mark)) > 1 for line in whole):
                return mark if _separates(mark, lines, whole, options) else ""
    return best


def _delimiter_score(lines: list[str], mark: str, options: Options) -> tuple[bool, bool, int]:
    """Do most lines hold a number? Does a header fit them? How many digits are in numbers?"""
    if mark == "," and re.match(r'"[^"]*" +[^ ,]', lines[-1]):  # csv would join '"1" 250'
        return False, False, 0
    rows = [cut_line(line, mark) for line in lines]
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
    if mark in WORDS and all("," in line for line in lines[max(first - 1, 0) :]):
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
    names = cut_line(title, mark)
    rows = [cut_line(line, mark) for line in whole]
    widths = {len(row) for row in rows}
    padded = any(re.match(r"0\d", cell) for row in rows for cell in row[1:])
    is_numbered = len(rows) > 2 and numbers_the_rows([row for row in rows if row[0]], 0, 1)
    if mark == "," and options.decimal == ",":
        return False
    if is_numbered and len(rows) >= 10:
        return True
    if (
        isinstance(options.column, str)
        and title
        and loose_name(options.column) == loose_name(title)
    ):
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
