"""Stochastic integrators, their remainders and their excess over one another."""

from .methods import Integrator

__all__ = ["Integrator"]
