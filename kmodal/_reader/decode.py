"""Bytes to text."""

import codecs
import gzip
import io
import re
import zlib
from itertools import islice

from .options import MAX_BYTES, Options, check_size, loose_name

_MARKS = {  # UTF-32 comes first, since its mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950)]
_CODE_PAGES += ["cp874", "mac_roman", "cp850", "cp866"]
_GARBLED = re.compile(  # a run of accents or signs, a sign within a word, or mixed alphabets
    r"[À-ž]{4}|(?<![a-zA-Z])[À-ž]{3}(?![a-zA-Z])|[^\0-\x7f][¡-¯±¶-¸‚‡ˇ-˝]|[¡-¯±¶-¸‚‘‡ˇ-˝][^\0-\x7f]"
    r"|[a-zA-Z][£¥³¹¼¾¿][a-zÀ-ž]|[a-zA-Z][Ѐ-ӿ]|[Ѐ-ӿ][a-zA-Z]|[а-я][А-Я]"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def unpack(data: bytes, name: str) -> bytes:
    """The content of a gzip file. It stops at the limit, whatever size the file declares."""
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise ValueError(f"{name} is a damaged gzip file. Fetch or pack it again.") from None
    check_size(len(data), f"{name}, unpacked,")
    return data


def decode(data: bytes, name: str, options: Options) -> tuple[str, str]:
    """The text of a file, and its encoding if that had to be guessed."""
    known = options.encoding or _unicode_form(data)
    encoding = known or _code_page(data, options.column)
    try:
        text = data.decode(encoding, "strict" if known else "replace").rstrip("\x00\x1a")
    except LookupError:
        raise ValueError(f"Unknown encoding {encoding!r}. Try encoding='cp1252'.") from None
    except UnicodeError:
        text = None
    controls = [] if text is None else list(islice(_CONTROL.finditer(text), 1000))
    if text and 0 < len(controls) < min(1000, len(text) / 50):
        line = text.count("\n", 0, controls[0].start()) + 1
        raise ValueError(
            f"Line {line} of {name} holds the invisible control character {controls[0][0]!r}, so "
            "the file may be damaged. Remove it in a text editor, or save the file again."
        )
    if text is None or controls:
        if options.encoding:
            raise ValueError(f"{name} is not text in {encoding}. Name another encoding, or none.")
        raise ValueError(
            f"{name} is not text, but binary data of a kind that kmodal does not know. Save it as "
            "CSV or xlsx from the program that made it."
        )
    return text, "" if known else encoding


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.rstrip(b"\0").count(0) > len(head) / 8:  # each digit of UTF-16 has a zero byte
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes, column: str | int | None) -> str:
    """A likely code page. All agree on digits, so a wrong one can spoil only names.

    A few accents cannot tell code pages apart. So prefer one in which the requested column's name
    appears, and then the commonest one that gives no unlikely sequence of letters.
    """
    from charset_normalizer import from_bytes

    lines = data[:1_000_000].splitlines()
    words = b"\n".join([line for line in lines if not line.isascii()][:200])
    wanted = loose_name(column) if isinstance(column, str) else ""
    if data.startswith(codecs.BOM_UTF8) or (
        not wanted.isascii() and wanted in loose_name(words.decode("utf-8", "replace"))
    ):
        return "utf-8"  # with a stray byte from another encoding
    likely = from_bytes(words, cp_isolation=_CODE_PAGES)
    ranked = [match.encoding for match in likely] + _CODE_PAGES
    if sum(byte > 127 for byte in words) < 30:
        ranked = _CODE_PAGES[:3] + ranked
    elif any("cp1252" in match.could_be_from_charset for match in likely):
        ranked.insert(0, "cp1252")
    texts = {page: words.decode(page, "replace") for page in ranked}
    ranked.sort(
        key=lambda page: (wanted not in loose_name(texts[page]), bool(_GARBLED.search(texts[page])))
    )
    return next(page for page in ranked if "\ufffd" not in data.decode(page, "replace"))
