"""What the course imports: checks with hints, each student's random numbers, and alt text.

Examples
--------
>>> from kmodal import course
>>> with course.check():
...     course.expect("The mean", sum([1, 2, 6]) / 3, 3, {"That is the median.": 2})
Passed.
"""

import base64
import hashlib
import html
import io
import sys
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["check", "expect", "rng", "show_figure"]


class _NotYet(AssertionError):
    def _render_traceback_(self) -> list[str]:
        """Jupyter shows this in place of a traceback, which would bury the hint."""
        return [f"Not yet. {self}"]


@contextmanager
def check(*without: str) -> Iterator[None]:
    """Run the assertions in a `with` block. Print "Passed.", or fail with just the message.

    The block also fails if it runs any code of kmodal, or of the modules named in `without`, under
    whatever name: the tasks ask for the student's own work.
    """
    try:
        # nbgrader takes anything on stderr for a failure, even a harmless warning.
        with redirect_stderr(sys.stdout), _forbidding(("kmodal", *without)):
            yield
    except NotImplementedError:
        raise _NotYet(
            "A cell above still says `raise NotImplementedError()`. Put your code in place of "
            "that line, run that cell, and then run this one again."
        ) from None
    except AssertionError as failure:
        if not str(failure):  # a bare assert has only its traceback to say what went wrong
            raise
        raise _NotYet(str(failure)) from None
    print("Passed.")


def expect(
    what: str,
    got: Any,
    wanted: ArrayLike,
    mistakes: Mapping[str, ArrayLike] | None = None,
    *,
    tolerance: float = 1e-6,
) -> None:
    """Assert that `got` has the shape of `wanted`, and no entry further off than `tolerance`.

    Parameters
    ----------
    what : str
        Names the value in the message.
    got, wanted : array_like
        The student's value, and the right one.
    mistakes : dict, optional
        Maps a hint to the wrong value that calls for it.
    tolerance : float
        The largest absolute difference that still counts as equal.
    """
    if got is None:
        raise AssertionError(f"{what} is None. Is a `return` or an assignment missing?")
    try:
        value = np.asarray(got, dtype=float)
    except (TypeError, ValueError):
        raise AssertionError(f"{what} should be made of numbers, but is {got!r}.") from None

    def equals(other: ArrayLike) -> bool:
        return value.shape == np.shape(other) and np.allclose(value, other, 0, tolerance)

    if equals(wanted):
        return
    hints = [hint for hint, wrong in (mistakes or {}).items() if equals(wrong)]
    if value.shape != np.shape(wanted):
        hints.append(f"Its shape is {value.shape}, and should be {np.shape(wanted)}.")
    elif np.isnan(value).any():
        hints.append("A nan comes from 0 / 0, 0 * inf, inf - inf or the log of a negative number.")
    message = f"{what} is{_shown(value)}but should be{_shown(wanted)}".rstrip()
    raise AssertionError(message + (f"\nHint: {hints[0]}" if hints else ""))


def rng(student_id: str | int, assignment: int) -> np.random.Generator:
    """Random numbers that depend only on the id and the assignment's number, on any machine.

    Case and surrounding spaces in the id make no difference.

    Examples
    --------
    >>> rng("student01", 1).random() == rng(" Student01", 1).random()
    True
    """
    if not isinstance(student_id, str | int) or not str(student_id).strip():
        raise ValueError(f'Give your id in quotes, such as "student01", not {student_id!r}.')
    name = unicodedata.normalize("NFKC", str(student_id)).strip().casefold()
    digest = hashlib.sha256(f"{assignment}:{name}".encode()).digest()
    return np.random.default_rng(int.from_bytes(digest, "big"))


def show_figure(alt: str) -> None:
    """Show pyplot's current figure in a notebook, as `plt.show()` does, but with alt text.

    `alt` says what the figure shows, for a reader who cannot see it.
    """
    import matplotlib.pyplot as plt
    from IPython.display import display

    if not plt.get_fignums():
        raise ValueError("There is no figure to show. Draw one first, in the same cell.")
    file = io.BytesIO()
    plt.gcf().savefig(file, format="png", bbox_inches="tight")
    plt.close()
    png = base64.b64encode(file.getvalue()).decode()
    forms = {
        "text/plain": f"<Figure: {alt}>",
        "image/png": png,
        # JupyterLab gives a plain picture no alt text, so it gets the same picture as HTML.
        "text/html": f'<img alt="{html.escape(alt)}" src="data:image/png;base64,{png}">',
    }
    display(forms, metadata={"image/png": {"alt": alt}}, raw=True)


@contextmanager
def _forbidding(modules: tuple[str, ...]) -> Iterator[None]:
    """Watch every function call, and fail afterwards if one led into `modules`."""
    entered: set[str] = set()

    def note(frame: FrameType, event: str, argument: Any) -> None:
        entered.add(frame.f_globals.get("__name__", ""))

    previous = sys.gettrace()
    sys.settrace(note)
    try:
        yield
    finally:
        sys.settrace(previous)
        for module in modules:
            if any(f"{name}.".startswith(f"{module}.") for name in entered - {__name__}):
                raise AssertionError(
                    f"Your answer calls {module}, and this task is to write that step yourself. "
                    "You are welcome to compare with the library in a cell of your own."
                )


def _shown(value: ArrayLike) -> str:
    numbers = np.asarray(value, dtype=float)
    whole = np.all(numbers == np.round(numbers)) and np.all(np.abs(numbers) < 1e9)
    text = np.array2string(numbers.astype(int if whole else float), precision=5, threshold=50)
    return f"\n{text}\n" if "\n" in text else f" {text} "
