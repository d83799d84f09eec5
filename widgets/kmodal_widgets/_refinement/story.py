"""Refinement as a timeline of stages, and the sentence for each."""

from math import prod
from typing import NamedTuple

import numpy as np

from kmodal.steps import Refinement, Round

from .._kit.text import number, places, plural, rough

ZOOM_FRAMES = 5


class Stage(NamedTuple):
    """`kind` is "coarse", "zoom", "windows", "candidates", "links", "chain" or "moved".

    `part` counts the frames of a zoom, or the piece whose links are being scored.
    """

    kind: str
    round: int = 0
    part: int = 0


def stages(refinement: Refinement) -> list[Stage]:
    found = [Stage("coarse")]
    for r in range(len(refinement.rounds)):
        found += [Stage("zoom", r, i) for i in range(1, ZOOM_FRAMES) if r]
        found += [Stage("windows", r), Stage("candidates", r)]
        found += [Stage("links", r, piece) for piece in range(refinement.coarse.k)]
        found += [Stage("chain", r), Stage("moved", r)]
    return found


def sentence(refinement: Refinement, stage: Stage, span: float, size: int) -> str:
    """What happens at a stage, after a warning if the round's windows overlap."""
    now = refinement.rounds[stage.round]
    limit = np.diff(now.centres).min(initial=np.inf) / 2
    warning = (
        f"Windows overlap in round {stage.round + 1}, so candidates that put knots out of order "
        f"are ruled out. Keep r below {rough(limit)}. "
    )
    return warning * bool(now.radius >= limit) + _event(refinement, stage, span, size)


def _gain(after: float, before: float) -> str:
    """The difference of two log-likelihoods as they are printed."""
    return number(round(after, 2) - round(before, 2), 2)


def _event(refinement: Refinement, stage: Stage, span: float, size: int) -> str:
    coarse, now = refinement.coarse, refinement.rounds[stage.round]
    sizes, fine = [len(c) for c in now.candidates], min(span, 8 * now.radius)
    knots = "knot" if coarse.k == 2 else "knots"
    if stage.kind == "coarse":
        return (
            f"On a coarse grid of M = {len(coarse.tables.S)} cells the dynamic program puts the "
            f"{knots} at {places(coarse.knots, span)}, with log-likelihood "
            f"{number(coarse.loglik, 2)}. Better places may lie between the grid lines: press Play."
        )
    if stage.kind == "zoom":
        wide, narrow = rough(refinement.rounds[stage.round - 1].radius), rough(now.radius)
        return f"Zoom in on the {knots}: the radius shrinks from {wide} to {narrow}."
    if stage.kind == "windows":
        return (
            f"Round {stage.round + 1} opens a window of radius r = {rough(now.radius)} around the "
            f"{knots} at {places(now.centres, fine)}. The lower panel magnifies each window."
        )
    if stage.kind == "candidates":
        each = " × ".join(map(str, sizes))
        combined = (
            f"{each} = {plural(prod(sizes), 'combination')}"
            if coarse.k > 2
            else plural(sizes[0], "choice")
        )
        fewer = " (fewer where the data are rounded or absent)" * (min(sizes) < size)
        return (
            f"Each window gets L = {size} candidates{fewer}, which gives {combined}. The present "
            "knot is always among them, so the likelihood cannot fall."
        )
    if stage.kind == "links":
        return _links(now, stage.part)
    if stage.kind == "chain":
        return (
            f"Following the best links back from the right end gives the best chain, through "
            f"{places(now.knots, fine)}. Its scores add up to {number(now.loglik, 2)}."
        )
    before = (refinement.rounds[stage.round - 1] if stage.round else coarse).loglik
    total = f" In all, {_gain(now.loglik, coarse.loglik)} is gained." * (stage.round > 0)
    if np.array_equal(now.knots, now.centres):
        return f"No candidate is better, so round {stage.round + 1} moves no knot.{total}"
    return (
        f"Round {stage.round + 1} moves the {knots} to {places(now.knots, fine)} and gains "
        f"{_gain(now.loglik, before)} in log-likelihood, for "
        f"{plural(now.n_fits, 'new fit')}.{total}"
    )


def _links(now: Round, piece: int) -> str:
    rows, columns = now.links[piece].shape
    start = f"a candidate for knot {piece}" if piece else "the left end"
    if piece == len(now.links) - 1:
        stop, kept = "the right end", "The link that gives the highest total is kept."
    else:
        stop, kept = f"a candidate for knot {piece + 1}", "Each candidate keeps its best link."
    return (
        f"Piece {piece + 1} runs from {start} to {stop}: {rows} × {columns} = "
        f"{plural(rows * columns, 'link')}, each scored by one unimodal fit. {kept}"
    )
