import numpy as np
import pytest

import kmodal

both = pytest.mark.parametrize("estimate", [kmodal.fit, kmodal.find_modes])


def to_fives(rng, x):
    return np.where(rng.random(len(x)) < 0.3, 5 * (x / 5).round(), x.round())


NEEDED = {
    "heaped on multiples of 5": lambda rng: to_fives(rng, rng.normal(50, 10, 2000)),
    "31% of the values are exactly 0": lambda rng: np.append(np.zeros(310), rng.gamma(9, 1, 690)),
    "of the values are exactly 52": lambda rng: np.append(
        np.full(500, 52), to_fives(rng, rng.normal(50, 30, 2000))
    ),
    "largest value, 70, looks like a cap": lambda rng: rng.normal(50, 10, 2000).clip(max=70),
    "40 points are too few": lambda rng: rng.normal(size=40),
    "span 5 decades, so try their log": lambda rng: 10 ** rng.uniform(0, 5, 500),
    "only 3 different values": lambda rng: rng.integers(3, size=300),
    "repeated far more often": lambda rng: np.log(to_fives(rng, rng.normal(60, 10, 2000))),
}


@both
@pytest.mark.parametrize("words", NEEDED)
def test_an_answer_carries_its_caveat_and_prints_it(estimate, words):
    answer = estimate(NEEDED[words](np.random.default_rng(0)))
    assert sum(words in note for note in answer.notes) == 1
    assert words in repr(answer) and words in answer._repr_html_()


@both
@pytest.mark.parametrize("n", [100, 1000, 30_000])
def test_a_clean_sample_has_none(estimate, n):
    rng = np.random.default_rng(0)
    two = rng.normal(size=n) + 7 * (np.arange(n) % 2)
    for x in two, two.round(1), rng.poisson(9, n), rng.gamma(3, 4, n).round(), rng.random(n):
        assert estimate(x).notes == ()


def test_notes_on_k():
    rng = np.random.default_rng(0)
    eleven = rng.normal(rng.integers(11, size=2000), 0.1)
    assert "upper limit of 8" in kmodal.find_modes(eleven).notes[0]
    assert "more modes than k_max = 8" in kmodal.fit(eleven, refine=False).notes[0]
    assert kmodal.find_modes(eleven, 11).notes == ()
    assert "of the 9 modes allowed" in kmodal.find_modes(rng.normal(size=100), 9).notes[0]
