"""Print every public name with its parameters, as JSON, for tests/test_promises.py."""

import argparse
import dataclasses
import importlib
import inspect
import json
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from itertools import takewhile
from typing import Any
from unittest.mock import patch

MODULES = ["kmodal", "kmodal.datasets", "kmodal.steps", "kmodal.course", "kmodal.textbook"]
MODULES += ["kmodal.sklearn", "kmodal_widgets"]
PRIVATE = "(only kmodal can call this)"
Offer = dict[str, list[str]]


def parameters(function: Any) -> list[str]:
    """The public parameters in order. "*" starts the keywords, and "=" marks a default."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    if any(one.name.startswith("_") for one in list(found)[:1]):
        return [PRIVATE]
    names: list[str] = []
    for one in found:
        if one.kind is one.KEYWORD_ONLY and "*" not in names:
            names.append("*")
        if one.kind is one.VAR_KEYWORD:
            names.append("**")
        elif not one.name.startswith("_") and one.kind is not one.VAR_POSITIONAL:
            names.append(one.name + "=" * (one.default is not one.empty))
    return names


def members(kind: type) -> Iterator[tuple[str, Any]]:
    """A class's public methods, properties and fields, without those of other packages' classes."""
    for base in kind.__mro__[::-1]:
        if base.__module__.startswith("kmodal"):
            yield from ((name, getattr(kind, name)) for name in vars(base) if name[0] != "_")
    if dataclasses.is_dataclass(kind):
        yield from ((one.name, None) for one in dataclasses.fields(kind) if one.name[0] != "_")


def flags() -> Offer:
    """Each command, as a function whose keywords are its flags."""
    parsers: list[argparse.ArgumentParser] = []

    def record(parser: argparse.ArgumentParser, *_: Any) -> None:
        parsers.append(parser)
        raise SystemExit

    with patch.object(argparse.ArgumentParser, "parse_known_args", record), suppress(SystemExit):
        importlib.import_module("kmodal._cli").main(["fit"])
    (commands,) = (one.choices for one in parsers[0]._actions if isinstance(one.choices, dict))
    return {
        f"kmodal {name}": ["*", *(f"{flag}=" for flag in command._option_string_actions)]
        for name, command in commands.items()
    }


def offered() -> Offer:
    """What the installed kmodal offers."""
    offer = flags()
    for module in map(importlib.import_module, filter(find_spec, MODULES)):
        own = (name for name, item in vars(module).items() if inspect.getmodule(item) is module)
        for name in getattr(module, "__all__", [name for name in own if name[0] != "_"]):
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            offer[path] = parameters(item)
            for member, value in members(item) if isinstance(item, type) else ():
                offer[f"{path}.{member}"] = parameters(value) if inspect.isroutine(value) else []
    return offer


def broken(then: Offer, now: Offer) -> list[str]:
    """The names that are gone, or that refuse a call which they once took."""
    return [name for name in then if name not in now or not _accepts(now[name], then[name])]


def _accepts(now: list[str], then: list[str]) -> bool:
    def by_position(names: list[str]) -> list[str]:
        return [name.rstrip("=") for name in takewhile(lambda name: name[0] != "*", names)]

    same_order = by_position(now)[: len(by_position(then))] == by_position(then)
    kept = all(name in now or name + "=" in now or "**" in now for name in then if name != "*")
    no_new_demand = all(name in then for name in now if name[-1] not in "=*")
    return then == [PRIVATE] or (same_order and kept and no_new_demand)


if __name__ == "__main__":
    rows = (f"{json.dumps(name)}: {json.dumps(names)}" for name, names in sorted(offered().items()))
    print("{\n" + ",\n".join(rows) + "\n}")
