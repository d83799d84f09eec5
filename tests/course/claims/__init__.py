"""What the model answers and rubrics claim, as code. One file for each assignment.

A claim quotes its words, and is a function of what a student has after running the notebook: see
`running.Student`. test_claims.py tries a few ids, and benchmarks/model_answers.py many.
"""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

import numpy as np

from ..running import Student

# The least and the greatest share of students that a wording allows.
ALWAYS, USUALLY, OFTEN, SOMETIMES, SELDOM = (0.98, 1), (0.75, 1), (0.25, 1), (0.05, 1), (0, 0.25)


class Claim(NamedTuple):
    words: tuple[str, ...]
    holds: Callable
    share: tuple[float, float] | None  # of the ids; None for a fact that is the same for all


def claim(*words, holds=None, share=ALWAYS):
    """A claim about each student's own output. Without `holds`, a decorator."""
    return Claim(words, holds, share) if holds else lambda holds: Claim(words, holds, share)


def fact(*words, holds=None):
    return claim(*words, holds=holds, share=None)


def _file(name):
    return import_module(f"{__name__}.{name.split('_')[0]}")


def claims_of(name):
    file = _file(name)
    return [*file.CLAIMS, *(value for value in vars(file).values() if isinstance(value, Claim))]


def verdicts(name, student_id, facts=False):
    """Whether each claim holds for this id, by the claim's first words."""
    own = Student(name, student_id, without=getattr(_file(name), "UNUSED", ()))
    return {c.words[0]: bool(c.holds(own)) for c in claims_of(name) if facts or c.share}


def near(value, wanted, within=1e-6):
    return np.allclose(value, wanted, rtol=0, atol=within)


def ring_peaks(heights):
    """The number of peaks in a ring. A level top counts once."""
    steps = [b - a for a, b in zip(heights, [*heights[1:], heights[0]], strict=True)]
    rises = [step > 0 for step in steps if abs(step) > 1e-9]
    return sum(rises[i - 1] and not rises[i] for i in range(len(rises)))
