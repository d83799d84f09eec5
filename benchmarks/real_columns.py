"""`find_modes` against SciPy's peaks, on columns as people record them. About eight minutes."""

import argparse
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from _public import PLANTED, at_random, labelled, plant
from _recorded import KINDS
from _rivals import scipy_modes
from _separated import awkward_groups, finds_them, separated_groups, with_a_stray
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

import kmodal


def both(x: Any) -> list[tuple[Any, Any]]:
    """The modes and the valleys, by kmodal and by SciPy."""
    found = kmodal.find_modes(x)
    return [(found.modes, found.knots), scipy_modes(x)]


def counted(x: Any) -> list[int]:
    return [len(modes) for modes, _ in both(x)]


def report(title: str, outcomes: Iterable[tuple[str, list[bool]]], total: bool = True) -> None:
    rows = defaultdict(list)
    for name, outcome in outcomes:
        rows[name].append(outcome)
    if total:
        rows["all"] = [outcome for row in rows.values() for outcome in row]
    print(f"{title:44}{'cases':>6}{'kmodal':>8}{'SciPy':>8}")
    for name, row in rows.items():
        print(f"  {name:42}{len(row):6}" + "".join(f"{r:8}" for r in np.sum(row, axis=0)))
    print(flush=True)


def labels(seed: int) -> None:
    outcomes = (
        (group, [k in right for k in counted(x)])
        for group in ("hard", "tuning", "held out")
        for _, x, right in labelled(group)
    )
    report("Labelled columns with the right K", outcomes, total=False)


def planted(seed: int) -> None:
    rng = np.random.default_rng(seed)
    for group, rounds in ("hard", 10), ("held out", 2):
        columns = [x for _, x, right in labelled(group) if right == range(1, 2)]
        outcomes = (
            (layout, [k == len(PLANTED[layout][0]) for k in counted(plant(x, layout, n, rng))])
            for x in columns * rounds
            for n in (200, 1000, 5000)
            for layout in PLANTED
            if n <= len(x)
        )
        report(f"Right K, planted in {group} columns", outcomes)


def recorded(seed: int) -> None:
    rng = np.random.default_rng(seed)
    columns = ((name, make(rng)) for name, make in KINDS.items() for _ in range(40))
    outcomes = ((name, [c.agrees(*answer) for answer in both(c.x)]) for name, c in columns)
    report("K, modes and valleys right", outcomes)


def random(seed: int) -> None:
    counts = [counted(x) for _, x in at_random(300, seed)]
    outcomes = (
        (f"K = {k}" + " or more" * (k == 5), list(np.minimum(pair, 5) == k))
        for k in range(1, 6)
        for pair in counts
    )
    report("Random columns", outcomes, total=False)


def separated(seed: int) -> None:
    rng = np.random.default_rng(seed)
    for title, draw in ("Normal groups", separated_groups), ("Other shapes", awkward_groups):
        outcomes = (
            (f"{len(centres)} groups", [finds_them(modes, centres, apart) for modes, _ in both(x)])
            for x, centres, apart in (draw(rng) for _ in range(1000))
        )
        report(f"{title}, separated: all found", outcomes)


def stability(seed: int) -> None:
    rng, outcomes = np.random.default_rng(seed), []
    for _, x in at_random(800, seed):
        before = np.array(counted(x))
        for _ in range(3):
            more, fewer = with_a_stray(x, rng), np.delete(x, rng.integers(len(x)))
            outcomes.append(("K changes with one stray point", counted(more) != before))
            outcomes.append(("K changes without one point", counted(fewer) != before))
        if x.min() >= 0:
            below = kmodal.find_modes(x).cdf(0), gaussian_kde(x).integrate_box_1d(-np.inf, 0)
            outcomes.append(("none negative, yet 1% lies below 0", np.array(below) > 0.01))
    report("Random columns", outcomes, total=False)


def contact_sheets(seed: int, folder: Path) -> None:
    """A hundred random columns with their fits, twenty-five to a picture."""
    columns = list(at_random(100, seed))
    folder.mkdir(parents=True, exist_ok=True)
    for page in range(4):
        figure = Figure(figsize=(17, 12), layout="constrained")
        for ax, (name, x) in zip(figure.subplots(5, 5).flat, columns[25 * page :], strict=False):
            kmodal.find_modes(x).plot(ax).get_legend().remove()
            ax.set_title(f"{name[-30:]}, n = {len(x):,}", fontsize=10, parse_math=False)
            ax.set_yticks([])
        figure.savefig(folder / f"columns_{page + 1}.png", dpi=90)


def main() -> None:
    studies = {
        study.__name__: study for study in (labels, planted, recorded, random, separated, stability)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", choices=studies, help="one study (all of them)")
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--sheets", type=Path, metavar="FOLDER", help="only draw contact sheets")
    args = parser.parse_args()
    if args.sheets:
        return contact_sheets(args.seed, args.sheets)
    for name in [args.study] if args.study else studies:
        studies[name](args.seed)


if __name__ == "__main__":
    main()
