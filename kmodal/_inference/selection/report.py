"""A selection as a table and as a picture."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from ..._display.style import COLORS, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .result import Selection

MEASURES = {  # a column heading and an axis label
    "histogram": ("gain (nats)", "gain from the K-th mode (nats)"),
    "sup": ("distance", "largest gap between the cdfs"),
    "custom": ("distance", "distance from the data"),
    "loglik": ("held-out score", "held-out log-density per point"),
    "ise": ("held-out error", "squared error, less a constant"),
}
STRENGTHS = ((3, "very strong"), (1.5, "strong"), (1, "moderate"), (2 / 3, "a hint"), (0, "none"))


def as_text(choice: Selection) -> str:
    """A heading, a row for each K, and the note."""
    header, rows = _table(choice)
    lines = [f"K = {choice.k}, chosen by {choice.method!r} from {choice._n:,} points"]
    texts = {0: ["K", *header]} | {k: [str(k), *row] for k, row in rows.items()}
    widths = [max(map(len, column)) for column in zip(*texts.values(), strict=True)]
    for k, row in texts.items():
        line = "  ".join(text.rjust(width) for text, width in zip(row, widths, strict=True))
        lines.append(f"  {line}{'  <- chosen' * (k == choice.k)}".rstrip())
    return "\n".join(lines + textwrap.wrap(choice.note, 88))


def _table(choice: Selection) -> tuple[list[str], dict[int, list[str]]]:
    name, gains, limits = MEASURES[choice._measure][0], choice.gains, choice.thresholds
    if choice.method == "ks":
        return [name, f"within {limits[1]:g}"], {
            k: [f"{score:.4f}", "yes" if score <= limits[k] else "no"]
            for k, score in choice.scores.items()
        }
    if choice.method == "cv":
        return [name, "gain", "needed"], {
            k: [f"{score:#.5g}", *([f"{gains[k]:.2g}", f"{limits[k]:.2g}"] if k > 1 else ["", ""])]
            for k, score in choice.scores.items()
        }
    return [name, "needed", "evidence for mode K"], {1: ["", "", ""]} | {
        k: [f"{gain:.1f}", f"{limits[k]:.1f}", _strength(gain / limits[k])]
        for k, gain in gains.items()
    }


def _strength(ratio: float) -> str:
    return next(word for least, word in STRENGTHS if ratio >= least)


def plot_selection(choice: Selection, ax: Axes | None) -> Axes:
    """Gains against what was needed for "auto", and scores for the other rules."""
    ax = axes(ax)
    ks, scores = np.array(list(choice.scores)), list(choice.scores.values())
    if choice.method == "auto":
        _draw_gains(ax, choice)
    else:
        ax.plot(ks, scores, "o-", color=COLORS["fit"], label="mean" if choice.errors else "fit")
        ax.plot(choice.k, choice.scores[choice.k], "o", ms=14, mfc="none", color=COLORS["mode"])
    if choice.method == "ks":
        tau = choice.thresholds[1]
        ax.axhline(tau, color=COLORS["other"], ls="--", label=f"τ = {tau:g}")
        ax.set_ylim(bottom=min(0, *scores))
    for i, fold in enumerate(zip(*choice.fold_scores.values(), strict=True)):
        ax.plot(ks, fold, color=COLORS["data"], lw=1, zorder=1, label="_" * (i > 0) + "one fold")
    ax.set(xlim=(0.5, ks[-1] + 0.5), xticks=ks[:: 1 + len(ks) // 16], xlabel="number of modes K")
    ax.set(ylabel=MEASURES[choice._measure][1], title=f"{choice.method!r} chooses K = {choice.k}")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(fontsize="small", edgecolor="none")
    return ax


def _draw_gains(ax: Axes, choice: Selection) -> None:
    from matplotlib.ticker import NullLocator

    ks, gains = np.array(list(choice.gains)), np.array(list(choice.gains.values()))
    for which, color, label in (
        (ks <= choice.k, COLORS["fit"], "accepted"),
        (ks > choice.k, COLORS["data"], "not accepted"),
    ):
        if which.any():
            ax.bar(ks[which], gains[which], width=0.6, color=color, label=label)
    needed = list(choice.thresholds.values())
    ax.hlines(needed, ks - 0.42, ks + 0.42, color=COLORS["other"], lw=2.5, label="needed")
    top = max([1, *gains, *needed])
    if top > 40:  # a strong mode gains thousands of nats, and would flatten the close calls
        ax.set_yscale("symlog", linthresh=10)
        ticks = [0, 5, *(10**power for power in range(1, int(np.log10(top)) + 1))]
        ax.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
        ax.yaxis.set_minor_locator(NullLocator())
    ax.set_ylim(0, 1.25 * top)
