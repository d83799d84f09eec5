"""A prediction that the reader commits to before anything reveals it."""

import html
import os
import re
import tomllib
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from kmodal._base.checks import check_choice

from .display import Displayed
from .picture import asset

LESSONS = Path(__file__).with_name("static") / "questions"
RUN_IT = "<p><i>Run this cell to answer with buttons.</i></p>"


class Question(Displayed, anywidget.AnyWidget):
    """Ask for a prediction. Once the reader commits to one, say why it is right, or tempting.

    The text comes from a file, so that the cell gives nothing away. With no kernel, the stored
    output shows the question with its answer folded.

    Parameters
    ----------
    source : int or path
        The number of a lesson, or a TOML file of your own with a table for each question::

            [coin]
            ask = "A fair coin has come up heads five times. What comes next?"
            answer = "Either"
            see = "Toss it."  # optional: how to check the answer
            choices.Tails = "It feels due, but a coin has no memory."
            choices.Either = "Each toss is independent of the last."

        The text may hold `code` and **bold**. All else is shown as it is written.
    name : str
        The question's table in that file.

    Attributes
    ----------
    chosen : int
        The index of the choice that the reader committed to, or -1.

    Examples
    --------
    >>> Question(0, "third_piece")
    <Question 'third_piece': run this cell to answer it>
    """

    _esm = traitlets.Unicode(asset("question.js") + "export default { render };").tag(sync=True)
    _css = traitlets.Unicode(asset("question.css")).tag(sync=True)

    _parts = traitlets.Dict().tag(sync=True)  # HTML, made safe by `_markup`
    chosen = traitlets.Int(-1).tag(sync=True)

    def __init__(self, source: int | str | os.PathLike[str], name: str) -> None:
        self._name, parts = name, read(source, name)
        super().__init__(_parts=parts)

    def __repr__(self) -> str:
        return f"<Question {self._name!r}: run this cell to answer it>"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return {**data, "text/html": folded(**self._parts) + RUN_IT}, metadata


def read(source: Any, name: str) -> dict[str, Any]:
    """The parts of one question, checked and turned into HTML."""
    if isinstance(source, int):
        numbers = sorted(int(path.stem) for path in LESSONS.glob("*.toml"))
        if source not in numbers:
            raise ValueError(f"The lessons with questions are {numbers}, not {source}.")
        source = LESSONS / f"{source:02}.toml"
    path = Path(source)
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as problem:
        raise ValueError(f"{path.name} is not TOML in UTF-8: {problem}") from None
    match tables[check_choice("name", name, list(tables))]:
        case {"ask": str(ask), "answer": str(answer), "choices": dict(choices), **rest} if (
            len(choices) > 1
            and answer in choices
            and set(rest) <= {"see"}
            and all(isinstance(text, str) for text in (*choices.values(), *rest.values()))
        ):
            return {
                "ask": _markup(ask),
                "choices": [_markup(choice) for choice in choices],
                "reasons": [_markup(reason) for reason in choices.values()],
                "right": list(choices).index(answer),
                "see": _markup(str(rest.get("see", ""))),
            }
    raise ValueError(
        f"[{name}] in {path.name} needs `ask`, two or more `choices` with a reason for each, and "
        "an `answer` that is one of them. It may also have `see`. All must be text, and a choice "
        "with a dot or a space needs quotes."
    )


def _markup(text: str) -> str:
    text = re.sub(r"`(.+?)`", r"<code>\1</code>", html.escape(text, quote=False))
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", text)


def folded(ask: str, choices: list[str], reasons: list[str], right: int, see: str) -> str:
    """Only tags that GitHub and an untrusted notebook let through, and no script or style."""
    listed = "".join(f"<li>{choice}</li>" for choice in choices)
    answer = f"<p><b>{choices[right]}.</b> {reasons[right]} {see}</p>"
    wrong = "".join(
        f"<p><i>Why not “{choice}”?</i> {reason}</p>"
        for i, (choice, reason) in enumerate(zip(choices, reasons, strict=True))
        if i != right
    )
    return (
        f"<p><b>Predict.</b> {ask}</p><ul>{listed}</ul>"
        f"<details><summary><b>Choose one, then unfold the answer</b></summary>{answer}{wrong}"
        "</details>"
    )
