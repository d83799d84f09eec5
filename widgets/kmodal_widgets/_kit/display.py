"""One way to be displayed, on ipywidgets 8 and on Colab's 7."""

from typing import Any

import ipywidgets
from IPython.display import display


class Displayed:
    """Put it before a widget's other bases, and its `_repr_mimebundle_` is what a cell shows."""

    if hasattr(ipywidgets.Widget, "_ipython_display_"):  # on 7 this wins, and has no still picture

        def _ipython_display_(self: Any, **_: Any) -> None:
            bundle = self._repr_mimebundle_()
            data, metadata = bundle if isinstance(bundle, tuple) else (bundle, {})
            display(data, metadata=metadata, raw=True)  # Colab marks what `display` sends
