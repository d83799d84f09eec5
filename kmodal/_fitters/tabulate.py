"""Turn the pdf from a user's fitter into a table, and say what is wrong if it is no density."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.types import Floats
from .._sample.piece import Piece
from .density import Density

_LOG_ERROR = 1e-4  # a segment is split until the table is this close to the pdf's logarithm,
_LEAST_MASS = 1e-9  # or until it holds this little probability, as it will around a jump
_AREA_ERROR = 0.01  # an integral this close to 1 is rescaled without complaint
_MOST_NODES = 200_000
_PROBES = np.arange(1, 8) / 8


def tabulate(result: Any, piece: Piece) -> Density:
    """The table of `result`, a pdf or an object that has one, on the interval of `piece`."""
    pdf = getattr(result, "pdf", result)
    if not callable(pdf):
        what = "None (is a return missing?)" if result is None else f"a {type(result).__name__}"
        raise TypeError(
            f"The fitter's fit returned {what}. It must return a density: a function pdf(t), or "
            "an object with a pdf method."
        )

    def evaluate(t: Floats) -> Floats:
        return _checked(piece, t, _call(pdf, t))

    at_data = evaluate(piece.x)
    nodes = _first_nodes(pdf, piece)
    nodes, values = _refine(evaluate, nodes, evaluate(nodes))
    missed = np.abs(np.interp(piece.x, nodes, _log(values)) - _log(at_data)) > 10 * _LOG_ERROR
    nodes, first = np.unique(np.append(nodes, piece.x[missed]), return_index=True)
    values = _unimodal(piece, nodes, np.append(values, at_data[missed])[first])
    if not at_data.all():
        raise _fault(
            piece,
            f"is 0 at the data point {piece.x[at_data.argmin()]:g}, so the likelihood is 0. Make "
            "it positive at every point of piece.x: cover them all, or use heavier tails",
        )
    return _normalised(piece, nodes[values > 0], values[values > 0])


def _fault(piece: Piece, problem: str) -> ValueError:
    return ValueError(
        f"The fitter's density for the {len(piece.x)} points in [{piece.lower:g}, "
        f"{piece.upper:g}] {problem}."
    )


def _call(pdf: Callable[[Floats], Any], t: Floats) -> Floats:
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(pdf(t.copy()))
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"The fitter's pdf failed on an array of points ({error}). It must take a NumPy "
            "array: use np.exp and np.where, not math.exp and if."
        ) from error
    if values.dtype.kind not in "iufb":
        what = "None" if values.shape == () and values.item() is None else f"{values.dtype} values"
        raise TypeError(f"The fitter's pdf returned {what}. It must return real numbers.")
    if values.shape != t.shape:
        raise ValueError(
            f"The fitter's pdf returned shape {values.shape} for points of shape {t.shape}. "
            "It must return one density value for each point."
        )
    return values.astype(float)


def _checked(piece: Piece, t: Floats, values: Floats) -> Floats:
    for wrong, what, cure in (
        (np.isnan(values), "NaN", "Look for 0 / 0, such as a spread of 0 when all points tie"),
        (values < 0, "negative", "Return the density itself, not its logarithm, and never below 0"),
        (np.isinf(values), "infinite", "Keep its width above piece.resolution"),
    ):
        if wrong.any():
            raise _fault(piece, f"is {what} at {t[wrong.argmax()]:g}. {cure}")
    return values


def _log(values: Floats) -> Floats:
    return np.log(np.maximum(values, 5e-324))


def _first_nodes(pdf: Callable[[Floats], Any], piece: Piece) -> Floats:
    """Nodes at even ranks and at even steps over the data, and ever further apart beyond them."""
    x = piece.x
    width = max(x[-1] - x[0], piece.resolution)
    parts = [x[np.arange(65) * (len(x) - 1) // 64], np.linspace(x[0], x[-1], 65)]
    reach = width * 2.0 ** np.arange(-6, 50)
    for edge, end, way in ((x[0], piece.lower, -1), (x[-1], piece.upper, 1)):
        tail = np.clip(edge + way * reach, piece.lower, piece.upper)
        values = _call(pdf, tail)
        tail[np.isinf(values) & (tail == end)] -= way * 1e-12 * abs(end - edge)  # a pole is fine
        # Stop where the tail has died out: further on, many a correct formula overflows.
        dead = np.logical_or.accumulate((values >= 0) & (values * reach < 1e-20))
        parts.append(tail[np.isfinite(values) | ~dead])
    return np.unique(np.concatenate(parts))


def _refine(
    evaluate: Callable[[Floats], Floats], nodes: Floats, values: Floats
) -> tuple[Floats, Floats]:
    """Split in eight each segment where the logarithm is not yet straight, and again, and so on."""
    all_nodes, all_values = [nodes], [values]
    t, f = nodes[None], values[None]
    while t.size and sum(map(len, all_nodes)) < _MOST_NODES:
        a, b, fa, fb = (v.reshape(-1, 1) for v in (t[:, :-1], t[:, 1:], f[:, :-1], f[:, 1:]))
        t = a + (b - a) * _PROBES
        f = evaluate(t.ravel()).reshape(t.shape)
        error = np.abs(_log(f) - _log(fa) - (_log(fb) - _log(fa)) * _PROBES).max(axis=1)
        t, f = np.hstack((a, t, b)), np.hstack((fa, f, fb))
        split = (error > _LOG_ERROR) & (f.max(axis=1) * (b - a)[:, 0] > _LEAST_MASS)
        split &= (t[:, 0] < t[:, 4]) & (t[:, 4] < t[:, -1])  # floats are not endlessly fine
        t, f = t[split], f[split]
        all_nodes.append(t[:, 1:-1].ravel())
        all_values.append(f[:, 1:-1].ravel())
    nodes, first = np.unique(np.concatenate(all_nodes), return_index=True)
    return nodes, np.concatenate(all_values)[first]


def _unimodal(piece: Piece, nodes: Floats, values: Floats) -> Floats:
    """`values`, with dips the size of rounding error filled in. A real dip is an error."""
    filled = np.minimum(np.maximum.accumulate(values), np.maximum.accumulate(values[::-1])[::-1])
    depth = filled - values - 1e-6 * filled
    if depth.max() > 1e-12 * values.max():
        dip = int(depth.argmax())
        left, right = values[:dip].argmax(), dip + values[dip:].argmax()
        raise _fault(
            piece,
            f"is not unimodal: it has more than one peak, near {nodes[left]:.4g} and "
            f"{nodes[right]:.4g}, with a dip at {nodes[dip]:.4g}. It must rise, then fall",
        )
    return filled


def _normalised(piece: Piece, nodes: Floats, values: Floats) -> Density:
    area, logs = 0.0, np.log(values)
    if len(nodes) > 1:
        top = nodes[values == values.max()]
        density = Density(nodes, logs, _mode=(top[0] + top[-1]) / 2)
        area = float(np.exp(logs.max() - density._logs.max()))
        if abs(area - 1) <= _AREA_ERROR:
            return density
    raise _fault(
        piece,
        f"does not integrate to 1 over that interval: its integral is {area:.4g}. Divide it by "
        "its integral from piece.lower to piece.upper, such as cdf(upper) - cdf(lower)",
    )
