"""What the dynamic program asks of a unimodal fitter."""

import inspect
from collections.abc import Callable
from typing import Any, Protocol, runtime_checkable

from .._base.checks import check_choice
from .._sample.piece import Piece
from .._sample.sample import Sample
from .adjusted_kde import AdjustedKDE
from .density import Density
from .grenander import Grenander
from .log_concave import LogConcave
from .tabulate import tabulate


@runtime_checkable
class Fitter(Protocol):
    """Any object with this one method can be passed as `fitter`."""

    def fit(self, piece: Piece) -> Any:
        """Fit a unimodal density to `piece.x` on the interval from `piece.lower` to `piece.upper`.

        Return its pdf, as a function of an array, or an object with a `pdf` method. It must
        integrate to 1 over the interval, and be positive at every point of `piece.x`.
        """


FITTERS: dict[str, Callable[[], Fitter]] = {
    "adjusted_kde": AdjustedKDE,
    "grenander": Grenander,
    "log_concave": LogConcave,
}
_OWN_METHODS = AdjustedKDE.fit, Grenander.fit, LogConcave.fit


def fit_interval(fitter: Any, sample: Sample, lower: float, upper: float) -> Density:
    """The density of one interval. Only a user's fitter needs its points written out."""
    own = getattr(fitter.fit, "__func__", None) in _OWN_METHODS
    piece = sample.piece(lower, upper, listed=not own)
    result = fitter.fit(piece)
    return result if isinstance(result, Density) else tabulate(result, piece)


def as_fitter(fitter: Any) -> Fitter:
    """The fitter that a name stands for, or the given object if it is one."""
    if isinstance(fitter, str):
        return FITTERS[check_choice("fitter", fitter, tuple(FITTERS))]()
    if isinstance(fitter, type):
        raise TypeError(f"fitter must be an object, not a class: write {fitter.__name__}().")
    if not callable(getattr(fitter, "fit", None)):
        raise TypeError(
            f"fitter must be one of {', '.join(map(repr, FITTERS))}, or an object with a method "
            f"fit(piece), not {fitter!r}."
        )
    try:
        inspect.signature(fitter.fit).bind(None)
    except TypeError:
        raise TypeError(
            f"{type(fitter).__name__}.fit must take one argument, as in fit(self, piece). "
            "The data are piece.x, and the interval runs from piece.lower to piece.upper."
        ) from None
    except ValueError:  # compiled methods may have no signature to check
        pass
    return fitter
