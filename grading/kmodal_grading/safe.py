"""Students' text and outputs as HTML that runs no script and fetches nothing."""

import html
import re
from typing import Any

import nh3
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

_MATHML = {"math", "mi", "mn", "mo", "mrow", "msub", "msup", "msubsup", "mfrac", "msqrt", "mroot"}
_MATHML |= {"mtext", "mspace", "mstyle", "mtable", "mtr", "mtd", "mover", "munder", "munderover"}
_ATTRIBUTES = {"a": {"href"}, "img": {"src", "alt"}, "ol": {"start"}, "math": {"display"}}
_ATTRIBUTES |= {"td": {"colspan", "rowspan"}, "th": {"colspan", "rowspan"}, "mspace": {"width"}}
_ATTRIBUTES |= {"mi": {"mathvariant"}, "mo": {"stretchy", "fence", "form", "accent"}}
_IMAGE = re.compile(r"data:image/(png|jpeg|gif|webp);base64,[A-Za-z0-9+/=\s]*")


class _Renderer(IPythonRenderer):
    """Formulas become MathML, which browsers draw by themselves."""

    def image(self, text: str, url: str, title: str | None = None) -> str:
        if _IMAGE.fullmatch(url):
            return f'<img alt="{html.escape(text)}" src="{url}">'
        name = html.escape(url.partition(";")[0][:200])
        return f"<b>[A picture that cannot be shown here: {name}. See the file handed in.]</b>"

    def inline_math(self, body: str) -> str:
        return _formula(body, "inline")

    def block_math(self, body: str) -> str:
        return _formula(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return _formula(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")


def markdown(text: str) -> str:
    """A tag is shown as it was typed: in "a <b or c> d", it is part of the answer."""
    try:
        renderer = _Renderer(escape=True, exclude_anchor_links=True)
        return clean(MarkdownWithMath(renderer=renderer).render(text))
    except Exception:  # too deeply nested
        return f"<pre>{html.escape(text)}</pre>"


def inert_markdown(text: str) -> str:
    """Markdown for Jupyter, in which a space breaks each tag, diagram, link and fetched picture.

    Pasted pictures stay. Formulas and code keep their meaning: "a <b" becomes "a < b".
    """

    def broken(match: re.Match[str]) -> str:
        return match[0] if match["picture"] else f"{match[0]} "

    picture = rf"(?P<picture>!\[[\w .-]*\]\({_IMAGE.pattern}\))"
    starts = r"<(?=[A-Za-z/!?])|\](?=[(:])|\\(?=href|require|style|class|cssId)|mer(?=maid)"
    return re.sub(f"{picture}|{starts}", broken, text, flags=re.IGNORECASE)


def clean(fragment: str) -> str:
    tags = (nh3.ALLOWED_TAGS | _MATHML) - {"area", "map"}
    schemes = {"http", "https", "data"}
    return nh3.clean(
        fragment, tags=tags, attributes=_ATTRIBUTES, attribute_filter=_address, url_schemes=schemes
    )


def output(given: Any) -> str:
    """One output of a cell: a picture, a table or text."""
    data = given.get("data", {})
    if kind := picture_kind(given):
        return f'<img alt="A figure" src="data:{kind};base64,{data[kind]}">'
    if "<table" in str(data.get("text/html")):
        return clean(str(data["text/html"]))
    return f"<pre>{html.escape(plain(given))}</pre>"


def picture_kind(given: Any) -> str:
    """The type of the picture in an output, or ""."""
    data = given.get("data", {})
    kinds = (kind for kind in ("image/png", "image/jpeg") if kind in data)
    return next((k for k in kinds if _IMAGE.fullmatch(f"data:{k};base64,{data[k]}")), "")


def plain(given: Any) -> str:
    """The text of an output, without colours."""
    text = given.get("text") or given.get("data", {}).get("text/plain", "")
    return re.sub(r"\x1b\[[\d;]*[a-zA-Z]", "", "\n".join(given.get("traceback", [str(text)])))


def _formula(body: str, display: str) -> str:
    try:
        # What the converter leaves as it is, such as the inside of \text, must not become a tag.
        return convert(body.replace("<", r"\lt ").replace(">", r"\gt "), display=display)
    except Exception:  # it has a class of its own for each kind of slip
        return f"<code>{html.escape(body)}</code>"


def _address(tag: str, name: str, value: str) -> str | None:
    if name == "src":
        return value if _IMAGE.fullmatch(value) else None
    return None if name == "href" and not value.startswith(("http://", "https://")) else value
