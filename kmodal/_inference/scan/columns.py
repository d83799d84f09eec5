"""Any kind of table to one sample for each numeric column and group."""

import contextlib
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ..._base.checks import to_floats
from ..._base.types import Floats

Arguments = dict[str, Any]  # of find_modes: x, and perhaps counts or weights
MOST_LISTED = 10  # names in one sentence


class _Labels(list[Any]):
    """A DataFrame's column whose type is not numeric, though its categories may be numbers."""


class Columns:
    """A table's columns by name. `numeric` has a private copy of those that hold numbers.

    `remarks` has a sentence for each thing that was left out.
    """

    def __init__(self, table: Any) -> None:
        self._given = _by_name(table)
        self.numeric: dict[Hashable, Floats] = {}
        self.remarks: list[str] = []
        for name, column in self._given.items():
            with contextlib.suppress(TypeError):  # text or dates
                if not isinstance(column, _Labels) and np.asanyarray(column).dtype != bool:
                    self.numeric[name] = to_floats(column, f"Column {name!r}", masked=np.nan)
        self._others = [name for name in self._given if name not in self.numeric]

    def samples(
        self, by: Any, omit: bool, **tallies: Any
    ) -> dict[tuple[Hashable, Hashable], Arguments]:
        """The arguments of `find_modes` for each (column, group). The group may be None."""
        given = {
            kind: to_floats(self._take(key, kind), kind, masked=np.nan)
            for kind, key in tallies.items()
            if key is not None
        }
        labels = self._labels(by)
        if not self.numeric:
            raise ValueError(
                f"The table has no numeric column to scan, only {_listed(list(self._given))}. If "
                "numbers are stored as text, convert them first, as with pd.to_numeric."
            )
        if self._others:
            self.remarks.append(f"Not scanned, because not numeric: {_listed(self._others)}.")
        lengths = {*map(len, given.values()), *map(len, labels)}
        if lengths and len(lengths | {len(x) for x in self.numeric.values()}) > 1:
            raise ValueError("With by, counts or weights, all columns must have the same length.")
        groups: dict[Hashable, Any] = self._groups(labels) if labels else {None: slice(None)}
        samples = {}
        for name, x in self.numeric.items():
            whole = {"x": x} | given
            kept = ~np.isnan(x) if omit else np.full(len(x), True)
            for tally in given.values():
                kept &= ~np.isnan(tally)
            for group, rows in groups.items():
                samples[name, group] = {kind: v[rows][kept[rows]] for kind, v in whole.items()}
        return samples

    def _take(self, key: Any, keyword: str) -> Any:
        """The column that an option names, which is then not scanned; or else its own values."""
        if np.ndim(key) > 0:
            return key
        if key not in self._given:
            raise ValueError(
                f"{keyword}={key!r} names no column. The table has {_listed(list(self._given))}."
            )
        self.numeric.pop(key, None)
        self._others = [name for name in self._others if name != key]
        return self._given[key]

    def _labels(self, by: Any) -> list[list[Any]]:
        """The values of each column that `by` stands for."""
        if by is None:
            return []
        size = max(map(len, self._given.values()), default=0)
        is_names = isinstance(by, list | tuple) and len(by) != size
        columns = [self._take(key, "by") for key in (by if is_names else [by])]
        return [list(np.asarray(column, dtype=object)) for column in columns]

    def _groups(self, labels: list[list[Any]]) -> dict[Hashable, Any]:
        """The rows of each group, in the order in which the groups first appear."""
        rows: dict[Hashable, list[int]] = {}
        for i, label in enumerate(zip(*labels, strict=True)):
            if not any(map(_is_missing, label)):
                rows.setdefault(label if len(label) > 1 else label[0], []).append(i)
        if not rows:
            raise ValueError("Every row lacks its group. Choose another column for by.")
        if lost := len(labels[0]) - sum(map(len, rows.values())):
            self.remarks.append(f"Left out {lost:,} row(s) whose group is missing.")
        return {group: np.array(positions) for group, positions in rows.items()}


def _by_name(table: Any) -> dict[Hashable, Any]:
    if isinstance(table, Mapping):
        return dict(table)
    if isinstance(table, str) or hasattr(table, "__fspath__"):
        raise TypeError("table is a file's name. Load it with pandas, or run: kmodal scan FILE")
    if isinstance(table, np.ndarray | list | tuple):
        array = np.asanyarray(table)
        if array.dtype.names:
            return {name: array[name] for name in array.dtype.names}
        if array.ndim == 2:
            return dict(enumerate(array.T))
    else:
        import narwhals as nw

        frame = nw.from_native(table, eager_only=True, pass_through=True)
        if isinstance(frame, nw.DataFrame):
            columns = {column.name: column for column in frame.iter_columns()}
            return {
                name: c.to_numpy()
                if c.dtype.is_numeric() or c.dtype == nw.Object
                else _Labels(c.to_list())
                for name, c in columns.items()
            }
    raise TypeError(
        "table must be a DataFrame, a dict of columns or a 2-D array. For a single column, use "
        "kmodal.find_modes; for a lazy frame, collect it first."
    )


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)  # NaN and NaT differ from themselves
    except TypeError:  # pandas's NA
        return True


def _listed(names: list[Hashable]) -> str:
    more = f" and {len(names) - MOST_LISTED:,} more" * (len(names) > MOST_LISTED)
    return (", ".join(map(repr, names[:MOST_LISTED])) or "no columns") + more
