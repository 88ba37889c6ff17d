"""Stochastic integrators, their remainders and their excess over one another."""

from .integrators import Integrator

__all__ = ["Integrator"]
