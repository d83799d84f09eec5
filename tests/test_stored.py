"""Pickles that users may hold. Each file has results for the geyser, and what they said then."""

import copyreg
import io
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from numpy.testing import assert_allclose, assert_equal

import kmodal
from kmodal._sample.rounding import Rounding
from kmodal._stored import FORMAT, KINDS

X = kmodal.datasets.load("geyser")


DATA = Path(__file__).parent / "data"


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        assert module.split(".")[0] == "numpy" or (module, name) == ("kmodal", "restore")
        return super().find_class(module, name)


@pytest.fixture(params=["as stored", "saved again"])
def stored(request):
    """Open a file. What it holds must also survive today's format, which names nothing private."""

    def load(name):
        found = pickle.loads((DATA / f"{name}.pickle").read_bytes())
        again = PublicOnly(io.BytesIO(pickle.dumps(found)))
        return found if request.param == "as stored" else again.load()

    return load


def test_a_fit_of_format_1_opens_whole(stored):
    fit, then = stored("fit_format_1")
    for name in ("knots", "modes", "weights", "loglik", "grid"):
        assert_allclose(getattr(fit, name), then[name])
    assert_allclose(fit.cdf([40, 70, 200]), then["cdf"])
    assert_allclose(fit.ppf([0.1, 0.9]), then["ppf"])
    assert fit.tables.D[-1, -1] == then["score"] and "AdjustedKDE" in repr(fit)


@pytest.mark.parametrize(
    ("index", "fitter"), list(enumerate(["adjusted_kde", "grenander", "log_concave"]))
)
def test_a_selection_of_format_1_opens_whole_and_still_fits(index, fitter, stored):
    choice, then, loglik = stored("selection_format_1")[index]
    assert_equal({name: getattr(choice, name) for name in then}, then)
    assert choice.fit.loglik == pytest.approx(loglik)
    assert choice.fit_for(1).loglik == pytest.approx(kmodal.fit(X, 1, fitter=fitter).loglik)
    assert "<- chosen" in repr(choice)


def test_a_bootstrap_of_format_1_opens_whole(stored):
    result, then, loglik = stored("bootstrap_format_1")
    for name, value in then.items():
        assert_allclose(getattr(result, name), value)
    assert result.fit.loglik == pytest.approx(loglik)


def test_the_rival_methods_open_whole(stored):
    results = stored("rivals_format_1")
    assert len(results) == 5
    for result, then in results.values():
        for name, value in then.items():
            now = getattr(result, name)
            assert_allclose(now([45, 66, 81]) if callable(now) else now, value)


def test_fitters_and_their_parts_open_whole(stored):
    *fitters, piece, tables, truth, density = stored("fitters_format_1")
    made = [kmodal.AdjustedKDE("sj", 80, "cvxpy"), kmodal.Grenander(79.5), kmodal.LogConcave()]
    assert fitters == made
    assert fitters[2].fit(piece).cdf(5) == pytest.approx(1)
    assert tables.D[-1].tolist() == [-5, -3]
    assert_allclose(truth.modes, kmodal.datasets.mixture("bimodal").modes)
    assert density.mode == pytest.approx(79.3939, abs=1e-4) and density.cdf(200) > 0.999


def test_results_for_heaped_data_open_whole(stored):
    """A `Fit`, a `Selection` and a `Bootstrap` of format 2, and `Modes` of format 1."""
    results = stored("heaped_format_2")
    for result, then, _ in results.values():
        assert_equal(
            {name: getattr(result, name) for name in then if name != "loglik"},
            {name: then[name] for name in then if name != "loglik"},
        )
    for result, then, notes in results["fit"], results["modes"]:
        assert result.loglik == pytest.approx(then["loglik"]) and notes[-1] in result.notes
    (choice, _, third), (resampled, _, loglik) = results["selection"], results["bootstrap"]
    assert choice.fit_for(3).loglik == pytest.approx(third)
    assert resampled.fit.loglik == pytest.approx(loglik)


def test_the_steps_open_whole(stored):
    program, refinement, adjustment, costs, pooling, step, info = stored("steps_format_1")
    assert len(program.scores) == 3 and program.scores[0].density.cdf(200) == pytest.approx(1)
    assert refinement.rounds[-1].fit.loglik == pytest.approx(refinement.rounds[-1].loglik)
    assert_allclose(adjustment.result, adjustment.pilot + adjustment.adjustment, atol=1e-4)
    assert len(costs.modes) == len(costs.costs) == len(costs.bounds) > 10
    assert_allclose(pooling.step(1).heights, step.heights)
    assert info == kmodal.datasets.info("geyser")


def test_format_3_opens_whole():
    """It holds the results of four other files, which the tests above have checked."""
    for name, results in pickle.loads((DATA / "all_format_3.pickle").read_bytes()).items():
        assert_equal(plain(results), plain(pickle.loads((DATA / f"{name}.pickle").read_bytes())))


def test_results_for_counts_weights_and_a_table_open_whole(stored):
    results = dict(stored("counted_format_4"))
    choice, then, third = results.pop("selection")
    assert then == {"k": choice.k, "gains": choice.gains}
    assert choice.fit_for(3).loglik == pytest.approx(third)
    for result, then, title in results.values():
        for name, value in then.items():
            assert_allclose(getattr(result, name), value)
        assert repr(result).startswith(title)


def test_results_of_format_5_keep_their_numbers_notes_and_rounding(stored, monkeypatch):
    """Even if a later rounding model would see something else in the same data."""
    monkeypatch.setattr(Rounding, "of", classmethod(lambda cls, x, resolution: cls(1.0)))
    results = stored("rounding_format_5")
    for result, then in results.values():
        for name, value in then.items():
            assert_equal(getattr(result, name), value)
    assert "heaped on multiples of 5" in repr(results["heaped"][0])
    assert "close call" in repr(results["bootstrap"][0])
    assert results["log"][0].cdf(results["log"][0].knots) == pytest.approx([0.5], abs=0.03)
    choice = results["selection"][0]
    assert abs(choice.cdf_gap(1)[1]).max() == pytest.approx(choice.scores[1], abs=1e-12)


def plain(item):
    if type(item) in KINDS.values():
        return plain(copyreg.dispatch_table[type(item)](item)[1])
    if isinstance(item, dict):
        return {key: plain(value) for key, value in item.items()}
    return [plain(value) for value in item] if isinstance(item, list | tuple) else item


def test_every_file_opens_in_a_process_that_has_not_imported_kmodal():
    code = "import pickle, sys; pickle.load(open(sys.argv[1], 'rb'))"
    for name in "selection_format_1", "heaped_format_2", "all_format_3":
        subprocess.run([sys.executable, "-c", code, DATA / f"{name}.pickle"], check=True)


@pytest.mark.parametrize(("kind", "version"), [("Fit", FORMAT + 1), ("Unheard", FORMAT)])
def test_a_newer_format_is_refused(kind, version):
    with pytest.raises(ValueError, match="newer kmodal. Upgrade"):
        kmodal.restore(kind, version, {})


class Mine(kmodal.AdjustedKDE):
    pass


def test_a_users_subclass_comes_back_as_itself():
    assert pickle.loads(pickle.dumps(Mine("sj"))) == Mine("sj") != kmodal.AdjustedKDE("sj")
