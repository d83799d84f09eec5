"""What `scan` returns."""

import html
import textwrap
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base.checks import check_int
from ..._display.summary import p_in_words
from ..._modes import Modes, find_modes
from .columns import Arguments

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = dict[str, Any]  # with the keys of FIELDS
FIELDS = "column", "group", "n", "k", "modes", "knots", "pvalue", "qvalue", "notes"
PRINTED_ROWS = 30
LEVEL = 0.05  # of the q-values that the title counts
PANELS_ACROSS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Scan:
    """One row for each column and group, with the strongest evidence for a second mode first.

    ``result["length"]`` is what `find_modes` returns for that column, and with groups
    ``result["length", "Gentoo"]``. It is computed again when you ask for it.
    """

    _rows: tuple[Row, ...]
    _samples: dict[tuple[Hashable, Hashable], Arguments]
    _options: dict[str, Any]
    _remarks: tuple[str, ...]

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Any:
        """The keys of the rows, in their order: a column, or with groups (column, group)."""
        return ((r["column"], r["group"]) if self._has_groups else r["column"] for r in self._rows)

    def __getitem__(self, key: Any) -> Modes:
        sample = self._samples.get(key if self._has_groups else (key, None))
        if sample is None:
            what = "a column and a group" if self._has_groups else "a column"
            raise KeyError(f"No row is {key!r}. Name {what}, as in result[{next(iter(self))!r}].")
        return find_modes(**sample, **self._options)

    def to_pandas(self) -> Any:
        """The table: column, group, n, k, modes, knots, pvalue, qvalue and notes.

        `pvalue` tests one mode against more, and `qvalue` adjusts it for the number of rows. Both
        are NaN, and `k` is missing, in a row that was not tested. `notes` is one string.
        """
        import pandas as pd

        rows = [row | {"notes": " ".join(row["notes"])} for row in self._rows]
        return pd.DataFrame(rows, columns=FIELDS).astype({"k": "Int64"})

    def plot(self, top: int = 12, figure: "Figure | None" = None) -> Any:
        """Draw the first `top` rows, one panel each, in `figure` or a new one. Return the axes."""
        tested = [(key, row) for key, row in zip(self, self._rows, strict=True) if row["k"]]
        tested = tested[: check_int("top", top, 1)]
        if not tested:
            raise ValueError("No column could be tested, so there is nothing to draw.")
        across = min(PANELS_ACROSS, len(tested))
        down = -(-len(tested) // across)
        if figure is None:
            import matplotlib.pyplot as plt

            figure = plt.figure()
        figure.set(size_inches=(3.8 * across, 2.4 * down), layout_engine="constrained")
        panels = [figure.add_subplot(down, across, i + 1) for i in range(len(tested))]
        for ax, (key, row) in zip(panels, tested, strict=True):
            self[key].plot(ax)
            if legend := ax.get_legend():
                legend.remove()
            name = ", ".join(_short(part) for part in (key if self._has_groups else [key]))
            title = f"{name}\nK = {row['k']}, q{p_in_words(row['qvalue'])[1:]}"
            ax.set_title(title, fontsize="medium", parse_math=False)
        return np.array(panels)

    def __repr__(self) -> str:
        return self._as_text(PRINTED_ROWS)

    def _as_text(self, top: int) -> str:
        title, table, footnotes = self._parts(top)
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        sides = [str.rjust if name in ("n", "k") else str.ljust for name in table[0]]
        lines = [
            "  ".join(side(entry, w) for side, entry, w in zip(sides, row, widths, strict=True))
            for row in table
        ]
        wrapped = [textwrap.fill(note, 100, subsequent_indent="    ") for note in footnotes]
        return "\n".join([title, *map(str.rstrip, lines), *wrapped])

    def _repr_html_(self) -> str:
        title, (names, *rows), footnotes = self._parts(PRINTED_ROWS)
        head = "".join(f"<th>{name}</th>" for name in names)
        body = "".join(
            "<tr>" + "".join(f"<td>{html.escape(entry)}</td>" for entry in row) + "</tr>"
            for row in rows
        )
        return (
            f"<div class='tex2jax_ignore mathjax_ignore'><p><b>{title}</b></p>"
            f"<table style='margin-left:0'><thead><tr>{head}</tr></thead>{body}</table>"
            f"<p>{'<br>'.join(map(html.escape, footnotes))}</p></div>"
        )

    @property
    def _has_groups(self) -> bool:
        return self._rows[0]["group"] is not None

    def _parts(self, top: int) -> tuple[str, list[list[str]], list[str]]:
        """A title, the first rows under their names, and the footnotes that the rows refer to."""
        tested = [row["qvalue"] for row in self._rows if row["k"]]
        title = (
            f"More than one mode, at q <= {LEVEL}: {sum(q <= LEVEL for q in tested):,} of "
            f"{len(tested):,} tested {'columns and groups' if self._has_groups else 'columns'}"
        )
        notes = list(dict.fromkeys(note for row in self._rows[:top] for note in row["notes"]))
        names = [name for name in FIELDS if name != "group" or self._has_groups]
        table = [names, *([_entries(row, notes)[n] for n in names] for row in self._rows[:top])]
        more = [f"The first {top:,} of {len(self):,} rows are shown."] * (len(self) > top)
        numbered = [f"[{i}] {note}" for i, note in enumerate(notes, 1)]
        return title, table, [*more, *numbered, *self._remarks]


def _entries(row: Row, notes: list[str]) -> dict[str, str]:
    """A row as text. Its notes become their numbers among `notes`."""
    places = {*row["modes"], *row["knots"]}
    digits = next(d for d in range(4, 18) if len({f"{p:.{d}g}" for p in places}) == len(places))
    return {
        **{name: _short(row[name]) for name in ("column", "group")},
        "n": f"{row['n']:,}",
        "k": str(row["k"] or ""),
        **{name: ", ".join(f"{p:.{digits}g}" for p in row[name]) for name in ("modes", "knots")},
        **{name: _probability(row[name]) for name in ("pvalue", "qvalue")},
        "notes": " ".join(f"[{notes.index(note) + 1}]" for note in row["notes"]),
    }


def _short(name: Any) -> str:
    text = " ".join((", ".join(map(str, name)) if isinstance(name, tuple) else str(name)).split())
    return text if len(text) <= 40 else f"{text[:37]}..."


def _probability(p: float) -> str:
    return "" if np.isnan(p) else p_in_words(p).removeprefix("p ").removeprefix("= ")
