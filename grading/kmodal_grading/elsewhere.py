"""What a student wrote outside the answer cells, and pasted pictures. The marker sees both."""

import re
from difflib import SequenceMatcher
from typing import Any
from urllib.parse import quote

ADDED = "*In the student's copy, the cell above also has this text:*\n\n"
ELSEWHERE = "\n\n*This cell has no answer. The student wrote this in other cells:*\n\n"


def added_text(given: str, own: str, is_code: bool) -> str:
    """The student's own words in a cell that was given. In code, only comments count."""
    if is_code:
        given, own = ("\n".join(re.findall(r"(?m)^\s*#+ *(.*)", text)) for text in (given, own))
    if given.split() == own.split():
        return ""
    before, after = (re.findall(r"\S+\s*", text) for text in (given, own))
    matcher = SequenceMatcher(None, given.split(), own.split(), autojunk=False)
    pieces = []
    for kind, i, j, start, end in matcher.get_opcodes():
        if kind in ("insert", "replace") and not _corrected(before[i:j], after[start:end]):
            pieces.append((start, end))
    # One passage, from the first new word to the last: an answer may repeat the question's words.
    return "".join(after[pieces[0][0] : pieces[-1][1]]).strip() if pieces else ""


def _corrected(old: list[str], new: list[str]) -> bool:
    """Whether this is a spelling that the instructor changed after handing the assignment out."""
    short = len(old) == len(new) and len("".join(new)) < 100
    return short and SequenceMatcher(None, "".join(old), "".join(new)).ratio() > 0.7


def quoted(text: str, is_code: bool) -> str:
    """As a block quote in Markdown."""
    return re.sub(r"(?m)^", ">" + " " * (5 if is_code else 1), text.strip())


def with_pictures(text: str, attachments: Any) -> str:
    """Markdown with each pasted picture inside it, since only a cell's text is kept."""
    for name, forms in attachments.items() if isinstance(attachments, dict) else ():
        kinds = [kind for kind in forms if re.fullmatch(r"image/[\w.+-]+", kind)]
        if not kinds:
            continue
        kind = "image/png" if "image/png" in kinds else kinds[0]
        data = re.sub(r"[^A-Za-z0-9+/=]", "", "".join(forms[kind]))
        picture = f"![A pasted picture](data:{kind};base64,{data})"
        place = f"attachment:({re.escape(name)}|{re.escape(quote(name, errors='replace'))})"
        link = rf"""!\[[^\]\n]*\]\(<?{place}>?( "[^"]*")?\)|<img [^<>]*{place}["' ][^<>]*>"""
        text, count = re.subn(link, picture, text)
        text += f"\n\n{picture}" * (not count)
    return text
