"""How fast the explorers answer, in the kernel and in JupyterLab, and what they keep in memory.

python benchmarks/widgets.py [kernel] [memory] [browser]
"""

import gc
import io
import sys
import tempfile
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import kmodal_widgets
import numpy as np
import psutil
from _timing import cpu_seconds
from matplotlib.figure import Figure

import kmodal


class Moves(NamedTuple):
    """The slider that makes a new frame, and a setting with two values that need a new fit."""

    slider: str
    setting: str
    values: tuple[Any, Any]


EXPLORERS = {
    "DPExplorer": Moves("Step", "k", (3, 2)),
    "RefinementExplorer": Moves("Step", "size", (11, 9)),
    "SpikeExplorer": Moves("Step", "n", (100, 40)),
    "AdjustmentExplorer": Moves("Mode", "bandwidth", (3.0, 4.0)),
    "SelectionExplorer": Moves("KS: τ", "x", ("penguins", "geyser")),
    "ScaleSpaceExplorer": Moves("Bandwidth", "x", ("penguins", "geyser")),
    "DataLab": Moves("Position", "k", (3, 2)),
}

# Press a key on a slider or menu, and wait until the browser has decoded the next frame.
LATENCY = """async (control, key) => {
    const image = control.closest('.kmodal').querySelector('canvas'), start = performance.now();
    const shown = new Promise(done => new MutationObserver((_, watch) => {
        watch.disconnect();
        done(performance.now() - start);
    }).observe(image, {attributeFilter: ['data-frame']}));
    if (control.options) {
        control.selectedIndex = 1 - control.selectedIndex;
        control.dispatchEvent(new Event('change', {bubbles: true}));
    } else control.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
    return shown;
}"""


def six_panels():
    """A job that redraws an ordinary figure of an explorer's size, as `interact` would at best."""
    figure, x = Figure(figsize=(9.4, 4), dpi=100), kmodal.datasets.load("geyser")
    fit, t = kmodal.fit(x, 2), np.linspace(40, 110, 200)
    for ax in figure.subplots(2, 3).flat:
        ax.stairs(*np.histogram(x, 20, density=True), fill=True)
        ax.plot(t, fit.pdf(t))
        ax.set(title="A panel", xlabel="x", ylabel="density")
    return lambda: figure.savefig(io.BytesIO(), format="png")


def find(widget, label):
    if getattr(widget, "description", None) == label:
        return widget
    return next(
        filter(None, (find(child, label) for child in getattr(widget, "children", ()))), None
    )


def stepper(explorer, label):
    """A job that moves a slider to another of 15 places along it, over and over."""
    explorer._receive({"kind": "opened", "id": 0})  # so that its frames are differences
    if label == "Step":
        steps = cycle(np.linspace(0, explorer.n_steps - 1, 17)[1:-1].astype(int).tolist())
        return lambda: setattr(explorer, "step", next(steps))
    slider = find(explorer, label)
    places = np.linspace(slider.min, slider.max, 17)[1:-1]
    values = cycle(slider.base**places if hasattr(slider, "base") else places)
    return lambda: setattr(slider, "value", type(slider.value)(next(values)))


def changer(explorer, moves):
    values = cycle(moves.values)
    return lambda: setattr(explorer, moves.setting, next(values))


def kernel():
    print("CPU time in the kernel, median ms")
    print(f"{'':20}{'step':>8}{'redraw':>8}{'ratio':>8}{'step at 2x':>12}{'new fit':>9}")
    redraw = six_panels()
    for name, moves in EXPLORERS.items():
        explorer = getattr(kmodal_widgets, name)()
        step, full = cpu_seconds(stepper(explorer, moves.slider), redraw, repeats=30)
        (change,) = cpu_seconds(changer(explorer, moves), repeats=10)
        explorer._receive({"kind": "width", "pixels": 1880})
        (dense,) = cpu_seconds(stepper(explorer, moves.slider), repeats=15)
        assert not explorer.error
        times = f"{1000 * step:8.0f}{1000 * full:8.0f}{step / full:8.2f}"
        print(f"{name:20}{times}{1000 * dense:12.0f}{1000 * change:9.0f}")


def growth(job, times):
    """The megabytes that the process gains, after a warm-up a fifth as long."""
    sizes = []
    for count in (times // 5, times):
        for _ in range(count):
            job()
        gc.collect()
        sizes.append(psutil.Process().memory_info().rss / 1e6)
    return sizes[1] - sizes[0]


def memory():
    print(f"Growth of the process, MB\n{'':20}{'1,000 steps':>12}{'50 reruns':>12}")
    for name, moves in EXPLORERS.items():
        make = getattr(kmodal_widgets, name)
        steps = growth(stepper(make(), moves.slider), 1000)
        reruns = growth(lambda make=make: make()._repr_mimebundle_(), 50)
        print(f"{name:20}{steps:12.1f}{reruns:12.1f}")


def browser():
    root = Path(__file__).parents[1]
    sys.path += [str(root), str(root / "tests")]
    from browser import driver

    if driver.find_browser() is None:
        return print("No Chromium on PATH, so nothing was measured in a browser.")
    print("From a key to the picture in JupyterLab, median ms by the wall clock")
    print(f"{'':20}{'step':>8}{'new data':>10}")
    with tempfile.TemporaryDirectory() as home, driver.serve(Path(home)) as server:
        lab = server.lab()
        for name, moves in EXPLORERS.items():
            shown = lab.show(f"{name}()")
            if shown.checkbox("More").count():
                shown.more()
            slider, menu = shown.slider(moves.slider), shown.menu("Data")
            step = [slider.evaluate(LATENCY, key) for key in ["ArrowRight", "ArrowLeft"] * 8]
            if menu.evaluate("menu => menu.selectedIndex > 1"):
                with shown.changes():
                    menu.select_option(index=0)
            change = []
            for _ in range(6):
                change.append(menu.evaluate(LATENCY))
                lab.run("pass")  # waits for any work that follows the first frame
            print(f"{name:20}{np.median(step):8.0f}{np.median(change):10.0f}")


if __name__ == "__main__":
    for part in (kernel, memory, browser):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
