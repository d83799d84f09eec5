"""What a spreadsheet does to a cell that nobody typed in: dates, numbers and lost letters."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from .table import number

# How the months begin, without accents, in the languages of western and central Europe.
_MONTHS = (
    *("jan|ene|gen|sty", "feb|fev|lut", "mar|mrz|mrt|maa", "apr|avr|abr|kwi", "ma[iyjg]|mei"),
    *("jun|juin|giu|cze", "jul|juil|lug|lip", "aug|aou|ago|sie", "sep|set|wrz"),
    *("o[ck]t|ott|out|paz", "nov|lis", "de[cz]|dic|gru"),
)
_CODE_PAGES = "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman"
_TRUTH = {"true", "wahr", "vrai", "verdadero"}, {"false", "falsch", "faux", "falso"}
_ERROR = re.compile(r"#[A-Z/0]+[?!]|#N/A|Err:\d+|Fehler:\d+")
_DAY_ZERO = date(1899, 12, 30)  # a spreadsheet stores a date as the number of days since then


def same_points(old: str, new: str) -> bool:
    """Whether `new` is the number `old`, perhaps as a date: 5.5 becomes "05. Mai"."""
    if old == new or number(old) is not None and number(old) == number(new):
        return True
    if not (parts := re.fullmatch(r"(\d+)[.,](\d+)", old)):
        return False
    if len(parts[2]) == 3 and new == parts[1] + parts[2]:  # the point was taken for thousands
        return True
    fields, wanted = _date_fields(new), [int(parts[1]), int(parts[2])]
    if len(fields) == 3 and fields[0] > 1000:
        fields.reverse()
    month_and_year = len(fields) == 3 and fields[0] == 1 and wanted[1] > 12
    return wanted == ([fields[1], fields[2] % 100] if month_and_year else fields[:2])


def same_text(old: str, new: str, unicode: bool) -> bool:
    """Whether `new` is `old` after a spreadsheet opened it and saved it, in Unicode or not."""
    if old == new or any({old.casefold(), new.casefold()} <= words for words in _TRUTH):
        return True
    return _same_number(old, new) or _same_date(old, new) or _same_letters(old, new, unicode)


def is_date(text: str) -> bool:
    return bool(_date_fields(text))


def is_error(text: str) -> bool:
    """What is saved in place of text that was taken for a formula, such as "-2 for lateness"."""
    return bool(_ERROR.fullmatch(text))


def lost_letters(text: str) -> bool:
    """Whether question marks stand where letters were, as in "?ukasz"."""
    return bool(re.search(r"\?[^\W\d]|\?\?\?", re.sub(r"\S+://\S+", "", text)))


def other_code_page(old: str, new: str) -> bool:
    """Whether a cell that nobody edited shows that the file's letters are being misread."""
    return not all(letter.isascii() or letter in old for letter in new)


def _same_number(old: str, new: str) -> bool:
    """A spreadsheet drops leading zeros, keeps 15 digits, and may save fewer, as in 1.2E+11."""
    form = r"[+-]?\d+([.,]\d+)?(e[+-]?\d{1,3})?"
    if old.endswith("%") and new.endswith("%"):
        old, new = old[:-1].strip(), new[:-1].strip()
    if not (re.fullmatch(form, old, re.I) and re.fullmatch(form, new, re.I)):
        return False
    was, now = (Decimal(text.replace(",", ".")) for text in (old, new))
    last_digit = int(now.as_tuple().exponent) if "E" in new else now.adjusted() - 14
    return abs(was - now) < Decimal(10) ** last_digit


def _same_date(old: str, new: str) -> bool:
    """The same day and month in another form, as when the id mar01 becomes 1-Mar."""
    if number(old) is not None:
        return same_points(old, new)
    if re.sub(r"\d", "0", old) == re.sub(r"\d", "0", new):  # the same form: someone typed it
        return False
    was, now = ({field % 100 for field in _date_fields(text)} for text in (old, new))
    return bool(was) and was <= now


def _same_letters(old: str, new: str, unicode: bool) -> bool:
    def forms(letter: str) -> str:
        if letter.isascii():
            return re.escape(letter)
        found = {letter, "?", "\ufffd"}
        found |= {letter.encode(errors="replace").decode(e, "ignore") for e in ("cp1252", "latin1")}
        for page in () if unicode else _CODE_PAGES:
            with suppress(UnicodeError):
                found |= {letter.encode(page).decode(e, "ignore") for e in ("cp1252", "latin1")}
        # Windows puts a similar letter in place of one that it cannot save: L for Ł.
        similar = "|[A-Za-z]" * (not unicode and not letter.encode("cp1252", "ignore"))
        return f"(?:{'|'.join(map(re.escape, sorted(found - {''})))}{similar})"

    wide = re.sub(r"[\U00010000-\U0010ffff]", "??", old)  # Windows counts these as two letters
    return any(re.fullmatch("".join(map(forms, text)), new) for text in {old, wide})


def _date_fields(text: str) -> list[int]:
    """The numbers of a date or a time, in their order. Empty if the text is something else."""
    if re.fullmatch(r"[2-6]\d{4}", text):
        day = _DAY_ZERO + timedelta(int(text))
        return [day.day, day.month, day.year]
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = re.sub(r" [ap]m$", "", plain.casefold())
    if number(text) is not None or not re.fullmatch(r"\w[\w ./:-]{2,20}", plain, re.ASCII):
        return []
    fields = []
    for word in re.findall(r"\d+|[a-z]+", plain):
        months = [n for n, start in enumerate(_MONTHS, 1) if re.fullmatch(f"({start}).?.?", word)]
        if not (word.isdecimal() or months):
            return []
        fields.append(months[0] if months else int(word))
    return fields if len(fields) > 1 else []
