"""The files of a download. A zip counts as a folder, and is read in memory, never onto disk."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path

from .answers import Entry, read_entries, writable

MAX_BYTES = 50 * 10**6  # of one notebook
MAX_DEPTH = 3  # of zips within zips
ZIP_ON_DISK, ZIP_IN_ZIP = (20_000, 2_000 * 10**6), (2_000, 200 * 10**6)  # files, and bytes read

Parts = tuple[str, ...]
_NOTEBOOK = re.compile(r"\.(ipynb|json|ipynb\.txt)$", re.IGNORECASE)
_NOTE = re.compile(r"\.txt$|^onlinetext\.html$|_onlinetext\.html$")  # receipts, and typed text
_LITTER = re.compile(r"\.(?!ipynb$)|__MACOSX|__pycache__|(desktop\.ini|Thumbs\.db)$")
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError)


@dataclass
class File:
    """A notebook has `entries`, and anything else a `fault`. An empty folder has neither."""

    parts: Parts
    time: float = 0.0
    size: int = 0
    entries: list[Entry] = field(default_factory=list)
    fault: str = ""
    damaged: bool = False  # it should have been, or held, a notebook
    text: str = ""  # of a short text file

    @property
    def path(self) -> str:
        return "/".join(self.parts)


class _TooLarge(Exception):
    pass


def walk(download: Path) -> list[File]:
    """Every file in a folder or a zip, or a single file. Checkpoints and litter are left out."""
    if download.is_dir():
        return list(_folder(download, ()))
    if download.suffix.lower() != ".zip":
        return list(_on_disk(download, (writable(download.name),)))
    try:
        return list(_zip(download, (), 1, list(ZIP_ON_DISK)))
    except (_TooLarge, *_BAD_ZIP) as error:
        raise ValueError(f"{download}: {_zip_fault(error, ZIP_ON_DISK)}") from None


def _folder(folder: Path, parts: Parts) -> Iterator[File]:
    try:
        paths = [path for path in sorted(folder.iterdir()) if not _LITTER.match(path.name)]
    except OSError as error:
        yield File(parts, fault=f"The folder cannot be read: {error.strerror}.", damaged=True)
        return
    if parts and not paths:
        yield File(parts)
    for path in paths:
        inner = (*parts, writable(path.name))
        is_folder = path.is_dir() and not path.is_symlink()
        yield from _folder(path, inner) if is_folder else _on_disk(path, inner)


def _on_disk(path: Path, parts: Parts) -> Iterator[File]:
    if not path.is_file():
        yield File(parts, fault="It is a link or a device, not a file.", damaged=True)
        return
    file = File(parts, path.stat().st_mtime, path.stat().st_size)
    if path.suffix.lower() == ".zip":
        yield from _guarded(file, ZIP_ON_DISK, partial(_zip, path, parts, 1))
    else:
        yield _read(file, path.read_bytes)


def _guarded(
    file: File, limits: tuple[int, int], members: Callable[[list[int]], Iterator[File]]
) -> list[File]:
    """The files in a zip, or else the zip itself with its fault: it stops nobody else."""
    try:
        found = [member for member in members(list(limits)) if member.entries or member.fault]
        file.fault = "The zip is empty."
    except (_TooLarge, *_BAD_ZIP) as error:
        found, file.fault = [], _zip_fault(error, limits)
    file.damaged = True
    return found or [file]


def _zip(source: Path | io.BytesIO, parts: Parts, depth: int, left: list[int]) -> Iterator[File]:
    """`left` is how many more files and bytes may be taken."""
    if depth > MAX_DEPTH:
        raise _TooLarge
    with zipfile.ZipFile(source) as archive:

        def content(member: zipfile.ZipInfo) -> bytes:
            left[1] -= member.file_size
            if left[1] < 0:
                raise _TooLarge
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile  # the others cannot be stopped at a given size
            with archive.open(member) as stream:
                return stream.read(member.file_size)

        def inner(member: zipfile.ZipInfo, name: Parts, budget: list[int]) -> Iterator[File]:
            if member.file_size > budget[1]:
                raise _TooLarge
            return _zip(io.BytesIO(content(member)), name, depth + 1, budget)

        left[0] -= len(archive.infolist())
        if left[0] < 0:
            raise _TooLarge
        for member in archive.infolist():
            name = _parts(member)
            if not name or any(map(_LITTER.match, name)):
                continue
            file = File(parts + name, _time(member), member.file_size)
            if member.is_dir():
                yield File(file.parts)
            elif not name[-1].lower().endswith(".zip"):
                yield _read(file, partial(content, member))
            elif depth == 1:
                yield from _guarded(file, ZIP_IN_ZIP, partial(inner, member, file.parts))
            else:
                yield from inner(member, file.parts, left)


def _read(file: File, content: Callable[[], bytes]) -> File:
    name = file.parts[-1]
    if not _NOTEBOOK.search(name):
        kind = Path(name).suffix.lower()
        file.fault = f"It is a {kind} file, not a notebook." if kind else "It is not a notebook."
        if _NOTE.search(name) and file.size < 10**5:
            with suppress(*_BAD_ZIP):
                file.text = content().decode(errors="replace")
        return file
    try:
        if file.size > MAX_BYTES:
            raise ValueError(f"The file is over {MAX_BYTES // 10**6} MB; clear its outputs.")
        file.entries = read_entries(content())
        file.fault = "" if file.entries else "The notebook is empty."
    except ValueError as error:
        file.fault = str(error)
    except _BAD_ZIP as error:
        cause = getattr(error, "strerror", None) or "it is damaged, or has a password"
        file.fault = f"The file cannot be read: {cause}."
    file.damaged = bool(file.fault) and ".ipynb" in name.lower()
    return file


def _parts(member: zipfile.ZipInfo) -> Parts:
    name = member.filename
    if not member.flag_bits & 0x800:  # many programs write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return tuple(part for part in re.split(r"[/\\]", name) if part not in ("", ".", ".."))


def _time(member: zipfile.ZipInfo) -> float:
    try:
        return datetime(*member.date_time).timestamp()
    except (ValueError, OverflowError, OSError):
        return 0.0


def _zip_fault(error: BaseException, limits: tuple[int, int]) -> str:
    if not isinstance(error, _TooLarge):
        return "The zip is damaged, or has a password."
    files, size = limits
    return (
        f"The zip holds over {files:,} files, {size // 10**6:,} MB or {MAX_DEPTH} levels of zips."
    )
