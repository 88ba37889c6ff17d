"""The optional packages that simulation needs."""

from importlib import import_module
from types import ModuleType

from ..runtime.errors import ShuffleAlgError


class MissingExtraError(ShuffleAlgError, ImportError):
    """A package of the ``sim`` extra is not installed."""


def import_extra(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        raise MissingExtraError(
            f"Simulation needs {name.partition('.')[0]}, which cannot be imported ({error}). In "
            'your clone of shufflealg, run: pip install ".[sim]"'
        ) from error
