"""Rewrite a workbook so that the library calamine reads it correctly and in little memory.

calamine reads an error cell, and a formula that was never calculated, as an empty cell. It also
lays out every cell between a sheet's corners, so one stray cell far from the rest takes gigabytes.
"""

import io
import re
import struct
import zipfile

from .options import MAX_TABLE_CELLS, MAX_UNPACKED_BYTES

COLUMNS = 2**14  # of any sheet

_XLSX = re.compile(
    rb"<(?:\w+:)?(?:row\b([^<>]*)>|c\b([^<>]*?)(?:/>|>(.*?)(?:</(?:\w+:)?c>|\Z)))", re.S
)
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_RESULT = re.compile(rb"""<(?:\w+:)?(?:v\b[^<>/]*>[^<]|is\b)|\st=["']str["']""")
_ODS = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_XLS_CORNERS = re.compile(b"\0\2\x0e\0(..\0\0..[\0\1]\0.\0.[\0\1])\0\0", re.S)


class TooLarge(ValueError):
    """The workbook is valid, but too large."""


def prepare(data: bytes, name: str) -> tuple[bytes, bool]:
    """The workbook for calamine, and whether its sheets are now lists of cells."""
    if not data.startswith(b"PK"):
        corners = [struct.unpack("<IIHH", found) for found in _XLS_CORNERS.findall(data)]
        _check_span(sum((end - top) * (right - left) for top, end, left, right in corners), name)
        return data, False
    source = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in source.infolist())
    if unpacked > MAX_UNPACKED_BYTES:  # zipfile never yields more than a part declares
        raise TooLarge(
            f"{name} unpacks to {unpacked // 10**6:,} MB, above the limit of "
            f"{MAX_UNPACKED_BYTES // 10**6} MB. Save the one column that you need as CSV."
        )
    is_ods = "content.xml" in source.namelist()
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        for part in dict.fromkeys(source.namelist()):
            if not part.lower().endswith(".bin"):  # macros, and xlsb, whose span is not checked
                xml = source.read(part)
                target.writestr(part, _ods(xml, name) if part == "content.xml" else _xlsx(xml))
    return stream.getvalue(), not is_ods


def _xlsx(xml: bytes) -> bytes:
    """Rewrite a sheet as two columns: the position of each filled cell, and its content."""
    start, stop = (re.search(rb"<%b(\w+:)?sheetData\s*>" % end, xml) for end in (b"", b"/"))
    if not start:
        return xml
    if not stop:
        raise EOFError("The sheet is cut short.")
    listed, line, j = bytearray(), 0, 0
    for found in _XLSX.finditer(xml, start.end(), stop.start()):
        row, tag, body = found.groups()
        address = _ADDRESS.search(row or tag or b"")
        if row is not None:
            line, j = int(address[2]) if address else line + 1, 0
            continue
        j += 1
        if address:
            line, j, tag = int(address[2]), 0, tag.replace(address[0], b"")
            for letter in address[1].upper():
                j = 26 * j + letter - 64
        if body:
            if (formula := _FORMULA.search(body)) and not _RESULT.search(tag + body):
                tag, body = b' t="str"', b"<v>=%b</v>" % formula[1].strip()
            tag = tag.replace(b't="e"', b't="str"')
            place = line * COLUMNS + j - 1
            listed += b"<row><c><v>%d</v></c><c%b>%b</c></row>" % (place, tag, body)
    return b"<worksheet><sheetData>%b</sheetData></worksheet>" % bytes(listed)


def _ods(xml: bytes, name: str) -> bytes:
    """Check how far the filled cells reach, and let errors and bare formulas show as text."""
    spans, line, j, width = [0], 0, 0, 0
    for found in _ODS.finditer(xml):
        kind, tag = found.groups()
        times = int(m[1]) if (m := re.search(rb"""-repeated=["'](\d+)""", tag)) else 1
        if kind == b"table":
            spans, line, width = [*spans, 0], 0, 0
        elif kind == b"table-row":
            line, j = line + times, 0
        else:
            j += times
            if b"value" in tag or b"formula=" in tag:
                width = max(width, j)
                spans[-1] = line * width
    _check_span(sum(spans), name)
    bare = rb'(<table:table-cell(?![^<>]*value-type)[^<>]*) table:formula="(?:\w+:)?=?'
    xml = re.sub(bare, rb'\1 office:value-type="string" office:string-value="=', xml)
    return xml.replace(b' office:string-value=""', b"")


def _check_span(cells: int, name: str) -> None:
    if cells > MAX_TABLE_CELLS:
        raise TooLarge(
            f"The sheets of {name} span {cells:,} cells, above the limit of {MAX_TABLE_CELLS:,} "
            "cells. Delete any stray cell far from the data, or save it as xlsx."
        )
