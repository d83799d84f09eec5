import numpy as np
import pytest
from kmodal_widgets import SpikeExplorer
from scipy import stats

import kmodal

from ..using import control, controls, jump, numbers, pixels, shown, written


def test_it_opens_on_the_papers_laplace_example_and_marks_the_spike():
    explorer = SpikeExplorer()
    x, laplace = explorer._view.sample.x, stats.laplace(0, 0.05 / np.sqrt(2))
    sliver = 0.02 * (x[x > 0].min() - x[x < 0].max())
    smooth = kmodal.fit(x, 1)
    expected = [sliver, 1 / (40 * sliver), smooth.pdf(smooth.modes[0]), laplace.pdf(0)]
    assert numbers(explorer.sentence) == pytest.approx(expected, rel=0.05)

    rough = kmodal.fit(x, 1, fitter=kmodal.Grenander(x[x < 0].max() + sliver))
    texts = written(explorer)
    assert f"reaches {1 / (40 * sliver):,.0f}" in texts
    for density in (rough, smooth, laplace):
        assert shown(density.logpdf(x).sum()) in texts
    t = np.linspace(-0.5, 0.5, 1_000_001)
    error = float(texts[texts.index("Grenander", texts.index("L1 error")) + 3])
    assert error == pytest.approx(np.abs(rough.pdf(t) - laplace.pdf(t)).mean(), abs=0.002)


def test_ten_times_nearer_is_ten_times_higher():
    explorer = SpikeExplorer(distance=0.01)
    before = numbers(explorer.sentence)[1]
    control(explorer, "Distance").value = 0.001
    assert numbers(explorer.sentence)[1] == pytest.approx(10 * before, rel=0.01)


def test_a_log_scale_holds_the_whole_spike():
    explorer = SpikeExplorer(distance=1e-5)
    control(explorer, "Log scale").value = True
    assert not [text for text in written(explorer) if text.startswith("reaches")]
    assert explorer._view.left.get_ylim()[1] > numbers(explorer.sentence)[1]


def test_pooling_a_case_that_can_be_done_by_hand():
    explorer = SpikeExplorer([0, 2, 4, 5], distance=0.25)  # the mode is at 2.5
    jump(explorer, "Pool")
    assert "must fall after the mode" in explorer.sentence
    assert numbers(explorer.sentence) == [1, 1, 4, 0.167, 0.25, 0.2]
    assert "2 ÷ (4 × 2.5) = 0.2" in written(explorer)
    explorer.step += 1
    assert numbers(explorer.sentence) == [1, 3, round(np.log([1 / 8, 1 / 2, 0.2, 0.2]).sum(), 1)]
    assert control(explorer, "Resample").disabled
    assert "n" not in [widget.description for widget in controls(explorer)]


def test_every_merge_mends_a_real_violation():
    view = SpikeExplorer()._view
    for step in range(1, view.grows - 1):
        *_, first, second, pooled = numbers(view.sentence(step))
        assert first >= second if "rise before" in view.sentence(step) else first <= second
        assert min(first, second) <= pooled <= max(first, second)


def test_the_spike_outlasts_more_data_while_the_smooth_peak_settles():
    explorer = SpikeExplorer(step=-1)
    n, rough, smooth, true = numbers(explorer.sentence)
    assert n == 30_000
    assert rough > 3 * true
    assert smooth == pytest.approx(true, rel=0.15)


def test_resampling_is_seeded():
    explorer = SpikeExplorer()
    before = pixels(explorer)
    control(explorer, "Resample").click()
    assert not np.array_equal(pixels(explorer), before)
    assert np.array_equal(pixels(explorer), pixels(SpikeExplorer(seed=1)))


@pytest.mark.parametrize(
    ("options", "cause"), [({"distance": 0}, "between 0 and 1"), ({"n": 10**6}, "at most")]
)
def test_bad_arguments(options, cause):
    with pytest.raises(ValueError, match=cause):
        SpikeExplorer(**options)
