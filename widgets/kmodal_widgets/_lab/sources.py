"""Where DataLab's numbers come from. Each source also writes the Python that gives them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from kmodal._base.checks import to_floats
from kmodal._reader import Ambiguous, Reading, read_bytes, read_text
from kmodal._reader.choose import find_column, looks_like_ids
from kmodal._reader.options import advised_marks
from kmodal._sample.sample import Sample
from kmodal.datasets import Mixture

from .._kit.controls import Data, load
from .._kit.simulated import draw
from .._kit.text import plural
from .exports import MOST_WRITTEN, call, numbers_code, table_code

MOST_QUESTIONS = 7
TALLY, ONCE = "Count each row", "once"  # a menu, and its first choice
PASTED_FILE = "pasted.txt"


class Loaded(NamedTuple):
    """Counted, weighted or binned data have a `table`, and their `code` gives that, and not x.

    Data from a file or from pasted text have a `reading`, which keeps the user's own rows.
    """

    data: Data
    code: str
    truth: Mixture | None = None
    table: dict[str, Any] | None = None
    reading: Reading | None = None

    @property
    def arguments(self) -> dict[str, Any]:
        return self.table or {"x": self.data.x}


@dataclass(frozen=True, eq=False)
class Tallied:
    """A checked, private copy of values with their counts or weights, or of a binned table."""

    table: dict[str, Any]
    data: Data

    @classmethod
    def of(cls, x: Any, title: str = "Your data", label: Any = None, **tallies: Any) -> "Tallied":
        label = label or getattr(x, "name", None)  # of a pandas Series
        x = load(x).x if isinstance(x, str) else x
        sample = Sample.of(x, **tallies)
        table: dict[str, Any] = {"x": sample.table or to_floats(x, masked=np.nan)}
        for name, given in tallies.items():
            if given is not None:
                table[name] = to_floats(given, name).astype(int if name == "counts" else float)
        return cls(table, Data(sample.data.values, title, label if isinstance(label, str) else "x"))

    def load(self, code: str = "") -> Loaded:
        return Loaded(self.data, code or table_code(self.table), table=self.table)


class Blend(NamedTuple):
    """A mixture as its sliders hold it: the weights need not sum to 1."""

    weights: tuple[float, ...] = (1.5, 1.0)
    centres: tuple[float, ...] = (0.0, 4.0)
    sds: tuple[float, ...] = (1.0, 1.0)
    family: str = "normal"

    @classmethod
    def of(cls, truth: Mixture) -> "Blend":
        least = min(filter(None, truth.weights))
        weights = tuple(float(f"{weight / least:.12g}") for weight in truth.weights)
        return cls(weights, truth.centres, truth.sds, truth.family)

    def load(self, n: int, seed: int) -> Loaded:
        parts = {"weights": [*self.weights], "centres": [*self.centres], "sds": [*self.sds]}
        family = {"family": self.family} if self.family != "normal" else {}
        code, truth = call("truth = kmodal.datasets.Mixture", **parts, **family), Mixture(*self)
        code += f"\nx = truth.rvs({n}, random_state={seed})"
        return Loaded(draw(truth, n, seed), code, truth)


class Question(NamedTuple):
    """What the reader could not decide: a label for its menu, and the ways to settle it."""

    text: str
    label: str
    choices: tuple[str, ...]
    answer: str | None


class Outcome(NamedTuple):
    """The questions that came up, all the options used, and the numbers or the reason for none."""

    questions: list[Question]
    options: dict[str, Any]
    result: Reading | str


@dataclass(frozen=True, eq=False)
class Document:
    """Pasted text or the bytes of a file, with what the user has said about how to read it."""

    content: str | bytes
    name: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)  # from a menu's label to its choice

    @property
    def pasted(self) -> bool:
        return isinstance(self.content, str)

    @property
    def blank(self) -> bool:
        return not self.name and not self.content.strip()

    @cached_property
    def outcome(self) -> Outcome:
        """Read it, and settle each doubt that has an answer."""
        questions: list[Question] = []
        options = dict(self.options)
        while True:
            try:
                return Outcome(questions, options, self._read(options))
            except Ambiguous as doubt:
                if len(questions) >= MOST_QUESTIONS - 1 or not doubt.choices:
                    return Outcome(questions, options, str(doubt))
                label = next(iter([*doubt.choices.values()][-1])).title()
                answer = self.answers.get(label)
                answer = answer if answer in doubt.choices else None
                questions.append(Question(doubt.question, label, (*doubt.choices,), answer))
                if answer is None:
                    return Outcome(questions, options, doubt.question)
                options |= doubt.choices[answer]
                if ways := _tallies(doubt.choices, answer):
                    text = "Does another column hold counts or weights?"
                    answer = self.answers[TALLY] if self.answers.get(TALLY) in ways else ONCE
                    questions.append(Question(text, TALLY, (ONCE, *ways), answer))
                    options |= ways.get(answer, {})
            except ValueError as fault:
                return Outcome(questions, options, str(fault))

    def _read(self, options: dict[str, Any]) -> Reading:
        if isinstance(self.content, str):
            return read_text(self.content, **options)
        return read_bytes(self.content, self.name, **options)

    def answered(self, i: int, choice: str | None) -> "Document":
        """With a new answer to question i. Later answers are dropped, unless it is a new sheet."""
        questions, _, reading = self.outcome
        answers = {q.label: q.answer for q in questions[:i] if q.answer}
        if questions[i].label == "Sheet":
            column = {} if isinstance(reading, str) else {"Column": reading.name}
            answers = column | self.answers
        return replace(self, answers=answers | {questions[i].label: choice or ""})

    def advised(self) -> list[str]:
        """The values that the reader's error or warning advises to leave out."""
        if self.blank:
            return []
        result = self.outcome.result
        marks = advised_marks(result if isinstance(result, str) else " ".join(result.notes))
        return [*map(str, marks)]

    def report(self) -> str:
        """What was read, and anything that was left out."""
        if self.blank or isinstance(reading := self.outcome.result, str):
            return self.name
        where = f" from {self.name}" * bool(self.name)
        where += f", column “{reading.name}”" * bool(reading.name and not reading.binned)
        how = "counted" if reading.weights is None else "weighted"
        where += f", {how} by “{reading.tally}”" * bool(reading.tally and not reading.binned)
        notes = [note for note in reading.notes if not note.startswith(("If this is", "Used"))]
        if skipped := self.options.get("skip"):
            notes.insert(0, f"Ignored the first {plural(skipped, 'line')}.")
        if _holds_ids(reading, self.outcome.options.get("column")):
            notes.insert(0, "This column looks like ids or row numbers, and not measurements.")
        return " ".join([f"Read {plural(reading.n, 'number')}{where}.", *notes])

    def request(self) -> str:
        """What the user has to do before there can be numbers, if anything."""
        if self.blank and self.pasted:
            return "Paste a list or a table into the box, then press “Fit these numbers”."
        if self.blank:
            return "Press “Upload a file”, and choose text, CSV, JSON, a workbook or an array."
        unanswered = [question for question in self.outcome.questions if question.answer is None]
        return f"{unanswered[0].text} Choose from the menu above." if unanswered else ""

    def load(self) -> Loaded:
        _, options, reading = self.outcome
        if isinstance(reading, str):
            raise ValueError(self.request() or reading)
        title, label = self.name or "Pasted numbers", reading.name or "x"
        is_plain = reading.counts is None and reading.weights is None
        function = "x = kmodal.read_sample" if is_plain else "table = kmodal.read_table"
        code = ""  # a short paste is written out
        if not self.pasted:
            code = "# Put the file in the folder of the notebook.\n"
            code += call(function, self.name, **options)
        elif len(reading.values) > MOST_WRITTEN:
            code = f"# Too many numbers to list: save the pasted text as {PASTED_FILE}.\n"
            code += call(function, PASTED_FILE, **options)
        if not is_plain:
            loaded = Tallied.of(title=title, label=label, **reading.arguments).load(code)
            return loaded._replace(reading=reading)
        data = Data(load(reading.values).x, title, label)
        return Loaded(data, code or numbers_code(data.x), reading=reading)


def _holds_ids(reading: Reading, column: str | int | None) -> bool:
    """Whether the user chose a column of ids. The reader never takes one without asking."""
    if column in (None, "*") or reading.tally or reading.binned:
        return False
    return looks_like_ids(reading.table, find_column(reading.table, column, "column") or 0)


def _tallies(choices: dict[str, dict[str, Any]], answer: str) -> dict[str, dict[str, Any]]:
    """Once a column of values is chosen, any other that was on offer may count or weigh them."""
    plain = {label: way["column"] for label, way in choices.items() if [*way] == ["column"]}
    if plain.get(answer, "*") == "*":
        return {}
    others = {label: key for label, key in plain.items() if label != answer and key != "*"}
    return {
        f"by its {kind} in {label}": {f"{kind}s": key}
        for kind in ("count", "weight")
        for label, key in others.items()
    }


def load_source(x: Any, n: int, seed: int) -> Loaded:
    """The numbers of a data set's name, a `Blend`, a `Document`, or the user's own."""
    if isinstance(x, Blend):
        return x.load(n, seed)
    if isinstance(x, Document | Tallied):
        return x.load()
    if isinstance(x, str):
        return Loaded(load(x), call("x = kmodal.datasets.load", x))
    return Loaded(x, numbers_code(x.x))
