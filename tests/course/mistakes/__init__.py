"""Typical mistakes, as edits of the solutions."""

from . import current, retired

MISTAKES = current.MISTAKES | retired.MISTAKES
assert len(MISTAKES) == len(current.MISTAKES) + len(retired.MISTAKES), "A label is used twice."
