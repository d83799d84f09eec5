"""Long jobs: joblib for the workers, tqdm for the bar, and one seed for each task."""

import numbers
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from .types import Seed

Task = TypeVar("Task")
Result = TypeVar("Result")

QUIET_SECONDS = 2.0  # a job that ends sooner shows no bar


def spawn(random_state: Seed, count: int) -> list[np.random.Generator]:
    """Independent generators, one for each task, so that no result depends on who runs it."""
    return generator(random_state).spawn(count)


def generator(random_state: Seed) -> np.random.Generator:
    """The generator that a user's `random_state` stands for."""
    if isinstance(random_state, np.random.RandomState):  # its stream cannot be spawned from
        return np.random.default_rng(random_state.randint(2**31, size=4))
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError) as error:
        raise type(error)(
            "random_state must be a whole number from 0 up, a numpy Generator or None, "
            f"not {random_state!r}."
        ) from None


def run(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    *,
    n_jobs: int | None = None,
    progress: bool = True,
    label: str = "",
) -> list[Result]:
    """Return ``[function(task) for task in tasks]``. Ctrl-C stops the workers too.

    `n_jobs=None` is one worker, unless an enclosing ``joblib.parallel_config`` says otherwise.
    """
    from joblib import Parallel, delayed
    from tqdm import tqdm  # plain text: tqdm.auto would load ipywidgets

    if n_jobs is not None and (not isinstance(n_jobs, numbers.Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be a number of workers, or -1 for all, not {n_jobs!r}.")
    try:
        workers = Parallel(n_jobs, return_as="generator")
    except ValueError:  # this back end hands over its results only at the end
        workers = Parallel(n_jobs)
    results = []
    with tqdm(
        total=len(tasks), desc=label, disable=not progress, delay=QUIET_SECONDS, leave=False
    ) as bar:
        for result in workers(delayed(function)(task) for task in tasks):
            results.append(result)
            bar.update()
    return results
