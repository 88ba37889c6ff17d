"""Equations, tables and documents in LaTeX, and display in notebooks."""

from ..printing.front_ends import Shown
from . import notebook
from .entry_points import to_latex, write_latex
from .ipython import install
from .star_series import series_in_J

__all__ = ["series_in_J", "to_latex", "write_latex"]

Shown._typesetter = notebook
install()
