"""How the three players run in JupyterLab, on loopback and through a proxy that slows the link.

Each run opens a new explorer, and plays its whole timeline at top speed. Times are by the clock,
so it needs a quiet machine. The CPU time is that of browser, proxy, server and kernel together.
"""

import sys
import tempfile
from contextlib import nullcontext, suppress
from pathlib import Path

import kmodal_widgets
import numpy as np
import psutil

ROOT = Path(__file__).parents[1]
sys.path += [str(ROOT), str(ROOT / "tests")]
from browser import driver  # noqa: E402

PLAYERS = "DPExplorer", "RefinementExplorer", "SpikeExplorer"

# Press a button, and wait for the picture of another step.
PRESS = """button => new Promise(done => {
    const canvas = button.closest('.kmodal').querySelector('canvas'), start = performance.now();
    new MutationObserver((_, watch) => {
        watch.disconnect();
        done(performance.now() - start);
    }).observe(canvas, {attributeFilter: ['data-step']});
    button.click();
})"""
PAUSE = """async button => {
    const step = () => +button.closest('.kmodal').querySelector('canvas').dataset.step;
    const wait = ms => new Promise(done => setTimeout(done, ms));
    button.click();
    await wait(400);
    button.click();
    const paused = step();
    await wait(1000);
    return step() - paused;
}"""


def cpu_seconds():
    me, total = psutil.Process(), 0
    for process in (me, *me.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def measure(lab, link, name, slow):
    shown = lab.show(f"{name}()")
    last = int(lab.run("print(w.n_steps - 1)"))
    shown.menu("Speed").select_option(label="16×")
    with link.slow() if slow else nullcontext():
        read, before, work = shown.record(), link.received, cpu_seconds()
        start = shown.button("Play").evaluate("play => (play.click(), performance.now() / 1000)")
        end = [shown.picture.element_handle(), last]
        shown.page.wait_for_function("([c, last]) => c.dataset.step == last", arg=end, polling=100)
        work = 1000 * (cpu_seconds() - work)
        sights, size = read(), (link.received - before) / 1000
        assert {sight.step for sight in sights} >= set(range(1, last + 1)), "a step was skipped"
        rate = last / (next(sight.time for sight in sights if sight.step == last) - start)
        back = np.median([shown.button("Step back").evaluate(PRESS) for _ in range(15)])

    shown = lab.show(f"{name}()")  # with few frames in hand, so that some are on their way
    shown.menu("Speed").select_option(label="16×")
    with link.slow() if slow else nullcontext():
        late = shown.button("Play").evaluate(PAUSE)
    return f"{rate:9.1f}{size / last:11.1f}{work / last:15.0f}{back:14.0f}{late:19}"


def main():
    if driver.find_browser() is None:
        return print("No Chromium on PATH, so nothing was measured.")
    print("The slow link has a 150 ms round trip and 5 Mbit/s. Top speed is about 32 steps/s.")
    print(f"{'':45}  steps/s  kB a step  CPU ms a step ms to go back  steps after Pause")
    with tempfile.TemporaryDirectory() as home, driver.serve(Path(home)) as server:
        for density, links in ((1, (False, True)), (2, (True,))):
            lab = server.lab(density)
            for name in PLAYERS:
                for slow in links:
                    case = ("slow link" if slow else "loopback") + ", dense screen" * (density > 1)
                    print(f"{name:20}{case:25}{measure(lab, server.link, name, slow)}", flush=True)
            lab.page.close()
        print("\nThe page of save_html")
        for name in PLAYERS:
            explorer, page = getattr(kmodal_widgets, name)(), Path(home, "page.html")
            explorer.save_html(page)
            print(f"{name:20}{explorer.n_steps:4} steps{page.stat().st_size / 1e6:6.2f} MB")


if __name__ == "__main__":
    main()
