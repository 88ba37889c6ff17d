"""Schemes for one step of an equation: their orders, their errors, and their comparison."""

from .base import Scheme
from .integrators import Integrator

__all__ = ["Integrator", "Scheme"]
