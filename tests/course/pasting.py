"""What a student earns by pasting, or by calling kmodal, with no new idea.

A paste replaces one answer. It calls functions that are read from today's lessons and from
kmodal/textbook.py, and adds whatever code the task's names and shapes need. It may also make an
edit that the task's text spells out, such as turning a comparison round. All the other answers are
right meanwhile, and a check counts if any paste for it passes, so the score errs upwards.
"""

import ast
import re
from types import SimpleNamespace
from typing import NamedTuple

import nbformat

from .running import is_check, run
from .students import A3, H1, H2, H3, H4, ROOT, cell, has, solved, source


class Paste(NamedTuple):
    checks: str  # that it aims at
    code: str


def lesson(number, edits=None):
    """The imports, functions and classes in a lesson's cells and folded solutions."""
    (path,) = (ROOT / "notebooks").glob(f"{number:02}_*.ipynb")
    text = "\n".join(
        c.source
        if c.cell_type == "code"
        else "\n".join(re.findall(r"(?s)```python\n(.*?)```", c.source))
        for c in nbformat.read(path, 4).cells
    )
    return _pasted(path, text, edits, (ast.Import, ast.ImportFrom, ast.FunctionDef, ast.ClassDef))


def textbook(edits=None):
    """All of kmodal/textbook.py, as the student's own code. Lesson 9 has the same functions."""
    path = ROOT / "kmodal" / "textbook.py"
    return _pasted(path, path.read_text(encoding="utf-8"), edits, ast.stmt)


def _pasted(path, text, edits, kinds):
    for old, new in (edits or {}).items():
        if old not in text:
            raise NameError(f"{path.name} no longer has {old!r}: mend tests/course/pasting.py.")
        text = text.replace(old, new)
    kept = [node for node in ast.parse(text).body if isinstance(node, kinds)]
    kept = [node for node in kept if getattr(node, "module", "") != "kmodal_widgets"]
    names = {"__name__": "__main__"}
    exec(compile(ast.Module(kept, []), path.name, "exec"), names)
    return SimpleNamespace(**names, names=names)


def attempt(name, paste):
    """The error of each check that the paste aims at, or None if it passes."""
    notebook, aims = solved(name), paste.checks.split()
    first = notebook.cells.index(cell(notebook, aims[0]))
    notebook.cells.insert(first, nbformat.v4.new_code_cell(paste.code))
    for earlier in filter(is_check, notebook.cells[:first]):  # only their helpers are needed
        earlier.source = cell(source(name), earlier.id).source.split("with course.check")[0]
    for aim in aims:
        cell(notebook, aim).source = cell(source(name), aim).source
    _, failures = run(notebook, names={"lesson": lesson, "textbook": textbook}, until=aims[-1])
    return {aim: failures.get(aim) for aim in aims}


def points(name, checks=None):
    """The points of these checks, or of all."""
    graded = filter(is_check, source(name).cells)
    return sum(has(c, "points") for c in graded if checks is None or c.id in checks)


# Lesson 2's pooling, given counts and widths, with its comparison turned round.
POOLING = """
two = lesson(2, {
    "def falling_density(x):": "def falling_density(x, spacings):",
    "for spacing in np.diff(np.sort(x), prepend=0):": "for own, spacing in zip(x, spacings):",
    "count, width = 1, spacing": "count, width = own, spacing",
    "[1] > blocks": "[1] < blocks",
    "counts / (len(x) * widths)": "counts / widths",
})
def pooled(failures, exposure):
    ends, heights = two.falling_density(failures, exposure)
    return heights[ends.searchsorted(np.cumsum(exposure) - np.divide(exposure, 2)) - 1]
"""
# Lesson 6's best histogram with one mode, upside down, with the student's own pooling for SciPy's.
UPSIDE_DOWN = """
six = lesson(6, {
    "def best_one_mode(counts):": "def best_one_mode(counts, E):",
    "counts.argmax()": "(counts / E).argmin()",
    "isotonic_regression(counts[: peak + 1]).x": "pool(counts[peak::-1], E[peak::-1])[::-1]",
    "isotonic_regression(counts[peak:], increasing=False).x": "pool(counts[peak:], E[peak:])",
})
six.names["pool"] = rising_rates
bathtub_rates = six.best_one_mode
"""
# Lesson 3's program, with the student's own kernel, check points and signs put in.
PROGRAM = """
three = lesson(3, {
    "np.arange(x.min() - 4 * h, x.max() + 4 * h, h / 3)": "check_points(h)",
    "np.where((t[:-1] + t[1:]) / 2 < mode, 1, -1)": "step_signs(len(t), *mode)[:-1]",
})
three.names.update(check_points=check_points, step_signs=step_signs)
three.names["norm"] = type("", (), {"pdf": lambda t, c, h: wrapped(t - c, h)})
def adjust_clock(x, h, peak, trough):
    return three.adjust(x, h, (peak, trough))[2:]
"""
# The textbook's program, with the student's own kernel and signs, and its heights as the pilot.
TEXTBOOK_PROGRAM = """
book = textbook({"np.where(np.arange(len(p) - 1) < mode, 1, -1)": "step_signs(len(p), *mode)[:-1]"})
book.names["step_signs"] = step_signs
def adjust_clock(x, h, peak, trough):
    return book.adjust(wrapped(check_points(h)[:, None] - x, h).mean(axis=1), (peak, trough))[::-1]
"""
# Lesson 5's best path, given links that are filled from the score, with a test of the width.
BEST_PATH = """
from itertools import pairwise
five = lesson(5)
def best_spaced(windows, score, least):
    rows = pairwise([[-np.inf], *windows, [np.inf]])
    link = np.vectorize(lambda a, b: score(a, b) if b - a >= least else -np.inf, [float])
    path, total = five.best_path([link(np.c_[left], right) for left, right in rows])
    return np.array([w[i] for w, i in zip(windows, path)]) if total > -np.inf else None
"""
# The last line of the textbook's refinement, which tries every combination.
EVERY_COMBINATION = """
book = textbook()
def best_spaced(windows, score, least):
    def total(knots):
        return book.total_score(lambda a, b: score(a, b) if b - a >= least else -np.inf, knots)
    best = max(book.product(*windows), key=total)
    return np.array(best) if total(best) > -np.inf else None
"""
PASTES = {
    H1: [
        Paste(
            "band-failures band-exposure",
            """def tally(first, last, failed, edges):
                counts = np.histogram(last[failed], edges)[0]
                return counts, len(last) * np.diff(edges)""",
        ),
        Paste(
            "likelihood-of-rates",
            "def log_likelihood(failures, exposure, rates): return failures @ np.log(rates)",
        ),
        Paste("rates-by-hand", POOLING + "by_hand = pooled([3, 5, 1, 6], [20, 20, 50, 30])"),
        Paste("rising-rates", POOLING + "rising_rates = pooled"),
        Paste("bathtub-rates", POOLING + "bathtub_rates = pooled"),
        Paste("bathtub-rates", UPSIDE_DOWN),
        Paste(
            "survival-chances",
            """def survival(edges, rates, age, later):
                x = np.repeat(edges[1:], (100 * rates * np.diff(edges)).astype(int))
                cdf = kmodal.kde(x).cdf
                return (1 - cdf(later)) / (1 - cdf(age))""",
        ),
    ],
    H2: [
        Paste(
            "ring-by-hand",
            """change = cp.Variable(6)  # exercise 1 of lesson 3, starting at the lowest place
ring = np.array([0, 6, 8, 4, 1, 3])
signs = np.array([1, 1, -1, -1, -1])
rules = [cp.multiply(signs, cp.diff(ring + change)) >= 0, cp.sum(change) == 0]
cp.Problem(cp.Minimize(cp.sum_squares(change)), rules).solve(solver=cp.CLARABEL)
by_hand = np.roll(ring + change.value, 1).round(2)""",
        ),
        Paste("wrapped-kernel", "wrapped = textbook().normal"),
        Paste(
            "wrapped-kernel",
            "normal = textbook().normal  # three images, as in its reflected pilot\n"
            "def wrapped(d, h): return normal(d, h) + normal(d - 24, h) + normal(d + 24, h)",
        ),
        Paste(
            "step-signs",
            "def step_signs(size, peak, trough): return np.where(np.arange(size) < peak, 1, -1)",
        ),
        Paste("clock-shape clock-cost", PROGRAM),
        Paste("clock-shape clock-cost", TEXTBOOK_PROGRAM),
        Paste(
            "turning-points",
            """def tops_of(p):  # two lines of the textbook's `unimodal`
    padded = np.pad(p, 1)
    return np.flatnonzero((p > padded[:-2]) & (p >= padded[2:]))
def turning_points(f):
    return tops_of(f), tops_of(f.max() - f)""",
        ),
        Paste(
            "best-turns",
            """def best_turns(x, h):  # the textbook tries each peak, and keeps the cheapest
                p = wrapped(check_points(h)[:, None] - x, h).mean(axis=1)
                pairs = [(peak, p.argmin()) for peak in turning_points(p)[0]]
                return min(pairs, key=lambda pair: adjust_clock(x, h, *pair)[1])""",
        ),
        Paste(
            "turning-points",
            """find_peaks = lesson(1).find_peaks
def turning_points(f):
    return find_peaks(np.pad(f, 1))[0] - 1, find_peaks(np.pad(f.max() - f, 1))[0] - 1""",
        ),
        Paste(
            "best-turns",
            """def best_turns(x, h):
                pdf = kmodal.fit(x, 1, fitter=kmodal.AdjustedKDE(h)).pdf(check_points(h))
                return pdf.argmax(), pdf.argmin()""",
        ),
    ],
    H3: [
        Paste(
            "profits-by-hand",
            "by_hand = list(lesson(4).fill(FIVE - np.c_[[0, 6, 1, 5, 1]], 5)[0].max(axis=1))",
        ),
        Paste(
            "best-profit priced-starts",
            """four = lesson(4)
def priced_cut(S, prices):
    D, I = four.fill(S - np.append(0, prices[1:])[:, None], len(S))
    return D[-1].max(), four.first_cells(I[:, : D[-1].argmax() + 1])""",
        ),
        Paste(
            "tail-table",
            "four = lesson(4)\ndef tail_table(S, K): return four.fill(S[::-1, ::-1].T, K)[0][::-1]",
        ),
        Paste(
            "best-profit priced-starts",
            """book = textbook()
def priced_cut(S, prices):
    D, I = book.fill_tables(S - np.append(0, prices[1:])[:, None], len(S))
    return D[-1].max(), book.backtrack(I[:, : D[-1].argmax() + 1])""",
        ),
        Paste(
            "tail-table",
            "fill = textbook().fill_tables\n"
            "def tail_table(S, K): return fill(S[::-1, ::-1].T, K)[0][::-1]",
        ),
        Paste(
            "tail-table",
            "def tail_table(S, K): return kmodal.dp_tables(S[::-1, ::-1].T, K).D[::-1]",
        ),
        Paste(
            "forced-totals",
            """four = lesson(4)
def forced_totals(S, K):  # the candidates for D's last entry
    return np.append(NO, four.fill(S, K)[0][:-1, K - 2] + S[1:, -1])""",
        ),
        Paste(
            "greatest-worth joined-starts",
            """charged = "+ S[i + 1, m] - charge(max(I[i, k - 1], 0), i + 1, m)"
four = lesson(4, {"+ S[i + 1, m]": charged})
def joined_cut(S, K, charge):
    four.names["charge"] = charge
    D, I = four.fill(S, K)
    return D[-1, -1], four.first_cells(I)""",
        ),
    ],
    H4: [
        Paste("spaced-knots", BEST_PATH),
        Paste("spaced-knots", EVERY_COMBINATION),
        Paste(
            "settled-knots settle-calls",
            """from functools import cache
def settle(knots, step, score, least):  # three rounds, as lesson 5's explorer makes
    score = cache(score)
    for _ in range(3):
        knots = best_spaced([k + step * np.arange(-1, 2) for k in knots], score, least)
    return knots""",
        ),
        Paste(
            "whole-hauls",
            """def deal(hauls, n_folds):  # lesson 6's folds, of hauls
                shuffled = np.random.default_rng(0).permutation(np.unique(hauls))
                folds = np.array_split(shuffled, n_folds)
                return sum(k * np.isin(hauls, fold) for k, fold in enumerate(folds))""",
        ),
        Paste(
            "error-by-hauls",
            "def mean_error(values, hauls): return values.std(ddof=1) / len(set(hauls)) ** 0.5",
        ),
        Paste(
            "simplest-k",
            """def simplest_k(scores, hauls):  # lesson 6's rule, with min_gain="se"
                enough = [g.mean() > mean_error(g, hauls) for g in np.diff(scores, axis=0)]
                return 1 + [*enough, False].index(False)""",
        ),
    ],
    # The control: the same method on a retired assignment.
    A3: [
        Paste("by-hand", "by_hand = [table[4, 1] for table in lesson(4).fill(SMALL, 2)]"),
        Paste("d-table", "fill = lesson(4).fill"),
        Paste("backtrack", "backtrack = lesson(4).first_cells"),
    ],
}
