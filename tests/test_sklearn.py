"""ModeDiscretizer, as scikit-learn's own checks and its users see it."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils import estimator_checks

from kmodal.sklearn import ModeDiscretizer

RNG = np.random.default_rng(0)
GROUP = RNG.integers(0, 3, 300)
FRAME = pd.DataFrame(
    {
        "three": 20 * GROUP + RNG.normal(size=300),
        "one": RNG.normal(size=300),
        "constant": 7.0,
        "empty": np.nan,
    },
    index=RNG.permutation(300),
)


def test_it_passes_the_checks_of_scikit_learn():
    estimator_checks.check_estimator(ModeDiscretizer(), on_skip=None)
    estimator_checks.check_set_output_transform("ModeDiscretizer", ModeDiscretizer())
    estimator_checks.check_dataframe_column_names_consistency("ModeDiscretizer", ModeDiscretizer())


def test_it_recovers_planted_groups_and_lets_nan_through():
    frame = FRAME.copy()
    frame.iloc[::10, 0] = np.nan
    cutter = ModeDiscretizer().set_output(transform="pandas").fit(frame)
    expected = frame.assign(
        three=np.where(frame["three"].isna(), np.nan, GROUP), one=0.0, constant=0.0
    )
    pd.testing.assert_frame_equal(cutter.transform(frame), expected)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(cutter)).transform(frame), expected)
    assert cutter.n_bins_.tolist() == [3, 1, 1, 1]
    assert ModeDiscretizer(2).fit(frame).n_bins_[0] == 2


def test_groups_that_differ_by_factors_are_cut_on_the_log_scale():
    sizes = np.exp(FRAME[["three"]] / 4)
    assert np.array_equal(ModeDiscretizer(log=True).fit_transform(sizes).ravel(), GROUP)


def test_it_feeds_an_encoder_in_a_pipeline():
    steps = make_pipeline(ModeDiscretizer(), OneHotEncoder(sparse_output=False))
    assert np.array_equal(steps.fit_transform(FRAME[["three"]]), np.eye(3)[GROUP])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 0}, "k must be"),
        ({"log": True}, "Column 'three'.*negative"),
        ({"resolution": 30}, "Column 'one'"),
    ],
)
def test_an_error_names_its_cause(options, message):
    with pytest.raises(ValueError, match=message):
        ModeDiscretizer(**options).fit(FRAME)
