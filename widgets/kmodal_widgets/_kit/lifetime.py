"""Let go of explorers that nobody can see.

ipywidgets keeps every widget alive until it is closed, so rerunning a cell would pile them up.
Each new explorer therefore parks those that are in no cell's output and in no browser: their
connections close and their pixels are freed. Python collects a parked explorer like any other
object. If a variable still holds it, it goes on working, and reconnects when it is next shown.
"""

import weakref
from collections.abc import Hashable, Iterator
from typing import Any

import ipywidgets
from IPython.core.getipython import get_ipython

_connected: "weakref.WeakSet[Lifetime]" = weakref.WeakSet()


class Lifetime:
    """Knows where one explorer is shown."""

    def __init__(self, explorer: Any) -> None:
        self.views: set[Hashable] = set()  # the copies that browsers say they are showing
        self._cells: dict[Hashable, Hashable] = {}  # the cells that showed it, and in which run
        self._explorer, self._parked = explorer, False
        cell, run = _running()
        for other in list(_connected):
            if run is None or other._cells.get(cell) != run:
                other._cells.pop(cell, None)
            if not other._cells and not other.views:
                other.park()
        _connected.add(self)

    def park(self) -> None:
        _connected.discard(self)
        for widget in reversed(list(parts(self._explorer))):
            ipywidgets.Widget.close(widget)
            for method in ("_repr_mimebundle_", "_ipython_display_"):  # on ipywidgets 8 and 7
                vars(widget).pop(method, None)  # `close` hides it behind None
        self._parked = True
        self._explorer._release()

    def show(self) -> None:
        """Note that the running cell shows the explorer, and reconnect it if need be."""
        cell, run = _running()
        self._cells[cell] = run
        if self._parked:
            self._parked = False
            _connected.add(self)
            for widget in parts(self._explorer):
                widget._model_id = None  # browsers do not take a closed connection's name again
                widget.open()


def _running() -> tuple[Hashable, Hashable]:
    """The cell or control whose code is running, and a name for this run of it."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    content = request.get("content", {})
    cell = request.get("metadata", {}).get("cellId") or content.get("comm_id")
    return cell or content.get("code"), request.get("header", {}).get("msg_id")


def parts(widget: Any) -> Iterator[Any]:
    """The widget and all that it holds, each after its own parts."""
    held = [getattr(widget, name, None) for name in ("layout", "style")]
    for part in [*held, *getattr(widget, "children", ())]:
        if isinstance(part, ipywidgets.Widget):
            yield from parts(part)
    yield widget
