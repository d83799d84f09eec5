"""Use an explorer without a browser: by its controls' labels, and by the browser's messages."""

import io
import re
import zlib
from decimal import Decimal
from unittest import mock

import ipywidgets
import kmodal_widgets
import numpy as np
from kmodal_widgets._kit import text as lettering
from kmodal_widgets._kit.explorer import Explorer
from PIL import Image

_module = ipywidgets.widgets.widget  # keeps the open widgets, in another place on ipywidgets 7
connected = _module._instances if hasattr(_module, "_instances") else ipywidgets.Widget.widgets
WIDGETS = [getattr(kmodal_widgets, name) for name in kmodal_widgets.__all__]
EXPLORERS = [widget for widget in WIDGETS if issubclass(widget, Explorer)]
ANIMATED = [explorer for explorer in EXPLORERS if hasattr(explorer, "step")]


def controls(widget):
    """The controls that are on show, or would be after a click on "More"."""
    if widget.layout.display == "none" and "kmodal-drawer" not in widget._dom_classes:
        return []
    if isinstance(widget, ipywidgets.Box):
        return [found for child in widget.children for found in controls(child)]
    return [widget] if hasattr(widget, "disabled") else []


def control(explorer, label):
    (found,) = (c for c in controls(explorer) if label == (c.description or c.tooltip))
    return found


def send(explorer, kind, **content):
    explorer._picture._handle_custom_msg({"kind": kind, **content}, [])


def click(explorer, box):
    for kind in ("down", "up"):
        send(explorer, kind, x=box.left + box.width / 2, y=box.top + box.height / 2)


def decode(image):
    return np.asarray(Image.open(io.BytesIO(image)).convert("RGB"))


def unpack(frame, last=None):
    """The RGB pixels of a frame, given those of the one before it."""
    (width, height), data = frame["pixels"], np.frombuffer(zlib.decompress(frame["data"]), np.uint8)
    changed = np.unpackbits(data, count=width * height).reshape(height, width).astype(bool)
    image = np.full((height, width, 3), 255, np.uint8) if frame["whole"] else last.copy()
    image[changed] = data[(width * height + 7) // 8 :].reshape(-1, 3)
    return image


def pixels(explorer):
    """The picture of an explorer that no browser has opened, and whose frames are all whole."""
    return unpack(explorer._picture.value)


def go(explorer, step, playing=False, want=()):
    """Say, as the browser's player would, that it has moved."""
    send(explorer, "at", order=explorer._orders, step=step, playing=playing, want=list(want))


def jump(explorer, phase):
    """Press the button of a phase."""
    explorer.step = dict(explorer._picture.value["order"]["phases"])[phase]


def play_on(explorer):
    """Follow the rule of the browser's player: go on until the end, or a frame that waits."""
    while explorer.playing:
        step = explorer.step + 1
        go(explorer, explorer.step, True, [step])
        go(explorer, step, step < explorer.n_steps - 1 and not explorer._picture.frame["waits"])


def written(explorer):
    """Every string in the picture."""
    with mock.patch.object(lettering, "_raster", wraps=lettering._raster) as raster:
        explorer._canvas.release()
        explorer._refresh()
    return [call.args[0] for call in raster.call_args_list]


def numbers(text):
    """The numbers in a sentence, apart from the indices in square brackets."""
    text = re.sub(r"\[.*?\]", "", text).replace("−", "-").replace("∞", "inf")
    found = re.findall(r"-?(?:inf\b|\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?)", text)
    return [float(number.replace(",", "")) for number in found]


def printed_sums(text):
    """Each "a + (b) = c" of a sentence, as three exact decimals."""
    found = re.findall(r"(-?[\d.]+) \+ \(?(-?[\d.]+)\)? = (-?\d+\.\d+)", text.replace("−", "-"))
    return [tuple(map(Decimal, terms)) for terms in found]


def shown(value, decimals=1):
    return f"{value:.{decimals}f}".replace("-", "−").replace("inf", "∞")
