import itertools

import numpy as np
import pytest
from kmodal_widgets import ScaleSpaceExplorer
from kmodal_widgets._kit.canvas import to_pixels
from kmodal_widgets._scale_space.layout import lay_out
from matplotlib.colors import to_hex
from scipy import signal, stats

import kmodal

from ..using import click, control, numbers, pixels, send, written

GEYSER = kmodal.datasets.load("geyser")
BOXES, _ = lay_out(("count", "sizer", "tree"), narrow=False)
CURVE, MAP, TREE, COUNT = (BOXES[name] for name in ("curve", "sizer", "tree", "count"))


def test_the_modes_are_those_of_a_plain_sum_of_kernels():
    explorer, t = ScaleSpaceExplorer(), np.linspace(35, 115, 4001)
    for h, count in (2.5, 3), (5, 2), (12, 1):
        explorer.bandwidth = h
        peaks = t[signal.find_peaks(stats.norm.pdf(t[:, None], GEYSER, h).sum(axis=1))[0]]
        assert numbers(explorer.sentence)[: 2 + count] == pytest.approx(
            [h, count, *peaks], abs=0.07
        )


def test_a_mode_goes_just_above_the_critical_bandwidth():
    gone = numbers(ScaleSpaceExplorer().sentence)[-1]
    assert 1 < gone / kmodal.critical_bandwidth(GEYSER, 1) < 1.07  # one row of the tree


def test_the_strip_under_the_curve_rises_to_each_mode_and_falls_after_it():
    explorer = ScaleSpaceExplorer(bandwidth=5)
    assert "SiZer backs each" in explorer.sentence
    strip = pixels(explorer)[CURVE.top + CURVE.height - 5]
    across = np.interp([46, 60, 74, 88], explorer._view.curve.get_xlim(), [0, CURVE.width])
    near = (strip[CURVE.left + round(x) :][:9] for x in across)  # some pixels are of the pattern
    shades = [to_hex(np.median(part, axis=0) / 255) for part in near]
    assert shades == ["#4393c3", "#b2182b"] * 2
    explorer.bandwidth = 2.5
    assert "SiZer backs 1 with" in explorer.sentence


def test_the_line_crosses_both_maps_where_it_is_dragged():
    explorer = ScaleSpaceExplorer()
    for box, y in (MAP, 40), (TREE, 70):
        send(explorer, "down", x=box.left + 9, y=box.top + y)
        for panel in MAP, TREE:
            column = pixels(explorer)[panel.top : panel.top + panel.height, panel.left + 9]
            assert column.sum(axis=1).argmin() == pytest.approx(y, abs=1)
        assert control(explorer, "Bandwidth").value == pytest.approx(explorer.bandwidth)
    widths = kmodal.mode_tree(GEYSER).bandwidths
    click(explorer, COUNT)
    assert explorer.bandwidth == pytest.approx((widths[0] * widths[-1]) ** 0.5, rel=0.01)
    send(explorer, "move", x=5000, y=0)
    assert explorer.bandwidth == widths[-1]


@pytest.mark.parametrize("panels", [(), ("count", "tree"), ("sizer",), ("count", "sizer", "tree")])
def test_the_maps_lie_under_the_curve_and_the_panels_fill_the_frame(panels):
    view = ScaleSpaceExplorer(panels=panels)._view
    for ax in view.maps.values():
        for x in 50, 80:
            assert to_pixels(ax, x, 1)[0] == pytest.approx(to_pixels(view.curve, x, 0)[0])
    for x, y in itertools.product((200, 800), (0.2, 0.8)):  # no quarter is empty
        assert any(box.holds(x, y * view.height) for box in view.boxes.values())


def test_the_sizer_map_can_be_read_without_its_colours():
    explorer = ScaleSpaceExplorer(panels=("sizer",))
    grey, ax = pixels(explorer).mean(axis=2), explorer._view.maps["sizer"]
    for x, rises in (55, True), (100, False):
        left, top = map(round, to_pixels(ax, x, 22))
        patch = grey[top : top + 18, left : left + 18]
        up, down = np.abs(patch[1:, :-1] - patch[:-1, 1:]), np.abs(patch[1:, 1:] - patch[:-1, :-1])
        assert (up.sum() < down.sum() / 2, down.sum() < up.sum() / 2) == (rises, not rises)


def test_the_buttons_give_rs_bandwidths_and_new_data_start_afresh():
    explorer = ScaleSpaceExplorer()
    control(explorer, "Sheather-Jones").click()
    assert control(explorer, "Bandwidth").value == pytest.approx(kmodal.bandwidth(GEYSER, "sj"))
    explorer.x = "galaxies"
    assert "h = 1,002" in written(explorer)  # bw.nrd0(galaxies)


def test_the_map_widens_to_hold_any_bandwidth():
    explorer = ScaleSpaceExplorer()
    explorer.bandwidth = 0.1
    assert numbers(explorer.sentence)[:2] == [0.1, len(set(GEYSER))]
    assert explorer._view.map.bandwidths[0] == pytest.approx(0.1)
    explorer.bandwidth = -1
    assert "above 0" in explorer.error


def test_a_stricter_level_colours_less_of_the_map():
    explorer = ScaleSpaceExplorer()
    before = np.nansum(np.abs(explorer._view.map.signs))
    control(explorer, "Level").value = 0.01
    assert np.nansum(np.abs(explorer._view.map.signs)) < before


@pytest.mark.parametrize("panels", [(), ("count",), ("tree",), ("count", "sizer")])
def test_only_the_chosen_panels_are_drawn_and_spoken_of(panels):
    explorer = ScaleSpaceExplorer(bandwidth=4, panels=panels)
    words = " ".join(written(explorer))
    assert ("How many modes?" in words) == ("count" in panels)
    assert ("The mode tree" in words) == ("tree" in panels)
    assert ("SiZer" in words) == ("SiZer" in explorer.sentence) == ("sizer" in panels)
    assert len(spots := explorer._view.hotspots(0)) == len(panels)
    for box, _ in spots:
        explorer.bandwidth = 4
        click(explorer, box._replace(width=10, height=10))
        assert explorer.bandwidth != 4
        assert not explorer.error
