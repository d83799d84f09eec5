"""The model answers and rubrics agree with what students see."""

import re

import pytest

from .claims import ALWAYS, claims_of, verdicts
from .students import NAMES, NEW, has, source

pytestmark = pytest.mark.parametrize("name", NEW + NAMES)


def test_the_claims_quote_the_answers_and_leave_out_no_number(name):
    written = [c for c in source(name).cells if has(c, "grade") and has(c, "solution")]
    text = rest = "\n".join(c.source for c in written).replace("- 1 point:", "-")
    for words in (words for claim in claims_of(name) for words in claim.words):
        assert words in text
        for found in re.finditer(re.escape(words), text):
            rest = rest[: found.start()] + "_" * len(words) + rest[found.end() :]
    assert not re.findall(r".{0,20}\d.{0,20}", rest)


def test_what_is_claimed_for_every_student_holds_for_this_one(name):
    held = verdicts(name, "practice", facts=True)
    sure = [claim.words[0] for claim in claims_of(name) if claim.share in (None, ALWAYS)]
    assert not [words for words in sure if not held[words]]
