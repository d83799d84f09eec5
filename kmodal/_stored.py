"""Pickles. Each is a call of `kmodal.restore` on plain data, so that no file names a private path.

To change what a kind of object holds, raise `FORMAT`, and convert the older state in `restore`.
"""

import copyreg
import sys
from dataclasses import fields, is_dataclass, replace
from functools import partial
from types import ModuleType
from typing import Any

from . import datasets, steps
from ._core.dp import Tables
from ._core.fit import TooManyModes
from ._core.result import Fit
from ._fitters.density import Density
from ._fitters.protocol import FITTERS
from ._inference.bootstrap import Bootstrap
from ._inference.recipe import Recipe
from ._inference.scan import Scan
from ._inference.selection import Selection
from ._modes import Modes, ModeTest
from ._modes.curve import Curve
from ._rivals import KDE, ModeTree, SilvermanTest, SizerMap
from ._rivals.kernels import Kernels
from ._sample.piece import Piece
from ._sample.points import Points
from ._sample.rounding import Classes, Heaps, Rounding, Slots
from ._sample.sample import Sample
from .steps._pooling import PoolStep

FORMAT = 5
_CLASSES: list[Any] = [
    *(Fit, Modes, ModeTest, Curve, Selection, Bootstrap, Density, Piece, Tables, *FITTERS.values()),
    Scan,
    *(KDE, Kernels, ModeTree, SilvermanTest, SizerMap, datasets.Mixture, datasets.Info, PoolStep),
    *(getattr(steps, name) for name in steps.__all__ if name[0].isupper()),
]
_ROUNDING_PARTS: dict[str, Any] = {"slots": Slots, "heaps": Heaps, "classes": Classes}
KINDS = {kind.__name__: kind for kind in _CLASSES}


def restore(kind: str, version: int, state: dict[str, Any]) -> Any:
    """Rebuild a stored result. `pickle.load` calls this; a program has no need to."""
    if version > FORMAT or kind not in KINDS:
        raise ValueError(f"This {kind} was saved by a newer kmodal. Upgrade kmodal to open it.")
    state = dict(state) if version > 3 else _with_arguments(kind, dict(state))
    if kind in ("Fit", "Modes"):
        state["_sample"] = _sample_from(state["_sample"])
    if kind == "Selection":
        arguments, *options = state["_recipe"]
        state["_recipe"] = Recipe(_sample_from(arguments), *options)
    if issubclass(KINDS[kind], tuple):
        return KINDS[kind](**state)
    if kind == "Bootstrap":
        state.setdefault("k_counts", {})
    result = object.__new__(KINDS[kind])  # its constructor might round the numbers once more
    vars(result).update(state)
    if hasattr(result, "__post_init__"):
        result.__post_init__()
    return result


def _reduce(item: Any) -> tuple[Any, ...]:
    if is_dataclass(item):
        stored = (field.name for field in fields(item))
        if isinstance(item, Fit):  # its sample stands for these
            stored = (name for name in stored if name not in ("data", "support"))
        state = {name: getattr(item, name) for name in stored}
    else:
        state = item._asdict() if hasattr(item, "_asdict") else dict(vars(item))
    if isinstance(item, Fit | Modes):
        state["_sample"] = _plain_sample(item._sample)
        state["notes"] = item.notes
    if isinstance(item, Selection):
        recipe = item._recipe
        options = recipe.fitter, recipe.grids, recipe.size, recipe.radius
        state["_recipe"] = _plain_sample(recipe.sample), *options
        state["_fits"] = dict(item._fits)  # another thread may be adding one
    return restore, (type(item).__name__, FORMAT, state)


def _plain_sample(sample: Sample) -> dict[str, Any]:
    """The arguments of `Sample.of`, and the rounding that it found: a later model may differ."""
    data, rounding = sample.data, sample.rounding
    plain: dict[str, Any] = {"x": sample.table or data.values, "support": sample.support}
    if sample.table is None:
        plain |= {"counts": data.repeats} if sample.rows is None else sample.rows._asdict()
    found = {field.name: getattr(rounding, field.name) for field in fields(rounding)}
    found |= {name: found[name] and found[name]._asdict() for name in _ROUNDING_PARTS}
    found["spread"] = rounding.spread and (rounding.spread.values, rounding.spread.repeats)
    found["cells"] = found.pop("slots")  # their name in the format
    return plain | {"name": sample.name, "rounding": found}


def _sample_from(plain: dict[str, Any]) -> Sample:
    """Before format 5 the rounding was not stored, so it is studied again."""
    arguments = {name: plain[name] for name in plain.keys() - {"name", "rounding"}}
    if "rounding" not in plain:
        return Sample.of(**arguments)
    found = dict(plain["rounding"])
    found["slots"] = found.pop("cells")
    arguments |= {} if found["classes"] else {"resolution": 0}  # the quickest, and it is replaced
    found |= {name: found[name] and kind(**found[name]) for name, kind in _ROUNDING_PARTS.items()}
    found["spread"] = found["spread"] and Points(*found["spread"])
    return replace(Sample.of(**arguments), rounding=Rounding(**found), name=plain["name"])


restore.__module__ = "kmodal"
for _class in _CLASSES:
    copyreg.pickle(_class, _reduce)


def _with_arguments(kind: str, state: dict[str, Any]) -> dict[str, Any]:
    """Up to format 3, the data were a plain array."""
    if kind in ("Fit", "Modes"):
        given = {"x": state.pop("data"), "support": state.pop("support")}
        state["_sample"] = given | {"resolution": state.pop("_resolution", "auto")}
    if kind == "Selection":
        x, support, resolution, *options = state["_recipe"]
        state["_recipe"] = {"x": x, "support": support, "resolution": resolution}, *options
    return state


# Formats 1 and 2 name private modules. Those that have moved are answered from the table below.


class _Parts:
    """The attributes of a private object, whatever its class has become."""

    def __new__(cls, *_: Any) -> "_Parts":
        return super().__new__(cls)


def _old_fit(version: int, state: dict[str, Any]) -> Fit:
    for old, new in (
        ("name", "_fitter_name"),
        ("resolution", "_resolution"),
        ("caveats", "_caveats"),
    ):
        if old in state:
            state[new] = state.pop(old)
    return restore("Fit", version, state | {"tables": Tables(*state["tables"])})


def _old_selection(version: int, state: dict[str, Any]) -> Selection:
    recipe, sample = state["_recipe"], state["_recipe"].sample
    data = sample.x if version == 1 else sample.values.repeat(sample.counts)
    resolution = "auto" if version == 1 else sample.rounding.given
    options = recipe.fitter, recipe.grids, recipe.size, recipe.radius
    state["_recipe"] = data, sample.support, resolution, *options
    return restore("Selection", version, state)


_MOVED: dict[str, dict[str, Any]] = {
    "_bootstrap": {"_restore": partial(restore, "Bootstrap")},
    "_density": {"Density": Density},
    "_dp": {"Tables": Tables},
    "_fit": {"TooManyModes": TooManyModes},
    "_modes.result": {"_restore": partial(restore, "Modes")},
    "_recipe": {"Recipe": _Parts},
    "_result": {"_restore": _old_fit},
    "_rounding": {"Rounding": _Parts},
    "_rounding.cells": {"Cells": _Parts},
    "_sample": {"Piece": Piece, "Sample": _Parts},
    "_selection": {},
    "_selection.result": {"_restore": _old_selection},
}
for _name, _contents in _MOVED.items():
    # Some of the old names belong to a real module again, which then gains these attributes.
    _module = sys.modules.setdefault(f"kmodal.{_name}", ModuleType(f"kmodal.{_name}"))
    vars(_module).update(_contents)
