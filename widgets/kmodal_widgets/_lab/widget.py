"""The explorer for a user's own data."""

import html
from contextlib import nullcontext
from functools import partial
from typing import Any

import ipywidgets
import numpy as np
import traitlets

import kmodal
from kmodal import Fit, Modes
from kmodal._base.checks import check_int
from kmodal._base.types import Floats
from kmodal._reader.options import check_size
from kmodal._reader.rows import rows_with_clusters
from kmodal.datasets import names

from .._kit.by_hand import ByHand
from .._kit.canvas import WIDTH
from .._kit.controls import (
    FITTERS,
    Data,
    button,
    checkbox,
    dropdown,
    explained,
    folded,
    reveal,
    row,
    set_options,
    set_range,
    slider,
)
from .._kit.picture import Pointer
from .._kit.simulated import size_slider
from .._kit.text import position, text_width
from . import exports, story
from .forms import DocumentForm, MixtureForm
from .recorded import RecordedLab
from .settings import KnotsSetting, SourceSetting, menu_entry
from .sources import Blend, Document, Tallied, load_source
from .transfer import Copy, Download, Takeaway, Upload
from .view import LabView

MOST_MODES = 10  # that the table has room for
ROOM, ROW, LINE = 414, 32, 20  # of 500 pixels: for the picture, less each row and line of text
FORMS = {"build a mixture": "mixture", "paste numbers": "paste", "upload a file": "upload"}


class DataLab(RecordedLab):
    """Find the modes of any data, try to beat the DP's knots, and take either result away.

    The upper panel is `kmodal.find_modes`, and the lower one the paper's estimator, `kmodal.fit`.

    Parameters
    ----------
    x : array_like, str or Mixture
        The sample, or the name of a data set. Or a mixture to draw from, or its name. "mixture",
        "paste" and "upload" open the controls for those. A tuple is a binned table, as in
        `kmodal.fit`.
    k : int, optional
        The most modes to allow in both, up to 10. By default `kmodal.select` chooses it.
    fitter : str or fitter
        As in `kmodal.fit`. It has no effect on `modes`.
    knots : list of float, optional
        Knots placed by hand. Their number settles `k`. By default, the DP's.
    n, seed : int
        The size and the seed of a sample from a mixture.
    log_scale : bool
        Whether `modes` is found with ``log=True``. It has no effect on `fit`.
    counts, weights : array_like, optional
        As in `kmodal.fit`. They belong to this `x`, and go when it is replaced.

    All but the last two are also attributes that you can set. A change to any of them resets
    `knots`, except one to `log_scale`.

    Examples
    --------
    >>> lab = DataLab("geyser", knots=[75.5])
    >>> lab.modes.k
    2
    >>> lab.by_hand.loglik < lab.fit.loglik
    True
    >>> lab.code.splitlines()[-2]
    'by_hand = kmodal.fit(x, k=2, grid=[75.5], refine=False)'
    """

    x = SourceSetting()
    k = traitlets.Any()
    fitter = traitlets.Any()
    knots = KnotsSetting(None, allow_none=True)
    n = traitlets.Any()
    seed = traitlets.Any()
    log_scale = traitlets.Bool()  # every widget already has a `log`, its logger

    _view: LabView

    def __init__(
        self,
        x: Any = "geyser",
        k: int | None = None,
        *,
        fitter: Any = "adjusted_kde",
        knots: Any = None,
        n: int = 1000,
        seed: int = 0,
        log_scale: bool = False,
        counts: Any = None,
        weights: Any = None,
    ) -> None:
        if counts is not None or weights is not None:
            x = Tallied.of(x, counts=counts, weights=weights)
        self._kept = {"mixture": Blend(), "paste": Document(""), "upload": Document(b"")}
        empty = isinstance(x, str) and x in ("paste", "upload")  # so begin with an example
        first = "geyser" if empty else x
        super().__init__(
            x=first, k=k, fitter=fitter, knots=knots, n=n, seed=seed, log_scale=log_scale
        )
        self.k = k if knots is None else self.fit.k
        for name in ("x", "k", "fitter", "n", "seed"):
            self._reset_with(name, knots=None)
        for name in ("x", "seed"):
            self._when(self, name, lambda: self._refresh(rebuild=True))
        self._when(self, "knots", self._show_knots)
        self._scrambles = 0
        self._start(self._rows())
        if empty:
            self.x = x

    @property
    def modes(self) -> Modes:
        """What `kmodal.find_modes` returns for the data in the picture."""
        return self._view.found

    @property
    def fit(self) -> Fit:
        """What `kmodal.fit` returns for the data in the picture."""
        return self._view.best

    @property
    def by_hand(self) -> Fit:
        """The fit in the lower panel: the one with your knots, or `fit` until you move any."""
        return self._view.shown

    @property
    def code(self) -> str:
        """The Python lines that give `fit` and `by_hand` without the widget."""
        view = self._view
        knots = view.shown.knots if view.moved else None
        return exports.fit_code(view.source.code, view.fitter, view.best.k, knots)

    def density_csv(self, *, modes: bool = False) -> str:
        """The density, cdf and cluster along the axis as CSV text: of `by_hand`, or of `modes`."""
        return exports.density_csv(self._view.source.data, self._answer(modes))

    def clusters_csv(self, *, modes: bool = False) -> str:
        """Each value, in the order given, with its cluster in `by_hand` or `modes`, as CSV text."""
        source = self._view.source
        return exports.clusters_csv(source.data, source.table, self._answer(modes))

    def rows_csv(self, *, modes: bool = False) -> str:
        """The rows of the uploaded or pasted table, with all their columns and `cluster`, as CSV.

        This is what the buttons download. Data of any other kind give `clusters_csv`.
        """
        if (reading := self._view.source.reading) is None:
            return self.clusters_csv(modes=modes)
        return rows_with_clusters(reading, self._answer(modes).knots)

    def _answer(self, modes: bool) -> Modes | Fit:
        return self.modes if modes else self.by_hand

    # The controls

    def _rows(self) -> list[list[ipywidgets.Widget]]:
        self._menu = dropdown("Data", {name.replace("_", " "): name for name in names()} | FORMS)
        self._when(self._menu, "index", lambda: setattr(self, "x", self._menu.value))
        counts = {"choose for me": None} | {str(k): k for k in range(1, MOST_MODES + 1)}
        resample = button("New sample", lambda: setattr(self, "seed", self.seed + 1))
        sampling = [self._bind("n", size_slider()), resample]
        self._mixture = MixtureForm(self._when, self._use, sampling)
        self._document = DocumentForm(self._when, self._use)
        self._finding = ipywidgets.HTML().add_class("kmodal-finding")
        self._playing = self._knot_controls()
        fitter = self._bind("fitter", dropdown("Fitter", FITTERS), other="your fitter")
        rare = row([fitter, *self._playing])
        switch, drawer = folded([self._mixture.more, rare, *self._takeaways()])
        explained(switch, "The fitter, the knots, the Python lines and the other downloads")
        for part in (self._mixture.box, self._mixture.more, self._document.box, rare, drawer):
            part.layout.width = "100%"
        settings = [
            self._menu,
            Upload("Upload a file", self._receive_file),
            self._bind("k", dropdown("Modes K", counts)),
            self._bind("log_scale", checkbox("Log scale", "Find the modes of the logarithms")),
            self._main_download,
            switch,
        ]
        return [settings, [drawer], [self._mixture.box, self._document.box], [self._finding]]

    def _knot_controls(self) -> list[ipywidgets.Widget]:
        self._which = dropdown("Knot", [1])
        self._when(self._which, "index", lambda: self._hold(self._which.index))
        self._place = slider("Position", 0, 1, readout=False)  # it counts the places for a knot
        self._when(self._place, "value", self._slide)
        self._readout = ipywidgets.Label()
        return [
            self._which,
            self._place,
            self._readout,
            button("Scramble", self._scramble, "Start from random knots"),
            button("The DP's knots", lambda: setattr(self, "knots", None)),
        ]

    def _takeaways(self) -> list[ipywidgets.Widget]:
        """The exports of both answers. The clusters of `find_modes` are the one outside "More"."""
        density, clusters = (partial(f, modes=True) for f in (self.density_csv, self.rows_csv))
        self._main_download = Download(
            "Download clusters (find_modes)", exports.MODES_CLUSTERS_FILE, clusters
        )
        self._take_modes = Takeaway(
            "find_modes",
            Download("Download density (find_modes)", exports.MODES_DENSITY_FILE, density),
            Copy("Copy code (find_modes)"),
        )
        self._take_fit = Takeaway(
            "the paper's fit",
            Download("Download clusters (paper's fit)", exports.CLUSTERS_FILE, self.rows_csv),
            Download("Download density (paper's fit)", exports.DENSITY_FILE, self.density_csv),
            Copy("Copy code (paper's fit)"),
        )
        return [self._take_modes.box, self._take_fit.box]

    def _use(self, source: Blend | Document) -> None:
        if source is self.x:
            self._refresh()
        else:
            self.x = source

    def _receive_file(self, name: str, size: int, content: bytes) -> None:
        try:
            check_size(size, name)
        except ValueError as problem:
            return self._fail(str(problem))
        self.x = Document(content, name)

    def _display_settings(self) -> None:
        super()._display_settings()
        x = self.x
        if isinstance(x, Blend):
            self._mixture.show(x)
        elif isinstance(x, Document):
            self._document.show(x)
        reveal(self._mixture.box, isinstance(x, Blend))
        reveal(self._mixture.more, isinstance(x, Blend))
        reveal(self._document.box, isinstance(x, Document))
        reveal(self._finding, not self._stale)  # it would speak of other data
        if not isinstance(x, str):
            self._kept[menu_entry(x)] = x
        if isinstance(x, Data | Tallied) and self._menu.options[-1][1] != "yours":
            listed = self._menu.options
            set_options(self._menu, (*listed, ("your data", "yours")), len(listed))
        self._menu.value = menu_entry(x)
        for control in (
            *self._playing,
            self._main_download,
            *self._take_modes.buttons,
            *self._take_fit.buttons,
        ):  # they act on the picture's data
            if control is not self._readout:
                control.disabled = self._stale
        for control in self._playing:
            reveal(control, self._view.best.k > 1)

    # The fit

    def _build(self) -> LabView:
        source = load_source(self.x, self.n, self.seed)
        k = self.k if self.k is None else check_int("k", self.k, 1, MOST_MODES)
        if self.knots is not None:
            count = check_int("The number of knots", len(self.knots), 0, MOST_MODES - 1)
            if k not in (None, count + 1):
                raise ValueError(f"k = {k} goes with {k - 1} knot(s), not {count}. Leave k out.")
            k = count + 1
        best = kmodal.fit(**source.arguments, k=k, fitter=self.fitter)
        with source.reading.advice_on_log() if source.reading else nullcontext():
            found = kmodal.find_modes(**source.arguments, k=k, log=self.log_scale)
        report = [self.x.report()] if isinstance(self.x, Document) else []
        texts = [*report, story.finding(found, 0, float(np.ptp(source.data.x))), *found.notes]
        lines = sum(text_width(words, 14) // WIDTH + 1 for words in texts)
        room = ROOM - ROW * isinstance(self.x, Blend | Document) - LINE * int(lines)
        view = LabView(source, found, k, ByHand(best, self.fitter), self.fitter, room)
        view.place(self.knots)
        return view

    def _fail(self, message: str) -> None:
        if isinstance(self.x, Document) and message == self.x.request():  # a prompt, not a fault
            self.set_trait("error", message)
            self._say(f"{message} Until then, the picture shows other data.")
        else:
            super()._fail(message.replace("log=True", "“Log scale”"))

    def _update(self) -> None:
        view = self._view
        notes = (note.replace("log=True", "“Log scale”") for note in view.found.notes)
        paragraphs = view.finding(), *notes
        self._finding.value = "".join(f"<p>{html.escape(p)}</p>" for p in paragraphs)
        self._take_modes.show(exports.modes_code(view.source.code, view.k, view.is_log))
        self._take_fit.show(self.code)
        if view.best.k > 1:
            knots = view.shown.knots
            set_options(self._which, range(1, len(knots) + 1), view.held)
            places = view.hand.places
            nearest = int(np.abs(places - knots[view.held]).argmin())
            set_range(self._place, 0, len(places) - 1, nearest)
            self._readout.value = position(knots[view.held], view.span)

    def _show_knots(self) -> None:
        if self.knots is not None and (k := len(self.knots) + 1) != self._view.best.k:
            self._refresh(lambda: setattr(self, "k", k), rebuild=True)
        else:
            self._refresh(lambda: self._view.place(self.knots), rebuild=self._stale)

    def _hold(self, which: int) -> None:
        self._refresh(lambda: self._view.hold(which))

    def _slide(self) -> None:
        before = self.knots
        self._move(self._view.hand.places[self._place.value])
        if self.knots == before:  # the knot is up against its neighbour: take the slider back
            self._refresh()

    def _move(self, target: float) -> None:
        view = self._view
        self._put(view.hand.move(view.shown.knots, view.held, target))

    def _scramble(self) -> None:
        self._scrambles += 1
        self._put(self._view.hand.scramble(self._scrambles))

    def _put(self, knots: Floats) -> None:
        if not self._stale:
            self.knots = knots

    def _pointer(self, event: Pointer) -> None:
        view = self._view
        if view.best.k == 1:
            return
        target = event.on(view.top)[0]
        if event.kind == "down" and not view.trail_box.holds(event.x, event.y):
            self._hold(int(np.abs(view.shown.knots - target).argmin()))
        self._move(target)
