"""Use an explorer without a browser: by its controls' labels, and by the browser's messages."""

import io
import re
from unittest import mock

import ipywidgets
import kmodal_widgets
import numpy as np
from kmodal_widgets._kit import text as lettering
from kmodal_widgets._kit.explorer import Explorer
from PIL import Image

WIDGETS = [getattr(kmodal_widgets, name) for name in kmodal_widgets.__all__]
EXPLORERS = [widget for widget in WIDGETS if issubclass(widget, Explorer)]
ANIMATED = [explorer for explorer in EXPLORERS if hasattr(explorer, "step")]


def controls(widget):
    """The controls that are on show."""
    if widget.layout.display == "none":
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


def pixels(explorer):
    return decode(explorer._picture.value)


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


def shown(value, decimals=1):
    return f"{value:.{decimals}f}".replace("-", "−").replace("inf", "∞")
