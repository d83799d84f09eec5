"""The traits that check DataLab's data and knots."""

from typing import Any

import numpy as np
import traitlets

from kmodal._base.checks import check_number
from kmodal._sample.tables import as_table

from .._kit.explorer import DataSetting
from .._kit.simulated import truth_of
from .sources import Blend, Document, Tallied


class SourceSetting(DataSetting):
    """Also takes a mixture, and the name of a form, which stands for what that form last held."""

    def validate(self, obj: Any, value: Any) -> Any:
        if isinstance(value, str) and value in obj._kept:
            return obj._kept[value]
        if truth := truth_of(value):
            return Blend.of(truth)
        if isinstance(value, Blend | Document | Tallied):
            return value
        return Tallied.of(value) if as_table(value) else super().validate(obj, value)


class KnotsSetting(traitlets.Any):
    def validate(self, obj: Any, value: Any) -> tuple[float, ...]:
        knots = np.ravel(np.array(value, dtype=object))
        return tuple(sorted(check_number("Each of knots", knot) for knot in knots))


def menu_entry(x: Any) -> str:
    """The entry of the Data menu that a source belongs to."""
    if isinstance(x, Document):
        return "paste" if x.pasted else "upload"
    return x if isinstance(x, str) else "mixture" if isinstance(x, Blend) else "yours"
