"""A fit in words, for a terminal and for a notebook."""

from __future__ import annotations

import html
import textwrap
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from .clusters import Clusters


def as_text(fit: Clusters) -> str:
    """A title, an aligned table and any notes."""
    title, rows, notes = _parts(fit)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join([title, *lines, *(textwrap.fill(note, 100) for note in notes)])


def as_html(fit: Clusters) -> str:
    """The same as `as_text`, as HTML."""
    title, rows, notes = _parts(fit)
    lines = [
        "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in row) + "</tr>"
        for tag, row in zip(["th"] + ["td"] * fit.k, rows, strict=True)
    ]
    table = f"<table style='margin-left:0'><thead>{lines[0]}</thead>{''.join(lines[1:])}</table>"
    after = "".join(f"<p>{html.escape(note)}</p>" for note in notes)
    return f"<p><b>{html.escape(title)}</b></p>{table}{after}"


def p_in_words(p: float) -> str:
    """A p-value with two digits. Far beyond the simulated table, digits would claim too much."""
    return "p < 1e-10" if p < 1e-10 else f"p = {p:.2g}"


def _parts(fit: Clusters) -> tuple[str, list[list[str]], list[str]]:
    sample = fit._sample
    worth = "" if sample.rows is None else f" (effective {len(sample.data):,})"
    title = f"{fit._title}: n = {fit.counts.sum():,}{worth}, log-likelihood {fit.loglik:.2f}"
    number = (_number_format(fit) if fit._on_log_scale is None else "{:.4g}").format
    rows = [["cluster", "from", "to", "mode", "weight", "points"]]
    ends = pairwise([fit.support[0], *fit.knots, fit.support[1]])
    clusters = zip(ends, fit.modes, fit.weights, fit.counts, strict=True)
    for i, (end, mode, share, count) in enumerate(clusters):
        rows.append([str(i), *map(number, (*end, mode)), f"{share:.3f}", f"{count:,}"])
    return title, rows, [fit._evidence] * bool(fit._evidence) + list(fit.notes)


def _number_format(fit: Clusters) -> str:
    """Enough digits to tell the knots and modes apart, also when the data lie far from 0."""
    x = fit._sample.data
    marks = np.unique([*fit.knots, *fit.modes, *x[(len(x) - 1) * np.array([1, 9]) // 10]])
    spread = (marks[-1] - marks[0] or x[-1] - x[0]) / 200
    gaps = np.diff(np.sort(fit.modes))
    detail = np.floor(np.log10(min([spread, *gaps[gaps > 0] / 10])))
    size = np.floor(np.log10(np.abs(marks).max() or spread))
    if size < 9 and detail > -7:
        return f"{{:z.{max(0, int(-detail))}f}}"
    return f"{{:.{int(np.clip(size - detail + 1, 1, 17))}g}}"
