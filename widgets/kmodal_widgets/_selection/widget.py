"""The explorer of the three rules that choose K."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import traitlets

from kmodal._base.checks import check_int, check_min_gain, check_number
from kmodal.datasets import mixture_names, names, random_mixture

from .._kit.controls import (
    button,
    check_panels,
    checkbox,
    dropdown,
    load,
    log_slider,
    reveal,
    set_range,
    slider,
)
from .._kit.picture import Pointer
from .._kit.recording import COARSE, Area, Control, RecordableExplorer, round_numbers
from .._kit.simulated import SourceSetting, draw, size_slider, truth_of
from .layout import RULES
from .view import SelectionView

MOST_MODES, MOST_FOLDS = 10, 20
STOPS = {"1% better": 0.01, "0.1% better": 0.001, "any better": 0, "2 standard errors": "se"}


class _Source(SourceSetting):
    words = ("mystery",)


class SelectionExplorer(RecordableExplorer):
    """See the fits for K = 1, 2, ..., and why each of three rules stops where it does.

    Parameters
    ----------
    x : array_like, str or Mixture
        The sample, or the name of a data set. Or a mixture to draw from, its name, or "mystery"
        for a random one as in the paper's simulation.
    k : int, optional
        The fit to look at closely. By default, the one that the default rule chooses.
    k_max : int
        The most modes to consider, up to 10.
    tau, min_gain, folds
        As in `kmodal.select`, with at most 20 folds.
    n, seed : int
        The size and the seed of a simulated sample. "New sample" adds 1 to the seed.
    reveal : bool
        Show the density that a simulated sample came from.
    panels : tuple of "auto", "ks" and "cv"
        The rules to show beside the fit. With all three, every fit is also drawn small.

    All of these are also attributes that you can set.

    Examples
    --------
    >>> SelectionExplorer("geyser", k_max=3, tau=0.02).choices
    {'auto': 2, 'ks': 2, 'cv': 1}
    """

    x = _Source()
    k = traitlets.Any()
    k_max = traitlets.Any()
    tau = traitlets.Any()
    min_gain = traitlets.Any()
    folds = traitlets.Any()
    n = traitlets.Any()
    seed = traitlets.Any()
    reveal = traitlets.Bool()
    panels = traitlets.Any()

    _view: SelectionView
    _held = ""  # the panel in which the pointer went down

    def __init__(
        self,
        x: Any = "geyser",
        *,
        k: int | None = None,
        k_max: int = 6,
        tau: float = 0.01,
        min_gain: float | str = 0.01,
        folds: int = 5,
        n: int = 1000,
        seed: int = 0,
        reveal: bool = False,
        panels: Sequence[str] = RULES,
    ) -> None:
        rules = {"k_max": k_max, "tau": tau, "min_gain": min_gain, "folds": folds}
        super().__init__(x=x, k=k, n=n, seed=seed, reveal=bool(reveal), panels=panels, **rules)
        self._reset_with("x", k=None, reveal=False)
        for name in ("n", "seed", "k_max"):
            self._reset_with(name, k=None)
        for name in ("seed", "k_max", "panels"):
            self._when(self, name, lambda: self._refresh(rebuild=True))
        sources = {name.replace("_", " "): name for name in names()}
        sources |= {f"simulated: {name.replace('_', ' ')}": name for name in mixture_names()}
        menu = dropdown("Data", sources | {"simulated: a mystery": "mystery"})
        self._sampling = [
            self._bind("n", size_slider()),
            button("New sample", self._resample),
            self._bind("reveal", checkbox("Reveal the truth"), rebuild=False),
        ]
        self._shown = self._bind("k", slider("Look at K", 1, k_max), rebuild=False)
        self._tau = log_slider("KS: τ", -3, -0.5, 0.025)
        settings = [
            self._bind("x", menu, other="yours"),
            self._shown,
            self._bind("tau", self._tau, rebuild=False),
            *self._sampling[1:],
        ]
        self._validating = [
            self._bind("min_gain", dropdown("CV: go on if", STOPS), rebuild=False),
            self._bind("folds", dropdown("Folds", [2, 3, 5, 10])),
        ]
        self._view.validate()
        self._start([settings], more=[self._sampling[0], *self._validating])

    @property
    def choices(self) -> dict[str, int]:
        """The K of each method of `kmodal.select`, for the settings in the picture."""
        found, methods = self._view.verdicts(), {"default": "auto", "KS": "ks", "CV": "cv"}
        return {method: found[rule] for rule, method in methods.items() if rule in found}

    def _resample(self) -> None:
        if isinstance(self.x, str) and self.x == "mystery":
            with self._quietly():
                self.reveal = False
        self.seed += 1

    def _build(self) -> SelectionView:
        k_max = check_int("k_max", self.k_max, 1, MOST_MODES)
        folds = check_int("folds", self.folds, 2, MOST_FOLDS)
        if isinstance(self.x, str) and self.x == "mystery":
            truth = random_mixture(random_state=check_int("seed", self.seed, 0))
        else:
            truth = truth_of(self.x)  # type: ignore[assignment]
        data = draw(truth, self.n, self.seed) if truth else load(self.x)
        if not (rules := check_panels(self.panels, RULES)):
            raise ValueError(f"panels must name at least one of {RULES}.")
        view = SelectionView(data, truth, k_max, folds, rules)
        self._adjust(view)
        return view

    def _adjust(self, view: SelectionView) -> None:
        """Pass on the settings that need no new fit."""
        k = view.auto.k if self.k is None else check_int("k", self.k, 1, view.k_max)
        if k not in view.fits:
            raise ValueError(f"These data are too few for K = {k}. Look at a smaller K.")
        tau, gain = check_number("tau", self.tau, positive=True), check_min_gain(self.min_gain)
        view.k, view.tau, view.min_gain, view.reveal = k, tau, gain, self.reveal

    def _fresh_view(self) -> SelectionView:
        view = self._build()
        view.validate()
        return view

    def _controls(self, view: SelectionView) -> list[Control]:
        look = Control.slider("Look at K", view.fits, view.k, str)
        look = look._replace(areas=[Area.click(view.card(k), i) for i, k in enumerate(view.cards)])
        if "auto" in view.rules:
            look = look.dragged(view.boxes["auto"], view.evidence, "x")
        if view.cv:
            look = look.dragged(view.boxes["cv"], view.held_out, "x")
        controls = [look]
        if "ks" in view.rules:
            levels = round_numbers(10**self._tau.min, 10**self._tau.max, COARSE)
            tau = Control.slider("KS: τ", levels, view.tau, lambda level: f"{level:.3g}")
            tau = tau.dragged(view.boxes["ks"], view.distance, "y")
            controls.append(tau.dragged(view.boxes["gap"], view.gap, "y"))
        if view.cv:
            gain = view.min_gain
            stops = STOPS if gain in STOPS.values() else STOPS | {str(gain): gain}
            start = list(stops.values()).index(gain)
            controls.append(Control("CV: go on if", stops, start, menu=True, alone=True))
        return controls

    def _pose(self, view: SelectionView, *values: Any) -> SelectionView:
        names = ["k", *["tau"] * ("ks" in view.rules), "min_gain"]  # as in `_controls`
        for name, value in zip(names, values, strict=False):
            setattr(view, name, value)
        return view

    def _update(self) -> None:
        view = self._view
        if not self._stale:
            self._adjust(view)
            set_range(self._shown, 1, max(*view.fits, 2), view.k)
        reveal(self._tau, "ks" in view.rules)
        for control in self._validating:
            reveal(control, "cv" in view.rules)
        for control in self._sampling:
            reveal(control, view.truth is not None or self._stale)

    def _draw(self) -> None:
        super()._draw()
        if not self._view.validated:  # the rest is on the screen while this runs
            self._view.validate()
            super()._draw()

    def _pointer(self, event: Pointer) -> None:
        view = self._view
        if event.kind == "down":
            self._held = next((p for p, box in view.boxes.items() if box.holds(*event[1:])), "")
        if self._held in ("gap", "ks"):
            tau = abs(event.on(view.gap)[1]) if self._held == "gap" else event.on(view.distance)[1]
            self.tau = float(f"{np.clip(tau, 10**self._tau.min, 10**self._tau.max):.2g}")
        elif self._held in ("auto", "cv"):
            box = view.boxes[self._held]
            place = 0.5 + view.k_max * (event.x - box.left) / box.width
            self.k = min(view.fits, key=lambda k: abs(k - place))
        else:
            self.k = next((k for k in view.cards if view.card(k).holds(event.x, event.y)), self.k)
