"""The optional packages that simulation and plots need."""

from importlib import import_module
from types import ModuleType

from .errors import ShuffleAlgError


class MissingExtraError(ShuffleAlgError, ImportError):
    """A package of the ``sim`` extra is not installed."""


def import_extra(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {name.partition('.')[0]}, which cannot be imported ({error}). In "
            'your clone of shufflealg, run: pip install ".[sim]"'
        ) from error
