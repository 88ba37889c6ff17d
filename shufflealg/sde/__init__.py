"""Concrete equations: explicit steps, exact errors and simulation."""

from .equations import SDE

__all__ = ["SDE"]
