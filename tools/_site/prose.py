"""Label the sentences of a lesson that ask for something which only a running notebook can do."""

import re
from collections.abc import Collection

RUNS_CODE = re.compile(
    r"Shift\+Enter"
    r"|(^|[,:] | and |[Tt]hen )([Rr]e)?[Rr]un (the|this|these|that|its?|them|each|all|your)\b"
    r"|(^|, |[Tt]hen |Now )(?i:change|edit|replace|set|put|paste|type|try|uncomment) "
    r".*(`|<code>|\bcode\b|\bcell (above|below))"
)
BOLD = re.compile(r"\*\*(.+?)\*\*|<b>(.+?)</b>")
LINE_START = re.compile(r"\s*(?:[>*-] |\d+\. )*")
SENTENCE_END = re.compile(r"((?<=[.!?])\**\s+(?=[A-Z*]|<b>))")
EXERCISES = re.compile(r"^## Exercises?\b.*$", re.M)


def labelled(text: str, missing: Collection[str], label: str) -> str:
    """Put `label` before each sentence that runs code, or names a `missing` control in bold.

    `text` is Markdown, or a line of HTML. Code, headings and lines about Binder stay as they are.
    """
    lines, in_code = text.split("\n"), False
    for i, line in enumerate(lines):
        in_code ^= line.lstrip().startswith("```")
        if not (in_code or line.startswith(("#", "|", "```")) or "Binder" in line):
            start = LINE_START.match(line).end()
            parts = SENTENCE_END.split(line[start:])  # a sentence, a space, a sentence...
            parts[::2] = [f"{label} {s}" if _needs_kernel(s, missing) else s for s in parts[::2]]
            lines[i] = line[:start] + "".join(parts)
    return "\n".join(lines)


def _needs_kernel(sentence: str, missing: Collection[str]) -> bool:
    named = {"".join(match) for match in BOLD.findall(sentence)}
    asks = RUNS_CODE.search(sentence) or not named.isdisjoint(missing)
    return bool(asks) and "Jupyter" not in sentence
