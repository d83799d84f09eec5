"""The panel under the data, where the arithmetic of the present step is written out."""

import numpy as np
from matplotlib.axes import Axes

from kmodal import COLORS
from kmodal.steps import ChoiceStep, ScoreStep

from .._kit.canvas import Box
from .._kit.draw import RULE, boxes, heading, line, tint
from .._kit.text import FAINT, INK, Label, number, plural, text, write
from .story import Moment, Story, cell, cells, totals
from .tables import ROLES

AREA = Box(8, 238, 366, 144)  # under the heading
RIGHT = AREA.left + AREA.width
COLUMNS = 32, 108, 188, 262  # the right ends of i, D, S and their sum


def draw_working(sheet: Axes, story: Story, moment: Moment, hide_sums: bool) -> None:
    if moment.score:
        _score(sheet, moment.score, story.n)
    elif moment.choice:
        _candidates(sheet, moment.choice, moment.candidate, moment.kind == "write", hide_sums)
    elif moment.path:
        _pieces(sheet, story, moment)
    else:
        _plan(sheet, story.panels)


def candidate_rows(choice: ChoiceStep) -> list[Box]:
    pitch = min(20, (AREA.height - 17) / len(choice.starts))
    top = AREA.top + 17
    return [Box(AREA.left, top + j * pitch, AREA.width, pitch) for j in range(len(choice.starts))]


def _title(sheet: Axes, title: str) -> None:
    heading(sheet, AREA.left, AREA.top - 10, title)


def _plan(sheet: Axes, panels: tuple[str, ...]) -> None:
    _title(sheet, "The plan")
    plan = {
        "S": (
            "Score every run of cells as a single piece,",
            "by fitting a density with one mode to it.",
        ),
        "D": (
            "Find the best total for k pieces on the first",
            "m cells, from the best totals for k − 1.",
        ),
        "I": (
            "Note where each last piece starts. Then walk",
            "back through these notes to find the knots.",
        ),
    }
    for i, name in enumerate(panels):
        y = AREA.top + 24 + 44 * i
        boxes(sheet, [Box(AREA.left + 1, y - 14, 28, 28)], tint(ROLES[name], 0.38), ROLES[name], 2)
        text(sheet, AREA.left + 15, y, name, ha="center", size=15, bold=True)
        write(sheet, [Label(AREA.left + 40, y - 8 + 16 * j, s) for j, s in enumerate(plan[name])])


def _ledger(sheet: Axes, entries: list[tuple[str, str]], total: tuple[str, str] | None) -> None:
    """Lines of a sum, and its total under a rule."""
    pitch = min(22, (AREA.height - 28) / max(1, len(entries)))
    size, y, labels = min(12, pitch - 1), AREA.top + 4 + pitch / 2, []
    for name, value in entries:
        labels += [Label(AREA.left, y, name, size=size), Label(RIGHT - 6, y, value, "right", size)]
        y += pitch
    if total:
        y += 12 - pitch / 2
        line(sheet, [AREA.left, RIGHT], [y - 10, y - 10], RULE, 1)
        labels.append(Label(AREA.left, y + 2, total[0], bold=True))
        labels.append(Label(RIGHT - 6, y + 2, total[1], "right", bold=True))
    write(sheet, labels)


def _score(sheet: Axes, step: ScoreStep, n: int) -> None:
    name = cell("S", step.first, step.last)
    _title(sheet, f"One piece on {cells(step.first, step.last)}")
    if step.density is None:
        entries = [(f"{plural(step.count, 'point')}: too few to fit", "")]
    else:
        share = round(step.count * np.log(step.count / n), 1)
        entries = [
            (f"log density, summed over {step.count:,} points", number(step.score - share)),
            (f"their share: {step.count:,} × log({step.count:,}/{n:,})", number(share)),
        ]
    _ledger(sheet, entries, (name, number(step.score)))


def _pieces(sheet: Axes, story: Story, moment: Moment) -> None:
    _title(sheet, "The pieces, from last to first")
    entries = [
        (
            f"{cell('I', s.last, s.column)} = {s.start + 1}  →  {cells(s.start, s.last)}",
            f"{cell('S', s.start, s.last)} = {number(story.pieces[s.start, s.last].score)}",
        )
        for s in moment.path
    ]
    if moment.kind == "read":
        entries[-1] = entries[-1][0], ""
    last, column = moment.path[0].last, moment.path[0].column
    total = f"Their sum, {cell('D', last, column)}", number(story.program.tables.D[last, column])
    _ledger(sheet, entries, total if moment.kind == "done" else None)


def _candidates(sheet: Axes, choice: ChoiceStep, at: int, decided: bool, hide_sums: bool) -> None:
    m, k = choice.last + 1, choice.column + 1
    if k == 1:
        _title(sheet, "The first column of D is the first row of S")
        _ledger(sheet, [(f"S[1, {m}]", number(choice.score))], (f"D[{m}, 1]", number(choice.score)))
        return
    _title(sheet, f"Candidates for D[{m}, {k}]")
    names = "i", f"D[i, {k - 1}]", f"S[i+1, {m}]", "sum"
    y, rows, sums = AREA.top + 8, candidate_rows(choice), np.array(totals(choice))
    keys = [Box(COLUMNS[j] + 4 - w, y - 8, w, 16) for j, w in ((1, 62), (2, 76))]
    boxes(sheet, keys, [tint(ROLES[name], 0.38) for name in "DS"])
    labels = [Label(x, y, s, "right", 11.5) for x, s in zip(COLUMNS, names, strict=True)]
    shown = len(rows) if decided else at + 1
    if at >= 0 and not hide_sums:
        boxes(sheet, [rows[at]], tint(COLORS["knot"], 0.22) if decided else "#E9EBEF")
    elif hide_sums:
        boxes(sheet, rows[:shown:2], "#F3F4F6")

    size = min(11.5, rows[0].height - 1)
    legible = size >= 9
    for j in range(shown) if legible else range(max(at, 0), at + 1):
        middle = min(max(rows[j].top + rows[j].height / 2, y + 16), AREA.top + AREA.height - 6)
        total = "?" if hide_sums else number(sums[j])
        values = str(choice.starts[j]), number(choice.before[j]), number(choice.after[j]), total
        ink, bold = INK if np.isfinite(sums[j]) else FAINT, decided and j == at
        labels += [
            Label(x, middle, s, "right", size if legible else 11.5, ink, bold and x == COLUMNS[3])
            for x, s in zip(COLUMNS, values, strict=True)
        ]
    if not hide_sums and np.isfinite(sums).any():
        labels.append(Label(COLUMNS[3] + 12, y, "longer is better", size=11, color=FAINT))
        _bars(sheet, rows[:shown], sums, at if decided else -1)
    write(sheet, labels)


def _bars(sheet: Axes, rows: list[Box], sums: np.ndarray, winner: int) -> None:
    """One bar for each allowed candidate. The worst is short, and the best reaches the edge."""
    finite, left = sums[np.isfinite(sums)], COLUMNS[3] + 12
    lengths = (RIGHT - left - 4) * (1 - 0.9 * (finite.max() - sums) / (np.ptp(finite) or 1))
    allowed = [j for j in range(len(rows)) if np.isfinite(sums[j])]
    bars = [
        Box(left, rows[j].top + rows[j].height / 5, lengths[j], rows[j].height * 0.6)
        for j in allowed
    ]
    boxes(sheet, bars, [COLORS["knot" if j == winner else "grid"] for j in allowed])
