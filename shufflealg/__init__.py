"""Exact shuffle algebra for stochastic expansions, as a SymPy extension."""

import sys
from typing import TYPE_CHECKING

from .runtime import layers
from .runtime.caches import clear_caches as clear_caches
from .runtime.errors import ShuffleAlgError as ShuffleAlgError
from .runtime.errors import TooLargeError as TooLargeError
from .runtime.released_names import keep_released_names
from .runtime.size_limits import limits as limits

__version__ = "0.3.0"

if TYPE_CHECKING:
    from . import catalog as catalog
    from .algebra import *  # noqa: F403
    from .export import *  # noqa: F403
    from .proofs import *  # noqa: F403
    from .schemes import *  # noqa: F403
    from .sde import *  # noqa: F403
    from .stochastic import *  # noqa: F403

sys.modules[__name__].__class__ = layers.Package
keep_released_names(
    __name__, {"integrators": ".schemes", "integrators.methods": ".schemes.integrator"}
)

if "IPython" in sys.modules:  # whose display of sums of words is set up by the top layer
    layers.load_every_layer()
