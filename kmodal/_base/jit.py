"""The one way this package compiles a function.

numba does not refresh a cached function when a callee in another file changes, so compiled
functions call only compiled functions of their own file.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher

F = TypeVar("F", bound=Callable[..., Any])
NOTICE = "kmodal is compiling its fast code. This takes up to 20 s, and only the first time."
_call = CPUDispatcher.__call__


class _Interruptible(CPUDispatcher):
    """Lets Ctrl-C through. numba makes a SystemError of one that meets it returning an array."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return _call(self, *args, **kwargs)
        except SystemError as error:
            cause: BaseException = error
            while isinstance(cause, SystemError) and cause.__cause__:
                cause = cause.__cause__
            raise cause from None


class _Notice(event.Listener):
    """Says once, to a person at a terminal or in a notebook, why the first call is slow."""

    told = False

    def on_start(self, started: event.Event) -> None:
        if not self.told and isinstance(started.data["dispatcher"], _Interruptible):
            self.told = True
            if "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty()):
                print(NOTICE, file=sys.stderr, flush=True)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _Notice())  # code that comes from the cache sends no such event


def jit(function: F, **options: Any) -> F:
    """Compile on first use, and cache the machine code if any cache folder is writable."""
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # a read-only install and a read-only home
        compiled = numba.njit(**options)(function)
    if isinstance(compiled, CPUDispatcher):  # it is plain Python under NUMBA_DISABLE_JIT
        compiled.__class__ = _Interruptible
    return cast(F, compiled)


def jit_inner(function: F) -> F:
    """For a function that only compiled code calls, which makes it compile sooner.

    It has leave to reorder sums, which lets their loops use vector instructions.
    """
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    options |= {"error_model": "numpy", "fastmath": {"reassoc", "contract"}}
    return cast(F, numba.njit(**options)(function))
