"""Exact shuffle algebra for stochastic expansions, as a SymPy extension."""

from typing import TYPE_CHECKING

from . import algebra, export, proofs, schemes, sde, stochastic
from . import catalog as catalog
from .algebra import *  # noqa: F403
from .export import *  # noqa: F403
from .proofs import *  # noqa: F403
from .runtime.caches import clear_caches as clear_caches
from .runtime.errors import ShuffleAlgError as ShuffleAlgError
from .runtime.errors import TooLargeError as TooLargeError
from .runtime.released_names import keep_released_names
from .runtime.size_limits import limits as limits
from .schemes import *  # noqa: F403
from .sde import *  # noqa: F403
from .stochastic import *  # noqa: F403
from .stochastic.ito_products import quasi_shuffle as quasi_shuffle

__version__ = "0.2.0"

# mypy cannot read a computed list, and finds the same names by itself.
if not TYPE_CHECKING:
    __all__ = [
        "ShuffleAlgError",
        "TooLargeError",
        "catalog",
        "clear_caches",
        "limits",
        "quasi_shuffle",
    ]
    for _package in (algebra, stochastic, proofs, schemes, sde, export):
        __all__ += _package.__all__

keep_released_names(
    __name__, {"integrators": ".schemes", "integrators.methods": ".schemes.integrator"}
)
