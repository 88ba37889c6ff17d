"""Exact shuffle algebra for stochastic expansions, as a SymPy extension."""

from . import algebra as _algebra
from . import export as _export
from . import proofs as _proofs
from . import released_modules as _released_modules
from . import schemes as _schemes
from . import sde as _sde
from . import stochastic as _stochastic
from .algebra import *  # noqa: F403
from .export import *  # noqa: F403
from .proofs import *  # noqa: F403
from .runtime.caches import clear_caches
from .runtime.errors import ShuffleAlgError, TooLargeError
from .runtime.size_limits import limits
from .schemes import *  # noqa: F403
from .sde import *  # noqa: F403
from .stochastic import *  # noqa: F403
from .stochastic.ito_products import quasi_shuffle

__version__ = "0.1.0"

__all__ = ["ShuffleAlgError", "TooLargeError", "clear_caches", "limits", "quasi_shuffle"]
__all__ += _algebra.__all__
__all__ += _stochastic.__all__
__all__ += _proofs.__all__
__all__ += _schemes.__all__
__all__ += _sde.__all__
__all__ += _export.__all__

_released_modules.keep_importable()
