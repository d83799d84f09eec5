"""Switch off each mechanism of the rounding model in turn, and count the right answers.

A mechanism stays only if some count falls clearly without it. About five minutes.
"""

import argparse
from contextlib import ExitStack
from typing import Any
from unittest.mock import patch

import numpy as np
from _public import PLANTED, labelled, plant
from _recorded import KINDS
from _separated import awkward_groups, finds_them, separated_groups, with_a_stray

import kmodal
from kmodal._sample import bins, rounding
from kmodal._sample.rounding import heaps, intervals

# Each is a module, the name of a function or constant in it, and what stands in for that.
SWITCHES: dict[str, list[tuple[Any, str, Any]]] = {
    "nothing": [],
    "merging float noise": [(rounding, "merge_noise", lambda *same: same)],
    "setting strays aside": [(rounding, "without_strays", lambda *same: same)],
    "undoing a second rounding": [(rounding, "unstretched", lambda values, _: values)],
    "empty stretches in rounding": [(intervals, "_crowding", lambda x, _: np.zeros(len(x) - 1))],
    "gaps between a few clusters": [(intervals, "_between_clusters", lambda gaps, _: gaps < 0)],
    "spreading heaps": [(heaps, "_is_filled", lambda *_: False)],
    "asking if the space is filled": [(heaps, "_is_filled", lambda *_: True)],
    "filling a hole beside a stack": [(heaps, "fill_holes", lambda _, below, *__: below)],
    "widening a pile at an end": [(heaps, "widen_end", lambda _, below, *__: below)],
    "roughness": [(rounding, "_max_dispersion", lambda *_: 1.0)],
    "its bound from single values": [(rounding, "MARGIN", np.inf)],
    "bins for empty stretches": [(bins, "WIDE", np.inf)],
    "narrower ones among clusters": [(bins, "_occupied", lambda _, __, span: span)],
}


def studies(seed: int) -> dict[str, list[tuple[Any, Any]]]:
    """For each study: samples, each with a function that says whether an answer is right."""
    rng = np.random.default_rng(seed)
    made_up = [make(rng) for make in KINDS.values() for _ in range(10)]
    columns = [*labelled("hard"), *labelled("tuning")]
    humps = [x for _, x, right in columns if right == range(1, 2) and len(x) >= 1000][:30]
    grids = [rng.normal(0, rng.uniform(0.7, 8), rng.integers(50, 900)).round() for _ in range(100)]
    piles = rng.exponential(size=(100, 1000)) * rng.integers(2, size=(100, 1000))
    far = kmodal.datasets.Mixture([19, 1], [0, 10], 1)
    return {
        "recorded": [(c.x, lambda f, c=c: c.agrees(f.modes, f.knots)) for c in made_up],
        "separated": [
            (x, lambda f, truth=truth: finds_them(f.modes, *truth))
            for x, *truth in (draw(rng) for draw in [separated_groups, awkward_groups] * 500)
        ],
        "labelled": [(x, lambda f, right=right: f.k in right) for _, x, right in columns],
        "planted": [
            (plant(x, layout, 1000, rng), lambda f, k=k: f.k == len(k))
            for x in humps
            for layout, (k, *_) in PLANTED.items()
        ],
        "small group": [(x, lambda f: f.k == 2) for x in far.rvs((200, 200), rng)],
        "empty gap": [
            (pile_and_hump(rng), lambda f: f.cdf(8) - f.cdf(2) < 0.01) for _ in range(100)
        ],
        "pile height": [(x, lambda f: f.pdf(0) < 100) for x in piles],
        "one stray": [(with_a_stray(x, rng), same_curve(kmodal.find_modes(x))) for x in grids],
        "clusters": [
            (x, lambda f, at=at: finds_them(f.modes, at, 3))
            for x, at in (tight_clusters(rng) for _ in range(100))
        ],
    }


def tight_clusters(rng: np.random.Generator) -> tuple[Any, Any]:
    """Groups on one whole number each, and their places. Only six points show the step."""
    at = rng.integers(20, 60, rng.integers(3, 8)).cumsum()
    beside = rng.choice(at, 2, replace=False) + 1
    return np.append(at.repeat(rng.integers(200, 600, len(at))), beside.repeat(3)), at


def pile_and_hump(rng: np.random.Generator) -> Any:
    """Zeros, then nothing up to 10, then a group."""
    x = 10 + rng.gamma(3, 3, rng.integers(200, 2000)).round(rng.integers(3))
    return np.where(rng.random(len(x)) < rng.uniform(0.1, 0.5), 0, x)


def same_curve(before: kmodal.Modes) -> Any:
    t = before.ppf(np.linspace(0.1, 0.9, 30))
    return lambda after: after.k == before.k and np.allclose(after.pdf(t), before.pdf(t), rtol=0.05)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    cases = studies(parser.parse_args().seed)
    print(f"{'right answers without':32}" + "".join(f"{name:>12}" for name in cases))
    print(f"{'(cases)':32}" + "".join(f"{len(rows):12}" for rows in cases.values()))
    for name, switches in SWITCHES.items():
        with ExitStack() as stack, np.errstate(all="ignore"):
            for switch in switches:
                stack.enter_context(patch.object(*switch))
            right = [sum(ok(kmodal.find_modes(x)) for x, ok in rows) for rows in cases.values()]
        print(f"{name:32}" + "".join(f"{count:12}" for count in right), flush=True)


if __name__ == "__main__":
    main()
