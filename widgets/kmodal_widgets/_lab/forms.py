"""DataLab's controls for its sources. Each form shows a source, and hands back a changed one."""

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from kmodal._reader.options import advised_marks

from .._kit.controls import (
    button,
    checkbox,
    display_value,
    dropdown,
    explained,
    reveal,
    row,
    set_options,
    slider,
)
from .._kit.text import shorten
from .sources import MOST_QUESTIONS, Blend, Document

When = Callable[[Any, str, Callable[[], object]], None]  # as `Explorer._when`

MOST_COMPONENTS = 8
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "tab", "space": "space", "none": "none"}


class MixtureForm:
    """Three sliders, for one component at a time."""

    def __init__(self, when: When, change: Callable[[Blend], None], sampling: list[Any]) -> None:
        self._blend, self._change, self._at = Blend(), change, 0
        self._which = dropdown("Component", [1])
        self._family = dropdown("Shape", {"normal": "normal", "Laplace": "laplace"})
        self._add = button("Add", self._append, "Add a component", "plus")
        self._remove = button("Remove", self._delete, "Remove this component", "minus")
        self._sliders = {
            "weights": slider("Weight", 0.1, 5, 0.1, readout_format=".1f"),
            "centres": slider("Centre", -5, 15, 0.1, readout_format=".1f"),
            "sds": slider("Sd", 0.05, 3, 0.05),
        }
        for name, control in self._sliders.items():
            when(control, "value", partial(self._edit, name))
        when(self._which, "index", self._pick)
        when(self._family, "value", lambda: change(self._blend._replace(family=self._family.value)))
        self.box = row([self._which, *self._sliders.values(), self._add, self._remove])
        self.more = row([self._family, *sampling])

    def show(self, blend: Blend) -> None:
        count = len(blend.weights)
        self._blend, self._at = blend, min(self._at, count - 1)
        set_options(self._which, range(1, count + 1), self._at)
        self._family.value = blend.family
        self._add.disabled, self._remove.disabled = count >= MOST_COMPONENTS, count == 1
        for name, control in self._sliders.items():
            display_value(control, getattr(blend, name)[self._at], "", stretch=True)

    def _pick(self) -> None:
        self._at = self._which.index
        self._change(self._blend)

    def _edit(self, name: str) -> None:
        values = list(getattr(self._blend, name))
        values[self._at] = float(f"{self._sliders[name].value:.10g}")
        changed: dict[str, Any] = {name: tuple(values)}
        self._change(self._blend._replace(**changed))

    def _append(self) -> None:
        weights, centres, sds, family = self._blend
        self._at, centre = len(weights), round(max(centres) + 4, 1)
        self._change(Blend((*weights, 1.0), (*centres, centre), (*sds, 1.0), family))

    def _delete(self) -> None:
        weights, centres, sds = (v[: self._at] + v[self._at + 1 :] for v in self._blend[:3])
        if weights:
            self._change(Blend(weights, centres, sds, self._blend.family))


class DocumentForm:
    """A box to paste in, a menu for each of the reader's questions, and its other options."""

    def __init__(self, when: When, change: Callable[[Document], None]) -> None:
        self._document, self._change = Document(""), change
        self._text = ipywidgets.Textarea(description="Numbers", rows=1, continuous_update=False)
        self._text.placeholder = "4.3  5.1  4.8 …   or columns copied from a spreadsheet"
        when(self._text, "value", self._paste)
        self._pasting = self._text, button("Fit these numbers", self._paste)
        self._menus = [dropdown("Answer", [""]) for _ in range(MOST_QUESTIONS)]
        for i, menu in enumerate(self._menus):
            when(menu, "index", partial(self._answer, i))
        self._options = {  # named as in the reader's advice
            "skip": ipywidgets.BoundedIntText(description="skip", max=10**6),
            "missing": ipywidgets.Text(description="missing", continuous_update=False),
            "header": dropdown("header", {"auto": "", "True": True, "False": False}),
            "delimiter": dropdown("delimiter", {"auto": "", **DELIMITERS}),
            "decimal": dropdown("decimal", {"auto": "", "point": ".", "comma": ","}),
            "encoding": ipywidgets.Text(description="encoding", continuous_update=False),
        }
        self._options["skip"].layout.width = "100px"
        self._options["missing"].placeholder = "-999; n.d."
        self._options["encoding"].placeholder = "auto"
        for control in self._options.values():
            when(control, "value", self._settle)
        self._report = ipywidgets.HTML().add_class("kmodal-note")
        self._more = checkbox("Reading options")
        self._settings = row(self._options.values())
        self._more.observe(lambda _: reveal(self._settings, self._more.value), "value")
        reveal(self._settings, False)
        self._leave_out = button("Leave out", self._follow_advice, "Treat these as missing values")
        first = row([*self._pasting, *self._menus, self._leave_out, self._more])
        first.add_class("kmodal-reading")
        self.box = ipywidgets.VBox([first, self._settings, self._report])

    def show(self, document: Document) -> None:
        self._document, self._report.value = document, html.escape(document.report())
        for control in self._pasting:
            reveal(control, document.pasted)
        reveal(self._report, bool(self._report.value))
        reveal(self._more, not document.blank)
        self._more.value &= not document.blank
        reveal(self._options["encoding"], not document.pasted)
        if document.pasted:
            self._text.value = document.content
        for name, control in self._options.items():
            value = document.options.get(name, 0 if name == "skip" else "")
            control.value = _write_marks(value) if name == "missing" else value
        advised = document.advised()
        reveal(self._leave_out, bool(advised))
        names = ", ".join(mark or "empty cells" for mark in advised)
        self._leave_out.description = f"Leave out {shorten(names, 120)}"
        questions = [] if document.blank else document.outcome.questions
        for i, menu in enumerate(self._menus):
            reveal(menu, i < len(questions))
        for question, menu in zip(questions, self._menus, strict=False):
            explained(menu, question.text).description = question.label
            chosen = 0 if question.answer is None else question.choices.index(question.answer) + 1
            set_options(menu, ("choose…", *question.choices), chosen)
        if not document.blank and isinstance(document.outcome.result, str):
            self._more.value |= any(f"{name}=" in document.outcome.result for name in self._options)

    def _paste(self) -> None:
        if self._text.value != self._document.content:
            self._change(Document(self._text.value))  # the options were meant for the old text

    def _follow_advice(self) -> None:
        document = self._document
        marks = [*document.options.get("missing", []), *document.advised()]
        self._change(replace(document, options=document.options | {"missing": marks}))

    def _answer(self, i: int) -> None:
        if i < len(self._document.outcome.questions):
            menu = self._menus[i]
            self._change(self._document.answered(i, menu.value if menu.index else None))

    def _settle(self) -> None:
        options = {
            name: c.value for name, c in self._options.items() if c.value or c.value is False
        }
        if "missing" in options:
            options["missing"] = _read_marks(str(options["missing"]))
        self._change(replace(self._document, options=options))


def _read_marks(text: str) -> list[str]:
    """The values in the box `missing`: between semicolons, or as the reader's advice has them."""
    text = text.strip().removeprefix("missing=")
    if text.startswith("[") and (listed := advised_marks(f"pass missing={text}")):
        return [*map(str, listed)]
    found = re.findall(r"""\s*(?:'([^']*)'|"([^"]*)"|([^;]*[^;\s]))\s*(?:;|$)""", text)
    return ["".join(forms) for forms in found]


def _write_marks(marks: Sequence[str]) -> str:
    return "; ".join(f"'{mark}'" if not mark or ";" in mark else mark for mark in marks)
