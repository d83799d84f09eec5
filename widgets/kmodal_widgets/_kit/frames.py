"""Pictures as differences, for the live widget and the exported page. `screen.js` reads them."""

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .canvas import Pixels, View

Frame = dict[str, Any]

SECONDS = 0.5  # a step at normal speed
RUN = 32  # frames that may rest on one whole picture: a step back replays at most so many
WHITE = 0xFFFFFFFF


class Stream:
    """Packs each picture as the pixels that differ from the last, or if it is whole, from white.

    The data are one bit for each pixel, then the RGB of those that changed, all deflated. That is
    half the size of a PNG with the other pixels transparent, and five times as fast to make.
    """

    def __init__(self, effort: int = 4) -> None:
        self.count, self._effort, self._run = 0, effort, 0
        self._last: NDArray[np.uint32] | None = None

    def restart(self) -> None:
        """Forget the last picture, so that the next is whole."""
        self._last = None

    def pack(self, pixels: Pixels) -> Frame:
        codes, last = pixels.view(np.uint32)[..., 0].copy(), self._last
        whole = last is None or last.shape != codes.shape or self._run == RUN
        changed = codes != (WHITE if whole else last)
        colours = codes[changed].view(np.uint8).reshape(-1, 4)[:, :3]
        data = zlib.compress(np.packbits(changed).tobytes() + colours.tobytes(), self._effort)
        self._last, self._run = codes, 1 if whole else self._run + 1
        self.count += 1
        return {"id": self.count, "whole": whole, "pixels": [*codes.shape[::-1]], "data": data}


def describe(view: View, step: int) -> Frame:
    """What a frame carries beside its pixels, so that the browser shows all of it at once."""
    return {
        "step": step,
        "sentence": view.sentence(step),
        "seconds": SECONDS * view.pace(step),
        "waits": view.waits(step),
        "hotspots": [[*map(float, box), cursor] for box, cursor in view.hotspots(step)],
        "overrides": view.overrides(step),
    }
