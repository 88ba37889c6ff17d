"""Schemes for one step of an equation: their orders, their errors, and their comparison."""

from . import saved_draws  # noqa: F401  (lets random variables into certificates)
from .base import Scheme
from .integrators import Integrator

__all__ = ["Integrator", "Scheme"]
