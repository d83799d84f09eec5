"""A scikit-learn transformer that cuts each column at the valleys between its modes.

``import kmodal`` does not load this module, nor scikit-learn.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ._base.checks import MAX_MODES, check_int
from ._base.types import Floats
from ._modes import Modes, find_modes

__all__ = ["ModeDiscretizer"]


class ModeDiscretizer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Replace each value by the number of its cluster: 0 for that of the lowest mode, then 1, ...

    `fit` calls `kmodal.find_modes` on each column. Missing values (NaN) are ignored there, and stay
    NaN in `transform`. A column that is constant or has one mode becomes all 0.

    Parameters
    ----------
    k : int, optional
        The most modes to allow in each column. By default the data choose it.
    log, resolution
        As in `kmodal.find_modes`.

    Attributes
    ----------
    knots_ : list of ndarray
        The valleys of each column. A value on a valley belongs to the cluster on its right.
    n_bins_ : ndarray of int
        The number of clusters in each column.
    results_ : list of Modes or None
        What `find_modes` returned for each column, or None if it has no two different values.
    n_features_in_ : int
        The number of columns.
    feature_names_in_ : ndarray of str
        Their names, if `X` has any.

    Examples
    --------
    >>> import kmodal
    >>> from kmodal.sklearn import ModeDiscretizer
    >>> waits = kmodal.datasets.load("geyser").reshape(-1, 1)
    >>> ModeDiscretizer().fit(waits).transform([[50], [float("nan")], [85]]).ravel()
    array([ 0., nan,  1.])
    """

    def __init__(
        self, k: int | None = None, *, log: bool = False, resolution: float | str = "auto"
    ) -> None:
        self.k = k
        self.log = log
        self.resolution = resolution

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Find the valleys of each column of `X`. `y` is ignored."""
        if self.k is not None:
            check_int("k", self.k, 1, MAX_MODES)
        table = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan")
        names = self.get_feature_names_out()
        self.results_ = [self._find(name, x) for name, x in zip(names, table.T, strict=True)]
        self.knots_ = [np.empty(0) if found is None else found.knots for found in self.results_]
        self.n_bins_ = np.array([len(knots) + 1 for knots in self.knots_])
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """The cluster of each value of `X`, as a float so that NaN can stay."""
        check_is_fitted(self, "knots_")
        table = validate_data(self, X, dtype=float, ensure_all_finite="allow-nan", reset=False)
        clusters = [k.searchsorted(x, "right") for k, x in zip(self.knots_, table.T, strict=True)]
        return np.where(np.isnan(table), np.nan, np.column_stack(clusters))

    def _find(self, name: str, column: Floats) -> Modes | None:
        x = column[~np.isnan(column)]
        if not len(x) or x.min() == x.max():
            return None
        try:
            return find_modes(x, self.k, log=self.log, resolution=self.resolution)
        except ValueError as error:
            raise ValueError(f"Column {name!r}: {error}") from None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags
