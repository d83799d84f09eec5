"""Labelled ipywidgets controls, and the data that they choose between.

Change a control's range or options only by `set_range`, `set_options` or `display_value`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import ipywidgets
import numpy as np

import kmodal
from kmodal._base.checks import check_choice, check_int, check_sample
from kmodal._base.types import Floats
from kmodal._core.grid import make_grid
from kmodal._display.plot import window
from kmodal._sample.sample import Sample

SIMULATED = 2000  # points drawn from a mixture that is given by name
REAL_SLIDERS = ipywidgets.FloatSlider | ipywidgets.FloatLogSlider
SLIDERS = ipywidgets.IntSlider | REAL_SLIDERS
FITTERS = {"adjusted KDE": "adjusted_kde", "Grenander": "grenander", "log-concave": "log_concave"}


class Data(NamedTuple):
    """A checked sample, with the name for a menu and the label for an axis."""

    x: Floats
    title: str
    label: str


def load(x: Any) -> Data:
    """The data set or mixture named `x`, or a private copy of the numbers in `x`."""
    if isinstance(x, Data):
        return x
    if isinstance(x, str):
        mixtures = kmodal.datasets.mixture_names()
        names = [*kmodal.datasets.names(), *kmodal.datasets.names(messy=True), *mixtures]
        if check_choice("x", x, names) in mixtures:
            draws = kmodal.datasets.mixture(x).rvs(SIMULATED, random_state=0)
            title = f"{x.replace('_', ' ').capitalize()}: {SIMULATED:,} simulated points"
            return Data(draws, title, "x")
        info = kmodal.datasets.info(x)
        return Data(kmodal.datasets.load(x), info.title, info.label)
    name = getattr(x, "name", None)  # of a pandas Series
    return Data(check_sample(x), "Your data", name if isinstance(name, str) else "x")


def data_menu() -> ipywidgets.Dropdown:
    """The data sets. Bound to a setting that holds numbers, it gains an entry for them."""
    names = [*kmodal.datasets.names(), "three_normals", "claw"]
    return dropdown("Data", {name.replace("_", " "): name for name in names})


def dropdown(label: str, options: Any, tooltip: str | None = None) -> ipywidgets.Dropdown:
    options = list(options.items()) if isinstance(options, dict) else list(options)
    return explained(ipywidgets.Dropdown(description=label, options=options), tooltip)


def slider(label: str, least: float, most: float, step: float = 1, **more: Any) -> Any:
    """A slider of whole numbers if `step` is an int, and of real numbers otherwise."""
    kind = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
    return kind(description=label, min=least, max=most, step=step, **more)


def log_slider(label: str, least: float, most: float, step: float = 0.05, **more: Any) -> Any:
    """A slider from 10**least to 10**most."""
    return ipywidgets.FloatLogSlider(description=label, min=least, max=most, step=step, **more)


def checkbox(label: str, tooltip: str | None = None) -> ipywidgets.Checkbox:
    return explained(ipywidgets.Checkbox(description=label, indent=False), tooltip)


def explained(control: Any, tooltip: str | None) -> Any:
    """Give a control its tooltip, under the name that this version of ipywidgets has for it."""
    setattr(control, "tooltip" if control.has_trait("tooltip") else "description_tooltip", tooltip)
    return control


def button(label: str, action: Callable[[], object], tooltip: str = "", icon: str = "") -> Any:
    widget = ipywidgets.Button(description=label, tooltip=tooltip or label, icon=icon)
    widget.on_click(lambda _: action())
    return widget


def row(controls: Iterable[ipywidgets.Widget]) -> ipywidgets.HBox:
    """Controls side by side. They wrap on a narrow screen."""
    return ipywidgets.HBox(list(controls)).add_class("kmodal-row")


def folded(controls: Iterable[ipywidgets.Widget]) -> tuple[ipywidgets.Checkbox, ipywidgets.HBox]:
    """A "More" switch, and the row of rare controls that it opens. With none to show, it hides."""
    switch = checkbox("More", "Show more settings").add_class("kmodal-more")
    drawer = row(controls).add_class("kmodal-drawer")
    switch.observe(lambda _: reveal(drawer, switch.value), "value")
    reveal(drawer, False)

    def offer(_: Any) -> None:
        reveal(switch, any(part.layout.display != "none" for part in drawer.children))

    for part in drawer.children:
        part.layout.observe(offer, "display")
    return switch, drawer


def reveal(control: ipywidgets.DOMWidget, visible: bool) -> None:
    control.layout.display = None if visible else "none"


def display_value(control: Any, value: Any, other: str, stretch: bool) -> None:
    """Make `control` show `value`. A menu that lacks it gains an entry named `other`."""
    if hasattr(control, "options"):
        pairs = [pair if isinstance(pair, tuple) else (str(pair), pair) for pair in control.options]
        plain = isinstance(value, str | int | float)
        found = [i for i, (_, v) in enumerate(pairs) if v is value or (plain and _same(v, value))]
        if not found and stretch:
            entry = (str(value) if plain else other, value)
            pairs = [pair for pair in pairs if pair[0] != entry[0]] + [entry]
            if isinstance(control, ipywidgets.SelectionSlider):  # browsers keep its length
                pairs.remove(min(pairs[:-1], key=lambda pair: abs(math.log(pair[1] / value))))
                pairs.sort(key=lambda pair: pair[1])
            set_options(control, pairs, [name for name, _ in pairs].index(entry[0]))
        elif found:
            control.index = found[0]
    elif not isinstance(control, SLIDERS):
        if isinstance(value, str | int | float):
            control.value = value
    elif isinstance(value, int | float):
        low, high = control.min, control.max
        if isinstance(control, ipywidgets.FloatLogSlider):
            if stretch and 0 < value < math.inf:
                low, high = _log_ends(control, value)
        elif stretch:
            low, high = min(low, value), max(high, value)
        _place(control, low, high, control.step, value)


def _log_ends(control: Any, value: float) -> tuple[float, float]:
    """Ends for a logarithmic slider that put a stop at `value`, so that it shows just that."""
    if math.isclose(_snapped(control, value), value, rel_tol=1e-6):
        return control.min, control.max
    place, step = math.log10(value), control.step
    low = step * round(control.min / step)  # always the same, however often the stops move
    return place - step * max(0, round((place - low) / step)), max(control.max, place)


def set_range(control: Any, low: float, high: float, value: float) -> None:
    """Give a slider new ends (exponents, if it is logarithmic), and a value."""
    step = control.step
    if isinstance(control, ipywidgets.FloatSlider):
        power = math.floor(math.log10((high - low) / 40))
        step, decimals = 10.0**power, _exact(value, range(-power, 3 - power))
        shift = value % step if decimals > -power else 0  # a typed value gets a stop of its own
        low = shift + step * math.ceil((low - shift) / step)
        high = shift + step * math.floor((high - shift) / step)
        control.readout_format = f".{max(0, decimals)}f"
    _place(control, low, high, step, value)


def _exact(value: float, decimals: range) -> int:
    """The fewest of `decimals` that write `value` in full, or the first if none does."""
    error = 1e-6 * 10.0 ** -decimals[-1]
    return next((d for d in decimals if abs(round(value, d) - value) < error), decimals[0])


def _log_format(value: float) -> str:
    """Three digits, or more if they were typed. Only an extreme value gets an exponent."""
    power = math.floor(math.log10(value) + 1e-9)
    digits = _exact(value, range(2 - power, 6 - power)) + power + 1
    return f".{digits}{'r' if -5 < power < 7 else 'g'}"


def set_options(control: Any, options: Iterable[Any], index: int) -> None:
    """Give a menu, or a slider of options, its entries and the one to show."""
    with _unheard(control):
        control.options, control.index = tuple(options), index


@contextmanager
def _unheard(control: Any) -> Iterator[None]:
    """Send the changes to a control in one message, to which the browser does not reply.

    The traits of a message come in the order of a set, and the browser acts on them one by one.
    If the value is first, a slider clips it to the old range until the new one follows. A slider
    that updates continuously would report that as a user's move, so it does not for this message.
    """
    continuous = getattr(control, "continuous_update", False)
    try:
        with control.hold_sync():
            if continuous:
                control.continuous_update = False
            yield
    finally:
        if continuous:
            control.continuous_update = True


def _place(control: Any, low: float, high: float, step: float, value: float) -> None:
    """Move a slider unheard. If it updates continuously, browsers report any move as a user's."""
    if isinstance(control, ipywidgets.FloatLogSlider):
        control.readout_format = _log_format(min(max(value, 10**low), 10**high))
    if (control.min, control.max, control.step) == (low, high, step):
        value = _snapped(control, value)
        if isinstance(control, ipywidgets.IntSlider):  # whole numbers are not reported back
            control.value = value
        if value == control.value or is_echo(control, control.value, value):
            return
    with _unheard(control), control.hold_trait_notifications():
        control.min, control.max, control.step = low, high, step
        control.value = _snapped(control, value)


def _snapped(control: Any, value: Any) -> Any:
    """The slider's nearest stop. A browser would move it there, as if the user had."""
    if not isinstance(control, REAL_SLIDERS):
        return value
    log = isinstance(control, ipywidgets.FloatLogSlider)
    place = min(max(math.log10(value) if log else value, control.min), control.max)
    place = control.min + control.step * round((place - control.min) / control.step)
    return 10**place if log else place


def is_echo(control: Any, old: Any, new: Any) -> bool:
    """Whether a change is only the browser's own rounding of the value that it was sent."""
    if isinstance(control, ipywidgets.FloatLogSlider):
        return math.isclose(old, new, rel_tol=1e-6)
    return isinstance(control, ipywidgets.FloatSlider) and abs(new - old) < 1e-4 * control.step


def _same(option: Any, value: str | float) -> bool:
    return isinstance(option, str | int | float) and option == value


def check_panels(panels: Any, names: Sequence[str]) -> tuple[str, ...]:
    """Those of `names` that are in `panels`, which may also be a single name."""
    if isinstance(panels, str) or not isinstance(panels, Iterable):
        panels = [panels]
    chosen = [check_choice("Each of panels", name, list(names)) for name in panels]
    return tuple(name for name in names if name in chosen)


def check_grid(x: Floats, k: int, grid: Any, most: int) -> Any:
    """The `grid` argument for None, a number of cells or a list of knots, if it can be drawn."""
    grid = max(10, 3 * k) if grid is None else grid
    cells = grid if np.isscalar(grid) else np.size(grid) + 1
    cells = check_int("The number of cells M", cells, 1, most)
    if cells < k:
        raise ValueError(f"K = {k} pieces need at least {k} cells. Raise M, or lower K.")
    return even_grid(x, cells) if np.isscalar(grid) else grid


def cells_of(grid: Any) -> Any:
    """The `grid` argument for other data. A list of knots becomes as many even cells."""
    return grid if grid is None or np.isscalar(grid) else int(np.size(grid)) + 1


def even_grid(x: Floats, cells: int) -> int | Floats:
    """The `grid` argument for even cells. They span the data that are drawn, not far outliers."""
    low, high = window(x)
    near = x[(x >= low) & (x <= high)]
    return cells if len(near) == len(x) else make_grid(Sample.of(near), 1, cells)
