"""The picture of the choice of K: every fit, one of them closely, and the three rules."""

from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axes import Axes

import kmodal
from kmodal import COLORS, Selection
from kmodal._base.types import Floats
from kmodal.datasets import Mixture

from .._kit.canvas import WIDTH, Box, View
from .._kit.controls import Data
from .._kit.densities import data_panel, draw_fit
from .._kit.draw import RULE, area, band, boxes, dots, heading, key, line, panel, rulers, tint
from .._kit.simulated import draw_truth
from .._kit.text import FAINT, INK, Label, number, text, text_width, write
from .layout import CARD_HEIGHT, RULES, lay_out, tiles
from .story import sentence

NEEDED = COLORS["other"]  # the bar that a rule sets


class SelectionView(View):
    """The fits and the rules for one sample. Cross-validation is slow, so it is added later."""

    def __init__(
        self, data: Data, truth: Mixture | None, k_max: int, folds: int, rules: tuple[str, ...]
    ) -> None:
        self.rules, (self.boxes, self.height) = rules, lay_out(rules)
        self.data, self.truth, self.k_max, self.folds = data, truth, k_max, folds
        self.auto = kmodal.select(data.x, k_max=k_max)
        self.ks = kmodal.select(data.x, "ks", k_max, tau=1, progress=False)  # `k_at` sets tau
        self.fits = {k: self.ks.fit_for(k) for k in self.ks.scores}
        self.cv: Selection | None = None
        self.cards = list(self.fits) if rules == RULES else []  # the fits that are drawn small
        self.validated = "cv" not in rules
        self.k, self.tau, self.reveal = 1, 0.01, False
        self.min_gain: float | str = 0.01
        self._gaps: dict[int, tuple[Floats, Floats]] = {}

    def validate(self) -> None:
        """Cross-validate, if that is still to do. A sample too small for it is shown without."""
        if self.validated:
            return
        try:
            self.cv = kmodal.select(
                self.data.x, "cv", self.k_max, folds=self.folds, min_gain="se", progress=False
            )
        except ValueError:
            self.cv = None
        self.validated = True

    def verdicts(self) -> dict[str, int]:
        """The K of each rule, and the true number of modes once it is revealed."""
        found = {"default": self.auto.k} if "auto" in self.rules else {}
        if "ks" in self.rules:
            found["KS"] = self.ks.k_at(self.tau)
        if self.cv:
            gain = self.min_gain
            found["CV"] = self.cv.k if isinstance(gain, str) else self.cv.k_at(gain)
        if self.truth and self.reveal:
            found["truth"] = self.truth.n_modes
        return found

    def card(self, k: int) -> Box:
        width = (WIDTH - 4) / max(self.k_max, 4)
        return Box(5 + (k - 1) * width, 3, width - 6, CARD_HEIGHT)

    def hotspots(self, step: int) -> Sequence[tuple[Box, str]]:
        cursors = {"auto": "pointer", "cv": "pointer", "gap": "ns-resize", "ks": "ns-resize"}
        panels = [(box, cursors[name]) for name, box in self.boxes.items() if name in cursors]
        return [(self.card(k), "pointer") for k in self.cards] + panels

    def tiles(self) -> Sequence[Box]:
        """The small fits two by two, then each panel."""
        pitch, top = self.card(1).width + 6, (CARD_HEIGHT + 6) * bool(self.cards)
        firsts = range(0, self.k_max * bool(self.cards), 2)
        cards = [Box(2 + k * pitch, 0, min(2, self.k_max - k) * pitch, top) for k in firsts]
        return [*cards, *tiles(self.boxes, top, self.height)]

    def scene(self) -> Hashable:
        return self.validated

    def background(self, sheet: Axes) -> None:
        self.top = data_panel(sheet, self.boxes["fit"], self.data, "", [*self.fits.values()], 1.1)
        for k in range(1, self.k_max + 1) if self.cards else ():
            self._draw_card(sheet, k)
        draw = {"auto": self._draw_evidence, "ks": self._draw_distances, "cv": self._draw_held_out}
        for rule in self.rules:
            draw[rule](sheet, self.boxes[rule])

    def _draw_distances(self, sheet: Axes, box: Box) -> None:
        gap = self.boxes["gap"]
        distances = np.array(list(self.ks.scores.values()))
        reach, xlim = 1.2 * max(distances.max(), 0.01), self.top.get_xlim()
        self.gap = panel(sheet, gap, "Its cdf minus the data's", self.data.label, "gap", xlim=xlim)
        marks = [("largest gap", COLORS["fit"], "o"), ("±τ", tint(NEEDED, 0.4), "box")]
        key(sheet, gap.left + 210, gap.top - 14, marks)
        self.gap.set_ylim(-reach, reach)
        line(self.gap, xlim, [0, 0], COLORS["grid"], 1)

        self.distance = ax = self._rule_panel(sheet, box, "largest gap")
        ax.set_ylim(0, reach)
        line(ax, list(self.fits), distances, COLORS["fit"], marker="o", markersize=5)

    def _draw_card(self, sheet: Axes, k: int) -> None:
        box, fit = self.card(k), self.fits.get(k)
        boxes(sheet, [box], "none", tint(RULE, 0.5), 1)
        text(sheet, box.left + 6, box.top + 12, f"K = {k}", bold=True, color=INK if fit else FAINT)
        if fit is None:
            text(sheet, box.left + 6, box.top + 44, "too few data", size=11, color=FAINT)
            return
        (low, high), top = self.top.get_xlim(), self.top.get_ylim()[1]
        floor = box.top + box.height - 20

        def place(t: Floats, pdf: Floats) -> tuple[Floats, Floats]:
            seen = (t >= low) & (t <= high)
            x = box.left + 6 + (box.width - 12) * (t[seen] - low) / (high - low)
            return x, floor - 40 * np.minimum(pdf[seen] / top, 1)

        sides = np.nextafter(fit.knots, -np.inf), fit.knots
        t = np.sort(np.concatenate([np.linspace(low, high, 140), fit.modes, *sides]))
        curve, real = place(t, fit.pdf(t)), fit.has_peak
        area(sheet, *curve, COLORS["fit"], 0.2, floor)
        line(sheet, *curve, COLORS["fit"], 1.3)
        dots(sheet, *place(fit.modes[real], fit._tops[real]), COLORS["mode"], 6)

    def _rule_panel(self, sheet: Axes, box: Box, label: str) -> Axes:
        ax = panel(sheet, box, "", "number of modes K", label, "", xlim=(0.5, self.k_max + 0.5))
        rulers(ax, "y")
        line(ax, ax.get_xlim(), [0, 0], RULE, 1, transform=ax.get_xaxis_transform(), clip_on=False)
        ticks = [Label(k, 0, str(k), "center", 11, FAINT, dy=12) for k in range(1, self.k_max + 1)]
        name = Label((self.k_max + 1) / 2, 0, ax.get_xlabel(), "center", 11.5, dy=28)
        write(ax, [*ticks, name], ax.get_xaxis_transform())
        return ax

    def _draw_evidence(self, sheet: Axes, box: Box) -> None:
        """A strong mode gains thousands of nats, so tall bars are cut, and all carry a number."""
        self.evidence = ax = self._rule_panel(sheet, box, "gain (nats)")
        gains, needed = self.auto.gains, self.auto.thresholds
        most = max(needed.values(), default=5)
        cut = np.clip(max(gains.values(), default=0), most, 3 * most)
        ax.set_ylim(0, 1.2 * cut)
        for k, gain in gains.items():
            color = COLORS["fit"] if k <= self.auto.k else COLORS["data"]
            area(ax, [k - 0.3, k + 0.3], min(gain, cut), color, 1)
            if gain > cut:
                line(ax, [k - 0.35, k + 0.35], [0.8 * cut, 0.88 * cut], "white", 3)
            line(ax, [k - 0.42, k + 0.42], [needed[k]] * 2, NEEDED, 2.5)
            height = needed[k] if 0 < needed[k] - gain < 0.2 * cut else min(gain, cut)
            label = number(gain, int(gain < 100))
            text(ax, k, height, label, ha="center", size=11, dy=-9)
        marks = [("gain of mode K", COLORS["fit"], "box"), ("needed", NEEDED, "-")]
        key(sheet, box.left, box.top - 12, marks)

    def _draw_held_out(self, sheet: Axes, box: Box) -> None:
        """Folds differ far more in level than in shape, so each is measured from its own K = 1."""
        if not self.cv:
            note = "too few data to hold some out" if self.validated else "cross-validating…"
            middle = box.left + box.width / 2, box.top + box.height / 2
            text(sheet, *middle, note, ha="center", color=FAINT)
            return
        self.held_out = ax = self._rule_panel(sheet, box, "gain over K = 1")
        ks, folds = list(self.cv.scores), np.array(list(self.cv.fold_scores.values()))
        folds = folds - folds[0]
        low, high = folds.min(), max(folds.max(), 0.012 * abs(self.cv.scores[1]), 1e-3)
        ax.set_ylim(low - 0.1 * (high - low), high + 0.2 * (high - low))
        for fold in folds.T:
            line(ax, ks, fold, COLORS["data"], 1.2)
        means = np.array(list(self.cv.scores.values())) - self.cv.scores[1]
        line(ax, ks, means, COLORS["fit"], marker="o", markersize=5)
        marks = [("mean", COLORS["fit"], "o"), ("fold", COLORS["data"], "-")]
        key(sheet, box.left, box.top - 12, [*marks, ("needed", NEEDED, "-")])

    def foreground(self, sheet: Axes, step: int) -> None:
        verdicts, fit = self.verdicts(), self.boxes["fit"]
        if self.cards:
            boxes(sheet, [self.card(self.k)], "none", COLORS["fit"], 2.5)
            self._draw_tags(sheet, verdicts)
        heading(sheet, fit.left, fit.top - 14, f"The fit with K = {self.k}")
        draw_fit(self.top, self.fits[self.k])
        marks = [("knot", COLORS["knot"], "--"), ("mode", COLORS["mode"], "o")]
        if self.truth and self.reveal:
            draw_truth(self.top, self.truth)
            marks.append(("truth", COLORS["truth"], "-"))
        key(sheet, fit.left + 170, fit.top - 14, marks)
        rules = []
        if "auto" in self.rules:
            rules.append(("default", "Default rule", self.boxes["auto"], self.evidence))
        if "ks" in self.rules:
            rules.append(("KS", "KS distance", self.boxes["ks"], self.distance))
            self._draw_gap(sheet)
        if self.cv:
            rules.append(("CV", "Cross-validation", self.boxes["cv"], self.held_out))
            self._draw_needed(self.cv)
        for name, title, box, ax in rules:
            heading(sheet, box.left, box.top - 31, f"{title} chooses K = {verdicts[name]}")
            band(ax, verdicts[name] - 0.5, verdicts[name] + 0.5, COLORS["mode"])
            if "truth" in verdicts:
                self._mark_truth(ax, box, verdicts["truth"])

    def _mark_truth(self, ax: Axes, box: Box, k: int) -> None:
        """Put a ring around the true number of modes on the axis."""
        if k <= self.k_max:
            ring = {"markeredgecolor": COLORS["truth"], "markeredgewidth": 1.2}
            below = -12 / box.height
            dots(ax, k, below, "none", 17, transform=ax.get_xaxis_transform(), **ring)

    def _draw_tags(self, sheet: Axes, verdicts: dict[str, int]) -> None:
        """Under each fit, the rules that choose it."""
        for k in self.fits:
            box, names = self.card(k), [name for name in verdicts if verdicts[name] == k]
            if "truth" in names:
                names.remove("truth")
                right = box.left + box.width - 6
                text(sheet, right, box.top + 12, "truth", ha="right", size=11, bold=True)
            tags = " · ".join(names)
            tags = tags if text_width(tags, 11, True) < box.width else "all three"
            middle, low = box.left + box.width / 2, box.top + box.height - 10
            text(sheet, middle, low, tags, ha="center", size=11, bold=True, color=COLORS["mode"])

    def _draw_gap(self, sheet: Axes) -> None:
        ax, tau = self.gap, self.tau
        if self.k not in self._gaps:
            self._gaps[self.k] = _extremes(*self.ks.cdf_gap(self.k))
        t, gap = self._gaps[self.k]
        area(ax, ax.get_xlim(), min(tau, 2), NEEDED, 0.22, -min(tau, 2))
        line(ax, t, gap, COLORS["fit"], 1.2)
        worst = np.abs(gap).argmax()
        dots(ax, np.clip(t[worst], *ax.get_xlim()), gap[worst], COLORS["fit"], 8)
        ax = self.distance
        level, right = np.clip(tau, *ax.get_ylim()), ax.get_xlim()[1]
        line(ax, ax.get_xlim(), [level, level], NEEDED, 2.5, clip_on=False)
        dots(ax, right, level, NEEDED, 11)
        marks = [("largest gap", COLORS["fit"], "o"), (f"τ = {tau:.3g} (drag)", NEEDED, "-")]
        key(sheet, self.boxes["ks"].left, self.boxes["ks"].top - 12, marks)

    def _draw_needed(self, cv: Selection) -> None:
        """The score that each K had to pass: that of K - 1, and the gain asked for."""
        for k in cv.gains:
            before, share = cv.scores[k - 1], self.min_gain
            gain = cv.thresholds[k] if isinstance(share, str) else share * abs(before)
            level = min(before + gain - cv.scores[1], self.held_out.get_ylim()[1])
            line(self.held_out, [k - 0.3, k + 0.3], [level, level], NEEDED, 2.5, clip_on=False)

    def sentence(self, step: int) -> str:
        return sentence(self.verdicts(), self.auto, self.ks, self.k, self.k_max, self.tau)


def _extremes(t: Floats, y: Floats, runs: int = 400) -> tuple[Floats, Floats]:
    """The lowest and highest points in each run of a long curve: all that a screen can show."""
    if len(t) <= 2 * runs:
        return t, y
    parts = np.array_split(np.arange(len(t)), runs)
    kept = np.unique([(part[y[part].argmin()], part[y[part].argmax()]) for part in parts])
    return t[kept], y[kept]
