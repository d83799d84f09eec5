"""The sentences on what `find_modes` found, and on the knots in hand."""

import numpy as np

from kmodal import Fit, Modes
from kmodal._display.clusters import Clusters

from .._kit.text import number, places, plural, position

MOST_NAMED = 4  # knots that a sentence lists
MOST_DIGITS = 15  # that are added to a knot


def cuts(answer: Clusters, span: float) -> list[str]:
    """Each knot, with enough digits to show on which side of it every value of the data lies."""
    values, texts = np.concatenate([[-np.inf], answer._sample.data.values, [np.inf]]), []
    for knot in answer.knots:
        i = values.searchsorted(knot)
        for more in range(MOST_DIGITS):
            text = position(knot, span / 10**more)
            shown = float(text.replace("−", "-"))
            if values[i - 1] < shown < values[i] or shown == knot:
                break
        texts.append(text)
    return texts


def finding(found: Modes, far: int, detail: float) -> str:
    """What `find_modes` found, and how sure that is. `far` modes are out of view."""
    words = f"find_modes finds {plural(found.k, 'mode')}"
    words += " on the log scale" * (found._on_log_scale is not None)
    if found.k - 1 <= MOST_NAMED:
        words += f", at {places(found.modes, detail)}"
        if found.k > 1:
            words += f", and cuts at {_in_words(cuts(found, detail))}"
    words += f" ({plural(far, 'far mode')} not shown)" * bool(far)
    return f"{words}. {found._evidence}"


def _in_words(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def sentence(fit: Fit, best: Fit, moved: bool, lead: float, span: float) -> str:
    """The score of `fit`, which is `lead` above that of `best` if its knots have been `moved`."""
    where = ", ".join(cuts(fit, span))
    knots = plural(fit.k - 1, "knot") + f" (at {where})" * (fit.k - 1 <= MOST_NAMED)
    score = number(fit.loglik, 2)
    if fit.k == 1:
        mode = position(fit.modes[0], span)
        return f"One mode, at {mode}, scores {score}. Raise K to get knots that you can drag."
    flat = np.flatnonzero(~fit.has_peak).tolist()
    note = f" Cluster {flat[0]} holds no real peak, only a slope or a shoulder." if flat else ""
    if not moved:
        why = " Its knots follow the likelihood, so they may miss the valleys."
        sizes = ", ".join(f"{count:,}" for count in fit.counts[:-1])
        return (
            f"With {knots} the DP makes clusters of {sizes} and {fit.counts[-1]:,} points, "
            f"and scores {score}.{note or why} Drag a knot: can you score higher?"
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
