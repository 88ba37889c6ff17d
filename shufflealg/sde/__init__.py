"""Concrete equations: explicit steps, exact errors and simulation."""

from ..runtime.released_names import keep_released_names
from .equation import SDE

__all__ = ["SDE"]

keep_released_names(
    __name__,
    {
        "equations": ".equation",
        "optional_packages": "..runtime.optional_packages",
        "presentation": ".display.step_matrices",
    },
)
