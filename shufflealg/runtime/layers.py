"""The layers are imported on first use, so a program pays only for those that it needs."""

from importlib import import_module
from types import ModuleType

from .collector import collection_paused

#: From the bottom up. Each imports those before it.
LAYERS = ("algebra", "stochastic", "proofs", "schemes", "sde", "export")


def load(name: str) -> ModuleType:
    with collection_paused():
        return import_module(f"shufflealg.{name}")


def load_every_layer() -> None:
    """Upper layers hand things down when they are imported: the laws of maps, the tags of
    certificates, the typesetter. Whatever reads one of those calls this first."""
    load(LAYERS[-1])
