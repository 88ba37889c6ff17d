"""The layers are imported on first use, so a program pays only for those that it needs."""

from importlib import import_module
from types import ModuleType
from typing import Any

#: From the bottom up. Each imports those before it.
LAYERS = ("algebra", "stochastic", "proofs", "schemes", "sde", "export")
_AT_THE_TOP = ["ShuffleAlgError", "TooLargeError", "catalog", "clear_caches", "limits"]


def load(name: str) -> ModuleType:
    return import_module(f"shufflealg.{name}")


def load_every_layer() -> None:
    """Upper layers hand things down when they are imported: the laws of maps, the tags of
    certificates, the typesetter. Whatever reads one of those calls this first."""
    load(LAYERS[-1])


class Package(ModuleType):
    """The top of the package, which finds each exported name in the lowest layer that has it."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return sum((load(layer).__all__ for layer in LAYERS), _AT_THE_TOP)
        if name in (*LAYERS, "catalog", "kernel", "printing"):
            return load(name)
        for layer in map(load, () if name.startswith("_") else LAYERS):
            if name in layer.__all__:
                return super().__dict__.setdefault(name, getattr(layer, name))
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """``vars`` and ``dir`` show every name, as ``sympify(text, vars(shufflealg))`` needs."""
        for name in self.__all__:
            getattr(self, name)
        return super().__dict__
