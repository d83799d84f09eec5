"""Workers, progress bars and Ctrl-C."""

import signal
import sys
import threading
from functools import partial

import numpy as np
import pytest
from joblib import parallel_config
from numba.core import event
from numpy.testing import assert_array_equal

import kmodal
from kmodal._base import jit as _jit
from kmodal._base import parallel as _parallel

X = kmodal.datasets.load("geyser")
JOBS = {
    "folds": partial(kmodal.select, X, "cv", 2, refine=False),
    "resamples": partial(kmodal.bootstrap, X, 2, n_boot=6, refine=False),
}


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_results_do_not_depend_on_the_workers(backend):
    with parallel_config(backend):
        choice, result = (job(n_jobs=2) for job in JOBS.values())
    assert choice.scores == JOBS["folds"]().scores
    assert_array_equal(result.band, JOBS["resamples"]().band)


@pytest.mark.parametrize("label", JOBS)
def test_only_a_long_job_shows_a_bar(label, monkeypatch, capsys):
    monkeypatch.setattr(_parallel, "QUIET_SECONDS", 1e6)
    JOBS[label]()
    monkeypatch.setattr(_parallel, "QUIET_SECONDS", 0)
    JOBS[label](progress=False)
    assert capsys.readouterr().err == ""
    JOBS[label]()
    assert f"{label}:   0%" in capsys.readouterr().err


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_stops_a_job_and_the_next_one_works():
    class Interrupting:
        calls = 0

        def fit(self, piece):
            self.calls += 1
            if self.calls == 100:
                signal.raise_signal(signal.SIGINT)
            return kmodal.AdjustedKDE().fit(piece)

    fitter = Interrupting()
    with pytest.raises(KeyboardInterrupt):
        JOBS["resamples"](fitter=fitter)
    assert fitter.calls == 100
    assert_array_equal(JOBS["resamples"](fitter=fitter).band, JOBS["resamples"]().band)


@pytest.mark.filterwarnings("ignore:.*tasks which were still being processed")
def test_ctrl_c_while_the_bar_is_drawn_stops_the_workers(monkeypatch):
    started, release, workers = [], threading.Event(), set()

    def task(i):
        started.append(i)
        workers.add(threading.current_thread())
        return i == 0 or release.wait(60)

    def interrupt(bar):
        raise KeyboardInterrupt

    monkeypatch.setattr("tqdm.tqdm.update", interrupt)
    with parallel_config("threading"), pytest.raises(KeyboardInterrupt) as kept:
        _parallel.run(task, range(1000), n_jobs=2)
    release.set()  # `kept` holds the traceback, as a notebook does, so nothing is collected
    for worker in list(workers):  # a pool that was not stopped would run every task, and stay
        worker.join(60)
        assert not worker.is_alive()
    assert kept.traceback and len(started) < 10


def test_every_kind_of_seed_gives_different_streams_that_repeat():
    for make in (int, np.random.default_rng, np.random.RandomState):
        first, again = ([rng.random() for rng in _parallel.spawn(make(7), 3)] for _ in range(2))
        assert first == again and len(set(first)) == 3


@pytest.mark.parametrize("terminal", [True, False])
def test_compiling_is_announced_once_and_only_to_a_person(terminal, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    with event.install_listener("numba:compile", _jit._Notice()):
        monkeypatch.setattr(event._registered["numba:compile"][0], "told", True)
        kmodal.backtrack([[0]])
        assert capsys.readouterr().err == ""
        compiled = _jit.jit(eval("lambda x: x + 1"))  # it has no file, so no cache
        assert (compiled(1), compiled(1.5)) == (2, 2.5)
    assert capsys.readouterr().err.count(_jit.NOTICE) == terminal
