"""One column of numbers from a file, as people really save them.

bytes -> text (decode) or cells (workbook) -> rows (split) -> a table (layout) -> one column
(columns) -> floats (numbers). A step in doubt raises `Ambiguous`; one that leaves something out
says so in a note.
"""

import os
import warnings
from pathlib import Path
from typing import Any

from .._base.types import Floats
from .columns import Reading, read_column
from .decode import decode
from .layout import find_table
from .options import MAX_BYTES, Ambiguous, Options, check_size
from .split import split_text
from .workbook import read_workbook

__all__ = [
    "MAX_BYTES",
    "Ambiguous",
    "Options",
    "Reading",
    "read_bytes",
    "read_file",
    "read_sample",
    "read_text",
]


def read_sample(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    skip: int = 0,
    missing: Any = (),
) -> Floats:
    r"""Read one column of numbers from a CSV, TSV, plain text or xlsx file.

    The layout is worked out from the file. Give a keyword only when an error asks for it.

    Parameters
    ----------
    path : str or path
        A file of at most 100 MB.
    column : str or int, optional
        A name (case and stray spaces do not matter), a position from 0, or ``"*"`` for the
        numbers of all columns. By default, the only numeric column.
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
        When values are left out, with their count.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lakes.csv")
    ...     _ = path.write_text("Survey of May\nlake;pH\nNorth;6,5\nSouth;7,25\n")
    ...     read_sample(path)
    array([6.5 , 7.25])
    """
    reading = read_file(
        path,
        column=column,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        header=header,
        skip=skip,
        missing=missing,
    )
    if reading.notes:
        warnings.warn(" ".join(reading.notes), stacklevel=2)
    return reading.values


def read_file(path: str | os.PathLike[str], **options: Any) -> Reading:
    """As `read_sample`, but with the column's name, and notes in place of a warning."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}.")
    file = Path(os.path.expanduser(path))  # unlike pathlib's, it lets "~$book.xlsx" be
    check_size(file.stat().st_size, file.name)
    with file.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)  # a pipe does not tell its size
    return read_bytes(data, file.name, **options)


def read_bytes(data: bytes, name: str, **options: Any) -> Reading:
    """Read the content of a file. Its kind is told from the content; `name` is for messages."""
    check_size(len(data), name)
    data, settings = bytes(data), Options(**options)
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, name, settings)
    if settings.sheet is not None:
        raise ValueError(f"{name} is not a workbook, so it has no sheets. Name none.")
    return read_text(decode(data, name, settings), **options)


def read_text(text: str, **options: Any) -> Reading:
    """Read pasted text: a table, or a list as Python or R prints one."""
    check_size(len(text), "The text")
    settings = Options(**options)
    return read_column(find_table(split_text(text, settings), settings), settings)
