"""Exact shuffle algebra for stochastic expansions, as a SymPy extension."""

from . import algebra as _algebra
from . import export as _export
from . import integrators as _integrators
from . import proofs as _proofs
from . import sde as _sde
from . import stochastic as _stochastic
from .algebra import *  # noqa: F403
from .export import *  # noqa: F403
from .integrators import *  # noqa: F403
from .kernel.caches import clear_caches
from .kernel.errors import ShuffleAlgError, TooLargeError
from .kernel.size_limits import limits
from .proofs import *  # noqa: F403
from .sde import *  # noqa: F403
from .stochastic import *  # noqa: F403

__version__ = "0.1.0"

__all__ = ["ShuffleAlgError", "TooLargeError", "clear_caches", "limits"]
__all__ += _algebra.__all__
__all__ += _stochastic.__all__
__all__ += _proofs.__all__
__all__ += _integrators.__all__
__all__ += _sde.__all__
__all__ += _export.__all__
