"""Buttons that move text and files between the kernel and the user's own computer."""

import html
from collections.abc import Callable
from typing import Any

import anywidget
import ipywidgets
import traitlets

from kmodal._reader import MAX_BYTES
from kmodal._reader.rows import as_bytes

from .._kit.controls import row
from .._kit.picture import asset


class _Button(anywidget.AnyWidget):
    """`transfer.js` is its other half, and `job` tells that which button it is."""

    _esm = traitlets.Unicode(asset("transfer.js")).tag(sync=True)
    _css = traitlets.Unicode(asset("lab.css")).tag(sync=True)

    job = traitlets.Unicode().tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)
    disabled = traitlets.Bool().tag(sync=True)


class Copy(_Button):
    """Copies the Python lines of its `Takeaway`."""

    def __init__(self, description: str) -> None:
        super().__init__(job="copy", description=description)


class Download(_Button):
    """Saves what `make` returns, which is asked for only at the click."""

    def __init__(self, description: str, name: str, make: Callable[[], str]) -> None:
        super().__init__(job="download", description=description)

        def answer(_: Any, request: dict[str, Any], __: Any) -> None:
            self.send({"id": request["id"], "name": name}, [as_bytes(make())])

        self.on_msg(answer)


class Takeaway:
    """The buttons that export one answer, over its Python lines, which carry its `name`."""

    def __init__(self, name: str, *buttons: Copy | Download) -> None:
        self.name, self.buttons = name, buttons
        self.listing = ipywidgets.HTML().add_class("kmodal-code")
        self.box = row([*buttons, self.listing]).add_class("kmodal-takeaway")

    def show(self, code: str) -> None:
        name, code = html.escape(self.name), html.escape(code)
        lines = f'<pre tabindex="0" aria-label="Python for {name}">{code}</pre>'
        self.listing.value = f"<span>{name}</span>{lines}"


class Upload(_Button):
    """Passes a file's name, size and content to `take`; above `limit`, only the first two.

    ipywidgets' own button sends one message, which a Jupyter server drops without a word if it
    is above 10 MB. This one sends the file in parts.
    """

    limit = traitlets.Int(MAX_BYTES).tag(sync=True)

    def __init__(self, description: str, take: Callable[[str, int, bytes], None]) -> None:
        super().__init__(job="upload", description=description)
        received = bytearray()

        def collect(_: Any, part: dict[str, Any], buffers: list[memoryview]) -> None:
            received[part["start"] :] = b"".join(buffers)
            done = len(received) / max(part["size"], 1)
            self.description = description if part["last"] else f"Uploading: {done:.0%}"
            if part["last"]:
                content = bytes(received)
                received.clear()
                take(part["name"], part["size"], content)

        self.on_msg(collect)
