"""JSON and NumPy arrays to tables. They say where their columns are, so nothing is guessed."""

import io
import json
import re
from itertools import zip_longest
from typing import Any

import numpy as np

from .classes import bounds
from .numbers import Cell, is_number
from .options import MAX_NESTING, Options, check_cells
from .table import Table
from .units import with_units

Columns = dict[str | int, list[Cell]]  # by name or, lacking one, by position

_TOO_DEEP = f"The JSON is nested more than {MAX_NESTING} levels deep. Save only the list of values."


def json_table(text: str, options: Options) -> Table | None:
    """The table in a JSON document or in JSON lines, or None if the text is neither."""
    text = text.lstrip("\ufeff").split("\n", options.skip)[-1].strip()
    if not text.startswith(("[", "{")) or re.fullmatch(
        r"\[(?=.*\d,\d{3})(?=.*\d, )[\d,. ]*\]", text
    ):
        return None  # in '[1,234, 2,345]' some commas may be inside the numbers
    check_cells(text.count(",") + text.count("[") + text.count("{"))
    decoder, documents, at = json.JSONDecoder(parse_int=_whole), [], 0
    gap = re.compile(r"\s*")
    try:
        while at < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            at = gap.match(text, at).end()  # type: ignore[union-attr]
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    except json.JSONDecodeError as fault:
        if not re.match(r"""[\[\s]*\{\s*["']""", text):
            return None
        where = f"line {fault.lineno + options.skip}, character {fault.colno}"
        raise ValueError(f"The JSON is faulty at {where}: {fault.msg}. Correct it.") from None
    if not all(isinstance(document, list | dict) for document in documents) or text[:4] == "[1] ":
        return None  # as R prints a vector
    return _table(_columns(documents if documents[1:] else documents[0], 1))


def _whole(digits: str) -> Cell:
    """A long whole number, such as an id, stays text: a float would lose its last digits."""
    return float(digits) if len(digits) < 16 else digits


def array_table(data: bytes, name: str) -> Table:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False).squeeze()
    except Exception:  # a faulty header raises whatever Python's parser does
        raise ValueError(
            f"{name} is damaged, or holds Python objects, which are not safe to load. Save it "
            "again, as in np.save(path, x.astype(float))."
        ) from None
    check_cells(array.size * len(array.dtype.names or [0]))
    parts: Any = enumerate(np.atleast_2d(array.T))
    if array.dtype.names:
        parts = [(field, np.atleast_1d(array[field])) for field in array.dtype.names]
    columns: Columns = {}
    for key, part in parts:
        if part.dtype.kind == "c":
            raise ValueError(f"{name} holds complex numbers. Save real ones, such as abs(x).")
        if part.ndim != 1:
            raise ValueError(f"{name} has the shape {array.shape}. Save one column, or x.ravel().")
        is_real = part.dtype.kind in "iuf"
        columns[key] = part.astype(float if is_real else str).tolist()
    return _table(columns)


def _table(columns: Columns) -> Table:
    if not (length := max(map(len, columns.values()), default=0)):
        raise ValueError("There is nothing to read: the data are empty. Give a list of numbers.")
    names = [key if isinstance(key, str) else "" for key in columns]
    headers = [names, [name.rpartition(".")[2] for name in names]]
    cells = [with_units(column or [""]) for column in columns.values()]
    return Table([], range(1, length + 1), headers, None, columns=cells)


def _columns(item: Any, depth: int, is_record: bool = False) -> Columns:
    """Flatten any JSON. What lies within an object is named by its path, as in 'size.length'."""
    if not isinstance(item, list | dict):
        return {0: [_cell(item)]}
    if depth > MAX_NESTING:
        raise ValueError(_TOO_DEEP)
    if isinstance(item, list):
        return _stack(item, depth)
    if isinstance(item.get("columns"), list) and isinstance(item.get("data"), list):
        return _stack([item["columns"], *item["data"]], depth)  # pandas's orient="split"
    inner = list(item.values())
    if (
        len(item) > 1
        and all(is_number(k) or bounds(k) for k in item)
        and list not in map(type, inner)
    ):
        is_index = depth > 1 and list(item) == [*map(str, range(len(item)))]  # as pandas writes
        if not is_index and all(isinstance(count, float) and count % 1 == 0 for count in inner):
            return {0: list(item), 1: inner}  # perhaps values and their counts
        return _stack(inner, depth)
    parts = {key: _columns(value, depth + 1, is_record) for key, value in item.items()}
    columns: Columns = {
        key if list(part) == [0] else f"{key}.{name}": cells
        for key, part in parts.items()
        for name, cells in part.items()
    }
    if is_record:  # whose lists of tags would only put gaps in the other columns
        return {k: cells for k, cells in columns.items() if not cells[1:] or is_number(cells[0])}
    return {k: cells for k, cells in columns.items() if cells[1:]} or columns  # without remarks


def _stack(items: list[Any], depth: int) -> Columns:
    """The items of a list are its rows. A key that a record lacks is a missing value."""
    if not any(isinstance(item, list | dict) for item in items):
        return {0: list(map(_cell, items))}
    is_grid = len(items) > 1 and all(isinstance(item, list) for item in items)
    if is_grid and not any(isinstance(cell, list | dict) for item in items for cell in item):
        check_cells(len(items) * max(map(len, items)))
        named = all(isinstance(c, str) and not re.match(r"-?\d", c) for c in items[0])
        grid = [list(map(_cell, column)) for column in zip_longest(*items)]
        return {str(c[0]) if named else j: c[named:] for j, c in enumerate(grid)}
    columns: Columns = {}
    length = 0
    for item in items:
        part = {} if item is None else _columns(item, depth + 1, len(items) > 1)
        for name, cells in part.items():
            column = columns.setdefault(name, [])
            column += [""] * (length - len(column)) + cells
        length += max(map(len, part.values()), default=1)
        check_cells(length * len(columns))
    return {name: cells + [""] * (length - len(cells)) for name, cells in columns.items()}


def _cell(item: Any) -> Cell:
    return item if isinstance(item, float) else "" if item is None else str(item).strip()
