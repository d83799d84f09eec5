"""The sentences on what `find_modes` found, and on the knots in hand."""

import numpy as np

from kmodal import Fit, Modes

from .._kit.text import number, places, plural, position

MOST_NAMED = 4  # knots that a sentence lists


def finding(found: Modes, best: Fit, xlim: tuple[float, float], detail: float) -> str:
    """What `find_modes` found, and why the paper's fit differs."""
    words = f"find_modes finds {plural(found.k, 'mode')}"
    if found.k - 1 <= MOST_NAMED:
        words += f", at {places(found.modes, detail)}"
        if found.k > 1:
            words += f", and cuts at {places(found.knots, detail)}"
    far = int(np.count_nonzero((found.modes < xlim[0]) | (found.modes > xlim[1])))
    words += f" ({plural(far, 'far mode')} not shown)" * bool(far)
    why = " The paper's knots follow the likelihood, noise and all, so may miss the valleys."
    return f"{words}.{why * (best.k > 1)}"


def sentence(fit: Fit, best: Fit, moved: bool, lead: float, span: float) -> str:
    """The score of `fit`, which is `lead` above that of `best` if its knots have been `moved`."""
    where = ", ".join(position(knot, span) for knot in fit.knots)
    knots = plural(fit.k - 1, "knot") + f" (at {where})" * (fit.k - 1 <= MOST_NAMED)
    score = number(fit.loglik, 2)
    if fit.k == 1:
        mode = position(fit.modes[0], span)
        return f"One mode, at {mode}, scores {score}. Raise K to get knots that you can drag."
    flat = np.flatnonzero(~fit.has_peak).tolist()
    note = f" Cluster {flat[0]} holds no real peak, only a slope or a shoulder." if flat else ""
    if not moved:
        sizes = ", ".join(f"{count:,}" for count in fit.counts[:-1])
        return (
            f"With {knots} the DP makes clusters of {sizes} and {fit.counts[-1]:,} points, "
            f"and scores {score}.{note} Drag a knot: can you score higher?"
        )
    opening = f"With {knots} you score {score}"
    if lead > 0:
        return (
            f"{opening}, and beat the DP by {lead:.2f}! It is the best only among the "
            f"places that it tried, and you have found another.{note}"
        )
    if lead < 0:
        theirs = number(best.loglik, 2)
        return f"{opening}, which is {-lead:.2f} short of the DP's {theirs}.{note}"
    return f"{opening}, level with the DP.{note}"
