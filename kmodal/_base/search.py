"""Searches in a rising sequence that is given by a formula, and too long to write out."""

from collections.abc import Callable

import numpy as np

from .types import Floats, Ints

Rising = Callable[[Ints], Floats]
SHORT = 2**11  # so many terms cost less than a few more rounds of a search


def first_at_least(rising: Rising, size: int, targets: Floats) -> Ints:
    """The same as ``rising(np.arange(size)).searchsorted(targets)``."""
    stride = 1 << (size // SHORT).bit_length()
    known = np.arange(stride - 1, size, stride)
    found = rising(known).searchsorted(targets) * stride
    while stride := stride // 2:
        probe = found + stride - 1
        found += stride * ((probe < size) & (rising(np.minimum(probe, size - 1)) < targets))
    return found


def long_steps(rising: Rising, size: int, least: float) -> Ints:
    """Each i at which the sequence rises by more than `least` on its way to i + 1."""
    if size <= SHORT:
        terms = rising(np.arange(size))
        return np.flatnonzero(terms[1:] - terms[:-1] > least)
    stride = 1 + int(size**0.5)
    starts = np.arange(0, size - 1, stride)
    starts = starts[np.diff(rising(np.append(starts, size - 1))) > least]
    near = (starts[:, None] + np.arange(stride)).ravel()
    near = near[near < size - 1]
    return near[rising(near + 1) - rising(near) > least]
