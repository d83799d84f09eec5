"""What the user may settle, how the reader asks for it, and the limits."""

import ast
import numbers
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._base.checks import check_choice, check_int

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_TABLE_CELLS = 10_000_000
MAX_NESTING = 20

DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "none": "", ", ": ", "}
_MOST_LISTED = 20


class Ambiguous(ValueError):
    """The file can be read in several ways. `choices` maps a label to the options that pick it."""

    def __init__(self, question: str, choices: dict[str, dict[str, Any]]) -> None:
        super().__init__(question, choices)
        self.question, self.choices = question, choices

    def __str__(self) -> str:
        ways = [
            ", ".join(f"{name}={value!r}" for name, value in options.items())
            + ("" if label in options.values() else f" ({label})")
            for label, options in self.choices.items()
        ]
        more = f"; or one of {len(ways) - _MOST_LISTED} more" * (len(ways) > _MOST_LISTED)
        return f"{self.question} Pass {' or '.join(ways[:_MOST_LISTED])}{more}."


@dataclass
class Options:
    """The checked keywords of `read_table`. None leaves the matter to the reader."""

    column: str | int | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    header: bool | None = None
    skip: int = 0
    missing: Any = ()
    counts: str | int | None = None
    weights: str | int | None = None

    def __post_init__(self) -> None:
        for name in "column", "sheet", "counts", "weights":
            key = getattr(self, name)
            if isinstance(key, bool) or not isinstance(key, str | numbers.Integral | None):
                raise TypeError(f"{name} must be a name or a position from 0, not {key!r}.")
        tallies = (self.counts is not None) + (self.weights is not None)
        if tallies > (self.column != "*"):
            raise ValueError("Name one column of values, and either their counts or their weights.")
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        if self.delimiter is not None:
            if not isinstance(self.delimiter, str) or len(self.delimiter) != 1:
                check_choice("delimiter", self.delimiter, (",", ";", "|", *DELIMITER_NAMES))
            self.delimiter = DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if self.delimiter.isalnum() or self.delimiter in set('"\r\n.+-'):
                raise ValueError(f"delimiter cannot be {self.delimiter!r}. Try ',', ';' or 'tab'.")
        if not isinstance(self.header, bool | None):
            raise TypeError("header must be True or False. To pass over lines, use skip.")
        check_int("skip", self.skip, 0)
        marks = [self.missing] if isinstance(self.missing, str | numbers.Real) else self.missing
        if not isinstance(marks, list | tuple | set):
            raise TypeError(f"missing must be a value or a list of values, not {marks!r}.")
        self.missing = {str(mark).strip().casefold() for mark in marks}


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{name} is above the limit of {MAX_BYTES // 10**6} MB. Save the one column that "
            "you need, or load it with numpy or pandas and call kmodal.fit."
        )


def check_cells(count: int) -> None:
    if count > MAX_TABLE_CELLS:
        raise ValueError(
            f"The table is above the limit of {MAX_TABLE_CELLS:,} cells. Save the one column "
            "that you need, or load it with numpy or pandas and call kmodal.fit."
        )


def advised_marks(message: str) -> list[Any]:
    """The values that a message advises to pass as `missing`, if any."""
    text = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
    mark = rf"{text}|-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
    advice = re.findall(rf"(?:with|pass) missing=({mark}|\[(?:(?:{mark})(?:, )?)+\])", message)
    try:
        marks = ast.literal_eval(advice[-1]) if advice else []
    except (ValueError, SyntaxError):  # a cell's own text, and no advice
        return []
    return marks if isinstance(marks, list) else [marks]


def loose_name(name: str) -> str:
    """A name without its case, stray spaces and choice of Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def positions(key: str | int, names: Sequence[str]) -> list[int]:
    """Where `key` is in `names`: exactly, or else loosely. An integer is its own position."""
    if not isinstance(key, str):
        return [int(key) % len(names)] if -len(names) <= key < len(names) else []
    exact = [i for i, name in enumerate(names) if name == key]
    return exact or [
        i for i, name in enumerate(names) if name and loose_name(name) == loose_name(key)
    ]


def as_position(key: str | int) -> str | int:
    """A command line has only text, so digits that name nothing count as a position."""
    return int(key) if isinstance(key, str) and key.removeprefix("-").isdecimal() else key


def quote(cell: object) -> str:
    """A cell, short enough for a message."""
    text = str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")
