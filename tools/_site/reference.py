"""The pages of the API reference: one for each public module, listing its `__all__`."""

import importlib
import inspect
import pkgutil
from collections.abc import Iterator
from types import ModuleType

PACKAGES = "kmodal", "kmodal_widgets"


def public_modules() -> Iterator[ModuleType]:
    for package in map(importlib.import_module, PACKAGES):
        yield package
        for module in pkgutil.iter_modules(package.__path__):
            if not module.name.startswith("_"):
                yield importlib.import_module(f"{package.__name__}.{module.name}")


def public_names(module: ModuleType) -> list[str]:
    names = [name for name in module.__all__ if not inspect.ismodule(getattr(module, name))]
    return sorted(names, key=lambda name: (name.lower(), name.swapcase()))


def page(module: ModuleType) -> str:
    """reStructuredText that has Sphinx read the docstrings."""
    title, names = module.__name__, public_names(module)
    lines = [title, "=" * len(title), "", f".. automodule:: {title}", ""]
    lines += [".. autosummary::", "   :nosignatures:", ""]
    lines += [f"   {name}" for name in names if callable(getattr(module, name))]
    for name in names:
        thing = getattr(module, name)
        if inspect.isclass(thing):
            lines += ["", f".. autoclass:: {name}"]
            if members := _members(thing):
                lines += [f"   :members: {', '.join(members)}", "   :undoc-members:"]
        elif callable(thing):
            lines += ["", f".. autofunction:: {name}"]
        else:
            lines += ["", f".. py:data:: {name}", "", f"   ``{thing!r}``"]
    return "\n".join(lines) + "\n"


def _members(cls: type) -> list[str]:
    """The documented public members that kmodal adds, those of its private bases too."""
    ours = [base for base in cls.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    foreign = {name for base in cls.__mro__ if base not in ours for name in vars(base)}
    members = {name: member for base in reversed(ours) for name, member in vars(base).items()}
    return sorted(
        name
        for name, member in members.items()
        if not (name.startswith("_") or name in foreign or name in getattr(cls, "_fields", ()))
        and member.__doc__ not in (None, "", type(member).__doc__)
    )
