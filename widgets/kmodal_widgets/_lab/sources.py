"""Where DataLab's numbers come from. Each source also writes the Python that gives them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from kmodal._reader import Ambiguous, Reading, read_bytes, read_text
from kmodal.datasets import Mixture

from .._kit.controls import Data, load
from .._kit.simulated import draw
from .._kit.text import plural
from .exports import call, numbers_code

MOST_QUESTIONS = 6


class Loaded(NamedTuple):
    data: Data
    code: str
    truth: Mixture | None = None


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
    """What the reader could not decide: the keyword at stake, and the ways to settle it."""

    text: str
    keyword: str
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
    answers: dict[str, str] = field(default_factory=dict)  # from a question to a choice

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
                if len(questions) == MOST_QUESTIONS or not doubt.choices:
                    return Outcome(questions, options, str(doubt))
                answer = self.answers.get(doubt.question)
                answer = answer if answer in doubt.choices else None
                keyword = next(iter([*doubt.choices.values()][-1]))
                questions.append(Question(doubt.question, keyword, (*doubt.choices,), answer))
                if answer is None:
                    return Outcome(questions, options, doubt.question)
                options |= doubt.choices[answer]
            except ValueError as fault:
                return Outcome(questions, options, str(fault))

    def _read(self, options: dict[str, Any]) -> Reading:
        if isinstance(self.content, str):
            return read_text(self.content, **options)
        return read_bytes(self.content, self.name, **options)

    def report(self) -> str:
        """What was read, and anything that was left out."""
        if self.blank or isinstance(reading := self.outcome.result, str):
            return self.name
        where = f" from {self.name}" * bool(self.name)
        where += f", column “{reading.name}”" * bool(reading.name)
        return " ".join([f"Read {plural(len(reading.values), 'number')}{where}.", *reading.notes])

    def request(self) -> str:
        """What the user has to do before there can be numbers, if anything."""
        if self.blank and self.pasted:
            return "Paste a list or a table into the box, then press “Fit these numbers”."
        if self.blank:
            return "Press “Upload a file”, and choose a CSV, TSV, text or xlsx file."
        unanswered = [question for question in self.outcome.questions if question.answer is None]
        return f"{unanswered[0].text} Choose from the menu above." if unanswered else ""

    def load(self) -> Loaded:
        _, options, reading = self.outcome
        if isinstance(reading, str):
            raise ValueError(self.request() or reading)
        data = Data(load(reading.values).x, self.name or "Pasted numbers", reading.name or "x")
        if self.pasted:
            return Loaded(data, numbers_code(data.x))
        line = call("x = kmodal.read_sample", self.name, **options)
        return Loaded(data, f"# Put the file in the folder of the notebook.\n{line}")


def load_source(x: Any, n: int, seed: int) -> Loaded:
    """The numbers of a data set's name, a `Blend`, a `Document` or the user's own `Data`."""
    if isinstance(x, Blend):
        return x.load(n, seed)
    if isinstance(x, Document):
        return x.load()
    if isinstance(x, str):
        return Loaded(load(x), call("x = kmodal.datasets.load", x))
    return Loaded(x, numbers_code(x.x))
