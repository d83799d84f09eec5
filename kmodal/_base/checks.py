"""Checks on what users pass in. Every message names the cause and the cure."""

import numbers
import sys
from collections.abc import Sequence
from datetime import date, time, timedelta
from typing import Any

import numpy as np

from .types import Floats, Ints

MAX_POINTS = 20_000_000
MAX_MODES = 50
MAX_CELLS = 500
MAX_CANDIDATES, DEFAULT_CANDIDATES = 201, 15
MAX_MAGNITUDE = 1e150  # squares must neither overflow nor vanish

_ONE_COLUMN = "pass one column of numbers, such as x[:, 0] or table['name']"


def check_int(name: str, value: Any, least: int, most: int | None = None) -> int:
    """Return `value` as an int between `least` and `most`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    whole = int(value)
    if whole < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    if most is not None and whole > most:
        raise ValueError(f"{name} = {value} is above the limit; use at most {most:,}.")
    return whole


def check_number(name: str, value: Any, *, positive: bool = False) -> float:
    """Return `value` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    number = float(value)
    if not np.isfinite(number) or (positive and number <= 0):
        raise ValueError(f"{name} must be finite{' and above 0' * positive}, not {value}.")
    return number


def check_min_gain(value: Any) -> float | str:
    """Return `value` if it is a stop for cross-validation: a share of the score, or "se"."""
    if value != "se" and check_number("min_gain (or 'se')", value) < 0:
        raise ValueError(f"min_gain must be at least 0, or 'se', not {value}.")
    return value


def check_choice(name: str, value: Any, choices: Sequence[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def check_support(support: Any, x: Floats | None) -> tuple[float, float]:
    """Return the two ends of a support that holds all of sorted `x`."""
    try:
        lower, upper = (float(end) for end in support)
    except (TypeError, ValueError):
        raise TypeError(
            f"support must be two numbers, such as (0, np.inf), not {support!r}."
        ) from None
    if not lower < upper:
        raise ValueError(f"support must be (lower, upper) with lower < upper, not {support!r}.")
    if x is not None and (x[0] < lower or x[-1] > upper):
        raise ValueError(
            f"The data run from {x[0]:g} to {x[-1]:g}, outside support=({lower:g}, "
            f"{upper:g}). Widen the support, or remove those values."
        )
    return lower, upper


def check_resolution(resolution: Any, values: Floats) -> float | str:
    """Return "auto", or else the step to which the sorted `values` were rounded."""
    if isinstance(resolution, str):
        if resolution != "auto":
            raise ValueError(f"resolution must be 'auto' or a number, not {resolution!r}.")
        return resolution
    step, width = check_number("resolution (or 'auto')", resolution), values[-1] - values[0]
    if step < 0:
        raise ValueError(f"resolution must be at least 0, or 'auto', not {resolution}.")
    if step > 1.001 * width:
        raise ValueError(
            f"resolution = {step:g} is more than the whole range of the data, {width:g}. "
            "Give the step to which the values were rounded, in their own unit."
        )
    return step if step > 1e-12 * np.abs(values[[0, -1]]).max() else 0.0


def check_refinement(refine: Any, radius: Any) -> tuple[int, float | None]:
    """The number of candidates for each knot (1 means that it stays put), and the radius."""
    if isinstance(refine, bool | np.bool_):
        refine = DEFAULT_CANDIDATES if refine else 1
    size = check_int("refine (True, False or the number of candidates)", refine, 1, MAX_CANDIDATES)
    return size, None if radius is None else check_number("radius", radius, positive=True)


def check_knots(grid: Any, support: tuple[float, float]) -> Floats:
    """Return the candidate knots that a user gave as `grid`."""
    try:
        knots = np.array(grid, dtype=float)
    except (TypeError, ValueError):
        raise TypeError("grid must be None, a number of cells, or a list of knots.") from None
    if knots.ndim != 1:
        raise ValueError(f"grid must be a flat list of knots, but has shape {knots.shape}.")
    if len(knots) >= MAX_CELLS:
        raise ValueError(f"grid has {len(knots):,} knots; the limit is {MAX_CELLS - 1}.")
    lower, upper = support
    if not ((knots > lower) & (knots < upper)).all():
        raise ValueError(
            f"grid must hold finite knots strictly inside the support ({lower:g}, {upper:g}). "
            "Leave out the two ends: they are added for you."
        )
    return knots


def check_scores(S: Any) -> Floats:
    """Return a copy of a user's matrix S."""
    S = np.array(S, dtype=float, order="C")
    if S.ndim != 2 or S.shape[0] != S.shape[1] or S.size == 0:
        raise ValueError(f"S must be a square matrix, but has shape {S.shape}.")
    if not (np.triu(S) < np.inf).all():
        raise ValueError("S holds NaN or +inf. Mark a piece that is not allowed with -inf.")
    return S


def check_starts(I: Any) -> Ints:
    """Return a copy of a user's matrix I."""
    I = np.asarray(I)
    if I.ndim != 2 or I.size == 0 or I.dtype.kind not in "iu":
        raise ValueError("I must be a matrix of whole numbers, as dp_tables returns it.")
    return np.array(I, dtype=np.int64, order="C")


def check_sample(x: Any, nan_policy: str = "raise") -> Floats:
    """Return a fresh 1-D float array, in the given order, of a sample that has a density."""
    check_choice("nan_policy", nan_policy, ("raise", "omit"))
    values = to_floats(x)
    low = float(values.min(initial=np.inf))
    if np.isnan(low):
        missing = np.isnan(values)
        if nan_policy == "raise":
            raise ValueError(
                f"x holds {missing.sum()} missing value(s) (NaN), the first at position "
                f"{missing.argmax()}. Remove them, or pass nan_policy='omit' to fit or select."
            )
        values = values[~missing]
        low = float(values.min(initial=np.inf))
    if values.size == 0:
        raise ValueError("x is empty, or all of it is missing. Pass at least two different values.")
    high = float(values.max())
    if np.isinf(low) or np.isinf(high):
        raise ValueError("x holds infinite values. Keep the finite ones: x[np.isfinite(x)].")
    if low == high:
        raise ValueError(
            f"x is constant (every value is {low:g}), so it has no density. "
            "Pass at least two different values."
        )
    if max(-low, high) > MAX_MAGNITUDE or high - low < 1 / MAX_MAGNITUDE:
        raise ValueError(
            f"x runs from {low:g} to {high:g}. Rescale it so that its values stay below "
            f"{MAX_MAGNITUDE:g} and its range above {1 / MAX_MAGNITUDE:g}."
        )
    return values


def check_places(t: Any, name: str = "t") -> Floats:
    """Return the places at which a density is asked for, as floats of any shape."""
    array = np.asarray(t)
    kinds = {type(item) for item in array.flat} if array.dtype == object else set()
    times = date, time, timedelta, np.datetime64, np.timedelta64
    if array.dtype.kind in "mM" or any(issubclass(kind, times) for kind in kinds):
        raise TypeError(
            f"{name} must be numeric, but holds dates or durations. Convert it to numbers in the "
            "unit of the fitted data first, as with t / np.timedelta64(1, 's')."
        )
    return np.asarray(t, dtype=float)


def to_floats(x: Any, name: str = "x", masked: float | None = None) -> Floats:
    """A fresh 1-D float array. Masked values are left out, or else replaced by `masked`."""
    if isinstance(x, str | bytes) or hasattr(x, "__fspath__"):
        cure = "To read a file, use kmodal.read_sample" if name == "x" else "Pass the column itself"
        raise TypeError(f"{name} must be numbers, not text. {cure}.")
    if not hasattr(x, "__len__") or getattr(x, "ndim", 1) == 0 or isinstance(x, dict | set):
        raise TypeError(f"{name} must be a list or array of numbers, not {type(x).__name__}.")
    _check_size(len(x))
    try:
        array = np.asanyarray(x)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths: {_ONE_COLUMN}.") from None
    if array.ndim > 2 or (array.ndim == 2 and min(array.shape) > 1):
        raise ValueError(
            f"{name} must be one-dimensional, but has shape {array.shape}: {_ONE_COLUMN}."
        )
    _check_size(array.size)
    if np.ma.isMaskedArray(array):
        values = to_floats(np.ma.compressed(array), name)
        if masked is None:
            return values
        filled = np.full(array.size, masked)
        filled[~np.ma.getmaskarray(array).ravel()] = values
        return filled
    array = np.asarray(array).ravel()
    if array.dtype == object:
        return np.array([_to_float(item, name) for item in array], dtype=float)
    if array.dtype.kind not in "iufb":
        what = "text" if array.dtype.kind in "UST" else f"{array.dtype} values"
        raise _not_numeric(name, array.dtype.type, what)
    return array.astype(float)


def _to_float(item: Any, name: str) -> float:
    if item is None or item is getattr(sys.modules.get("pandas"), "NA", None):
        return np.nan
    if isinstance(item, complex | np.timedelta64) or not isinstance(item, numbers.Number):
        raise _not_numeric(name, type(item), repr(item))
    try:
        return float(item)  # type: ignore[arg-type]
    except OverflowError:
        return np.inf


def _not_numeric(name: str, kind: type, what: str) -> TypeError:
    """For dates, durations and times of day, the message ends with the line that converts them."""
    cure = " first."
    if issubclass(kind, date | np.datetime64):
        since = f"np.asarray({name}, 'datetime64[us]') - np.datetime64('1970-01-01')"
        days = f"({since}) / np.timedelta64(1, 'D')"
        what, cure = "dates", f", such as days since 1970: {name} = {days}"
    elif issubclass(kind, timedelta | np.timedelta64):
        spans = f"np.asarray({name}, 'timedelta64[ns]')"
        what, cure = "durations", f", such as seconds: {name} = {spans} / np.timedelta64(1, 's')"
    elif issubclass(kind, time):
        hours = f"[t.hour + t.minute / 60 + t.second / 3600 for t in {name}]"
        what, cure = "times of day", f", such as hours: {name} = {hours}"
    return TypeError(f"{name} must be numeric, but holds {what}. Convert it to real numbers{cure}")


def _check_size(size: int) -> None:
    if size > MAX_POINTS:
        raise ValueError(
            f"x has {size:,} values, above the limit of {MAX_POINTS:,}. Fit a random subsample, "
            "or round the values and pass their counts."
        )
