"""CSV files as other programs write them, in which single cells can be changed."""

import codecs
import re

_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le"}
_MARKS[codecs.BOM_UTF16_BE] = "utf-16-be"


class Table:
    """Keeps each cell as it was written, which the csv module cannot: `bytes()` gives it back."""

    def __init__(self, content: bytes) -> None:
        self.mark = next((mark for mark in _MARKS if content.startswith(mark)), b"")
        for self.encoding in _MARKS.get(self.mark, "utf-8"), "cp1252", "latin-1":  # noqa: B020
            try:
                self.text = content.removeprefix(self.mark).decode(self.encoding)
                break
            except UnicodeError:
                continue
        head = re.sub(r'"[^"]*"', "", re.split(r"[\r\n]", self.text.lstrip(), maxsplit=1)[0])
        self.delimiter = d = max(",;\t", key=head.count)
        self._cells: list[list[str]] = [[]]
        self._ends: list[str] = []
        cell = rf'("[^"]*(?:""[^"]*)*"[^{d}\r\n]*|[^{d}\r\n]*)({d}|\r\n|\r|\n|\Z)'
        for match in re.finditer(cell, self.text):
            self._cells[-1].append(match[1])
            if match[2] != d:
                self._ends.append(match[2])
                if not match[2]:
                    break
                self._cells.append([])
        self.rows = [[_unquoted(cell) for cell in row] for row in self._cells]

    @property
    def header(self) -> list[str]:
        return [name.strip() for name in self.rows[0]]

    def get(self, row: int, column: int) -> str:
        return self.rows[row][column].strip() if column < len(self.rows[row]) else ""

    def put(self, row: int, column: int, text: str) -> None:
        for cells in self._cells[row], self.rows[row]:
            cells += [""] * (column + 1 - len(cells))
        quoted = self._cells[row][column].startswith('"') or self.delimiter in text or '"' in text
        self._cells[row][column] = '"{}"'.format(text.replace('"', '""')) if quoted else text
        self.rows[row][column] = text

    def __bytes__(self) -> bytes:
        lines = zip(map(self.delimiter.join, self._cells), self._ends, strict=True)
        return self.mark + "".join(map("".join, lines)).encode(self.encoding, "replace")


def number(text: str) -> float | None:
    """A number as a person types it, with a point or a comma. None for anything else."""
    plain = text.strip().lstrip("'").replace(",", ".")
    return float(plain) if re.fullmatch(r"[+-]?(\d{1,9}\.?\d*|\.\d+)", plain) else None


def shown(value: float | None) -> str:
    return "" if value is None else f"{round(value, 4) + 0:g}"


def _unquoted(cell: str) -> str:
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        return cell[1:-1].replace('""', '"')
    return cell
