import numpy as np
import pytest

from kmodal import datasets


@pytest.mark.parametrize("name", ["geyser", "galaxies", "faithful_eruptions", "acidity"])
def test_samples_equal_those_in_r(name, reference):
    x = datasets.load(name)
    assert x.dtype == float
    np.testing.assert_array_equal(x, reference[name]["sample"])


def test_species_are_aligned_with_flipper_lengths():
    x, species = datasets.load("penguins"), datasets.penguin_species()
    published = {"Adelie": (151, 189.95), "Chinstrap": (68, 195.82), "Gentoo": (123, 217.19)}
    found = {s: ((species == s).sum(), round(x[species == s].mean(), 2)) for s in set(species)}
    assert found == published


@pytest.mark.parametrize(
    ("name", "mean", "least", "most"),
    [  # as in the tables of the R packages
        ("heights", 66.746, 56, 79),
        ("work_hours", 740.576, 0, 4950),
        ("sat_scores", 610.217, 200, 800),
        ("quake_depths", 311.371, 40, 680),
        ("geyser_durations", 3.461, 0.833, 5.45),
    ],
)
def test_the_messy_samples_are_whole(name, mean, least, most):
    x = datasets.load(name)
    assert [x.mean(), x.min(), x.max()] == pytest.approx([mean, least, most], abs=1e-3)


@pytest.mark.parametrize("name", datasets.names() + datasets.names(messy=True))
def test_info_gives_the_size_unit_and_credit(name):
    about = datasets.info(name)
    assert about.description.startswith(f"{len(datasets.load(name))} ")
    assert about.unit in about.label
    assert about.credit in str(about) and about.licence in str(about)


def test_each_load_is_a_fresh_copy():
    datasets.load("geyser")[:] = 0
    assert datasets.load("geyser")[0] == 80


@pytest.mark.parametrize("function", [datasets.load, datasets.info])
def test_an_unknown_name_lists_the_known_ones(function):
    with pytest.raises(ValueError, match="'geyser', 'galaxies'"):
        function("faithful")
