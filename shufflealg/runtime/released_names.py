"""The names that released pickles hold and released programs import, after their code has moved."""

import sys
from collections.abc import Mapping
from functools import partial
from importlib import import_module
from importlib.util import find_spec, resolve_name
from types import ModuleType


def keep_released_names(package: str, moves: Mapping[str, str]) -> None:
    """Forward each old name in ``package`` to its new place, which is imported on first use.

    An entry is ``"module": ".place"`` for a whole module, or ``"module:Name": ".place:NewName"``
    for one class, which then comes first. Call this at the end of the package's ``__init__``.
    """
    for old in dict.fromkeys(key.partition(":")[0] for key in moves):
        name = f"{package}.{old}"
        parent, _, child = name.rpartition(".")
        if name not in sys.modules:
            is_gone = not hasattr(sys.modules[parent], "__path__") or find_spec(name) is None
            sys.modules[name] = ModuleType(name) if is_gone else import_module(name)
        module = sys.modules[name]
        vars(module)["__getattr__"] = partial(_follow, package, moves, old)
        setattr(sys.modules[parent], child, module)


def _follow(package: str, moves: Mapping[str, str], old: str, name: str) -> object:
    target = moves.get(f"{old}:{name}", moves.get(old))
    if target is None or name.startswith("__"):
        raise AttributeError(f"module '{package}.{old}' has no attribute {name!r}")
    place, _, renamed = target.partition(":")
    return getattr(import_module(resolve_name(place, package)), renamed or name)
