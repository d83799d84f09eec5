"""One column of numbers from a file, as people really save them.

In this folder a *cell* is one entry of a table, as in a spreadsheet. The stages are:

1. bytes to text: formats, decode
2. text to rows of cells: split, lines; or workbook and prepare
3. rows to a table with names: layout, other_rows, summaries; or structured, for JSON and arrays
4. which column is meant: choose, frequencies; or whole, for all of them
5. cells to floats: columns, with numbers, units, classes and codes

A stage that cannot decide raises `Ambiguous`. One that leaves something out adds a note to the
table. `rows` writes a table out again, with the cluster of each row.
"""

import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .._base.types import Floats
from .columns import Reading, read_column
from .decode import decode, unpack
from .formats import refuse_other_formats
from .layout import find_table
from .options import MAX_BYTES, MAX_TABLE_CELLS, Ambiguous, Options, check_size, quote
from .split import split_text
from .structured import array_table, json_table
from .table import Table
from .workbook import workbook_table

__all__ = [
    "MAX_BYTES",
    "Ambiguous",
    "Options",
    "Reading",
    "load_file",
    "read_bytes",
    "read_file",
    "read_sample",
    "read_table",
    "read_text",
    "table_of",
]


def read_sample(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    counts: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    skip: int = 0,
    missing: Any = (),
) -> Floats:
    r"""Read one column of numbers from a text file, a workbook, JSON or a ``.npy`` array.

    The layout is worked out from the file. Give a keyword only when an error asks for it.
    A frequency table gives the sample that it stands for: each value as often as it was counted,
    and each class spread evenly over its interval. `read_table` keeps the counts instead.

    Parameters
    ----------
    path : str or path
        CSV, TSV, plain text, xlsx, xls, ods, JSON or npy, gzipped or not, of at most 100 MB.
    column : str or int, optional
        A name (case and stray spaces do not matter), a position from 0, or ``"*"`` for the
        numbers of all columns. By default, the only numeric column.
    counts : str or int, optional
        The column that says how often each value was seen.
    decimal : {".", ","}, optional
        The decimal mark. The other one may group thousands.
    delimiter : str, optional
        What separates columns: one character, ``", "``, ``"tab"``, ``"space"`` or ``"none"``.
    encoding : str, optional
        A text file's encoding, such as ``"cp1252"``.
    sheet : str or int, optional
        A workbook's sheet, by name or position from 0.
    header : bool, optional
        Whether the first row, after `skip`, holds names.
    skip : int, default 0
        Lines to ignore at the top.
    missing : str, number or list of them, optional
        Values to leave out, such as ``-999``, besides empty cells, ``NA`` and the like.

    Returns
    -------
    ndarray of shape (n,)
        Finite floats, in the file's order.

    Raises
    ------
    ValueError
        If the file can be read in several ways (the message lists them), or in none.

    Warns
    -----
    UserWarning
        When values are left out, a unit is dropped, or one of several columns is chosen.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lakes.csv")
    ...     _ = path.write_text("Survey of May\nlake;pH\nNorth;6,5\nSouth;7,25\n")
    ...     read_sample(path, "pH")
    array([6.5 , 7.25])
    """
    reading = read_file(
        path,
        column=column,
        counts=counts,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        header=header,
        skip=skip,
        missing=missing,
    )
    values, notes = reading.values, reading.notes
    if reading.counts is not None:
        values = _one_by_one(reading)
        notes += ("Spread each class evenly over its interval.",) * reading.binned
    if notes:
        warnings.warn(" ".join(notes), stacklevel=2)
    return values


def read_table(
    path: str | os.PathLike[str], column: str | int | None = None, **options: Any
) -> dict[str, Any]:
    r"""Read values with their counts or weights, as in ``find_modes(**read_table(path))``.

    Parameters
    ----------
    path, column, **options
        As in `read_sample`. The option `weights` names a column of weights, as `counts` does.

    Returns
    -------
    dict
        Arguments for `fit`, `select`, `find_modes` or `bootstrap`: ``x``, with ``counts`` or
        ``weights`` if there are any. For a table of classes, ``x`` is ``(counts, edges)``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "clutches.csv")
    ...     _ = path.write_text("eggs,nests\n3,12\n4,40\n")
    ...     read_table(path, "eggs", counts="nests")
    {'x': array([3., 4.]), 'counts': array([12, 40])}
    """
    reading = read_file(path, column=column, **options)
    if reading.notes:
        warnings.warn(" ".join(reading.notes), stacklevel=2)
    return reading.arguments


def _one_by_one(reading: Reading) -> Floats:
    """The sample that a frequency table describes, with one entry for each counted value."""
    assert reading.counts is not None
    counts, ends = reading.counts.astype(np.int64), reading.values
    is_open = reading.binned and np.isinf(np.diff(ends))[counts > 0].any()
    if is_open or reading.n > MAX_TABLE_CELLS:
        why = "has an open class" if is_open else f"counts {reading.n:,} values"
        raise ValueError(
            f"This frequency table {why}, so it cannot be listed value by value. "
            "Use kmodal.find_modes(**kmodal.read_table(path)), with the same keywords."
        )
    if not reading.binned:
        return np.repeat(ends, counts)
    which = np.repeat(np.arange(len(counts)), counts)
    rank = np.arange(reading.n) - (counts.cumsum() - counts)[which]
    return ends[which] + np.diff(ends)[which] * (rank + 0.5) / counts[which]


def read_file(path: str | os.PathLike[str], **options: Any) -> Reading:
    """As `read_sample`, but with the column's name, and notes in place of a warning."""
    return read_bytes(*load_file(path), **options)


def load_file(path: str | os.PathLike[str]) -> tuple[bytes, str]:
    """The content and the name of a file that is not too large."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}.")
    file = Path(os.path.expanduser(path))  # unlike pathlib's, it lets "~$book.xlsx" be
    check_size(file.stat().st_size, file.name)
    with file.open("rb") as stream:
        return stream.read(MAX_BYTES + 1), file.name  # a pipe does not tell its size


def read_bytes(data: bytes, name: str, **options: Any) -> Reading:
    """Read the content of a file. Its kind is told from the content; `name` is for messages."""
    settings = Options(**options)
    table = table_of(data, name, settings)
    try:
        return read_column(table, settings)
    except Ambiguous as doubt:  # its choices may show garbled names
        guess = [note for note in table.notes if note.startswith("Guessed the encoding")]
        raise Ambiguous(" ".join([*guess, doubt.question]), doubt.choices) from None


def read_text(text: str, **options: Any) -> Reading:
    """Read pasted text: a table, JSON, or a list as Python or R prints one."""
    check_size(len(text), "The text")
    settings = Options(**options)
    return read_column(_text_table(text, settings), settings)


def table_of(data: bytes, name: str, options: Options) -> Table:
    """The table in the content of a file."""
    check_size(len(data), name)
    data = bytes(data)
    if data.startswith(b"\x1f\x8b"):
        data = unpack(data, name)
    refuse_other_formats(data, name)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return workbook_table(data, name, options)
    if options.sheet is not None:
        raise ValueError(f"{name} is not a workbook, so it has no sheets. Name none.")
    if data.startswith(b"\x93NUMPY"):
        return array_table(data, name)
    text, guess = decode(data, name, options)
    table = _text_table(text, options)
    if guess and not "".join(table.names).isascii():
        example = quote(next(title for title in table.names if not title.isascii()))
        other = "cp1251" if guess == "cp1250" else "cp1250"
        table.notes.append(
            f"Guessed the encoding {guess}: if {example} is garbled, name another, as in "
            f"encoding={other!r}."
        )
    return table


def _text_table(text: str, options: Options) -> Table:
    return json_table(text, options) or find_table(split_text(text, options), options)
