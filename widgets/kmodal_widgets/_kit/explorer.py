"""What every explorer has: settings bound to controls, a sentence, and a picture."""

import base64
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from . import export
from .canvas import WIDTH, Canvas, View
from .controls import REAL_SLIDERS, display_value, folded, is_echo, load, row
from .display import Displayed
from .frames import Frame, Stream, describe
from .lifetime import Lifetime, parts
from .picture import Picture, Pointer

Rows = Sequence[Sequence[ipywidgets.Widget]]


class DataSetting(traitlets.Any):
    """A trait that holds a data set's name, or a checked copy of the user's numbers."""

    def validate(self, obj: Any, value: Any) -> Any:
        value = "geyser" if value is None else value
        data = load(value)
        return value if isinstance(value, str) else data

    def set(self, obj: Any, value: Any) -> None:
        old, new = obj._trait_values.get(self.name), self._validate(obj, value)
        obj._trait_values[self.name] = new
        if old is not new:  # traitlets would compare with ==, which arrays do not answer
            obj._notify_trait(self.name, old, new)


class Explorer(Displayed, ipywidgets.VBox):
    """The base of all explorers.

    A subclass declares its settings as traits, and passes their values to `__init__`. It ties a
    control to each with `_bind`, says in `_build` how settings become a `View`, and calls `_start`.
    """

    sentence = traitlets.Unicode(read_only=True, help="The text above the picture.")
    error = traitlets.Unicode(read_only=True, help="Why the settings cannot be shown, if so.")

    _view: View
    _lifetime: Lifetime | None = None

    def __init__(self, **settings: Any) -> None:
        self._lock = threading.RLock()  # callbacks may come on another thread than cells do
        self._canvas, self._stream, self._width = Canvas(), Stream(), WIDTH
        self._drawn: View | None = None
        self._orders = self._films = 0  # the frames that the kernel chose, and their timelines
        self._bound: dict[str, Any] = {}
        self._quiet, self._stale = True, False
        for name, value in settings.items():
            setattr(self, name, value.item() if isinstance(value, np.generic) else value)
        self._view = self._build()  # before any widget exists, so a refusal leaves none behind
        super().__init__()
        self.add_class("kmodal")
        self._picture = Picture()
        self._picture.on_msg(lambda _, message, __: self._receive(message))

    # For subclasses to define

    def _build(self) -> View:
        """The view for the present settings. It raises ValueError if they are impossible."""
        raise NotImplementedError

    def _update(self) -> None:
        """Bring the view's cheap state, and any dependent control, up to date before a frame."""

    def _pointer(self, event: Pointer) -> None:
        """Answer a click or a drag in one of the view's hotspots."""

    # For subclasses to use

    def _bind(self, name: str, control: Any, *, rebuild: bool = True, other: str = "yours") -> Any:
        """Tie `control` to the trait `name`. A change builds a new view, or only a new frame."""

        self._bound[name] = control, other
        moves = "index" if hasattr(control, "options") else "value"
        self._when(control, moves, lambda: setattr(self, name, control.value))
        self._when(self, name, lambda: self._refresh(rebuild=rebuild or self._stale))
        return control

    def _when(self, source: Any, name: str, action: Callable[[], object]) -> None:
        """Call `action` when a trait changes, unless the explorer changed it while drawing."""

        def changed(change: Any) -> None:
            with self._lock:
                if not self._quiet and not is_echo(source, change["old"], change["new"]):
                    action()

        source.observe(changed, name)

    def _reset_with(self, name: str, **defaults: Any) -> None:
        """Restore settings that lose their meaning when `name` changes. Call before `_bind`."""

        def reset() -> None:
            with self._quietly():
                for setting, value in defaults.items():
                    setattr(self, setting, value)

        self._when(self, name, reset)

    def _tie_to_data(self, **defaults: Any) -> None:
        """Like `_reset_with("x")`, but the first data get their first settings back.

        A default may be a function, which is called for the value.
        """
        first, firsts = self.x, {name: getattr(self, name) for name in defaults}

        def reset() -> None:
            back = self.x is first or (isinstance(self.x, str) and self.x == first)
            with self._quietly():
                for name, value in (firsts if back else defaults).items():
                    setattr(self, name, value() if callable(value) else value)

        self._when(self, "x", reset)

    def _start(self, above: Rows, below: Rows = (), more: Sequence[ipywidgets.Widget] = ()) -> None:
        """Lay out rows of controls around the picture, and draw. Those in `more` fold away."""
        rows = [*map(row, above)]
        if more:
            switch, drawer = folded(more)
            rows[-1].children += (switch,)
            rows.append(drawer)
        self.children = [*rows, self._picture, *map(row, below)]
        tips = [part for part in parts(self) if part.has_trait("description_tooltip")]
        self._picture.tips = {part.description: part.description_tooltip for part in tips}
        self._picture.typed = {
            control.description: name
            for name, (control, _) in self._bound.items()
            if isinstance(control, REAL_SLIDERS)
        }
        self._display_settings()
        self._draw()
        self._quiet = False
        self._lifetime = Lifetime(self)

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Change settings or controls without drawing."""
        with self._lock:
            before, self._quiet = self._quiet, True
            try:
                yield
            finally:
                self._quiet = before

    def _refresh(self, action: Callable[[], object] | None = None, rebuild: bool = False) -> None:
        """Do `action`, build a new view if asked, and draw."""
        with self._guarded(rebuild):
            if action:
                action()
            if rebuild:
                self._stale = self._picture.busy = True
                self._view = self._build()
                self._stale = False
            self._display_settings()
            self._draw()

    @contextmanager
    def _guarded(self, rebuild: bool = False) -> Iterator[None]:
        """Work quietly. A failure becomes the sentence."""
        with self._quietly():
            good = self._view
            try:
                yield
            except KeyboardInterrupt:
                self._fail("The work was interrupted.")
                raise
            except Exception as problem:  # in a callback it would be lost in the log console
                self._view, self._stale = good, self._stale or rebuild
                self._display_settings()
                known = isinstance(problem, ValueError | TypeError)
                self._fail(str(problem) if known else f"{type(problem).__name__}: {problem}")
            finally:
                self._picture.busy = False

    def _fail(self, message: str) -> None:
        """Say what is wrong, and leave the last good picture."""
        self.set_trait("error", message)
        self._say(f"{message} The picture shows the last setting that worked.", alert=True)

    # The machinery

    def _step(self) -> int:
        return 0

    def _display_settings(self) -> None:
        for name, (control, other) in self._bound.items():
            try:
                display_value(control, getattr(self, name), other, stretch=not self._stale)
            except (traitlets.TraitError, TypeError, ValueError):
                continue  # a value that no such control can show; `_build` explains it

    def _draw(self) -> None:
        """Tell browsers to show the present step."""
        self._update()
        if self._view is not self._drawn or not (self._lifetime and self._lifetime.views):
            self._stream.restart()
        frame = self._frame(self._step())
        self._drawn, self._orders = self._view, self._orders + 1
        order = {"number": self._orders, "size": [WIDTH, self._view.height], **self._order()}
        frame |= {"order": order, "film": self._films}
        setattr(self._picture, "value" if frame["whole"] else "frame", frame)
        self._tell(frame["sentence"])

    def _frame(self, step: int) -> Frame:
        words, pixels = (
            describe(self._view, step),
            self._canvas.paint(self._view, step, self._width),
        )
        return {**words, **self._stream.pack(pixels), "film": self._films}

    def _order(self) -> dict[str, Any]:
        """The timeline that the frame just drawn belongs to. Here each is a film of its own."""
        self._films += 1
        return {"steps": 0, "phases": []}

    def _tell(self, sentence: str) -> None:
        """Let the frame's own sentence stand, unless the settings and the picture disagree."""
        if not self._stale:
            self._picture.notice = None
            self.set_trait("error", "")
            self.set_trait("sentence", sentence)

    def _say(self, sentence: str, alert: bool = False) -> None:
        """Say something else than the frame's sentence, until the next frame."""
        self.set_trait("sentence", sentence)
        self._picture.notice = {"text": sentence, "alert": alert, "stays": self._stale}

    def _receive(self, message: dict[str, Any]) -> None:
        try:
            with self._lock:
                self._answer_browser(message["kind"], message)
        finally:
            self._picture.heard = message.get("serial")

    def _answer_browser(self, kind: str, message: dict[str, Any]) -> None:
        if kind == "width":
            self._width = int(np.clip(message["pixels"], WIDTH // 2, 3 * WIDTH))
            self._redraw()
        elif kind == "opened" and self._lifetime:
            self._lifetime.views.add(message["id"])
            if message.get("last") != self._stream.count:  # it has missed a frame
                self._stream.restart()
                self._redraw()
        elif kind == "closed" and self._lifetime:
            self._lifetime.views.discard(message["id"])
        elif kind == "typed":
            setattr(self, self._picture.typed[message["label"]], message["value"])
        elif kind in ("down", "move", "up"):
            try:
                self._pointer(Pointer(kind, message["x"], message["y"]))
            except (ValueError, TypeError) as problem:
                self._fail(str(problem))

    def _redraw(self) -> None:
        """Draw for a browser's sake. Whatever was being said still holds."""
        notice, error = self._picture.notice, self.error
        self._refresh()
        if notice:
            self.set_trait("error", error)
            self._say(notice["text"], notice["alert"])

    def _release(self) -> None:
        with self._lock:
            self._canvas.release()
            self._stream.restart()

    @property
    def model_id(self) -> str:
        """The name by which a cell's output, or a box, refers to this widget."""
        lifetime, self._lifetime = self._lifetime, None  # reconnecting asks for the name too
        try:
            if lifetime:
                lifetime.show()
            return super().model_id
        finally:
            self._lifetime = lifetime

    def close(self) -> None:
        """Remove the explorer from the screen, with all its controls."""
        lifetime, self._lifetime = self._lifetime, None
        if lifetime:
            lifetime.park()
            self._lifetime = lifetime

    def __del__(self) -> None:
        """Nothing is left to close: a connected widget is never collected."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: run this cell to use it>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        with self._lock:
            still = export.still(self._canvas, self._view, self._step() or self._view.poster)
        widget = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {
            "text/plain": repr(self),
            "image/png": base64.b64encode(still).decode(),
            "application/vnd.jupyter.widget-view+json": widget,
        }
